//! The block characters, and the part of a cell that each one covers.

use std::sync::LazyLock;

use foldhash::HashMap;
use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use super::profile::Display;

const HALVES: [char; 4] = [' ', '▀', '▄', '█'];

/// A display's characters, by the bits of the pixels that they ink, row by row from the top left.
pub(super) fn glyphs(display: Display) -> &'static [char] {
    match display {
        Display::Quadrant => &QUADRANTS,
        Display::Sextant => &SEXTANTS,
        Display::Octant => &OCTANTS,
        Display::Braille => &BRAILLE,
        _ => &HALVES,
    }
}

/// A block character on a grid of 2 × 12, which halves, thirds and quarters all fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockShape {
    pub inked: u32,
    /// The character that inks the rest.
    pub inverse: char,
}

impl BlockShape {
    pub const PARTS: u32 = 24;
    pub const WHOLE: u32 = (1 << Self::PARTS) - 1;

    pub fn of(glyph: char) -> Option<Self> {
        static SHAPES: LazyLock<HashMap<char, BlockShape>> = LazyLock::new(|| {
            [&QUADRANTS[..], &SEXTANTS, &OCTANTS].into_iter().flat_map(shapes).collect()
        });
        match glyph {
            ' ' => Some(Self { inked: 0, inverse: '█' }),
            '▀' => Some(Self { inked: 0xfff, inverse: '▄' }),
            '▄' => Some(Self { inked: 0xfff << 12, inverse: '▀' }),
            _ => SHAPES.get(&glyph).copied(),
        }
    }
}

fn shapes(glyphs: &[char]) -> impl Iterator<Item = (char, BlockShape)> {
    let rows = glyphs.len().ilog2() / 2;
    glyphs.iter().zip(glyphs.iter().rev()).enumerate().map(move |(bits, (&glyph, &inverse))| {
        let inked =
            (0..12).map(|row| (bits as u32 >> (row * rows / 12 * 2) & 3) << (row * 2)).sum();
        (glyph, BlockShape { inked, inverse })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_has_one_shape_in_every_set_and_its_inverse_inks_the_rest() {
        for (glyph, shape) in [&QUADRANTS[..], &SEXTANTS, &OCTANTS].into_iter().flat_map(shapes) {
            assert_eq!(BlockShape::of(glyph), Some(shape));
            assert_eq!(
                BlockShape::of(shape.inverse).unwrap().inked ^ shape.inked,
                BlockShape::WHOLE
            );
        }
    }
}
