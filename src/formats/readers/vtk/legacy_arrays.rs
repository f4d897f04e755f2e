//! The attributes of a legacy file: the arrays after `POINT_DATA` and `CELL_DATA`.

use super::legacy_stream::{Stream, Type};
use crate::formats::column::Column;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::input::scalar::Scalar;
use crate::formats::limits::BYTES_PER_NAME;
use crate::formats::volume::{DataArray, Location, NumberSource, Role};

#[derive(Default)]
pub(super) struct Attributes {
    /// What the arrays are on, and how many of those there are. Before that, they are the dataset's.
    pub section: Option<(Location, usize)>,
    pub arrays: Vec<DataArray>,
}

/// What stands before an array's values.
struct Header {
    name: String,
    role: Role,
    value_type: Type,
    components: usize,
    elements: usize,
}

impl Attributes {
    /// Reads what this keyword starts, and says whether it starts an attribute.
    pub fn read(
        &mut self,
        keyword: &str,
        stream: &mut Stream,
        context: &mut Context,
    ) -> Result<bool> {
        if keyword == "FIELD" {
            return self.field(stream, context).map(|()| true);
        }
        let Some((_, elements)) = self.section else { return Ok(false) };
        let (role, components) = match keyword {
            "SCALARS" => (Role::ActiveScalars, 1),
            "VECTORS" => (Role::ActiveVectors, 3),
            "NORMALS" => (Role::Normals, 3),
            "TENSORS" => (Role::ActiveTensors, 9),
            "TENSORS6" => (Role::ActiveTensors, 6),
            "TEXTURE_COORDINATES" => (Role::TextureCoordinates, 0),
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" | "PROCESS_IDS" => (Role::Identifiers, 1),
            "COLOR_SCALARS" => return self.colors(elements, stream, context).map(|()| true),
            "LOOKUP_TABLE" => {
                let (name, size) = (stream.name()?, stream.count("the table's size")?);
                fractions(size.saturating_mul(4), stream, context)?;
                context.warn(diagnostic(format!("left out the lookup table {}", quoted(name))));
                return Ok(true);
            }
            _ => return Ok(false),
        };
        let name = stream.name()?;
        let mut components =
            if components == 0 { stream.count("the dimension")? } else { components };
        let value_type = stream.value_type()?;
        if keyword == "SCALARS" {
            components = stream.scanner.try_count().map_or(1, |count| count as usize);
            if stream.eat("LOOKUP_TABLE") {
                stream.name()?;
            }
        }
        self.array(Header { name, role, value_type, components, elements }, stream, context)?;
        Ok(true)
    }

    fn field(&mut self, stream: &mut Stream, context: &mut Context) -> Result<()> {
        stream.name()?;
        for _ in 0..stream.count("the number of arrays")? {
            let name = stream.name()?;
            if name != "NULL_ARRAY" {
                let components = stream.count("the number of components")?;
                let elements = stream.count("the number of tuples")?;
                let value_type = stream.value_type()?;
                self.array(
                    Header { name, role: Role::Plain, value_type, components, elements },
                    stream,
                    context,
                )?;
            }
        }
        Ok(())
    }

    fn colors(
        &mut self,
        elements: usize,
        stream: &mut Stream,
        context: &mut Context,
    ) -> Result<()> {
        let (name, components) = (stream.name()?, stream.count("the number of components")?);
        let values = Column::U8(fractions(elements.saturating_mul(components), stream, context)?);
        let header = Header {
            name,
            role: Role::Colors,
            value_type: Type::Number(Scalar::U8),
            components,
            elements,
        };
        self.keep(header, Some(values), stream, context)
    }

    fn array(&mut self, header: Header, stream: &mut Stream, context: &mut Context) -> Result<()> {
        let count = header.elements.saturating_mul(header.components);
        let values = match header.value_type {
            Type::Number(scalar) => Some(stream.array(scalar).read_column(count, context)?),
            Type::Bit if stream.is_binary => {
                let bytes: Vec<u8> = stream.array(Scalar::U8).read(count.div_ceil(8), context)?;
                context.spend_items(count, size_of::<u8>())?;
                Some(Column::U8(
                    (0..count).map(|bit| bytes[bit / 8] >> (7 - bit % 8) & 1).collect(),
                ))
            }
            Type::Bit => Some(stream.array(Scalar::U8).read_column(count, context)?),
            Type::Text | Type::Variant => {
                skip_texts(
                    count,
                    stream.is_binary && matches!(header.value_type, Type::Text),
                    stream,
                )?;
                None
            }
        };
        self.keep(header, values, stream, context)
    }

    fn keep(
        &mut self,
        header: Header,
        values: Option<Column>,
        stream: &mut Stream,
        context: &mut Context,
    ) -> Result<()> {
        let Header { name, role, components, elements, .. } = header;
        stream.skip_metadata(components);
        context.spend_items(1, BYTES_PER_NAME)?;
        let Some((location, expected)) = self.section else { return Ok(()) };
        let reason = match values {
            None => "is not numbers",
            Some(_) if elements != expected || components == 0 => {
                "has not one value for each node or cell"
            }
            Some(values) => {
                self.arrays.push(DataArray { name, location, role, components, values });
                return Ok(());
            }
        };
        context.warn(diagnostic(format!("left out the array {}, which {reason}", quoted(name))));
        Ok(())
    }
}

/// Colours are bytes in a binary file, and numbers from 0 to 1 in text.
fn fractions(count: usize, stream: &mut Stream, context: &mut Context) -> Result<Vec<u8>> {
    if stream.is_binary {
        return stream.array(Scalar::U8).read(count, context);
    }
    let fractions: Vec<f32> = stream.array(Scalar::F32).read(count, context)?;
    Ok(fractions.iter().map(|fraction| (fraction * 255.0).round() as u8).collect())
}

/// Each is a line, or else stands after its length, whose first two bits tell how long that is.
fn skip_texts(count: usize, has_lengths: bool, stream: &mut Stream) -> Result<()> {
    stream.scanner.next_line();
    for _ in 0..count {
        if has_lengths {
            let first = stream.bytes(1)?[0];
            let rest = stream.bytes((8 >> (first >> 6)) - 1)?;
            let length = rest
                .iter()
                .fold(u64::from(first & 0x3F), |length, &byte| length << 8 | u64::from(byte));
            stream.bytes(usize::try_from(length).unwrap_or(usize::MAX))?;
        } else if stream.scanner.unread().is_empty() {
            return Err(stream.expected("a line of text"));
        } else {
            stream.scanner.next_line();
        }
    }
    Ok(())
}
