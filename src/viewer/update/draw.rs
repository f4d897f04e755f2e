//! How the picture is drawn, and stepping through its algorithm.

use super::files;
use crate::choice::Choice;
use crate::viewer::action::{Draw, Way};
use crate::viewer::state::{Examining, State, Stepping};

/// A playback shows at most this many stages of a run.
const MAX_STAGES: usize = 160;

pub(super) fn act(state: &mut State, draw: Draw) {
    let total = state.total_steps();
    let settings = &mut state.settings;
    match draw {
        Draw::Algorithm(way) => {
            settings.algorithm = way.cycle(settings.algorithm);
            state.stepping = state.stepping.map(|stepping| Stepping { at: 0, ..stepping });
            state.say(format!("Algorithm: {}", state.settings.algorithm.name()));
        }
        Draw::Shading(way) => {
            settings.shading = way.cycle(settings.shading);
            state.say(format!("Shading: {}", state.settings.shading.name()));
        }
        Draw::Cull => {
            settings.cull = Way::Next.cycle(settings.cull);
            state.say(format!("Cull: {}", state.settings.cull.name()));
        }
        Draw::Fill => {
            let Some(shown) = &mut state.shown else { return };
            let fill = Way::Next.cycle(shown.model.fill);
            (shown.model.fill, shown.examination) = (fill, Examining::NotAsked);
            files::examine_if_needed(state);
            state.say(format!("Fill: {}", fill.name()));
        }
        Draw::Normals => state.normals = !state.normals,
        Draw::Grid => settings.grid = !settings.grid,
        Draw::Stepping => {
            state.stepping = state.stepping.is_none().then_some(Stepping { at: 1, playing: false });
            state.spinning = false;
        }
        Draw::Play => {
            let restart = |at: usize| if at >= total { 0 } else { at };
            state.stepping = state.stepping.map(|Stepping { at, playing }| Stepping {
                at: if playing { at } else { restart(at) },
                playing: !playing,
            });
        }
        Draw::Step(way) => step(state, way, 1),
        Draw::Leap(way) => step(state, way, total.div_ceil(10)),
    }
    state.redraw();
}

fn step(state: &mut State, way: Way, by: usize) {
    let total = state.total_steps();
    state.stepping = state.stepping.map(|stepping| Stepping {
        at: way.along(stepping.at.min(total), by, total),
        playing: false,
    });
}

pub(super) fn play_on(state: &mut State) {
    let total = state.total_steps();
    if let Some(stepping) = state.stepping.as_mut().filter(|stepping| stepping.playing) {
        stepping.at = Way::Next.along(stepping.at, total.div_ceil(MAX_STAGES), total);
        stepping.playing = stepping.at < total;
        state.redraw();
    }
}
