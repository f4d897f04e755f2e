//! A camera aimed at a grid of pixels, in mesh space.
//!
//! *Eye coordinates* are x′ right, y′ up and z′ forward of the observer. *Screen coordinates* run
//! right and down from the picture's top left, so the centre of pixel (i, j) is (i + ½, j + ½).

use glam::{DVec2, DVec3};

use crate::camera::{Camera, Projection};
use crate::geometry::plane::{Plane, Side};
use crate::geometry::ray::Ray;
use crate::mesh::space::Space;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Raster {
    pub width: usize,
    pub height: usize,
    /// A pixel's width over its height. The parts of a terminal's cell are seldom square.
    pub pixel_aspect: f64,
    /// The narrowest line that can be seen, in pixels. It is over 1 where the display averages
    /// them.
    pub min_stroke: usize,
}

impl Raster {
    pub fn square(width: usize, height: usize) -> Self {
        Self { width, height, pixel_aspect: 1.0, min_stroke: 1 }
    }

    /// The whole picture's width over its height.
    pub fn aspect(self) -> f64 {
        self.width.max(1) as f64 * self.pixel_aspect / self.height.max(1) as f64
    }

    /// The width of a line in pixels, which grows with a large picture.
    pub fn stroke_scale(self) -> f64 {
        /// A picture up to this high has lines of one pixel.
        const THIN_UP_TO: f64 = 600.0;
        (self.height as f64 / THIN_UP_TO).max(1.0)
    }

    pub fn size(self) -> DVec2 {
        DVec2::new(self.width as f64, self.height as f64)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub raster: Raster,
    pub projection: Projection,
    pub eye: DVec3,
    /// Right, up and forward.
    pub basis: [DVec3; 3],
    /// Nothing with a smaller z′ is seen, in either projection.
    pub near: f64,
    /// A z′ about as far as the model is. Reversed Z is 0 there, where floats are finest.
    pub reference_depth: f64,
    /// The pixels for a unit of x′ and y′ at the reference depth. The y is negative, as the screen
    /// runs down.
    pub pixels_per_unit: DVec2,
}

pub(crate) fn pixel_centre(x: usize, y: usize) -> DVec2 {
    DVec2::new(x as f64 + 0.5, y as f64 + 0.5)
}

impl View {
    pub fn new(camera: &Camera, space: Space, raster: Raster) -> Self {
        let eye = space.to_mesh(camera.eye());
        let rho = camera.rho * space.scale;
        let reference_depth = eye.length().max(1.0);
        let at_target = raster.height as f64 / 2.0 / (camera.half_height() * space.scale);
        let at_reference = match camera.projection {
            Projection::Perspective => at_target * rho / reference_depth,
            Projection::Parallel => at_target,
        };
        Self {
            raster,
            projection: camera.projection,
            eye,
            basis: camera.basis(),
            // Nearer than this, f32 positions no longer tell one side of the observer from the
            // other.
            near: (rho.min(1.0) * 1e-3).max(1e-5),
            reference_depth,
            pixels_per_unit: DVec2::new(at_reference / raster.pixel_aspect, -at_reference),
        }
    }

    pub fn to_eye(self, point: DVec3) -> DVec3 {
        DVec3::from(self.basis.map(|axis| axis.dot(point - self.eye)))
    }

    /// How much larger than at the reference depth things look at this z′.
    pub fn magnification(&self, depth: f64) -> f64 {
        match self.projection {
            Projection::Perspective => self.reference_depth / depth,
            Projection::Parallel => 1.0,
        }
    }

    /// By what part of its width at the reference depth the view widens with each unit of z′.
    pub fn convergence(&self) -> f64 {
        match self.projection {
            Projection::Perspective => self.reference_depth.recip(),
            Projection::Parallel => 0.0,
        }
    }

    /// The height of a pixel, in mesh space, at a point.
    pub fn pixel_size(&self, point: DVec3) -> f64 {
        (self.pixels_per_unit.y * self.magnification(self.to_eye(point).z)).abs().recip()
    }

    /// A point beyond the near plane as screen x and y, and *reversed Z*: a depth that grows toward
    /// the observer, and that is linear on the screen across any plane.
    pub fn project(&self, point: DVec3) -> DVec3 {
        let seen = self.to_eye(point);
        let magnification = self.magnification(seen.z);
        let screen =
            self.raster.size() / 2.0 + seen.truncate() * self.pixels_per_unit * magnification;
        screen.extend((self.reference_depth - seen.z) * magnification)
    }

