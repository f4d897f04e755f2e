//! A value over time, interpolated as appendix C of the glTF 2.0 specification says.

use glam::{DQuat, DVec4};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    /// A cubic Hermite spline. Each key has an in-tangent, a value and an out-tangent.
    Cubic,
}

impl Interpolation {
    pub fn values_per_key(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum KeyframeError {
    #[error("it has no keyframes")]
    Empty,
    #[error("its {times} times do not fit its {numbers} numbers")]
    Mismatch { times: usize, numbers: usize },
    #[error("a time or a value is not finite")]
    NotFinite,
    #[error("its times do not ascend")]
    Unordered,
}

#[derive(Clone, Debug)]
pub(crate) struct Keyframes {
    times: Vec<f64>,
    /// Each value is `width` numbers in a row.
    numbers: Vec<f64>,
    width: usize,
    interpolation: Interpolation,
}

impl Keyframes {
    pub fn new(
        times: Vec<f64>,
        numbers: Vec<f64>,
        width: usize,
        interpolation: Interpolation,
    ) -> Result<Self, KeyframeError> {
        if times.is_empty() {
            Err(KeyframeError::Empty)
        } else if numbers.len() != times.len() * width * interpolation.values_per_key() {
            Err(KeyframeError::Mismatch { times: times.len(), numbers: numbers.len() })
        } else if !times.iter().chain(&numbers).all(|number| number.is_finite()) {
            Err(KeyframeError::NotFinite)
        } else if !times.is_sorted() {
            Err(KeyframeError::Unordered)
        } else {
            Ok(Self { times, numbers, width, interpolation })
        }
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The value's numbers. Before the first key and after the last, the value is that key's.
    pub fn at(&self, time: f64) -> impl Iterator<Item = f64> {
        let (key, fraction) = self.segment(time);
        (0..self.width).map(move |component| self.interpolate(key, fraction, component))
    }

    /// The same for `N` numbers, with 0 for any that the value lacks.
    pub fn array_at<const N: usize>(&self, time: f64) -> [f64; N] {
        let mut numbers = self.at(time);
        [(); N].map(|()| numbers.next().unwrap_or_default())
    }

    /// A linear rotation turns evenly the short way, by slerp.
    pub fn rotation_at(&self, time: f64) -> DQuat {
        let (key, fraction) = self.segment(time);
        if self.interpolation != Interpolation::Linear || fraction == 0.0 {
            return unit_quaternion(self.array_at(time));
        }
        let of_key = |key: usize| self.numbers[key * self.width..].first_chunk().copied();
        let [from, to] = [key, key + 1].map(|key| unit_quaternion(of_key(key).unwrap_or_default()));
        from.slerp(to, fraction)
    }

    /// The key at or before a time, and the fraction of the way from it to the next.
    fn segment(&self, time: f64) -> (usize, f64) {
        let next = self.times.partition_point(|&key| key <= time);
        match (next.checked_sub(1), self.times.get(next)) {
            (Some(key), Some(end)) => (key, (time - self.times[key]) / (end - self.times[key])),
            (key, _) => (key.unwrap_or(0), 0.0),
        }
    }

    fn interpolate(&self, key: usize, t: f64, component: usize) -> f64 {
        let number = |value: usize| self.numbers[value * self.width + component];
        match self.interpolation {
            Interpolation::Step => number(key),
            Interpolation::Linear if t == 0.0 => number(key),
            Interpolation::Linear => number(key) * (1.0 - t) + number(key + 1) * t,
            Interpolation::Cubic if t == 0.0 => number(3 * key + 1),
            Interpolation::Cubic => {
                let [from, out_tangent, in_tangent, to] =
                    [1, 2, 3, 4].map(|at| number(3 * key + at));
                let duration = self.times[key + 1] - self.times[key];
                let ease = t * t * (3.0 - 2.0 * t);
                let bend = t * (1.0 - t) * ((1.0 - t) * out_tangent - t * in_tangent);
                from * (1.0 - ease) + to * ease + duration * bend
            }
        }
    }
}

/// The rotation of x, y, z and w. It is the identity if they have no length.
pub(crate) fn unit_quaternion(numbers: [f64; 4]) -> DQuat {
    DVec4::from(numbers).try_normalize().map(DQuat::from_vec4).unwrap_or_default()
}
