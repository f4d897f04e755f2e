//! Fine dark lines along silhouettes and creases, found by comparing neighbouring samples.

use glam::Vec3;

use super::Theme;
use super::gbuffer::{GBuffer, GBufferSample, TriangleSize};
use crate::mesh::normals::CREASE_DEGREES;

/// A neighbour this many samples off a surface's plane is on another surface.
const STEP: f32 = 2.5;

pub(crate) struct Outlines {
    /// The width of a line, in samples.
    width: isize,
    /// The part of its light that a sample on a line keeps.
    shade: f32,
    crease_cosine: f32,
    /// The width against the background. On a light one a pale model needs a whole stroke, and on
    /// a dark one a dark line would only eat into it.
    border: isize,
}

impl Outlines {
    /// Outlines are half as wide as a stroke of `stroke` samples, or else fainter.
    pub fn new(stroke: usize, theme: Theme) -> Self {
        Self {
            width: (stroke as isize / 2).max(1),
            shade: if stroke == 1 { 0.62 } else { 0.3 },
            crease_cosine: CREASE_DEGREES.to_radians().cos(),
            border: if theme == Theme::Light { stroke as isize } else { 0 },
        }
    }

    /// The part of its light that a sample keeps.
    pub fn shade(
        &self,
        gbuffer: &GBuffer,
        [x, y]: [isize; 2],
        surface: GBufferSample,
        position: Vec3,
    ) -> f32 {
        let step = STEP * self.width as f32 * gbuffer.sample_size(surface.z);
        let on_line = [(1, 0), (0, 1), (-1, 0), (0, -1)].into_iter().any(|(dx, dy)| {
            let is_background = |reach: isize| {
                let (x, y) = (x + dx * reach, y + dy * reach);
                (x as usize) < gbuffer.width
                    && (y as usize) < gbuffer.height
                    && gbuffer.at(x, y).is_none()
            };
            if self.border > 0 && is_background(self.border) {
                return true;
            }
            let Some((other, other_position)) =
                gbuffer.at(x + dx * self.width, y + dy * self.width)
            else {
                return false;
            };
            // The line goes on the farther surface, so that thin things keep their width.
            let offset = other_position - position;
            let behind = offset.z > step && offset.dot(surface.geometric_normal.get()) > step / 2.0;
            let crease = dx + dy > 0
                && surface.triangle_size == TriangleSize::Large
                && other.triangle_size == TriangleSize::Large
                && surface.normal.get().dot(other.normal.get()) < self.crease_cosine;
            behind || crease
        });
        if on_line { self.shade } else { 1.0 }
    }
}
