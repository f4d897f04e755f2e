//! This box tells what the file holds, as `facetty info` does, with its warnings.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};

use super::text::{BOX_MARGIN, draw_box, fields, shortened, wrapped};
use crate::checks::{Item, summary};
use crate::notation;
use crate::viewer::analysis::Analysis;
use crate::viewer::state::State;

const MAX_WIDTH: u16 = 72;
const LABEL_WIDTH: usize = 10;

pub(super) fn draw(state: &State, room: Rect, screen: &mut Buffer) {
    let Some(shown) = &state.shown else { return };
    let (scene, width) = (shown.scene(), room.width.saturating_sub(BOX_MARGIN).min(MAX_WIDTH));
    let mut facts = summary::describe(
        scene,
        shown.mesh_spec.whole.bounds,
        shown.analyzed().map(|analysis| analysis.measures),
    );
    if let Some(bulk) = shown.mesh_spec.whole.bulk {
        facts.push((
            "far off",
            bulk.describe_strays() + &state.with_keys(" ({fit} twice shows all)"),
        ));
    }
    facts.push((
        "findings",
        match shown.analyzed() {
            None => "checking…".into(),
            Some(analysis) => findings(state, analysis),
        },
    ));
    let line = |(label, value): (&str, String)| {
        fields([(
            &format!("{label:<LABEL_WIDTH$}"),
            shortened(&value, usize::from(width).saturating_sub(LABEL_WIDTH + 1)),
        )])
    };
    let mut lines: Vec<_> = facts.into_iter().map(line).collect();
    for warning in scene.warnings.iter().take(room.height.into()) {
        lines.extend(wrapped(&warning.to_string(), width, Style::new().yellow()));
    }
    let title = state.with_keys(" Model ({info} closes) ");
    draw_box(title.bold().cyan().into(), lines, Style::new().dim(), room, screen);
}

fn findings(state: &State, analysis: &Analysis) -> String {
    let others = analysis.items.iter().filter(|item| matches!(item, Item::Finding(_))).count();
    let counts = match (analysis.faults(), others) {
        (None, 0) if analysis.report.over_limit.is_some() => "none within the limits".into(),
        (None, 0) => return "none".into(),
        (None, _) => notation::count(others),
        (Some(faults), 0) => faults,
        (Some(faults), _) => format!("{faults}, {}", notation::counted(others, "other")),
    };
    counts + &state.with_keys(" ({next-finding} steps through them)")
}
