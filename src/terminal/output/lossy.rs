//! Lossy encoding: a picture is sent in fewer bytes by letting each cell be off by a *tolerance*.
//!
//! Errors are mean squares over a cell, in levels of sRGB, and are measured against what is on
//! the screen, so they never add up from frame to frame. The terminal's own colours are never
//! approximated, which keeps the silhouette true.

use glam::Vec3A;
use ratatui::style::Color;

use super::screen_writer::{Changes, Draft, ScreenWriter};
use crate::color::Rgba;
use crate::display::ColorDepth;
use crate::display::block_glyphs::BlockShape;
use crate::display::palette::{indexed_color, nearest_of_256, true_color};
use crate::display::sgr::SgrState;
use crate::display::tile::Tile;

/// Past the last, the model would lose its form, and fewer frames are the better bargain.
const TOLERANCES: [f32; 15] =
    [0.0, 1.0, 1.5, 2.2, 3.0, 4.0, 5.0, 6.3, 8.0, 10.0, 12.5, 15.5, 19.0, 24.0, 30.0];

/// The share of the allowed error that each saving may use up, leaving some for the others.
const FLAT_CELL_SHARE: f32 = 0.6;
const KEPT_COLOR_SHARE: f32 = 0.75;
const RUN_SHARE: f32 = 0.9;
const PALETTE_SHARE: f32 = 0.25;

/// The roots of the channels' shares in the error, which sum to 1.
const WEIGHTS: Vec3A = Vec3A::new(0.55, 0.72, 0.423);
/// Further from every colour than any tolerance.
const FAR: f32 = 1e4;
const LONGEST_RUN: usize = 24;
/// At three bytes each, more of these cost more than a new background and spaces.
const LONGEST_FULL_BLOCKS: usize = 5;

/// Remembers which tolerance fitted last, as the next frame will need about the same.
#[derive(Default)]
pub(super) struct LossyEncoder {
    step: usize,
}

/// A cell that differs from the screen.
struct DirtyCell {
    index: usize,
    appearance: Appearance,
    /// The error if it is left alone.
    error_if_skipped: f32,
    mean: Vec3A,
    /// The error if it is painted in its mean colour.
    variance: f32,
}

#[derive(Clone, Copy)]
struct Appearance {
    glyph: char,
    shape: Option<BlockShape>,
    fg: Vec3A,
    bg: Vec3A,
}

/// One attempt at a frame.
struct Attempt<'a> {
    wanted: &'a [Tile],
    depth: ColorDepth,
    /// The tolerance, squared.
    allowed: f32,
}

impl LossyEncoder {
    /// Paints all these cells, as nearly as `budget` bytes allow. Only if the widest tolerance
    /// is not enough does it use more.
    pub fn paint(
        &mut self,
        writer: &mut ScreenWriter,
        wanted: &[Tile],
        cells: &[usize],
        depth: ColorDepth,
        budget: usize,
    ) {
        let changed = cells.iter().filter(|&&index| wanted[index] != writer.shown()[index]);
        let dirty: Vec<_> = changed
            .map(|&index| DirtyCell::new(index, &wanted[index], &writer.shown()[index]))
            .collect();
        let attempt = |step: usize| {
            let limit = if step + 1 == TOLERANCES.len() { usize::MAX } else { budget };
            let mut draft = writer.draft();
            let fits = match step {
                0 => draft.paint_exactly(wanted, cells, limit),
                _ => Attempt { wanted, depth, allowed: TOLERANCES[step].powi(2) }
                    .paint(&dirty, &mut draft, limit),
            };
            fits.then(|| draft.finish())
        };
        let mut best: Option<Changes> = attempt(self.step);
        if best.is_some() {
            while let Some(finer) = self.step.checked_sub(1).and_then(attempt) {
                (self.step, best) = (self.step - 1, Some(finer));
            }
        }
        while best.is_none() {
            self.step += 1;
            best = attempt(self.step);
        }
        best.into_iter().for_each(|changes| writer.commit(changes));
    }
}

