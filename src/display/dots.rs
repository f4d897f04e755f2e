//! Pixels that are only on or off: braille, and blocks without colour.

use ratatui::style::Color;

use super::block_glyphs::glyphs;
use super::density::DensityMap;
use super::profile::DisplayProfile;
use super::tile::Tile;
use crate::color::Rgba;
use crate::shading::picture::Content;

/// The Bayer matrix. An ordered dither is stable in motion, so it sends less than error diffusion.
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// The faintest shade keeps some dots, or the silhouette would be lost.
const LEAST_DENSITY: f32 = 0.19;

/// `corner` is the place of the cell's first pixel in the picture.
pub(super) fn tile(
    pixels: &[Rgba],
    corner: (usize, usize),
    densities: &DensityMap,
    profile: &DisplayProfile,
) -> Tile {
    let (across, _) = profile.pixels_per_cell();
    let is_on = |place: usize, pixel: Rgba| match densities.content {
        _ if !pixel.is_mostly_opaque() => false,
        Content::Lines => true,
        Content::Shaded => {
            let rank = BAYER[(corner.1 + place / across) % 4][(corner.0 + place % across) % 4];
            let density = LEAST_DENSITY + (1.0 - LEAST_DENSITY) * densities.dot_share(pixel);
            density * 16.0 > f32::from(rank) + 0.5
        }
    };
    let dots = pixels.iter().enumerate();
    match dots.map(|(place, &pixel)| usize::from(is_on(place, pixel)) << place).sum() {
        0 => Tile::BLANK,
        bits => {
            Tile::new(glyphs(profile.display)[bits], densities.foreground(pixels), Color::Reset)
        }
    }
}
