//! An event leads to the next state. Nothing here reads a clock, a file or the terminal.

mod animation;
mod apply_flag;
mod changes;
mod command_line;
mod crosshair;
mod dispatch;
mod draw;
mod field;
mod files;
mod findings;
mod fit;
mod inspect;
mod labels;
mod lists;
mod mouse;
mod navigate;
mod replace;
mod resize;
mod section;
mod select;
mod series;
mod warp;

use crossterm::event::{Event as Input, KeyEvent, KeyEventKind};

use self::dispatch::act;
use self::resize::relayout;
use super::event::Event;
use super::loading::LoadReason;
use super::state::State;
use crate::terminal::Motion;

/// A spin turns this many degrees a second.
const SPIN_RATE: f64 = 36.0;
/// A longer pause than this many seconds does not make the spin jump further.
const LONGEST_TICK: f64 = 0.5;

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
        Event::ConnectionLost(fault) => {
            (state.message, state.connection_fault) = (None, Some(fault))
        }
        Event::Converting(..) => {}
        Event::Loaded(result) => files::accept(state, *result),
        Event::FoundSeries(index) if index == state.current => series::list(state),
        Event::Listed(index, listed) if index == state.current && state.is_series => {
            series::accept_listing(state, listed);
            if !state.is_series {
                files::load(state, LoadReason::Saved);
            }
        }
        Event::FoundSeries(_) | Event::Listed(..) => {}
        Event::StepLoaded(loaded) => series::accept_step(state, loaded),
        Event::StepOverdue => series::retry(state),
        Event::Posed(job, mesh) => animation::accept_pose(state, &job, mesh),
        Event::Drawn(frame) => state.frame = Some(frame),
        Event::Prepared => state.redraw(),
        Event::Analyzed(analysis) => findings::accept(state, analysis),
        Event::VolumesMeasured(versions, volumes) => {
            changes::accept_volumes(state, &versions, volumes)
        }
        Event::Compared(versions, mesh) => changes::accept_comparison(state, &versions, mesh),
        Event::PictureSaved(Ok(path)) => state.set_message(format!("Wrote {}", path.display())),
        Event::PictureSaved(Err(error)) => {
            state.set_message(format!("The picture was not written: {error}"))
        }
        Event::Tick(elapsed) => {
            if state.spinning
                && let Some(shown) = &mut state.shown
            {
                shown.camera.orbit(SPIN_RATE * elapsed.as_secs_f64().min(LONGEST_TICK), 0.0);
                state.redraw_moving();
            } else {
                draw::advance_playback(state);
            }
            series::tick(state, elapsed);
            animation::tick(state, elapsed);
        }
        Event::Rested => {
            state.motion = Motion::Resting;
            state.redraw();
        }
    }
}

fn press(state: &mut State, key: KeyEvent) {
    state.message = None;
    if select::type_number(state, key) || command_line::type_key(state, key) {
        return;
    }
    if let Some(action) = state.launch.keymap.action(key.into(), &state.contexts()) {
        act(state, action);
    }
}
