//! Conversions that several readers share, from what files state to what a scene holds.

pub(crate) mod colors;
pub(crate) mod indices;
pub(crate) mod instancing;
pub(crate) mod parts;
pub(crate) mod styles;
pub(crate) mod unscaled_colors;
