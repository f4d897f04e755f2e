//! Whether a mesh is one convex body, without comparing every face with every vertex.
//!
//! It is if it is closed, has no reflex edge, and wraps just once about its centre with every
//! triangle facing the same way from there. Without the last, two bodies would pass, and so would
//! a prism on a pentagram.

use std::f64::consts::PI;

use foldhash::{HashMap, HashMapExt};
use glam::{DVec3, Vec3};

use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::progress::{Cancelled, Progress};

/// An edge is flat, not reflex, up to this height in mesh space: six decimal digits' worth.
const FLAT: f64 = 2e-6;
/// Slivers that rounding turned over may add up to this many steradians.
const ANGLE_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub is_convex: bool,
    /// The mesh encloses its centre, and its normals point inward.
    pub is_inside_out: bool,
}

impl Shape {
    pub fn of(mesh: &Mesh, progress: &Progress) -> Result<Self, Cancelled> {
        let count = mesh.triangles().len() as u32;
        let corners = |triangle: u32| mesh.triangle(triangle).map(Vec3::as_dvec3);
        let Wrapping { signed, unsigned } = Wrapping::of((0..count).map(corners), progress)?;
        let is_inside_out = is_whole_sphere(-signed);
        let wraps_once = is_whole_sphere(signed.abs()) && is_whole_sphere(unsigned);
        let is_convex =
            count == 0 || (wraps_once && has_only_convex_edges(mesh, signed.signum(), progress)?);
        Ok(Self { is_convex, is_inside_out })
    }
}

/// The sums of triangles' solid angles from their centre, with and without their signs.
pub(in crate::visibility) struct Wrapping {
    signed: f64,
    unsigned: f64,
}

impl Wrapping {
    pub fn of(
        triangles: impl ExactSizeIterator<Item = [DVec3; 3]> + Clone,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let centre = triangles.clone().flatten().sum::<DVec3>() / (3 * triangles.len()) as f64;
        let (mut signed, mut unsigned) = (0.0, 0.0);
        for corners in triangles {
            progress.check()?;
            let angle = solid_angle(corners.map(|corner| corner - centre));
            (signed, unsigned) = (signed + angle, unsigned + angle.abs());
        }
        Ok(Self { signed, unsigned })
    }

    /// Whether the triangles wrap their centre once, and all face away from it.
    pub fn is_once_outward(&self) -> bool {
        is_whole_sphere(self.signed) && is_whole_sphere(self.unsigned)
    }
}

fn is_whole_sphere(angle: f64) -> bool {
    (angle - 4.0 * PI).abs() < ANGLE_TOLERANCE
}

/// The solid angle of a triangle from the origin, by Van Oosterom and Strackee's formula. It is
/// positive if the triangle faces away.
fn solid_angle([a, b, c]: [DVec3; 3]) -> f64 {
    let [la, lb, lc] = [a, b, c].map(DVec3::length);
    2.0 * a.dot(b.cross(c)).atan2(la * lb * lc + a.dot(b) * lc + b.dot(c) * la + c.dot(a) * lb)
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
            // The height is measured from the larger triangle, since a sliver's plane is mostly rounding.
            let larger = planes[0].normal.length().max(planes[1].normal.length());
            if planes[0].value(other) * outward > FLAT * larger {
                return Ok(false);
            }
        }
    }
    Ok(unmatched.is_empty())
}
