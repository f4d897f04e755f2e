//! The observer E on its sphere about the target T.
//!
//! ρ is the sphere's radius, θ the azimuth and φ the elevation. The observer's *basis* is u1
//! (right), u2 (up) and u3 (forward), which is left-handed and stays defined at the poles.

mod fit;

use glam::{DVec2, DVec3, Vec3Swizzles};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

pub(crate) const DEFAULT_FOV: f64 = 40.0;
/// The three-quarter view: this far round from the front, and this high.
const DEFAULT_TURN: f64 = 35.0;
const DEFAULT_PHI: f64 = 30.0;

/// One of a file's coordinate axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Axis {
    X,
    Y,
    #[default]
    Z,
}

impl Axis {
    pub fn unit(self) -> DVec3 {
        self.z_up_to_file(DVec3::Z)
    }

    /// Maps coordinates where z is up to the file's, where this axis is.
    pub fn z_up_to_file(self, z_up: DVec3) -> DVec3 {
        match self {
            Self::X => z_up.zxy(),
            Self::Y => z_up.yzx(),
            Self::Z => z_up,
        }
    }

    /// The inverse of [`Self::z_up_to_file`].
    pub fn file_to_z_up(self, file: DVec3) -> DVec3 {
        match self {
            Self::X => file.yzx(),
            Self::Y => file.zxy(),
            Self::Z => file,
        }
    }

    /// The azimuth from which a model is seen from its front: +z in y-up formats, −y in z-up ones.
    pub fn front_theta(self) -> f64 {
        match self {
            Self::Z => 270.0,
            Self::X | Self::Y => 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Projection {
    #[default]
    Perspective,
    /// It keeps the scale that the perspective view has at the target.
    Parallel,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Target {
    /// The centre of the bounding box.
    #[default]
    Box,
    /// The mean of all the file's points.
    Centroid,
    Point(DVec3),
}

/// How the distance is chosen where nothing gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Fit {
    /// Keep the model whole at every angle
    #[default]
    Orbit,
    /// Fill the frame in this view
    View,
    /// As orbit, with far strays too
    All,
}

/// What a scene file or the command line says about the observer; the rest takes its default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub theta: Option<f64>,
    pub phi: Option<f64>,
    pub rho: Option<f64>,
    /// The eye stands in for whichever of θ, φ and ρ are not given.
    pub eye: Option<DVec3>,
    pub target: Option<Target>,
    pub fov: Option<f64>,
    pub projection: Option<Projection>,
    pub fit: Option<Fit>,
}

impl Placement {
    /// This placement, with its gaps filled from a weaker one.
    pub fn or(self, weaker: Self) -> Self {
        let angles = if self.eye.is_some() { Self::default() } else { weaker };
        Self {
            theta: self.theta.or(angles.theta),
            phi: self.phi.or(angles.phi),
            rho: self.rho.or(angles.rho),
            eye: self.eye.or(weaker.eye),
            target: self.target.or(weaker.target),
            fov: self.fov.or(weaker.fov),
            projection: self.projection.or(weaker.projection),
            fit: self.fit.or(weaker.fit),
        }
    }

    /// The fit that sets the distance, or `None` if ρ or the eye does.
    pub fn effective_fit(self) -> Option<Fit> {
        (self.rho.is_none() && self.eye.is_none()).then(|| self.fit.unwrap_or_default())
    }

    /// Whether the target or the distance follows from the model without its strays.
    pub fn ignores_strays(self) -> bool {
        let has_own_target = self.target.unwrap_or_default() != Target::Box;
        self.fit != Some(Fit::All) && (self.effective_fit().is_some() || !has_own_target)
    }

    /// The camera about `target`. Where nothing sets ρ, a ball of `radius` about the target just
    /// fits a picture `aspect` times as wide as it is high.
    pub fn camera(self, up: Axis, target: DVec3, radius: f64, aspect: f64) -> Camera {
        let fov = self.fov.unwrap_or(DEFAULT_FOV);
        let mut camera = Camera {
            target,
            rho: fitting_distance(radius, fov, aspect),
            theta: up.front_theta() + DEFAULT_TURN,
            phi: DEFAULT_PHI,
            up,
            fov,
            projection: self.projection.unwrap_or_default(),
        };
        if let Some(eye) = self.eye {
            camera.move_eye(eye);
        }
        camera.rho = self.rho.unwrap_or(camera.rho);
        camera.theta = self.theta.unwrap_or(camera.theta);
        camera.phi = self.phi.unwrap_or(camera.phi);
        camera.orbit(0.0, 0.0);
        camera
    }
}

/// The distance from which a ball just fits the picture.
pub(crate) fn fitting_distance(radius: f64, fov: f64, aspect: f64) -> f64 {
    let half_angle = ((fov / 2.0).to_radians().tan() * aspect.min(1.0)).atan();
    radius / half_angle.sin()
}

/// An observer who looks at a target from a sphere about it. Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub(crate) target: DVec3,
    pub(crate) rho: f64,
    /// The azimuth, from 0 to 360.
    pub(crate) theta: f64,
    /// The elevation, from −180 to 180. Past ±90 the observer has crossed a pole and is upside
    /// down.
    pub(crate) phi: f64,
    pub(crate) up: Axis,
    /// The vertical field of view.
    pub(crate) fov: f64,
    pub(crate) projection: Projection,
}

/// The result is exact at right angles, so that an axis view sees faces exactly edge-on.
fn sin_cos_degrees(angle: f64) -> (f64, f64) {
    let (sin, cos) = angle.to_radians().sin_cos();
    if angle % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}

impl Camera {
    /// Moves the observer along its sphere, by degrees of azimuth and of elevation.
    pub fn orbit(&mut self, theta: f64, phi: f64) {
        self.theta = (self.theta + theta).rem_euclid(360.0);
        self.phi += phi;
        if self.phi <= -180.0 || self.phi > 180.0 {
            self.phi = 180.0 - (180.0 - self.phi).rem_euclid(360.0);
        }
    }

