//! One primitive of a mesh as a scene of its own, morphed and skinned to its default pose.

use glam::{DMat3, DMat4, DVec3, DVec4, Vec3};

use super::appearance::Appearance;
use super::buffers::Buffers;
use super::schema::Primitive;
use super::vertices::VertexData;
use crate::formats::context::Context;
use crate::formats::convert::indices::strip;
use crate::formats::convert::instancing::InstancedSize;
use crate::formats::diagnostics::{Result, diagnostic, with_prefix};
use crate::scene::Scene;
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

pub(super) struct Pose<'a> {
    pub morph_weights: &'a [f32],
    /// Each joint's matrix from the mesh's coordinates to the scene's. There is none without a
    /// skin.
    pub joints: &'a [DMat4],
}

pub(super) fn read(
    primitive: &Primitive,
    pose: &Pose,
    buffers: &Buffers,
    context: &mut Context,
) -> Result<Scene> {
    let mut vertices = VertexData::of(primitive, buffers, context.limits())?;
    let mut scene = Scene::default();
    if vertices.is_empty() {
        return Ok(scene);
    }
    let indices = vertices.take_indices()?;
    let mut positions = vertices.attribute("POSITION", DVec3::from_array)?;
    if positions.is_empty() {
        return Ok(scene);
    }
    let mode = if vertices.are_draco_triangles() { Mode::Triangles } else { Mode::of(primitive)? };
    if !mode.uses_all(indices.len()) {
        context.warn(diagnostic(
            "left out the last vertices of a primitive, which are too few for a triangle or a line",
        ));
    }
    connect(&mut scene, mode, indices);

    let normal = |normal| DVec3::from_array(normal).as_vec3();
    let mut normals = optional(vertices.attribute("NORMAL", normal), "normals", context);
    Appearance { primitive, vertices: &vertices, morph_weights: pose.morph_weights, buffers }
        .add_to(&mut scene, context);

    morph(&mut positions, &mut normals, primitive, pose.morph_weights, &vertices, context)?;
    if !pose.joints.is_empty() {
        let is_mirrored = skin(&mut positions, &mut normals, &vertices, pose.joints)?;
        reverse_mirrored(&mut scene.faces, &is_mirrored);
    }
    normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    scene.positions = positions.into();
    scene.attributes.set(NORMAL, Domain::Vertex, normals);
    Ok(scene)
}

fn optional<T>(attribute: Result<Vec<T>>, what: &str, context: &mut Context) -> Vec<T> {
    attribute.unwrap_or_else(|error| {
        context.warn(with_prefix(&format!("left out {what}"), error));
        Vec::new()
    })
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

fn morph(
    positions: &mut [DVec3],
    normals: &mut [Vec3],
    primitive: &Primitive,
    weights: &[f32],
    vertices: &VertexData,
    context: &Context,
) -> Result<()> {
    for (target, &weight) in primitive.targets.iter().zip(weights).filter(|pair| *pair.1 != 0.0) {
        context.progress().check()?;
        let shifts = |name: &str| {
            let weigh = |shift| DVec3::from_array(shift) * f64::from(weight);
            target.get(name).map_or(Ok(Vec::new()), |&accessor| vertices.read(accessor, weigh))
        };
        for (position, shift) in positions.iter_mut().zip(shifts("POSITION")?) {
            *position += shift;
        }
        for (normal, shift) in normals.iter_mut().zip(shifts("NORMAL")?) {
            *normal += shift.as_vec3();
        }
    }
    Ok(())
}

/// A joint that mirrors would turn a solid inside out, as a node would.
fn reverse_mirrored(triangles: &mut Faces, is_mirrored: &[bool]) {
    if !is_mirrored.contains(&true) {
        return;
    }
    let mut corners = triangles.corners().to_vec();
    for triangle in corners.as_chunks_mut::<3>().0 {
        if triangle.iter().filter(|&&vertex| is_mirrored[vertex as usize]).count() >= 2 {
            triangle.swap(1, 2);
        }
    }
    *triangles = Faces::from_triangle_corners(corners);
}

/// Applies linear blend skinning, and says which vertices it mirrors.
fn skin(
    positions: &mut [DVec3],
    normals: &mut [Vec3],
    vertices: &VertexData,
    joints: &[DMat4],
) -> Result<Vec<bool>> {
    let mut sets = Vec::new();
    loop {
        let set = sets.len();
        let indices = vertices
            .attribute(&format!("JOINTS_{set}"), |four: [f64; 4]| four.map(|joint| joint as u32))?;
        let weights = vertices
            .attribute(&format!("WEIGHTS_{set}"), |four| DVec4::from_array(four).as_vec4())?;
        if indices.is_empty() || weights.is_empty() {
            break;
        }
        sets.push((indices, weights));
    }
    let mut is_mirrored = vec![false; positions.len()];
    for (vertex, position) in positions.iter_mut().enumerate() {
        let influences =
            sets.iter().flat_map(|set| set.0[vertex].into_iter().zip(set.1[vertex].to_array()));
        let (mut blend, mut total) = (DMat4::ZERO, 0.0);
        for (joint, weight) in influences.filter(|&(_, weight)| weight > 0.0) {
            blend += *super::schema::item(joints, joint as usize, "joint")? * f64::from(weight);
            total += f64::from(weight);
        }
        if total > 0.0 {
            *position = (blend * position.extend(1.0)).truncate() / total;
            let linear = DMat3::from_mat4(blend);
            is_mirrored[vertex] = linear.determinant() < 0.0;
            if let Some(normal) = normals.get_mut(vertex) {
                *normal = (linear.inverse().transpose() * normal.as_dvec3()).as_vec3();
            }
        }
    }
    Ok(is_mirrored)
}
