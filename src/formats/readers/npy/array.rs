//! One NumPy array, as a table with a row for each point.

use super::literal::Literal;
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::cloud::MAX_FIELDS;
use crate::formats::cloud::records::{Property, Records};
use crate::formats::column::Column;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::format::HEAD_LENGTH;
use crate::formats::input::Input;
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::text;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// An array of a few long rows has a point in each column.
const MAX_TRANSPOSED_ROWS: u64 = 16;

pub(crate) struct Array {
    pub rows: u64,
    /// The properties have names only in a structured array.
    pub records: Records,
    pub is_structured: bool,
    /// Whether each column is stored whole, rather than each row.
    is_by_column: bool,
}

fn bad_header() -> Diagnostic {
    diagnostic("the NumPy header is damaged or cut short").at(Place::Byte(MAGIC.len() as u64))
}

impl Array {
    /// Reads the header, and leaves the input at the data.
    pub fn open(input: &mut Input) -> Result<Self> {
        let head = input.peek(HEAD_LENGTH)?;
        let (length, rest) = match head.strip_prefix(MAGIC) {
            Some([1, _, a, b, rest @ ..]) => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
            Some([2 | 3, _, a, b, c, d, rest @ ..]) => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
            Some(_) => return Err(bad_header()),
            None => return Err(diagnostic("not a NumPy array").at(Place::Byte(0))),
        };
        let header = rest.get(..length as usize).and_then(Literal::parse).ok_or_else(bad_header)?;
        input.seek(input.offset() + (head.len() - rest.len()) as u64 + u64::from(length));
        let shape = header.get("shape").and_then(Literal::shape).ok_or_else(bad_header)?;
        let is_fortran = matches!(header.get("fortran_order"), Some(Literal::Word(b"True")));
        let description = header.get("descr").ok_or_else(bad_header)?;
        // A batch of one adds an axis that changes nothing.
        let long_axes = Vec::from_iter(shape.iter().copied().filter(|&length| length != 1));
        let axes = if shape.len() > 2 { &long_axes } else { &shape };
        let is_structured = matches!(description, Literal::Items(_));
        let unusable =
            || diagnostic(format!("an array of shape {shape:?} is no list of points or values"));
        if is_fortran && long_axes.len() > if is_structured { 1 } else { 2 } {
            return Err(unusable());
        }
        let mut array = Self {
            rows: product(axes),
            records: Records::default(),
            is_structured,
            is_by_column: false,
        };
        match description {
            Literal::Items(members) => {
                members.iter().try_for_each(|member| add_member(&mut array.records, member))?;
            }
            Literal::Word(code) => {
                let (property, mut width) = (property(code)?, 1);
                match axes[..] {
                    [few @ ..=MAX_TRANSPOSED_ROWS, many] if many > MAX_TRANSPOSED_ROWS => {
                        (array.rows, width, array.is_by_column) = (many, few, !is_fortran);
                    }
                    [ref leading @ .., last] if !leading.is_empty() => {
                        (array.rows, width, array.is_by_column) =
                            (product(leading), last, is_fortran);
                    }
                    _ => {}
                }
                if width > MAX_FIELDS as u64 {
                    return Err(unusable());
                }
                (0..width).for_each(|_| array.records.push(property.clone()));
            }
        }
        if array.records.properties.is_empty() {
            return Err(unusable());
        }
        Ok(array)
    }

    pub fn width(&self) -> usize {
        self.records.properties.len()
    }

    pub fn read(&self, input: &mut Input) -> Result<Vec<Column>> {
        input.limits.check_points(self.rows)?;
        if !self.is_by_column {
            return self.records.read_columns(input, self.rows);
        }
        let mut columns = Vec::new();
        for property in &self.records.properties {
            let mut alone = Records::default();
            alone.push(property.clone());
            columns.extend(alone.read_columns(input, self.rows)?);
        }
        Ok(columns)
    }
}

fn product(axes: &[u64]) -> u64 {
    axes.iter().fold(1, |product, &length| product.saturating_mul(length))
}

/// A member of a structured type is its name, its type and perhaps a shape.
fn add_member(records: &mut Records, member: &Literal) -> Result<()> {
    let unusable =
        || diagnostic("this structured array has a member that is no plain number or list");
    let Literal::Items(items) = member else { return Err(bad_header()) };
    let [Literal::Word(name), Literal::Word(code), rest @ ..] = &items[..] else {
        return Err(unusable());
    };
    let count = rest.first().map_or(Some(1), |shape| Some(product(&shape.shape()?)));
    let components = count
        .filter(|count| (1..=MAX_FIELDS as u64).contains(count))
        .ok_or_else(unusable)? as usize;
    if let (b"", Some(padding)) = (*name, code.strip_prefix(b"|V")) {
        let length = str::from_utf8(padding).ok().and_then(|digits| digits.parse::<u16>().ok());
        records.stride += usize::from(length.ok_or_else(bad_header)?);
        return Ok(());
    }
    let (name, property) = (text::name(name), property(code)?);
    match super::roles::parts_of(&name, components) {
        Some(parts) => parts
            .iter()
            .for_each(|&part| records.push(Property { name: part.into(), ..property.clone() })),
        None => records.push(Property { name, components, ..property }),
    }
    Ok(())
}

fn property(code: &[u8]) -> Result<Property> {
    let (endian, kind) = match code {
        [b'>', kind @ ..] => (Endian::Big, kind),
        [b'<' | b'|' | b'=', kind @ ..] | kind => (Endian::Little, kind),
    };
    let scalar = match kind {
        b"i1" => Scalar::I8,
        b"u1" | b"b1" => Scalar::U8,
        b"i2" => Scalar::I16,
        b"u2" => Scalar::U16,
        b"i4" => Scalar::I32,
        b"u4" => Scalar::U32,
        b"i8" => Scalar::I64,
        b"u8" => Scalar::U64,
        b"f4" => Scalar::F32,
        b"f8" => Scalar::F64,
        [b'O', ..] => {
            return Err(diagnostic(
                "this array holds pickled objects, which facetty never loads; save plain numbers",
            ));
        }
        _ => {
            return Err(diagnostic(format!(
                "cannot read the type {}; save it as float32",
                quoted(code)
            )));
        }
    };
    Ok(Property { endian, ..Property::new("", 0, scalar) })
}
