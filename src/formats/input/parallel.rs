//! Parsing a large file on all cores, without ever holding much of it.

use rayon::prelude::*;

use crate::formats::diagnostics::Result;

/// Parses the blocks that `next` yields in parallel, and merges the results in file order. While
/// one batch is parsed, the batch before is merged and the batch after is read.
pub(crate) fn parse_blocks<Block: Send, Parsed: Send>(
    mut next: impl FnMut() -> Result<Option<Block>> + Send,
    parse: impl Fn(Block) -> Result<Parsed> + Sync,
    mut merge: impl FnMut(Parsed) -> Result<()> + Send,
) -> Result<()> {
    let mut read = |count: usize| -> Result<Vec<Block>> {
        std::iter::from_fn(|| next().transpose()).take(count).collect()
    };
    let mut blocks = read(2)?;
    if blocks.len() < 2 {
        // A small file is not worth waking other threads for.
        return blocks.into_iter().try_for_each(|block| merge(parse(block)?));
    }
    rayon::scope(|_| {
        let batch = (4 * rayon::current_num_threads()).min(32);
        let mut waiting: Vec<Result<Parsed>> = Vec::new();
        while !(blocks.is_empty() && waiting.is_empty()) {
            let (merged, (later, parsed)) = rayon::join(
                || waiting.into_iter().try_for_each(|parsed| merge(parsed?)),
                || {
                    rayon::join(
                        || read(batch),
                        || blocks.into_par_iter().with_max_len(1).map(&parse).collect(),
                    )
                },
            );
            merged?;
            (blocks, waiting) = (later?, parsed);
        }
        Ok(())
    })
}
