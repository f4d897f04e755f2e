//! One primitive of a mesh as a scene of its own, in the mesh's coordinates.

use glam::{DVec3, Vec3};

use super::accessor::vec3;
use super::appearance::Appearance;
use super::buffers::Buffers;
use super::deformation::Deformation;
use super::schema::Primitive;
use super::vertices::VertexData;
use crate::formats::context::Context;
use crate::formats::convert::indices::strip;
use crate::formats::convert::instancing::InstancedSize;
use crate::formats::diagnostics::{Result, diagnostic, with_prefix};
use crate::scene::Scene;
use crate::scene::animation::binding::BindShape;
use crate::scene::attributes::{Domain, NORMAL};
use crate::scene::faces::Faces;

#[derive(Clone, Copy)]
enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

impl Mode {
    fn of(primitive: &Primitive) -> Result<Self> {
        Ok(match primitive.mode {
            Some(0) => Self::Points,
            Some(1) => Self::Lines,
            Some(2) => Self::LineLoop,
            Some(3) => Self::LineStrip,
            Some(4) | None => Self::Triangles,
            Some(5) => Self::TriangleStrip,
            Some(6) => Self::TriangleFan,
            Some(other) => return Err(diagnostic(format!("{other} is not a primitive mode"))),
        })
    }

    fn uses_all(self, indices: usize) -> bool {
        match self {
            Self::Points => true,
            Self::Lines => indices.is_multiple_of(2),
            Self::LineLoop | Self::LineStrip => indices >= 2,
            Self::Triangles => indices.is_multiple_of(3),
            Self::TriangleStrip | Self::TriangleFan => indices >= 3,
        }
    }
}

/// The size by the counts that the file declares, with nothing decoded.
pub(super) fn size(primitive: &Primitive, buffers: &Buffers) -> Result<InstancedSize> {
    let Some(&positions) = primitive.attributes.get("POSITION") else {
        return Ok(InstancedSize::default());
    };
    let vertices = buffers.accessor(positions)?.count as u64;
    let indices = buffers.accessor(primitive.indices.unwrap_or(positions))?.count as u64;
    let vertices = if primitive.shares_vertices { vertices.min(indices) } else { vertices };
    let elements = match Mode::of(primitive)? {
        Mode::Points => return Ok(InstancedSize::new(vertices.max(indices), 0)),
        Mode::Lines => indices / 2,
        Mode::LineLoop => indices,
        Mode::LineStrip => indices.saturating_sub(1),
        Mode::Triangles => indices / 3,
        Mode::TriangleStrip | Mode::TriangleFan => indices.saturating_sub(2),
    };
    Ok(InstancedSize::new(vertices, elements))
}

pub(super) struct DecodedPrimitive {
    pub scene: Scene,
    /// A primitive that nothing deforms has no shape.
    pub shape: Option<BindShape>,
}

pub(super) fn read(
    primitive: &Primitive,
    deformation: Deformation,
    buffers: &Buffers,
    context: &mut Context,
) -> Result<DecodedPrimitive> {
    let mut vertices = VertexData::of(primitive, buffers, context.limits())?;
    let mut scene = Scene::default();
    if vertices.is_empty() {
        return Ok(DecodedPrimitive { scene, shape: None });
    }
    let indices = vertices.take_indices()?;
    let positions = vertices.attribute("POSITION", DVec3::from_array)?;
    if positions.is_empty() {
        return Ok(DecodedPrimitive { scene, shape: None });
    }
    let mode = if vertices.are_draco_triangles() { Mode::Triangles } else { Mode::of(primitive)? };
    if !mode.uses_all(indices.len()) {
        context.warn(diagnostic(
            "left out the last vertices of a primitive, which are too few for a triangle or a line",
        ));
    }
    connect(&mut scene, mode, indices);

    let normals = vertices.attribute("NORMAL", vec3).unwrap_or_else(|error| {
        context.warn(with_prefix("left out normals", error));
        Vec::new()
    });
    Appearance { primitive, vertices: &vertices, morph_weights: deformation.weights, buffers }
        .add_to(&mut scene, context);

    let shape = deformation.shape(primitive, &vertices, &positions, buffers, context)?;
    // A morph target adds to the normal as the file has it.
    let normals = match shape {
        Some(_) => normals,
        None => normals.into_iter().map(Vec3::normalize_or_zero).collect(),
    };
    scene.positions = positions.into();
    scene.attributes.set(NORMAL, Domain::Vertex, normals);
    Ok(DecodedPrimitive { scene, shape })
}

fn connect(scene: &mut Scene, mode: Mode, mut indices: Vec<u32>) {
    match mode {
        Mode::Points => scene.points = indices.into_iter().collect(),
        Mode::Lines => scene.lines = indices.as_chunks().0.to_vec().into(),
        Mode::LineLoop | Mode::LineStrip => {
            if let (Mode::LineLoop, &[first, _, ..]) = (mode, &indices[..]) {
                indices.push(first);
            }
            scene.lines = indices.array_windows().copied().collect();
        }
        Mode::Triangles => {
            indices.truncate(indices.len() / 3 * 3);
            scene.faces = Faces::from_triangle_corners(indices);
        }
        Mode::TriangleStrip => scene.faces = Faces::from_triangles(strip(&indices).collect()),
        Mode::TriangleFan => {
            let fan = indices.array_windows().skip(1).map(|&[a, b]| [a, b, indices[0]]);
            scene.faces = Faces::from_triangles(fan.collect());
        }
    }
}
