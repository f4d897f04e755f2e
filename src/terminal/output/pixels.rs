//! Real pixels on the screen, sent patch by patch. Cells stand in for the patches yet to come.

use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::layout::{self, SIXELS_KEPT};
use super::patch::{Patch, Sent, Source};
use super::protocol::Protocol;
use super::screen_writer::ScreenWriter;
use super::update::{Motion, ScreenUpdate};
use crate::display::kitty::{self, ImageId};
use crate::display::quantize::{Loss, Quality};
use crate::display::tile::Tile;
use crate::display::{DisplayProfile, Route, for_each_tile};
use crate::shading::picture::Picture;
use crate::terminal::pacer::Allowance;

/// From this many bytes a second (6 Mbit/s), images are sent at full quality.
const FULL_QUALITY_RATE: f64 = 750_000.0;

/// A picture that takes at most this long to send goes at once, with no cells to stand in.
const MAX_IMMEDIATE_SECONDS: f64 = 0.1;
/// An old picture stays while it is replaced, if that takes no longer.
const MAX_REPLACE_SECONDS: f64 = 0.5;
const MOVING_FRAME_SECONDS: f64 = 1.0 / 30.0;

/// Beyond this, rendering and encoding would hold a moving picture back even on a fast link.
const MAX_MOVING_PIXELS: usize = 600_000;
const MAX_DOWNSCALE: u16 = 3;

#[derive(Default)]
pub(super) struct PatchEncoder {
    /// The area and the protocol that the patches were cut for.
    layout: Option<(Rect, Protocol)>,
    patches: Vec<Patch>,
    /// The frame that the patches were last cut from.
    last_frame: Option<CutFrame>,
    quality: Quality,
    /// What has been sent at each quality, which tells how well this model's pictures compress.
    sent_full: Sent,
    sent_compact: Sent,
    images_sent: usize,
    keeps_few_sixels: bool,
    /// How many images had been sent when xterm was last made to give up those that it kept.
    flushed_at: Option<usize>,
    /// How kitty's images were named, and the most that there have been.
    kitty_images: Option<(Route, u16)>,
    /// How coarse moving pixels must be, or None if only cells will do.
    moving_downscale: Option<u16>,
}

/// A picture at rest is presented once for each piece, and need be cut only the first time.
struct CutFrame {
    picture: Picture,
    reserved: Vec<bool>,
    /// The picture as cells, once they have been needed.
    stand_ins: Option<Vec<Tile>>,
}

impl PatchEncoder {
    pub fn is_unfinished(&self) -> bool {
        self.next_patch().is_some() || self.needs_flush()
    }

    /// The commands that delete every kitty image of ours. tmux drops what a hidden pane passes
    /// through, so they name even those that should be gone.
    pub fn clean_up(&self) -> String {
        let Some((route, count)) = self.kitty_images else { return String::new() };
        (0..count).map(|number| kitty::delete(ImageId::numbered(number, route), route)).collect()
    }

    pub fn moving_profile(&self, profile: &DisplayProfile) -> DisplayProfile {
        match self.moving_downscale {
            // tmux hides the link, so there is no telling whether it could carry moving pixels.
            Some(downscale) if profile.display.has_pixels() && profile.route == Route::Direct => {
                DisplayProfile { downscale, ..*profile }
            }
            _ => profile.in_cells(),
        }
    }

    pub fn remove_all(&mut self, writer: &mut ScreenWriter) {
        (self.layout, self.last_frame) = (None, None);
        self.patches.drain(..).for_each(|mut patch| patch.remove(writer));
    }

