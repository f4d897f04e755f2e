//! How large strokes are drawn.

use fearless_simd::{f32x16, prelude::*};

use super::selection::Edges;
use crate::mesh::Mesh;
use crate::visibility::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StrokeStyle {
    /// The width of a segment in pixels, which is at least 1.
    pub width: usize,
    /// The height of a point in pixels. `None` fits it to the spacing of the points.
    pub point_size: Option<usize>,
    /// Whether one dot may stand in for all the points or edges within about a pixel.
    pub has_stand_ins: bool,
    pub edges: Edges,
    /// Whether strokes are drawn through the faces in front of them.
    pub shows_hidden: bool,
}

impl StrokeStyle {
    /// The style that draws only the file's own lines and points.
    pub const fn of_width(width: usize) -> Self {
        Self {
            width,
            point_size: None,
            has_stand_ins: false,
            edges: Edges::None,
            shows_hidden: false,
        }
    }
}

/// The height of a point's disc in pixels. Points are drawn about as far apart as they would be if
/// they covered a surface evenly, so that a cloud reads as a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PointSize {
    at_reference_depth: f32,
    pub min: usize,
    pub max: usize,
}

impl PointSize {
    pub fn new(mesh: &Mesh, view: &View, style: StrokeStyle) -> Self {
        /// The side of a square with about twice the area of a scanned surface, in mesh space.
        /// Points in no pattern must overlap that much to leave few holes.
        const SURFACE_SIDE: f64 = 2.3;
        /// A point may be this share of the picture's height larger than two strokes are wide.
        const GROWTH: usize = 160;
        if let Some(size) = style.point_size {
            return Self { at_reference_depth: 0.0, min: size, max: size };
        }
        let spacing = SURFACE_SIDE / (mesh.scene.points.len().max(1) as f64).sqrt();
        Self {
            at_reference_depth: (spacing * view.pixels_per_unit.y.abs()) as f32,
            min: (2 * style.width).div_ceil(3),
            max: 2 * style.width + view.raster.height / GROWTH,
        }
    }

    /// The lanes whose size is the least, at these magnifications.
    #[inline(always)]
    pub(super) fn is_least<S: Simd>(self, magnification: f32x16<S>) -> u64 {
        (magnification * self.at_reference_depth + 0.5).simd_lt(self.min as f32 + 1.0).to_bitmask()
    }

    /// The size where things look `magnification` times as large as at the reference depth.
    #[inline]
    pub fn at(self, magnification: f32) -> usize {
        ((self.at_reference_depth * magnification + 0.5) as usize).clamp(self.min, self.max)
    }
}
