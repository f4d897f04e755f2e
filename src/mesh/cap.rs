//! The cap of a section: the triangles that fill its cut through solids.

use glam::DVec3;

use super::positions::MeshPositions;
use crate::geometry::fill::{Region, TooManyCrossings, Triangulator};

/// The triangles that fill the outlines of bodies, in the plane across `normal`. A cavity's loop
/// runs the other way, and so stays open.
pub(super) fn fill(
    outlines: impl Iterator<Item = Vec<[u32; 2]>>,
    normal: DVec3,
    max_crossings: u64,
    positions: &mut MeshPositions,
) -> Result<Vec<[u32; 3]>, TooManyCrossings> {
    let mut regions: Vec<Region> = outlines.map(|outline| chain(&outline)).collect();
    let mut vertices = Vec::new();
    for corner in regions.iter_mut().flatten().flatten() {
        vertices.push(*corner);
        *corner = vertices.len() as u32 - 1;
    }
    let corners = Vec::from_iter(vertices.iter().map(|&vertex| positions.get(vertex).as_dvec3()));
    let mut triangulator = Triangulator::default();
    let filled = triangulator.union(&corners, &regions, normal, max_crossings)?;
    vertices.extend(filled.crossings.iter().map(|crossing| positions.push(crossing.as_vec3())));
    let triangles = filled.triangles.iter();
    Ok(triangles.map(|triangle| triangle.map(|index| vertices[index as usize])).collect())
}

/// Joins edges into loops. A loop runs the way most of its edges do, since the faces of a shell
/// that is no solid may not agree.
fn chain(edges: &[[u32; 2]]) -> Region {
    // Each vertex has a stack of its edges, with those that leave it on top.
    let mut stacks = foldhash::HashMap::<u32, Vec<usize>>::default();
    for end in [1, 0] {
        for (index, edge) in edges.iter().enumerate().rev() {
            stacks.entry(edge[end]).or_default().push(index);
        }
    }
    let mut used = vec![false; edges.len()];
    let mut loops = Vec::new();
    for &[start, _] in edges {
        let (mut ring, mut here, mut votes) = (Vec::new(), start, 0);
        while let Some(next) = stacks.get_mut(&here).and_then(Vec::pop) {
            if std::mem::replace(&mut used[next], true) {
                continue;
            }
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
