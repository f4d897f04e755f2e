//! The visibility buffer: the primitive that each pixel sees. All that follows visibility reads it.
//!
//! It has two layers. Every hidden-surface algorithm fills the first, with triangles. The second
//! holds the stroke that is seen in front of that triangle, or on it. A stroke has no area, so the
//! triangle under it still counts as seen in the face table and the face mask.

use std::ops::Range;

use crate::mesh::primitives::Stroke;

/// The index that stands for no primitive.
pub(crate) const NOTHING: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct VisibilityBuffer {
    pub width: usize,
    pub height: usize,
    /// The triangle seen at each pixel's centre, row by row from the top.
    pub triangles: Vec<u32>,
    /// The stroke seen at each pixel, in the same order. It is empty if no stroke is drawn.
    pub strokes: Vec<StrokeSample>,
    /// No triangle is seen outside these columns. Most of a picture is empty, and is passed over.
    pub columns: Range<usize>,
}

impl PartialEq for VisibilityBuffer {
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.height, &self.triangles, &self.strokes)
            == (other.width, other.height, &other.triangles, &other.strokes)
    }
}

/// A stroke and its depth, packed so that the greater sample wins the depth test: the nearer one,
/// or at equal depths the one with the lower index. The order of drawing thus changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StrokeSample(u64);

impl StrokeSample {
    /// This bit sets a point's index apart from a segment's.
    pub(super) const POINT: u32 = 1 << 31;
    pub const EMPTY: Self = Self(0);

    /// `depth` is the reversed Z as [`ordered_bits`].
    #[inline(always)]
    pub(super) fn new(depth: u32, id: u32) -> Self {
        Self(u64::from(depth) << 32 | u64::from(!id))
    }

    #[inline]
    pub fn stroke(self) -> Option<Stroke> {
        match !(self.0 as u32) {
            NOTHING => None,
            id if id >= Self::POINT => Some(Stroke::Point(id - Self::POINT)),
            id => Some(Stroke::Segment(id)),
        }
    }

    #[inline]
    pub fn reversed_z(self) -> f32 {
        let bits = (self.0 >> 32) as u32;
        f32::from_bits(if bits >> 31 == 1 { bits ^ 1 << 31 } else { !bits })
    }
}

/// The least range that holds both.
pub(crate) fn bounding_range(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// Bits that sort as the float does.
#[inline(always)]
pub(super) fn ordered_bits(value: f32) -> u32 {
    let bits = value.to_bits();
    bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31)
}

impl VisibilityBuffer {
    /// Keeps the allocation, drops the strokes, and leaves the triangles to whoever draws next.
    pub fn resize(&mut self, width: usize, height: usize) {
        (self.width, self.height, self.columns) = (width, height, 0..width);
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

    /// The strokes seen in a row. There are none outside the picture, or if no stroke is drawn.
    #[inline]
    pub fn stroke_row(&self, y: usize) -> &[StrokeSample] {
        if y < self.height && !self.strokes.is_empty() {
            &self.strokes[y * self.width..][..self.width]
        } else {
            &[]
        }
    }

    /// The triangle seen at a pixel, if the pixel exists and sees one.
    pub fn triangle(&self, x: usize, y: usize) -> Option<u32> {
        let inside = x < self.width && y < self.height;
        let triangle = if inside { self.triangles[y * self.width + x] } else { NOTHING };
        (triangle != NOTHING).then_some(triangle)
    }
}
