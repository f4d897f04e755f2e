//! A frame as the bytes that bring the screen nearest to it within the link's allowance.
//!
//! Text goes first, and exactly. A picture that has changed then goes whole, as roughly as it must.
//! At rest, later frames make it exact piece by piece, so a key never waits for more than a piece.

mod canvas;
mod layout;
mod lossy;
mod patch;
mod pixels;
mod protocol;
mod screen_writer;
mod substitute;
mod update;

use std::ops::Range;

use ratatui::layout::Size;

use self::canvas::Canvas;
use self::lossy::LossyEncoder;
use self::pixels::PatchEncoder;
use self::screen_writer::ScreenWriter;
pub(crate) use self::update::{Motion, ScreenUpdate};
use super::pacer::Allowance;
use crate::display::tile::Tile;
use crate::display::{Display, DisplayProfile};

/// While the camera moves, text that takes over a third of a frame is finished only this often.
const FRAMES_PER_WHOLE_TEXT: usize = 4;

/// Blocks move if a frame may spend the larger of these on each of the model's cells, and give way to
/// half-blocks below the smaller. The gap keeps them from taking turns.
const BYTES_FOR_MOVING_BLOCKS: Range<usize> = 6..10;

#[derive(Default)]
pub(super) struct FrameEncoder {
    /// None when the screen must be cleared first.
    size: Option<Size>,
    writer: ScreenWriter,
    canvas: Canvas,
    lossy: LossyEncoder,
    pixels: PatchEncoder,
    /// The last frame whose picture was sent whole, if only roughly.
    last_complete: Vec<Tile>,
    frames_with_text_cut: usize,
    is_unfinished: bool,
    is_too_slow_for_blocks: bool,
}

impl FrameEncoder {
    /// Forgets what the terminal shows, so that the next frame clears the screen.
    pub fn invalidate(&mut self) {
        self.size = None;
    }

    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// What must be written before the screen is left.
    pub fn clean_up(&self) -> String {
        self.pixels.clean_up()
    }

    pub fn moving_profile(&self, profile: &DisplayProfile) -> DisplayProfile {
        let moving = self.pixels.moving_profile(profile);
        if self.is_too_slow_for_blocks {
            moving.with_half_blocks()
        } else if profile.display.has_pixels() && moving.display == Display::Half {
            DisplayProfile { display: Display::Blocks, ..moving }
        } else {
            moving
        }
    }

    pub fn encode(
        &mut self,
        frame: &ScreenUpdate,
        profile: &DisplayProfile,
        allowance: Allowance,
    ) -> Vec<u8> {
        let size = frame.screen.area.as_size();
        if self.size.replace(size) != Some(size) {
            self.pixels.remove_all(&mut self.writer);
            self.writer.clear(size);
            self.last_complete = self.writer.shown().to_vec();
        }
        self.canvas.fill(frame.screen, frame.area, profile);
        self.pixels.prepare(frame, profile, allowance, &mut self.canvas, &mut self.writer);
        self.judge_link(allowance.bytes);
        self.paint_text(frame.motion, allowance.bytes);
        self.paint_picture(frame.motion, profile, allowance.bytes);
        self.is_unfinished = frame.motion == Motion::Resting
            && (self.pixels.is_unfinished() || self.writer.shown() != self.canvas.tiles);
        self.writer.take()
    }

    /// The silhouette is always sent exactly, and in blocks nearly all of it changes with each frame.
    fn judge_link(&mut self, budget: usize) {
        let Canvas { tiles, picture, .. } = &self.canvas;
        let covered = picture.iter().filter(|&&index| tiles[index] != Tile::BLANK).count();
        if let Some(bytes) = budget.checked_div(covered)
            && !BYTES_FOR_MOVING_BLOCKS.contains(&bytes)
        {
            self.is_too_slow_for_blocks = bytes < BYTES_FOR_MOVING_BLOCKS.start;
        }
    }

    fn paint_text(&mut self, motion: Motion, budget: usize) {
        let may_cut =
            motion == Motion::Moving && self.frames_with_text_cut + 1 < FRAMES_PER_WHOLE_TEXT;
        let limit = if may_cut { budget / 3 } else { usize::MAX };
        let finished = self.writer.paint(&self.canvas.tiles, &self.canvas.text, limit);
        self.frames_with_text_cut = if finished { 0 } else { self.frames_with_text_cut + 1 };
    }

    fn paint_picture(&mut self, motion: Motion, profile: &DisplayProfile, budget: usize) {
        let Self { writer, canvas, pixels, last_complete, .. } = self;
        let left = budget.saturating_sub(writer.len()).max(budget / 2);
        let is_new =
            canvas.picture.iter().any(|&index| canvas.tiles[index] != last_complete[index]);
        if is_new || motion == Motion::Moving {
            self.lossy.paint(writer, &canvas.tiles, &canvas.picture, profile.depth, left);
        } else {
            // Real pixels come first, since making their stand-ins exact would only delay them.
            let limit = writer.len() + left;
            pixels.send(left, canvas, writer);
            if !pixels.is_unfinished() {
                writer.paint(&canvas.tiles, &canvas.picture, limit.saturating_sub(writer.len()));
            }
        }
        last_complete.clone_from(&canvas.tiles);
    }
}

#[cfg(test)]
mod tests;
