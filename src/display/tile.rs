//! A cell as the terminal will show it: small, `Copy`, and reduced to what the terminal can do.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::block_glyphs::BlockShape;
use super::palette::reduce;
use super::profile::DisplayProfile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tile {
    pub glyph: char,
    /// Combining marks, with NUL for none.
    pub marks: [char; 3],
    pub fg: Color,
    pub bg: Color,
    pub modifier: Modifier,
    /// The width in cells: 2 for a wide glyph, and 0 for the cell that it spills into.
    pub width: u8,
}

impl Tile {
    pub const BLANK: Self = Self::new(' ', Color::Reset, Color::Reset);

    pub const fn new(glyph: char, fg: Color, bg: Color) -> Self {
        Self { glyph, marks: ['\0'; 3], fg, bg, modifier: Modifier::empty(), width: 1 }
    }

    pub const fn solid(color: Color) -> Self {
        Self::new(' ', Color::Reset, color)
    }

    pub fn from_cell(cell: &Cell, profile: &DisplayProfile) -> Self {
        let mut tile = Self { modifier: cell.modifier, ..Self::new(' ', cell.fg, cell.bg) };
        match cell.symbol().as_bytes() {
            &[byte @ b' '..=b'~'] => tile.glyph = byte.into(),
            _ => tile.set_symbol(cell.symbol()),
        }
        tile.reduced(profile)
    }

    fn set_symbol(&mut self, symbol: &str) {
        let mut chars = symbol.chars();
        // Control characters have no width, so none can reach the terminal from a file's name.
        let Some((glyph, width @ 1..=2)) = chars.next().and_then(|c| Some((c, c.width()?))) else {
            return;
        };
        (self.glyph, self.width) = (glyph, width as u8);
        // Terminals disagree on sequences that change a glyph's width or join it to another.
        if !chars.as_str().is_empty() && symbol.width() == width {
            let marks = chars.take_while(|&c| c.width() == Some(0) && c != '\u{200d}');
            self.marks.iter_mut().zip(marks).for_each(|(slot, mark)| *slot = mark);
        }
    }

    /// Reduces the colours to the profile's and drops unseen ones, so that like tiles are equal.
    pub fn reduced(mut self, profile: &DisplayProfile) -> Self {
        self.fg = if self.shows_fg() { reduce(self.fg, profile.depth) } else { Color::Reset };
        self.bg = reduce(self.bg, profile.depth);
        self
    }

    /// One character in one cell.
    pub fn is_simple(&self) -> bool {
        self.width == 1 && self.marks[0] == '\0'
    }

    /// A block character in the colour of the terminal's background, on the colour of the model.
    pub fn is_reversed_block(&self) -> bool {
        self.modifier == Modifier::REVERSED
            && self.glyph != ' '
            && BlockShape::of(self.glyph).is_some()
    }

    pub fn shows_fg(&self) -> bool {
        self.glyph != ' ' || !self.modifier.is_empty() || self.marks[0] != '\0'
    }

    pub fn write_glyph(&self, out: &mut Vec<u8>) {
        let marks = self.marks.into_iter().take_while(|&mark| mark != '\0');
        for c in std::iter::once(self.glyph).chain(marks) {
            out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}
