//! Pairing the faces about an edge by their radial order. Going round the edge, one face leads into
//! a solid and the next leads out of it, as brackets open and close.

use std::f64::consts::TAU;

use glam::DVec3;

use super::edges::{EdgeUse, Edges};
use super::solid::ShellFace;
use crate::geometry::polygon;
use crate::geometry::union_find::UnionFind;
use crate::scene::Scene;
use crate::sort;

/// Faces within this angle, in radians, lie on each other as far as a file's rounding can tell.
const COINCIDENT: f64 = 1e-3;

pub(super) struct RadialOrder<'a> {
    scene: &'a Scene,
    /// Whether each face belongs to a connected piece that faces inward as a whole.
    is_inward: Vec<bool>,
    /// Each face's normal, once it is needed. A large polygon is at many edges.
    normals: Vec<Option<DVec3>>,
}

/// A face as it is met on the way round an edge.
#[derive(Clone, Copy)]
struct Wing {
    angle: f64,
    enters: bool,
    edge_use: EdgeUse,
}

impl<'a> RadialOrder<'a> {
    pub fn new(scene: &'a Scene, edges: &Edges) -> Self {
        let count = scene.faces.len();
        let mut pieces = UnionFind::new(count);
        for uses in edges.iter() {
            uses[1..].iter().for_each(|other| pieces.union(uses[0].face, other.face));
        }
        let mut volumes = vec![0.0; count];
        for face in 0..count as u32 {
            let root = pieces.find(face) as usize;
            let apex = scene.positions.get(scene.faces.vertices(root)[0]);
            volumes[root] += ShellFace { face, reversed: false }.volume(scene, apex);
        }
        let is_inward = (0..count as u32).map(|face| volumes[pieces.find(face) as usize] < 0.0);
        Self { scene, is_inward: is_inward.collect(), normals: vec![None; count] }
    }

    /// Pairs an even number of uses of one edge.
    pub fn pairs(&mut self, uses: &[EdgeUse]) -> Vec<[EdgeUse; 2]> {
        let mut wings = self.wings(uses);
        // The brackets balance best when they are read from the point that is least deep.
        let (mut depth, mut least, mut start) = (0, 0, 0);
        for (after, wing) in (1..).zip(&wings) {
            depth += if wing.enters { 1 } else { -1 };
            if depth < least {
                (least, start) = (depth, after);
            }
        }
        wings.rotate_left(start);

        let (mut pairs, mut entered, mut unmatched) = (Vec::new(), Vec::new(), Vec::new());
        for Wing { enters, edge_use, .. } in wings {
            if enters {
                entered.push(edge_use);
            } else if let Some(entry) = entered.pop() {
                pairs.push([entry, edge_use]);
            } else {
                unmatched.push(edge_use);
            }
        }
        // A reversed face leaves two of a kind, and is then found among its neighbours.
        unmatched.extend(entered);
        pairs.extend_from_slice(unmatched.as_chunks().0);
        pairs.iter_mut().for_each(|pair| sort::by_key(pair, |one| one.face));
        pairs
    }

    /// The faces, counter-clockwise about the edge's forward direction.
    fn wings(&mut self, uses: &[EdgeUse]) -> Vec<Wing> {
        let (scene, first) = (self.scene, uses[0]);
        let sign = |one: EdgeUse| if one.is_forward() { 1.0 } else { -1.0 };
        let vertices = scene.faces.vertices(first.face as usize);
        let [from, to] = [first.corner, first.corner + 1]
            .map(|corner| scene.positions.get(vertices[corner as usize % vertices.len()]));
        let axis = (to - from).normalize_or_zero() * sign(first);
        let is_inward = self.is_inward[first.face as usize];
        let mut into_face = |one: EdgeUse| self.normal(one.face).cross(axis) * sign(one);
        let reference = into_face(first);
        let wing = |&edge_use: &EdgeUse| {
            let direction = into_face(edge_use);
            let angle = reference.cross(direction).dot(axis).atan2(reference.dot(direction));
            let angle = if angle < -COINCIDENT { angle + TAU } else { angle };
            Wing { angle, enters: edge_use.is_forward() == is_inward, edge_use }
        };
        let mut wings = Vec::from_iter(uses.iter().map(wing));
        sort::by(&mut wings, |a, b| a.angle.total_cmp(&b.angle));
        // Where faces lie on each other, one solid ends before the next begins. Copies of a solid
        // nest in the order of the file, so that each keeps its own faces at every edge.
        for coincident in wings.chunk_by_mut(|a, b| b.angle - a.angle < COINCIDENT) {
            sort::by_key(coincident, |&Wing { enters, edge_use: EdgeUse { face, .. }, .. }| {
                (enters, if enters { u32::MAX - face } else { face })
            });
        }
        wings
    }

    fn normal(&mut self, face: u32) -> DVec3 {
        *self.normals[face as usize].get_or_insert_with(|| {
            polygon::newell_normal(&Vec::from_iter(self.scene.face_positions(face as usize)))
        })
    }
}
