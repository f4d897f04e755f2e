//! The time line shows the place of the drawn step in its series, and that of the wanted one.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::formats::Series;
use crate::notation;
use crate::viewer::playback::Playback;
use crate::viewer::state::State;

/// The longest word for the state fits in this width, with a space on each side.
const STATE_WIDTH: u16 = 11;
/// The time has this much room, so that the bar keeps its length from step to step.
const TIME_WIDTH: usize = 9;
const LEAST_BAR: u16 = 8;

/// Returns the index of the step in the picture.
fn drawn_step(state: &State, playback: &Playback) -> Option<usize> {
    let time = state.frame.as_ref()?.mesh.scene.time?;
    playback.shown.as_ref()?;
    Some(playback.series().nearest(Some(time)))
}

fn label(series: &Series, index: usize) -> String {
    let written = |index: usize, digits| notation::number(series.steps[index].time, digits);
    let neighbours = [index.saturating_sub(1), series.last().min(index + 1)];
    let tells_apart = |&digits: &usize| {
        neighbours
            .iter()
            .all(|&other| other == index || written(other, digits) != written(index, digits))
    };
    let time = written(index, (6..17).find(tells_apart).unwrap_or(17));
    let count = series.steps.len().to_string();
    format!(" t = {time:<TIME_WIDTH$} step {:>width$} of {count} ", index + 1, width = count.len())
}

/// The bar lies between the state and the label. In a narrow terminal the state gives way first.
fn bar_area(area: Rect, label: &str) -> Rect {
    let room = area.width.saturating_sub(label.len() as u16);
    let start = if room >= STATE_WIDTH + LEAST_BAR { STATE_WIDTH } else { 0 };
    Rect { x: area.x + start, width: if room >= LEAST_BAR { room - start } else { 0 }, ..area }
}

fn state_word(state: &State, playback: &Playback) -> Span<'static> {
    if playback.step_error.is_some() {
        "broken".red().bold()
    } else if playback.awaited().is_some() {
        "waiting".yellow()
    } else if playback.is_playing {
        "playing".green()
    } else if playback.get(playback.wanted).is_none() {
        "loading".dim()
    } else if playback.is_on_last() && state.launch.watch {
        "following".green()
    } else {
        "paused".into()
    }
}

pub(super) fn draw(state: &State, area: Rect, screen: &mut Buffer) {
    let (Some(playback), false) = (&state.playback, area.is_empty()) else { return };
    let (series, drawn) = (playback.series(), drawn_step(state, playback));
    let label = label(series, drawn.unwrap_or(playback.wanted));
    let bar = bar_area(area, &label);
    let column = |index: usize| {
        let fraction = if series.last() == 0 { 1.0 } else { index as f64 / series.last() as f64 };
        (fraction * f64::from(bar.width.saturating_sub(1))).round() as u16
    };
    let cell = |x: u16| match drawn.map(column) {
        Some(drawn) if x == drawn => "●".cyan().bold(),
        _ if x == column(playback.wanted) => "○".yellow(),
        Some(drawn) if x < drawn => "━".cyan(),
        _ => "─".dim(),
    };
    let word = Line::from(vec![" ".into(), state_word(state, playback)]);
    word.render(Rect { width: bar.x - area.x, ..area }, screen);
    Line::from_iter((0..bar.width).map(cell).chain([label.into()]))
        .render(Rect { width: area.right() - bar.x, ..bar }, screen);
}

pub(in crate::viewer) fn step_at(state: &State, cell: Position) -> Option<usize> {
    let playback = state.playback.as_ref()?;
    let label = label(playback.series(), drawn_step(state, playback).unwrap_or(playback.wanted));
    let bar = bar_area(state.layout().timeline, &label);
    bar.contains(cell).then(|| {
        let fraction = f64::from(cell.x - bar.x) / f64::from(bar.width - 1);
        (fraction * playback.series().last() as f64).round() as usize
    })
}
