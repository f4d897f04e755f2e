//! `--display blocks`: the block character and the two colours that fit a cell's pixels best.
//!
//! A character splits the cell in two parts, and each part is shown in its mean colour. The squared
//! error that this leaves is a constant less |sum|² / area for each part, so the best split follows
//! from the sums over the cell's rows and columns, with no second pass over its pixels.

use glam::{Vec4, Vec4Swizzles};
use ratatui::style::{Color, Modifier};
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use super::block_glyphs::{BlockShape, LEFT_EIGHTHS, LOWER_EIGHTHS, is_corner_octant};
use super::blocks::opaque_tile;
use super::palette::{indexed_color, reduce, true_color};
use super::profile::{BLOCK_PIXELS, BlockSet, DisplayProfile};
use super::tile::Tile;
use crate::color::Rgba;

/// A split must lower the mean squared error, summed over the channels, by this much. A smaller
/// gain cannot be seen, and a cell of one colour takes half the bytes.
const LEAST_GAIN: f32 = 3.0;
/// An unknown background is most often dark, so errors are measured on black. A pixel that shows it
/// in place of the model, or the reverse, costs this much more, so that dark parts keep their
/// shape.
const COVERAGE_ERROR: f32 = 3.0 * 60.0 * 60.0;
/// A part that is covered less than this shows a known background as it is.
const LEAST_COVERAGE: f32 = 1.0 / 32.0;
/// On an unknown background, a cell that is covered this much is never left blank.
const THIN_COVERAGE: f32 = 0.15;

/// Some of a cell's pixels.
#[derive(Clone, Copy, Default)]
struct Part {
    /// The sums of red, green, blue and alpha, each from 0 to 255.
    sum: Vec4,
    /// The number of pixels.
    area: f32,
}

/// A character, and the part of the cell that it inks.
#[derive(Clone, Copy)]
struct Split {
    glyph: char,
    inked: Part,
}

/// Running sums over a cell's pixels.
struct Sums {
    across: usize,
    down: usize,
    /// The sums of the left and the right half above each row.
    above: [[Vec4; 2]; BLOCK_PIXELS.1 + 1],
    /// The sum to the left of each column.
    before: [Vec4; BLOCK_PIXELS.0 + 1],
}

/// The pixels are overwritten with what they show on the terminal's background.
pub(super) fn tile(pixels: &mut [Rgba], profile: &DisplayProfile) -> Tile {
    let (all, any) = pixels.iter().fold((u32::MAX, 0), |(all, any), pixel| {
        let bits = pixel.to_bits();
        (all & bits, any | bits)
    });
    let is_opaque = Rgba::from_bits(all).a == u8::MAX;
    if is_opaque && all == any {
        return opaque_tile(' ', [pixels[0]; 2], pixels[0], profile.depth);
    }
    if !is_opaque {
        pixels.iter_mut().for_each(|pixel| *pixel = shown(*pixel, profile.background));
    }
    let sums = Sums::of(pixels, profile.pixels_per_cell());
    if is_opaque || profile.background.is_some() {
        let split = sums.best_split(profile.block_set, |part| part.explained(part.area));
        blended_tile(split, sums.whole(), profile)
    } else {
        let split = sums.best_split(profile.block_set, Part::cut_out_score);
        cut_out_tile(split, &sums, profile)
    }
}

/// A pixel keeps its alpha over a known background, and is either opaque or clear over an unknown
/// one.
fn shown(pixel: Rgba, background: Option<Rgba>) -> Rgba {
    match background {
        Some(background) => Rgba { a: pixel.a, ..pixel.over(background) },
        None if pixel.is_mostly_opaque() => Rgba { a: u8::MAX, ..pixel },
        None => Rgba::CLEAR,
    }
}

