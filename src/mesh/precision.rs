//! How far apart rounding may leave two faces that were meant to lie in one plane.
//!
//! The file's precision is read from the coordinates themselves, so it is found for every format.

use super::space::Space;
use crate::scene::positions::Positions;

/// The least tolerance in mesh space. It is a few times what rounding to f32 moves a point there.
pub(crate) const MIN_COINCIDENT: f64 = 5e-7;
/// The greatest tolerance, which is a fraction of a pixel while the whole model is in view.
const MAX_COINCIDENT: f64 = 1e-3;
/// About this many vertices are looked at.
const SAMPLES: usize = 256;

/// The distance in mesh space within which two faces coincide.
pub(super) fn coincident(positions: &Positions, space: Space) -> f64 {
    // Rounding moves each of two faces by up to √3/2 steps.
    (2.0 * rounding_step(positions) * space.scale).clamp(MIN_COINCIDENT, MAX_COINCIDENT)
}

/// A coordinate in the shortest decimal form that gives it back.
struct Decimal {
    magnitude: f64,
    axis: usize,
    digits: i32,
    /// The power of ten of the last digit.
    last_place: i32,
}

impl Decimal {
    fn new(value: f64, axis: usize, is_single: bool) -> Option<Self> {
        let magnitude = value.abs();
        let text =
            if is_single { format!("{:e}", magnitude as f32) } else { format!("{magnitude:e}") };
        let (mantissa, exponent) = text.split_once('e')?;
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
        let last_place = exponent.parse::<i32>().ok()? + 1 - digits;
        Some(Self { magnitude, axis, digits, last_place })
    }

    /// Whether it has more digits than a number that someone chose.
    fn looks_rounded(&self) -> bool {
        (self.digits >= 5 && self.last_place < 0) || self.last_place == -6
    }
}

/// The spacing of the values that the coordinates were rounded to, or 0 if they look exact.
fn rounding_step(positions: &Positions) -> f64 {
    let single = positions.as_single();
    let stored = |vertex: usize| match single {
        Some((_, offsets)) => offsets[vertex].as_dvec3(),
        None => positions.get(vertex as u32),
    };
    // An odd stride does not fall in step with the rows of a grid as readily.
    let sampled = (0..positions.len()).step_by((positions.len() / SAMPLES) | 1).map(stored);
    let coordinates = sampled.flat_map(|position| position.to_array().into_iter().enumerate());
    let decimals =
        coordinates.filter_map(|(axis, value)| Decimal::new(value, axis, single.is_some()));
    let rounded = Vec::from_iter(decimals.filter(Decimal::looks_rounded));
    // Rounding parts only tilted faces, and shows on two axes then. Long numbers on one axis are
    // layers that were set apart on purpose.
    if rounded.iter().all(|decimal| decimal.axis == rounded[0].axis) {
        return 0.0;
    }
    // The longest numbers show the last place, be it of fixed decimals or of significant digits.
    let longest = rounded.iter().map(|decimal| (decimal.digits, decimal.last_place)).max();
    let decimal_step = longest.map_or(0.0, |(_, last_place)| 10f64.powi(last_place));
    let magnitudes = || rounded.iter().map(|decimal| decimal.magnitude);
    let largest = magnitudes().fold(0.0, f64::max) as f32;
    let single_step = f64::from(largest.next_up() - largest);
    // Text is often printed from f32, with more digits than that holds.
    let was_single =
        magnitudes().all(|value| (value - f64::from(value as f32)).abs() <= 0.51 * decimal_step);
    if was_single { decimal_step.max(single_step) } else { decimal_step }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec3};

    use super::*;

    #[test]
    fn the_step_is_that_of_the_format_that_wrote_the_coordinates() {
        let step = |shift: f64, write: fn(f64) -> String| {
            let exact = (1..40).map(|i| dvec3(1.0, 2.0, 3.0).map(|k| (k * f64::from(i)).sin()));
            let read = exact.map(|at| (at + shift).map(|value| write(value).parse().unwrap()));
            rounding_step(&read.collect())
        };
        let cases = [
            (step(0.0, |value| format!("{value:.6}")), 1e-6),
            (step(0.0, |value| format!("{:.6}", value / 1000.0)), 1e-6),
            (step(50.0, |value| format!("{value:.4}")), 1e-4),
            (step(100.0, |value| format!("{value:.5e}")), 1e-3),
            (step(5e6, |value| format!("{value:.6}")), 1e-6),
            (step(1500.0, |value| format!("{:.6}", value as f32)), 2f64.powi(-13)),
            (step(1500.0, |value| f64::from(value as f32).to_string()), 2f64.powi(-13)),
        ];
        for (found, expected) in cases {
            assert!((found / expected - 1.0).abs() < 1e-9, "{found} for {expected}");
        }
        assert!(step(0.0, |value| value.to_string()) < 1e-15);
    }

    #[test]
    fn numbers_that_someone_chose_are_exact() {
        let layers = (0..9).map(|layer| dvec3(0.25, -3.0, f64::from(10_000 + layer) / 1e4));
        assert_eq!(rounding_step(&layers.collect()), 0.0);
        assert_eq!(rounding_step(&Positions::from_iter([DVec3::splat(1_000_001.0)])), 0.0);
    }
}
