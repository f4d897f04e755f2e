//! The block characters, and the part of a cell that each one covers.

use std::sync::LazyLock;

use foldhash::HashMap;
use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use super::options::Display;

const HALVES: [char; 4] = [' ', '▀', '▄', '█'];

/// These characters ink as many eighths of a cell as their index says.
pub(super) const LOWER_EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
pub(super) const LEFT_EIGHTHS: [char; 9] = [' ', '▏', '▎', '▍', '▌', '▋', '▊', '▉', '█'];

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

/// The part of a cell that a block character inks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockShape {
    /// A grid of 8 × 24, which eighths and thirds both fit, with a byte for each row.
    inked: [u64; 3],
    /// The number of bits that are set.
    parts: u8,
    /// The character that inks the rest, if every font with this one has it.
    pub inverse: Option<char>,
}

impl BlockShape {
    const PARTS: f32 = 192.0;

    pub fn of(glyph: char) -> Option<Self> {
        static SHAPES: LazyLock<HashMap<char, BlockShape>> = LazyLock::new(shapes);
        match glyph {
            ' ' => Some(Self { inked: [0; 3], parts: 0, inverse: Some('█') }),
            _ => SHAPES.get(&glyph).copied(),
        }
    }

    /// The share of the cell that is inked.
    pub fn share(&self) -> f32 {
        f32::from(self.parts) / Self::PARTS
    }

    /// The share of the cell that both ink.
    pub fn overlap(&self, other: &Self) -> f32 {
        let both = self.inked.iter().zip(other.inked).map(|(a, b)| (a & b).count_ones());
        both.sum::<u32>() as f32 / Self::PARTS
    }
}

/// These four lie outside the octants' own range, and kitty leaves them to the font.
pub(super) fn is_corner_octant(glyph: char) -> bool {
    ('\u{1cea0}'..='\u{1ceab}').contains(&glyph)
}

fn shapes() -> HashMap<char, BlockShape> {
    let mut masks = HashMap::default();
    for glyphs in [&QUADRANTS[..], &SEXTANTS, &OCTANTS] {
        let rows = glyphs.len().ilog2() as usize / 2;
        for (bits, &glyph) in glyphs.iter().enumerate() {
            masks.insert(glyph, mask(|x, y| bits >> (y * rows / 24 * 2 + x / 4) & 1 == 1));
        }
    }
    for eighths in 0..=8 {
        masks.insert(LOWER_EIGHTHS[eighths], mask(|_, y| y >= 24 - 3 * eighths));
        masks.insert(LEFT_EIGHTHS[eighths], mask(|x, _| x < eighths));
    }
    masks.extend([('▔', mask(|_, y| y < 3)), ('▕', mask(|x, _| x == 7))]);

    let glyphs: HashMap<_, _> = masks.iter().map(|(&glyph, &inked)| (inked, glyph)).collect();
    let is_element = |glyph: char| glyph <= '\u{259f}';
    let shapes = masks.into_iter().map(|(glyph, inked)| {
        let inverse = glyphs.get(&inked.map(|bits| !bits)).copied();
        let inverse = inverse.filter(|&inverse| {
            is_element(inverse) || !(is_element(glyph) || is_corner_octant(inverse))
        });
        let parts = inked.iter().map(|bits| bits.count_ones() as u8).sum();
        (glyph, BlockShape { inked, parts, inverse })
    });
    shapes.collect()
}

fn mask(is_inked: impl Fn(usize, usize) -> bool) -> [u64; 3] {
    [0, 8, 16]
        .map(|top| (0..64).map(|bit| u64::from(is_inked(bit % 8, top + bit / 8)) << bit).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inverse_inks_the_rest_and_needs_no_newer_font() {
        for (glyph, shape) in shapes() {
            let Some(inverse) = shape.inverse else {
                assert!("▁▂▃▅▆▊▋▍▎▏".contains(glyph) || shape.parts == 168, "{glyph}");
                continue;
            };
            let rest = BlockShape::of(inverse).unwrap();
            assert_eq!((shape.overlap(&rest), shape.parts + rest.parts), (0.0, 192));
            assert!(glyph > '\u{259f}' || inverse <= '\u{259f}', "{glyph}");
        }
    }

    #[test]
    fn shapes_overlap_by_their_common_area() {
        // The last is BLOCK SEXTANT-1.
        for (a, b, share) in
            [('▃', '▊', 18.0 / 64.0), ('▔', '▕', 1.0 / 64.0), ('▆', '\u{1fb00}', 1.0 / 24.0)]
        {
            let [a, b] = [a, b].map(|glyph| BlockShape::of(glyph).unwrap());
            assert_eq!(a.overlap(&b), share);
        }
    }
}
