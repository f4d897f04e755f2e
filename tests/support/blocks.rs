//! What a cell of block elements looks like, from the characters' names in Unicode.

use vt100::Color;

use super::emulator::Appearance;

/// The pixels across and down a cell.
pub const CELL: (usize, usize) = (8, 16);

/// Whether a character inks a pixel of the cell, or None if it is no space or solid block element.
pub fn inks(glyph: char, x: usize, y: usize) -> Option<bool> {
    /// The quadrants of U+2596 to U+259F, with a bit for each from the top left.
    const QUADRANTS: [u8; 10] = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];
    let code = glyph as usize;
    Some(match glyph {
        ' ' => false,
        '▀' => y < 8,
        '▁'..='█' => y >= 16 - 2 * (code - 0x2580),
        '▉'..='▏' => x < 0x2590 - code,
        '▐' => x >= 4,
        '▔' => y < 2,
        '▕' => x >= 7,
        '▖'..='▟' => QUADRANTS[code - 0x2596] >> (y / 8 * 2 + x / 4) & 1 == 1,
        _ => return None,
    })
}

/// A cell's pixels row by row, or None if it holds text. The terminal's background is None.
pub fn pixels(cell: &Appearance) -> Option<Vec<Option<[u8; 3]>>> {
    let glyph = cell.text.chars().next()?;
    let pixel = |at: usize| {
        let shows_fg = inks(glyph, at % CELL.0, at / CELL.0)? != cell.is_reversed;
        Some(levels(if shows_fg { cell.fg } else { cell.bg }))
    };
    (0..CELL.0 * CELL.1).map(pixel).collect()
}

/// The levels are xterm's.
fn levels(color: Color) -> Option<[u8; 3]> {
    match color {
        Color::Rgb(r, g, b) => Some([r, g, b]),
        Color::Idx(grey @ 232..) => Some([8 + 10 * (grey - 232); 3]),
        Color::Idx(index @ 16..) => Some([36, 6, 1].map(|place| match (index - 16) / place % 6 {
            0 => 0,
            step => 55 + 40 * step,
        })),
        _ => None,
    }
}
