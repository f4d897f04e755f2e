//! One reader a format, from bytes to a scene.
//!
//! A *companion* is a file that a model names: a material library, a texture or a buffer. A
//! *block* is a piece of a large file, parsed on its own while the next is read.

mod colors;
mod context;
mod fault;
mod files;
mod finish;
mod folder;
mod foreign;
mod format;
mod input;
mod limits;
mod loader;
mod obj;
mod pipeline;
mod polyhedron;
pub(crate) mod scene_file;
mod sniff;
mod source;
mod stl;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use self::context::Context;
pub(crate) use self::files::Stamp;
pub(crate) use self::folder::models_in;
pub(crate) use self::format::Format;
pub(crate) use self::limits::Limits;
pub(crate) use self::loader::{LoadOptions, Loaded, Loader};
pub(crate) use self::source::Source;
