//! Parallel loops that their callers share. Each use of a rayon iterator compiles to thousands of
//! lines, so these take their work by `dyn`, and call it once for a whole row or task.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Calls `work` with the index of each chunk of `length` items, and the chunk.
pub(crate) fn for_each_chunk<T: Send>(
    items: &mut [T],
    length: usize,
    work: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    items.par_chunks_mut(length).enumerate().for_each(|(index, chunk)| work(index, chunk));
}

/// Returns the results for the indices below `count` in order, or stops at an error.
pub(super) fn try_map<T: Default + Send, E: Send>(
    count: usize,
    work: &(dyn Fn(usize) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    let slots = Vec::from_iter((0..count).map(|_| Mutex::new(T::default())));
    try_for_each(count, &|index| {
        let result = work(index)?;
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = result;
        Ok(())
    })?;
    let mut results = Vec::with_capacity(count);
    for slot in slots {
        results.push(slot.into_inner().unwrap_or_else(PoisonError::into_inner));
    }
    Ok(results)
}

/// This is compiled once for each type of error, whatever the results are.
fn try_for_each<E: Send>(
    count: usize,
    work: &(dyn Fn(usize) -> Result<(), E> + Sync),
) -> Result<(), E> {
    (0..count).into_par_iter().try_for_each(work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_an_error_replaces_them() {
        let squares = |failing: usize| {
            try_map(500, &|index| if index == failing { Err(index) } else { Ok(index * index) })
        };
        assert_eq!(squares(500), Ok(Vec::from_iter((0..500).map(|index| index * index))));
        assert_eq!(squares(321), Err(321));
    }
}
