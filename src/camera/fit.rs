//! Filling the frame with a set of points, seen from the camera's present direction.
//!
//! Points are taken in the camera's basis, about its target: x right, y up and z forward.

use glam::{DMat3, DVec2, DVec3};
use rayon::prelude::*;

use super::{Camera, Projection};

/// The points fill this share of the frame, which leaves room for the width of a line.
const FILL: f64 = 0.98;
/// The eye stays this many of the model's radii clear of it.
const CLEARANCE: f64 = 0.1;
/// What looks smaller than this many radii, such as a line seen end on, is not enlarged.
const NEGLIGIBLE: f64 = 1e-6;
/// Centring stops when a pass moves the model by less than this share of the frame.
const CENTRED: f64 = 1e-3;
const MAX_PASSES: usize = 8;

/// The points that touch the four sides of a frustum as they close in, and the least depth.
#[derive(Clone, Copy)]
struct Support {
    /// The left and right points, and then the bottom and top ones.
    sides: [[DVec3; 2]; 2],
    nearest: f64,
}

impl Support {
    /// The sides of the frustum spread by `slopes` with each unit of depth.
    fn of(points: impl ParallelIterator<Item = DVec3>, slopes: DVec2) -> Option<Self> {
        let reach = |point: DVec3, axis: usize, side: usize| {
            [-1.0, 1.0][side] * point[axis] - slopes[axis] * point.z
        };
        let add = |(kept, reaches): &mut (Self, [[f64; 2]; 2]), point: DVec3| {
            for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                if reach(point, axis, side) > reaches[axis][side] {
                    (kept.sides[axis][side], reaches[axis][side]) =
                        (point, reach(point, axis, side));
                }
            }
            if point.z < kept.nearest {
                kept.nearest = point.z;
            }
        };
        let none = (
            Self { sides: [[DVec3::NAN; 2]; 2], nearest: f64::INFINITY },
            [[f64::NEG_INFINITY; 2]; 2],
        );
        let parts = points.fold_with(none, |mut found, point| {
            add(&mut found, point);
            found
        });
        let (support, _) = parts.reduce_with(|mut found, (other, _)| {
            other.sides.as_flattened().iter().for_each(|&point| add(&mut found, point));
            found.0.nearest = found.0.nearest.min(other.nearest);
            found
        })?;
        support.nearest.is_finite().then_some(support)
    }

    /// A value for x and one for y, each from the axis and its low and high points.
    fn by_axis(&self, value: impl Fn(usize, [DVec3; 2]) -> f64) -> DVec2 {
        DVec2::from([0, 1].map(|axis| value(axis, self.sides[axis])))
    }

    /// How far the low and the high sides stand from the target, at its depth.
    fn reaches(&self, slopes: DVec2) -> [DVec2; 2] {
        [
            self.by_axis(|axis, [low, _]| -low[axis] - slopes[axis] * low.z),
            self.by_axis(|axis, [_, high]| high[axis] - slopes[axis] * high.z),
        ]
    }
}

impl Camera {
    /// Moves the camera, without turning it, until the points are centred and just fit a picture
    /// `aspect` times as wide as it is high. They lie within `radius` of the target.
    pub(crate) fn fill_frame(
        &mut self,
        points: impl ParallelIterator<Item = DVec3> + Clone,
        radius: f64,
        aspect: f64,
    ) {
        let (points, slopes) = (self.in_basis(points), self.side_slopes(aspect));
        let Some(support) = Support::of(points.clone(), slopes) else { return };
        let [low, high] = support.reaches(slopes);
        let mut shift = (high - low) / 2.0;
        self.fit_reach((high + low) / 2.0, support.nearest, radius + shift.length(), aspect);
        if self.projection == Projection::Perspective {
            shift = self.centring_shift(points, support, slopes);
        }
        let [right, up, _] = self.basis();
        self.target += right * shift.x + up * shift.y;
    }

    /// As [`Self::fill_frame`], but the target stays where it is.
    pub(crate) fn fill_frame_about_target(
        &mut self,
        points: impl ParallelIterator<Item = DVec3> + Clone,
        radius: f64,
        aspect: f64,
    ) {
        let slopes = self.side_slopes(aspect);
        let Some(support) = Support::of(self.in_basis(points), slopes) else { return };
        let [low, high] = support.reaches(slopes);
        self.fit_reach(low.max(high), support.nearest, radius, aspect);
    }

    /// Sets ρ. A parallel view gains nothing by coming near, and would be cut by the observer's own
    /// plane, so it stays clear of a model of `radius` about the target and narrows instead.
    pub(crate) fn approach(&mut self, rho: f64, radius: f64) {
        self.rho = rho;
        let clear = radius * (1.0 + CLEARANCE);
        if self.projection == Projection::Parallel && rho < clear {
            (self.fov, self.rho) = (2.0 * (self.half_height() / clear).atan().to_degrees(), clear);
        }
    }

