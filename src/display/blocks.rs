//! Half-blocks, quadrants, sextants and octants: the two colours that best stand for a cell.

use glam::IVec3;
use ratatui::style::Color;

use super::block_glyphs::glyphs;
use super::options::ColorDepth;
use super::palette::{nearest_mix, reduce, true_color};
use super::profile::{DisplayProfile, pixel_if_mostly_covered};
use super::tile::Tile;
use crate::color::Rgba;
use crate::shading::picture::Content;

/// With 16 colours, parts of a cell nearer than this in every channel are better shown as one mix.
const SHADE_RANGE: i32 = 48;

pub(super) fn tile(pixels: &[Rgba], content: Content, profile: &DisplayProfile) -> Tile {
    let mut colors = [IVec3::ZERO; 8];
    let (mut shown, mut solid) = (0, 0);
    for (place, &pixel) in pixels.iter().enumerate() {
        let color = match content {
            Content::Shaded => profile.flatten(pixel),
            Content::Lines => pixel_if_mostly_covered(pixel),
        };
        if let Some(color) = color {
            colors[place] = channels(color);
            shown |= 1 << place;
            solid |= usize::from(pixel.is_mostly_opaque()) << place;
        }
    }
    let colors = &colors[..pixels.len()];
    let whole = (1 << colors.len()) - 1;
    let glyphs = glyphs(profile.display);
    if shown != whole {
        // The terminal's background takes one of the two colours.
        let inked = if solid == 0 { shown } else { solid };
        return Tile::new(glyphs[inked], true_color(mean(colors, inked)), Color::Reset);
    }
    let inked = best_split(colors);
    let rest = if inked == whole { whole } else { whole ^ inked };
    let parts = [inked, rest].map(|part| mean(colors, part));
    opaque_tile(glyphs[inked], parts, mean(colors, whole), profile.depth)
}

/// The tile for a cell that the model fills, given the colours of its two parts and of the whole.
pub(super) fn opaque_tile(glyph: char, [fg, bg]: [Rgba; 2], mean: Rgba, depth: ColorDepth) -> Tile {
    if depth == ColorDepth::Ansi16
        && (channels(fg) - channels(bg)).abs().max_element() < SHADE_RANGE
    {
        let mix = nearest_mix(mean);
        let shade = [' ', '░', '▒'][usize::from(mix.quarters)];
        return Tile::new(shade, Color::Indexed(mix.fg), Color::Indexed(mix.bg));
    }
    let [fg, bg] = [fg, bg].map(|color| reduce(true_color(color), depth));
    if fg == bg { Tile::solid(fg) } else { Tile::new(glyph, fg, bg) }
}

/// The bits of the group, holding the first pixel, that leaves the least squared error when the
/// pixels are parted along the channel in which they differ most.
fn best_split(colors: &[IVec3]) -> usize {
    if colors.len() == 2 {
        return 1;
    }
    let whole = (1 << colors.len()) - 1;
    let low = colors.iter().copied().fold(IVec3::MAX, IVec3::min);
    let high = colors.iter().copied().fold(IVec3::MIN, IVec3::max);
    if low == high {
        return whole;
    }
    let channel = (high - low).max_position();
    let mut order: [usize; 8] = std::array::from_fn(|place| place);
    let order = &mut order[..colors.len()];
    order.sort_unstable_by_key(|&place| colors[place][channel]);

    let total: IVec3 = colors.iter().sum();
    let (mut sum, mut bits, mut best) = (IVec3::ZERO, 0, (0.0, whole));
    for (count, &place) in (1..colors.len()).zip(order.iter()) {
        sum += colors[place];
        bits |= 1 << place;
        let explained = sum.length_squared() as f32 / count as f32
            + (total - sum).length_squared() as f32 / (colors.len() - count) as f32;
        if explained > best.0 {
            best = (explained, bits);
        }
    }
    if best.1 & 1 == 1 { best.1 } else { whole ^ best.1 }
}

fn channels(color: Rgba) -> IVec3 {
    IVec3::new(color.r.into(), color.g.into(), color.b.into())
}

fn mean(colors: &[IVec3], bits: usize) -> Rgba {
    let count = bits.count_ones().max(1) as i32;
    let chosen = colors.iter().enumerate().filter(|(place, _)| bits >> place & 1 == 1);
    let sum: IVec3 = chosen.map(|(_, color)| color).sum();
    let mean = if count == 1 { sum } else { (sum + count / 2) / count };
    Rgba::opaque(mean.x as u8, mean.y as u8, mean.z as u8)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::display::Display;
    use crate::testing::seeded;

    const RED: Rgba = Rgba::opaque(255, 0, 0);

    #[test]
    fn clear_pixels_leave_the_terminals_own_background() {
        let profile = DisplayProfile::new(Display::Half, ColorDepth::Truecolor);
        let tile = tile(&[Rgba::CLEAR, RED], Content::Shaded, &profile);
        assert_eq!(tile, Tile::new('▄', Color::Rgb(255, 0, 0), Color::Reset));
    }

    #[test]
    fn partial_cover_blends_with_a_known_background_and_is_cut_off_without_one() {
        let unknown = DisplayProfile::new(Display::Half, ColorDepth::Truecolor);
        let black = DisplayProfile { background: Some(Rgba::opaque(0, 0, 0)), ..unknown };
        let pixels = [Rgba { a: 128, ..RED }, Rgba { a: 55, ..RED }];
        let blended = Tile::new('▀', Color::Rgb(188, 0, 0), Color::Rgb(128, 0, 0));
        assert_eq!(tile(&pixels, Content::Shaded, &black), blended);
        let cut = Tile::new('▀', Color::Rgb(255, 0, 0), Color::Reset);
        assert_eq!(tile(&pixels, Content::Shaded, &unknown), cut);
        assert_eq!(tile(&pixels, Content::Lines, &black), cut);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn no_other_split_of_eight_greys_is_better(levels in any::<[u8; 8]>()) {
            let error = |bits: usize| -> f64 {
                let group = |side| (0..8).filter(move |i| bits >> i & 1 == side).map(|i| f64::from(levels[i]));
                let spread = |side| {
                    let mean = group(side).sum::<f64>() / group(side).count() as f64;
                    group(side).map(|level| (level - mean).powi(2)).sum::<f64>()
                };
                spread(0) + spread(1)
            };
            let least = (0..256).map(error).fold(f64::MAX, f64::min);
            let chosen = best_split(&levels.map(|level| IVec3::splat(level.into())));
            prop_assert!(error(chosen) <= least + 0.1);
        }
    }
}
