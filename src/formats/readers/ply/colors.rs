//! The colours of a PLY element's records.

use glam::DVec4;

use super::record::{Record, Semantic};
use crate::color::Rgba;
use crate::formats::convert::colors::opaque_if_all_clear;
use crate::formats::convert::unscaled_colors::{Spelling, UnscaledColors};
use crate::formats::diagnostics::Result;
use crate::formats::input::scalar::Scalar;
use crate::formats::limits::reserve;
use crate::scene::attributes::Array;

/// Gathers one colour for each record, if the element has any.
pub(super) enum Colors {
    None,
    Bytes { colors: Vec<Rgba>, has_alpha: bool },
    Unscaled { colors: UnscaledColors, channels: usize, spelling: Spelling },
    Splat(Vec<Rgba>),
}

impl Colors {
    pub fn of(record: &Record) -> Self {
        let has_alpha = record.has(Semantic::Alpha);
        let red = if record.has(Semantic::Green) { record.scalar(Semantic::Red) } else { None };
        match red {
            Some(Scalar::U8) => Self::Bytes { colors: Vec::new(), has_alpha },
            Some(scalar) => Self::Unscaled {
                spelling: if matches!(scalar, Scalar::F32 | Scalar::F64) {
                    Spelling::Floats
                } else {
                    Spelling::Integers
                },
                colors: UnscaledColors::default(),
                channels: 3 + usize::from(has_alpha),
            },
            None if record.has(Semantic::SplatRed) => Self::Splat(Vec::new()),
            None => Self::None,
        }
    }

    /// The properties that the colours are made from.
    pub fn semantics(&self) -> &'static [Semantic] {
        match self {
            Self::None => &[],
            Self::Bytes { .. } | Self::Unscaled { .. } => {
                &[Semantic::Red, Semantic::Green, Semantic::Blue, Semantic::Alpha]
            }
            Self::Splat(_) => &[Semantic::SplatRed, Semantic::SplatGreen, Semantic::SplatBlue],
        }
    }

    pub fn reserve(&mut self, more: usize) -> Result<()> {
        match self {
            Self::None => Ok(()),
            Self::Bytes { colors, .. } | Self::Splat(colors) => reserve(colors, more),
            Self::Unscaled { colors, .. } => colors.reserve(more),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, record: &Record) {
        /// The spherical harmonic of degree 0, which is 1 / (2 √π).
        const HARMONIC: f64 = std::f64::consts::FRAC_2_SQRT_PI / 4.0;
        let channels = record.channels();
        match self {
            Self::None => {}
            Self::Bytes { colors, has_alpha } => {
                let [r, g, b, a] = DVec4::from_slice(channels).to_array().map(|level| level as u8);
                colors.push(Rgba::new(r, g, b, if *has_alpha { a } else { 255 }));
            }
            Self::Unscaled { colors, channels: count, spelling } => {
                colors.push(&channels[..*count], *spelling)
            }
            Self::Splat(colors) => {
                let color = record.triple(Semantic::SplatRed) * HARMONIC + 0.5;
                colors.push(Rgba::from_fractions(color.as_vec3().extend(1.0)));
            }
        }
    }

    pub fn finish(self) -> Array<Rgba> {
        match self {
            Self::None => Array::default(),
            Self::Bytes { colors, .. } | Self::Splat(colors) => opaque_if_all_clear(colors),
            Self::Unscaled { colors, .. } => colors.finish(),
        }
    }
}
