//! A rectangle of cells that is sent as one image.

use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::protocol::Protocol;
use super::screen_writer::ScreenWriter;
use crate::color::Rgba;
use crate::display::kitty::{self, ImageId, Placement};
use crate::display::quantize::{Loss, Quality};
use crate::display::tile::Tile;
use crate::display::{DisplayProfile, iterm2, png, sixel};
use crate::shading::picture::Picture;

pub(super) struct Patch {
    pub area: Rect,
    protocol: Protocol,
    profile: DisplayProfile,
    /// kitty's name for its image.
    id: ImageId,
    /// What the terminal has.
    shown: Option<Content>,
    /// What it should have, if that is different.
    pending: Option<Content>,
    loss: Loss,
    /// How many images had been sent before the one that is shown.
    serial: usize,
}

/// A picture with a whole number of pixels to each cell of an area.
pub(super) struct Source<'a> {
    pub picture: &'a Picture,
    pub area: Rect,
    pub pixels_per_cell: (usize, usize),
}

#[derive(Clone, PartialEq)]
struct Content {
    /// For each cell of the patch, whether the picture has it. The others are holes, for text.
    reserved: Vec<bool>,
    /// The cells that the image covers, which are cropped to those with something to show.
    inked: Rect,
    image: Picture,
}

/// The size of an image that was sent.
#[derive(Clone, Copy, Default)]
pub(super) struct Sent {
    pub bytes: usize,
    pub pixels: usize,
}

impl Source<'_> {
    pub fn has_ink(&self, cell: Position) -> bool {
        self.lines(cell).any(|line| line.iter().any(|pixel| pixel.a > 0))
    }

    fn lines(&self, cell: Position) -> impl Iterator<Item = &[Rgba]> {
        let (across, down) = self.pixels_per_cell;
        let left = usize::from(cell.x - self.area.x) * across;
        let top = usize::from(cell.y - self.area.y) * down;
        (top..top + down)
            .map(move |y| &self.picture.pixels[y * self.picture.width + left..][..across])
    }
}

impl Content {
    fn cut(source: &Source, area: Rect, reserved: Vec<bool>, protocol: Protocol) -> Self {
        let cells = area.positions().zip(&reserved).filter(|(_, reserved)| **reserved);
        let cells: Vec<_> =
            cells.map(|(cell, _)| cell).filter(|&cell| source.has_ink(cell)).collect();
        let mut inked = cells
            .iter()
            .map(|cell| Rect::new(cell.x, cell.y, 1, 1))
            .reduce(Rect::union)
            .unwrap_or_default();
        // The layout has given these a height that tmux can draw.
        if protocol == Protocol::TmuxSixel && !inked.is_empty() {
            (inked.y, inked.height) = (area.y, area.height);
        }
        let (across, down) = source.pixels_per_cell;
        let mut image = Picture::default();
        image.resize(usize::from(inked.width) * across, usize::from(inked.height) * down);
        for cell in cells {
            let left = usize::from(cell.x - inked.x) * across;
            for (y, line) in (usize::from(cell.y - inked.y) * down..).zip(source.lines(cell)) {
                image.pixels[y * image.width + left..][..across].copy_from_slice(line);
            }
        }
        Self { reserved, inked, image }
    }

    /// Which of a cell's pixels a sixel paints, or nothing if the image does not reach the cell.
    fn painted(&self, cell: Position, profile: &DisplayProfile) -> Vec<bool> {
        if !self.inked.contains(cell) {
            return Vec::new();
        }
        let source = Source {
            picture: &self.image,
            area: self.inked,
            pixels_per_cell: profile.pixels_per_cell(),
        };
        source.lines(cell).flatten().map(|&pixel| profile.flatten(pixel).is_some()).collect()
    }
}

impl Patch {
    pub fn new(area: Rect, number: u16, protocol: Protocol, profile: &DisplayProfile) -> Self {
        Self {
            area,
            protocol,
            profile: *profile,
            id: ImageId::numbered(number, profile.route),
            shown: None,
            pending: None,
            loss: Loss::Least,
            serial: 0,
        }
    }

    pub fn is_shown(&self) -> bool {
        self.shown.is_some()
    }

    /// How many pixels are waiting to be sent, if any update is.
    pub fn pending_pixels(&self) -> Option<usize> {
        self.pending.as_ref().map(|content| content.image.pixels.len())
    }

    pub fn pixels(&self) -> usize {
        self.pending
            .as_ref()
            .or(self.shown.as_ref())
            .map_or(0, |content| content.image.pixels.len())
    }

    /// What was lost of the image that is shown, and its serial number, if one is.
    pub fn shown_image(&self) -> Option<(Loss, usize)> {
        let has_image = self.shown.as_ref().is_some_and(|content| !content.inked.is_empty());
        has_image.then_some((self.loss, self.serial))
    }

