//! The displays and colour depths, and how a user chooses among them.

use strum::{EnumMessage, IntoStaticStr, VariantArray};

/// `--display` and `--color`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DisplayOptions {
    pub display: DisplayChoice,
    pub color: ColorChoice,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum DisplayChoice {
    /// The best that the terminal is sure to show
    #[default]
    Auto,
    /// The block element, down to eighths, and the two colours that fit each cell best
    Blocks,
    /// Half-blocks: 1×2 pixels a cell
    Half,
    /// 2×2 pixels a cell
    Quadrant,
    /// 2×3 pixels a cell; needs a Unicode 13 font
    Sextant,
    /// 2×4 pixels a cell; needs a Unicode 16 font
    Octant,
    /// 2×4 dots a cell; best for lines
    Braille,
    /// Letters and punctuation
    Ascii,
    /// Real pixels, by the kitty graphics protocol
    Kitty,
    /// Real pixels, by sixel
    Sixel,
    /// Real pixels, by iTerm2's inline images
    Iterm2,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum ColorChoice {
    #[default]
    Auto,
    Truecolor,
    #[strum(serialize = "256")]
    Ansi256,
    #[strum(serialize = "16")]
    Ansi16,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Display {
    Blocks,
    Half,
    Quadrant,
    Sextant,
    Octant,
    Braille,
    Ascii,
    Kitty,
    Sixel,
    Iterm2,
}

/// The colours that a terminal can show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorDepth {
    /// No colour, so that the density of the characters shows the light.
    None,
    /// The 16 ANSI colours.
    Ansi16,
    /// The palette of 256.
    Ansi256,
    /// Any 24-bit colour.
    #[default]
    Truecolor,
}

impl DisplayChoice {
    pub fn named(self) -> Option<Display> {
        match self {
            Self::Auto => None,
            Self::Blocks => Some(Display::Blocks),
            Self::Half => Some(Display::Half),
            Self::Quadrant => Some(Display::Quadrant),
            Self::Sextant => Some(Display::Sextant),
            Self::Octant => Some(Display::Octant),
            Self::Braille => Some(Display::Braille),
            Self::Ascii => Some(Display::Ascii),
            Self::Kitty => Some(Display::Kitty),
            Self::Sixel => Some(Display::Sixel),
            Self::Iterm2 => Some(Display::Iterm2),
        }
    }
}

impl ColorChoice {
    pub fn named(self) -> Option<ColorDepth> {
        match self {
            Self::Auto => None,
            Self::Truecolor => Some(ColorDepth::Truecolor),
            Self::Ansi256 => Some(ColorDepth::Ansi256),
            Self::Ansi16 => Some(ColorDepth::Ansi16),
            Self::None => Some(ColorDepth::None),
        }
    }
}

impl Display {
    pub fn has_pixels(self) -> bool {
        matches!(self, Self::Kitty | Self::Sixel | Self::Iterm2)
    }

    /// The best display for a terminal that has all the block elements.
    pub fn sharpest(depth: ColorDepth, utf8: bool) -> Self {
        match Self::safest(depth, utf8) {
            Self::Half => Self::Blocks,
            other => other,
        }
    }

    /// The best display that needs nothing of the terminal or its font.
    pub fn safest(depth: ColorDepth, utf8: bool) -> Self {
        if utf8 && depth != ColorDepth::None { Self::Half } else { Self::Ascii }
    }
}
