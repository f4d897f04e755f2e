//! A legend drawn in cells.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::ascii::RAMP;
use super::options::ColorDepth;
use super::palette::{reduce, true_color};
use super::profile::DisplayProfile;
use crate::color::Rgba;
use crate::fields::{Colormap, FieldColoring, Legend};

/// A legend takes this many rows.
pub(crate) const ROWS: u16 = 2;
/// In a smaller picture a legend would be in the way.
const LEAST_PICTURE: (u16, u16) = (24, 8);
const MAX_BAR: usize = 44;

pub(crate) fn fits(coloring: &FieldColoring, columns: u16, rows: u16) -> bool {
    coloring.has_legend && columns >= LEAST_PICTURE.0 && rows >= LEAST_PICTURE.1
}

/// Draws the legend along the top of a picture, if that has room for one.
pub(crate) fn draw_over(
    coloring: &FieldColoring,
    profile: &DisplayProfile,
    picture: Rect,
    screen: &mut Buffer,
) {
    if fits(coloring, picture.width, picture.height) {
        let area = Rect { x: picture.x + 1, width: picture.width - 2, height: ROWS, ..picture };
        draw(coloring, profile, area, screen);
    }
}

/// Draws the title, and beside it the bar over its ticks, or the labels. Other cells are left
/// alone.
pub(crate) fn draw(
    coloring: &FieldColoring,
    profile: &DisplayProfile,
    area: Rect,
    screen: &mut Buffer,
) {
    let width = usize::from(area.width);
    let title = Legend::new(coloring, 0, 0).title;
    let (after_title, _) =
        screen.set_stringn(area.x, area.y, title, width * 2 / 5, Style::reset().bold());
    let left = after_title + 1;
    let room = usize::from(area.right().saturating_sub(left));
    let has_nan_key = coloring.statistics.without_value > 0;
    let length = room.saturating_sub(if has_nan_key { 7 } else { 0 }).min(MAX_BAR);
    let legend = Legend::new(coloring, length, length);
    let mut put = |column: usize, row: usize, text: &str, style: Style| {
        screen.set_stringn(
            left + column as u16,
            area.y + row as u16,
            text,
            room.saturating_sub(column),
            style,
        );
    };

    for (column, &color) in legend.bar.iter().enumerate() {
        let (text, style) = swatch(color, profile);
        put(column, 0, &text, style);
    }
    for (place, text) in &legend.ticks {
        let first = (place * length as f64 - text.len() as f64 / 2.0).round() as usize;
        put(first.min(length.saturating_sub(text.len())), 1, text, Style::reset());
    }
    let first = if legend.bar.is_empty() { 0 } else { length + 2 };
    for (row, line) in
        legend.key_lines(room.saturating_sub(first), ROWS.into()).into_iter().enumerate()
    {
        for (column, key) in line {
            if let Some((text, style)) = key.color.map(|color| swatch(color, profile)) {
                put(first + column, row, &text, style);
                put(first + column + 1, row, " ", Style::reset());
            }
            put(first + column + 2, row, &key.text, Style::reset());
        }
    }
}

/// One cell of a colour. With no colours it is a letter, as dense as the picture's would be.
fn swatch(color: Rgba, profile: &DisplayProfile) -> (String, Style) {
    if profile.depth != ColorDepth::None {
        return (" ".into(), Style::reset().bg(reduce(true_color(color), profile.depth)));
    }
    let [darkest, lightest] = Colormap::GRAY_LEVELS.map(usize::from);
    let level = usize::from(color.g).clamp(darkest, lightest);
    let step = (level - darkest) * RAMP.len() / (lightest + 1 - darkest);
    let step = if profile.has_light_background() { RAMP.len() - 1 - step } else { step };
    (char::from(RAMP[step]).into(), Style::reset())
}
