//! What deforms a primitive: its morph targets, and the joints that influence each vertex.

use glam::{DVec3, Vec3};

use super::accessor::{vec3, vec4};
use super::buffers::Buffers;
use super::schema::{Attributes, Primitive};
use super::vertices::VertexData;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, with_prefix};
use crate::scene::animation::binding::{BindShape, Displacement, Influence, Influences};

/// What a node asks of its mesh.
#[derive(Clone, Copy)]
pub(super) struct Deformation<'a> {
    /// The rest weights of the morph targets.
    pub weights: &'a [f32],
    pub has_animated_weights: bool,
    /// The number of joints in the node's skin.
    pub joints: usize,
}

impl Deformation<'_> {
    pub fn shape(
        self,
        primitive: &Primitive,
        vertices: &VertexData,
        positions: &[DVec3],
        buffers: &Buffers,
        context: &mut Context,
    ) -> Result<Option<BindShape>> {
        let targets = self.targets(primitive, vertices, buffers, context)?;
        if self.joints == 0 && targets.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        let influences = self.influences(vertices, positions.len())?;
        Ok(Some(BindShape { positions: positions.into(), influences, targets }))
    }

    /// A target that never has a weight is left empty.
    fn targets(
        self,
        primitive: &Primitive,
        vertices: &VertexData,
        buffers: &Buffers,
        context: &mut Context,
    ) -> Result<Vec<Vec<Displacement>>> {
        let mut targets = Vec::new();
        for (index, target) in primitive.targets.iter().enumerate() {
            context.progress().check()?;
            let is_at_rest = self.weights.get(index).is_none_or(|&weight| weight == 0.0);
            if is_at_rest && !self.has_animated_weights {
                targets.push(Vec::new());
                continue;
            }
            let changes_looks =
                |name: &String| name.starts_with("TEXCOORD") || name.starts_with("COLOR");
            if self.has_animated_weights && target.keys().any(changes_looks) {
                context.warn(diagnostic(
                    "left out the animation of colours and texture coordinates by morph targets",
                ));
            }
            targets.push(match displacements(target, vertices, buffers) {
                Ok(displacements) => displacements,
                // The default pose does not need it.
                Err(error) if is_at_rest => {
                    context.warn(with_prefix("left out a morph target", error));
                    Vec::new()
                }
                Err(error) => return Err(error),
            });
        }
        Ok(targets)
    }

    fn influences(self, vertices: &VertexData, count: usize) -> Result<Influences> {
        let (mut sets, mut influences) = (Vec::new(), Influences::default());
        if self.joints == 0 {
            return Ok(influences);
        }
        for set in 0.. {
            let as_joints = |four: [f64; 4]| four.map(|joint| joint as u32);
            let joints = vertices.attribute(&format!("JOINTS_{set}"), as_joints)?;
            let weights = vertices.attribute(&format!("WEIGHTS_{set}"), vec4)?;
            if joints.is_empty() || weights.is_empty() {
                break;
            }
            sets.push((joints, weights));
        }
        for vertex in 0..count {
            let pairs =
                sets.iter().flat_map(|set| set.0[vertex].into_iter().zip(set.1[vertex].to_array()));
            influences.push(pairs.map(|(joint, weight)| Influence { joint, weight }));
        }
        match influences.highest_joint() {
            Some(joint) if joint >= self.joints => {
                Err(diagnostic(format!("there is no joint {joint}: the file has {}", self.joints)))
            }
            _ => Ok(influences),
        }
    }
}

fn displacements(
    target: &Attributes,
    vertices: &VertexData,
    buffers: &Buffers,
) -> Result<Vec<Displacement>> {
    // Many targets may name one large accessor, so each is counted before it is read.
    buffers.count_bytes(vertices.len().saturating_mul(size_of::<Displacement>()))?;
    let shifts = |name: &str| {
        target.get(name).map_or(Ok(Vec::new()), |&accessor| vertices.read(accessor, vec3))
    };
    let (positions, normals) = (shifts("POSITION")?, shifts("NORMAL")?);
    let displacement = |vertex: usize| {
        let [position, normal] =
            [&positions, &normals].map(|list| list.get(vertex).copied().unwrap_or_default());
        let changes = position != Vec3::ZERO || normal != Vec3::ZERO;
        changes.then_some(Displacement { vertex: vertex as u32, position, normal })
    };
    Ok((0..vertices.len()).filter_map(displacement).collect())
}
