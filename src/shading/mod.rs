//! From the visibility buffer to a picture: light, texture, edges and overlays.
//!
//! A *sample* is a pixel of the visibility buffer. With anti-aliasing, N × N samples make one pixel
//! of the picture.

mod base_color;
pub(crate) mod deferred;
pub(crate) mod gbuffer;
pub(crate) mod grid;
mod light;
pub(crate) mod mask;
pub(crate) mod occlusion;
pub(crate) mod outlines;
pub(crate) mod overlay;
pub(crate) mod pen;
pub(crate) mod picture;
mod sampler;
pub(crate) mod strokes;

pub(crate) use self::base_color::stroke_color;
pub(crate) use self::strokes::CURVE_COLOR;
use crate::color::Rgba;

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Shading {
    /// Smooth across gentle edges and sharp across creases, with occlusion and outlines
    #[default]
    Auto,
    /// Smooth across every edge
    Smooth,
    /// One normal a triangle
    Flat,
    /// Fronts blue and backs red
    Sides,
    /// The normal's x, y and z as red, green and blue
    Normals,
    /// Near is light and far is dark
    Depth,
    /// Every edge of every polygon
    Wire,
    /// The edges that no face covers
    HiddenLine,
    /// A colour for each face; in a PNG, its number as R·65536 + G·256 + B
    Id,
}

impl Shading {
    /// Whether faces are drawn as edges alone.
    pub fn is_line_art(self) -> bool {
        matches!(self, Self::Wire | Self::HiddenLine)
    }
}

/// What the picture will lie on, which decides the colours of strokes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Theme {
    #[default]
    Dark,
    Light,
}

impl Theme {
    pub fn of(background: Option<Rgba>) -> Self {
        // Middle grey, as the eye has it.
        if background.is_some_and(|color| color.luminance() > 0.18) {
            Self::Light
        } else {
            Self::Dark
        }
    }

    /// The colour of a stroke, from 1 at full strength to 0 where it has almost faded away.
    pub fn foreground(self, strength: f32) -> Rgba {
        let (faint, full) = match self {
            Self::Dark => (70.0, 235.0),
            Self::Light => (205.0, 25.0),
        };
        let level = (faint + (full - faint) * strength) as u8;
        Rgba::opaque(level, level, level)
    }
}
