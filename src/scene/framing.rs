//! A scene's bounds, and the camera that frames them.

use glam::DVec3;
use rayon::prelude::*;

use super::bulk::Bulk;
use super::contents::{Scene, Style};
use super::material::Sides;
use super::used_vertices::{UsedVertices, any_style};
use crate::camera::{Axis, Camera, Fit, Placement, Target};
use crate::geometry::bounds::{Bounds, Extent};
use crate::geometry::polygon;
use crate::parallel;

impl Scene {
    /// The bounds of the faces, or of lines and points where there is no face.
    pub fn bounds(&self) -> Option<Bounds> {
        if self.faces.is_empty() {
            self.drawn_bounds()
        } else {
            UsedVertices::by_faces(self, &any_style).bounds()
        }
    }

    /// The bounds of faces, lines and points alike.
    pub fn drawn_bounds(&self) -> Option<Bounds> {
        UsedVertices::by_all(self, &any_style).bounds()
    }

    /// The bounds of the bulk if there are strays, and otherwise [`Self::bounds`].
    pub fn framed_bounds(&self) -> Option<Bounds> {
        Bulk::of(self, self.drawn_bounds()).map(|bulk| bulk.bounds).or_else(|| self.bounds())
    }

    /// The centre and radius of a ball about the chosen primitives, less any strays among them.
    pub fn ball_about(
        &self,
        bulk: Option<Bulk>,
        is_chosen: impl Fn(Style) -> bool,
    ) -> Option<(DVec3, f64)> {
        let chosen = UsedVertices::by_all(self, &is_chosen).within(bulk);
        let centre = chosen.bounds()?.centre();
        Some((centre, chosen.radius_about(centre)))
    }

    /// The room that the bulk takes, or else all the primitives.
    pub fn extent(&self, bulk: Option<Bulk>) -> Option<Extent> {
        let used = UsedVertices::by_all(self, &any_style).within(bulk);
        let bounds = used.bounds()?;
        Some(Extent { bounds, centre: bounds.centre(), radius: used.radius_about(bounds.centre()) })
    }

    /// The camera that `placement` asks for, in a picture `aspect` times as wide as it is high.
    /// The scene's own camera fills the gaps.
    pub fn place_camera(&self, placement: Placement, up: Option<Axis>, aspect: f64) -> Camera {
        self.place_camera_for(placement.or(self.camera), up, aspect, None)
    }

    /// The unit normal of a plane that holds every vertex, if there is one. It points to the side
    /// from which such a plane is usually drawn: +z, −y or +x.
    pub fn flat_normal(&self) -> Option<DVec3> {
        /// A vertex may be this fraction of the diagonal away from the plane.
        const FLAT: f64 = 1e-6;
        let size = Bounds::of(self.positions.iter())?.size();
        let tolerance = FLAT * size.length();
        let sides = [DVec3::Z, DVec3::NEG_Y, DVec3::X];
        if let Some(side) = sides.into_iter().find(|side| size.dot(*side).abs() <= tolerance) {
            return Some(side);
        }
        let origin = self.positions.get(0);
        let offsets = self.positions.iter().map(|position| position - origin);
        let longer =
            |a: DVec3, b: DVec3| if b.length_squared() > a.length_squared() { b } else { a };
        let along = offsets.clone().reduce(longer)?;
        let normal =
            offsets.clone().map(|offset| along.cross(offset)).reduce(longer)?.try_normalize()?;
        let is_flat = offsets.into_iter().all(|offset| offset.dot(normal).abs() <= tolerance);
        is_flat.then(|| normal * normal.dot(sides.iter().sum()).signum())
    }

    /// Whether the picture would be empty, as it is of a single-sided sheet from behind.
    fn shows_only_missing_backs(&self, camera: &Camera) -> bool {
        let is_missing = |face: usize| {
            self.material(self.face_styles.get(face))
                .is_some_and(|material| material.sides != Sides::Both)
                && {
                    let outline = Vec::from_iter(self.face_positions(face));
                    polygon::newell_normal(&outline).dot(camera.view_direction(outline[0])) >= 0.0
                }
        };
        !self.faces.is_empty() && (0..self.faces.len()).all(is_missing)
    }