    /// Whether text over the patch has moved. The old image then has its holes in the wrong places.
    pub fn has_text_moved(&self) -> bool {
        self.shown
            .as_ref()
            .zip(self.pending.as_ref())
            .is_some_and(|(old, new)| old.reserved != new.reserved)
    }

    pub fn update(&mut self, source: &Source, canvas: &Canvas, writer: &ScreenWriter) {
        let reserved =
            writer.cells_in(self.area).iter().map(|&index| canvas.reserved[index]).collect();
        let content = Content::cut(source, self.area, reserved, self.protocol);
        self.pending = (self.shown.as_ref() != Some(&content)).then_some(content);
    }

    pub fn remove(&mut self, writer: &mut ScreenWriter) {
        let Some(old) = self.shown.take().filter(|old| !old.inked.is_empty()) else { return };
        if !self.protocol.paints_cells() {
            writer.append(kitty::delete(self.id, self.profile.route).as_bytes());
        }
        if self.protocol == Protocol::TmuxSixel {
            // tmux notices only ASCII that is written on an image.
            writer.place(old.inked.as_position(), b" ");
        }
        if self.protocol != Protocol::Kitty {
            writer.cells_in(old.inked).into_iter().for_each(|index| writer.forget(index));
        }
    }

    /// Puts on the canvas what the cells under the image hold: its placeholders, or nothing.
    pub fn draw_cells(&self, canvas: &mut Canvas, writer: &ScreenWriter) {
        let Some(Content { inked, .. }) = self.shown else { return };
        for at in self.area.positions() {
            let index = writer.index(at);
            if !canvas.reserved[index] {
                continue;
            }
            canvas.tiles[index] = if self.protocol != Protocol::Placeholders || !inked.contains(at)
            {
                Tile::BLANK
            } else if at.x > inked.x && canvas.reserved[index - 1] {
                self.id.next_placeholder()
            } else {
                self.id.placeholder(at.x - inked.x, at.y - inked.y)
            };
        }
    }

    /// Sends the update, or else the same image again.
    pub fn send(
        &mut self,
        quality: Quality,
        serial: usize,
        canvas: &mut Canvas,
        writer: &mut ScreenWriter,
    ) -> Sent {
        let Some(new) = self.pending.take().or_else(|| self.shown.clone()) else {
            return Sent::default();
        };
        self.make_room(&new, writer);
        let (inked, pixels) = (new.inked, new.image.pixels.len());
        let mut graphics = Vec::new();
        if !inked.is_empty() {
            (self.loss, self.serial) = (self.encode(&new, quality, &mut graphics), serial);
        }
        self.shown = Some(new);
        self.draw_cells(canvas, writer);
        // An image that paints its cells must come after them. The others come first, so that the
        // cells do not go blank while the data arrives.
        let cells = writer.cells_in(self.area);
        if self.protocol.paints_cells() {
            writer.paint(&canvas.tiles, &cells, usize::MAX);
        }
        if !inked.is_empty() {
            writer.place(inked.as_position(), &graphics);
        }
        if self.protocol.paints_cells() {
            // Some terminals blank every cell under an image, even where it is transparent.
            let mut holes = writer.cells_in(inked);
            holes.retain(|&index| !canvas.reserved[index]);
            holes.iter().for_each(|&index| writer.forget(index));
        }
        writer.paint(&canvas.tiles, &cells, usize::MAX);
        Sent { bytes: graphics.len(), pixels }
    }

    fn make_room(&mut self, new: &Content, writer: &mut ScreenWriter) {
        match (self.protocol, &self.shown) {
            // Erasing flickers, so only do it where the new pixels will not cover the old.
            (Protocol::Sixel, Some(old)) if !new.inked.is_empty() => {
                for cell in old.inked.positions() {
                    let [before, after] = [old, new].map(|it| it.painted(cell, &self.profile));
                    let is_uncovered =
                        |(place, &was): (usize, &bool)| was && after.get(place) != Some(&true);
                    if before.iter().enumerate().any(is_uncovered) {
                        writer.forget(writer.index(cell));
                    }
                }
            }
            // The terminals that have placeholders replace an image in place.
            (Protocol::Placeholders, _) if !new.inked.is_empty() => {}
            // Warp would show both of two images with one id.
            _ => self.remove(writer),
        }
    }

    fn encode(&self, content: &Content, quality: Quality, out: &mut Vec<u8>) -> Loss {
        if matches!(self.protocol, Protocol::Sixel | Protocol::TmuxSixel) {
            return sixel::encode(&content.image, &self.profile, quality, out);
        }
        let Ok((file, loss)) = png::encode_at(&content.image, quality) else { return Loss::Least };
        let size = (content.inked.width.into(), content.inked.height.into());
        match self.protocol {
            Protocol::Iterm2 => iterm2::show(&file, size, out),
            Protocol::Placeholders => kitty::show(&file, Placement::Virtual(self.id), size, out),
            _ => kitty::show(&file, Placement::Fixed(self.id), size, out),
        }
        loss
    }
}
