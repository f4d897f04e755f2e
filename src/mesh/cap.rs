//! The cap of a section: the triangles that fill its cut through a solid.

use glam::DVec3;

use super::positions::MeshPositions;
use crate::geometry::fill::{FillRule, Triangulator};

/// The triangles that fill the loops of an outline in the plane across `normal`.
pub(super) fn fill(
    outline: &[[u32; 2]],
    normal: DVec3,
    positions: &mut MeshPositions,
) -> Vec<[u32; 3]> {
    let loops = chain(outline);
    let mut vertices = loops.concat();
    let corners = Vec::from_iter(vertices.iter().map(|&vertex| positions.get(vertex).as_dvec3()));
    let ranges = loops.iter().scan(0, |end, ring| {
        *end += ring.len();
        Some(*end - ring.len()..*end)
    });
    let mut triangulator = Triangulator::default();
    // Non-zero fills solids that overlap, and leaves cavities, which run the other way, open.
    let Some(filled) = triangulator.loops(&corners, ranges, normal, FillRule::NonZero) else {
        return Vec::new();
    };
    vertices.extend(filled.crossings.iter().map(|crossing| positions.push(crossing.as_vec3())));
    filled.triangles.iter().map(|triangle| triangle.map(|index| vertices[index as usize])).collect()
}

/// Joins edges into loops. A loop runs the way most of its edges do, so a reversed face is no harm.
fn chain(edges: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut leaving = foldhash::HashMap::<u32, Vec<usize>>::default();
    for (index, edge) in edges.iter().enumerate() {
        edge.iter().for_each(|&end| leaving.entry(end).or_default().push(index));
    }
    let mut used = vec![false; edges.len()];
    let mut loops = Vec::new();
    for &[start, _] in edges {
        let (mut ring, mut here, mut votes) = (Vec::new(), start, 0);
        while let Some(next) = leaving[&here]
            .iter()
            .copied()
            .filter(|&edge| !used[edge])
            .min_by_key(|&edge| edges[edge][0] != here)
        {
            used[next] = true;
            ring.push(here);
            let forward = edges[next][0] == here;
            votes += if forward { 1 } else { -1 };
            here = edges[next][usize::from(forward)];
            if here == start {
                if votes < 0 {
                    ring.reverse();
                }
                loops.push(ring);
                break;
            }
        }
    }
    loops
}
