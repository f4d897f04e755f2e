//! The constants and functions that formulas may name. NaN stands for "undefined".

use std::f64::consts::{E, PI, TAU};

pub(super) const CONSTANTS: [(&str, f64); 5] =
    [("pi", PI), ("π", PI), ("tau", TAU), ("τ", TAU), ("e", E)];

#[derive(Clone, Copy)]
pub(super) enum Function {
    OfOne(fn(f64) -> f64),
    OfTwo(fn(f64, f64) -> f64),
    /// Takes two values or more, and combines them pair by pair.
    OfMany(fn(f64, f64) -> f64),
}

use Function::{OfMany, OfOne, OfTwo};

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", OfOne(sin)),
    ("cos", OfOne(cos)),
    ("tan", OfOne(|x| sin(x) / cos(x))),
    ("asin", OfOne(f64::asin)),
    ("acos", OfOne(f64::acos)),
    ("atan", OfOne(f64::atan)),
    ("atan2", OfTwo(f64::atan2)),
    ("sinh", OfOne(f64::sinh)),
    ("cosh", OfOne(f64::cosh)),
    ("tanh", OfOne(f64::tanh)),
    ("asinh", OfOne(f64::asinh)),
    ("acosh", OfOne(f64::acosh)),
    ("atanh", OfOne(f64::atanh)),
    ("exp", OfOne(f64::exp)),
    ("ln", OfOne(f64::ln)),
    ("log2", OfOne(f64::log2)),
    ("log10", OfOne(f64::log10)),
    ("sqrt", OfOne(f64::sqrt)),
    ("cbrt", OfOne(f64::cbrt)),
    ("pow", OfTwo(power)),
    ("hypot", OfMany(f64::hypot)),
    ("abs", OfOne(f64::abs)),
    ("sign", OfOne(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("floor", OfOne(f64::floor)),
    ("ceil", OfOne(f64::ceil)),
    ("round", OfOne(f64::round)),
    ("mod", OfTwo(|x, y| x - y * (x / y).floor())),
    // The standard `min` and `max` would hide an undefined value.
    ("min", OfMany(|x, y| if x < y || x.is_nan() { x } else { y })),
    ("max", OfMany(|x, y| if x > y || x.is_nan() { x } else { y })),
];

/// Exactly 0 at multiples of π, so that a pole is one point even under a root.
pub(crate) fn sin(angle: f64) -> f64 {
    without_rounding(angle.sin(), angle)
}

/// Exactly 0 at odd multiples of π/2.
pub(crate) fn cos(angle: f64) -> f64 {
    without_rounding(angle.cos(), angle)
}

/// Zero, where the value is no more than the rounding of the angle would make it.
fn without_rounding(value: f64, angle: f64) -> f64 {
    if value.abs() < (4.0 * f64::EPSILON * angle.abs()).min(1e-9) { 0.0 } else { value }
}

pub(super) fn power(base: f64, exponent: f64) -> f64 {
    // Squares are most powers, and a product is ten times as quick.
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}
