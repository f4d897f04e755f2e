//! This panel shows the range and a histogram of the field that colours the model, or the count of
//! each label.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::text::{PanelText, Row, color, fields, fitted, shortened, wrapped};
use crate::choice::Choice;
use crate::color::Rgba;
use crate::fields::FieldColoring;
use crate::notation::{count, number, point};
use crate::viewer::frames::Frame;
use crate::viewer::state::{Focus, State};

const HISTOGRAM_ROWS: usize = 4;
const LABEL_ROWS: usize = 12;

pub(super) fn page(state: &State, frame: &Frame, width: u16) -> Option<PanelText> {
    if let Some(error) = &frame.field_error {
        let lines = wrapped(&error.message, width, Style::new().yellow());
        return Some(PanelText {
            title: "Field".into(),
            note: String::new(),
            least: lines.len() as u16,
            lines,
        });
    }
    let coloring = frame.mesh.field.as_deref()?;
    let (statistics, mut lines) = (&coloring.statistics, Vec::new());
    if let Some([min, max]) = statistics.range {
        lines.push(fitted(width, 6, |digits| {
            fields([("min", number(min, digits)), ("max", number(max, digits))])
        }));
    }
    if let Some(maximum) = frame.maximum {
        let label = if maximum.is_inside { "max inside, at" } else { "max at" };
        lines.push(fitted(width, 5, |digits| fields([(label, point(maximum.point, digits))])));
    }
    match &statistics.labels {
        Some(labels) if coloring.shows_labels() => {
            if !matches!(state.focus, Focus::Labels(_)) {
                lines.extend(
                    labels
                        .iter()
                        .take(LABEL_ROWS)
                        .map(|(&label, &count)| label_row(coloring, label, count, width)),
                );
                let hint = state.with_keys(" labels; {labels} hides some");
                lines.push((count(labels.len()) + &hint).dim().into());
            }
        }
        _ => lines.extend(histogram(coloring, frame.request.profile.utf8, width.into())),
    }
    if statistics.without_value > 0 {
        lines.push(fields([("no value", count(statistics.without_value as usize))]));
    }
    let scale = if coloring.scale.is_logarithmic { ", log" } else { "" };
    Some(PanelText {
        title: shortened(&format!("Field: {}", coloring.title), width.into()),
        note: format!("{}{scale}", coloring.colormap.name()),
        least: lines.len().min(3) as u16,
        lines,
    })
}

/// The row says whether the label is shown, and has its colour, its number and how many elements
/// have it.
pub(super) fn label_row(coloring: &FieldColoring, label: i64, elements: u64, width: u16) -> Row {
    let mark = if coloring.hidden_labels.contains(&label) { "[ ] " } else { "[x] " };
    let label_text = format!(" {}", coloring.label_text(label));
    let rest = usize::from(width).saturating_sub(mark.len() + 2 + label_text.len());
    let swatch = "  ".bg(color(coloring.label_color(label)));
    Line::from(vec![
        mark.into(),
        swatch,
        label_text.into(),
        format!("{:>rest$}", count(elements as usize)).into(),
    ])
}

/// Each column has a bar in its colour of the scale, and the scale's ends stand under the bars.
fn histogram(coloring: &FieldColoring, has_blocks: bool, width: usize) -> Vec<Row> {
    let (scale, mut counts) = (coloring.scale, vec![0usize; width.max(1)]);
    for &value in
        coloring.statistics.sample.iter().filter(|value| (scale.min..=scale.max).contains(value))
    {
        counts[((scale.fraction(value) * width as f64) as usize).min(width.saturating_sub(1))] += 1;
    }
    let most = counts.iter().copied().max().unwrap_or(0).max(1);
    let eighths = if has_blocks {
        [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█']
    } else {
        [' ', '.', '.', ':', ':', ':', '#', '#', '#']
    };
    let row = |row: usize| {
        let bar = |(column, &count): (usize, &usize)| {
            let height = (count * HISTOGRAM_ROWS * 8).div_ceil(most).saturating_sub(8 * row).min(8);
            let light = coloring.color(Some(scale.value((column as f64 + 0.5) / width as f64)));
            Span::from(eighths[height].to_string()).fg(color(Rgba::from_linear(light.extend(1.0))))
        };
        Line::from_iter(counts.iter().enumerate().map(bar))
    };
    let [min, max] = [scale.min, scale.max].map(|end| number(end, 4));
    let ends = format!("{min}{max:>rest$}", rest = width.saturating_sub(min.chars().count()));
    (0..HISTOGRAM_ROWS).rev().map(row).chain([ends.dim().into()]).collect()
}
