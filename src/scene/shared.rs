//! A copy-on-write list, so that cloning a scene copies no large array.

use std::ops::Deref;
use std::sync::Arc;

#[derive(Debug, PartialEq)]
pub(crate) struct SharedVec<T>(Arc<Vec<T>>);

impl<T: Clone> SharedVec<T> {
    /// Copies the list if a clone shares it. The test is atomic, so a hot loop calls this once.
    pub fn to_mut(&mut self) -> &mut Vec<T> {
        Arc::make_mut(&mut self.0)
    }

    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }
}

impl<T> Clone for SharedVec<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Default for SharedVec<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> Deref for SharedVec<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> From<Vec<T>> for SharedVec<T> {
    fn from(list: Vec<T>) -> Self {
        Self(Arc::new(list))
    }
}

impl<T> FromIterator<T> for SharedVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

#[cfg(test)]
impl<T: PartialEq, const N: usize> PartialEq<[T; N]> for SharedVec<T> {
    fn eq(&self, other: &[T; N]) -> bool {
        **self == *other
    }
}
