//! How vertices follow morph weights and joints.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Mat3, Vec3};

use crate::parallel;
use crate::scene::attributes::normal_matrix;

/// Fewer vertices than this are not worth handing to another thread.
const TASK_VERTICES: usize = 2048;

/// A run of the scene's vertices that move.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub first_vertex: usize,
    pub shape: Arc<BindShape>,
    /// This places the vertices that no joint of the skin influences.
    pub base: Joint,
    pub skin: Arc<[Joint]>,
    /// The rig's weights for the shape's morph targets, in their order.
    pub weights: Range<usize>,
}

/// A node that carries vertices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    /// With no node, the joint stands still.
    pub node: Option<usize>,
    /// This maps the shape's coordinates to the node's.
    pub inverse_bind: DAffine3,
}

/// A mesh's vertices in its own coordinates, which its instances share.
#[derive(Debug, Default)]
pub(crate) struct BindShape {
    pub positions: Vec<DVec3>,
    pub influences: Influences,
    /// Each morph target lists the vertices that it changes.
    pub targets: Vec<Vec<Displacement>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Displacement {
    pub vertex: u32,
    pub position: Vec3,
    pub normal: Vec3,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Influence {
    /// An index into the binding's skin.
    pub joint: u32,
    pub weight: f32,
}

/// The influences on each vertex in turn. Vertices past the end have none.
#[derive(Debug, Default)]
pub(crate) struct Influences {
    ends: Vec<usize>,
    all: Vec<Influence>,
}

/// A vertex in a pose, and how its normals get there.
pub(crate) struct PosedVertex {
    pub position: DVec3,
    /// Whether its joints turn the faces about it inside out.
    pub is_mirrored: bool,
    normal_shift: Vec3,
    normal_matrix: Mat3,
}

impl Influences {
    /// Adds the next vertex. An influence with no positive weight is left out.
    pub fn push(&mut self, influences: impl Iterator<Item = Influence>) {
        self.all.extend(influences.filter(|each| each.weight > 0.0 && each.weight.is_finite()));
        self.ends.push(self.all.len());
    }

    pub fn highest_joint(&self) -> Option<usize> {
        self.all.iter().map(|influence| influence.joint as usize).max()
    }

    fn of(&self, vertex: usize) -> &[Influence] {
        let Some(&end) = self.ends.get(vertex) else { return &[] };
        &self.all[vertex.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }
}

impl PosedVertex {
    pub fn normal(&self, bind_normal: Vec3) -> Option<Vec3> {
        (self.normal_matrix * (bind_normal + self.normal_shift)).try_normalize()
    }
}

impl Binding {
    /// The bytes that this counts as against a limit. Instances share a shape but are each morphed,
    /// so a displacement counts as one too.
    pub fn cost(&self) -> usize {
        let displacements: usize = self.shape.targets.iter().map(|target| target.len() + 1).sum();
        size_of::<Self>() + self.skin.len() * size_of::<Joint>() + displacements
    }

    /// Morphs the vertices and then skins them, with the nodes at these world transforms.
    pub fn pose(&self, nodes: &[DAffine3], weights: &[f64]) -> Vec<PosedVertex> {
        let matrix = |joint: &Joint| {
            joint.node.map_or(joint.inverse_bind, |node| nodes[node] * joint.inverse_bind)
        };
        let (base, skin) = (matrix(&self.base), Vec::from_iter(self.skin.iter().map(matrix)));
        let (positions, normal_shifts) = self.shape.morphed(&weights[self.weights.clone()]);
        parallel::map_with_min_len(positions.len(), TASK_VERTICES, |vertex| {
            let transform = blend(&skin, self.shape.influences.of(vertex)).unwrap_or(base);
            let normals = normal_matrix(transform.matrix3);
            // Only the direction counts, and a file's unit may be too small or large for f32.
            let size = normals.x_axis.abs() + normals.y_axis.abs() + normals.z_axis.abs();
            PosedVertex {
                position: transform.transform_point3(positions[vertex]),
                is_mirrored: transform.matrix3.determinant() < 0.0,
                normal_shift: normal_shifts.get(vertex).copied().unwrap_or_default(),
                normal_matrix: (normals * size.element_sum().recip()).as_mat3(),
            }
        })
    }
}

impl BindShape {
    /// The positions, and the change to each normal if there is any.
    fn morphed(&self, weights: &[f64]) -> (Cow<'_, [DVec3]>, Vec<Vec3>) {
        let (mut positions, mut normal_shifts) = (Cow::from(&self.positions), Vec::new());
        for (target, &weight) in self.targets.iter().zip(weights) {
            if weight == 0.0 {
                continue;
            }
            let positions = positions.to_mut();
            normal_shifts.resize(positions.len(), Vec3::ZERO);
            for &Displacement { vertex, position, normal } in target {
                positions[vertex as usize] += position.as_dvec3() * weight;
                normal_shifts[vertex as usize] += normal * weight as f32;
            }
        }
        (positions, normal_shifts)
    }
}

/// Linear blend skinning: the weighted mean of the joints' matrices. Files round their weights, so
/// the sum is not taken to be 1.
fn blend(joints: &[DAffine3], influences: &[Influence]) -> Option<DAffine3> {
    let (mut linear, mut translation, mut total) = (DMat3::ZERO, DVec3::ZERO, 0.0);
    for influence in influences {
        let (joint, weight) = (joints.get(influence.joint as usize)?, f64::from(influence.weight));
        linear += joint.matrix3 * weight;
        translation += joint.translation * weight;
        total += weight;
    }
    (total > 0.0)
        .then(|| DAffine3::from_mat3_translation(linear * total.recip(), translation / total))
}
