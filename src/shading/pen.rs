//! Draws the marks that are not part of the model, such as the grid and the selection, over the
//! shaded samples. The visibility buffer says where a face hides them.

use glam::{DVec2, DVec3};

use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::Job;
use crate::visibility::strokes::DepthTest;
use crate::visibility::view::View;

/// What becomes of a mark where a face hides it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WhenHidden {
    Omit,
    Dash,
    Show,
}

pub(crate) struct Pen<'a> {
    pub mesh: &'a Mesh,
    pub view: &'a View,
    pub buffer: &'a VisibilityBuffer,
    pub samples: &'a mut [Rgba],
    /// The width of a line, in samples.
    pub width: usize,
    depth_test: DepthTest<'a>,
}

/// One step of a line on the screen.
#[derive(Clone, Copy)]
struct LineStep {
    /// The column or row of the major axis.
    index: usize,
    /// The fraction of the line that is behind this step.
    along: f64,
    centre: DVec2,
    /// The width and the height of the samples that it covers.
    size: [usize; 2],
}

impl<'a> Pen<'a> {
    pub fn new(
        job: Job<'a>,
        buffer: &'a VisibilityBuffer,
        samples: &'a mut [Rgba],
        width: usize,
    ) -> Self {
        Self {
            mesh: job.mesh,
            view: job.view,
            buffer,
            samples,
            width,
            depth_test: DepthTest::new(job),
        }
    }

    fn is_hidden(&mut self, position: DVec3, screen: DVec2) -> bool {
        let triangle = self.buffer.triangle(screen.x as usize, screen.y as usize);
        triangle
            .is_some_and(|seen| self.depth_test.hides(seen, self.view.ray(screen), position, 0.0))
    }

    /// Draws a segment that is given in mesh space.
    pub fn segment(&mut self, ends: [DVec3; 2], when_hidden: WhenHidden, color: Rgba) {
        let Some(ends) = self.view.clip_segment(ends, self.width as f64) else { return };
        let [first, last] = ends.map(|end| self.view.magnification(self.view.to_eye(end).z));
        let dash = 2 * self.width;
        for step in self.steps(ends.map(|end| self.view.project(end).truncate())) {
            // Equal steps on the screen are unequal in space, so the fraction is corrected.
            let along = step.along * last / (first + step.along * (last - first));
            let is_shown = match when_hidden {
                WhenHidden::Show => true,
                WhenHidden::Dash if (step.index / dash).is_multiple_of(2) => true,
                WhenHidden::Dash | WhenHidden::Omit => {
                    !self.is_hidden(ends[0].lerp(ends[1], along), step.centre)
                }
            };
            if is_shown {
                self.fill(step.centre, step.size, color);
            }
        }
    }

    /// Draws a segment that is given on the screen, over everything.
    pub fn screen_segment(&mut self, ends: [DVec2; 2], color: Rgba) {
        for step in self.steps(ends) {
            self.fill(step.centre, step.size, color);
        }
    }

    /// A digital differential analyser: one step for each column or row of the major axis.
    fn steps(&self, [from, to]: [DVec2; 2]) -> impl Iterator<Item = LineStep> + use<> {
        let (span, width) = (to - from, self.width as f64);
        let major = usize::from(span.y.abs() > span.x.abs());
        let size = match major {
            0 => [1, self.width],
            _ => [(width / self.view.raster.pixel_aspect).min(width).round().max(1.0) as usize, 1],
        };
        let start = from[major].min(to[major]).max(0.0);
        let end = from[major].max(to[major]).min(self.view.raster.size()[major] - 0.5);
        let indices = if start <= end { start as usize..end as usize + 1 } else { 0..0 };
        indices.map(move |index| {
            let middle = index as f64 + 0.5;
            let along = match span[major] {
                0.0 => 0.0,
                length => ((middle - from[major]) / length).clamp(0.0, 1.0),
            };
            let mut centre = from + span * along;
            centre[major] = middle;
            LineStep { index, along, centre, size }
        })
    }

    /// Draws a disc `size` samples high, over everything.
    pub fn disc(&mut self, position: DVec3, size: usize, color: Rgba) {
        if self.view.clip_segment([position; 2], self.width as f64).is_none() {
            return;
        }
        let (centre, radius) = (self.view.project(position).truncate(), size as f64 / 2.0);
        for row in 0..size {
            let down = row as f64 + 0.5 - radius;
            let width =
                2.0 * (radius * radius - down * down).sqrt() / self.view.raster.pixel_aspect;
            self.fill(centre + DVec2::Y * down, [(width.round() as usize).max(1), 1], color);
        }
    }

    /// Fills a rectangle of samples about a point of the screen.
    fn fill(&mut self, centre: DVec2, size: [usize; 2], color: Rgba) {
        let limits = [self.buffer.width, self.buffer.height];
        let [columns, rows] = [0, 1].map(|axis| {
            let first = centre[axis] - size[axis] as f64 / 2.0 + 0.5;
            first as usize..((first + size[axis] as f64) as usize).min(limits[axis])
        });
        for y in rows {
            for x in columns.clone() {
                self.samples[y * limits[0] + x] = color;
            }
        }
    }
}
