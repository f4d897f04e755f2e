//! A file's error lies over the last good picture.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use unicode_width::UnicodeWidthStr;

use super::text::{BOX_MARGIN, Row, draw_box, file_name, split_at_width, wrapped};
use crate::converter;
use crate::diagnostic::Diagnostic;
use crate::viewer::state::State;

const MAX_WIDTH: u16 = 100;
const MIN_OUTPUT_ROWS: usize = 3;

pub(super) fn draw(state: &State, error: &Diagnostic, room: Rect, screen: &mut Buffer) {
    let width = room.width.saturating_sub(BOX_MARGIN).min(MAX_WIDTH);
    let brief = Diagnostic { file: file_name(&error.file), ..error.clone() };
    let mut lines = wrapped(&brief.to_string(), width, Style::new().bold());
    if let Some([line, carets]) = error.excerpt_lines() {
        // A long line scrolls, so that its fault stays in sight.
        let skipped = carets
            .find('^')
            .unwrap_or(0)
            .saturating_sub(usize::from(width) / 2)
            .min(line.width().saturating_sub(width.into()));
        let (before, line) = split_at_width(&line, skipped);
        lines.extend([
            line.to_owned().into(),
            split_at_width(&carets, before.width()).1.to_owned().red().bold().into(),
        ]);
    }
    // The model stays in sight below a long message.
    let most_rows = usize::from(room.height / 2).max(MIN_OUTPUT_ROWS);
    let rows = error.output.iter().flat_map(|line| output_rows(line, width)).collect();
    lines.extend(converter::abridged(rows, most_rows, "…".dim().into()));
    let kept = if state.shown.is_some() { "This is the last good model. " } else { "" };
    let next = if state.loading {
        "Trying again…"
    } else if state.launch.watch {
        "Save the file to try again."
    } else {
        "{reload} reads the file again."
    };
    let next = state.with_keys(next);
    lines.extend(wrapped(&format!("{kept}{next}"), width, Style::new().dim()));
    draw_box(" Error ".red().bold().into(), lines, Style::new().red(), room, screen);
}

/// A line that fits keeps its indent, by which a caret points into the line above.
fn output_rows(line: &str, width: u16) -> Vec<Row> {
    if line.width() <= usize::from(width) {
        vec![line.to_owned().into()]
    } else {
        wrapped(line, width, Style::new())
    }
}
