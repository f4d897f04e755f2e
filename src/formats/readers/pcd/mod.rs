//! PCD, the Point Cloud Library's format, in its three encodings.

mod header;
mod lzf;

use self::header::{Encoding, Header};
use crate::diagnostic::Place;
use crate::formats::cloud::records::{Property, Records};
use crate::formats::cloud::{Cloud, ColorColumns, Layout};
use crate::formats::column::Column;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic, with_place};
use crate::formats::format::{Evidence, HEAD_LENGTH, Head};
use crate::formats::input::Input;
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::text::{Block, Blocks, Scanner};
use crate::scene::Scene;

/// The name of bytes that only align a record.
const PADDING: &str = "_";

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let mut scanner = head.scanner();
    if { scanner }.keyword(&mut [0; 16]) == b"version" {
        scanner.next_line();
        scanner.find_word();
    }
    let has_fields = matches!(scanner.keyword(&mut [0; 16]), b"fields" | b"columns");
    (has_fields || head.bytes.starts_with(b"# .PCD")).then_some(Evidence::Signature)
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let header = Header::parse(&input.peek(HEAD_LENGTH)?)?;
    input.seek(input.offset() + header.length as u64);
    context.limits().check_points(header.count)?;
    let mut records = Records::default();
    header.properties.iter().for_each(|property| records.push(property.clone()));
    records.properties.retain(|property| property.name != PADDING);
    let layout = records.layout().map_err(|error| with_place(Some(header.fields_place), error))?;
    let cloud = match header.encoding {
        Encoding::Text => read_text(input, &header, &layout, context)?,
        Encoding::Binary => records.read_cloud(input, header.count, &layout)?,
        Encoding::Compressed => {
            let place = Place::Byte(input.offset());
            let columns = read_compressed(input, header.count, &records);
            Cloud::of(&layout, columns.map_err(|error| with_place(Some(place), error))?)?
        }
    };
    cloud.into_scene(&layout)
}

/// The unpacked data has all the points' x, then all their y, and so on.
fn read_compressed(input: &mut Input, count: u64, records: &Records) -> Result<Vec<Column>> {
    let cut_short = || diagnostic("the file ends inside the compressed points");
    let mut sizes = Vec::new();
    input.read(8, &mut sizes)?;
    let &[packed_size, size] = sizes.as_chunks::<4>().0 else { return Err(cut_short()) };
    let [packed_size, size] = [packed_size, size].map(|bytes| u32::from_le_bytes(bytes) as usize);
    // Writers differ on whether padding is stored.
    let is_padded = size as u64 == count * records.stride as u64;
    let unpadded: usize = records.properties.iter().map(Property::size).sum();
    if !is_padded && size as u64 != count * unpadded as u64 {
        return Err(diagnostic(format!("{size} bytes are not the {count} points of the header")));
    }
    input.limits.check_data(size as u64)?;
    let bytes = lzf::unpack(input.rest()?.get(..packed_size).ok_or_else(cut_short)?, size)?;
    let (mut columns, mut end) = (Vec::new(), 0);
    for property in &records.properties {
        let start = if is_padded { property.offset * count as usize } else { end };
        end = start + property.size() * count as usize;
        let alone = Property { offset: 0, ..property.clone() };
        columns.push(alone.gather(&bytes[start..end], property.size())?);
    }
    Ok(columns)
}

fn read_text(
    input: &mut Input,
    header: &Header,
    layout: &Layout,
    context: &mut Context,
) -> Result<Cloud> {
    let (mut cloud, mut overlong) = (Cloud::default(), SkipCounter::default());
    let mut blocks = Blocks::new(input, header.next_line);
    let limits = *context.limits();
    parse_blocks(
        || blocks.next(),
        |block| parse_text(&block, header, layout),
        |(more, skipped)| {
            overlong.merge(skipped);
            limits.check_points((cloud.len() + more.len()) as u64)?;
            cloud.append(layout, more)
        },
    )?;
    context.warn(overlong.warning("line ending", "past the declared fields"));
    let (found, count) = (cloud.len() as u64, header.count);
    if found < count {
        return Err(diagnostic(format!("the file ends after {found} of the {count} points")));
    }
    if found > count {
        context
            .warn(diagnostic(format!("the header declares {count} points, but there are {found}")));
    }
    Ok(cloud)
}

fn parse_text(block: &Block, header: &Header, layout: &Layout) -> Result<(Cloud, SkipCounter)> {
    let kept = header.properties.iter().filter(|property| property.name != PADDING);
    let mut columns = Vec::from_iter(kept.map(|property| Column::for_scalar(property.scalar)));
    // Survey coordinates are often declared as floats, and written with all their digits.
    layout.position.iter().for_each(|&column| columns[column] = Column::F64(Vec::new()));
    let (mut scanner, mut overlong) = (block.scanner(), SkipCounter::default());
    while scanner.find_word() {
        let mut column = 0;
        for property in &header.properties {
            let is_kept = property.name != PADDING;
            let is_color = matches!(layout.color, Some(ColorColumns::Packed(own)) if own == column);
            for _ in 0..property.components {
                let value = if is_color {
                    packed_color(&mut scanner)?
                } else {
                    scanner.number("a number")?
                };
                if is_kept {
                    columns[column].push(value)?;
                }
            }
            column += usize::from(is_kept);
        }
        if scanner.has_word() {
            overlong.add(scanner.place());
        }
        scanner.next_line();
    }
    Ok((Cloud::of(layout, columns)?, overlong))
}

/// A colour is written as an integer, or as the float that has the same bits.
fn packed_color(scanner: &mut Scanner) -> Result<f64> {
    let word = { *scanner }.word().unwrap_or_default();
    let value = scanner.number("a colour")?;
    let is_integer = word.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-');
    Ok(if is_integer { value } else { (value as f32).to_bits().into() })
}