/// The tile for pixels that are opaque, or have been blended with the background.
fn blended_tile(split: Split, whole: Part, profile: &DisplayProfile) -> Tile {
    let color = |part: Part| {
        let mean = part.mean(part.area);
        let is_background = profile.background.is_some_and(|background| {
            let coverage = part.covered() / part.area;
            coverage < LEAST_COVERAGE || coverage < 0.5 && beats_palette(background, mean, profile)
        });
        (!is_background).then_some(mean)
    };
    let back = color(whole.without(split.inked));
    let front = if split.glyph == ' ' { back } else { color(split.inked) };
    tile_of(split.glyph, [front, back], whole.mean(whole.area), profile)
}

/// Whether the background is nearer to a colour than the palette comes, which would leave a halo.
fn beats_palette(background: Rgba, color: Rgba, profile: &DisplayProfile) -> bool {
    let Color::Indexed(index) = reduce(true_color(color), profile.depth) else { return false };
    let distance = |other: Rgba| channels(other).distance_squared(channels(color));
    distance(background) <= distance(indexed_color(index))
}

/// The tile for pixels that cannot be blended, as any guess at the background could leave a fringe.
fn cut_out_tile(split: Split, sums: &Sums, profile: &DisplayProfile) -> Tile {
    let color = |part: Part| (part.covered() * 2.0 >= part.area).then(|| part.mean(part.covered()));
    let whole = sums.whole();
    let mean = whole.mean(whole.covered());
    let back = color(whole.without(split.inked));
    let front = if split.glyph == ' ' { back } else { color(split.inked) };
    if front.or(back).is_none() && whole.covered() >= THIN_COVERAGE * whole.area {
        // A line through the middle of the cell covers no character by half, and would be broken.
        let quadrants = sums.grid::<4>().map(Part::covered);
        let most = quadrants.into_iter().fold(0.0, f32::max);
        let bits: usize = (0..4).map(|bit| usize::from(quadrants[bit] > 0.7 * most) << bit).sum();
        return Tile::new(QUADRANTS[bits], true_color(mean), Color::Reset);
    }
    tile_of(split.glyph, [front, back], mean, profile)
}

/// A colour of None is the terminal's background.
fn tile_of(glyph: char, colors: [Option<Rgba>; 2], mean: Rgba, profile: &DisplayProfile) -> Tile {
    let on_background = |glyph, color| Tile::new(glyph, true_color(color), Color::Reset);
    match colors {
        [None, None] => Tile::BLANK,
        // Some fonts stop short of the cell's foot, where the gap shows the background colour.
        [Some(front), Some(back)] if glyph == '▄' => {
            opaque_tile('▀', [back, front], mean, profile.depth)
        }
        [Some(front), Some(back)] => opaque_tile(glyph, [front, back], mean, profile.depth),
        [Some(front), None] => on_background(glyph, front),
        [None, Some(back)] => match BlockShape::of(glyph).and_then(|shape| shape.inverse) {
            Some(inverse) => on_background(inverse, back),
            // Only reverse video can ink a character in the background's colour.
            None => Tile { modifier: Modifier::REVERSED, ..on_background(glyph, back) },
        },
    }
}

fn channels(color: Rgba) -> Vec4 {
    Vec4::new(color.r.into(), color.g.into(), color.b.into(), 0.0)
}

impl Part {
    fn with(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, area: self.area + other.area }
    }

    fn without(self, other: Self) -> Self {
        Self { sum: self.sum - other.sum, area: self.area - other.area }
    }

    /// The number of pixels that the model covers.
    fn covered(self) -> f32 {
        self.sum.w * (1.0 / 255.0)
    }

    fn mean(self, pixels: f32) -> Rgba {
        let mean = self.sum / pixels + 0.5;
        Rgba::opaque(mean.x as u8, mean.y as u8, mean.z as u8)
    }

    /// How much less squared error the mean of this many pixels leaves than black does.
    fn explained(self, pixels: f32) -> f32 {
        self.sum.xyz().length_squared() / pixels.max(0.01)
    }

    /// The same for a part that is shown either wholly covered or wholly clear.
    fn cut_out_score(self) -> f32 {
        let covered = self.covered();
        let clear = self.area - covered;
        let explained_by_each = self.explained(covered) / covered.max(0.01);
        explained_by_each * (covered - clear).max(0.0) - COVERAGE_ERROR * covered.min(clear)
    }
}

