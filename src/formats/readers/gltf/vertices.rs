//! A primitive's attributes and indices, from its accessors or from its Draco data.

use std::collections::HashMap;

use draco_core::decode_limits::DecodeLimits;
use draco_core::{DecoderBuffer, MeshDecoder};

use super::accessor::{ItemLayout, Selection};
use super::buffers::Buffers;
use super::schema::{Document, Draco, Primitive};
use crate::formats::convert::indices::vertex_index;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::Limits;

pub(super) struct VertexData<'a> {
    buffers: &'a Buffers<'a>,
    primitive: &'a Primitive,
    draco: Option<(&'a Draco, draco_core::Mesh)>,
    count: usize,
    /// The vertices that are kept, where the others belong to other primitives.
    kept: Option<Vec<u32>>,
}

/// Finds the primitives that each use a share of one list of positions.
pub(super) fn mark_shared(document: &mut Document) {
    let positions = |primitive: &Primitive| primitive.attributes.get("POSITION").copied();
    let mut users: HashMap<_, usize> = HashMap::new();
    for primitive in document.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        *users.entry(positions(primitive)).or_default() += 1;
    }
    for primitive in document.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        primitive.shares_vertices = users[&positions(primitive)] > 1
            && primitive.indices.is_some()
            && primitive.extensions.draco.is_none();
    }
}

impl<'a> VertexData<'a> {
    pub fn of(primitive: &'a Primitive, buffers: &'a Buffers, limits: &Limits) -> Result<Self> {
        let positions = primitive.attributes.get("POSITION").map(|&index| buffers.accessor(index));
        let mut count = positions.transpose()?.map_or(0, |accessor| accessor.count);
        let mut draco = None;
        if let Some(packed) = &primitive.extensions.draco {
            let mesh = decode(buffers.view(packed.buffer_view)?, limits)?;
            count = mesh.num_points();
            limits.check_vertices(count as u64)?;
            draco = Some((packed, mesh));
        }
        Ok(Self { buffers, primitive, draco, count, kept: None })
    }

    /// One value for each vertex, from any accessor that runs parallel to the positions.
    pub fn read<const N: usize, T>(
        &self,
        accessor: usize,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let selection = self.kept.as_deref().map_or(Selection::First(self.count), Selection::Only);
        self.buffers.select(accessor, selection, convert)
    }

    /// One value for each vertex, or none if the primitive lacks the attribute.
    pub fn attribute<const N: usize, T>(
        &self,
        name: &str,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let Some(&accessor) = self.primitive.attributes.get(name) else { return Ok(Vec::new()) };
        let Some((layout, numbers)) = self.draco_attribute(name, accessor, N)? else {
            return self.read(accessor, convert);
        };
        let mut list = Vec::with_capacity(self.count);
        for numbers in numbers.as_chunks::<N>().0 {
            let mut item = [1.0; N];
            for at in 0..N.min(layout.components) {
                item[at] = layout.normalize(numbers[at].into());
            }
            list.push(convert(item));
        }
        Ok(list)
    }

    /// The attribute with so many numbers for each vertex, if it is in the Draco data.
    fn draco_attribute(
        &self,
        name: &str,
        accessor: usize,
        components: usize,
    ) -> Result<Option<(ItemLayout, Vec<f32>)>> {
        let Some((draco, mesh)) = &self.draco else { return Ok(None) };
        let Some(&id) = draco.attributes.get(name) else { return Ok(None) };
        let layout = ItemLayout::of(self.buffers.accessor(accessor)?)?;
        let attribute = u32::try_from(id).ok().and_then(|id| mesh.attribute_by_unique_id(id));
        let attribute =
            attribute.ok_or_else(|| diagnostic(format!("the Draco data has no {name}")))?;
        Ok(Some((layout, attribute.read_f32s(self.count, components))))
    }

    /// The number of vertices that are kept.
    pub fn len(&self) -> usize {
        self.kept.as_ref().map_or(self.count, Vec::len)
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn are_draco_triangles(&self) -> bool {
        self.draco.as_ref().is_some_and(|(_, mesh)| mesh.num_faces() > 0)
    }

    /// The indices must be taken before the attributes, as they decide which vertices are kept.
    pub fn take_indices(&mut self) -> Result<Vec<u32>> {
        let mut indices = match (&self.draco, self.primitive.indices) {
            (Some((_, mesh)), _) if self.are_draco_triangles() => {
                mesh.faces().as_flattened().iter().map(|point| point.0).collect()
            }
            (_, Some(accessor)) => {
                let count = self.buffers.accessor(accessor)?.count;
                self.buffers.read(accessor, count, |[index]| {
                    if index < 0.0 { u32::MAX } else { index as u32 }
                })?
            }
            (_, None) => Vec::from_iter(0..self.count as u32),
        };
        if let Some(&highest) = indices.iter().max() {
            vertex_index(highest.into(), self.count)?;
        }
        if self.primitive.shares_vertices {
            let mut kept = indices.clone();
            kept.sort_unstable();
            kept.dedup();
            for index in &mut indices {
                *index = kept.partition_point(|vertex| vertex < index) as u32;
            }
            self.kept = Some(kept);
        }
        Ok(indices)
    }
}

fn decode(packed: &[u8], limits: &Limits) -> Result<draco_core::Mesh> {
    let ceilings = DecodeLimits::default()
        .with_max_points(limits.max_vertices)
        .with_max_faces(limits.max_triangles)
        .with_max_decoded_bytes(limits.data_bytes());
    let mut mesh = draco_core::Mesh::new();
    MeshDecoder::new()
        .decode(&mut DecoderBuffer::new(packed).with_limits(ceilings), &mut mesh)
        .map_err(|error| diagnostic(format!("the Draco data cannot be decoded: {error}")))?;
    Ok(mesh)
}
