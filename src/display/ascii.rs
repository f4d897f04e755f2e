//! Letters and punctuation: density inside the model, and shape along its outline and its lines.
//!
//! A cell has 2 × 4 pixels, which are bits 0 to 7, row by row from the top left.

use std::sync::LazyLock;

use ratatui::style::Color;

use super::density::{DensityMap, mean_color};
use super::tile::Tile;
use crate::color::Rgba;
use crate::shading::picture::Content;

pub(super) const RAMP: &[u8] = b".:-=+*#%@";

/// Each glyph with the pixels that it stands for, as rows from the top.
const STROKES: [(char, &str); 22] = [
    ('-', ".. ## .. .."),
    ('-', ".. .. ## .."),
    ('_', ".. .. .. ##"),
    ('"', "## .. .. .."),
    ('|', "#. #. #. #."),
    ('|', ".# .# .# .#"),
    ('/', ".# .# #. #."),
    ('/', ".. .# #. .."),
    ('\\', "#. #. .# .#"),
    ('\\', ".. #. .# .."),
    ('\'', ".# #. .. .."),
    ('\'', ".# .. .. .."),
    ('`', "#. .# .. .."),
    ('`', "#. .. .. .."),
    (',', ".. .. .# #."),
    ('.', ".. .. #. .#"),
    ('.', ".. .. .. #."),
    ('.', ".. .. .. .#"),
    ('=', ".. ## ## .."),
    ('+', "#. ## #. #."),
    ('+', ".# .# ## .#"),
    ('#', "## ## ## ##"),
];

pub(super) fn tile(pixels: &[Rgba], densities: &DensityMap) -> Tile {
    static BY_PIXELS: LazyLock<[char; 256]> =
        LazyLock::new(|| std::array::from_fn(|bits| nearest_stroke(bits as u8)));
    let covered: u8 = pixels
        .iter()
        .enumerate()
        .map(|(place, pixel)| u8::from(pixel.is_mostly_opaque()) << place)
        .sum();
    let glyph = match (densities.content, covered.count_ones()) {
        (_, 0) => ' ',
        (Content::Lines, _) | (Content::Shaded, 1..=3) => BY_PIXELS[usize::from(covered)],
        (Content::Shaded, _) => {
            let mean = mean_color(pixels);
            let density = densities.density(mean) * f32::from(mean.a) / 255.0;
            RAMP[((density * RAMP.len() as f32) as usize).min(RAMP.len() - 1)].into()
        }
    };
    Tile::new(glyph, densities.foreground(pixels), Color::Reset)
}

fn nearest_stroke(bits: u8) -> char {
    let best = STROKES.iter().min_by_key(|(_, rows)| {
        let marks = rows.bytes().filter(|&mark| mark != b' ').enumerate();
        let stroke = marks.map(|(place, mark)| u8::from(mark == b'#') << place).sum();
        distance_to(bits, stroke) + distance_to(stroke, bits)
    });
    best.map_or(' ', |&(glyph, _)| glyph)
}

/// The squared distances from each pixel of one set to the nearest of the other, summed.
fn distance_to(from: u8, to: u8) -> i32 {
    let pixels = |bits: u8| (0..8).filter(move |place| bits >> place & 1 == 1);
    let apart = |a: i32, b: i32| (a % 2 - b % 2).pow(2) + (a / 2 - b / 2).pow(2);
    pixels(from).filter_map(|a| pixels(to).map(|b| apart(a, b)).min()).sum()
}
