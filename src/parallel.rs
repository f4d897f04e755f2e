//! Parallel loops on rayon's threads that are cheap to compile.
//!
//! Rayon compiles its whole scheduler for each `join` and twice for each `collect`, at about 2,000
//! lines of LLVM IR a time. These functions share one copy. They call through `dyn` once for each
//! task, and the loop within a task is still compiled for its own closure.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::iter::plumbing::{Consumer, Folder, ProducerCallback, Reducer, UnindexedConsumer};
use rayon::prelude::*;

/// With this many tasks for each thread, the threads finish together even where the work is uneven.
const TASKS_PER_THREAD: usize = 32;

/// Runs two closures, side by side if a thread is free.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    fn join_dyn(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        rayon::join(first, second);
    }
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    let mut run_first = || a = first.take().map(|first| first());
    let mut run_second = || b = second.take().map(|second| second());
    join_dyn(&mut run_first, &mut run_second);
    let (Some(a), Some(b)) = (a, b) else { unreachable!("a join runs each closure once") };
    (a, b)
}

/// The value of each index below `count`, in order.
pub(crate) fn map<T: Send>(count: usize, value: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    map_with_min_len(count, 1, value)
}

/// As [`map`], where fewer than `min_len` values are not worth handing to another thread.
pub(crate) fn map_with_min_len<T: Send>(
    count: usize,
    min_len: usize,
    value: impl Fn(usize) -> T + Send + Sync,
) -> Vec<T> {
    let mut values = Vec::new();
    Indices { count, min_len }.map(value).collect_into_vec(&mut values);
    values
}

/// The value of each run of `size` indices below `count`. The runs do not depend on the number of
/// threads, so neither does the rounding of a sum over them.
pub(crate) fn map_chunks<T: Send>(
    count: usize,
    size: usize,
    value: &(dyn Fn(Range<usize>) -> T + Sync),
) -> Vec<T> {
    map(count.div_ceil(size), |chunk| value(chunk * size..count.min((chunk + 1) * size)))
}

/// All that `find` pushes for the indices below `count`, in their order.
pub(crate) fn gather<T: Send>(
    count: usize,
    min_len: usize,
    find: impl Fn(usize, &mut Vec<T>) + Sync,
) -> Vec<T> {
    let parts = map_chunks(count, Indices { count, min_len }.task_len(), &|chunk| {
        let mut found = Vec::new();
        for index in chunk {
            find(index, &mut found);
        }
        found
    });
    concat(parts)
}

fn concat<T>(parts: Vec<Vec<T>>) -> Vec<T> {
    let mut all = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for mut part in parts {
        all.append(&mut part);
    }
    all
}

/// Works on each item. Taking one needs a lock, so an item should be a chunk or a row.
pub(crate) fn for_each<T>(items: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    fn repeat(count: usize, task: &(dyn Fn() + Sync)) {
        indices(count).for_each(|_| task());
    }
    let (count, queue) = (items.len(), Mutex::new(items));
    repeat(count, &|| {
        let next = queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        if let Some(item) = next {
            work(item);
        }
    });
}

/// Calls `work` with the index of each chunk of `length` items, and the chunk.
pub(crate) fn for_each_chunk<T: Send>(
    items: &mut [T],
    length: usize,
    work: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    items.par_chunks_mut(length).enumerate().for_each(|(index, chunk)| work(index, chunk));
}

/// Returns the results for the indices below `count` in order, or stops at an error.
pub(crate) fn try_map<T: Default + Send, E: Send>(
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
    indices(count).try_for_each(work)
}

/// It takes the place of `(0..count).into_par_iter()` before `map`, `filter`, `reduce` and the like.
pub(crate) fn indices(count: usize) -> Indices {
    Indices { count, min_len: 1 }
}

#[derive(Clone, Copy)]
pub(crate) struct Indices {
    count: usize,
    min_len: usize,
}

impl Indices {
    fn task_len(self) -> usize {
        self.count.div_ceil(TASKS_PER_THREAD * rayon::current_num_threads()).max(self.min_len)
    }
}

/// Halves a range until it is one task, which the consumer then takes in a plain loop.
fn consume<C: Consumer<usize>>(range: Range<usize>, task_len: usize, consumer: C) -> C::Result {
    if range.len() < 2 * task_len || consumer.full() {
        return consumer.into_folder().consume_iter(range).complete();
    }
    let middle = range.start + range.len() / 2;
    let (low, high, reducer) = consumer.split_at(middle - range.start);
    let (low, high) = join(
        || consume(range.start..middle, task_len, low),
        || consume(middle..range.end, task_len, high),
    );
    reducer.reduce(low, high)
}

impl ParallelIterator for Indices {
    type Item = usize;

    fn drive_unindexed<C: UnindexedConsumer<usize>>(self, consumer: C) -> C::Result {
        self.drive(consumer)
    }

    fn opt_len(&self) -> Option<usize> {
        Some(self.count)
    }
}

impl IndexedParallelIterator for Indices {
    fn len(&self) -> usize {
        self.count
    }

    fn drive<C: Consumer<usize>>(self, consumer: C) -> C::Result {
        consume(0..self.count, self.task_len(), consumer)
    }

    /// Adapters such as `zip` and `step_by` come this way, and so compile rayon's own scheduler.
    fn with_producer<C: ProducerCallback<usize>>(self, callback: C) -> C::Output {
        (0..self.count).into_par_iter().with_producer(callback)
    }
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

    #[test]
    fn every_loop_gives_what_a_serial_one_does_at_any_length() {
        for count in [0, 1, 2, 3, 63, 64, 65, 1000, 10_007] {
            assert!(map(count, |index| index * index).into_iter().eq((0..count).map(|i| i * i)));
            assert!(map_with_min_len(count, 40, |index| index).into_iter().eq(0..count));
            let chunks = map_chunks(count, 7, &|chunk| chunk);
            assert!(chunks.iter().all(|chunk| chunk.start % 7 == 0 && !chunk.is_empty()));
            assert!(chunks.into_iter().flatten().eq(0..count));
            let repeated = |index: usize| std::iter::repeat_n(index, index % 3);
            let gathered = gather(count, 5, |index, found| found.extend(repeated(index)));
            assert!(gathered.into_iter().eq((0..count).flat_map(repeated)));
            assert_eq!(indices(count).max(), count.checked_sub(1));
            let mut sums = vec![1; count];
            for_each(sums.iter_mut().enumerate(), |(index, sum)| *sum += index);
            assert!(sums.into_iter().eq(1..=count));
        }
    }
}