    fn in_basis<P: ParallelIterator<Item = DVec3> + Clone>(
        &self,
        points: P,
    ) -> impl ParallelIterator<Item = DVec3> + Clone + use<P> {
        let ([right, up, forward], target) = (self.basis(), self.target);
        let rotation = DMat3::from_cols(right, up, forward).transpose();
        points.map(move |point| rotation * (point - target))
    }

    /// Half the width and height that are to be filled, at the target, where ρ is 1.
    fn half_frame(&self, aspect: f64) -> DVec2 {
        DVec2::new(aspect, 1.0) * FILL * (self.fov / 2.0).to_radians().tan()
    }

    fn side_slopes(&self, aspect: f64) -> DVec2 {
        match self.projection {
            Projection::Perspective => self.half_frame(aspect),
            Projection::Parallel => DVec2::ZERO,
        }
    }

    /// Comes as near as leaves the frame this half width and height at the target.
    fn fit_reach(&mut self, reach: DVec2, nearest: f64, radius: f64, aspect: f64) {
        let rho = (reach / self.half_frame(aspect)).max_element();
        match self.projection {
            // The clearance shrinks with what is shown, which may be a small part of the model.
            Projection::Perspective => {
                let rho = rho.max(-nearest * (1.0 + CLEARANCE));
                if rho + nearest > NEGLIGIBLE * radius {
                    self.rho = rho;
                }
            }
            Projection::Parallel if rho > NEGLIGIBLE * radius => self.approach(rho, radius),
            Projection::Parallel => {}
        }
    }

    /// The sideways shift that leaves equal margins in the picture. Along the axis that has room to
    /// spare, other points stand out than touched the frame, and Dinkelbach's method finds them.
    fn centring_shift(
        &self,
        points: impl ParallelIterator<Item = DVec3> + Clone,
        mut support: Support,
        frame: DVec2,
    ) -> DVec2 {
        let (mut slopes, mut shift) = (frame, DVec2::ZERO);
        for _ in 0..MAX_PASSES {
            let closer = support.by_axis(|axis, [low, high]| {
                (high[axis] - low[axis]) / (low.z + high.z + 2.0 * self.rho)
            });
            shift =
                support.by_axis(|axis, [_, high]| high[axis] - closer[axis] * (high.z + self.rho));
            if ((closer - slopes) / frame).abs().max_element() < CENTRED {
                break;
            }
            slopes = closer;
            support = Support::of(points.clone(), slopes).unwrap_or(support);
        }
        shift
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::camera::{Axis, Placement};

    /// The corners of the box about the points' images, where the frame runs from −1 to 1.
    fn image(camera: &Camera, points: &[DVec3], aspect: f64) -> [DVec2; 2] {
        let [right, up, forward] = camera.basis();
        let projected = points.iter().map(|point| {
            let offset = point - camera.eye();
            assert!(offset.dot(forward) > 0.0);
            let is_parallel = camera.projection == Projection::Parallel;
            let depth = if is_parallel { camera.rho } else { offset.dot(forward) };
            DVec2::new(offset.dot(right) / aspect, offset.dot(up))
                / (depth * (camera.fov / 2.0).to_radians().tan())
        });
        [projected.clone().reduce(DVec2::min).unwrap(), projected.reduce(DVec2::max).unwrap()]
    }

    #[test]
    fn a_line_seen_end_on_stays_in_front_of_the_eye() {
        for projection in [Projection::Perspective, Projection::Parallel] {
            let placement = Placement { projection: Some(projection), ..Placement::default() };
            let mut camera = placement.camera(Axis::Z, DVec3::ZERO, 1.0, 1.0);
            let line = [camera.basis()[2], -camera.basis()[2]];
            camera.fill_frame(line.into_par_iter(), 1.0, 1.0);
            assert!(camera.rho > 1.0 && camera.fov == 40.0, "{camera:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn points_fill_the_frame_and_are_centred(
            points in prop::collection::vec(prop::array::uniform3(-1.0..1.0), 12..40),
            (theta, phi) in (0.0..360.0, -90.0..90.0),
            (fov, aspect) in (10.0..60.0, 0.3..4.0),
            is_parallel: bool,
        ) {
            let points = Vec::from_iter(points.into_iter().map(DVec3::from));
            let projection = is_parallel.then_some(Projection::Parallel);
            let placement =
                Placement { theta: Some(theta), phi: Some(phi), fov: Some(fov), projection, ..Placement::default() };
            let start = placement.camera(Axis::Z, DVec3::ZERO, 2.0, aspect);
            let (mut centred, mut pinned) = (start, start);
            centred.fill_frame(points.par_iter().copied(), 2.0, aspect);
            pinned.fill_frame_about_target(points.par_iter().copied(), 2.0, aspect);

            let [low, high] = image(&centred, &points, aspect);
            prop_assert!((low + high).abs().max_element() < 0.005, "{low} {high}");
            prop_assert!((high.max_element() - FILL).abs() < 0.005, "{high}");
            let [low, high] = image(&pinned, &points, aspect);
            prop_assert!((high.max(-low).max_element() - FILL).abs() < 1e-9);
            prop_assert_eq!((pinned.target, centred.basis()), (start.target, start.basis()));
        }
    }
}
