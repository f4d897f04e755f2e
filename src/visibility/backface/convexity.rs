//! Whether a mesh is one convex body, without comparing every face with every vertex.
//!
//! It is if it is closed, has no reflex edge, and wraps just once about its centre with every
//! triangle facing the same way from there. Without the last, two bodies would pass, and so would
//! a prism on a pentagram.

use foldhash::{HashMap, HashMapExt};

use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::progress::{Cancelled, Progress};
use crate::visibility::shell::SolidAngles;

/// An edge is flat, not reflex, up to this height in mesh space: six decimal digits' worth.
const FLAT: f64 = 2e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Convexity {
    pub is_convex: bool,
    /// The mesh encloses its centre, and its normals point inward.
    pub is_inside_out: bool,
}

impl Convexity {
    pub fn of(mesh: &Mesh, progress: &Progress) -> Result<Self, Cancelled> {
        let triangles = Vec::from_iter(0..mesh.triangles().len() as u32);
        let angles = SolidAngles::of(mesh, &triangles, progress)?;
        let is_inside_out = angles.is_inside_out();
        let outward = if is_inside_out { -1.0 } else { 1.0 };
        let is_convex = triangles.is_empty()
            || (angles.is_star_shaped() && has_only_convex_edges(mesh, outward, progress)?);
        Ok(Self { is_convex, is_inside_out })
    }
}

/// Whether each edge joins two triangles, and neither rises above the other's plane. `outward` is
/// 1 if the normals point out and −1 if they point in.
fn has_only_convex_edges(
    mesh: &Mesh,
    outward: f64,
    progress: &Progress,
) -> Result<bool, Cancelled> {
    let welded = mesh.welded_vertices();
    // This maps each edge that was met one way only to the third corner of its triangle.
    let mut unmatched = HashMap::new();
    for triangle in mesh.triangles() {
        progress.check()?;
        let [a, b, c] = triangle.map(|vertex| welded[vertex as usize]);
        if a == b || b == c || c == a {
            continue;
        }
        for [from, to, apex] in [[a, b, c], [b, c, a], [c, a, b]] {
            let Some(other_apex) = unmatched.remove(&[to, from]) else {
                unmatched.insert([from, to], apex);
                continue;
            };
            let [from, to, apex, other] = [from, to, apex, other_apex].map(|at| mesh.position(at));
            let planes = [[from, to, apex], [to, from, other]].map(Plane::through);
            // The height is measured from the larger triangle, since a sliver's plane is mostly
            // rounding.
            let larger = planes[0].normal.length().max(planes[1].normal.length());
            if planes[0].value(other) * outward > FLAT * larger {
                return Ok(false);
            }
        }
    }
    Ok(unmatched.is_empty())
}
