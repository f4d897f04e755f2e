//! *Mesh space*: the file's coordinates moved to the model's centre, and scaled by a power of two
//! to about unit size. In it f32 keeps a survey's detail, and tolerances can be absolute.

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::scene::positions::Positions;

/// The map from the file's coordinates to mesh space, where the model is inside the unit ball.
/// Only its strays lie outside, at any distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Space {
    pub origin: DVec3,
    pub scale: f64,
}

impl Space {
    pub(super) fn about(bounds: Option<Bounds>, positions: &Positions) -> Self {
        let Some(bounds) = bounds else { return Self { origin: DVec3::ZERO, scale: 1.0 } };
        // An origin that is an f32 offset too lets the mesh share single-precision positions.
        let origin = match positions.as_single() {
            Some((base, _)) => base + (bounds.centre() - base).as_vec3().as_dvec3(),
            None => bounds.centre(),
        };
        let radius = (bounds.size() / 2.0 + (bounds.centre() - origin).abs()).length();
        let scale = if radius.is_normal() { (-radius.log2().ceil()).exp2() } else { 1.0 };
        Self { origin, scale }
    }

    pub fn to_mesh(self, file: DVec3) -> DVec3 {
        (file - self.origin) * self.scale
    }

    pub fn to_file(self, mesh: DVec3) -> DVec3 {
        mesh / self.scale + self.origin
    }
}
