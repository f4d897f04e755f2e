//! The polygons' edges, each once, with the faces that meet there.

use glam::{DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::normals::CREASE_DEGREES;
use super::primitives::{Join, Segment, SegmentKind};
use super::space::Space;
use crate::geometry::plane::Plane;
use crate::geometry::polygon::{self, cyclic_pairs};
use crate::parallel;
use crate::scene::Scene;

/// One use of an edge by a face, listed under the lower of the edge's vertices.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct HalfEdge {
    higher_vertex: u32,
    /// The face times two, and one more if it runs from the higher vertex to the lower.
    face_and_direction: u32,
}

/// Edges, with the planes of the faces that decide which of them are sharp.
#[derive(Debug, Default)]
pub(crate) struct EdgeList {
    pub segments: Vec<Segment>,
    /// Each face's plane in mesh space, as its unit normal and its D.
    planes: Vec<Vec4>,
}

impl EdgeList {
    /// The edges of the chosen faces.
    pub(super) fn new(
        scene: &Scene,
        space: Space,
        is_chosen: &dyn Fn(usize) -> bool,
        kind: fn(Join) -> SegmentKind,
    ) -> Self {
        let plane_of = |outline: &mut Vec<DVec3>, face: usize| {
            /// A face with less area than this share of its squared size has no plane to speak of.
            const DEGENERATE: f64 = 1e-6;
            outline.clear();
            outline.extend(scene.face_positions(face).map(|position| space.to_mesh(position)));
            let (normal, centre) = (polygon::newell_normal(outline), polygon::centroid(outline));
            let size =
                outline.iter().map(|corner| corner.distance_squared(centre)).fold(0.0, f64::max);
            if normal.length() <= DEGENERATE * size {
                return Vec4::ZERO;
            }
            normal.normalize().extend(-normal.normalize().dot(centre)).as_vec4()
        };
        let mut planes = Vec::new();
        parallel::indices(scene.faces.len())
            .map_init(Vec::new, plane_of)
            .collect_into_vec(&mut planes);
        let segments = of_faces(scene, is_chosen, kind);
        // A face with no area takes a neighbour's plane, so it neither makes a crease nor breaks
        // one.
        for segment in &segments {
            if let SegmentKind::Edge(Join::Regular([a, b])) = segment.kind {
                for [own, other] in [[a, b], [b, a]] {
                    if planes[own as usize] == Vec4::ZERO {
                        planes[own as usize] = planes[other as usize];
                    }
                }
            }
        }
        Self { segments, planes }
    }

    /// Says that the faces from `first` on lie in one plane, whose normal is a unit.
    pub(super) fn set_planes_from(&mut self, first: usize, plane: Plane) {
        self.planes[first..].fill(plane.normal.extend(plane.d).as_vec4());
    }

    /// Adds the edges of other polygons, whose vertices are numbered from `first_vertex` here.
    pub(super) fn append(&mut self, other: Self, first_vertex: u32) {
        let face = |face: u32| face + self.planes.len() as u32;
        self.segments.extend(other.segments.iter().map(|segment| Segment {
            vertices: segment.vertices.map(|vertex| vertex + first_vertex),
            kind: match segment.kind {
                SegmentKind::Edge(join) => SegmentKind::Edge(join.map(face)),
                other => other,
            },
        }));
        self.planes.extend(other.planes);
    }

    pub fn plane(&self, face: u32) -> Vec4 {
        self.planes[face as usize]
    }

    /// The planes of an edge's two faces, facing the same way, unless it is a border or a crease.
    #[inline]
    pub fn smooth_planes(&self, join: Join) -> Option<[Vec4; 2]> {
        let [a, b] = match join {
            Join::Border(_) => return None,
            Join::Regular([a, b]) => [self.plane(a), self.plane(b)],
            Join::Reversed([a, b]) => [self.plane(a), -self.plane(b)],
        };
        let is_smooth =
            a == b || a.truncate().dot(b.truncate()) > CREASE_DEGREES.to_radians().cos();
        is_smooth.then_some([a, b])
    }

