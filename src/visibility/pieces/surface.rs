//! A face's plane in screen space, and which of two is seen.

use glam::{DVec2, DVec3};

use crate::camera::Projection;
use crate::geometry::plane::{Plane, Side};
use crate::visibility::job::COINCIDENT;
use crate::visibility::view::View;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Surface {
    /// Its value at a point of screen space is how much nearer than the surface the point is.
    pub plane: Plane,
    /// Never edge-on.
    pub side: Side,
    /// One of the triangles that lie in it.
    pub triangle: u32,
    /// See [`Self::slack`].
    slack_at_pivot: f64,
    slack_growth: f64,
}

impl Surface {
    /// From a plane of mesh space with a unit normal, and one of its points in screen space.
    pub(super) fn new(view: &View, plane: Plane, side: Side, seen: DVec3, triangle: u32) -> Self {
        /// In pixels, far more than rounding moves a corner that is cut along this plane.
        const BLUR: f64 = 1e-10;
        let [right, up, forward] = view.frame;
        let (incidence, slack_growth) = match view.projection {
            Projection::Perspective => {
                let distance = -plane.value(view.eye);
                (distance / view.pivot, COINCIDENT / distance.abs())
            }
            Projection::Parallel => (plane.normal.dot(forward), 0.0),
        };
        let tilt = DVec2::new(plane.normal.dot(right), plane.normal.dot(up));
        let slope = tilt / view.pixels_per_unit / incidence;
        Self {
            plane: Plane::new((-slope).extend(1.0), seen),
            side,
            triangle,
            slack_at_pivot: COINCIDENT / incidence.abs() + BLUR * slope.abs().max_element(),
            slack_growth,
        }
    }

    pub fn nearness(&self, screen: DVec2) -> f64 {
        -self.plane.value(screen.extend(0.0))
    }

    /// By how much a point of this nearness may lead or trail the surface and still coincide with
    /// it: [`COINCIDENT`] across the plane, measured along the line of sight.
    pub fn slack(&self, nearness: f64) -> f64 {
        self.slack_at_pivot + self.slack_growth * nearness
    }

    /// The slack between two surfaces. The smaller, or a face seen nearly edge-on would coincide
    /// with everything along it.
    pub fn slack_with(&self, other: &Self, nearness: f64) -> f64 {
        self.slack(nearness).min(other.slack(nearness))
    }

    /// Whether this surface is seen where it coincides with the other.
    pub fn outranks(&self, other: &Self) -> bool {
        (self.side != Side::Front, self.triangle) < (other.side != Side::Front, other.triangle)
    }

    /// Whether this surface is seen rather than the other at a point of the screen.
    pub fn hides(&self, other: &Self, screen: DVec2) -> bool {
        let nearness = self.nearness(screen);
        let lead = nearness - other.nearness(screen);
        if lead.abs() > self.slack_with(other, nearness) {
            lead > 0.0
        } else {
            self.outranks(other)
        }
    }
}

/// The item whose surface is seen at a point of the screen.
pub(crate) fn nearest<'a, T: Copy>(
    items: impl Iterator<Item = T>,
    surface: impl Fn(T) -> &'a Surface,
    screen: DVec2,
) -> Option<T> {
    items.reduce(|seen, next| if surface(next).hides(surface(seen), screen) { next } else { seen })
}
