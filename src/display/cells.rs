//! A picture in a ratatui buffer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::density::DensityMap;
use super::profile::{ColorDepth, Display, DisplayProfile};
use super::tile::Tile;
use super::{ascii, blocks, dots};
use crate::color::Rgba;
use crate::shading::picture::Picture;

/// Stands in the cells that real pixels will fill. It is a noncharacter, so no text holds it.
pub(crate) const PIXEL_CELL: char = '\u{fdd0}';

/// Fills the area, stretching the picture if it was not rendered at `profile.raster` for that size.
///
/// A pixel display only reserves the cells: whatever is then written over them stays readable.
pub(crate) fn draw(picture: &Picture, profile: &DisplayProfile, area: Rect, buffer: &mut Buffer) {
    let mut put = |column: usize, row: usize, tile: Tile| {
        let position = (area.x.saturating_add(column as u16), area.y.saturating_add(row as u16));
        if let Some(cell) = buffer.cell_mut(position) {
            cell.reset();
            if tile != Tile::BLANK {
                cell.set_char(tile.glyph).set_fg(tile.fg).set_bg(tile.bg);
            }
        }
    };
    let (columns, rows) = (area.width.into(), area.height.into());
    if profile.display.has_pixels() {
        let reserved = Tile { glyph: PIXEL_CELL, ..Tile::BLANK };
        (0..rows).for_each(|row| (0..columns).for_each(|column| put(column, row, reserved)));
    } else {
        for_each_tile(picture, profile, (columns, rows), put);
    }
}

/// Calls `put` with each tile of a cell display, row by row.
pub(crate) fn for_each_tile(
    picture: &Picture,
    profile: &DisplayProfile,
    (columns, rows): (usize, usize),
    mut put: impl FnMut(usize, usize, Tile),
) {
    let (across, down) = profile.pixels_per_cell();
    let xs = nearest_pixels(columns * across, picture.width);
    let ys = nearest_pixels(rows * down, picture.height);
    let by_density = profile.depth == ColorDepth::None
        || matches!(profile.display, Display::Braille | Display::Ascii);
    let densities = by_density.then(|| DensityMap::new(picture, profile));
    let mut pixels = [Rgba::CLEAR; 8];
    let pixels = &mut pixels[..across * down];
    for (row, ys) in ys.chunks(down).enumerate() {
        for (column, xs) in xs.chunks(across).enumerate() {
            for (line, y) in pixels.chunks_mut(across).zip(ys) {
                for (pixel, x) in line.iter_mut().zip(xs) {
                    *pixel = picture.pixels.get(y * picture.width + x).copied().unwrap_or_default();
                }
            }
            let tile = match &densities {
                _ if pixels.iter().all(|pixel| pixel.a == 0) => Tile::BLANK,
                None => blocks::tile(pixels, picture.content, profile),
                Some(densities) if profile.display == Display::Ascii => {
                    ascii::tile(pixels, densities)
                }
                Some(densities) => {
                    dots::tile(pixels, (column * across, row * down), densities, profile)
                }
            };
            put(column, row, tile.reduced(profile));
        }
    }
}

fn nearest_pixels(wanted: usize, available: usize) -> Vec<usize> {
    (0..wanted).map(|place| (2 * place + 1) * available / (2 * wanted)).collect()
}
