//! How a frame is drawn.

use super::resolve;
use crate::shading::mode::Needs;
use crate::shading::{Shading, Theme};
use crate::visibility::Algorithm;
use crate::visibility::budget::ComparisonLimit;
use crate::visibility::job::Cull;
use crate::visibility::strokes::Edges;
use crate::visibility::view::Raster;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub algorithm: Algorithm,
    pub cull: Cull,
    pub shading: Shading,
    /// The samples along each side of a pixel. `None` takes as many as the picture's size affords.
    pub samples: Option<usize>,
    pub detail: Detail,
    /// The edges that are drawn over shaded faces.
    pub edges: Edges,
    /// The height of a point in pixels. `None` fits it to the spacing of the points.
    pub point_size: Option<f64>,
    pub grid: bool,
    pub theme: Theme,
    pub step_limit: Option<usize>,
    pub max_comparisons: ComparisonLimit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    #[default]
    Full,
    /// This leaves out ambient occlusion and outlines, and lets one dot stand in for all the points
    /// or edges within a sample.
    Plain,
}

impl Settings {
    pub const MAX_POINT_SIZE: f64 = 64.0;

    /// The shading mode's needs, with the chosen edges if it shades faces.
    pub fn needs(&self) -> Needs {
        let needs = self.shading.needs();
        if self.shading.is_line_art() { needs } else { Needs { edges: self.edges, ..needs } }
    }

    /// These settings with no more samples than fit in about half a gigabyte, for pictures whose
    /// size the user did not choose.
    pub fn affordable(self, raster: Raster) -> Self {
        const MAX_SAMPLES: usize = 1 << 24;
        let most = (MAX_SAMPLES / (raster.width * raster.height).max(1)).isqrt().max(1);
        Self { samples: self.samples.map(|samples| samples.min(most)), ..self }
    }

    pub fn samples_for(&self, raster: Raster) -> usize {
        let pixels = raster.width * raster.height;
        match self.samples {
            _ if !self.needs().coloring.can_be_averaged() => 1,
            Some(samples) => samples.clamp(1, resolve::MAX_SAMPLES),
            // The display takes the mean of many pixels, which smooths edges as samples would.
            None if raster.min_stroke > 1 => 1,
            // In a terminal's few pixels, a crisp line reads better than a smooth one.
            None if self.shading.is_line_art() && raster.height < 400 => 1,
            None if pixels <= 150_000 => 3,
            None if pixels <= 4_000_000 => 2,
            None => 1,
        }
    }
}
