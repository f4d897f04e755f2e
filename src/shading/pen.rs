//! Lines and dots drawn over the shaded samples, hidden where the visibility buffer says so.

use std::cell::Cell;

use glam::{DVec2, DVec3, Vec3};

use super::base_color;
use crate::color::Rgba;
use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::visibility::buffer::{NOTHING, VisibilityBuffer};
use crate::visibility::job::COINCIDENT;
use crate::visibility::view::View;

/// What becomes of a stroke where a face covers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Covered {
    Hidden,
    Dashed,
    Shown,
}

pub(crate) struct Pen<'a> {
    pub mesh: &'a Mesh,
    pub view: &'a View,
    pub buffer: &'a VisibilityBuffer,
    pub samples: &'a mut [Rgba],
    /// Of a line, in samples.
    pub width: usize,
    /// How far behind a face, in mesh space, a stroke still counts as lying on it.
    pub depth_bias: f64,
    /// The reversed_z of the stroke at each sample. While it is empty, later strokes cover earlier.
    pub reversed_z: Vec<f32>,
    frustum: [Plane; 5],
    /// The last triangle looked at, and its plane geometric_normal the observer if it hides things.
    last_cover: Cell<(u32, Option<Plane>)>,
}

impl<'a> Pen<'a> {
    pub fn new(
        mesh: &'a Mesh,
        view: &'a View,
        buffer: &'a VisibilityBuffer,
        samples: &'a mut [Rgba],
        width: usize,
    ) -> Self {
        let frustum = view.frustum(width as f64);
        Self {
            mesh,
            view,
            buffer,
            samples,
            width,
            depth_bias: 0.0,
            reversed_z: Vec::new(),
            frustum,
            last_cover: Cell::new((NOTHING, None)),
        }
    }

    /// Whether the point is behind the plane of the face seen at its sample. Unlike a comparison
    /// of depths, this needs no allowance for the slope of the face.
    fn is_covered(&self, point: DVec3, screen: DVec2) -> bool {
        let Some(triangle) = self.buffer.get(screen.x as usize, screen.y as usize) else {
            return false;
        };
        if self.last_cover.get().0 != triangle {
            let (scene, corners) =
                (&self.mesh.scene, self.mesh.triangle(triangle).map(Vec3::as_dvec3));
            let material = self
                .mesh
                .face_of(triangle)
                .and_then(|face| scene.material(scene.face_styles.get(face)));
            let normal = Plane::through(corners).unit_normal();
            let plane = Plane::new(
                normal * -normal.dot(self.view.view_direction(corners[0])).signum(),
                corners[0],
            );
            self.last_cover.set((
                triangle,
                (!material.is_some_and(base_color::is_transparent)).then_some(plane),
            ));
        }
        let tolerance = || self.depth_bias + 2.0 * COINCIDENT + 0.4 * self.view.pixel_size(point);
        self.last_cover.get().1.is_some_and(|plane| plane.value(point) < -tolerance())
    }

    /// Draws a segment in mesh space, in the colour that `color` gives for each point of it.
    pub fn segment(&mut self, ends: [DVec3; 2], covered: Covered, color: impl Fn(DVec3) -> Rgba) {
        let Some(ends) = self.frustum.iter().try_fold(ends, |ends, plane| plane.clip_segment(ends))
        else {
            return;
        };
        let [from, to] = ends.map(|end| self.view.project(end));
        let [first, last] = ends.map(|end| self.view.magnification(self.view.to_eye(end).z));
        let dash = 2 * self.width;
        self.stroke([from, to], |pen, along, screen, step| {
            // Equal steps on the screen are unequal in space.
            let point = ends[0].lerp(ends[1], along * last / (first + along * (last - first)));
            let shown = match covered {
                Covered::Shown => true,
                Covered::Dashed if (step / dash).is_multiple_of(2) => true,
                Covered::Dashed | Covered::Hidden => !pen.is_covered(point, screen),
            };
            shown.then(|| color(point))
        });
    }

    /// Draws a segment given on the screen, over everything.
    pub fn screen_segment(&mut self, ends: [DVec2; 2], color: Rgba) {
        self.stroke(ends.map(|end| end.extend(f64::INFINITY)), |_, _, _, _| Some(color));
    }

    /// Steps sample by sample along the longer axis. `ink` is told how far along the stroke is,
    /// where it is, and its column or row.
    fn stroke(
        &mut self,
        [from, to]: [DVec3; 2],
        ink: impl Fn(&Self, f64, DVec2, usize) -> Option<Rgba>,
    ) {
        let (delta, aspect) = (to - from, self.view.raster.pixel_aspect);
        let major = usize::from(delta.y.abs() > delta.x.abs());
        let length = self.view.raster.size()[major];
        let (start, end) =
            (from[major].min(to[major]).max(0.0), from[major].max(to[major]).min(length - 0.5));
        if end < start {
            return;
        }
        let across = if major == 1 {
            (self.width as f64 / aspect).min(self.width as f64).round().max(1.0) as usize
        } else {
            self.width
        };
        for step in start as usize..=end as usize {
            let along = if delta[major] == 0.0 {
                0.0
            } else {
                ((step as f64 + 0.5 - from[major]) / delta[major]).clamp(0.0, 1.0)
            };
            let mut screen = from.truncate() + delta.truncate() * along;
            screen[major] = step as f64 + 0.5;
            if let Some(color) = ink(self, along, screen, step) {
                let reversed_z = if from.z.is_finite() { from.z + delta.z * along } else { from.z };
                self.stamp(
                    screen.extend(reversed_z),
                    if major == 0 { [1, across] } else { [across, 1] },
                    color,
                );
            }
        }
    }

    /// Draws a round dot `size` samples high.
    pub fn dot(&mut self, point: DVec3, size: usize, covered: Covered, color: Rgba) {
        if self.frustum.iter().any(|plane| plane.value(point) < 0.0) {
            return;
        }
        let screen = self.view.project(point);
        if covered == Covered::Hidden && self.is_covered(point, screen.truncate()) {
            return;
        }
        let radius = size as f64 / 2.0;
        for row in 0..size {
            let down = row as f64 + 0.5 - radius;
            let width =
                2.0 * (radius * radius - down * down).sqrt() / self.view.raster.pixel_aspect;
            self.stamp(screen + DVec3::Y * down, [(width.round() as usize).max(1), 1], color);
        }
    }

    /// Fills a rectangle of samples about a point of the screen.
    fn stamp(&mut self, centre: DVec3, size: [usize; 2], color: Rgba) {
        let limits = [self.buffer.width, self.buffer.height];
        let [columns, rows] = [0, 1].map(|axis| {
            let first = centre[axis] - size[axis] as f64 / 2.0 + 0.5;
            first as usize..((first + size[axis] as f64) as usize).min(limits[axis])
        });
        for index in rows.flat_map(|y| columns.clone().map(move |x| y * limits[0] + x)) {
            if let Some(nearest) = self.reversed_z.get_mut(index) {
                if *nearest > centre.z as f32 {
                    continue;
                }
                *nearest = centre.z as f32;
            }
            self.samples[index] = color;
        }
    }
}
