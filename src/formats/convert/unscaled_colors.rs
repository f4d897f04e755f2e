//! Guessing the scale of colours whose format does not state it.

use glam::{Vec3, Vec4};

use crate::color::Rgba;
use crate::formats::diagnostics::Result;
use crate::formats::limits::{extend, reserve};
use crate::formats::text::Scanner;
use crate::scene::attributes::Array;

/// How a colour's numbers are written. Files that were joined may have `1.0 0.0 0.0` beside
/// `0 255 0`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Integers,
    Floats,
}

impl Spelling {
    /// The spelling of the numbers that lie between two places in a text.
    pub fn between(start: &Scanner, end: &Scanner) -> Self {
        let text = &start.unread()[..start.unread().len() - end.unread().len()];
        let is_float =
            |pair: &[u8]| matches!(pair, [b'.' | b'e' | b'E', _] | [b',', b'0'..=b'9'] | [_, b'.']);
        if text.windows(2).any(is_float) { Self::Floats } else { Self::Integers }
    }
}

#[derive(Clone, Copy)]
struct UnscaledColor {
    /// A missing alpha is infinite.
    channels: [f32; 4],
    spelling: Spelling,
}

/// Colours from a format that does not say whether they run to 1, 255 or 65535. Most colours of a
/// spelling decide for all of it, since (1, 1, 0) alone could be either.
#[derive(Default)]
pub(crate) struct UnscaledColors {
    colors: Vec<Option<UnscaledColor>>,
}

impl UnscaledColors {
    /// `index` must be past all that were set. `channels` are red, green, blue and perhaps alpha.
    pub fn set(&mut self, index: usize, channels: &[f64], spelling: Spelling) {
        self.colors.resize(index, None);
        self.push(channels, spelling);
    }

    pub fn push(&mut self, channels: &[f64], spelling: Spelling) {
        let channel = |at| channels.get(at).map_or(f32::INFINITY, |&value: &f64| value as f32);
        self.colors.push(Some(UnscaledColor { channels: std::array::from_fn(channel), spelling }));
    }

    pub fn reserve(&mut self, more: usize) -> Result<()> {
        reserve(&mut self.colors, more)
    }

    pub fn append(&mut self, first_index: usize, other: &Self) -> Result<()> {
        if !other.colors.is_empty() {
            self.colors.resize(first_index, None);
            extend(&mut self.colors, &other.colors)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Array<Rgba> {
        self.scaled().collect()
    }

    pub fn scaled(&self) -> impl Iterator<Item = Option<Rgba>> {
        let (mut color_votes, mut alpha_votes) = (ScaleVotes::default(), ScaleVotes::default());
        for &UnscaledColor { channels: [r, g, b, a], spelling } in self.colors.iter().flatten() {
            color_votes.add(r.max(g).max(b), spelling);
            alpha_votes.add(a, spelling);
        }
        let scales = [Spelling::Integers, Spelling::Floats].map(|spelling| {
            Vec3::splat(color_votes.scale(spelling)).extend(alpha_votes.scale(spelling))
        });
        let is_all_clear = alpha_votes.0.iter().all(|tally| tally.largest == 0.0);
        let convert = move |UnscaledColor { channels, spelling }| {
            let color = Rgba::from_fractions(Vec4::from(channels) / scales[spelling as usize]);
            if is_all_clear { Rgba { a: 255, ..color } } else { color }
        };
        self.colors.iter().map(move |color| color.map(convert))
    }
}

const FULL_SCALES: [f32; 3] = [1.0, 255.0, 65535.0];

/// A tally for each spelling.
#[derive(Default)]
struct ScaleVotes([Tally; 2]);

#[derive(Default)]
struct Tally {
    /// How many values suggest each of the full scales.
    votes: [usize; FULL_SCALES.len()],
    largest: f32,
}

impl ScaleVotes {
    fn add(&mut self, value: f32, spelling: Spelling) {
        if !value.is_finite() {
            return;
        }
        let tally = &mut self.0[spelling as usize];
        tally.largest = tally.largest.max(value);
        // The thresholds are generous, as computed colours overshoot. Zero fits every scale, and so
        // does the integer 1.
        match value {
            512.0.. => tally.votes[2] += 1,
            2.0.. => tally.votes[1] += 1,
            _ if value > 0.0 && spelling == Spelling::Floats => tally.votes[0] += 1,
            _ => {}
        }
    }

    fn scale(&self, spelling: Spelling) -> f32 {
        /// Floats that all stay under this are overbright fractions, since as levels they would
        /// all be black.
        const OVERBRIGHT: f32 = 8.0;
        let Tally { votes, largest } = self.0[spelling as usize];
        let has_floats = self.0[Spelling::Floats as usize].largest > 0.0;
        match spelling {
            Spelling::Floats if largest < OVERBRIGHT => 1.0,
            // `%g` prints some of a file's floats as integers.
            Spelling::Integers if largest < OVERBRIGHT && has_floats => {
                self.scale(Spelling::Floats)
            }
            _ => {
                let total: usize = votes.iter().sum();
                let is_past_median = |&at: &usize| 2 * votes[..=at].iter().sum::<usize>() > total;
                FULL_SCALES[(0..votes.len()).find(is_past_median).unwrap_or(0)]
            }
        }
    }
}
