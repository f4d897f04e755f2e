//! Binary records of a fixed size, one for each point, read in parallel blocks.

use super::builder::Cloud;
use super::layout::Layout;
use crate::diagnostic::Place;
use crate::formats::column::Column;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::input::{BLOCK, Input};
use crate::formats::limits::collect;

/// A number, or several in a row, at the same place in each record.
#[derive(Clone)]
pub(crate) struct Property {
    pub name: String,
    pub offset: usize,
    pub scalar: Scalar,
    pub endian: Endian,
    pub components: usize,
    pub coding: Coding,
}

#[derive(Clone, Copy)]
pub(crate) enum Coding {
    Plain,
    /// Some bits of a byte.
    Bits {
        shift: u8,
        width: u8,
    },
    Scaled {
        scale: f64,
        offset: f64,
    },
}

impl Property {
    pub fn new(name: &str, offset: usize, scalar: Scalar) -> Self {
        let (endian, coding) = (Endian::Little, Coding::Plain);
        Self { name: name.into(), offset, scalar, endian, components: 1, coding }
    }

    pub fn size(&self) -> usize {
        self.scalar.size() * self.components
    }

    /// The property's values in these records. It must lie within the `stride` of one.
    pub fn gather(&self, records: &[u8], stride: usize) -> Result<Column> {
        let at = self.offset;
        let records = records.chunks_exact(stride);
        let number = |bytes: &[u8], scalar: Scalar| scalar.read(bytes, self.endian).unwrap_or(0.0);
        Ok(match (self.components, self.coding, self.scalar) {
            (1, Coding::Plain, Scalar::U8) => {
                Column::U8(collect(records.map(|record| record[at]))?)
            }
            (1, Coding::Plain, Scalar::F32) => {
                let bits =
                    records.map(|record| record[at..].first_chunk().copied().unwrap_or([0; 4]));
                Column::F32(match self.endian {
                    Endian::Little => collect(bits.map(f32::from_le_bytes))?,
                    Endian::Big => collect(bits.map(f32::from_be_bytes))?,
                })
            }
            (1, Coding::Plain, Scalar::F64) => {
                Column::F64(collect(records.map(|record| number(&record[at..], Scalar::F64)))?)
            }
            (_, Coding::Bits { shift, width }, _) => {
                Column::U8(collect(records.map(|record| record[at] >> shift & ((1 << width) - 1)))?)
            }
            (_, coding, scalar) => {
                let is_scaled = matches!(coding, Coding::Scaled { .. });
                let mut column = Column::for_scalar(if is_scaled { Scalar::F64 } else { scalar });
                for record in records {
                    for bytes in record[at..at + self.size()].chunks_exact(scalar.size()) {
                        let value = number(bytes, scalar);
                        column.push(match coding {
                            Coding::Scaled { scale, offset } => value * scale + offset,
                            _ => value,
                        })?;
                    }
                }
                column
            }
        })
    }
}

/// The form of a record. Its `stride` is not zero, and holds all of its properties.
#[derive(Default)]
pub(crate) struct Records {
    pub properties: Vec<Property>,
    pub stride: usize,
}

impl Records {
    /// Adds a property after all others.
    pub fn push(&mut self, property: Property) {
        let offset = self.stride;
        self.stride += property.size();
        self.properties.push(Property { offset, ..property });
    }

    pub fn layout(&self) -> Result<Layout> {
        let columns = self.properties.iter().map(|property| (&*property.name, property.components));
        Layout::by_names(&Vec::from_iter(columns))
    }

    pub fn per_block(&self) -> usize {
        (BLOCK / self.stride).max(1)
    }

    pub fn columns(&self, records: &[u8]) -> Result<Vec<Column>> {
        self.properties.iter().map(|property| property.gather(records, self.stride)).collect()
    }

    pub fn read_cloud(&self, input: &mut Input, count: u64, layout: &Layout) -> Result<Cloud> {
        let mut cloud = Cloud::default();
        let merge = |more| {
            cloud.append(layout, more)?;
            cloud.reserve_for(count as usize)
        };
        self.read(input, count, |columns| Cloud::of(layout, columns), merge)?;
        Ok(cloud)
    }

    pub fn read_columns(&self, input: &mut Input, count: u64) -> Result<Vec<Column>> {
        let mut columns = vec![Column::default(); self.properties.len()];
        self.read(input, count, Ok, |more| {
            columns.iter_mut().zip(more).try_for_each(|(column, more)| column.append(more))
        })?;
        Ok(columns)
    }

    fn read<T: Send>(
        &self,
        input: &mut Input,
        count: u64,
        convert: impl Fn(Vec<Column>) -> Result<T> + Sync,
        merge: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let present = input.remaining() / self.stride as u64;
        if present < count {
            let message = format!("the file ends after {present} of the {count} points");
            return Err(diagnostic(message).at(Place::Byte(input.size())));
        }
        let mut left = count;
        let next = || {
            let (records, mut block) = (left.min(self.per_block() as u64), Vec::new());
            left -= records;
            input.read(records as usize * self.stride, &mut block)?;
            Ok((records > 0).then_some(block))
        };
        parse_blocks(next, |block: Vec<u8>| convert(self.columns(&block)?), merge)
    }
}
