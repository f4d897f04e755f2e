//! The constants and functions that formulas may name. NaN stands for "undefined".

use std::f64::consts::{E, PI, TAU};

pub(super) const CONSTANTS: [(&str, f64); 5] =
    [("pi", PI), ("π", PI), ("tau", TAU), ("τ", TAU), ("e", E)];

#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// Takes two values or more, and combines them pair by pair.
    Fold(fn(f64, f64) -> f64),
}

use Function::{Binary, Fold, Unary};

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", Unary(sin)),
    ("cos", Unary(cos)),
    ("tan", Unary(|x| sin(x) / cos(x))),
    ("asin", Unary(f64::asin)),
    ("acos", Unary(f64::acos)),
    ("atan", Unary(f64::atan)),
    ("atan2", Binary(f64::atan2)),
    ("sinh", Unary(f64::sinh)),
    ("cosh", Unary(f64::cosh)),
    ("tanh", Unary(f64::tanh)),
    ("asinh", Unary(f64::asinh)),
    ("acosh", Unary(f64::acosh)),
    ("atanh", Unary(f64::atanh)),
    ("exp", Unary(f64::exp)),
    ("ln", Unary(f64::ln)),
    ("log2", Unary(f64::log2)),
    ("log10", Unary(f64::log10)),
    ("sqrt", Unary(f64::sqrt)),
    ("cbrt", Unary(f64::cbrt)),
    ("pow", Binary(power)),
    ("hypot", Fold(f64::hypot)),
    ("abs", Unary(f64::abs)),
    ("sign", Unary(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("floor", Unary(f64::floor)),
    ("ceil", Unary(f64::ceil)),
    ("round", Unary(f64::round)),
    ("mod", Binary(|x, y| x - y * (x / y).floor())),
    // The standard `min` and `max` would hide an undefined value.
    ("min", Fold(|x, y| if x < y || x.is_nan() { x } else { y })),
    ("max", Fold(|x, y| if x > y || x.is_nan() { x } else { y })),
];

/// A sine that is exactly 0 at multiples of π, so that a pole is one point even under a root.
pub(crate) fn sin(angle: f64) -> f64 {
    without_rounding(angle.sin(), angle)
}

/// A cosine that is exactly 0 at odd multiples of π/2.
pub(crate) fn cos(angle: f64) -> f64 {
    without_rounding(angle.cos(), angle)
}

/// Gives zero where the value is no more than the rounding of the angle would make it.
fn without_rounding(value: f64, angle: f64) -> f64 {
    if value.abs() < (4.0 * f64::EPSILON * angle.abs()).min(1e-9) { 0.0 } else { value }
}

pub(super) fn power(base: f64, exponent: f64) -> f64 {
    // Squares are most powers, and a product is ten times as quick.
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}
