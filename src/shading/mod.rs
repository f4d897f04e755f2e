//! From the visibility buffer to colours: light, texture, screen-space effects and overlays.
//!
//! A *sample* is a pixel of the visibility buffer. With anti-aliasing, N × N samples make one pixel
//! of the picture.

mod base_color;
mod bump;
pub(crate) mod deferred;
pub(crate) mod effects;
mod exposure;
mod field_color;
mod finish;
pub(crate) mod gbuffer;
pub(crate) mod ghost;
pub(crate) mod grid;
pub(crate) mod legend;
mod light;
pub(crate) mod mask;
mod microfacet;
pub(crate) mod mode;
pub(crate) mod occlusion;
pub(crate) mod outlines;
pub(crate) mod overlay;
pub(crate) mod pen;
pub(crate) mod picture;
pub(crate) mod points;
mod sampler;
pub(crate) mod srgb;
pub(crate) mod strokes;
mod studio;
mod theme;

pub use self::mode::Shading;
pub(crate) use self::theme::Theme;
