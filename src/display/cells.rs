//! A picture in a ratatui buffer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::look::{ColorDepth, Display, Look};
use super::tile::Tile;
use super::tone::Tones;
use super::{ascii, blocks, dots};
use crate::color::Rgba;
use crate::shading::picture::Picture;

/// Stands in the cells that real pixels will fill. It is a noncharacter, so no text holds it.
pub(crate) const PIXEL_CELL: char = '\u{fdd0}';

/// Fills the area, stretching the picture if it was not rendered at `look.raster` for that size.
///
/// A pixel display only reserves the cells: whatever is then written over them stays readable.
pub(crate) fn draw(picture: &Picture, look: &Look, area: Rect, buffer: &mut Buffer) {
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
    if look.display.has_pixels() {
        let reserved = Tile { glyph: PIXEL_CELL, ..Tile::BLANK };
        (0..rows).for_each(|row| (0..columns).for_each(|column| put(column, row, reserved)));
    } else {
        for_each_tile(picture, look, (columns, rows), put);
    }
}

/// Row by row, for a cell display.
pub(crate) fn for_each_tile(
    picture: &Picture,
    look: &Look,
    (columns, rows): (usize, usize),
    mut put: impl FnMut(usize, usize, Tile),
) {
    let (across, down) = look.pixels_per_cell();
    let xs = nearest_pixels(columns * across, picture.width);
    let ys = nearest_pixels(rows * down, picture.height);
    let by_density =
        look.depth == ColorDepth::None || matches!(look.display, Display::Braille | Display::Ascii);
    let tones = by_density.then(|| Tones::new(picture, look));
    let mut pixels = [Rgba::CLEAR; 8];
    let pixels = &mut pixels[..across * down];
    for (row, ys) in ys.chunks(down).enumerate() {
        for (column, xs) in xs.chunks(across).enumerate() {
            for (line, y) in pixels.chunks_mut(across).zip(ys) {
                for (pixel, x) in line.iter_mut().zip(xs) {
                    *pixel = picture.pixels.get(y * picture.width + x).copied().unwrap_or_default();
                }
            }
            let tile = match &tones {
                _ if pixels.iter().all(|pixel| pixel.a == 0) => Tile::BLANK,
                None => blocks::tile(pixels, picture.content, look),
                Some(tones) if look.display == Display::Ascii => ascii::tile(pixels, tones),
                Some(tones) => dots::tile(pixels, (column * across, row * down), tones, look),
            };
            put(column, row, tile.reduced(look));
        }
    }
}

fn nearest_pixels(wanted: usize, available: usize) -> Vec<usize> {
    (0..wanted).map(|place| (2 * place + 1) * available / (2 * wanted)).collect()
}