    /// The normals that a BVH's cone must hold for an edge, or `None` if it must never be culled.
    pub(super) fn cone_normals(&self, edge: u32) -> Option<[Vec3; 2]> {
        let SegmentKind::Edge(join @ Join::Regular(_)) = self.segments[edge as usize].kind else {
            return None;
        };
        let normals = self.smooth_planes(join)?.map(Vec4::truncate);
        (normals[0] != Vec3::ZERO).then_some(normals)
    }
}

/// The edges of the chosen faces, between welded vertices, in the order of those vertices.
fn of_faces(
    scene: &Scene,
    is_chosen: &dyn Fn(usize) -> bool,
    kind: fn(Join) -> SegmentKind,
) -> Vec<Segment> {
    let welded = scene.welded_vertices();
    let for_each_half_edge = |visit: &mut dyn FnMut(usize, HalfEdge)| {
        for face in (0..scene.faces.len()).filter(|&face| is_chosen(face)) {
            for ends in cyclic_pairs(scene.faces.vertices(face)) {
                let [a, b] = ends.map(|end| welded[end as usize]);
                if a != b {
                    visit(
                        a.min(b) as usize,
                        HalfEdge {
                            higher_vertex: a.max(b),
                            face_and_direction: 2 * face as u32 + u32::from(a > b),
                        },
                    );
                }
            }
        }
    };
    // A counting sort by the lower vertex leaves only a few half-edges to sort at each.
    let mut starts = vec![0u32; welded.len() + 2];
    for_each_half_edge(&mut |lower, _| starts[lower + 2] += 1);
    for vertex in 2..starts.len() {
        starts[vertex] += starts[vertex - 1];
    }
    let mut half_edges = vec![HalfEdge::default(); starts[welded.len() + 1] as usize];
    for_each_half_edge(&mut |lower, half_edge| {
        half_edges[starts[lower + 1] as usize] = half_edge;
        starts[lower + 1] += 1;
    });

    let mut edges = Vec::with_capacity(half_edges.len() / 2);
    for (lower, range) in (0..).zip(starts[..=welded.len()].windows(2)) {
        let around = &mut half_edges[range[0] as usize..range[1] as usize];
        around.sort_unstable();
        for uses in around.chunk_by(|a, b| a.higher_vertex == b.higher_vertex) {
            let vertices = [lower, uses[0].higher_vertex];
            let edge = |join| Segment { vertices, kind: kind(join) };
            let face = |half_edge: &HalfEdge| half_edge.face_and_direction / 2;
            match uses {
                [a, b] if (a.face_and_direction ^ b.face_and_direction) & 1 == 1 => {
                    edges.push(edge(Join::Regular([face(a), face(b)])))
                }
                [a, b] => edges.push(edge(Join::Reversed([face(a), face(b)]))),
                _ => edges.extend(uses.iter().map(|one| edge(Join::Border([face(one)])))),
            }
        }
    }
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sphere_of_separate_triangles_has_the_edges_of_eulers_formula() {
        let sphere = Scene::sphere(2);
        let (vertices, faces) = (66, 128);
        let edges = of_faces(&sphere, &|_| true, SegmentKind::Edge);
        assert_eq!(edges.len(), vertices + faces - 2);
        assert!(edges.iter().all(|edge| matches!(edge.kind, SegmentKind::Edge(Join::Regular(_)))));
    }

    #[test]
    fn a_box_with_no_lid_has_four_border_edges() {
        let edges = of_faces(&Scene::cube(), &|face| face != 4, SegmentKind::Edge);
        let is_border = |edge: &&Segment| matches!(edge.kind, SegmentKind::Edge(Join::Border(_)));
        assert_eq!((edges.len(), edges.iter().filter(is_border).count()), (12, 4));
    }
}
