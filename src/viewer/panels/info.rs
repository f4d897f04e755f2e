//! This box tells what the file holds, as `facetty info` does, with its warnings.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};

use super::text::{BOX_MARGIN, draw_box, fields, shortened, wrapped};
use crate::checks::summary;
use crate::notation;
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
        facts.push(("far off", format!("{} (z twice shows all)", bulk.describe_strays())));
    }
    facts.push((
        "findings",
        match shown.analyzed().map(|analysis| analysis.findings.len()) {
            None => "checking…".into(),
            Some(0) => "none".into(),
            Some(count) => format!("{} (e steps through them)", notation::count(count)),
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
    draw_box(" Model (i closes) ".bold().cyan().into(), lines, Style::new().dim(), room, screen);
}
