//! A frame as the bytes that bring the screen nearest to it within the link's allowance.
//!
//! Text goes first, and exactly. A picture that has changed then goes whole, as roughly as it must.
//! At rest, later frames make it exact piece by piece, so a key never waits for more than a piece.

mod canvas;
mod patch;
mod pixels;
mod rough;
mod substitute;
mod wire;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use self::canvas::Canvas;
use self::pixels::Pixels;
use self::rough::Rough;
use self::wire::Wire;
use super::pacer::Allowance;
use crate::display::Look;
use crate::display::tile::Tile;
use crate::shading::picture::Picture;

/// While the camera moves, text that takes over a third of a frame is finished only this often.
const FRAMES_PER_WHOLE_TEXT: usize = 4;

pub(crate) struct Frame<'a> {
    /// The whole screen, from (0, 0), in any colours and glyphs.
    pub screen: &'a Buffer,
    /// Where `display::draw` put the picture.
    pub area: Rect,
    /// What it drew. Only pixel displays read it.
    pub picture: &'a Picture,
    pub motion: Motion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    /// Another frame will follow, so this one need not become exact.
    Moving,
    Resting,
}

#[derive(Default)]
pub(super) struct Output {
    /// None when the screen must be cleared first.
    size: Option<Size>,
    wire: Wire,
    canvas: Canvas,
    rough: Rough,
    pixels: Pixels,
    /// The last frame whose picture was sent whole, if only roughly.
    outlined: Vec<Tile>,
    frames_with_text_cut: usize,
    is_unfinished: bool,
}

impl Output {
    /// For when what the terminal shows is no longer known.
    pub fn invalidate(&mut self) {
        self.size = None;
    }

    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    pub fn has_kitty_images(&self) -> bool {
        self.pixels.has_kitty_images()
    }

    pub fn moving_look(&self, look: &Look) -> Look {
        self.pixels.moving_look(look)
    }

    pub fn encode(&mut self, frame: &Frame, look: &Look, allowance: Allowance) -> Vec<u8> {
        let size = frame.screen.area.as_size();
        if self.size.replace(size) != Some(size) {
            self.pixels.remove_all(&mut self.wire);
            self.wire.clear(size);
            self.outlined = self.wire.shown().to_vec();
        }
        self.canvas.fill(frame.screen, frame.area, look);
        self.pixels.prepare(frame, look, allowance, &mut self.canvas, &mut self.wire);
        self.paint_text(frame.motion, allowance.bytes);
        self.paint_picture(frame.motion, look, allowance.bytes);
        self.is_unfinished = frame.motion == Motion::Resting
            && (self.pixels.is_unfinished() || self.wire.shown() != self.canvas.tiles);
        self.wire.take()
    }

    fn paint_text(&mut self, motion: Motion, budget: usize) {
        let may_cut =
            motion == Motion::Moving && self.frames_with_text_cut + 1 < FRAMES_PER_WHOLE_TEXT;
        let limit = if may_cut { budget / 3 } else { usize::MAX };
        let finished = self.wire.paint(&self.canvas.tiles, &self.canvas.text, limit);
        self.frames_with_text_cut = if finished { 0 } else { self.frames_with_text_cut + 1 };
    }

    fn paint_picture(&mut self, motion: Motion, look: &Look, budget: usize) {
        let Self { wire, canvas, pixels, outlined, .. } = self;
        let left = budget.saturating_sub(wire.len()).max(budget / 2);
        let is_new = canvas.picture.iter().any(|&index| canvas.tiles[index] != outlined[index]);
        if is_new || motion == Motion::Moving {
            self.rough.paint(wire, &canvas.tiles, &canvas.picture, look.depth, left);
        } else {
            // Stand-ins too become exact first, as that takes a tenth of the time that pixels do.
            let limit = wire.len() + left;
            if wire.paint(&canvas.tiles, &canvas.picture, left) {
                pixels.send(look, limit.saturating_sub(wire.len()), canvas, wire);
            }
        }
        outlined.clone_from(&canvas.tiles);
    }
}

#[cfg(test)]
mod tests;
