//! A legend drawn in pixels, along the foot of an image.

use font8x8::legacy::{BASIC_LEGACY, GREEK_LEGACY, LATIN_LEGACY};

use super::Theme;
use super::picture::Picture;
use crate::color::Rgba;
use crate::fields::{FieldColoring, Legend};

const GLYPH: usize = 8;
/// A line of text with the space under it, in the font's pixels.
const LINE: usize = 11;
const BAR_CHARACTERS: usize = 40;
const MAX_KEY_LINES: usize = 3;

fn zoom(picture: &Picture) -> usize {
    let side = picture.height.min(picture.width);
    (side + 250) / 600 + usize::from(side < 350)
}

/// Writes one line at the top left, unless the picture is a thumbnail.
pub(crate) fn draw_caption(text: &str, theme: Theme, picture: &mut Picture) {
    let zoom = zoom(picture);
    if picture.height >= 10 * LINE {
        Canvas { picture, zoom, top: GLYPH * zoom, ink: theme.foreground(1.0) }.text(0, text);
    }
}

/// Draws the title, the bar and its ticks, or the labels. A thumbnail is too small for them.
pub(crate) fn draw(coloring: &FieldColoring, theme: Theme, picture: &mut Picture) {
    let zoom = zoom(picture);
    let columns = (picture.width / (GLYPH * zoom)).saturating_sub(2);
    if !coloring.has_legend || columns < 14 || picture.height < 10 * LINE {
        return;
    }
    let length = BAR_CHARACTERS.min(columns);
    let legend = Legend::new(coloring, length, length * GLYPH * zoom);
    let keys = legend.key_lines(columns, MAX_KEY_LINES);
    let lines = 1 + keys.len() + if legend.bar.is_empty() { 0 } else { 2 };
    let top = picture.height - (lines * LINE + GLYPH / 2) * zoom;
    let mut canvas = Canvas { picture, zoom, top, ink: theme.foreground(1.0) };

    canvas.text(0, &legend.title);
    canvas.top += LINE * zoom;
    if !legend.bar.is_empty() {
        for (x, &color) in legend.bar.iter().enumerate() {
            canvas.fill([x, 0], [1, GLYPH * zoom], color);
        }
        for (place, _) in &legend.ticks {
            let x = (place * (legend.bar.len() - zoom) as f64) as usize;
            canvas.fill([x, GLYPH * zoom], [zoom, 2 * zoom], canvas.ink);
        }
        canvas.top += (LINE + 1) * zoom;
        for (place, text) in &legend.ticks {
            let (width, middle) =
                (text.len() * GLYPH * zoom, (place * legend.bar.len() as f64) as usize);
            canvas.text(
                middle.saturating_sub(width / 2).min(legend.bar.len().saturating_sub(width)),
                text,
            );
        }
        canvas.top += LINE * zoom;
    }
    for line in keys {
        for (column, key) in line {
            if let Some(color) = key.color {
                canvas.fill(
                    [column * GLYPH * zoom, 0],
                    [(GLYPH + 3) * zoom, (GLYPH - 1) * zoom],
                    color,
                );
            }
            canvas.text((column + 2) * GLYPH * zoom, &key.text);
        }
        canvas.top += LINE * zoom;
    }
}

/// Places are counted from one character in from the picture's left, and down from `top`.
struct Canvas<'a> {
    picture: &'a mut Picture,
    zoom: usize,
    top: usize,
    ink: Rgba,
}

impl Canvas<'_> {
    fn fill(&mut self, [x, y]: [usize; 2], [width, height]: [usize; 2], color: Rgba) {
        let rows =
            self.picture.pixels.chunks_mut(self.picture.width).skip(self.top + y).take(height);
        for row in rows {
            row.iter_mut().skip(GLYPH * self.zoom + x).take(width).for_each(|pixel| *pixel = color);
        }
    }

    fn text(&mut self, x: usize, text: &str) {
        let zoom = self.zoom;
        for (index, character) in text.chars().enumerate() {
            for (y, bits) in glyph(character).into_iter().enumerate() {
                for column in (0..GLYPH).filter(|column| bits >> column & 1 == 1) {
                    self.fill([x + (index * GLYPH + column) * zoom, y * zoom], [zoom; 2], self.ink);
                }
            }
        }
    }
}

/// The rows of a character, with its leftmost pixel in the lowest bit.
fn glyph(character: char) -> [u8; GLYPH] {
    let blocks: [(usize, &[[u8; GLYPH]]); 3] =
        [(0, &BASIC_LEGACY), (0xA0, &LATIN_LEGACY), (0x390, &GREEK_LEGACY)];
    let found = blocks
        .into_iter()
        .find_map(|(first, glyphs)| glyphs.get((character as usize).checked_sub(first)?));
    found.copied().unwrap_or(BASIC_LEGACY[usize::from(b'?')])
}
