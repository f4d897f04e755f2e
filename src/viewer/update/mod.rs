//! From an event to the next state. Nothing here reads a clock, a file or the terminal.

mod draw;
mod files;
mod inspect;
mod lists;
mod mouse;
mod navigate;
mod select;

use std::sync::Arc;

use crossterm::event::{Event as Input, KeyEvent, KeyEventKind};

use super::action::Action;
use super::event::{Effect, Event};
use super::loading::LoadReason;
use super::state::{AnalysisState, Focus, Popup, State};
use super::{command_line, keys, panels};
use crate::terminal::Motion;

/// In degrees a second.
const SPIN_RATE: f64 = 36.0;

pub(super) fn start(state: &mut State) {
    files::load(state, LoadReason::Opening);
}

pub(super) fn update(state: &mut State, event: Event) {
    match event {
        Event::Input(Input::Key(key)) if key.kind != KeyEventKind::Release => press(state, key),
        Event::Input(Input::Mouse(mouse)) => mouse::handle(state, mouse),
        Event::Input(_) => {}
        Event::Screen(size, profile) => {
            (state.size, state.profile) = (size, profile);
            relayout(state);
        }
        Event::FileSaved => files::load(state, LoadReason::Saved),
        Event::Loaded(result) => files::accept(state, *result),
        Event::Drawn(frame) => state.frame = Some(frame),
        Event::Prepared => state.redraw(),
        Event::Analyzed(analysis) => {
            if let Some(shown) =
                state.shown.as_mut().filter(|shown| Arc::ptr_eq(shown.scene(), &analysis.scene))
            {
                shown.analysis = AnalysisState::Done(analysis);
                select::show_finding(state);
            }
        }
        Event::PictureSaved(Ok(path)) => state.set_message(format!("Wrote {}", path.display())),
        Event::PictureSaved(Err(error)) => {
            state.set_message(format!("The picture was not written: {error}"))
        }
        Event::Tick(elapsed) => {
            if let Some(shown) = state.shown.as_mut().filter(|_| state.spinning) {
                shown.camera.orbit(SPIN_RATE * elapsed.as_secs_f64().min(0.5), 0.0);
                state.redraw_moving();
            } else {
                draw::advance_playback(state);
            }
        }
        Event::Rested => {
            state.motion = Motion::Resting;
            state.redraw();
        }
    }
}

fn press(state: &mut State, key: KeyEvent) {
    state.message = None;
    if matches!(state.focus, Focus::FaceNumber(_)) && select::type_number(state, key) {
        return;
    }
    if let Some(action) = keys::action(key.into(), &state.contexts()) {
        act(state, action);
    }
}

fn act(state: &mut State, action: Action) {
    let popup = state.popup;
    if matches!(popup, Some(Popup::Help { .. })) {
        state.popup = None;
    }
    match action {
        Action::Navigate(navigate) => navigate::act(state, navigate),
        Action::Select(select) => select::act(state, select),
        Action::Draw(draw) => draw::act(state, draw),
        Action::Inspect(inspect) => inspect::act(state, inspect),
        Action::List(list) => lists::act(state, list),
        Action::Page(direction) => files::page(state, direction),
        Action::Reload => files::load(state, LoadReason::Saved),
        Action::SavePicture if state.shown.is_none() => {}
        Action::SavePicture => {
            state.set_message("Writing a picture…");
            state.pending.effects.push(Effect::SavePicture);
        }
        Action::CopyCommand => {
            if let Some(command) = command_line::for_current_view(state) {
                state.set_message("Copied if the terminal allows; printed when you quit");
                state.pending.effects.push(Effect::Copy(command.clone()));
                state.copied = Some(command);
            }
        }
        Action::TogglePanels => {
            state.panels = Some(state.layout().side.is_empty());
            relayout(state);
        }
        Action::Toggle(panel) => {
            if !state.hidden_panels.remove(&panel) {
                state.hidden_panels.insert(panel);
            }
            state.redraw();
        }
        Action::Help if matches!(popup, Some(Popup::Help { .. })) => {}
        Action::Help => state.popup = Some(Popup::Help { page: 0 }),
        Action::Info => {
            state.popup = (popup != Some(Popup::Info)).then_some(Popup::Info);
            files::analyze_if_needed(state);
        }
        Action::ScrollPopup(direction) => {
            if let Some(Popup::Help { page }) = popup {
                state.popup = direction
                    .wrapping_step(Some(page), panels::help::page_count(state.size))
                    .map(|page| Popup::Help { page });
            }
        }
        Action::Back if popup.is_some() => state.popup = None,
        Action::Back => back(state),
        Action::Suspend => state.pending.effects.push(Effect::Suspend),
        Action::Quit => state.pending.effects.push(Effect::Quit),
    }
}

/// Leaves one thing: the innermost first.
fn back(state: &mut State) {
    if std::mem::take(&mut state.focus) != Focus::Observer {
        return;
    }
    state.redraw();
    let Some(shown) = state.shown.as_mut().filter(|_| state.stepping.take().is_none()) else {
        return;
    };
    if !shown.marks.is_empty() {
        shown.marks.clear();
    } else if shown.selected.is_some() || shown.finding.is_some() || shown.picked.is_some() {
        (shown.selected, shown.finding, shown.picked) = (None, None, None);
    } else {
        state.filter = None;
    }
}

/// The picture's area may have changed.
fn relayout(state: &mut State) {
    navigate::refit(state);
    inspect::aim(state, (0, 0));
    state.redraw_moving();
}

/// For a tool whose readings stand in the side column.
fn reveal_panels(state: &mut State) {
    if state.layout().side.is_empty() {
        state.panels = Some(true);
        relayout(state);
    }
}
