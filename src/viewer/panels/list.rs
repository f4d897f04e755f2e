//! This panel lists the parts or the parameters, whichever has the keys.

use std::ops::Range;

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::text::{PanelText, shortened};
use crate::notation::number;
use crate::viewer::state::{Focus, State};

/// Returns the chosen row, and how many there are.
fn cursor(state: &State) -> Option<(usize, usize)> {
    let scene = state.shown.as_ref()?.scene();
    match state.focus {
        Focus::Parts(row) => Some((row, scene.parts.len())),
        Focus::Labels(row) => Some((row, state.labels()?.1.len())),
        Focus::Parameters(row) => Some((row, scene.parameters.len())),
        _ => None,
    }
}

pub(super) fn length(state: &State) -> Option<usize> {
    cursor(state).map(|(_, length)| length)
}

/// Returns the rows that fit, about the chosen one.
pub(super) fn window(state: &State, height: usize) -> Range<usize> {
    let (row, length) = cursor(state).unwrap_or_default();
    let first = row.saturating_sub(height / 2).min(length.saturating_sub(height));
    first..(first + height).min(length)
}

pub(super) fn page(state: &State, height: usize, width: u16) -> Option<PanelText> {
    let (shown, (chosen, length)) = (state.shown.as_ref()?, cursor(state)?);
    if let (Focus::Labels(_), Some((coloring, labels))) = (&state.focus, state.labels()) {
        let rows = window(state, height);
        let line = |(row, (&label, &count)): (usize, (&i64, &u64))| {
            let line = super::field::label_row(coloring, label, count, width);
            if row == chosen { line.bold().underlined() } else { line }
        };
        let lines = labels.iter().enumerate().skip(rows.start).take(rows.len()).map(line).collect();
        return Some(PanelText {
            title: "Labels".into(),
            note: format!("{} of {length}", chosen + 1),
            lines,
            least: 1,
        });
    }
    let (scene, of_parts) = (shown.scene(), matches!(state.focus, Focus::Parts(_)));
    let depths = scene.parts.iter().map(|part| part.depth);
    let rows = window(state, height);
    let least_depth = depths.skip(rows.start).take(rows.len()).min().unwrap_or(0);
    let line = |row: usize| {
        let (text, style) = if of_parts {
            let (part, subtree) = (&scene.parts[row as u32], scene.parts.subtree(row as u32));
            let (mark, style) =
                match shown.mesh_spec.cutaway.hidden_parts.range(subtree.clone()).count() {
                    0 => ('x', Style::new()),
                    hidden if hidden < subtree.len() => ('-', Style::new()),
                    _ => (' ', Style::new().dim()),
                };
            // A deep part must leave room for its name.
            let indent = (2 * (part.depth - least_depth) as usize).min(usize::from(width) / 2);
            (format!("{:indent$}[{mark}] {}", "", part.name), style)
        } else {
            let name = &scene.parameters[row].name;
            let adjusted =
                shown.adjustments.iter().find(|adjustment| adjustment.from.name == *name);
            let was = adjusted.map_or(String::new(), |adjustment| {
                format!("  (was {})", number(adjustment.from.value, 6))
            });
            (
                format!(
                    "{name} = {}{was}",
                    number(shown.parameter_value(row).unwrap_or_default(), 6)
                ),
                Style::new(),
            )
        };
        let text = shortened(&text, width.into());
        let padded =
            format!("{text}{}", " ".repeat(usize::from(width).saturating_sub(text.width())));
        Line::from(if row == chosen { padded.reversed() } else { Span::styled(padded, style) })
    };
    Some(PanelText {
        title: if of_parts { "Parts" } else { "Parameters" }.into(),
        note: format!("{} of {length}", (chosen + 1).min(length)),
        lines: rows.map(line).collect(),
        least: 1,
    })
}
