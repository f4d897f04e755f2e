//! The help lists the keys that apply, in as many columns and pages as the screen needs.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect, Size};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::text::{BOX_MARGIN, Row, draw_box};
use crate::viewer::keys::{Binding, GROUPS};
use crate::viewer::state::State;

const COLUMN: usize = 38;
const LABEL: usize = 11;
const MAX_COLUMNS: usize = 3;

const MOUSE: [(&str, &str); 5] = [
    ("drag", "orbit"),
    ("right-drag", "pan"),
    ("wheel", "zoom"),
    ("click", "select and pick"),
    ("right-click", "mark a point to measure"),
];
const TIME_LINE: (&str, &str) = ("time line", "click or drag to seek");

fn columns_a_page(size: Size) -> usize {
    (usize::from(size.width.saturating_sub(BOX_MARGIN)) / COLUMN).clamp(1, MAX_COLUMNS)
}

/// A group starts a new column rather than break, if a column can hold it.
fn columns(state: &State) -> Vec<Vec<Row>> {
    /// This height makes three even columns on a tall screen.
    const TALLEST: usize = 28;
    let height = usize::from(state.size.height.saturating_sub(2)).clamp(1, TALLEST);
    let keys = GROUPS.iter().map(|group| {
        let offered = group.bindings.iter().filter(|binding| state.offers(group.context, binding));
        let entry = |binding: &'static Binding| {
            (state.launch.keymap.label(group.context, binding), binding.help)
        };
        (group.title, Vec::from_iter(offered.map(entry)))
    });
    let mouse = MOUSE.into_iter().chain(state.has_time().then_some(TIME_LINE));
    let mouse = ("Mouse", Vec::from_iter(mouse.map(|(label, help)| (label.to_owned(), help))));
    let mut columns = vec![Vec::new()];
    for (title, entries) in keys.chain([mouse]).filter(|(_, entries)| !entries.is_empty()) {
        let entry = |(label, help): &(String, &'static str)| {
            Line::from(vec![format!("{label:<LABEL$} ").bold(), Span::raw(*help)])
        };
        let lines = [Line::from(title.cyan().bold())].into_iter().chain(entries.iter().map(entry));
        for (index, line) in lines.enumerate() {
            let used = columns.last().map_or(0, Vec::len);
            if used == height
                || (index == 0
                    && used > 0
                    && used + entries.len() >= height
                    && entries.len() < height)
            {
                columns.push(Vec::new());
            }
            columns.last_mut().into_iter().for_each(|column| column.push(line.clone()));
        }
    }
    columns
}

pub(in crate::viewer) fn page_count(state: &State) -> usize {
    columns(state).len().div_ceil(columns_a_page(state.size))
}

pub(super) fn draw(page: usize, state: &State, screen: &mut Buffer) {
    let (columns, pages) = (columns(state), page_count(state));
    let page = page.min(pages - 1);
    let shown = columns.chunks(columns_a_page(state.size)).nth(page).unwrap_or_default();
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    let row = |row: usize| {
        let cells = shown.iter().map(|column| column.get(row).cloned().unwrap_or_default());
        let padded = |mut line: Row| {
            line.push_span(" ".repeat(COLUMN.saturating_sub(line.width())));
            line.spans
        };
        cells.flat_map(padded).collect()
    };
    let title = if pages > 1 {
        let keys = state.with_keys("{help-down} turns it, {back} closes");
        format!(" Keys, page {} of {pages}: {keys} ", page + 1)
    } else {
        state.with_keys(" Keys: {back} closes ")
    };
    let width = (shown.len() * COLUMN) as u16 + BOX_MARGIN;
    let room: Rect =
        screen.area.centered(Constraint::Length(width), Constraint::Length(height as u16 + 2));
    draw_box(title.bold().into(), (0..height).map(row).collect(), Style::new().dim(), room, screen);
}
