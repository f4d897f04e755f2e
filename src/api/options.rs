//! What a program may choose about a picture.

use crate::color::Rgba;
use crate::display::{self, ColorDepth, DisplayProfile};
use crate::render::Settings;
use crate::shading::{Shading, Theme};
use crate::visibility::Algorithm;

/// How a model is drawn. Start from the default, and set what should differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// What the faces show.
    pub shading: Shading,
    /// How hidden surfaces are removed.
    pub algorithm: Algorithm,
    /// The characters that a `Viewport` draws with.
    pub display: Display,
    /// The colours that a `Viewport` may use.
    pub colors: ColorDepth,
    /// The sRGB colour that the picture will lie on, if it is known. Lines are dark on a light
    /// one, and a terminal's cells blend with it at the model's edge. It is never painted.
    pub background: Option<[u8; 3]>,
}

/// The characters that show a picture in a terminal's cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Display {
    /// The block element, down to eighths, and the two colours that fit each cell best.
    #[default]
    Blocks,
    /// Half-blocks: 1×2 pixels a cell.
    Half,
    /// 2×2 pixels a cell.
    Quadrant,
    /// 2×3 pixels a cell. It needs a Unicode 13 font.
    Sextant,
    /// 2×4 pixels a cell. It needs a Unicode 16 font.
    Octant,
    /// 2×4 dots a cell, which is best for lines.
    Braille,
    /// Letters and punctuation.
    Ascii,
}

impl Options {
    fn background(&self) -> Option<Rgba> {
        self.background.map(|[r, g, b]| Rgba::opaque(r, g, b))
    }

    pub(super) fn settings(&self) -> Settings {
        let Self { shading, algorithm, .. } = *self;
        Settings { shading, algorithm, theme: Theme::of(self.background()), ..Settings::default() }
    }

    pub(super) fn profile(&self) -> DisplayProfile {
        let display = match self.display {
            Display::Blocks => display::Display::Blocks,
            Display::Half => display::Display::Half,
            Display::Quadrant => display::Display::Quadrant,
            Display::Sextant => display::Display::Sextant,
            Display::Octant => display::Display::Octant,
            Display::Braille => display::Display::Braille,
            Display::Ascii => display::Display::Ascii,
        };
        DisplayProfile {
            background: self.background(),
            ..DisplayProfile::new(display, self.colors)
        }
    }
}
