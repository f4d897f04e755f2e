//! A rectangle of cells that is sent as one image.

use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::screen_writer::ScreenWriter;
use crate::color::Rgba;
use crate::display::tile::Tile;
use crate::display::{Display, DisplayProfile, kitty, sixel};
use crate::shading::picture::Picture;

pub(super) struct Patch {
    pub area: Rect,
    /// kitty's name for its image.
    id: u32,
    /// What the terminal has.
    shown: Option<Content>,
    /// What it should have, if that is different.
    pending: Option<Content>,
}

/// A picture with a whole number of pixels to each cell of an area.
pub(super) struct Source<'a> {
    pub picture: &'a Picture,
    pub area: Rect,
    pub pixels_per_cell: (usize, usize),
}

#[derive(PartialEq)]
struct Content {
    /// For each cell of the patch, whether the picture has it. The others are holes, for text.
    reserved: Vec<bool>,
    /// The cells that the image covers, which are cropped to those with something to show.
    inked: Rect,
    image: Picture,
}

impl Source<'_> {
    fn lines(&self, cell: Position) -> impl Iterator<Item = &[Rgba]> {
        let (across, down) = self.pixels_per_cell;
        let left = usize::from(cell.x - self.area.x) * across;
        let top = usize::from(cell.y - self.area.y) * down;
        (top..top + down)
            .map(move |y| &self.picture.pixels[y * self.picture.width + left..][..across])
    }
}

impl Content {
    fn cut(source: &Source, area: Rect, reserved: Vec<bool>) -> Self {
        let has_ink =
            |&cell: &Position| source.lines(cell).any(|line| line.iter().any(|pixel| pixel.a > 0));
        let cells = area.positions().zip(&reserved).filter(|(_, reserved)| **reserved);
        let cells: Vec<_> = cells.map(|(cell, _)| cell).filter(has_ink).collect();
        let inked = cells
            .iter()
            .map(|cell| Rect::new(cell.x, cell.y, 1, 1))
            .reduce(Rect::union)
            .unwrap_or_default();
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
    pub fn new(area: Rect, id: u32) -> Self {
        Self { area, id, shown: None, pending: None }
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
        let content = Content::cut(source, self.area, reserved);
        self.pending = (self.shown.as_ref() != Some(&content)).then_some(content);
    }

    pub fn remove(&mut self, display: Display, writer: &mut ScreenWriter) {
        let Some(old) = self.shown.take().filter(|old| !old.inked.is_empty()) else { return };
        if display == Display::Kitty {
            writer.append(kitty::delete(self.id).as_bytes());
        } else {
            writer.cells_in(old.inked).into_iter().for_each(|index| writer.forget(index));
        }
    }

    /// Sends the update, if there is one, and returns the size of its image in bytes.
    pub fn send(
        &mut self,
        profile: &DisplayProfile,
        canvas: &mut Canvas,
        writer: &mut ScreenWriter,
    ) -> usize {
        let Some(new) = self.pending.take() else { return 0 };
        if new.inked.is_empty() {
            self.remove(profile.display, writer);
        } else if let Some(old) = &self.shown
            && profile.display == Display::Sixel
        {
            // Erasing flickers, so only do it where the new pixels will not cover the old.
            for cell in old.inked.positions() {
                let (before, after) = (old.painted(cell, profile), new.painted(cell, profile));
                if before
                    .iter()
                    .enumerate()
                    .any(|(place, &was)| was && after.get(place) != Some(&true))
                {
                    writer.forget(writer.index(cell));
                }
            }
        }
        let cells = writer.cells_in(self.area);
        for &index in cells.iter().filter(|&&index| canvas.reserved[index]) {
            canvas.tiles[index] = Tile::BLANK;
        }
        writer.paint(&canvas.tiles, &cells, usize::MAX);

        let mut graphics = Vec::new();
        if !new.inked.is_empty() {
            if profile.display == Display::Kitty {
                let (columns, rows) = (new.inked.width.into(), new.inked.height.into());
                kitty::show(
                    &new.image,
                    kitty::Placement::Fixed { id: self.id, columns, rows },
                    &mut graphics,
                );
            } else {
                sixel::encode(&new.image, profile, &mut graphics);
            }
            writer.place(new.inked.as_position(), &graphics);
        }
        if profile.display == Display::Sixel {
            // Some terminals blank every cell under a sixel, even where it is transparent.
            let mut holes = writer.cells_in(new.inked);
            holes.retain(|&index| !canvas.reserved[index]);
            holes.iter().for_each(|&index| writer.forget(index));
            writer.paint(&canvas.tiles, &holes, usize::MAX);
        }
        self.shown = Some(new);
        graphics.len()
    }
}
