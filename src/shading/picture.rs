//! The picture that shading makes and displays show.

use crate::color::Rgba;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Picture {
    pub width: usize,
    pub height: usize,
    /// The pixels, row by row from the top. Alpha is coverage: where it is 0, the background shows.
    pub pixels: Vec<Rgba>,
    pub content: Content,
}

/// What a display with only dots or letters should make of the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Content {
    /// Continuous tones, which the density of the dots or letters shows.
    #[default]
    Shaded,
    /// Strokes one pixel wide on a transparent background, which must stay crisp.
    Lines,
}

impl Picture {
    /// Composites the picture over an opaque colour.
    pub fn lay_on(&mut self, background: Rgba) {
        self.pixels.iter_mut().for_each(|pixel| *pixel = pixel.over(background));
    }

    /// Keeps the allocation, and leaves the contents to whoever draws next.
    pub fn resize(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width, height);
        self.pixels.resize(width * height, Rgba::CLEAR);
    }
}
