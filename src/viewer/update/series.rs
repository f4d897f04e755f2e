//! These actions move through a series, and these events bring its steps.

use std::sync::Arc;
use std::time::Duration;

use super::resize::relayout;
use super::{findings, replace};
use crate::diagnostic::Diagnostic;
use crate::fields::FieldChoice;
use crate::mesh::Mesh;
use crate::notation;
use crate::viewer::action::{Direction, Time};
use crate::viewer::event::Effect;
use crate::viewer::frames::Frame;
use crate::viewer::loading;
use crate::viewer::playback::{JUMPS, Playback, SPEEDS};
use crate::viewer::series_watch::{Listed, SeriesJob};
use crate::viewer::state::{OpenFile, State};
use crate::viewer::step_loading::{LoadedStep, Outcome, StepJob};

/// Asks for the steps of the current source, now and whenever they change.
pub(super) fn list(state: &mut State) {
    let Some(source) = state.launch.sources.get(state.current) else { return };
    state.is_series = true;
    state.pending.effects.push(Effect::List(Some(Box::new(SeriesJob {
        index: state.current,
        source: source.clone(),
        options: state.launch.options.clone(),
        is_watched: state.launch.watch,
    }))));
}

pub(super) fn close(state: &mut State) {
    if std::mem::take(&mut state.is_series) {
        state.playback = None;
        state.pending.effects.push(Effect::List(None));
        relayout(state);
    }
}

pub(super) fn accept_listing(state: &mut State, listed: Listed) {
    match (listed, &mut state.playback) {
        (Listed::Steps(listing), Some(playback)) => {
            let (wanted, last) = (playback.wanted, playback.series().last());
            playback.relist(listing);
            let is_left_behind = playback.series().last() > last && !playback.is_playing;
            if playback.wanted != wanted {
                // What was said of one step may not hold for the next.
                state.message = None;
            } else if is_left_behind && state.message.is_none() {
                state.set_hint("There are new steps; {last-step} follows them");
            }
        }
        (Listed::Steps(listing), None) => {
            state.playback = Some(Playback::new(listing, state.launch.options.time));
            relayout(state);
        }
        (Listed::Unreadable(error), Some(playback)) => playback.list_error = Some(error),
        (Listed::Unreadable(error), None) => (state.error, state.loading) = (Some(error), false),
        (Listed::OneModel, _) => close(state),
    }
    settle(state);
}

pub(super) fn accept_step(state: &mut State, loaded: Arc<LoadedStep>) {
    let Some(playback) = &mut state.playback else { return };
    if playback.loading.take_if(|job| Arc::ptr_eq(job, &loaded.job)).is_none() {
        return;
    }
    playback.insert(loaded.clone());
    if let Outcome::Ready(mesh) = &loaded.outcome {
        state.connection_fault = None;
        if playback.is_on_the_way(&loaded.job.step) {
            // Only the first step to be shown can fail to open.
            let _ = show(state, &loaded, mesh);
        }
    }
    settle(state);
}

/// Reads the steps again, after a save or an adjustment.
pub(super) fn reload(state: &mut State) {
    state.playback.iter_mut().for_each(Playback::clear);
    settle(state);
}

pub(super) fn retry(state: &mut State) {
    state.playback.iter_mut().for_each(Playback::retry);
    settle(state);
}

pub(super) fn act(state: &mut State, action: Time) {
    let Some(playback) = &mut state.playback else { return };
    let (wanted, last) = (playback.wanted, playback.series().last());
    match action {
        Time::Play => {
            (playback.is_playing, playback.elapsed) = (!playback.is_playing, Duration::ZERO);
            if playback.is_playing && wanted == last {
                jump(playback, 0);
            }
        }
        Time::Step(direction) => {
            playback.is_playing = false;
            playback.seek(direction.clamped_step(wanted, 1, last));
        }
        Time::Jump(direction) => {
            jump(playback, direction.clamped_step(wanted, last.div_ceil(JUMPS), last))
        }
        Time::End(direction) => jump(playback, direction.clamped_step(wanted, last, last)),
        Time::Seek(index) => jump(playback, index.min(last)),
        Time::Clip(_) => state.message = Some("A series has no other animation".into()),
        Time::Speed(direction) => {
            playback.speed =
                (playback.speed + direction.sign() as i32).clamp(*SPEEDS.start(), *SPEEDS.end());
            state.message = Some(format!(
                "Up to {} steps a second",
                notation::number(playback.steps_a_second(), 3)
            ));
        }
    }
    settle(state);
}

/// A jump does not wait for a step on the way.
fn jump(playback: &mut Playback, index: usize) {
    if index != playback.wanted {
        playback.loading = None;
        playback.seek(index);
    }
}

/// Pages through the steps as through files, since numbered files may be unrelated models.
pub(super) fn page(state: &mut State, direction: Direction) {
    let Some(playback) = &mut state.playback else { return };
    match direction.wrapping_step(Some(playback.wanted), playback.series().steps.len()) {
        Some(next) if next != playback.wanted => {
            jump(playback, next);
            (playback.is_playing, playback.is_paging) = (false, true);
            settle(state);
        }
        _ => state.set_message("This is the only file"),
    }
}

/// No step is skipped, because a tick comes only when the last frame has been sent.
pub(super) fn tick(state: &mut State, elapsed: Duration) {
    if let Some(playback) = &mut state.playback
        && playback.is_playing
        && playback.advance(elapsed)
    {
        settle(state);
    }
}

