//! Real pixels on the screen, sent patch by patch, with cells as placeholders for patches yet to come.

use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::patch::{Patch, Source};
use super::screen_writer::ScreenWriter;
use super::update::{Motion, ScreenUpdate};
use crate::display::{Display, DisplayProfile, for_each_tile};
use crate::terminal::pacer::Allowance;

/// A picture that takes at most this long to send goes at once, with no placeholder.
const MAX_IMMEDIATE_SECONDS: f64 = 0.1;
/// An old picture stays while it is replaced, if that takes no longer.
const MAX_REPLACE_SECONDS: f64 = 0.5;
const MOVING_FRAME_SECONDS: f64 = 1.0 / 30.0;

/// Beyond this, rendering and encoding would hold a moving picture back even on a fast link.
const MAX_MOVING_PIXELS: usize = 600_000;
const MAX_DOWNSCALE: u16 = 3;

/// xterm cuts images off at 1000 pixels, and remembers only 16 of them.
const LONGEST_SIDE: u16 = 1000;
const BANDS: u16 = 8;
const FIRST_ID: u32 = 0xFACE00;

#[derive(Default)]
pub(super) struct PatchEncoder {
    /// The area and the display that the patches were cut for.
    layout: Option<(Rect, Display)>,
    patches: Vec<Patch>,
    /// Bytes and pixels sent so far, which tell how well this model's pictures compress.
    bytes_sent: usize,
    pixels_sent: usize,
    /// How coarse moving pixels must be, or None if only cells will do.
    moving_downscale: Option<u16>,
}

impl PatchEncoder {
    pub fn is_unfinished(&self) -> bool {
        self.patches.iter().any(|patch| patch.pending_pixels().is_some())
    }

    pub fn has_kitty_images(&self) -> bool {
        matches!(self.layout, Some((_, Display::Kitty)))
    }

    pub fn moving_profile(&self, profile: &DisplayProfile) -> DisplayProfile {
        match self.moving_downscale {
            Some(downscale) if profile.display.has_pixels() => {
                DisplayProfile { downscale, ..*profile }
            }
            _ => profile.in_cells(),
        }
    }

    pub fn remove_all(&mut self, writer: &mut ScreenWriter) {
        if let Some((_, display)) = self.layout.take() {
            self.patches.drain(..).for_each(|mut patch| patch.remove(display, writer));
        }
        writer.has_sixels = false;
    }

    /// Sends the picture if that is quick. Otherwise puts placeholders on the canvas where needed.
    pub fn prepare(
        &mut self,
        frame: &ScreenUpdate,
        profile: &DisplayProfile,
        allowance: Allowance,
        canvas: &mut Canvas,
        writer: &mut ScreenWriter,
    ) {
        if !canvas.reserved.contains(&true) {
            return self.remove_all(writer);
        }
        match source(frame, profile) {
            Some(source) => {
                self.lay_out(frame, profile, allowance, writer);
                self.patches.iter_mut().for_each(|patch| patch.update(&source, canvas, writer));
                self.choose_moving_profile(&source, frame.motion, profile, allowance);
                let pending: usize = self.patches.iter().filter_map(Patch::pending_pixels).sum();
                let seconds = pending as f64 * self.bytes_per_pixel() / allowance.rate;
                if seconds <= MAX_IMMEDIATE_SECONDS {
                    self.send(profile, usize::MAX, canvas, writer);
                }
                let may_stay = seconds <= MAX_REPLACE_SECONDS && frame.motion == Motion::Resting;
                for patch in
                    self.patches.iter_mut().filter(|patch| patch.pending_pixels().is_some())
                {
                    if !may_stay || patch.has_text_moved() {
                        patch.remove(profile.display, writer);
                    }
                }
            }
            None => self.remove_all(writer),
        }
        self.draw_placeholders(frame, profile, canvas, writer);
    }

    /// Sends patches from the top until `budget` bytes are used.
    pub fn send(
        &mut self,
        profile: &DisplayProfile,
        budget: usize,
        canvas: &mut Canvas,
        writer: &mut ScreenWriter,
    ) {
        let start = writer.len();
        for patch in &mut self.patches {
            if writer.len() - start >= budget {
                break;
            }
            let pixels = patch.pending_pixels().unwrap_or(0);
            self.bytes_sent += patch.send(profile, canvas, writer);
            self.pixels_sent += pixels;
        }
    }

    fn bytes_per_pixel(&self) -> f64 {
        /// The estimate starts as if this many pixels had taken a byte each.
        const PRIOR_PIXELS: usize = 10_000;
        (self.bytes_sent + PRIOR_PIXELS) as f64 / (self.pixels_sent + PRIOR_PIXELS) as f64
    }

