//! The visibility buffer: the primitive that each pixel sees. All that follows visibility reads it.
//!
//! It has two layers. Every hidden-surface algorithm fills the first, with triangles. The second
//! holds the stroke that is seen in front of that triangle, or on it. A stroke has no area, so the
//! triangle under it still counts as seen in the face table and the face mask.

use crate::mesh::primitives::Stroke;

/// The index that stands for no primitive.
pub(crate) const NOTHING: u32 = u32::MAX;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VisibilityBuffer {
    pub width: usize,
    pub height: usize,
    /// The triangle seen at each pixel's centre, row by row from the top.
    pub triangles: Vec<u32>,
    /// The stroke seen at each pixel, in the same order. It is empty if no stroke is drawn.
    pub strokes: Vec<StrokeSample>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StrokeSample {
    /// A segment's index, or a point's with [`Self::POINT`] set.
    pub(super) id: u32,
    pub reversed_z: f32,
}

impl StrokeSample {
    pub(super) const POINT: u32 = 1 << 31;
    pub const EMPTY: Self = Self { id: NOTHING, reversed_z: f32::NEG_INFINITY };

    #[inline]
    pub fn stroke(self) -> Option<Stroke> {
        match self.id {
            NOTHING => None,
            id if id >= Self::POINT => Some(Stroke::Point(id - Self::POINT)),
            id => Some(Stroke::Segment(id)),
        }
    }
}

impl VisibilityBuffer {
    /// Keeps the allocation, drops the strokes, and leaves the triangles to whoever draws next.
    pub fn resize(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width, height);
        self.triangles.resize(width * height, NOTHING);
        self.strokes.clear();
    }

    /// Resizes the buffer, and leaves nothing seen.
    pub fn clear(&mut self, width: usize, height: usize) {
        self.triangles.clear();
        self.resize(width, height);
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [u32] {
        &mut self.triangles[y * self.width..][..self.width]
    }

    /// The triangle seen at a pixel, if the pixel exists and sees one.
    pub fn triangle(&self, x: usize, y: usize) -> Option<u32> {
        let inside = x < self.width && y < self.height;
        let triangle = if inside { self.triangles[y * self.width + x] } else { NOTHING };
        (triangle != NOTHING).then_some(triangle)
    }
}
