//! A formula in u and v, as an expression tree with its constants folded.
//!
//! A grid is sampled by giving the formula all its values of u at once, and then one v after
//! another. So what depends on u alone, or on v alone, is worked out once a column or once a row.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    U,
    V,
}

impl Variable {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "u" => Some(Self::U),
            "v" => Some(Self::V),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Number(f64),
    /// One value for each column of a grid.
    Row(Arc<[f64]>),
    Variable(Variable),
    Unary(fn(f64) -> f64, Box<Self>),
    Binary(fn(f64, f64) -> f64, Box<[Self; 2]>),
}

impl Formula {
    pub(super) fn unary(function: fn(f64) -> f64, argument: Self) -> Self {
        match argument {
            Self::Number(x) => Self::Number(function(x)),
            Self::Row(xs) => Self::Row(xs.iter().map(|&x| function(x)).collect()),
            open => Self::Unary(function, Box::new(open)),
        }
    }

    pub(super) fn binary(function: fn(f64, f64) -> f64, left: Self, right: Self) -> Self {
        use Formula::{Number, Row};
        match [left, right] {
            [Number(x), Number(y)] => Number(function(x, y)),
            [Number(x), Row(ys)] => Row(ys.iter().map(|&y| function(x, y)).collect()),
            [Row(xs), Number(y)] => Row(xs.iter().map(|&x| function(x, y)).collect()),
            [Row(xs), Row(ys)] => Row(xs.iter().zip(&*ys).map(|(&x, &y)| function(x, y)).collect()),
            open => Self::Binary(function, Box::new(open)),
        }
    }

    /// The formula with a number or a row in the place of a variable.
    pub(super) fn substitute(&self, variable: Variable, value: &Self) -> Self {
        match self {
            Self::Variable(own) if *own == variable => value.clone(),
            Self::Unary(function, argument) => {
                Self::unary(*function, argument.substitute(variable, value))
            }
            Self::Binary(function, pair) => {
                let [left, right] = pair.each_ref().map(|side| side.substitute(variable, value));
                Self::binary(*function, left, right)
            }
            other => other.clone(),
        }
    }

    /// The value in a column, which is the same in all for a constant. It is NaN while a variable
    /// is left.
    pub fn value(&self, column: usize) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Row(values) => values[column],
            _ => f64::NAN,
        }
    }

    /// The most operations that one sample can cost.
    pub fn operations(&self) -> u64 {
        match self {
            Self::Unary(_, argument) => 1 + argument.operations(),
            Self::Binary(_, pair) => 1 + pair[0].operations() + pair[1].operations(),
            _ => 0,
        }
    }
}
