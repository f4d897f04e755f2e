//! The points at which pixels look at polygons, and rectangles of them.

use std::ops::Range;

use glam::{DVec2, USizeVec2};

use crate::geometry::bounds::Bounds;

/// Where in its pixel a sample is: the centre, nudged right and, by less, down. Symmetric views
/// put edges exactly through centres, where rounding could give a pixel to neither neighbour. The
/// nudge is far larger than rounding, and amounts to the top-left rule.
const OFFSET: DVec2 = DVec2::new(0.5 + 1e-7, 0.5 + 1.37e-9);

pub(crate) fn sample(x: usize, y: usize) -> DVec2 {
    DVec2::new(x as f64, y as f64) + OFFSET
}

/// The first column whose samples are at this screen x or to its right.
pub(crate) fn first_column_from(x: f64) -> usize {
    (x - OFFSET.x).ceil() as usize
}

/// The first row whose samples are at this screen y or below it.
pub(crate) fn first_row_from(y: f64) -> usize {
    (y - OFFSET.y).ceil() as usize
}

/// The pixels from `start` up to but not including `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PixelRect {
    pub start: USizeVec2,
    pub end: USizeVec2,
}

impl PixelRect {
    pub fn whole(width: usize, height: usize) -> Self {
        Self { start: USizeVec2::ZERO, end: USizeVec2::new(width, height) }
    }

    /// The pixels whose samples are in a box of screen space.
    pub fn within(bounds: Bounds) -> Self {
        let [start, end] = [bounds.min, bounds.max]
            .map(|corner| USizeVec2::new(first_column_from(corner.x), first_row_from(corner.y)));
        Self { start, end }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { start: self.start.max(other.start), end: self.end.min(other.end) }
    }

    pub fn is_empty(self) -> bool {
        self.start.cmpge(self.end).any()
    }

    pub fn rows(self) -> Range<usize> {
        self.start.y..self.end.y
    }

    /// The four outermost samples of a rect that is not empty.
    pub fn corner_samples(self) -> [DVec2; 4] {
        rectangle(sample(self.start.x, self.start.y), sample(self.end.x - 1, self.end.y - 1))
    }

    /// The four corners of the area that the pixels cover.
    pub fn corners(self) -> [DVec2; 4] {
        rectangle(self.start.as_dvec2(), self.end.as_dvec2())
    }
}

fn rectangle(min: DVec2, max: DVec2) -> [DVec2; 4] {
    [min, min.with_x(max.x), max, max.with_x(min.x)]
}
