//! One reader a format, from bytes to a scene.
//!
//! A *companion* is a file that a model names: a material library, a texture or a buffer. A
//! *block* is a piece of a large file, parsed on its own while the next is read.

mod colors;
mod companions;
mod context;
mod elements;
mod fault;
mod files;
mod finish;
mod folder;
mod foreign;
mod format;
mod gltf;
mod gzip;
mod images;
mod input;
mod instancing;
mod limits;
mod loader;
mod obj;
mod off;
mod pipeline;
mod ply;
mod polyhedron;
mod scalar;
pub(crate) mod scene_file;
mod sniff;
mod source;
mod stl;
mod styles;
#[cfg(test)]
mod tests;
mod text;
mod three_mf;

pub(crate) use self::files::Stamp;
pub(crate) use self::folder::models_in;
pub(crate) use self::format::Format;
pub(crate) use self::limits::{DEEPEST, Limits, MAX_INDEXABLE};
pub(crate) use self::loader::{LoadOptions, Loader};
pub(crate) use self::source::Source;