    /// Puts the observer at this azimuth and elevation.
    pub fn set_angles(&mut self, theta: f64, phi: f64) {
        (self.theta, self.phi) = (0.0, 0.0);
        self.orbit(theta, phi);
    }

    /// Brings the observer `factor` times nearer to the target. A factor that is not a positive
    /// number changes nothing.
    pub fn zoom(&mut self, factor: f64) {
        let rho = self.rho / factor;
        if rho.is_normal() && rho > 0.0 {
            self.rho = rho;
        }
    }

    /// u1, u2 and u3, in the file's coordinates.
    pub(crate) fn basis(&self) -> [DVec3; 3] {
        let (sin_theta, cos_theta) = sin_cos_degrees(self.theta);
        let (sin_phi, cos_phi) = sin_cos_degrees(self.phi);
        [
            DVec3::new(-sin_theta, cos_theta, 0.0),
            DVec3::new(-cos_theta * sin_phi, -sin_theta * sin_phi, cos_phi),
            DVec3::new(-cos_theta * cos_phi, -sin_theta * cos_phi, -sin_phi),
        ]
        // Adding zero turns −0 into 0.
        .map(|axis| self.up.z_up_to_file(axis) + 0.0)
    }

    pub(crate) fn eye(&self) -> DVec3 {
        self.target - self.basis()[2] * self.rho
    }

    /// The direction in which the observer sees a point.
    pub(crate) fn view_direction(&self, point: DVec3) -> DVec3 {
        match self.projection {
            Projection::Perspective => point - self.eye(),
            Projection::Parallel => self.basis()[2],
        }
    }

    /// Puts the observer at a point, still looking at the target.
    pub(crate) fn move_eye(&mut self, eye: DVec3) {
        let offset = eye - self.target;
        if offset != DVec3::ZERO {
            self.rho = offset.length();
            self.look_from(offset);
        }
    }

