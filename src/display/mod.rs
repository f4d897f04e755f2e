//! A picture as cells, terminal graphics or an image file. Nothing here does I/O.
//!
//! A *cell display* shows pixels as characters; a *pixel display* (kitty, sixel) shows real ones.

mod ascii;
mod blocks;
mod cells;
mod dots;
mod inline;
pub(crate) mod kitty;
mod look;
pub(crate) mod mosaic;
pub(crate) mod palette;
pub(crate) mod pen;
pub(crate) mod png;
pub(crate) mod quantize;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod sixel;
pub(crate) mod tile;
mod tone;

pub(crate) use cells::{PIXEL_CELL, draw, for_each_tile};
pub(crate) use inline::inline;
pub(crate) use look::{
    CellSize, Choices, ColorChoice, ColorDepth, Display, DisplayChoice, Look,
    pixel_if_mostly_covered,
};

#[cfg(test)]
mod tests;
