//! A stable sort that is cheap to compile, for lists that are short or seldom sorted.
//!
//! The standard sort is compiled anew for each type and comparison, at about 1,800 lines of LLVM IR
//! a time. This one has a single copy, which sorts indices and compares through `dyn`.

use std::cmp::Ordering;

/// Up to this many items, an insertion sort is quickest, and allocates nothing.
const MAX_INSERTED: usize = 20;

pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > MAX_INSERTED {
        let order = sorted_indices(items.len(), &|a, b| compare(&items[a], &items[b]));
        return permute(order, &mut |a, b| items.swap(a, b));
    }
    for last in 1..items.len() {
        let mut place = last;
        while place > 0 && compare(&items[place], &items[place - 1]).is_lt() {
            items.swap(place, place - 1);
            place -= 1;
        }
    }
}

fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..count);
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Brings the item at `order[place]` to each place, one cycle of the permutation at a time.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let from = std::mem::replace(&mut order[place], place);
            if from == start {
                break;
            }
            swap(place, from);
            place = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn equal_keys_keep_their_order_in_short_and_long_lists(
            keys in prop::collection::vec(0..9, 0..3 * MAX_INSERTED),
        ) {
            let mut items = Vec::from_iter(keys.into_iter().zip(0..));
            let mut expected = items.clone();
            expected.sort_unstable();
            by_key(&mut items, |item| item.0);
            prop_assert_eq!(items, expected);
        }
    }
}
