//! Typed lists in a glTF file: packed, interleaved, quantised or sparse.

use super::buffers::Buffers;
use super::schema::{Accessor, item};
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_prefix};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::limits::reserve;

/// The items to take from an accessor.
#[derive(Clone, Copy)]
pub(super) enum Selection<'a> {
    First(usize),
    /// The indices must ascend.
    Only(&'a [u32]),
}

impl Selection<'_> {
    fn len(self) -> usize {
        match self {
            Self::First(count) => count,
            Self::Only(indices) => indices.len(),
        }
    }

    /// The number of items that the accessor must have.
    fn end(self) -> usize {
        match self {
            Self::First(count) => count,
            Self::Only(indices) => indices.last().map_or(0, |&last| last as usize + 1),
        }
    }

    #[inline(always)]
    fn index_at(self, place: usize) -> usize {
        match self {
            Self::First(_) => place,
            Self::Only(indices) => indices[place] as usize,
        }
    }

    fn place_of(self, index: usize) -> Option<usize> {
        match self {
            Self::First(count) => (index < count).then_some(index),
            Self::Only(indices) => indices.binary_search(&index.try_into().ok()?).ok(),
        }
    }
}

/// How one item of an accessor is stored.
#[derive(Clone, Copy)]
pub(super) struct ItemLayout {
    scalar: Scalar,
    pub components: usize,
    full_scale: Option<f64>,
}

impl ItemLayout {
    pub fn of(accessor: &Accessor) -> Result<Self> {
        let scalar = scalar(accessor.component_type)?;
        let components = match accessor.shape.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => {
                return Err(diagnostic(format!(
                    "the type {} is not supported here",
                    quoted(other)
                )));
            }
        };
        Ok(Self {
            scalar,
            components,
            full_scale: if accessor.normalized { scalar.full_scale() } else { None },
        })
    }

    #[inline(always)]
    pub fn normalize(self, value: f64) -> f64 {
        self.full_scale.map_or(value, |full_scale| (value / full_scale).max(-1.0))
    }

    /// The selected items in `bytes`. Components that they lack are 1, which suits an alpha.
    fn items<const N: usize>(
        self,
        bytes: &[u8],
        offset: usize,
        stride: usize,
        selection: Selection,
    ) -> Result<impl Iterator<Item = [f64; N]>> {
        let size = self.scalar.size() * self.components;
        let stride = if stride == 0 { size } else { stride };
        let bytes = bytes.get(offset..).unwrap_or_default();
        let count = selection.end();
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(size) > bytes.len() {
            return Err(diagnostic("it runs past the end of its buffer view"));
        }
        Ok((0..selection.len()).map(move |place| {
            let item = &bytes[selection.index_at(place) * stride..][..size];
            std::array::from_fn(|component| {
                let bytes = item.get(component * self.scalar.size()..).unwrap_or_default();
                self.scalar.read(bytes, Endian::Little).map_or(1.0, |value| self.normalize(value))
            })
        }))
    }
}

fn scalar(component_type: u32) -> Result<Scalar> {
    Ok(match component_type {
        5120 => Scalar::I8,
        5121 => Scalar::U8,
        5122 => Scalar::I16,
        5123 => Scalar::U16,
        5124 => Scalar::I32,
        5125 => Scalar::U32,
        5126 => Scalar::F32,
        5130 => Scalar::F64,
        other => return Err(diagnostic(format!("{other} is not a component type"))),
    })
}

impl Buffers<'_> {
    pub fn accessor(&self, index: usize) -> Result<&Accessor> {
        item(&self.document.accessors, index, "accessor")
    }

    /// The first `count` items of an accessor, which must have that many.
    pub fn read<const N: usize, T>(
        &self,
        index: usize,
        count: usize,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        self.select(index, Selection::First(count), convert)
    }

    pub fn select<const N: usize, T>(
        &self,
        index: usize,
        selection: Selection,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let list = self.read_items(self.accessor(index)?, selection, convert);
        list.map_err(|error| with_prefix(&format!("accessor {index}"), error))
    }

    fn read_items<const N: usize, T>(
        &self,
        accessor: &Accessor,
        selection: Selection,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let layout = ItemLayout::of(accessor)?;
        let (count, needed) = (selection.len(), selection.end());
        if accessor.count < needed {
            return Err(diagnostic(format!(
                "it has {} items where {needed} are needed",
                accessor.count
            )));
        }
        if layout.components < N.min(3) {
            return Err(diagnostic(format!("{} has too few components", quoted(&accessor.shape))));
        }
        let mut list = Vec::new();
        if let Some(view) = accessor.buffer_view {
            let bytes = self.view(view)?;
            let stride = self.document.buffer_views[view].byte_stride;
            let items = layout.items(bytes, accessor.byte_offset, stride, selection)?;
            reserve(&mut list, count)?;
            list.extend(items.map(&convert));
        } else {
            // No data in the file bounds this count.
            self.count_bytes(count.saturating_mul(size_of::<T>()))?;
            reserve(&mut list, count)?;
            list.resize_with(count, || convert([0.0; N]));
        }
        if let Some(sparse) = &accessor.sparse {
            let (indices, values) = (&sparse.indices, &sparse.values);
            let index = ItemLayout {
                scalar: scalar(indices.component_type)?,
                components: 1,
                full_scale: None,
            };
            let indices = index.items(
                self.view(indices.buffer_view)?,
                indices.byte_offset,
                0,
                Selection::First(sparse.count),
            )?;
            let values = layout.items(
                self.view(values.buffer_view)?,
                values.byte_offset,
                0,
                Selection::First(sparse.count),
            )?;
            for ([index], value) in indices.zip(values) {
                match selection.place_of(index as usize) {
                    Some(place) => list[place] = convert(value),
                    None if (index as usize) < accessor.count => {}
                    None => {
                        return Err(diagnostic(format!(
                            "the sparse index {index} is out of range"
                        )));
                    }
                }
            }
        }
        Ok(list)
    }
}
