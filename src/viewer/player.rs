//! The player knows which pose of an animation is wanted, and has the next one made meanwhile.

use std::sync::Arc;
use std::time::Duration;

use super::posing::{Moment, PoseJob};
use crate::mesh::Mesh;

/// The keys and the time line cut a clip into this many steps a second.
const STEPS_PER_SECOND: f64 = 30.0;
/// While a pose is being made, ticks only keep the clock going.
const IDLE_TICK: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Player {
    pub wanted: Moment,
    /// No job has been given for the wanted moment.
    pub needs_pose: bool,
    pub is_playing: bool,
    /// The clock's rate is multiplied by two to this power.
    pub speed: i32,
    pub posing: Option<Arc<PoseJob>>,
    /// This pose was made while the one before it was drawn, and waits for the next tick.
    pub ready: Option<Arc<Mesh>>,
}

impl Player {
    pub fn seek(&mut self, moment: Moment) {
        (self.wanted, self.needs_pose, self.ready) = (moment, true, None);
    }

    /// Plays for this long, and starts again at the end. A slow link drops poses and keeps time.
    pub fn advance(&mut self, elapsed: Duration, duration: f64) {
        let time = self.wanted.time + elapsed.as_secs_f64() * 2f64.powi(self.speed);
        self.wanted.time = if duration > 0.0 { time % duration } else { 0.0 };
        self.needs_pose = true;
    }

    pub fn tick_interval(&self) -> Duration {
        if self.posing.is_some() && self.ready.is_none() { IDLE_TICK } else { Duration::ZERO }
    }
}

/// The steps of a clip of this duration. The last is at its very end.
#[derive(Clone, Copy)]
pub(super) struct ClipSteps(pub f64);

impl ClipSteps {
    pub fn last(self) -> usize {
        // A file's f32 may put the end a hair past a step.
        (self.0 * STEPS_PER_SECOND - 1e-3).ceil() as usize
    }

    pub fn nearest(self, time: f64) -> usize {
        if time >= self.0 {
            self.last()
        } else {
            ((time * STEPS_PER_SECOND).round() as usize).min(self.last())
        }
    }

    pub fn time_of(self, step: usize) -> f64 {
        if step >= self.last() { self.0 } else { step as f64 / STEPS_PER_SECOND }
    }
}
