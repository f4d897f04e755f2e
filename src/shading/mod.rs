//! From the visibility buffer to a picture: light, texture, edges and overlays.

pub(crate) mod picture;
