//! A list that needs no allocation when it has its usual length.

use std::ops::Deref;

/// Nearly every piece is one polygon with three corners. Holding those in place spares two
/// allocations a triangle, and two cache misses at each look.
#[derive(Clone, Debug)]
pub(crate) enum Few<T, const USUAL: usize> {
    Usual([T; USUAL]),
    Other(Vec<T>),
}

impl<T, const USUAL: usize> Deref for Few<T, USUAL> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Usual(items) => items,
            Self::Other(items) => items,
        }
    }
}