/// Shows the wanted step or its error if it has been read, and asks for the next load.
fn settle(state: &mut State) {
    let Some(playback) = &state.playback else { return };
    if let Some(loaded) = playback.get(playback.wanted).cloned() {
        let error = match &loaded.outcome {
            Outcome::Ready(mesh) => show(state, &loaded, mesh).err(),
            Outcome::Unfinished { .. } => None,
            Outcome::Broken(error) => Some(error.clone()),
        };
        let Some(playback) = &mut state.playback else { return };
        // A playback stops at a new error, and goes on from there if it is started again.
        if playback.is_on_last() || (error.is_some() && playback.step_error.is_none()) {
            playback.is_playing = false;
        }
        (playback.step_error, state.loading) = (error, false);
        // Each new watch begins its wait for quiet again, so a step that is passing gets none.
        let is_passing = playback.is_playing && matches!(loaded.outcome, Outcome::Ready(_));
        if !is_passing && !playback.watched.ptr_eq(&Arc::downgrade(&loaded)) {
            playback.watched = Arc::downgrade(&loaded);
            state
                .pending
                .effects
                .push(Effect::Watch(loaded.job.source.clone(), loaded.files.clone()));
        }
    }
    let job = next_job(state);
    let Some(playback) = &mut state.playback else { return };
    playback.drop_distant_steps();
    state.error = playback.list_error.clone().or_else(|| playback.step_error.clone());
    if let Some(job) = job {
        playback.loading = Some(job.clone());
        state.pending.effects.push(Effect::LoadStep(job));
    }
}

fn next_job(state: &State) -> Option<Arc<StepJob>> {
    let (playback, shown) = (state.playback.as_ref()?, state.current_file());
    let index = playback.next_to_load()?;
    Some(Arc::new(StepJob {
        source: state.launch.sources.get(state.current)?.clone(),
        step: playback.series().steps[index].clone(),
        options: loading::adjusted(
            &state.launch.options,
            shown.map_or(&[], |shown| &shown.adjustments),
        ),
        fill: state.fill(),
        field: shown
            .map_or(&state.launch.view_options.field, |shown| &shown.mesh_spec.field)
            .clone(),
        needs: shown.map(|_| state.settings.needs()),
        is_watched: state.launch.watch,
        failed_with: if index == playback.wanted { playback.failed_with.clone() } else { None },
    }))
}

/// Puts a step in the place of the last, with all else as it was.
fn show(state: &mut State, loaded: &Arc<LoadedStep>, mesh: &Arc<Mesh>) -> Result<(), Diagnostic> {
    let Some(playback) = &mut state.playback else { return Ok(()) };
    if playback.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, loaded)) {
        return Ok(());
    }
    let is_paging = std::mem::take(&mut playback.is_paging);
    let stays = |shown: &&mut OpenFile| {
        shown.index == state.current
            && (!is_paging || replace::is_in_same_place(&shown.mesh_spec.whole, mesh))
    };
    match state.shown.as_mut().filter(stays) {
        Some(shown) => {
            hold_colors(playback, shown, state.frame.as_deref());
            swap_step(playback, shown, mesh.clone());
        }
        None => replace::open(state, mesh.clone())?,
    }
    state.playback.iter_mut().for_each(|playback| playback.shown = Some(loaded.clone()));
    findings::analyze_if_needed(state);
    state.redraw_moving();
    Ok(())
}

/// Keeps the field and the scale that have been drawn. A field that is the same everywhere, as an
/// initial condition often is, has no scale worth keeping.
fn hold_colors(playback: &mut Playback, shown: &mut OpenFile, frame: Option<&Frame>) {
    if shown.mesh_spec.field.range.is_some() {
        return;
    }
    // A key that comes before the frame costs a pass over the values, if the loader made none.
    let drawn = match frame {
        Some(frame) if frame.request.mesh_spec == shown.mesh_spec => frame.mesh.field.clone(),
        _ => shown
            .mesh_spec
            .whole
            .with_field(&shown.mesh_spec.field)
            .ok()
            .and_then(|mesh| mesh.field),
    };
    let (Some(drawn), options) = (drawn, &mut shown.mesh_spec.field) else { return };
    let has_scale = !drawn.shows_labels()
        && drawn.statistics.range.is_some_and(|[min, max]| min < max)
        && drawn.scale.min < drawn.scale.max;
    if has_scale {
        options.range = Some([drawn.scale.min, drawn.scale.max]);
        playback.held_range = options.range;
    }
    if has_scale || drawn.shows_labels() {
        options.field = FieldChoice::Named(drawn.name.clone());
    }
}

fn swap_step(playback: &mut Playback, shown: &mut OpenFile, mesh: Arc<Mesh>) {
    let (parts, hidden) = &mut playback.hidden;
    let (old, now_hidden) = (&shown.scene().parts, &shown.mesh_spec.cutaway.hidden_parts);
    if old.carry_over(parts, hidden) != *now_hidden {
        (*parts, *hidden) = (old.clone(), now_hidden.clone());
    }
    let carried = mesh.scene.parts.carry_over(parts, hidden);
    replace::swap_mesh(shown, mesh);
    shown.mesh_spec.cutaway.hidden_parts = carried;
}