    /// Puts the observer in this direction from the target. At a pole θ stays as it is.
    pub(crate) fn look_from(&mut self, direction: DVec3) {
        let direction = self.up.file_to_z_up(direction);
        if direction.truncate() != DVec2::ZERO {
            self.theta = direction.y.atan2(direction.x).to_degrees().rem_euclid(360.0);
        }
        self.phi = direction.z.atan2(direction.truncate().length()).to_degrees();
    }

    /// Half the picture's height at the target.
    pub(crate) fn half_height(&self) -> f64 {
        self.rho * (self.fov / 2.0).to_radians().tan()
    }

    /// Slides the target right and up, in heights of the picture.
    pub(crate) fn pan(&mut self, by: DVec2) {
        let [right, up, _] = self.basis();
        self.target += (right * by.x + up * by.y) * 2.0 * self.half_height();
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;
    use proptest::prelude::*;

    use super::*;

    fn camera(theta: f64, phi: f64, up: Axis) -> Camera {
        let placement = Placement {
            theta: Some(theta),
            phi: Some(phi),
            rho: Some(2.0),
            ..Placement::default()
        };
        placement.camera(up, DVec3::ZERO, 1.0, 1.0)
    }

    #[test]
    fn the_eye_and_basis_follow_their_formulas() {
        let camera = camera(30.0, 60.0, Axis::Z);
        let root = 3f64.sqrt();
        let expected = [
            dvec3(-0.5, root / 2.0, 0.0),
            dvec3(-0.75, -root / 4.0, 0.5),
            dvec3(-root / 4.0, -0.25, -root / 2.0),
        ];
        assert!(camera.eye().abs_diff_eq(dvec3(root / 2.0, 0.5, root), 1e-15));
        for (axis, expected) in camera.basis().into_iter().zip(expected) {
            assert!(axis.abs_diff_eq(expected, 1e-15));
        }
    }

    #[test]
    fn the_basis_is_defined_at_the_pole_and_crosses_it_without_a_jump() {
        assert_eq!(camera(0.0, 90.0, Axis::Z).basis(), [DVec3::Y, DVec3::NEG_X, DVec3::NEG_Z]);
        let mut moving = camera(20.0, 0.0, Axis::Z);
        for _ in 0..100 {
            let before = moving.basis();
            moving.orbit(0.0, 5.0);
            let turned = (0..3).map(|i| before[i].angle_between(moving.basis()[i]).to_degrees());
            assert!(turned.fold(0.0, f64::max) < 5.001);
        }
    }

    #[test]
    fn the_up_axis_renames_the_coordinates() {
        assert_eq!(camera(0.0, 0.0, Axis::Y).basis(), [DVec3::X, DVec3::Y, DVec3::NEG_Z]);
        assert_eq!(camera(0.0, 0.0, Axis::X).basis(), [DVec3::Z, DVec3::X, DVec3::NEG_Y]);
    }

    #[test]
    fn an_elevation_of_315_is_minus_45() {
        assert_eq!(camera(30.0, 315.0, Axis::Z), camera(30.0, -45.0, Axis::Z));
    }

    #[test]
    fn an_eye_overrides_weaker_angles_and_yields_to_stronger_ones() {
        let eye = Placement { eye: Some(dvec3(0.0, 3.0, 0.0)), ..Placement::default() };
        let angle = Placement { theta: Some(0.0), ..Placement::default() };
        let place = |placement: Placement| placement.camera(Axis::Z, DVec3::ZERO, 1.0, 1.0).eye();
        assert_eq!(place(eye.or(angle)), dvec3(0.0, 3.0, 0.0));
        assert_eq!(place(angle.or(eye)), dvec3(3.0, 0.0, 0.0));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn the_basis_is_left_handed_and_any_eye_can_be_reached(eye in prop::array::uniform3(-9.0..9.0), axis in 0..3usize) {
            let mut camera = camera(0.0, 0.0, [Axis::X, Axis::Y, Axis::Z][axis]);
            camera.move_eye(DVec3::from(eye));
            let [u1, u2, u3] = camera.basis();
            prop_assert!(camera.eye().abs_diff_eq(DVec3::from(eye), 1e-12));
            prop_assert!(u1.cross(u2).abs_diff_eq(-u3, 1e-12));
        }
    }
}
