//! A face's plane in screen space, and which of two is seen.

use glam::{DVec2, DVec3};

use crate::camera::Projection;
use crate::geometry::plane::{Plane, Side};
use crate::visibility::job::Job;

#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthPlane {
    /// Its value at a point of screen space is how much nearer than the plane the point is.
    pub equation: Plane,
    /// The side is never edge-on.
    pub side: Side,
    /// One of the triangles that lie in it.
    pub triangle: u32,
    /// The two terms of [`Self::tolerance`].
    tolerance_at_reference: f64,
    tolerance_growth: f64,
}

impl DepthPlane {
    /// Takes a plane of mesh space with a unit normal, and one of its points in screen space.
    pub(super) fn new(job: Job, plane: Plane, side: Side, seen: DVec3, triangle: u32) -> Self {
        /// This many pixels is far more than rounding moves a corner that is cut along this plane.
        const ROUNDING: f64 = 1e-10;
        let (view, coincident) = (job.view, job.mesh.coincident);
        let [right, up, forward] = view.basis;
        let (incidence, tolerance_growth) = match view.projection {
            Projection::Perspective => {
                let distance = -plane.value(view.eye);
                (distance / view.reference_depth, coincident / distance.abs())
            }
            Projection::Parallel => (plane.normal.dot(forward), 0.0),
        };
        let tilt = DVec2::new(plane.normal.dot(right), plane.normal.dot(up));
        let slope = tilt / view.pixels_per_unit / incidence;
        Self {
            equation: Plane::new((-slope).extend(1.0), seen),
            side,
            triangle,
            tolerance_at_reference: coincident / incidence.abs()
                + ROUNDING * slope.abs().max_element(),
            tolerance_growth,
        }
    }

    pub fn reversed_z(&self, screen: DVec2) -> f64 {
        -self.equation.value(screen.extend(0.0))
    }

    /// By how much a point at this reversed Z may be off the plane and still coincide with
    /// it: the mesh's tolerance across the plane, measured along the line of sight.
    pub fn tolerance(&self, reversed_z: f64) -> f64 {
        self.tolerance_at_reference + self.tolerance_growth * reversed_z
    }

    /// The tolerance between two surfaces is the smaller of their own. Otherwise a face seen nearly
    /// edge-on would coincide with everything along it.
    pub fn tolerance_with(&self, other: &Self, reversed_z: f64) -> f64 {
        self.tolerance(reversed_z).min(other.tolerance(reversed_z))
    }

    /// Whether this plane is seen where it coincides with the other.
    pub fn wins_tie(&self, other: &Self) -> bool {
        (self.side != Side::Front, self.triangle) < (other.side != Side::Front, other.triangle)
    }

    /// Whether this plane is seen rather than the other at a point of the screen.
    pub fn hides(&self, other: &Self, screen: DVec2) -> bool {
        let reversed_z = self.reversed_z(screen);
        let lead = reversed_z - other.reversed_z(screen);
        if lead.abs() > self.tolerance_with(other, reversed_z) {
            lead > 0.0
        } else {
            self.wins_tie(other)
        }
    }
}

/// The item whose plane is seen at a point of the screen.
pub(crate) fn nearest<'a, T: Copy>(
    items: impl Iterator<Item = T>,
    plane: impl Fn(T) -> &'a DepthPlane,
    screen: DVec2,
) -> Option<T> {
    items.reduce(|seen, next| if plane(next).hides(plane(seen), screen) { next } else { seen })
}
