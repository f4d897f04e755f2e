//! Sorting where speed does not matter. The standard sort is thousands of lines to compile for each
//! type and order, so these lists share one sort of their indices.

use std::cmp::Ordering;

/// The sort is stable.
pub(super) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for [a, b] in swaps_to_sort(items.len(), &|a, b| compare(&items[a], &items[b])) {
        items.swap(a, b);
    }
}

fn swaps_to_sort(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<[usize; 2]> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    // Each cycle of the permutation is followed once, and an index that is done is its own source.
    for start in 0..count {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            swaps.push([at, source]);
            at = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn the_order_is_that_of_a_stable_sort(keys in prop::collection::vec(0..9_usize, 0..40)) {
            let mut items = Vec::from_iter(keys.into_iter().zip(0_usize..));
            let mut expected = items.clone();
            expected.sort_unstable();
            super::sort_by(&mut items, |a, b| a.0.cmp(&b.0));
            prop_assert_eq!(items, expected);
        }
    }
}
