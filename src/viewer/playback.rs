//! The playback of a series knows which step is wanted, and keeps the steps about it loaded.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::action::Direction;
use super::series_watch::Listing;
use super::step_loading::{LoadedStep, Outcome, StepJob, estimated_bytes};
use crate::diagnostic::Diagnostic;
use crate::formats::{Series, Stamp, Step};
use crate::scene::parts::Parts;

/// The steps that are loaded ahead take about this much memory at most, unless one alone takes more.
const BYTES_AHEAD: usize = 400 << 20;
const MAX_STEPS_AHEAD: usize = 12;
/// One step is kept behind for this many ahead.
const AHEAD_PER_BEHIND: usize = 4;

/// A series plays in a second, but with no fewer and no more steps a second than these.
const RATES: RangeInclusive<usize> = 4..=25;
/// The keys halve or double the rate, up to this many times.
pub(super) const SPEEDS: RangeInclusive<i32> = -4..=2;

/// This many jumps cross a series or a clip.
pub(super) const JUMPS: usize = 10;

pub(super) struct Playback {
    pub listing: Listing,
    /// The step with this index should be shown.
    pub wanted: usize,
    /// The last move went this way, and so will the next, most likely.
    direction: Direction,
    pub is_playing: bool,
    /// The rate is multiplied by two to this power.
    pub speed: i32,
    /// This much of the playing time has not yet been spent on a step.
    pub elapsed: Duration,
    /// The wanted step was paged to, and so is framed afresh if it lies elsewhere.
    pub is_paging: bool,

    pub shown: Option<Arc<LoadedStep>>,
    pub loading: Option<Arc<StepJob>>,
    /// The files of this step are watched for saves.
    pub watched: Weak<LoadedStep>,
    /// The wanted step failed with its files in this state, and is being tried again.
    pub failed_with: Option<Vec<(PathBuf, Stamp)>>,
    pub list_error: Option<Diagnostic>,
    pub step_error: Option<Diagnostic>,

    /// The colour scale has these ends because an earlier step had them, not by the user's choice.
    pub held_range: Option<[f64; 2]>,
    /// The user last hid these parts, which a step in between may lack.
    pub hidden: (Parts, BTreeSet<u32>),

    loaded: Vec<Arc<LoadedStep>>,
    /// The largest step so far took this many bytes.
    largest: usize,
}

impl Playback {
    pub fn new(listing: Listing, time: Option<f64>) -> Self {
        Self {
            wanted: listing.series.nearest(time),
            listing,
            direction: Direction::Next,
            is_playing: false,
            speed: 0,
            elapsed: Duration::ZERO,
            is_paging: false,
            shown: None,
            loading: None,
            watched: Weak::new(),
            failed_with: None,
            list_error: None,
            step_error: None,
            held_range: None,
            hidden: Default::default(),
            loaded: Vec::new(),
            largest: 1,
        }
    }

    pub fn series(&self) -> &Series {
        &self.listing.series
    }

    pub fn is_on_last(&self) -> bool {
        self.wanted == self.series().last()
    }

    pub fn steps_a_second(&self) -> f64 {
        self.series().steps.len().clamp(*RATES.start(), *RATES.end()) as f64 * 2f64.powi(self.speed)
    }

    fn interval(&self) -> Duration {
        Duration::from_secs_f64(self.steps_a_second().recip())
    }

    /// Says whether the next step is at hand. A broken step is left without it, as none is read.
    fn may_advance(&self) -> bool {
        match self.get(self.wanted).map(|loaded| &loaded.outcome) {
            Some(Outcome::Ready(_)) => self.get(self.wanted + 1).is_some(),
            Some(Outcome::Broken(_)) => !self.is_on_last(),
            Some(Outcome::Unfinished { .. }) | None => false,
        }
    }

    /// Returns the time from the last tick to the next. A step that comes late is due at once.
    pub fn tick_interval(&self) -> Duration {
        if self.may_advance() {
            self.interval().saturating_sub(self.elapsed)
        } else {
            self.interval()
        }
    }

    /// Plays for this long, and says whether that moved on to the next step.
    pub fn advance(&mut self, elapsed: Duration) -> bool {
        let interval = self.interval();
        // A late step is made up for by the next, but a stall does not become a rush.
        self.elapsed = (self.elapsed + elapsed).min(2 * interval);
        let is_due = self.elapsed >= interval && self.may_advance();
        if is_due {
            self.elapsed -= interval;
            self.seek(self.wanted + 1);
        }
        is_due
    }

    /// Takes a new listing, and stays at the same time, or on the last step if it was there.
    pub fn relist(&mut self, listing: Listing) {
        let (time, was_on_last) = (self.series().steps[self.wanted].time, self.is_on_last());
        (self.listing, self.list_error) = (listing, None);
        let series = self.series();
        let wanted = if was_on_last { series.last() } else { series.nearest(Some(time)) };
        if series.steps[wanted].time != time {
            (self.step_error, self.failed_with, self.direction) = (None, None, Direction::Next);
        }
        self.wanted = wanted;
    }

