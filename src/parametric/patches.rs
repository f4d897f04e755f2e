//! A grid's patches as faces, each of which is planar and convex.

use glam::DVec3;

use super::grid::Grid;
use super::seams::WeldedSamples;
use crate::scene::faces::Faces;

/// The faces come row after row, facing along ∂s/∂u × ∂s/∂v. A patch at a pole, or with one corner
/// in a hole, is a triangle; a warped one is two.
pub(super) fn faces(grid: &Grid, vertices: &WeldedSamples) -> Faces {
    let mut faces = Faces::default();
    let mut corners = Vec::with_capacity(4);
    let (mut row_corners, mut row_sizes) = (Vec::new(), Vec::new());
    for row in 0..grid.v.count {
        let mut add = |face: &[u32]| {
            row_corners.extend_from_slice(face);
            row_sizes.push(face.len() as u32);
        };
        for column in 0..grid.u.count {
            let first = grid.index(column, row);
            let samples = [first, first + 1, first + 1 + grid.width(), first + grid.width()];
            corners.clear();
            corners.extend(samples.iter().filter_map(|&sample| vertices.of_sample[sample]));
            corners.dedup();
            if corners.first() == corners.last() {
                corners.pop();
            }
            match corners[..] {
                [_, _, _] => add(&corners),
                [a, b, c, d] if a != c && b != d => {
                    match split_diagonal(
                        [a, b, c, d].map(|vertex| vertices.positions[vertex as usize]),
                    ) {
                        None => add(&corners),
                        Some(Diagonal::Ac) => [[a, b, c], [a, c, d]].iter().for_each(|t| add(t)),
                        Some(Diagonal::Bd) => [[a, b, d], [b, c, d]].iter().for_each(|t| add(t)),
                    }
                }
                _ => {}
            }
        }
        faces.extend(&row_corners, &row_sizes);
        row_corners.clear();
        row_sizes.clear();
    }
    faces
}

enum Diagonal {
    Ac,
    Bd,
}

/// The diagonal along which a patch must be cut: the shorter, unless only the other lies inside it.
fn split_diagonal([a, b, c, d]: [DVec3; 4]) -> Option<Diagonal> {
    /// This is well inside what the checks allow, so that scaling the object leaves the patch
    /// planar.
    const PLANAR_TOLERANCE: f64 = 1e-11;
    let normal = (c - a).cross(d - b);
    let turns = |[p, q, r]: [DVec3; 3]| (q - p).cross(r - q).dot(normal) > 0.0;
    let (ac, bd) = (a.distance_squared(c), b.distance_squared(d));
    let flat = (b - a).dot(normal).powi(2)
        <= PLANAR_TOLERANCE * PLANAR_TOLERANCE * normal.length_squared() * ac.max(bd);
    match (turns([a, b, c]) && turns([c, d, a]), turns([d, a, b]) && turns([b, c, d])) {
        (true, true) if flat => None,
        // The margin keeps rounding from choosing between equal diagonals.
        (true, true) if bd < ac * (1.0 - 1e-9) => Some(Diagonal::Bd),
        (false, true) => Some(Diagonal::Bd),
        _ => Some(Diagonal::Ac),
    }
}
