//! A picture in a ratatui buffer.

use std::borrow::Cow;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use rayon::prelude::*;

use super::density::DensityMap;
use super::options::{ColorDepth, Display};
use super::profile::{BLOCK_PIXELS, DisplayProfile};
use super::tile::Tile;
use super::{ascii, block_fit, blocks, dots};
use crate::color::Rgba;
use crate::shading::picture::Picture;

/// This stands in the cells that real pixels will fill. It is a noncharacter, so no text holds it.
pub(crate) const PIXEL_CELL: char = '\u{fdd0}';

/// A picture as cells, row by row.
pub(crate) struct Tiles {
    columns: usize,
    tiles: Vec<Tile>,
}

impl Tiles {
    /// Stretches the picture if it was not rendered at `profile.raster` for this size.
    ///
    /// A pixel display only reserves the cells: whatever is then written over them stays readable.
    pub fn of(picture: &Picture, profile: &DisplayProfile, size: Size) -> Self {
        let (columns, rows) = (usize::from(size.width), usize::from(size.height));
        let tiles = if profile.display.has_pixels() {
            vec![Tile { glyph: PIXEL_CELL, ..Tile::BLANK }; columns * rows]
        } else {
            fit(picture, profile, (columns, rows))
        };
        Self { columns, tiles }
    }

    /// Fills an area of the size that the tiles were made for.
    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        for (y, row) in (area.top()..area.bottom()).zip(self.tiles.chunks(self.columns.max(1))) {
            for (x, tile) in (area.left()..area.right()).zip(row) {
                let Some(cell) = buffer.cell_mut((x, y)) else { continue };
                cell.reset();
                if *tile != Tile::BLANK {
                    cell.set_char(tile.glyph).set_fg(tile.fg).set_bg(tile.bg);
                    cell.modifier = tile.modifier;
                }
            }
        }
    }
}

/// Fills the area with the picture.
pub(crate) fn draw(picture: &Picture, profile: &DisplayProfile, area: Rect, buffer: &mut Buffer) {
    Tiles::of(picture, profile, area.as_size()).draw(area, buffer);
}

/// Calls `put` with each tile of a cell display, row by row.
pub(crate) fn for_each_tile(
    picture: &Picture,
    profile: &DisplayProfile,
    (columns, rows): (usize, usize),
    mut put: impl FnMut(usize, usize, Tile),
) {
    for (index, tile) in fit(picture, profile, (columns, rows)).into_iter().enumerate() {
        put(index % columns, index / columns, tile);
    }
}

fn fit(picture: &Picture, profile: &DisplayProfile, (columns, rows): (usize, usize)) -> Vec<Tile> {
    let mut tiles = vec![Tile::BLANK; columns * rows];
    if tiles.is_empty() || picture.pixels.is_empty() {
        return tiles;
    }
    let (across, down) = profile.pixels_per_cell();
    let xs = nearest_pixels(columns * across, picture.width);
    let ys = nearest_pixels(rows * down, picture.height);
    let by_density = profile.depth == ColorDepth::None
        || matches!(profile.display, Display::Braille | Display::Ascii);
    let densities = by_density.then(|| DensityMap::new(picture, profile));
    tiles.par_chunks_mut(columns).zip(ys.par_chunks(down)).enumerate().for_each(
        |(row, (tiles, ys))| {
            let lines: Vec<_> = ys.iter().map(|&y| stretched_line(picture, y, &xs)).collect();
            // Most of a picture is empty, and one pass along its lines finds where.
            let mut alphas = vec![0; xs.len()];
            for line in &lines {
                alphas.iter_mut().zip(line.iter()).for_each(|(alpha, pixel)| *alpha |= pixel.a);
            }
            let mut pixels = [Rgba::CLEAR; BLOCK_PIXELS.0 * BLOCK_PIXELS.1];
            let pixels = &mut pixels[..across * down];
            for (column, (tile, alphas)) in tiles.iter_mut().zip(alphas.chunks(across)).enumerate()
            {
                if alphas.iter().all(|&alpha| alpha == 0) {
                    continue;
                }
                for (part, line) in pixels.chunks_exact_mut(across).zip(&lines) {
                    part.copy_from_slice(&line[column * across..][..across]);
                }
                let fitted = match (&densities, profile.display) {
                    (None, Display::Blocks) => block_fit::tile(pixels, profile),
                    (None, _) => blocks::tile(pixels, picture.content, profile),
                    (Some(densities), Display::Ascii) => ascii::tile(pixels, densities),
                    (Some(densities), _) => {
                        dots::tile(pixels, (column * across, row * down), densities, profile)
                    }
                };
                *tile = fitted.reduced(profile);
            }
        },
    );
    tiles
}

fn stretched_line<'a>(picture: &'a Picture, y: usize, xs: &[usize]) -> Cow<'a, [Rgba]> {
    let line = &picture.pixels[y * picture.width..][..picture.width];
    if xs.len() == line.len() { line.into() } else { xs.iter().map(|&x| line[x]).collect() }
}

fn nearest_pixels(wanted: usize, available: usize) -> Vec<usize> {
    (0..wanted).map(|place| (2 * place + 1) * available / (2 * wanted)).collect()
}
