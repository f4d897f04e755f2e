//! All panels share a title, labelled lines, wrapping, and a box to lie over the picture.

use std::path::Path;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Paragraph, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::checks::Kind;
use crate::color::Rgba;
use crate::diagnostic::printable;
use crate::display::{ColorDepth, DisplayProfile};
use crate::shading::overlay::finding_color;

pub(super) type Row = Line<'static>;

pub(super) struct PanelText {
    pub title: String,
    /// The note stands at the right of the title.
    pub note: String,
    pub lines: Vec<Row>,
    /// This many of the lines are worth showing without the rest.
    pub least: u16,
}

impl PanelText {
    /// Says whether a note fits beside a title, with at least a dash between them.
    pub fn has_room_for(title: &str, note: &str, width: u16) -> bool {
        title.width() + " - ".len() + note.width() <= usize::from(width)
    }

    pub fn draw(&self, area: Rect, screen: &mut Buffer) {
        let width = usize::from(area.width);
        let fits = !self.note.is_empty() && Self::has_room_for(&self.title, &self.note, area.width);
        let note = if fits { format!(" {}", self.note) } else { String::new() };
        let rule = "─".repeat(width.saturating_sub(self.title.width() + note.width() + 1));
        let title =
            Line::from(vec![self.title.clone().bold().cyan(), " ".into(), rule.dim(), note.into()]);
        for (row, line) in area.rows().zip([&title].into_iter().chain(&self.lines)) {
            line.render(row, screen);
        }
        let last_shown =
            usize::from(area.height).checked_sub(2).and_then(|last| self.lines.get(last));
        if self.lines.len() >= usize::from(area.height)
            && last_shown.is_some_and(|line| line.width() < width)
        {
            screen.set_string(area.right() - 1, area.bottom() - 1, "…", Style::new().dim());
        }
    }
}

pub(super) fn color(color: Rgba) -> Color {
    Color::Rgb(color.r, color.g, color.b)
}

/// Returns a finding's colour, darkened for text on a background that is light, or may be.
pub(super) fn finding_style(kind: Kind, profile: &DisplayProfile) -> Style {
    let most_luminance = match profile.background {
        Some(_) if profile.has_light_background() => 0.16,
        Some(_) => 1.0,
        None => 0.26,
    };
    let own = finding_color(kind);
    let light = own.to_linear().truncate() * (most_luminance / own.luminance()).min(1.0);
    Style::new().fg(color(Rgba::from_linear(light.extend(1.0))))
}

/// On a light background, most themes' cyan, green and yellow are too pale to read. One that is
/// unknown may be light, and gets middle tones where the terminal has them.
pub(super) fn legible(color: Color, profile: &DisplayProfile) -> Color {
    let has_tones = matches!(profile.depth, ColorDepth::Ansi256 | ColorDepth::Truecolor);
    let [cyan, green, yellow] = match profile.background {
        Some(_) if profile.has_light_background() => [[0, 95, 175], [0, 125, 0], [160, 95, 0]],
        None if has_tones => [[0, 135, 215], [0, 135, 0], [175, 135, 0]],
        _ => return color,
    }
    .map(|[r, g, b]| Color::Rgb(r, g, b));
    match color {
        Color::Cyan => cyan,
        Color::Green => green,
        Color::Yellow => yellow,
        other => other,
    }
}

/// Puts labels and their values on one line.
pub(super) fn fields<const N: usize>(fields: [(&str, String); N]) -> Row {
    let spans = fields.into_iter().enumerate().flat_map(|(index, (label, value))| {
        [format!("{}{label} ", if index == 0 { "" } else { "  " }).dim(), Span::raw(value)]
    });
    spans.collect()
}

/// Returns what `write` gives with the most digits that fit, or else with the fewest.
pub(super) fn fitted(width: u16, most_digits: usize, write: impl Fn(usize) -> Row) -> Row {
    const FEWEST_DIGITS: usize = 2;
    (FEWEST_DIGITS + 1..=most_digits)
        .rev()
        .map(&write)
        .find(|line| line.width() <= usize::from(width))
        .unwrap_or_else(|| write(FEWEST_DIGITS))
}

pub(super) fn file_name(path: &str) -> String {
    printable(&Path::new(path).file_name().map_or(path.into(), |name| name.to_string_lossy()))
}

/// Cuts text from anywhere to a width.
pub(super) fn shortened(text: &str, width: usize) -> String {
    let mut text = printable(text);
    if text.width() > width {
        text = split_at_width(&text, width.saturating_sub(1)).0.to_owned()
            + if width > 0 { "…" } else { "" };
    }
    text
}

pub(super) fn split_at_width(text: &str, width: usize) -> (&str, &str) {
    let mut used = 0;
    let overflows = |c: char| {
        used += c.width().unwrap_or(0);
        used > width
    };
    text.split_at(text.find(overflows).unwrap_or(text.len()))
}

/// Breaks text from anywhere into lines at spaces.
pub(super) fn wrapped(text: &str, width: u16, style: Style) -> Vec<Row> {
    /// This limit is more than any screen shows.
    const MAX_LINES: usize = 200;
    let text = printable(text);
    let (mut rest, mut lines) = (text.trim(), Vec::new());
    while !rest.is_empty() && lines.len() < MAX_LINES {
        let (fits, over) = split_at_width(rest, usize::from(width).max(2));
        let end = if over.is_empty() || over.starts_with(' ') {
            fits.len()
        } else {
            fits.rfind(' ').unwrap_or(fits.len())
        };
        let (line, after) = rest.split_at(rest.ceil_char_boundary(end.max(1)));
        lines.push(Line::styled(line.to_owned(), style));
        rest = after.trim_start();
    }
    lines
}

/// A box's border and padding take this many columns.
pub(super) const BOX_MARGIN: u16 = 4;

/// Draws a titled box at the top left of `room`, as large as its lines and the room allow.
pub(super) fn draw_box(
    title: Row,
    lines: Vec<Row>,
    border: Style,
    room: Rect,
    screen: &mut Buffer,
) {
    let widest = lines.iter().chain([&title]).map(Line::width).max().unwrap_or(0);
    let width = (widest + usize::from(BOX_MARGIN)).min(room.width.into()) as u16;
    let area = Rect { width, height: (lines.len() + 2).min(room.height.into()) as u16, ..room };
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(border)
        .padding(Padding::horizontal(1))
        .title(title);
    Clear.render(area, screen);
    Paragraph::new(lines).block(block).render(area, screen);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_breaks_at_spaces_and_inside_words_that_are_too_long() {
        let lines = wrapped("one two\x1b three 名名名名名", 7, Style::new());
        assert_eq!(
            Vec::from_iter(lines.iter().map(ToString::to_string)),
            ["one two", "three", "名名名", "名名"]
        );
    }
}
