//! NumPy's `.npy`, and `.npz`, which is a ZIP archive of them. Nothing is ever unpickled.

pub(crate) mod array;
mod literal;
mod roles;

use std::io::{Cursor, Read};

use zip::ZipArchive;

use self::array::{Array, MAGIC};
use crate::diagnostic::Diagnostic;
use crate::formats::cloud::{Cloud, Layout, MAX_FIELDS, guess_names};
use crate::formats::column::Column;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_prefix};
use crate::formats::format::{Evidence, Head};
use crate::formats::input::{Input, read_to_end};
use crate::formats::limits::is_only_refusal;
use crate::formats::text;
use crate::scene::Scene;

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    // The name of an archive's first member follows a header of 30 bytes.
    let is_archive = head.bytes.starts_with(ZIP_MAGIC)
        && matches!(head.bytes.get(26..), Some([low, high, _, _, rest @ ..])
            if rest.get(..u16::from_le_bytes([*low, *high]).into()).is_some_and(|name| name.ends_with(b".npy")));
    (is_archive || head.bytes.starts_with(MAGIC)).then_some(Evidence::Signature)
}

/// An array that has been read, and its name in the archive.
struct Member {
    name: String,
    array: Array,
    columns: Vec<Column>,
}

/// Columns, each with its name and its number of components.
#[derive(Default)]
struct Named {
    names: Vec<(String, usize)>,
    columns: Vec<Column>,
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let mut named = Named::default();
    if input.peek(2)? == b"PK" {
        let members = read_archive(&input.rest()?, context)?;
        named.add_members(members, context)?;
    } else {
        let array = Array::open(input)?;
        if !array.is_structured && array.width() < 3 {
            let width = array.width();
            return Err(diagnostic(format!(
                "points need 3 columns, and this array has {width}; --values reads a value for each point"
            )));
        }
        named.add_points(Member { name: String::new(), columns: array.read(input)?, array });
    }
    let columns = named.names.iter().map(|(name, components)| (&**name, *components));
    let layout = Layout::by_names(&Vec::from_iter(columns))?;
    Cloud::of(&layout, named.columns)?.into_scene(&layout)
}

fn read_archive(bytes: &[u8], context: &mut Context) -> Result<Vec<Member>> {
    let damaged = |error| diagnostic(format!("the ZIP archive is damaged or cut short: {error}"));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > MAX_FIELDS {
        return Err(diagnostic(format!("the archive has more than {MAX_FIELDS} arrays")));
    }
    let (limits, progress) = (*context.limits(), context.progress());
    let (mut members, mut unpacked) = (Vec::new(), 0_u64);
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).and_then(|name| name.ok()).unwrap_or_default();
        let name = text::name(name.trim_end_matches(".npy").as_bytes());
        let file = archive.by_index(index).map_err(damaged)?;
        let size = file.size();
        unpacked = unpacked.saturating_add(size);
        limits.check_data(unpacked)?;
        let bytes = read_to_end(&mut file.take(size.saturating_add(1)), &limits, progress);
        let bytes = bytes.map_err(|error| with_prefix(&quoted(&name), error))?;
        let mut input = Input::of_bytes(bytes.into(), limits, progress);
        match Array::open(&mut input).and_then(|array| Ok((array.read(&mut input)?, array))) {
            Ok((columns, array)) => members.push(Member { name, array, columns }),
            Err(error) if is_only_refusal(&error) => return Err(error),
            Err(error) => {
                let error = Diagnostic { place: None, ..error };
                context.warn(with_prefix(&format!("left out {}", quoted(&name)), error));
            }
        }
    }
    Ok(members)
}

impl Named {
    fn add_points(&mut self, Member { array, columns, .. }: Member) {
        if array.is_structured {
            let properties = array.records.properties.into_iter();
            self.names.extend(properties.map(|property| (property.name, property.components)));
        } else {
            self.names.extend(guess_names(&columns, false).into_iter().map(|name| (name, 1)));
        }
        self.columns.extend(columns);
    }

    /// The points are the array with a usual name, or else `x`, `y` and `z`, or else the longest.
    fn add_members(&mut self, mut members: Vec<Member>, context: &mut Context) -> Result<()> {
        let is_wide = |member: &Member| member.array.width() >= 3;
        let named =
            members.iter().position(|member| is_wide(member) && roles::is_position(&member.name));
        let x = members
            .iter()
            .find(|member| member.array.width() == 1 && member.name.eq_ignore_ascii_case("x"));
        let wide = (0..members.len()).rev().filter(|&at| is_wide(&members[at]));
        let longest = wide.max_by_key(|&at| {
            let Member { name, array, .. } = &members[at];
            (array.rows, roles::parts_of(name, array.width()).is_none())
        });
        let rows = match (named, x.map(|x| x.array.rows), longest) {
            (Some(at), ..) | (None, None, Some(at)) => {
                let points = members.remove(at);
                let rows = points.array.rows;
                self.add_points(points);
                rows
            }
            (None, Some(rows), _) => rows,
            (None, None, None) => {
                let left_out = context.take_warnings().into_iter().next();
                let cause =
                    left_out.map(|warning| format!(" ({})", warning.message)).unwrap_or_default();
                return Err(diagnostic(format!(
                    "the archive has no array of points, with 3 columns or more{cause}"
                )));
            }
        };
        for member in members {
            let width = member.array.width();
            if member.array.rows != rows {
                let name = quoted(&member.name);
                context.warn(diagnostic(format!(
                    "left out {name}, which has no row for each of the {rows} points"
                )));
            } else if member.array.is_structured {
                self.add_points(member);
            } else if let Some(parts) = roles::parts_of(&member.name, width) {
                self.names.extend(parts.iter().map(|&part| (part.to_owned(), 1)));
                self.columns.extend(member.columns);
            } else {
                self.names.push((member.name, width));
                self.columns.push(Column::interleaved(member.columns)?);
            }
        }
        Ok(())
    }
}
