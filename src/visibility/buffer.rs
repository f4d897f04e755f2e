//! The visibility buffer, which every algorithm fills and everything after them reads.

/// No triangle is seen at this pixel.
pub(crate) const NOTHING: u32 = u32::MAX;

/// The triangle seen at each pixel's centre.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct VisibilityBuffer {
    pub width: usize,
    pub height: usize,
    /// Row by row from the top.
    pub triangles: Vec<u32>,
}

impl VisibilityBuffer {
    /// Keeps the allocation, and leaves the contents to whoever draws next.
    pub fn resize(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width, height);
        self.triangles.resize(width * height, NOTHING);
    }

    /// Resizes the buffer, and leaves nothing seen.
    pub fn clear(&mut self, width: usize, height: usize) {
        self.triangles.clear();
        self.resize(width, height);
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [u32] {
        &mut self.triangles[y * self.width..][..self.width]
    }

    pub fn get(&self, x: usize, y: usize) -> Option<u32> {
        let inside = x < self.width && y < self.height;
        inside.then(|| self.triangles[y * self.width + x]).filter(|&triangle| triangle != NOTHING)
    }
}
