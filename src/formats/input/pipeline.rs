//! Parsing on all cores. The work is boxed, a block at a time, so that rayon's large generic code is
//! compiled once for all readers.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::formats::diagnostics::Result;

type Task<'a, T = ()> = Box<dyn FnOnce() -> Result<T> + Send + 'a>;

/// This task parses a block, and gives the task that merges what it found.
type Parse<'a> = Task<'a, Task<'a>>;

/// Parses the blocks that `next` yields in parallel, and merges the results in file order, without
/// ever holding much of the file.
pub(crate) fn parse_blocks<Block: Send, Parsed: Send>(
    mut next: impl FnMut() -> Result<Option<Block>> + Send,
    parse: impl Fn(Block) -> Result<Parsed> + Sync,
    merge: impl FnMut(Parsed) -> Result<()> + Send,
) -> Result<()> {
    // Only one merge runs at a time, so nothing ever waits for this lock.
    let (parse, merge) = (&parse, &Mutex::new(merge));
    run_pipeline(&mut || {
        let Some(block) = next()? else { return Ok(None) };
        Ok(Some(Box::new(move || {
            let parsed = parse(block)?;
            Ok(Box::new(move || merge.lock().unwrap_or_else(PoisonError::into_inner)(parsed)))
        })))
    })
}

/// While one batch is parsed, the batch before is merged and the batch after is read.
fn run_pipeline<'a>(next: &mut (dyn FnMut() -> Result<Option<Parse<'a>>> + Send)) -> Result<()> {
    let mut read = |count: usize| -> Result<Vec<Parse>> {
        std::iter::from_fn(|| next().transpose()).take(count).collect()
    };
    let mut blocks = read(2)?;
    if blocks.len() < 2 {
        // A small file is not worth waking other threads for.
        return blocks.pop().map_or(Ok(()), |parse| parse()?());
    }
    rayon::scope(|_| {
        let batch = (4 * rayon::current_num_threads()).min(32);
        let mut waiting: Vec<Result<Task>> = Vec::new();
        while !(blocks.is_empty() && waiting.is_empty()) {
            let (merged, (later, parsed)) = rayon::join(
                || waiting.into_iter().try_for_each(|merge| merge?()),
                || {
                    rayon::join(
                        || read(batch),
                        || blocks.into_par_iter().with_max_len(1).map(|parse| parse()).collect(),
                    )
                },
            );
            merged?;
            (blocks, waiting) = (later?, parsed);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::diagnostics::diagnostic;

    #[test]
    fn blocks_are_merged_in_order_as_far_as_the_first_error() {
        for count in [0, 1, 2, 70, 200] {
            let (mut blocks, mut merged) = (0..count, Vec::new());
            let result = parse_blocks(
                || Ok(blocks.next()),
                |block| if block < 90 { Ok(block) } else { Err(diagnostic(block.to_string())) },
                |block| {
                    merged.push(block);
                    Ok(())
                },
            );
            assert_eq!(merged, Vec::from_iter(0..count.min(90)));
            assert_eq!(result.err(), (count > 90).then(|| diagnostic("90")));
        }
    }
}
