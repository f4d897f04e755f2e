//! Locking a mutex, even one that a panic has poisoned.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Every value behind these locks is whole between two statements, so a panic spoils none.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
