//! The map from values to fractions of a colour bar, and round numbers along it.

/// `min` is at most `max`. Both are finite, and positive on a logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub min: f64,
    pub max: f64,
    pub is_logarithmic: bool,
}

impl Scale {
    /// Halving keeps the difference of any two finite values finite.
    fn linearized(self, value: f64) -> f64 {
        if self.is_logarithmic { value.max(f64::MIN_POSITIVE).ln() } else { value / 2.0 }
    }

    /// A value's place, which is 0 at `min` and 1 at `max`, and is not clamped. A scale of one
    /// value has it in the middle.
    #[inline]
    pub fn fraction(self, value: f64) -> f64 {
        let [min, max, value] = [self.min, self.max, value].map(|value| self.linearized(value));
        if max > min {
            (value - min) / (max - min)
        } else {
            0.5 + (value - min).signum() * f64::from(value != min)
        }
    }

    /// The inverse of [`Self::fraction`].
    pub fn value(self, fraction: f64) -> f64 {
        // Rounding would put a value beyond an end of such a scale.
        if self.min == self.max {
            return self.min;
        }
        let linear =
            self.linearized(self.min) * (1.0 - fraction) + self.linearized(self.max) * fraction;
        if self.is_logarithmic { linear.exp() } else { linear * 2.0 }
    }

    /// At most `most` round values within the scale: multiples of 1, 2 or 5 times a power of ten,
    /// or on a logarithmic scale of several decades, powers of ten.
    pub fn ticks(self, most: usize) -> Vec<f64> {
        let most = most.max(2) as f64;
        let decades = self.min.log10().ceil()..=self.max.log10().floor();
        if self.is_logarithmic && decades.start() < decades.end() {
            let apart = ((decades.end() - decades.start() + 1.0) / most).ceil() as usize;
            let powers = (*decades.start() as i32..=*decades.end() as i32).step_by(apart);
            return powers.map(|power| times_power_of_ten(1.0, power)).collect();
        }
        let least_step = self.max / most - self.min / most;
        if !least_step.is_normal() || least_step < self.max.abs() * 1e-14 {
            return vec![self.min];
        }
        let power = least_step.log10().floor() as i32;
        for factor in [1.0, 2.0, 5.0, 10.0, 20.0] {
            /// An end that rounding has moved this many steps inward still gets its tick.
            const ROUNDING: f64 = 1e-6;
            let step = times_power_of_ten(factor, power);
            let (first, last) =
                ((self.min / step - ROUNDING).ceil(), (self.max / step + ROUNDING).floor());
            if last - first < most && first < last {
                let multiples = (0..=(last - first) as usize)
                    .map(|index| (first + index as f64) * factor + 0.0);
                return multiples.map(|multiple| times_power_of_ten(multiple, power)).collect();
            }
        }
        vec![self.min, self.max]
    }
}

/// Dividing by an exact power gives 0.3 where multiplying by 0.1 gives 0.30000000000000004.
fn times_power_of_ten(value: f64, power: i32) -> f64 {
    if power < 0 { value / 10f64.powi(-power) } else { value * 10f64.powi(power) }
}