    /// Sends the picture if that is quick. Otherwise puts cells on the canvas to stand in for it.
    pub fn prepare(
        &mut self,
        frame: &ScreenUpdate,
        profile: &DisplayProfile,
        allowance: Allowance,
        canvas: &mut Canvas,
        writer: &mut ScreenWriter,
    ) {
        // This holds through the frame that removes the images. xterm forgets pixels that text is
        // written on, but shows erased ones again when its window is uncovered.
        writer.has_sixels = self.layout.is_some_and(|(_, protocol)| protocol.paints_cells());
        if !canvas.reserved.contains(&true) {
            return self.remove_all(writer);
        }
        let Some((protocol, source)) = source(frame, profile) else {
            self.remove_all(writer);
            return self.draw_cells(frame, profile, canvas, writer);
        };
        self.quality =
            if allowance.rate >= FULL_QUALITY_RATE { Quality::Full } else { Quality::Compact };
        let is_cut = self
            .last_frame
            .as_ref()
            .is_some_and(|last| last.reserved == canvas.reserved && last.picture == *frame.picture);
        if !is_cut || !self.patches.iter().any(Patch::is_shown) {
            let (area, areas) = self.cut(frame, (protocol, &source), profile, allowance, canvas);
            self.lay_out(area, areas, (protocol, frame.motion), profile, writer);
            self.patches.iter_mut().for_each(|patch| patch.update(&source, canvas, writer));
            let (picture, reserved) = (frame.picture.clone(), canvas.reserved.clone());
            self.last_frame = Some(CutFrame { picture, reserved, stand_ins: None });
        }
        self.choose_moving_profile(&source, frame.motion, profile, allowance);
        self.keeps_few_sixels = profile.keeps_few_sixels;
        if frame.motion == Motion::Resting && self.needs_flush() {
            self.flush_sixels(frame.screen.area, writer);
        }

        let pending: usize = self.patches.iter().filter_map(Patch::pending_pixels).sum();
        let seconds = pending as f64 * self.bytes_per_pixel(protocol) / allowance.rate;
        let is_immediate = seconds <= MAX_IMMEDIATE_SECONDS;
        // Each time that tmux drops a sixel it sends all the others again, so they go together.
        let may_stay = protocol != Protocol::TmuxSixel
            && (is_immediate || seconds <= MAX_REPLACE_SECONDS && frame.motion == Motion::Resting);
        for patch in self.patches.iter_mut().filter(|patch| patch.pending_pixels().is_some()) {
            if !may_stay || (patch.has_text_moved() && !is_immediate) {
                patch.remove(writer);
            }
        }
        while is_immediate && let Some(place) = self.next_pending() {
            self.send_patch(place, self.quality, canvas, writer);
        }
        self.draw_cells(frame, profile, canvas, writer);
    }

    /// Sends patches from the top until `budget` bytes are used.
    pub fn send(&mut self, budget: usize, canvas: &mut Canvas, writer: &mut ScreenWriter) {
        let end = writer.len().saturating_add(budget);
        while writer.len() < end
            && let Some((place, quality)) = self.next_patch()
        {
            self.send_patch(place, quality, canvas, writer);
        }
    }

    fn next_pending(&self) -> Option<usize> {
        self.patches.iter().position(|patch| patch.pending_pixels().is_some())
    }

    /// Whether xterm has no room left for the images that are shown and those to come.
    fn needs_flush(&self) -> bool {
        let kept = usize::from(SIXELS_KEPT);
        let to_come = self.patches.iter().filter(|patch| patch.pending_pixels() > Some(0)).count();
        self.keeps_few_sixels
            && matches!(self.layout, Some((_, Protocol::Sixel)))
            && (1..=kept).contains(&self.patches.len())
            && self.flushed_at.is_none_or(|flushed| self.images_sent - flushed + to_come > kept)
    }

    /// xterm makes room by dropping its topmost image, even if lower ones were wiped out long ago.
    /// Scrolling just the last two rows moves all that it keeps off the top, and leaves the rest
    /// of the screen as it is.
    fn flush_sixels(&mut self, screen: Rect, writer: &mut ScreenWriter) {
        let rows = screen.height;
        let Some(y) = rows.checked_sub(2) else { return };
        let feeds = "\n".repeat(rows.into());
        let scroll = format!("\x1b[{};{rows}r\x1b[{rows}H{feeds}\x1b[r", y + 1);
        writer.place(Position::ORIGIN, scroll.as_bytes());
        let scrolled = writer.cells_in(Rect { y, height: 2, ..screen });
        scrolled.into_iter().for_each(|index| writer.forget(index));
        self.flushed_at = Some(self.images_sent);
    }