impl Sums {
    fn of(pixels: &[Rgba], (across, down): (usize, usize)) -> Self {
        // The four channels are summed at once, in 16 bits each, which a cell cannot overflow.
        let widen = |pixel: &Rgba| {
            let bits = u64::from(pixel.to_bits());
            (bits | bits << 24) & 0x00ff_00ff_00ff_00ff
        };
        let unpack = |sum: u64| Vec4::from([0, 32, 16, 48].map(|at| f32::from((sum >> at) as u16)));
        let mut above = [[Vec4::ZERO; 2]; BLOCK_PIXELS.1 + 1];
        let mut columns = [0; BLOCK_PIXELS.0];
        for (row, above) in pixels.chunks_exact(across).zip(&mut above[1..]) {
            columns.iter_mut().zip(row).for_each(|(column, pixel)| *column += widen(pixel));
            let (left, right) = columns[..across].split_at(across / 2);
            *above = [left, right].map(|half| unpack(half.iter().sum()));
        }
        let mut before = [Vec4::ZERO; BLOCK_PIXELS.0 + 1];
        for (x, &column) in columns.iter().enumerate() {
            before[x + 1] = before[x] + unpack(column);
        }
        Self { across, down, above, before }
    }

    fn whole(&self) -> Part {
        Part { sum: self.before[self.across], area: (self.across * self.down) as f32 }
    }

    /// The cell in `N` equal parts, two to a row. A border may pass through a row of pixels.
    fn grid<const N: usize>(&self) -> [Part; N] {
        let above = |border: usize, half: usize| {
            let (y, rest) = (border * self.down / (N / 2), border * self.down % (N / 2));
            let next = self.above[(y + 1).min(self.down)][half];
            self.above[y][half].lerp(next, rest as f32 / (N / 2) as f32)
        };
        let area = self.whole().area / N as f32;
        std::array::from_fn(|place| {
            let (row, half) = (place / 2, place % 2);
            Part { sum: above(row + 1, half) - above(row, half), area }
        })
    }

    /// The split whose two parts score highest, which is a space if none gains enough.
    fn best_split(&self, set: BlockSet, score: impl Fn(Part) -> f32) -> Split {
        let whole = self.whole();
        let mut best = Split { glyph: ' ', inked: Part::default() };
        let mut highest = score(whole) + LEAST_GAIN * whole.area;
        let mut consider = |glyph: char, inked: Part| {
            let total = score(inked) + score(whole.without(inked));
            if total > highest {
                (best, highest) = (Split { glyph, inked }, total);
            }
        };
        for y in (0..self.down).step_by(self.down.div_ceil(8)).skip(1) {
            let upper =
                Part { sum: self.above[y][0] + self.above[y][1], area: (y * self.across) as f32 };
            consider(LOWER_EIGHTHS[8 - y * 8 / self.down], whole.without(upper));
        }
        for x in 1..self.across {
            let left = Part { sum: self.before[x], area: (x * self.down) as f32 };
            consider(LEFT_EIGHTHS[x * 8 / self.across], left);
        }
        let quadrants = self.grid::<4>();
        for (bit, quadrant) in quadrants.into_iter().enumerate() {
            consider(QUADRANTS[1 << bit], quadrant);
        }
        consider('▚', quadrants[0].with(quadrants[3]));
        if set >= BlockSet::Sextants {
            ordered_splits(self.grid::<6>(), &SEXTANTS, &mut consider);
        }
        if set >= BlockSet::Octants {
            ordered_splits(self.grid::<8>(), &OCTANTS, &mut consider);
        }
        best
    }
}

