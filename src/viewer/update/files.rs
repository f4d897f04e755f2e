//! Files are loaded when they are opened, paged to or saved.

use super::findings::analyze_if_needed;
use super::replace::{open, reload};
use super::{animation, changes, series};
use crate::viewer::action::Direction;
use crate::viewer::event::Effect;
use crate::viewer::loading::{LoadJob, LoadReason, LoadResult};
use crate::viewer::state::State;

pub(super) fn load(state: &mut State, reason: LoadReason) {
    if state.is_series {
        return series::reload(state);
    }
    let Some(source) = state.launch.sources.get(state.current) else { return };
    state.pending.effects.push(Effect::Load(Box::new(LoadJob {
        index: state.current,
        source: source.clone(),
        options: state.launch.options.clone(),
        adjustments: state
            .current_file()
            .map(|shown| shown.adjustments.clone())
            .unwrap_or_default(),
        fill: state.fill(),
        moment: state.current_file().and(state.player.as_ref()).map(|player| player.wanted.clone()),
        outdated: Vec::new(),
        reason,
    })));
    state.loading = true;
}

pub(super) fn read_again(state: &mut State) {
    load(state, LoadReason::Saved);
    if state.is_series {
        series::list(state);
    }
}

pub(super) fn page(state: &mut State, direction: Direction) {
    match direction
        .wrapping_step(Some(state.current), state.launch.sources.len())
        .filter(|&next| next != state.current)
    {
        Some(next) => {
            series::close(state);
            animation::close(state);
            state.current = next;
            if state.keyed_warp.take().is_some() {
                state.launch.options.warp = None;
            }
            load(state, LoadReason::Opening);
        }
        None if state.is_series => series::page(state, direction),
        None => state.set_message("This is the only file"),
    }
}

pub(super) fn accept(state: &mut State, LoadResult { job, mesh, .. }: LoadResult) {
    if job.index != state.current {
        return;
    }
    state.loading = false;
    // A series that has not the name of one is known only once it has been read.
    let is_series = mesh.as_ref().is_ok_and(|mesh| !mesh.scene.times.is_empty());
    let is_same_file = state.current_file().is_some();
    state.error = match mesh {
        Ok(mesh) if is_same_file => {
            reload(state, job, mesh);
            None
        }
        Ok(mesh) => open(state, mesh).err(),
        Err(error) => {
            // What was said of the save before would pass for news of this one.
            state.message = None;
            Some(error)
        }
    };
    state.connection_fault = None;
    if state.error.is_none() {
        animation::accept_model(state, is_same_file);
        analyze_if_needed(state);
        changes::compare_if_needed(state);
        state.redraw_moving();
    }
    if is_series {
        series::list(state);
    }
}