    /// The z′ at which a point has this reversed Z.
    pub fn depth_at(&self, reversed_z: f32) -> f64 {
        let reversed_z = f64::from(reversed_z);
        self.reference_depth - reversed_z / (1.0 + reversed_z * self.convergence())
    }

    /// The ray through a point of the screen, along which t is z′.
    pub fn ray(&self, screen: DVec2) -> Ray {
        let [right, up, forward] = self.basis;
        let offset = (screen - self.raster.size() / 2.0) / self.pixels_per_unit;
        let across = right * offset.x + up * offset.y;
        match self.projection {
            Projection::Perspective => {
                Ray { origin: self.eye, direction: forward + across / self.reference_depth }
            }
            Projection::Parallel => Ray { origin: self.eye + across, direction: forward },
        }
    }

    /// The direction in which the observer sees a point.
    pub fn view_direction(&self, point: DVec3) -> DVec3 {
        match self.projection {
            Projection::Perspective => point - self.eye,
            Projection::Parallel => self.basis[2],
        }
    }

    /// The side of a triangle that the observer sees.
    pub fn side_of(&self, corners: [DVec3; 3]) -> Side {
        Side::seen(Plane::through(corners).normal, self.view_direction(corners[0]))
    }

    /// The near plane and the four sides, all facing in, of a picture `margin` pixels larger each
    /// way.
    pub fn frustum(&self, margin: f64) -> [Plane; 5] {
        let [right, up, forward] = self.basis;
        let reach = (self.raster.size() / 2.0 + margin) / self.pixels_per_unit.abs();
        let side = |outward: DVec3, reach: f64| match self.projection {
            Projection::Perspective => {
                Plane::new(forward * (reach / self.reference_depth) - outward, self.eye)
            }
            Projection::Parallel => Plane::new(-outward, self.eye + outward * reach),
        };
        let near = Plane::new(forward, self.eye + forward * self.near);
        [near, side(right, reach.x), side(-right, reach.x), side(up, reach.y), side(-up, reach.y)]
    }

    /// The part of a segment that is within [`Self::frustum`].
    pub fn clip_segment(&self, ends: [DVec3; 2], margin: f64) -> Option<[DVec3; 2]> {
        self.frustum(margin).iter().try_fold(ends, |ends, plane| plane.clip_segment(ends))
    }

    /// The part of a convex polygon that is within [`Self::frustum`], by Sutherland–Hodgman
    /// clipping.
    pub fn clip(&self, polygon: &[DVec3], margin: f64) -> Vec<DVec3> {
        let (mut kept, mut spare) = (polygon.to_vec(), Vec::new());
        for plane in self.frustum(margin) {
            if kept.iter().any(|&point| plane.value(point) < 0.0) {
                plane.clip(&kept, &mut spare);
                std::mem::swap(&mut kept, &mut spare);
            }
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec3};

    use super::*;
    use crate::camera::{Axis, Placement};

    /// The view from (10, 0, 0), with d = 50 / tan 45° = 50.
    fn view(projection: Projection) -> View {
        let placement = Placement {
            eye: Some(dvec3(10.0, 0.0, 0.0)),
            fov: Some(90.0),
            projection: Some(projection),
            ..Placement::default()
        };
        let space = Space { origin: DVec3::ZERO, scale: 1.0 };
        View::new(
            &placement.camera(Axis::Z, DVec3::ZERO, 1.0, 2.0),
            space,
            Raster::square(200, 100),
        )
    }

    #[test]
    fn a_point_projects_to_x_d_over_z() {
        let screen = view(Projection::Perspective).project(dvec3(5.0, 2.0, 1.0));
        assert!(screen.truncate().abs_diff_eq(dvec2(100.0 + 20.0, 50.0 - 10.0), 1e-12));
    }

    #[test]
    fn the_parallel_view_keeps_the_scale_at_the_target() {
        let screen = view(Projection::Parallel).project(dvec3(5.0, 2.0, 1.0));
        assert!(screen.truncate().abs_diff_eq(dvec2(100.0 + 10.0, 50.0 - 5.0), 1e-12));
    }

    #[test]
    fn rays_and_the_frustum_agree_with_the_projection() {
        for view in [Projection::Perspective, Projection::Parallel].map(view) {
            let corner = view.ray(dvec2(203.0, -3.0)).at(7.0);
            assert!(view.project(corner).truncate().abs_diff_eq(dvec2(203.0, -3.0), 1e-12));
            let on_plane = view.frustum(3.0).map(|plane| plane.value(corner).abs() < 1e-12);
            assert_eq!(on_plane, [false, true, false, true, false]);
        }
    }
}
