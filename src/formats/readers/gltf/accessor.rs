//! Typed lists in a glTF file: packed, interleaved, quantised or sparse.

use glam::{DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

use super::buffers::Buffers;
use super::schema::{Accessor, Sparse, SparseList, item};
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

    /// The list in `bytes`, if they hold `count` items.
    fn items(self, bytes: &[u8], offset: usize, stride: usize, count: usize) -> Result<Items<'_>> {
        let size = self.scalar.size() * self.components;
        let stride = if stride == 0 { size } else { stride };
        let bytes = bytes.get(offset..).unwrap_or_default();
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(size) > bytes.len() {
            return Err(diagnostic("it runs past the end of its buffer view"));
        }
        Ok(Items { layout: self, bytes, stride, count })
    }
}

/// A list in a buffer view.
struct Items<'a> {
    layout: ItemLayout,
    bytes: &'a [u8],
    stride: usize,
    count: usize,
}

impl Items<'_> {
    /// Components that the item lacks are 1, which suits an alpha.
    #[inline]
    fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let ItemLayout { scalar, components, .. } = self.layout;
        let item = &self.bytes[index * self.stride..][..scalar.size() * components];
        std::array::from_fn(|component| {
            let bytes = item.get(component * scalar.size()..).unwrap_or_default();
            scalar.read(bytes, Endian::Little).map_or(1.0, |value| self.layout.normalize(value))
        })
    }

    /// Reads an item of a list of indices.
    fn index(&self, place: usize) -> usize {
        self.get::<1>(place)[0] as usize
    }
}

/// The lists of an accessor, checked against a selection.
struct AccessorData<'a> {
    /// Without this list the items are zeros.
    dense: Option<Items<'a>>,
    sparse: Option<SparseItems<'a>>,
}

/// The indices of the items that are replaced, and their values.
struct SparseItems<'a> {
    indices: Items<'a>,
    values: Items<'a>,
}

// Callers share these conversions, since the accessors' code is compiled again for each closure.
pub(super) fn vec2(item: [f64; 2]) -> Vec2 {
    DVec2::from_array(item).as_vec2()
}

pub(super) fn vec3(item: [f64; 3]) -> Vec3 {
    DVec3::from_array(item).as_vec3()
}

pub(super) fn vec4(item: [f64; 4]) -> Vec4 {
    DVec4::from_array(item).as_vec4()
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
        let AccessorData { dense, sparse } = self.data(index, selection, N, size_of::<T>())?;
        let mut list = Vec::new();
        reserve(&mut list, selection.len())?;
        for place in 0..selection.len() {
            list.push(convert(match &dense {
                Some(items) => items.get(selection.index_at(place)),
                None => [0.0; N],
            }));
        }
        if let Some(SparseItems { indices, values }) = sparse {
            for nth in 0..indices.count {
                if let Some(place) = selection.place_of(indices.index(nth)) {
                    list[place] = convert(values.get(nth));
                }
            }
        }
        Ok(list)
    }

    /// The caller wants items of so many components, and makes `bytes_each` of each.
    fn data(
        &self,
        index: usize,
        selection: Selection,
        components: usize,
        bytes_each: usize,
    ) -> Result<AccessorData<'_>> {
        let accessor = self.accessor(index)?;
        let data = ItemLayout::of(accessor).and_then(|layout| {
            let (count, needed) = (accessor.count, selection.end());
            if count < needed {
                return Err(diagnostic(format!("it has {count} items where {needed} are needed")));
            }
            if layout.components < components.min(3) {
                return Err(diagnostic(format!(
                    "{} has too few components",
                    quoted(&accessor.shape)
                )));
            }
            let dense = match accessor.buffer_view {
                Some(view) => {
                    let bytes = self.view(view)?;
                    let stride = self.document.buffer_views[view].byte_stride;
                    Some(layout.items(bytes, accessor.byte_offset, stride, needed)?)
                }
                None => {
                    // No data in the file bounds this count.
                    self.count_bytes(selection.len().saturating_mul(bytes_each))?;
                    None
                }
            };
            Ok(AccessorData { dense, sparse: self.sparse_items(accessor, layout)? })
        });
        data.map_err(|error| with_prefix(&format!("accessor {index}"), error))
    }

    fn sparse_items(
        &self,
        accessor: &Accessor,
        layout: ItemLayout,
    ) -> Result<Option<SparseItems<'_>>> {
        let Some(Sparse { count, indices, values }) = &accessor.sparse else { return Ok(None) };
        let items = |layout: ItemLayout, list: &SparseList| {
            layout.items(self.view(list.buffer_view)?, list.byte_offset, 0, *count)
        };
        let scalar = scalar(indices.component_type)?;
        let indices = items(ItemLayout { scalar, components: 1, full_scale: None }, indices)?;
        let values = items(layout, values)?;
        match (0..*count).map(|nth| indices.index(nth)).find(|&index| index >= accessor.count) {
            Some(index) => Err(diagnostic(format!("the sparse index {index} is out of range"))),
            None => Ok(Some(SparseItems { indices, values })),
        }
    }
}
