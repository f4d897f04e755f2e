//! The cost of earlier frames decides how much of a picture is left out while the camera moves.

use std::time::Duration;

use ratatui::layout::Size;

use crate::display::DisplayProfile;
use crate::render::{Detail, Settings};
use crate::visibility::Algorithm;

/// A moving frame has this time, which leaves enough to encode and write sixty frames a second.
const BUDGET: Duration = Duration::from_millis(11);
/// An algorithm that takes longer than this waits until the camera rests.
const SLOW_ALGORITHM: Duration = Duration::from_millis(40);
/// Until it has been timed, any other algorithm is taken to be slow on more triangles than this.
const FEW_TRIANGLES: usize = 5000;
/// After this many quick frames in a row, more detail is tried, so a stall does not spoil a long spin.
const QUICK_FRAMES: usize = 30;

/// These decide the cost of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quality {
    pub profile: DisplayProfile,
    pub settings: Settings,
    pub cells: Size,
}

#[derive(Debug, Default)]
pub(super) struct AdaptiveQuality {
    /// A moving frame has time for at most this many samples, if any frame has been too slow.
    most_samples: Option<usize>,
    quick_frames: usize,
    /// The last algorithm to run, other than the z-buffer, took this long.
    timed: Option<(Algorithm, Duration)>,
}

impl Quality {
    fn samples(&self) -> usize {
        let raster = self.profile.raster(self.cells.width, self.cells.height);
        raster.width * raster.height * self.settings.samples_for(raster).pow(2)
    }

    /// Returns the number of samples that would take the budget, if these took this time.
    fn samples_in_budget(&self, time: Duration) -> usize {
        (self.samples() as f64 * BUDGET.div_duration_f64(time)) as usize
    }
}

impl AdaptiveQuality {
    /// Returns the quality of a frame in motion. The Algorithm panel says so if the z-buffer stands
    /// in.
    pub fn reduce(&self, mut full: Quality, triangles: usize) -> Quality {
        let algorithm = full.settings.algorithm;
        let time = self.timed.filter(|timed| timed.0 == algorithm).map(|timed| timed.1);
        if time.map_or(triangles > FEW_TRIANGLES, |time| time > SLOW_ALGORITHM)
            && algorithm != Algorithm::Zbuffer
        {
            (full.settings.algorithm, full.settings.step_limit) = (Algorithm::Zbuffer, None);
        }
        let (profile, settings) = (full.profile, Settings { samples: Some(1), ..full.settings });
        let cheapest = profile.with_half_blocks();
        let profiles =
            [profile, profile.with_coarser_blocks(2), profile.with_coarser_blocks(4), cheapest];
        let reduced = profiles.map(|profile| Quality { profile, settings, ..full });
        let fits =
            |quality: &Quality| self.most_samples.is_none_or(|most| quality.samples() <= most);
        [full].into_iter().chain(reduced).find(fits).unwrap_or(Quality {
            profile: cheapest,
            settings: Settings { detail: Detail::Plain, ..settings },
            ..full
        })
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

    /// Takes in the time of a frame at rest.
    pub fn record_full(&mut self, quality: Quality, time: Duration) {
        self.most_samples = (time > BUDGET).then(|| quality.samples_in_budget(time));
    }

    pub fn record_reduced(&mut self, quality: Quality, time: Duration) {
        self.quick_frames = if time < BUDGET / 4 { self.quick_frames + 1 } else { 0 };
        if time > BUDGET {
            self.most_samples = Some(quality.samples_in_budget(time));
        } else if self.quick_frames == QUICK_FRAMES {
            self.most_samples =
                self.most_samples.map(|most| most.max(quality.samples_in_budget(time)));
            self.quick_frames = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::{ColorDepth, Display};

    fn full(display: Display) -> Quality {
        let profile = DisplayProfile::new(display, ColorDepth::Truecolor);
        Quality { profile, settings: Settings::default(), cells: Size::new(100, 50) }
    }

    #[test]
    fn slow_frames_lose_their_anti_aliasing_then_their_occlusion_and_quick_ones_nothing() {
        let (mut quality, full) = (AdaptiveQuality::default(), full(Display::Half));
        quality.record_full(full, Duration::from_millis(30));
        let reduced = quality.reduce(full, 0);
        assert_eq!(reduced.settings, Settings { samples: Some(1), ..full.settings });
        quality.record_reduced(reduced, Duration::from_millis(20));
        assert_eq!(quality.reduce(full, 0).settings.detail, Detail::Plain);
        quality.record_full(full, Duration::from_millis(3));
        assert_eq!(quality.reduce(full, 0), full);
    }

    #[test]
    fn slow_blocks_lose_pixels_step_by_step_and_quick_frames_win_them_back() {
        let (mut quality, full) = (AdaptiveQuality::default(), full(Display::Blocks));
        quality.record_full(full, Duration::from_millis(30));
        for pixels in [(4, 8), (2, 4), (1, 2)] {
            let reduced = quality.reduce(full, 0);
            assert_eq!(
                (reduced.profile.pixels_per_cell(), reduced.settings.detail),
                (pixels, Detail::Full)
            );
            quality.record_reduced(reduced, Duration::from_millis(12));
        }
        for _ in 0..4 * QUICK_FRAMES {
            quality.record_reduced(quality.reduce(full, 0), Duration::from_millis(2));
        }
        assert_eq!(quality.reduce(full, 0), full);
    }

    #[test]
    fn half_blocks_that_stand_in_for_slow_blocks_keep_their_anti_aliasing() {
        let mut quality = AdaptiveQuality::default();
        quality.record_full(full(Display::Blocks), Duration::from_millis(30));
        assert_eq!(quality.reduce(full(Display::Half), 0), full(Display::Half));
    }

    #[test]
    fn the_z_buffer_stands_in_only_for_an_algorithm_that_is_slow() {
        let (mut quality, mut painter) = (AdaptiveQuality::default(), full(Display::Half));
        painter.settings.algorithm = Algorithm::Painter;
        assert_eq!(
            [100, 100_000].map(|size| quality.reduce(painter, size).settings.algorithm),
            [Algorithm::Painter, Algorithm::Zbuffer]
        );
        quality.record_algorithm(Algorithm::Painter, Duration::from_millis(5));
        assert_eq!(quality.reduce(painter, 100_000).settings.algorithm, Algorithm::Painter);
    }
}