    /// Updates come first. Then a patch is sent again if it should be truer, or if it was flushed.
    fn next_patch(&self) -> Option<(usize, Quality)> {
        if let Some(place) = self.next_pending() {
            return Some((place, self.quality));
        }

        self.patches.iter().enumerate().find_map(|(place, patch)| match patch.shown_image()? {
            (Loss::Visible, _) => Some((place, Quality::Full)),
            (Loss::Unseen, _) if self.quality == Quality::Full => Some((place, Quality::Full)),
            (_, serial) if Some(serial) < self.flushed_at => Some((place, self.quality)),
            _ => None,
        })
    }

    fn send_patch(
        &mut self,
        place: usize,
        quality: Quality,
        canvas: &mut Canvas,
        writer: &mut ScreenWriter,
    ) {
        let sent = self.patches[place].send(quality, self.images_sent, canvas, writer);
        let total = match quality {
            Quality::Full => &mut self.sent_full,
            Quality::Compact => &mut self.sent_compact,
        };
        total.bytes += sent.bytes;
        total.pixels += sent.pixels;
        self.images_sent += usize::from(sent.bytes > 0);
    }

    fn bytes_per_pixel(&self, protocol: Protocol) -> f64 {
        /// The estimate starts as if this many pixels of a shaded scan had been sent.
        const PRIOR_PIXELS: f64 = 10_000.0;
        let (sent, prior) = match (self.quality, protocol) {
            (Quality::Full, _) => (self.sent_full, 1.0),
            (Quality::Compact, Protocol::Sixel | Protocol::TmuxSixel) => (self.sent_compact, 0.7),
            (Quality::Compact, _) => (self.sent_compact, 0.3),
        };
        (sent.bytes as f64 + prior * PRIOR_PIXELS) / (sent.pixels as f64 + PRIOR_PIXELS)
    }

    /// The area that images may cover, and its patches. Each takes about a frame's allowance,
    /// unless the terminal keeps too few images for that.
    fn cut(
        &self,
        frame: &ScreenUpdate,
        (protocol, source): (Protocol, &Source),
        profile: &DisplayProfile,
        allowance: Allowance,
        canvas: &Canvas,
    ) -> (Rect, Vec<Rect>) {
        let (screen, cell) = (frame.screen.area, profile.cell);
        let mut area = frame.area.intersection(screen);
        if protocol.paints_cells() && area.bottom() == screen.bottom() {
            // An image on the last row would scroll the screen.
            area.height = area.height.saturating_sub(1);
        }
        let areas = match protocol {
            Protocol::Sixel => layout::grid(area, layout::size_for_count(area, cell, SIXELS_KEPT)),
            Protocol::TmuxSixel => {
                let inked = area.positions().filter(|&at| source.has_ink(at));
                let inked = inked.map(|at| Rect::new(at.x, at.y, 1, 1)).reduce(Rect::union);
                layout::around_text(area, inked.unwrap_or_default(), cell, |at| {
                    canvas.reserved[frame.screen.index_of(at.x, at.y)]
                })
            }
            _ => {
                let cell_bytes =
                    f64::from(cell.width * cell.height) * self.bytes_per_pixel(protocol);
                let cells = (allowance.bytes as f64 / cell_bytes) as u16;
                layout::grid(area, layout::size_for_cells(area, cell, cells))
            }
        };
        (area, areas)
    }

    /// Takes up the new patches, unless those on the screen will do.
    fn lay_out(
        &mut self,
        area: Rect,
        areas: Vec<Rect>,
        (protocol, motion): (Protocol, Motion),
        profile: &DisplayProfile,
        writer: &mut ScreenWriter,
    ) {
        // The link is measured only once the first frame has gone, so cut again while that is free.
        let is_on_screen = self.patches.iter().any(Patch::is_shown);
        let will_do = match protocol {
            Protocol::TmuxSixel => self.patches.iter().map(|patch| &patch.area).eq(&areas),
            _ => motion == Motion::Resting || self.patches.len() <= areas.len() * 4,
        };
        if self.layout == Some((area, protocol)) && is_on_screen && will_do {
            return;
        }
        self.remove_all(writer);
        self.layout = Some((area, protocol));
        writer.has_sixels = protocol.paints_cells();
        if !protocol.paints_cells() {
            let most = self.kitty_images.map_or(0, |(_, count)| count).max(areas.len() as u16);
            self.kitty_images = Some((profile.route, most));
        }
        let patches = areas.into_iter().zip(0..);
        self.patches =
            patches.map(|(area, number)| Patch::new(area, number, protocol, profile)).collect();
    }