impl Attempt<'_> {
    fn paint(&self, dirty: &[DirtyCell], draft: &mut Draft, limit: usize) -> bool {
        let mut next = 0;
        for (place, cell) in dirty.iter().enumerate() {
            if cell.index < next {
                continue;
            }
            let sgr = draft.sgr();
            if cell.error_if_skipped <= self.allowed {
                // A space costs less than a step over it.
                let mut soon =
                    dirty[place..].iter().take(4).take_while(|it| it.index < cell.index + 4);
                let is_bridge =
                    cell.index == next && soon.any(|it| it.error_if_skipped > self.allowed);
                if !(is_bridge && cell.error_if_solid(color_vector(sgr.bg)) <= self.allowed) {
                    continue;
                }
            }
            let covered = match draft.erase(self.wanted, cell.index) {
                Some(erased) => erased,
                None => draft.paint(cell.index, self.cheapest(&dirty[place..], sgr)),
            };
            next = cell.index + covered;
            if draft.len() > limit {
                return false;
            }
        }
        true
    }

    /// The tile for the first of these cells that costs the fewest bytes in this SGR state.
    fn cheapest(&self, dirty: &[DirtyCell], sgr: SgrState) -> Tile {
        let (cell, tile) = (&dirty[0], self.wanted[dirty[0].index]);
        let Appearance { fg, bg, shape, .. } = cell.appearance;
        let (current_fg, current_bg) = (foreground_vector(sgr.fg), color_vector(sgr.bg));
        let Some(shape) = shape.filter(|_| !tile.is_reversed_block()) else {
            let is_near = foreground_vector(tile.fg).distance_squared(current_fg) <= self.allowed;
            return Tile {
                fg: if is_near { sgr.fg } else { self.shortest_color(tile.fg) },
                ..tile
            };
        };
        if cell.error_if_solid(current_bg) <= self.allowed {
            return Tile::solid(sgr.bg);
        }
        let run = dirty.iter().zip(cell.index..).take(LONGEST_FULL_BLOCKS + 1);
        let matches_fg = run.take_while(|(it, index)| {
            it.index == *index && it.error_if_solid(current_fg) <= self.allowed
        });
        if (1..=LONGEST_FULL_BLOCKS).contains(&matches_fg.count()) {
            return Tile::new('█', sgr.fg, sgr.bg);
        }

        // The two parts, as (colour, its vector, its share of the cell), either way round.
        let share = shape.share();
        let (inked, rest) = ((tile.fg, fg, share), (tile.bg, bg, 1.0 - share));
        let may_swap =
            tile.fg != Color::Reset && tile.bg != Color::Reset && shape.inverse.is_some();
        let orientations =
            [(tile.glyph, inked, rest), (shape.inverse.unwrap_or(tile.glyph), rest, inked)];
        let orientations = &orientations[..1 + usize::from(may_swap)];
        let error = |(_, color_vector, share): (Color, Vec3A, f32), with: Vec3A| {
            share * color_vector.distance_squared(with)
        };
        for &(glyph, front, back) in orientations {
            if share > 0.0 && error(front, current_fg) + error(back, current_bg) <= self.allowed {
                return Tile::new(glyph, sgr.fg, sgr.bg);
            }
        }
        if let Some(color) = self.color_for_run(dirty) {
            return Tile::solid(color);
        }
        if share == 0.0 {
            return tile;
        }
        for &(glyph, front, back) in orientations {
            if error(back, current_bg) <= self.allowed * KEPT_COLOR_SHARE {
                return Tile::new(glyph, self.shortest_color(front.0), sgr.bg);
            }
            if error(front, current_fg) <= self.allowed * KEPT_COLOR_SHARE {
                return Tile::new(glyph, sgr.fg, self.shortest_color(back.0));
            }
        }
        Tile::new(tile.glyph, self.shortest_color(tile.fg), self.shortest_color(tile.bg))
    }

    /// One colour that will do for as many cells as possible, from the first on.
    fn color_for_run(&self, dirty: &[DirtyCell]) -> Option<Color> {
        let first =
            dirty.first().filter(|first| first.variance <= self.allowed * FLAT_CELL_SHARE)?;
        let (mut sum, mut mean) = (first.mean, first.mean);
        for (count, cell) in dirty.iter().enumerate().take(LONGEST_RUN).skip(1) {
            let wider = (sum + cell.mean) / (count + 1) as f32;
            let suits = |cell: &DirtyCell| cell.error_if_solid(wider) <= self.allowed * RUN_SHARE;
            if cell.index != first.index + count || !suits(first) || !suits(cell) {
                break;
            }
            (sum, mean) = (sum + cell.mean, wider);
        }
        let mut candidates = [mean, first.mean].into_iter().flat_map(|mean| {
            let [r, g, b] = (mean / WEIGHTS + 0.5).to_array().map(|level| level as u8);
            let color = Rgba::opaque(r, g, b);
            match self.depth {
                ColorDepth::Truecolor => {
                    [self.shortest_color(true_color(color)), true_color(color)]
                }
                _ => [nearest_of_256(color); 2],
            }
        });
        candidates.find(|&color| first.error_if_solid(color_vector(color)) <= self.allowed)
    }

    /// One of the 256 colours takes 11 bytes and not 19, so it is used where it is near enough.
    fn shortest_color(&self, color: Color) -> Color {
        let Color::Rgb(r, g, b) = color else { return color };
        let indexed = nearest_of_256(Rgba::opaque(r, g, b));
        if color_vector(indexed).distance_squared(color_vector(color))
            <= self.allowed * PALETTE_SHARE
        {
            indexed
        } else {
            color
        }
    }
}

