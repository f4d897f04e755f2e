//! Whether the picture will lie on a dark or a light background, which decides its greys.

use crate::color::Rgba;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Theme {
    #[default]
    Dark,
    Light,
}

impl Theme {
    pub fn of(background: Option<Rgba>) -> Self {
        /// The eye sees this luminance as halfway between black and white.
        const MIDDLE_GREY: f32 = 0.18;
        if background.is_some_and(|color| color.luminance() > MIDDLE_GREY) {
            Self::Light
        } else {
            Self::Dark
        }
    }

    /// The grey of a stroke, from `strength` 1 at full contrast to 0 where it has almost faded.
    pub fn foreground(self, strength: f32) -> Rgba {
        let (faint, full) = match self {
            Self::Dark => (70.0, 235.0),
            Self::Light => (205.0, 25.0),
        };
        let level = (faint + (full - faint) * strength) as u8;
        Rgba::opaque(level, level, level)
    }
}