/// Offers each way to split the parts at a threshold, in the channel where they differ most.
fn ordered_splits<const N: usize>(
    parts: [Part; N],
    glyphs: &[char],
    consider: &mut impl FnMut(char, Part),
) {
    let sums = parts.iter().map(|part| part.sum);
    let range = sums.clone().fold(Vec4::MIN, Vec4::max) - sums.fold(Vec4::MAX, Vec4::min);
    let channel = range.max_position();
    let mut order: [usize; N] = std::array::from_fn(|place| place);
    order.sort_unstable_by(|&a, &b| parts[b].sum[channel].total_cmp(&parts[a].sum[channel]));
    let whole = parts.into_iter().fold(Part::default(), Part::with);
    let (mut bits, mut inked) = (0, Part::default());
    for &place in &order[..N - 1] {
        (bits, inked) = (bits | 1 << place, inked.with(parts[place]));
        if is_corner_octant(glyphs[bits]) {
            consider(glyphs[glyphs.len() - 1 - bits], whole.without(inked));
        } else {
            consider(glyphs[bits], inked);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::display::{ColorDepth, Display};
    use crate::testing::seeded;

    const BLOCKS: DisplayProfile = DisplayProfile::new(Display::Blocks, ColorDepth::Truecolor);
    const RED: Rgba = Rgba::opaque(255, 0, 0);
    const BLUE: Rgba = Rgba::opaque(0, 0, 255);

    fn fit(profile: DisplayProfile, pixel: impl Fn(usize, usize) -> Rgba) -> Tile {
        let (across, down) = profile.pixels_per_cell();
        let mut pixels: Vec<_> =
            (0..across * down).map(|at| pixel(at % across, at / across)).collect();
        tile(&mut pixels, &profile).reduced(&profile)
    }

    fn cut_out(profile: DisplayProfile, is_covered: impl Fn(usize, usize) -> bool) -> Tile {
        fit(profile, |x, y| if is_covered(x, y) { RED } else { Rgba::CLEAR })
    }

    /// Whether a block element inks a pixel of 8 × 16, by its name in Unicode.
    fn inks(glyph: char, x: usize, y: usize) -> bool {
        let code = glyph as usize;
        match glyph {
            ' ' => false,
            '▀' => y < 8,
            '▁'..='█' => y >= 16 - 2 * (code - 0x2580),
            '▉'..='▏' => x < 0x2590 - code,
            '▐' => x >= 4,
            '▔' => y < 2,
            '▕' => x >= 7,
            _ => [4, 8, 1, 13, 9, 7, 11, 2, 6, 14][code - 0x2596] >> (y / 8 * 2 + x / 4) & 1 == 1,
        }
    }

    fn elements() -> impl Iterator<Item = char> {
        ('▀'..='▐').chain('▔'..='▟')
    }

    fn color_at(tile: Tile, x: usize, y: usize) -> Color {
        let is_reversed = tile.modifier == Modifier::REVERSED;
        if inks(tile.glyph, x, y) != is_reversed { tile.fg } else { tile.bg }
    }

    #[test]
    fn every_block_element_and_its_inverse_is_shown_exactly_on_any_background() {
        for background in [None, Some(Rgba::opaque(0, 0, 0)), Some(Rgba::opaque(250, 240, 230))] {
            for (glyph, side) in elements().flat_map(|glyph| [(glyph, true), (glyph, false)]) {
                let is_covered = |x, y| inks(glyph, x, y) == side;
                let tile = cut_out(DisplayProfile { background, ..BLOCKS }, is_covered);
                for (x, y) in (0..128).map(|at| (at % 8, at / 8)) {
                    let expected = if is_covered(x, y) { true_color(RED) } else { Color::Reset };
                    assert_eq!(color_at(tile, x, y), expected, "{glyph} {side}: {tile:?}");
                }
            }
        }
    }

    #[test]
    fn a_slanted_edge_is_blended_only_with_a_known_background() {
        let is_covered = |x, y| 2 * x < y;
        let tile = cut_out(BLOCKS, is_covered);
        assert_eq!((tile.fg, tile.bg), (true_color(RED), Color::Reset));
        let tile = cut_out(DisplayProfile { background: Some(BLUE), ..BLOCKS }, is_covered);
        let is_mixed = |color| matches!(color, Color::Rgb(1..=254, 0, 1..=254));
        assert!(is_mixed(tile.fg) || is_mixed(tile.bg), "{tile:?}");
    }

    #[test]
    fn a_background_that_the_palette_lacks_gets_no_halo() {
        let background = Some(Rgba::opaque(0, 43, 54));
        let profile = DisplayProfile { background, depth: ColorDepth::Ansi256, ..BLOCKS };
        let tile = cut_out(profile, |x, y| y >= 8 || (y == 7 && x < 3));
        assert_eq!(tile, Tile::new('▄', Color::Indexed(196), Color::Reset));
    }

    #[test]
    fn a_line_through_any_part_of_a_cell_is_seen() {
        for start in 0..=12 {
            assert_ne!(cut_out(BLOCKS, |_, y| (start..start + 4).contains(&y)), Tile::BLANK);
        }
    }

    #[test]
    fn sextants_and_octants_are_used_only_where_the_terminal_has_them() {
        // These are BLOCK SEXTANT-3 and BLOCK OCTANT-3.
        for (rows, needed, glyph) in
            [(5..11, BlockSet::Sextants, '\u{1fb03}'), (4..8, BlockSet::Octants, '\u{1cd00}')]
        {
            for block_set in [BlockSet::Elements, BlockSet::Sextants, BlockSet::Octants] {
                let pixel =
                    |x, y| if x < 4 && rows.contains(&y) { RED } else { Rgba::opaque(0, 0, 0) };
                let tile = fit(DisplayProfile { block_set, ..BLOCKS }, pixel);
                assert_eq!(tile.glyph == glyph, block_set >= needed, "{block_set:?} {tile:?}");
            }
        }
    }

    #[test]
    fn fewer_pixels_give_the_same_character_where_they_can_hold_it() {
        for downscale in [1, 2, 4] {
            let profile = DisplayProfile { downscale, ..BLOCKS };
            let step = usize::from(downscale);
            for glyph in ['▂', '▄', '▆', '▌', '▗', '▚'] {
                assert_eq!(cut_out(profile, |x, y| inks(glyph, x * step, y * step)).glyph, glyph);
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn no_block_element_fits_two_noisy_faces_better(
            colors in any::<[[u8; 3]; 2]>(),
            (a, b, c) in (-9..9_i32, -9..9_i32, -30..30_i32),
            noise in prop::collection::vec(0..32_u8, 128),
        ) {
            let pixel = |x: usize, y: usize| {
                let side = a * (x as i32 - 4) + b * (y as i32 - 8) > c;
                colors[usize::from(side)].map(|level| level ^ noise[y * 8 + x])
            };
            let places = || (0..128).map(|at| (at % 8, at / 8));
            let spread = |glyph, side, channel: usize| {
                let part = places().filter(|&(x, y)| inks(glyph, x, y) == side);
                let levels: Vec<_> = part.map(|(x, y)| f64::from(pixel(x, y)[channel])).collect();
                let mean = levels.iter().sum::<f64>() / levels.len() as f64;
                levels.iter().map(|level| (level - mean).powi(2)).sum::<f64>()
            };
            let least = elements()
                .map(|glyph| (0..6).map(|at| spread(glyph, at < 3, at % 3)).sum())
                .fold(f64::MAX, f64::min);
            let tile = fit(BLOCKS, |x, y| {
                let [r, g, b] = pixel(x, y);
                Rgba::opaque(r, g, b)
            });
            let mut error = 0.0;
            for (x, y) in places() {
                let Color::Rgb(r, g, b) = color_at(tile, x, y) else { panic!("{tile:?}") };
                let pairs = [r, g, b].into_iter().zip(pixel(x, y));
                error += pairs.map(|(a, b)| f64::from(a.abs_diff(b)).powi(2)).sum::<f64>();
            }
            // Rounding costs each channel at most a quarter.
            prop_assert!(error <= least + 128.0 * (f64::from(LEAST_GAIN) + 0.75));
        }
    }
}
