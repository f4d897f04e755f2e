//! Disjoint sets, by union-find with path halving.
//!
//! Each item also has a *parity* relative to its set's root, which tells the faces that are wound
//! one way from those that are wound the other.

/// The root of a set is its lowest item.
pub(crate) struct UnionFind {
    parents: Vec<u32>,
    /// Whether each item's parity differs from its parent's.
    differs: Vec<bool>,
}

impl UnionFind {
    /// Puts each of `count` items in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect(), differs: vec![false; count] }
    }

    pub fn find(&mut self, item: u32) -> u32 {
        self.find_with_parity(item).0
    }

    pub fn union(&mut self, a: u32, b: u32) {
        self.union_with_parity(a, b, false);
    }

    /// The root, and whether the item's parity differs from the root's.
    pub fn find_with_parity(&mut self, item: u32) -> (u32, bool) {
        let (mut item, mut differs) = (item as usize, false);
        while self.parents[item] as usize != item {
            let parent = self.parents[item] as usize;
            self.parents[item] = self.parents[parent];
            self.differs[item] ^= self.differs[parent];
            differs ^= self.differs[item];
            item = self.parents[item] as usize;
        }
        (item as u32, differs)
    }

    /// Joins two items whose parities `differ` or not. Returns false if earlier unions contradict
    /// that.
    pub fn union_with_parity(&mut self, a: u32, b: u32, differ: bool) -> bool {
        let ((a, a_differs), (b, b_differs)) = (self.find_with_parity(a), self.find_with_parity(b));
        let roots_differ = a_differs ^ b_differs ^ differ;
        if a == b {
            return !roots_differ;
        }
        self.parents[a.max(b) as usize] = a.min(b);
        self.differs[a.max(b) as usize] = roots_differ;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parities_can_alternate_round_a_cycle_only_if_its_length_is_even() {
        for length in 2..20 {
            let mut sets = UnionFind::new(length as usize + 1);
            assert!((1..length).rev().all(|item| sets.union_with_parity(item, item - 1, true)));
            assert_eq!(sets.union_with_parity(length - 1, 0, true), length % 2 == 0);
            assert!((0..length).all(|item| sets.find_with_parity(item) == (0, item % 2 == 1)));
            assert_eq!(sets.find(length), length);
        }
    }
}
