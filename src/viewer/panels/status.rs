//! The status line has the file or the latest message, and on the right the link and the way to
//! help.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::activity::{Activity, Loading};
use super::text::{file_name, shortened};
use crate::choice::Choice;
use crate::diagnostic::printable;
use crate::formats::Source;
use crate::notation;
use crate::remote;
use crate::shading::Shading;
use crate::viewer::action::{Action, Direction, Time};
use crate::viewer::keys::Context;
use crate::viewer::playback::Playback;
use crate::viewer::state::{Focus, State};

/// A file's name gets a third of the line, and at least this many columns.
const MIN_NAME_WIDTH: usize = 12;

/// Names the open file, and its place among several.
fn label(state: &State, width: usize) -> String {
    let count = state.launch.sources.len();
    // The step of a folder has a name of its own.
    let name = match state.current_file() {
        Some(shown) if state.is_series => Some(shown.scene().name.clone()),
        _ => state.launch.sources.get(state.current).map(Source::name),
    };
    let name = file_name(&name.unwrap_or_default());
    let name = shortened(&name, (width / 3).max(MIN_NAME_WIDTH));
    if count > 1 { format!(" {name} {}/{count} ", state.current + 1) } else { format!(" {name} ") }
}

/// Returns the columns that a message may take.
pub(in crate::viewer) fn message_room(state: &State) -> usize {
    let width = usize::from(state.size.width);
    width.saturating_sub(label(state, width).width() + 1)
}

pub(super) fn draw(state: &State, activity: &Activity, area: Rect, screen: &mut Buffer) {
    if let Focus::Prompt(prompt) = &state.focus {
        return super::prompt::draw(state, prompt, area, screen);
    }
    let width = usize::from(area.width);
    let name = label(state, width);
    let urgent = match (&state.focus, &activity.loading) {
        (Focus::FaceNumber(digits), _) => Some(format!("Go to face: {digits}_")),
        (_, Some(Loading::Converting(run))) => Some(printable(&run.to_string())),
        (_, Some(Loading::Reading(fraction))) => {
            let quit = state.launch.keymap.key_of(Context::Always, Action::Quit);
            let quit = quit.map_or("Ctrl-C".into(), |key| key.to_string());
            Some(format!("Loading, {:.0}%; {quit} quits", fraction * 100.0))
        }
        _ => state
            .message
            .clone()
            .or_else(|| connection_notice(state))
            .or_else(|| mode_hint(state).map(|hint| state.with_keys(hint)))
            .or_else(|| series_notice(state)),
    };
    let mut stats = activity.stats.to_string();
    if !stats.is_empty() {
        stats += "  ";
    }
    let mut right = stats + &key_hints(state);
    if name.width() + right.width() + urgent.as_ref().map_or(0, |text| text.width() + 2) > width {
        right.clear();
    }
    let room = width.saturating_sub(name.width() + right.width() + 2);
    let middle = match urgent {
        Some(text) => Span::raw(shortened(&text, room + 1)),
        None => Span::raw(summary(state, room)),
    };
    Line::from(right.dim()).right_aligned().render(area, screen);
    Line::from(vec![name.reversed(), " ".into(), middle]).render(area, screen);
}

fn key_hints(state: &State) -> String {
    let hints = [
        (state.has_time(), Context::Time, Action::Time(Time::Play), "play"),
        (state.launch.sources.len() > 1, Context::Always, Action::Page(Direction::Next), "next"),
        (true, Context::Always, Action::Help, "help"),
        (true, Context::Always, Action::Quit, "quit"),
    ];
    let shown = hints.into_iter().filter(|&(applies, ..)| applies);
    let worded = shown.filter_map(|(_, context, action, word)| {
        Some(format!("{} {word} ", state.launch.keymap.key_of(context, action)?))
    });
    Vec::from_iter(worded).join(" ")
}

fn connection_notice(state: &State) -> Option<String> {
    let error = state.connection_fault.as_ref()?;
    let next = match error {
        remote::Error::LoginFailed(_) => "{reload} tries again",
        _ => "trying again",
    };
    let next = state.with_keys(next);
    Some(printable(&format!("Connection lost; {next}: {}", error.connection_fault()?)))
}

/// A solver is always writing the next step, so that is said only when there is no other news.
fn series_notice(state: &State) -> Option<String> {
    let playback = state.playback.as_ref()?;
    let waiting = |file| format!("Waiting for {}", file_name(file));
    let is_following = playback.is_on_last() && state.launch.watch;
    let next = playback.listing.unfinished.as_deref().filter(|_| is_following);
    let awaited = playback.awaited().map(|(file, _)| waiting(file));
    awaited.or_else(|| scale_notice(state, playback)).or_else(|| next.map(waiting))
}

/// Says that a step has outgrown the scale of an earlier one.
fn scale_notice(state: &State, playback: &Playback) -> Option<String> {
    let frame = state.frame.as_ref()?;
    let ([min, max], [low, high]) =
        (frame.mesh.field.as_ref()?.statistics.range?, playback.held_range?);
    /// Values may pass an end by this fraction of the scale before it is worth saying.
    const UNSEEN: f64 = 0.02;
    let is_beyond = (low - min).max(max - high) > UNSEEN * (high - low);
    (is_beyond && frame.request.mesh_spec.field.range == playback.held_range)
        .then(|| state.with_keys("Beyond the scale; {rescale} rescales"))
}

/// Returns the keys that mean something else just now.
fn mode_hint(state: &State) -> Option<&'static str> {
    Some(match state.focus {
        Focus::Crosshair(_) => {
            "{aim-left}{aim-down}{aim-up}{aim-right} aim, {select} selects, {measure} marks, \
             {pivot} orbits here, {back}"
        }
        Focus::Parts(_) => {
            "{hide} hides, {isolate} isolates, {show-all} shows all, {zoom-to-selection} zooms, \
             {back}"
        }
        Focus::Labels(_) => "{hide} hides, {isolate} isolates, {show-all} shows all, {back}",
        Focus::Parameters(_) => {
            "{lower} {raise} change it ({lower-finely} {raise-finely} finely), {restore} restores, \
             {back}"
        }
        _ if state.stepping.is_some() => {
            "{stepping-play} plays, {stepping-on} and {stepping-back} step, {stepping-jump-on} and \
             {stepping-jump-back} leap, {back}"
        }
        _ => return None,
    })
}

/// Lists as many whole facts about the model as fit.
fn summary(state: &State, room: usize) -> String {
    let Some(shown) = state.current_file() else {
        return String::new();
    };
    let scene = shown.scene();
    let counts =
        [(scene.faces.len(), "face"), (scene.lines.len(), "line"), (scene.points.len(), "point")];
    let facts = [
        (state.settings.shading != Shading::Auto).then(|| state.settings.shading.name().to_owned()),
        shown
            .mesh_spec
            .whole
            .bounds
            .map(|bounds| notation::dimensions(bounds.size(), scene.unit.as_deref(), 4)),
        shown.analyzed().and_then(|analysis| analysis.faults_with_key(&state.launch.keymap)),
        counts
            .into_iter()
            .find(|count| count.0 > 0)
            .map(|(count, noun)| notation::counted(count, noun)),
        (!scene.warnings.is_empty()).then(|| notation::counted(scene.warnings.len(), "warning")),
        shown.mesh_spec.whole.bulk.map(|bulk| bulk.describe_strays()),
    ];
    let mut text = String::new();
    for fact in facts.into_iter().flatten() {
        if text.width() + fact.width() <= room {
            text += &(fact + "   ");
        }
    }
    text.trim_end().into()
}
