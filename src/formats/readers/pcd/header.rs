//! The text at the top of a PCD file.

use crate::diagnostic::Place;
use crate::formats::cloud::records::Property;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::input::scalar::Scalar;
use crate::formats::text::{self, Scanner};

/// The most numbers that one point may have.
const MAX_NUMBERS: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    Binary,
    Compressed,
}

pub(super) struct Header {
    /// The properties have no offsets yet, and include padding.
    pub properties: Vec<Property>,
    pub fields_place: Place,
    pub count: u64,
    pub encoding: Encoding,
    /// The byte and the line at which the body starts.
    pub length: usize,
    pub next_line: u64,
}

impl Header {
    pub fn parse(head: &[u8]) -> Result<Self> {
        let mut scanner = Scanner::new(head);
        let (mut names, mut sizes, mut types, mut counts) = (None, None, None, None);
        let (mut width, mut height, mut points) = (None, 1, None);
        loop {
            scanner.find_word();
            let start = scanner;
            match scanner.keyword(&mut [0; 16]) {
                b"fields" | b"columns" => names = Some(scanner),
                b"size" => sizes = Some(scanner),
                b"type" => types = Some(scanner),
                b"count" => counts = Some(scanner),
                b"width" => width = Some(scanner.count("the width")?),
                b"height" => height = scanner.count("the height")?,
                b"points" => points = Some(scanner.count("the number of points")?),
                b"version" | b"viewpoint" => {}
                b"data" => break,
                _ => return Err(start.expected("a PCD keyword such as `FIELDS` or `DATA`")),
            }
            scanner.next_line();
        }
        let names = names.ok_or_else(|| scanner.diagnostic("the header has no `FIELDS`"))?;
        let count = points.or(width.map(|width| width.saturating_mul(height)));
        let count = count.ok_or_else(|| scanner.diagnostic("the header has no `POINTS`"))?;
        let start = scanner;
        let encoding = match scanner.word().unwrap_or_default().to_ascii_lowercase().as_slice() {
            b"ascii" => Encoding::Text,
            b"binary" => Encoding::Binary,
            b"binary_compressed" => Encoding::Compressed,
            _ => return Err(start.expected("`ascii`, `binary` or `binary_compressed`")),
        };
        scanner.next_line();
        Ok(Self {
            properties: properties(names, sizes, types, counts)?,
            fields_place: names.place(),
            count,
            encoding,
            length: head.len() - scanner.unread().len(),
            next_line: scanner.line(),
        })
    }
}

/// Old files have names alone, and each is then one float.
fn properties(
    mut names: Scanner,
    mut sizes: Option<Scanner>,
    mut types: Option<Scanner>,
    mut counts: Option<Scanner>,
) -> Result<Vec<Property>> {
    let (mut properties, mut numbers) = (Vec::new(), 0_u64);
    while let Some(name) = names.word() {
        let name = text::name(name);
        let size = sizes.as_mut().map_or(Ok(4), |line| line.count("a size for each field"))?;
        let count = counts.as_mut().map_or(Ok(1), |line| line.count("a count for each field"))?;
        let kind = match &mut types {
            Some(line) => line.word().ok_or_else(|| line.expected("a type for each field"))?,
            None => &b"F"[..],
        };
        let is_color = name.eq_ignore_ascii_case("rgb") || name.eq_ignore_ascii_case("rgba");
        let scalar = match (kind.to_ascii_uppercase().as_slice(), size) {
            // A colour is four bytes, even where they are declared as a float.
            (_, 4) if is_color && count == 1 => Scalar::I32,
            (b"F", 4) => Scalar::F32,
            (b"F", 8) => Scalar::F64,
            (b"I", 1) => Scalar::I8,
            (b"I", 2) => Scalar::I16,
            (b"I", 4) => Scalar::I32,
            (b"I", 8) => Scalar::I64,
            (b"U", 1) => Scalar::U8,
            (b"U", 2) => Scalar::U16,
            (b"U", 4) => Scalar::U32,
            (b"U", 8) => Scalar::U64,
            _ => {
                let message = format!("PCD has no type {} of size {size}", quoted(kind));
                return Err(diagnostic(message).at(types.or(sizes).unwrap_or(names).place()));
            }
        };
        numbers = numbers.saturating_add(count);
        if numbers > MAX_NUMBERS {
            let message = format!("a point has more than {MAX_NUMBERS} numbers");
            return Err(counts.unwrap_or(names).diagnostic(message));
        }
        if count > 0 {
            properties
                .push(Property { components: count as usize, ..Property::new(&name, 0, scalar) });
        }
    }
    Ok(properties)
}
