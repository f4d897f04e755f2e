//! This panel shows the hidden-surface algorithm's time, its own counts, and the step that it is
//! at.

use ratatui::style::Style;
use ratatui::text::Line;

use super::activity::Activity;
use super::text::{PanelText, fields, shortened, wrapped};
use crate::choice::Choice;
use crate::notation::{count, number};
use crate::viewer::frames::Frame;
use crate::viewer::state::State;
use crate::visibility::Algorithm;
use crate::visibility::job::Cull;

const ROWS_FOR_ALL_COUNTS: u16 = 40;

pub(super) fn page(state: &State, frame: &Frame, activity: &Activity, width: u16) -> PanelText {
    let (pass, wanted) = (&frame.pass, state.settings.algorithm);
    let mut page = PanelText {
        title: format!("Algorithm: {}", wanted.name()),
        note: String::new(),
        lines: Vec::new(),
        least: 0,
    };
    page.note = match activity.drawing {
        Some(fraction) => format!("working, {:.0}%", fraction * 100.0),
        None if pass.algorithm == wanted => {
            format!("{} ms", number(pass.time.as_secs_f64() * 1e3, 2))
        }
        None => String::new(),
    };
    if pass.algorithm != wanted {
        page.lines = wrapped(
            &format!("{} stands in for now", pass.algorithm.name()),
            width,
            Style::new().yellow(),
        );
        page.least = 1;
        return page;
    }
    let lines = &mut page.lines;
    lines.extend(
        pass.report
            .caveat
            .into_iter()
            .flat_map(|caveat| wrapped(caveat, width, Style::new().yellow())),
    );
    if frame.request.settings.step_limit.is_some() {
        lines.push(fields([(
            "step",
            format!("{} of {}", count(pass.report.steps), count(pass.total_steps)),
        )]));
        let mut caption = wrapped(
            pass.report.last_step.as_ref().map_or("", |step| &step.caption),
            width,
            Style::new().bold(),
        );
        // A steady height keeps the panels below from jumping at every step.
        caption.resize(caption.len().max(2), Line::default());
        lines.extend(caption);
    }
    if frame.request.settings.cull != Cull::None {
        lines.push(fields([("culling", format!("{} faces", frame.request.settings.cull.name()))]));
    }
    if let Some(order) = &pass.report.order {
        let faces: Vec<_> =
            order.faces.iter().take(width.into()).map(|face| (face + 1).to_string()).collect();
        lines.push(fields([(
            "order",
            shortened(&faces.join(" "), usize::from(width).saturating_sub(6)),
        )]));
        for split in order.splits.iter().take(1) {
            lines.extend(wrapped(&split.to_string(), width, Style::new().cyan()));
        }
    }
    let essential = lines.len();
    // Where rows are short, the tests that settled nothing give way.
    let is_short = state.size.height < ROWS_FOR_ALL_COUNTS;
    let counts = Vec::from_iter(pass.report.counts.iter().filter(|count| count.1 > 0 || !is_short));
    // A line takes as many counts as fit, with room for any value so that it holds still.
    let widest = "  ".len() + " 999,999,999,999".len();
    let column =
        pass.report.counts.iter().map(|(label, _)| label.len() + widest).max().unwrap_or(1);
    for counts in counts.chunks((usize::from(width) / column).max(1)) {
        let column = usize::from(width) / (usize::from(width) / column).max(1);
        let cells = counts.iter().enumerate().flat_map(|(index, &&(label, value))| {
            let gap = if index == 0 { "" } else { "  " };
            fields([(
                &format!("{gap}{label}"),
                format!(
                    "{:>1$}",
                    count(value as usize),
                    column.saturating_sub(gap.len() + label.len() + 1)
                ),
            )])
            .spans
        });
        lines.push(cells.collect());
    }
    page.least = (essential + usize::from(wanted != Algorithm::Zbuffer)) as u16;
    page
}
