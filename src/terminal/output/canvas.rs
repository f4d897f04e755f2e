//! A frame as the tiles that the terminal should show.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::substitute::ascii_for;
use crate::display::block_glyphs::BlockShape;
use crate::display::tile::Tile;
use crate::display::{Display, DisplayProfile, PIXEL_CELL};

/// Cells are numbered row by row.
#[derive(Default)]
pub(super) struct Canvas {
    pub tiles: Vec<Tile>,
    /// Which cells are left for real pixels. Their tiles are blank.
    pub reserved: Vec<bool>,
    /// The cells of the picture, which may be shown roughly for a while.
    pub picture: Vec<usize>,
    /// All others: the panels, and what is written over the picture.
    pub text: Vec<usize>,
}

impl Canvas {
    pub fn fill(&mut self, screen: &Buffer, area: Rect, profile: &DisplayProfile) {
        self.tiles.clear();
        self.reserved.clear();
        self.picture.clear();
        self.text.clear();
        // Whoever names such a display knows better than the locale.
        let picture_has_utf8 = profile.utf8 || profile.in_cells().display != Display::Ascii;
        for (position, cell) in screen.area.positions().zip(&screen.content) {
            let mut tile = Tile::from_cell(cell, profile);
            let is_reserved = tile.glyph == PIXEL_CELL;
            let is_spill = self.tiles.last().is_some_and(|last| last.width == 2);
            if is_spill {
                tile = Tile { width: 0, ..Tile::BLANK };
            } else if is_reserved || (tile.width == 2 && position.x + 1 == screen.area.right()) {
                tile = Tile::BLANK;
            }
            let is_picture = area.contains(position) && may_be_picture(&tile, profile);
            if !(profile.utf8 || (is_picture && picture_has_utf8)) {
                let ascii = Tile::new(ascii_for(tile.glyph), tile.fg, tile.bg);
                tile = Tile { modifier: tile.modifier, ..ascii }.reduced(profile);
            }
            if is_picture { &mut self.picture } else { &mut self.text }.push(self.tiles.len());
            self.tiles.push(tile);
            self.reserved.push(is_reserved && !is_spill);
        }
    }
}

fn may_be_picture(tile: &Tile, profile: &DisplayProfile) -> bool {
    let is_drawn_with = |glyph: char| match profile.in_cells().display {
        Display::Ascii => glyph.is_ascii() && !glyph.is_ascii_alphanumeric(),
        Display::Braille => matches!(glyph, ' ' | '\u{2800}'..='\u{28ff}'),
        _ => BlockShape::of(glyph).is_some() || matches!(glyph, '░' | '▒'),
    };
    (tile.modifier.is_empty() || tile.is_reversed_block())
        && tile.is_simple()
        && is_drawn_with(tile.glyph)
}