    /// Makes another step the wanted one. If it has failed before, it is read again.
    pub fn seek(&mut self, index: usize) {
        if index != self.wanted {
            self.direction =
                if index > self.wanted { Direction::Next } else { Direction::Previous };
            (self.wanted, self.step_error, self.failed_with) = (index, None, None);
            self.take_failure();
        }
    }

    pub fn get(&self, index: usize) -> Option<&Arc<LoadedStep>> {
        let step = self.series().steps.get(index)?;
        self.loaded.iter().find(|loaded| loaded.job.step == *step)
    }

    pub fn insert(&mut self, loaded: Arc<LoadedStep>) {
        if let Outcome::Ready(mesh) = &loaded.outcome {
            self.largest = self.largest.max(estimated_bytes(mesh));
        }
        self.loaded.push(loaded);
    }

    /// Forgets every step, since their files or the way to read them have changed.
    pub fn clear(&mut self) {
        self.loaded.clear();
        (self.loading, self.failed_with) = (None, None);
    }

    /// Returns the file that the wanted step waits for, and the time to try it again.
    pub fn awaited(&self) -> Option<(&str, Instant)> {
        match &self.get(self.wanted)?.outcome {
            Outcome::Unfinished { file, retry_at } => Some((file, *retry_at)),
            Outcome::Ready(_) | Outcome::Broken(_) => None,
        }
    }

    /// Forgets the unfinished step. If it fails again with its files as they were, it is broken.
    pub fn retry(&mut self) {
        self.failed_with = self.take_failure().map(|failed| failed.files.clone());
    }

    /// Removes the wanted step from those that are loaded, if it could not be read.
    fn take_failure(&mut self) -> Option<Arc<LoadedStep>> {
        let step = &self.series().steps[self.wanted];
        let has_failed = |loaded: &Arc<LoadedStep>| {
            loaded.job.step == *step && !matches!(loaded.outcome, Outcome::Ready(_))
        };
        Some(self.loaded.remove(self.loaded.iter().position(has_failed)?))
    }

    fn index_of(&self, step: &Step) -> Option<usize> {
        let index = self.series().nearest(Some(step.time));
        (self.series().steps[index] == *step).then_some(index)
    }

    /// Says whether a step lies between the shown one and the wanted one. Such a step is shown in
    /// passing, so that a held key or a fast solver does not leave the picture still.
    pub fn is_on_the_way(&self, step: &Step) -> bool {
        let Some(shown) = &self.shown else { return false };
        let (from, to) = (shown.job.step.time, self.series().steps[self.wanted].time);
        from.min(to) < step.time && step.time < from.max(to)
    }

    /// Returns the indices to keep loaded, ahead of the wanted one and behind it, from the nearest.
    fn neighbours(&self) -> [Vec<usize>; 2] {
        let ahead = (BYTES_AHEAD / self.largest).clamp(1, MAX_STEPS_AHEAD);
        let later = |count| Vec::from_iter((self.wanted + 1..=self.series().last()).take(count));
        let earlier = |count| Vec::from_iter((0..self.wanted).rev().take(count));
        match if self.is_playing { Direction::Next } else { self.direction } {
            Direction::Next => [later(ahead), earlier(ahead / AHEAD_PER_BEHIND)],
            Direction::Previous => [earlier(ahead), later(ahead / AHEAD_PER_BEHIND)],
        }
    }

    fn is_kept(&self, step: &Step) -> bool {
        self.index_of(step).is_some_and(|index| {
            index == self.wanted || self.neighbours().concat().contains(&index)
        })
    }

    pub fn drop_distant_steps(&mut self) {
        let mut loaded = std::mem::take(&mut self.loaded);
        loaded.retain(|loaded| self.is_kept(&loaded.job.step));
        self.loaded = loaded;
    }

    /// Returns the step to load in place of the one in hand, if there is a better one. Nothing is
    /// read past a failure, which may be that of a connection.
    pub fn next_to_load(&self) -> Option<usize> {
        let in_hand = self.loading.as_ref().map(|job| &job.step);
        let is_ready = |index| {
            self.get(index).is_some_and(|loaded| matches!(loaded.outcome, Outcome::Ready(_)))
        };
        if self.get(self.wanted).is_none() {
            let helps = |step| self.index_of(step) == Some(self.wanted) || self.is_on_the_way(step);
            return if in_hand.is_some_and(helps) { None } else { Some(self.wanted) };
        }
        if !is_ready(self.wanted) || in_hand.is_some_and(|step| self.is_kept(step)) {
            return None;
        }
        let gaps = self.neighbours().map(|side| side.into_iter().find(|&index| !is_ready(index)));
        gaps.into_iter().flatten().find(|&index| self.get(index).is_none())
    }

    #[cfg(test)]
    pub fn loaded_count(&self) -> usize {
        self.loaded.len()
    }
}
