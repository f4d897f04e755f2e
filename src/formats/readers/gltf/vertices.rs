//! A primitive's attributes and indices, from its accessors or from its Draco data.

use draco_core::decode_limits::DecodeLimits;
use draco_core::{DecoderBuffer, MeshDecoder};

use super::accessor::ItemLayout;
use super::buffers::Buffers;
use super::schema::{Draco, Primitive};
use crate::formats::convert::indices::vertex_index;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::Limits;

pub(super) struct VertexData<'a> {
    buffers: &'a Buffers<'a>,
    primitive: &'a Primitive,
    draco: Option<(&'a Draco, draco_core::Mesh)>,
    pub count: usize,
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
        Ok(Self { buffers, primitive, draco, count })
    }

    /// One value for each vertex, or none if the primitive lacks the attribute.
    pub fn attribute<const N: usize, T>(
        &self,
        name: &str,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let Some(&accessor) = self.primitive.attributes.get(name) else { return Ok(Vec::new()) };
        let packed =
            self.draco.as_ref().and_then(|(draco, mesh)| Some((draco.attributes.get(name)?, mesh)));
        let Some((&id, mesh)) = packed else {
            return self.buffers.read(accessor, self.count, convert);
        };
        let layout = ItemLayout::of(self.buffers.accessor(accessor)?)?;
        let attribute = mesh.attribute_by_unique_id(id);
        let attribute =
            attribute.ok_or_else(|| diagnostic(format!("the Draco data has no {name}")))?;
        let values = attribute.read_f32s(self.count, N);
        let item = |values: &[f32; N]| {
            let value = |at: usize| layout.normalize(values[at].into());
            convert(std::array::from_fn(|at| if at < layout.components { value(at) } else { 1.0 }))
        };
        Ok(values.as_chunks().0.iter().map(item).collect())
    }

    pub fn are_draco_triangles(&self) -> bool {
        self.draco.as_ref().is_some_and(|(_, mesh)| mesh.num_faces() > 0)
    }

    pub fn indices(&self) -> Result<Vec<u32>> {
        let indices = match (&self.draco, self.primitive.indices) {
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
