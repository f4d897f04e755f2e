//! The time line shows the place of the drawn step in its series or clip, and that of the wanted one.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::text::shortened;
use crate::formats::Series;
use crate::notation;
use crate::viewer::playback::Playback;
use crate::viewer::player::{ClipSteps, Player};
use crate::viewer::state::State;

/// The longest word for the state fits in this width, with a space on each side.
const STATE_WIDTH: u16 = 11;
/// The time has this much room, so that the bar keeps its length from step to step.
const TIME_WIDTH: usize = 9;
const LEAST_BAR: u16 = 8;

const CLIP_NAME_WIDTH: usize = 20;

struct Timeline {
    state: Span<'static>,
    label: String,
    /// These three are the indices of steps.
    last: usize,
    drawn: Option<usize>,
    wanted: usize,
}

impl Timeline {
    fn of(state: &State) -> Option<Self> {
        match (&state.playback, &state.player) {
            (Some(playback), _) => Some(Self::of_series(state, playback)),
            (None, player) => Self::of_clip(state, player.as_ref()?),
        }
    }

    fn of_series(state: &State, playback: &Playback) -> Self {
        let (series, wanted) = (playback.series(), playback.wanted);
        let time = playback
            .shown
            .as_ref()
            .and(state.frame.as_ref())
            .and_then(|frame| frame.mesh.scene.time);
        let drawn = time.map(|time| series.nearest(Some(time)));
        let label = label(series, drawn.unwrap_or(wanted));
        Self { state: state_word(state, playback), label, last: series.last(), drawn, wanted }
    }

    fn of_clip(state: &State, player: &Player) -> Option<Self> {
        let scene = &state.frame.as_ref()?.mesh.scene;
        let word = if player.is_playing { "playing".green() } else { "paused".into() };
        let Some(pose) = &scene.pose else {
            let clips = scene.clips();
            let count = notation::counted(clips.len(), "animation");
            let label =
                format!(" default pose; {} for {count} ", state.with_keys("{next-animation}"));
            return Some(Self {
                state: word,
                label,
                last: ClipSteps(clips.first()?.duration).last(),
                drawn: None,
                wanted: 0,
            });
        };
        let (steps, end) = (ClipSteps(pose.duration), format!("{:.3}", pose.duration));
        let name = shortened(&pose.clip, CLIP_NAME_WIDTH);
        let label = format!(" {name}  t = {:>width$.3} of {end} s ", pose.time, width = end.len());
        let wanted = steps.nearest(if player.is_playing { pose.time } else { player.wanted.time });
        Some(Self {
            state: word,
            label,
            last: steps.last(),
            drawn: Some(steps.nearest(pose.time)),
            wanted,
        })
    }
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
    let room = area.width.saturating_sub(label.width().try_into().unwrap_or(u16::MAX));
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
    let (Some(timeline), false) = (Timeline::of(state), area.is_empty()) else { return };
    let Timeline { state: word, label, last, drawn, wanted } = timeline;
    let bar = bar_area(area, &label);
    let column = |index: usize| {
        let fraction = if last == 0 { 1.0 } else { index as f64 / last as f64 };
        (fraction * f64::from(bar.width.saturating_sub(1))).round() as u16
    };
    let cell = |x: u16| match drawn.map(column) {
        Some(drawn) if x == drawn => "●".cyan().bold(),
        _ if x == column(wanted) => "○".yellow(),
        Some(drawn) if x < drawn => "━".cyan(),
        _ => "─".dim(),
    };
    let word = Line::from(vec![" ".into(), word]);
    word.render(Rect { width: bar.x - area.x, ..area }, screen);
    Line::from_iter((0..bar.width).map(cell).chain([label.into()]))
        .render(Rect { width: area.right() - bar.x, ..bar }, screen);
}

pub(in crate::viewer) fn step_at(state: &State, cell: Position) -> Option<usize> {
    let Timeline { label, last, .. } = Timeline::of(state)?;
    let bar = bar_area(state.layout().timeline, &label);
    bar.contains(cell).then(|| {
        let fraction = f64::from(cell.x - bar.x) / f64::from(bar.width - 1);
        (fraction * last as f64).round() as usize
    })
}
