//! Files that a user asks for: SVG drawings, GIF animations, and writing any file safely.

mod file;
pub(crate) mod gif;
pub(crate) mod svg;

pub(crate) use self::file::{Existing, write_whole};
use crate::color::Rgba;

/// The colour behind the model in an image file, unless the user chooses one.
pub(crate) const BACKGROUND: Rgba = Rgba::opaque(28, 30, 34);
