//! What a file holds, in the file's own coordinates, and what can be worked out from it.
//!
//! Vertices and faces are indexed from 0 in the code and numbered from 1 wherever a user sees them.

pub(crate) mod animation;
mod assemble;
pub(crate) mod attributes;
pub(crate) mod bulk;
pub(crate) mod cells;
mod contents;
pub(crate) mod distance;
pub(crate) mod faces;
pub(crate) mod fields;
pub(crate) mod framing;
pub(crate) mod material;
pub(crate) mod parts;
pub(crate) mod points;
mod posing;
pub(crate) mod positions;
mod retain;
pub(crate) mod runs;
pub(crate) mod shared;
pub(crate) mod source_map;
pub(crate) mod tangents;
#[cfg(test)]
mod tests;
pub(crate) mod texture;
pub(crate) mod triangulated;
mod used_vertices;
pub(crate) mod warp;

pub(crate) use self::contents::{
    Connectivity, Parameter, Precision, SavedView, Scene, StandardLabels, Style,
};