    /// The camera that `placement` alone asks for. If some primitives are hidden, `is_shown` tells
    /// the others, and [`Fit::View`] fills the frame with those.
    pub fn place_camera_for(
        &self,
        placement: Placement,
        up: Option<Axis>,
        aspect: f64,
        is_shown: Option<&dyn Fn(Style) -> bool>,
    ) -> Camera {
        let faces = UsedVertices::by_faces(self, &any_style);
        let face_bounds = if self.faces.is_empty() { None } else { faces.bounds() };
        let drawn = faces.and_lines_and_points(self, &any_style);
        let has_only_faces = self.lines.is_empty() && self.points.is_empty();
        let whole = if has_only_faces { face_bounds } else { drawn.bounds() };
        let bulk = if placement.fit == Some(Fit::All) { None } else { Bulk::of(self, whole) };
        let target = match placement.target.unwrap_or_default() {
            Target::Box => (bulk.map(|bulk| bulk.bounds).or(face_bounds).or(whole))
                .map_or(DVec3::ZERO, Bounds::centre),
            Target::Centroid => {
                self.positions.iter().sum::<DVec3>() / self.positions.len().max(1) as f64
            }
            Target::Point(point) => point,
        };
        let framed = drawn.within(bulk);
        let radius = framed.radius_about(target);
        let radius = if radius.is_normal() { radius } else { 1.0 };
        let mut camera = placement.camera(up.unwrap_or(self.up), target, radius, aspect);
        let has_own_angles = placement.theta.or(placement.phi).is_some() || placement.eye.is_some();
        if let (false, Some(facing)) = (has_own_angles, self.facing) {
            let toward = camera.up.file_to_z_up(facing);
            let is_level = toward.truncate().length() > 1e-9;
            let theta = if is_level {
                toward.y.atan2(toward.x).to_degrees()
            } else {
                camera.up.front_theta()
            };
            camera.set_angles(theta, toward.z.clamp(-1.0, 1.0).asin().to_degrees());
        }
        if !has_own_angles && self.shows_only_missing_backs(&camera) {
            camera.set_angles(camera.theta + 180.0, -camera.phi);
        }
        if placement.effective_fit() == Some(Fit::View) {
            let shown = is_shown
                .map_or(framed, |is_shown| UsedVertices::by_all(self, is_shown).within(bulk));
            if placement.target.is_some() {
                camera.fill_frame_about_target(shown.par_positions(), radius, aspect);
            } else {
                camera.fill_frame(shown.par_positions(), radius, aspect);
            }
        }
        camera
    }
}

/// Widens the camera of one shape to hold all of these, from the same direction.
pub(crate) fn hold_all(
    extents: &[Extent],
    first: Camera,
    placement: Placement,
    aspect: f64,
) -> Camera {
    let all = extents.iter().map(|extent| extent.bounds).reduce(Bounds::union);
    let moves = extents.iter().any(|extent| *extent != extents[0]);
    let (Some(all), true, Some(fit)) = (all, moves, placement.effective_fit()) else {
        return first;
    };
    let target = if placement.target.unwrap_or_default() == Target::Box {
        all.centre()
    } else {
        first.target
    };
    let reaches = extents.iter().map(|extent| extent.centre.distance(target) + extent.radius);
    let radius = reaches.fold(0.0, f64::max).min(all.reach(target));
    let direction = Placement {
        theta: Some(first.theta),
        phi: Some(first.phi),
        projection: Some(first.projection),
        ..placement
    };
    let mut camera = direction.camera(first.up, target, radius, aspect);
    let corners = parallel::indices(8 * extents.len())
        .map(|index| extents[index / 8].bounds.corner(index % 8));
    match (fit, placement.target) {
        (Fit::View, Some(_)) => camera.fill_frame_about_target(corners, radius, aspect),
        (Fit::View, None) => camera.fill_frame(corners, radius, aspect),
        (Fit::Orbit | Fit::All, _) => {}
    }
    camera
}
