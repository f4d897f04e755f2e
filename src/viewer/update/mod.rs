//! From an event to the next state. Nothing here reads a clock, a file or the terminal.

mod draw;
mod files;
mod inspect;
mod lists;
mod mouse;
mod select;
mod steer;

use std::sync::Arc;

use crossterm::event::{Event as Input, KeyEvent, KeyEventKind};

use super::action::Action;
use super::event::{Effect, Event};
use super::loading::Reason;
use super::state::{Examining, Focus, Sheet, State};
use super::{command_line, keys, panels};
use crate::terminal::Motion;

/// In degrees a second.
const SPIN_RATE: f64 = 36.0;

pub(super) fn start(state: &mut State) {
    files::load(state, Reason::Opening);
}

pub(super) fn update(state: &mut State, event: Event) {
    match event {
        Event::Input(Input::Key(key)) if key.kind != KeyEventKind::Release => press(state, key),
        Event::Input(Input::Mouse(mouse)) => mouse::handle(state, mouse),
        Event::Input(_) => {}
        Event::Screen(size, look) => {
            (state.size, state.look) = (size, look);
            relayout(state);
        }
        Event::FileSaved => files::load(state, Reason::Saved),
        Event::Loaded(result) => files::accept(state, *result),
        Event::Drawn(frame) => state.frame = Some(frame),
        Event::Prepared => state.redraw(),
        Event::Examined(examination) => {
            if let Some(shown) =
                state.shown.as_mut().filter(|shown| Arc::ptr_eq(shown.scene(), &examination.scene))
            {
                shown.examination = Examining::Done(examination);
                select::show_finding(state);
            }
        }
        Event::PictureSaved(Ok(path)) => state.say(format!("Wrote {}", path.display())),
        Event::PictureSaved(Err(error)) => {
            state.say(format!("The picture was not written: {error}"))
        }
        Event::Tick(elapsed) => {
            if let Some(shown) = state.shown.as_mut().filter(|_| state.spinning) {
                shown.camera.orbit(SPIN_RATE * elapsed.as_secs_f64().min(0.5), 0.0);
                state.stir();
            } else {
                draw::play_on(state);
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
    let sheet = state.sheet;
    if matches!(sheet, Some(Sheet::Help { .. })) {
        state.sheet = None;
    }
    match action {
        Action::Steer(steer) => steer::act(state, steer),
        Action::Select(select) => select::act(state, select),
        Action::Draw(draw) => draw::act(state, draw),
        Action::Inspect(inspect) => inspect::act(state, inspect),
        Action::List(list) => lists::act(state, list),
        Action::Page(way) => files::page(state, way),
        Action::Reload => files::load(state, Reason::Saved),
        Action::SavePicture if state.shown.is_none() => {}
        Action::SavePicture => {
            state.say("Writing a picture…");
            state.wants.effects.push(Effect::SavePicture);
        }
        Action::CopyCommand => {
            if let Some(command) = command_line::reproducing(state) {
                state.say("Copied if the terminal allows; printed when you quit");
                state.wants.effects.push(Effect::Copy(command.clone()));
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
        Action::Help if matches!(sheet, Some(Sheet::Help { .. })) => {}
        Action::Help => state.sheet = Some(Sheet::Help { page: 0 }),
        Action::Info => {
            state.sheet = (sheet != Some(Sheet::Info)).then_some(Sheet::Info);
            files::examine_if_needed(state);
        }
        Action::ScrollSheet(way) => {
            if let Some(Sheet::Help { page }) = sheet {
                state.sheet = way
                    .round(Some(page), panels::help::page_count(state.size))
                    .map(|page| Sheet::Help { page });
            }
        }
        Action::Back if sheet.is_some() => state.sheet = None,
        Action::Back => back(state),
        Action::Suspend => state.wants.effects.push(Effect::Suspend),
        Action::Quit => state.wants.effects.push(Effect::Quit),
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
    steer::refit(state);
    inspect::aim(state, (0, 0));
    state.stir();
}

/// For a tool whose readings stand in the side column.
fn reveal_panels(state: &mut State) {
    if state.layout().side.is_empty() {
        state.panels = Some(true);
        relayout(state);
    }
}
