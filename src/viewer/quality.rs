//! How much of a picture to leave out while the camera moves, from what earlier frames cost.

use std::time::Duration;

use crate::render::{Detail, Settings};
use crate::visibility::Algorithm;

/// The time for a moving frame, which leaves enough to encode and write sixty frames a second.
const BUDGET: Duration = Duration::from_millis(11);
/// An algorithm that takes longer than this waits until the camera rests.
const SLOW_ALGORITHM: Duration = Duration::from_millis(40);
/// Until it has been timed, any other algorithm is taken to be slow on more triangles than this.
const FEW_TRIANGLES: usize = 5000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Reduction {
    #[default]
    Nothing,
    AntiAliasing,
    OcclusionAndOutlines,
}

#[derive(Debug, Default)]
pub(super) struct AdaptiveQuality {
    reduction: Reduction,
    /// The last algorithm other than the z-buffer that ran, and how long it took.
    timed: Option<(Algorithm, Duration)>,
}

impl AdaptiveQuality {
    /// The settings for a frame in motion. The Algorithm panel says so if the z-buffer stands in.
    pub fn reduce(&self, mut settings: Settings, triangles: usize) -> Settings {
        let time = self.timed.filter(|timed| timed.0 == settings.algorithm).map(|timed| timed.1);
        if time.map_or(triangles > FEW_TRIANGLES, |time| time > SLOW_ALGORITHM)
            && settings.algorithm != Algorithm::Zbuffer
        {
            (settings.algorithm, settings.step_limit) = (Algorithm::Zbuffer, None);
        }
        if self.reduction != Reduction::Nothing {
            settings.samples = Some(1);
        }
        if self.reduction == Reduction::OcclusionAndOutlines {
            settings.detail = Detail::Plain;
        }
        settings
    }

    pub fn record_algorithm(&mut self, algorithm: Algorithm, time: Duration) {
        if algorithm != Algorithm::Zbuffer {
            self.timed = Some((algorithm, time));
        }
    }

    /// A run that was dropped tells only that it takes at least this long.
    pub fn record_unfinished(&mut self, algorithm: Algorithm, time: Duration) {
        if time > SLOW_ALGORITHM {
            self.record_algorithm(algorithm, time);
        }
    }

    /// Takes in the time of a frame at rest, which had `samples` × `samples` to a pixel.
    pub fn record_full(&mut self, time: Duration, samples: usize) {
        self.reduction = match time {
            _ if time <= BUDGET => Reduction::Nothing,
            _ if time <= BUDGET * (samples * samples) as u32 => Reduction::AntiAliasing,
            _ => Reduction::OcclusionAndOutlines,
        };
    }

    pub fn record_reduced(&mut self, time: Duration) {
        if time > BUDGET {
            self.reduction = if self.reduction == Reduction::Nothing {
                Reduction::AntiAliasing
            } else {
                Reduction::OcclusionAndOutlines
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_frames_lose_their_anti_aliasing_then_their_occlusion_and_quick_ones_nothing() {
        let (mut quality, full) = (AdaptiveQuality::default(), Settings::default());
        quality.record_full(Duration::from_millis(30), 3);
        assert_eq!(quality.reduce(full, 0), Settings { samples: Some(1), ..full });
        quality.record_reduced(Duration::from_millis(20));
        assert_eq!(quality.reduce(full, 0).detail, Detail::Plain);
        quality.record_full(Duration::from_millis(3), 3);
        assert_eq!(quality.reduce(full, 0), full);
    }

    #[test]
    fn the_z_buffer_stands_in_only_for_an_algorithm_that_is_slow() {
        let (mut quality, painter) = (
            AdaptiveQuality::default(),
            Settings { algorithm: Algorithm::Painter, ..Settings::default() },
        );
        assert_eq!(
            [100, 100_000].map(|size| quality.reduce(painter, size).algorithm),
            [Algorithm::Painter, Algorithm::Zbuffer]
        );
        quality.record_algorithm(Algorithm::Painter, Duration::from_millis(5));
        assert_eq!(quality.reduce(painter, 100_000).algorithm, Algorithm::Painter);
    }
}