    /// Cuts the area into patches of about one frame's allowance each.
    fn lay_out(
        &mut self,
        frame: &ScreenUpdate,
        profile: &DisplayProfile,
        allowance: Allowance,
        writer: &mut ScreenWriter,
    ) {
        let mut area = frame.area.intersection(frame.screen.area);
        if profile.display == Display::Sixel && area.bottom() == frame.screen.area.bottom() {
            // A sixel on the last row would scroll the screen.
            area.height = area.height.saturating_sub(1);
        }
        let cell_bytes =
            f64::from(profile.cell.width * profile.cell.height) * self.bytes_per_pixel();
        let cells = ((allowance.bytes as f64 / cell_bytes) as u16).max(8);
        let width = cells.min(LONGEST_SIDE / profile.cell.width).min(area.width).max(1);
        let tallest = area.height.div_ceil(BANDS).min(LONGEST_SIDE / profile.cell.height);
        let height = (cells / width).min(tallest).max(1);

        // The link is measured only once the first frame has gone, so cut again while that is free.
        let is_on_screen = self.patches.iter().any(Patch::is_shown);
        let is_far_too_fine = self
            .patches
            .first()
            .is_some_and(|patch| patch.area.area() * 4 < u32::from(width) * u32::from(height));
        let is_kept = is_on_screen && !(is_far_too_fine && frame.motion == Motion::Moving);
        if self.layout == Some((area, profile.display)) && is_kept {
            return;
        }
        self.remove_all(writer);
        self.layout = Some((area, profile.display));
        writer.has_sixels = profile.display == Display::Sixel;
        let corners = (area.top()..area.bottom())
            .step_by(height.into())
            .flat_map(|y| (area.left()..area.right()).step_by(width.into()).map(move |x| (x, y)));
        let areas = corners.map(|(x, y)| Rect::new(x, y, width, height).intersection(area));
        self.patches = areas.zip(FIRST_ID..).map(|(area, id)| Patch::new(area, id)).collect();
    }

    /// During a motion the choice can only get cheaper, or the picture would flicker between profiles.
    fn choose_moving_profile(
        &mut self,
        source: &Source,
        motion: Motion,
        profile: &DisplayProfile,
        allowance: Allowance,
    ) {
        let (across, down) = profile.pixels_per_cell();
        let whole = source.area.area() as usize * across * down;
        let inked: usize = self.patches.iter().map(Patch::pixels).sum();
        let inked = inked as f64 * whole as f64 / source.picture.pixels.len() as f64;
        let seconds = inked * self.bytes_per_pixel() / allowance.rate;
        let (least, time_limit) = match motion {
            Motion::Resting => (Some(1), MOVING_FRAME_SECONDS),
            Motion::Moving => (self.moving_downscale, MOVING_FRAME_SECONDS * 2.0),
        };
        // Only kitty can stretch an image.
        let most = if profile.display == Display::Kitty { MAX_DOWNSCALE } else { 1 };
        self.moving_downscale = least.and_then(|least| {
            (least..=most).find(|downscale| {
                let saving = usize::from(downscale * downscale);
                whole / saving <= MAX_MOVING_PIXELS && seconds / saving as f64 <= time_limit
            })
        });
    }

    fn draw_placeholders(
        &self,
        frame: &ScreenUpdate,
        profile: &DisplayProfile,
        canvas: &mut Canvas,
        writer: &ScreenWriter,
    ) {
        let mut is_bare = canvas.reserved.clone();
        for patch in self.patches.iter().filter(|patch| patch.is_shown()) {
            writer.cells_in(patch.area).into_iter().for_each(|index| is_bare[index] = false);
        }
        if !is_bare.contains(&true) {
            return;
        }
        let area = frame.area.intersection(frame.screen.area);
        let size = (area.width.into(), area.height.into());
        for_each_tile(frame.picture, &profile.in_cells(), size, |column, row, tile| {
            let index = writer.index(Position::new(area.x + column as u16, area.y + row as u16));
            if is_bare[index] {
                canvas.tiles[index] = tile;
            }
        });
    }
}

/// None for a picture that was rendered for another size or profile, and cannot be shown as it is.
fn source<'a>(frame: &ScreenUpdate<'a>, profile: &DisplayProfile) -> Option<Source<'a>> {
    let ScreenUpdate { picture, area, .. } = *frame;
    let per_cell = |pixels: usize, cells: u16| {
        pixels
            .checked_div(cells.into())
            .filter(|&each| each > 0 && each * usize::from(cells) == pixels)
    };
    let pixels_per_cell =
        (per_cell(picture.width, area.width)?, per_cell(picture.height, area.height)?);
    let fits = match profile.display {
        Display::Kitty => true,
        Display::Sixel => pixels_per_cell == profile.pixels_per_cell(),
        _ => false,
    };
    fits.then_some(Source { picture, area, pixels_per_cell })
}
