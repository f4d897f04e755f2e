//! The polygons' edges, each once, with the faces that meet there.

use super::primitives::{Adjacent, Segment, SegmentKind};
use crate::geometry::polygon::cyclic_pairs;
use crate::geometry::weld;
use crate::scene::Scene;

/// One use of an edge by a face, listed under the lower of the edge's vertices.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct HalfEdge {
    higher_vertex: u32,
    face: u32,
}

/// The edges of the chosen faces, between welded vertices, in the order of those vertices.
pub(super) fn of_faces(
    scene: &Scene,
    is_chosen: impl Fn(usize) -> bool,
    kind: fn(Adjacent) -> SegmentKind,
) -> Vec<Segment> {
    let welded = weld::representatives_despite_noise(scene.positions.len(), |vertex| {
        scene.positions.get(vertex)
    });
    let for_each_half_edge = |visit: &mut dyn FnMut(usize, HalfEdge)| {
        for face in (0..scene.faces.len()).filter(|&face| is_chosen(face)) {
            for ends in cyclic_pairs(scene.faces.vertices(face)) {
                let [a, b] = ends.map(|end| welded[end as usize]);
                if a != b {
                    visit(
                        a.min(b) as usize,
                        HalfEdge { higher_vertex: a.max(b), face: face as u32 },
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
            let edge = |adjacent| Segment { vertices, kind: kind(adjacent) };
            match uses {
                [a, b] => edges.push(edge(Adjacent::Two([a.face, b.face]))),
                _ => edges.extend(uses.iter().map(|one| edge(Adjacent::One([one.face])))),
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
        let edges = of_faces(&sphere, |_| true, SegmentKind::Edge);
        assert_eq!(edges.len(), vertices + faces - 2);
        assert!(edges.iter().all(|edge| matches!(edge.kind, SegmentKind::Edge(Adjacent::Two(_)))));
    }

    #[test]
    fn a_box_with_no_lid_has_four_border_edges() {
        let edges = of_faces(&Scene::cube(), |face| face != 4, SegmentKind::Edge);
        let is_border = |edge: &&Segment| matches!(edge.kind, SegmentKind::Edge(Adjacent::One(_)));
        assert_eq!((edges.len(), edges.iter().filter(is_border).count()), (12, 4));
    }
}