impl DirtyCell {
    fn new(index: usize, wanted: &Tile, shown: &Tile) -> Self {
        let appearance = Appearance::of(wanted);
        let is_plain =
            (shown.modifier.is_empty() || shown.is_reversed_block()) && shown.is_simple();
        let error_if_skipped =
            if is_plain { appearance.error(&Appearance::of(shown)) } else { f32::MAX };
        let (mean, variance) = match appearance.shape.map(|shape| shape.share()) {
            Some(0.0) => (appearance.bg, 0.0),
            Some(share) => (
                appearance.bg.lerp(appearance.fg, share),
                share * (1.0 - share) * appearance.fg.distance_squared(appearance.bg),
            ),
            None => (appearance.bg, f32::INFINITY),
        };
        Self { index, appearance, error_if_skipped, mean, variance }
    }

    fn error_if_solid(&self, color_vector: Vec3A) -> f32 {
        self.variance + self.mean.distance_squared(color_vector)
    }
}

impl Appearance {
    fn of(tile: &Tile) -> Self {
        let (fg, bg) = (foreground_vector(tile.fg), color_vector(tile.bg));
        let (fg, bg) = if tile.is_reversed_block() { (bg, fg) } else { (fg, bg) };
        Self { glyph: tile.glyph, shape: BlockShape::of(tile.glyph), fg, bg }
    }

    fn error(&self, other: &Self) -> f32 {
        let (ours, theirs) = match (self.shape, other.shape) {
            (Some(ours), Some(theirs)) => (ours, theirs),
            _ if self.glyph != other.glyph => return f32::MAX,
            _ => return self.fg.distance_squared(other.fg) + self.bg.distance_squared(other.bg),
        };
        // Rounding must not leave a sliver between equal shapes, as `FAR` would magnify it.
        let part = |share: f32, a: Vec3A, b: Vec3A| {
            if share > 1e-4 { share * a.distance_squared(b) } else { 0.0 }
        };
        let both = ours.overlap(&theirs);
        part(both, self.fg, other.fg)
            + part(ours.share() - both, self.fg, other.bg)
            + part(theirs.share() - both, self.bg, other.fg)
            + part(1.0 - ours.share() - theirs.share() + both, self.bg, other.bg)
    }
}

/// A colour as a weighted RGB vector. Those that the theme decides are each far from all others.
fn color_vector(color: Color) -> Vec3A {
    let Rgba { r, g, b, .. } = match color {
        Color::Rgb(r, g, b) => Rgba::opaque(r, g, b),
        Color::Indexed(index @ 16..) => indexed_color(index),
        Color::Indexed(index) => return Vec3A::X * FAR * f32::from(index + 2),
        _ => return Vec3A::X * FAR,
    };
    Vec3A::new(r.into(), g.into(), b.into()) * WEIGHTS
}

/// The default foreground is not the default background.
fn foreground_vector(color: Color) -> Vec3A {
    if color == Color::Reset { Vec3A::X * -FAR } else { color_vector(color) }
}
