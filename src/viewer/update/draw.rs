//! These actions change how the picture is drawn, and step through its algorithm.

use super::{animation, findings};
use crate::choice::Choice;
use crate::geometry::fill::FillRule;
use crate::viewer::action::{Direction, Draw};
use crate::viewer::event::Effect;
use crate::viewer::state::{AnalysisState, State, Stepping};

/// A playback shows at most this many stages of a run.
const MAX_STAGES: usize = 160;
const JUMPS_PER_RUN: usize = 10;

pub(super) fn act(state: &mut State, draw: Draw) {
    let total = state.total_steps();
    let settings = &mut state.settings;
    match draw {
        Draw::Algorithm(direction) => {
            settings.algorithm = direction.cycle(settings.algorithm);
            state.stepping = state.stepping.map(|stepping| Stepping { at: 0, ..stepping });
            state.set_message(format!("Algorithm: {}", state.settings.algorithm.name()));
        }
        Draw::Shading(direction) => {
            settings.shading = direction.cycle(settings.shading);
            state.set_message(format!("Shading: {}", state.settings.shading.name()));
        }
        Draw::Display(direction) => {
            return state.pending.effects.push(Effect::CycleDisplay(direction));
        }
        Draw::Cull => {
            settings.cull = Direction::Next.cycle(settings.cull);
            state.set_message(format!("Cull: {}", state.settings.cull.name()));
        }
        Draw::Fill => {
            set_fill(state, Direction::Next.cycle(state.fill()));
        }
        Draw::Edges => {
            settings.edges = Direction::Next.cycle(settings.edges);
            let note = if settings.shading.is_line_art() { ", once faces are shaded" } else { "" };
            state.set_message(format!("Edges: {}{note}", state.settings.edges.name()));
        }
        Draw::Normals => state.normals = !state.normals,
        Draw::Grid => settings.grid = !settings.grid,
        Draw::Stepping => {
            state.stepping = state.stepping.is_none().then_some(Stepping { at: 1, playing: false });
            state.spinning = false;
            state.playback.iter_mut().for_each(|playback| playback.is_playing = false);
            animation::pause(state);
        }
        Draw::Play => {
            let restart = |at: usize| if at >= total { 0 } else { at };
            state.stepping = state.stepping.map(|Stepping { at, playing }| Stepping {
                at: if playing { at } else { restart(at) },
                playing: !playing,
            });
        }
        Draw::Step(direction) => step(state, direction, 1),
        Draw::Jump(direction) => step(state, direction, total.div_ceil(JUMPS_PER_RUN)),
    }
    state.redraw();
}

pub(super) fn set_fill(state: &mut State, fill: FillRule) {
    let Some(shown) = &mut state.shown else { return };
    (shown.mesh_spec.fill, shown.analysis) = (fill, AnalysisState::NotRequested);
    findings::analyze_if_needed(state);
    state.set_message(format!("Fill: {}", fill.name()));
}

fn step(state: &mut State, direction: Direction, by: usize) {
    let total = state.total_steps();
    state.stepping = state.stepping.map(|stepping| Stepping {
        at: direction.clamped_step(stepping.at.min(total), by, total),
        playing: false,
    });
}

pub(super) fn advance_playback(state: &mut State) {
    let total = state.total_steps();
    if let Some(stepping) = state.stepping.as_mut().filter(|stepping| stepping.playing) {
        stepping.at = Direction::Next.clamped_step(stepping.at, total.div_ceil(MAX_STAGES), total);
        stepping.playing = stepping.at < total;
        state.redraw();
    }
}
