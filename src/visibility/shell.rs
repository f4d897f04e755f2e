//! What tells whether a *shell*, a set of joined triangles, is the surface of a simple solid.

use std::f64::consts::PI;

use glam::{DVec3, Vec3};

use crate::mesh::Mesh;
use crate::progress::{Cancelled, Progress};

/// Slivers that rounding turned over may add up to this many steradians.
const ANGLE_TOLERANCE: f64 = 1e-4;

/// The sums of the solid angles of a shell's triangles from its centre, with and without their
/// signs.
pub(super) struct SolidAngles {
    signed: f64,
    unsigned: f64,
}

impl SolidAngles {
    pub fn of(mesh: &Mesh, triangles: &[u32], progress: &Progress) -> Result<Self, Cancelled> {
        let corners = |triangle: u32| mesh.triangle(triangle).map(Vec3::as_dvec3);
        let mut sum = DVec3::ZERO;
        for &triangle in triangles {
            let [a, b, c] = corners(triangle);
            sum = sum + a + b + c;
        }
        let centre = sum / (3 * triangles.len()) as f64;
        let (mut signed, mut unsigned) = (0.0, 0.0);
        for &triangle in triangles {
            progress.check()?;
            let angle = solid_angle(corners(triangle).map(|corner| corner - centre));
            (signed, unsigned) = (signed + angle, unsigned + angle.abs());
        }
        Ok(Self { signed, unsigned })
    }

    /// Whether the triangles wrap their centre once, and all face away from it or all toward it.
    pub fn is_star_shaped(&self) -> bool {
        is_whole_sphere(self.signed.abs()) && is_whole_sphere(self.unsigned)
    }

    /// Whether the triangles enclose their centre, and their normals point inward.
    pub fn is_inside_out(&self) -> bool {
        is_whole_sphere(-self.signed)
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
