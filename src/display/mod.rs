//! A picture as cells, terminal graphics or an image file. Nothing here does I/O.
//!
//! A *cell display* shows pixels as characters; a *pixel display* (kitty, sixel, iterm2) shows real
//! ones.

mod ascii;
mod block_fit;
pub(crate) mod block_glyphs;
mod blocks;
mod cells;
mod density;
mod dots;
#[cfg(test)]
pub(crate) mod fixtures;
mod inline;
pub(crate) mod iterm2;
pub(crate) mod kitty;
pub(crate) mod legend;
mod options;
pub(crate) mod palette;
pub(crate) mod png;
mod profile;
pub(crate) mod quantize;
pub(crate) mod sgr;
pub(crate) mod sixel;
pub(crate) mod tile;

pub(crate) use cells::{PIXEL_CELL, Tiles, draw, for_each_tile};
pub(crate) use inline::{inline, inline_legend};
pub use options::ColorDepth;
pub(crate) use options::{ColorChoice, Display, DisplayChoice, DisplayOptions};
pub(crate) use profile::{BlockSet, CellSize, DisplayProfile, Route, pixel_if_mostly_covered};

#[cfg(test)]
mod tests;
