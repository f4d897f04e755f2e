//! The frame rate and the link, for the status line.

use std::collections::VecDeque;
use std::fmt;
use std::time::{Duration, Instant};

use super::output::Motion;
use super::pacer::Link;

/// Figures that changed with every frame could not be read, and would cost bytes.
const REFRESH: Duration = Duration::from_millis(500);
/// Frames further apart than this are separate steps, and not one motion.
const LONGEST_GAP: Duration = Duration::from_millis(600);
const WINDOW: Duration = Duration::from_secs(1);

/// The rate in bytes a second.
const SLOW_RATE: f64 = 2.5e6;
const SLOW_ROUND_TRIP: Duration = Duration::from_millis(15);

/// Prints as `15 fps, 1.0 Mbit/s, 80 ms`, leaving out what is None.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LinkStats {
    /// The frame rate of the latest motion.
    pub frames_per_second: Option<f64>,
    pub slow_link: Option<Link>,
}

#[derive(Default)]
pub(super) struct StatsMeter {
    moving_frames: VecDeque<Instant>,
    refreshed: Option<Instant>,
    stats: LinkStats,
}

impl StatsMeter {
    pub fn count(&mut self, now: Instant, motion: Motion, is_exact: bool, link: Option<Link>) {
        let frames = &mut self.moving_frames;
        if motion == Motion::Moving {
            if frames.back().is_some_and(|&last| now - last > LONGEST_GAP) {
                frames.clear();
            }
            frames.retain(|&sent| now - sent <= WINDOW);
            frames.push_back(now);
        } else if is_exact {
            return;
        }
        let is_due = self.refreshed.is_none_or(|then| now - then >= REFRESH);
        if frames.len() > 3 && (is_due || self.stats.frames_per_second.is_none()) {
            let seconds = (frames[frames.len() - 1] - frames[0]).as_secs_f64();
            self.stats.frames_per_second = Some((frames.len() - 1) as f64 / seconds.max(1e-3));
        }
        if is_due {
            self.refreshed = Some(now);
            self.stats.slow_link = link.filter(is_slow);
        }
    }

    pub fn stats(&self) -> LinkStats {
        self.stats
    }
}

/// A busy terminal on this machine also takes its time over frames, but not as much as a link.
fn is_slow(link: &Link) -> bool {
    link.rate < SLOW_RATE / 10.0
        || link.round_trip >= SLOW_ROUND_TRIP * 4
        || (link.rate < SLOW_RATE && link.round_trip >= SLOW_ROUND_TRIP)
}

impl fmt::Display for LinkStats {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = Vec::from_iter(self.frames_per_second.map(|rate| format!("{rate:.0} fps")));
        if let Some(link) = self.slow_link {
            parts.push(match link.rate * 8.0 / 1e3 {
                kilobits @ ..950.0 => format!("{kilobits:.0} kbit/s"),
                kilobits => format!("{:.1} Mbit/s", kilobits / 1e3),
            });
            parts.push(format!("{} ms", link.round_trip.as_millis()));
        }
        formatter.write_str(&parts.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_turn(link: Link) -> (StatsMeter, Instant) {
        let (mut meter, start) = (StatsMeter::default(), Instant::now());
        for frame in 0..40 {
            meter.count(
                start + Duration::from_millis(50) * frame,
                Motion::Moving,
                true,
                Some(link),
            );
        }
        (meter, start + Duration::from_secs(9))
    }

    #[test]
    fn the_link_is_shown_only_when_it_is_slow() {
        let slow = Link { rate: 32_000.0, round_trip: Duration::from_millis(200) };
        assert_eq!(after_a_turn(slow).0.stats().to_string(), "20 fps, 256 kbit/s, 200 ms");
        let fast = Link { rate: 5e7, round_trip: Duration::from_millis(1) };
        assert_eq!(after_a_turn(fast).0.stats().to_string(), "20 fps");
    }

    #[test]
    fn an_exact_frame_at_rest_leaves_the_figures_alone() {
        let (mut meter, later) = after_a_turn(Link { rate: 125e3, round_trip: Duration::ZERO });
        meter.count(later, Motion::Resting, true, None);
        assert_eq!(meter.stats().to_string(), "20 fps, 1.0 Mbit/s, 0 ms");
    }
}