    /// During a motion the choice can only get cheaper, or the picture would flicker between profiles.
    fn choose_moving_profile(
        &mut self,
        source: &Source,
        motion: Motion,
        profile: &DisplayProfile,
        allowance: Allowance,
    ) {
        let Some((_, protocol)) = self.layout else { return };
        let (across, down) = profile.pixels_per_cell();
        let whole = source.area.area() as usize * across * down;
        let inked: usize = self.patches.iter().map(Patch::pixels).sum();
        let inked = inked as f64 * whole as f64 / source.picture.pixels.len() as f64;
        let seconds = inked * self.bytes_per_pixel(protocol) / allowance.rate;
        let (least, time_limit) = match motion {
            Motion::Resting => (Some(1), MOVING_FRAME_SECONDS),
            Motion::Moving => (self.moving_downscale, MOVING_FRAME_SECONDS * 2.0),
        };
        let most = if protocol.can_stretch() { MAX_DOWNSCALE } else { 1 };
        self.moving_downscale = least.and_then(|least| {
            (least..=most).find(|downscale| {
                let saving = usize::from(downscale * downscale);
                whole / saving <= MAX_MOVING_PIXELS && seconds / saving as f64 <= time_limit
            })
        });
    }

    /// Fills the reserved cells: with what lies under each image, and elsewhere with stand-ins.
    fn draw_cells(
        &mut self,
        frame: &ScreenUpdate,
        profile: &DisplayProfile,
        canvas: &mut Canvas,
        writer: &ScreenWriter,
    ) {
        let mut is_bare = canvas.reserved.clone();
        for patch in self.patches.iter().filter(|patch| patch.is_shown()) {
            writer.cells_in(patch.area).into_iter().for_each(|index| is_bare[index] = false);
            patch.draw_cells(canvas, writer);
        }
        if !is_bare.contains(&true) {
            return;
        }
        let mut unkept = None;
        let kept = self.last_frame.as_mut().map_or(&mut unkept, |last| &mut last.stand_ins);
        let stand_ins = kept.get_or_insert_with(|| {
            let mut tiles = vec![Tile::BLANK; canvas.tiles.len()];
            let area = frame.area.intersection(frame.screen.area);
            let size = (area.width.into(), area.height.into());
            for_each_tile(frame.picture, &profile.in_cells(), size, |column, row, tile| {
                let at = Position::new(area.x + column as u16, area.y + row as u16);
                tiles[writer.index(at)] = tile;
            });
            tiles
        });
        for index in (0..is_bare.len()).filter(|&index| is_bare[index]) {
            canvas.tiles[index] = stand_ins[index];
        }
    }
}

/// None for a picture that was rendered for another size or profile, and cannot be shown as it is.
fn source<'a>(
    frame: &ScreenUpdate<'a>,
    profile: &DisplayProfile,
) -> Option<(Protocol, Source<'a>)> {
    let ScreenUpdate { picture, area, .. } = *frame;
    let per_cell = |pixels: usize, cells: u16| {
        pixels
            .checked_div(cells.into())
            .filter(|&each| each > 0 && each * usize::from(cells) == pixels)
    };
    let pixels_per_cell =
        (per_cell(picture.width, area.width)?, per_cell(picture.height, area.height)?);
    let protocol = Protocol::of(profile)?;
    let fits = protocol.can_stretch() || pixels_per_cell == profile.pixels_per_cell();
    fits.then_some((protocol, Source { picture, area, pixels_per_cell }))
}
