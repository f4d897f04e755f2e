//! These actions move through a clip, and these events bring its poses.

use std::sync::Arc;
use std::time::Duration;

use super::resize::relayout;
use super::{changes, findings, fit, replace};
use crate::diagnostic::printable;
use crate::mesh::Mesh;
use crate::notation;
use crate::render::view_options::ViewOptions;
use crate::scene::Scene;
use crate::viewer::action::{Direction, Time};
use crate::viewer::event::Effect;
use crate::viewer::playback::{JUMPS, SPEEDS};
use crate::viewer::player::{ClipSteps, Player};
use crate::viewer::posing::{Moment, PoseJob};
use crate::viewer::state::{OpenFile, State};

/// Takes up a model that has just been loaded. After a save, a playback goes on.
pub(super) fn accept_model(state: &mut State, is_same_file: bool) {
    let Some(shown) = &state.shown else { return };
    let (scene, had_player) = (shown.scene(), state.player.is_some());
    let old = state.player.take().filter(|_| is_same_file).unwrap_or_default();
    if !scene.rigs.is_empty() && scene.times.is_empty() {
        let is_playing = old.is_playing && scene.pose.is_some();
        state.player = Some(Player {
            wanted: Moment::of(scene),
            is_playing,
            speed: old.speed,
            ..Player::default()
        });
    }
    if state.player.is_some() != had_player {
        relayout(state);
    }
}

pub(super) fn close(state: &mut State) {
    if state.player.take().is_some() {
        relayout(state);
    }
}

pub(super) fn act(state: &mut State, action: Time) {
    let (Some(player), Some(shown)) = (&mut state.player, &state.shown) else { return };
    let clips = shown.scene().clips();
    let current = clips.iter().position(|clip| Some(clip.name) == player.wanted.clip.as_deref());
    // From the default pose, the keys start on the first clip.
    let Some(clip) = clips.get(current.unwrap_or(0)) else { return };
    let (steps, seen) = (ClipSteps(clip.duration), Moment::of(shown.scene()));
    let has_seen = player.is_playing && seen.clip == player.wanted.clip;
    let time = if has_seen { seen.time } else { player.wanted.time };
    let at = |time: f64| Moment { clip: Some(clip.name.into()), time };
    let moved = |direction: Direction, by: usize| {
        at(steps.time_of(direction.clamped_step(steps.nearest(time), by, steps.last())))
    };
    match action {
        Time::Play => {
            player.is_playing = !player.is_playing;
            player.seek(at(time));
        }
        Time::Step(direction) => {
            player.is_playing = false;
            player.seek(moved(direction, usize::from(current.is_some())));
        }
        Time::Jump(direction) => player.seek(moved(direction, steps.last().div_ceil(JUMPS))),
        Time::End(direction) => {
            // A playback would wrap from the end at once.
            player.is_playing &= direction == Direction::Previous;
            player.seek(moved(direction, steps.last()));
        }
        Time::Seek(step) => player.seek(at(steps.time_of(step))),
        Time::Speed(direction) => {
            player.speed =
                (player.speed + direction.sign() as i32).clamp(*SPEEDS.start(), *SPEEDS.end());
            state.message =
                Some(format!("Speed × {}", notation::number(2f64.powi(player.speed), 3)));
        }
        Time::Clip(direction) => {
            // The default pose has the place after the last clip.
            let next =
                direction.wrapping_step(Some(current.unwrap_or(clips.len())), clips.len() + 1);
            let next = next.and_then(|index| Some((index, clips.get(index)?)));
            player.is_playing &= next.is_some();
            player.seek(Moment { clip: next.map(|(_, clip)| clip.name.into()), time: 0.0 });
            state.message = Some(next.map_or("The default pose".into(), |(index, clip)| {
                format!("Animation {} of {}: {}", index + 1, clips.len(), printable(clip.name))
            }));
        }
    }
    request_pose(state);
}

/// Stops a playback on the pose that is seen.
pub(super) fn pause(state: &mut State) {
    if state.player.as_ref().is_some_and(|player| player.is_playing) {
        act(state, Time::Play);
    }
}

pub(super) fn pause_at(state: &mut State, moment: Moment) {
    let Some(player) = &mut state.player else { return };
    player.is_playing = false;
    player.seek(moment);
    request_pose(state);
}

pub(super) fn tick(state: &mut State, elapsed: Duration) {
    let (Some(player), Some(shown)) = (&mut state.player, &state.shown) else { return };
    if !player.is_playing {
        return;
    }
    let clips = shown.scene().clips();
    let clip = clips.iter().find(|clip| Some(clip.name) == player.wanted.clip.as_deref());
    player.advance(elapsed, clip.map_or(0.0, |clip| clip.duration));
    if let Some(mesh) = player.ready.take() {
        show(state, mesh);
    }
    request_pose(state);
}

pub(super) fn accept_pose(state: &mut State, job: &Arc<PoseJob>, mesh: Arc<Mesh>) {
    let Some(player) = &mut state.player else { return };
    if player.posing.take_if(|posing| Arc::ptr_eq(posing, job)).is_none() {
        return;
    }
    match (job.is_passing, player.is_playing) {
        (true, true) => return player.ready = Some(mesh),
        (true, false) => {}
        (false, _) => {
            show(state, mesh);
            findings::analyze_if_needed(state);
            changes::compare_if_needed(state);
        }
    }
    request_pose(state);
}

/// Only one pose is made at a time, so a held key shows some and lags behind none.
fn request_pose(state: &mut State) {
    let (Some(player), Some(shown)) = (&mut state.player, &state.shown) else { return };
    if player.posing.is_some() || !std::mem::take(&mut player.needs_pose) {
        return;
    }
    // A playback is paused on one of these poses, whose time should be short to write.
    let time = if player.is_playing {
        (player.wanted.time * 1e3).round() / 1e3
    } else {
        player.wanted.time
    };
    let job = Arc::new(PoseJob {
        from: shown.mesh_spec.whole.clone(),
        moment: Moment { time, ..player.wanted.clone() },
        is_passing: player.is_playing,
        needs: state.settings.needs(),
    });
    player.posing = Some(job.clone());
    state.pending.effects.push(Effect::Pose(job));
}

fn show(state: &mut State, mesh: Arc<Mesh>) {
    let Some(shown) = &mut state.shown else { return };
    let old = shown.scene().clone();
    replace::swap_mesh(shown, mesh);
    if Moment::of(&old).clip != Moment::of(shown.scene()).clip {
        reframe(shown, &old, &state.launch.view_options);
    }
    state.redraw_moving();
}

/// Frames another clip from the same side and at the same zoom, unless the user has panned.
fn reframe(shown: &mut OpenFile, old: &Scene, view_options: &ViewOptions) {
    if let Some(fit) = shown.fit() {
        return fit::apply(shown, fit, shown.camera.fov);
    }
    let [before, after] =
        [old, &**shown.scene()].map(|scene| view_options.camera(scene, shown.aspect));
    if let (Ok(before), Ok(after)) = (before, after)
        && shown.camera.target == before.target
    {
        shown.camera.target = after.target;
        shown.camera.rho *= after.rho / before.rho;
    }
}
