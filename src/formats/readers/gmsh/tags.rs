//! From the tags of nodes or elements, which may be any numbers in any order, to their indices.

const NONE: u32 = u32::MAX;

/// Most files number from 1 with few gaps, so a table serves. Other tags go in a map.
#[derive(Default)]
pub(super) struct Tags {
    table: Vec<u32>,
    others: foldhash::HashMap<i64, u32>,
    count: u32,
}

impl Tags {
    /// Gives the next index to a tag. `expected` is how many there will be in all.
    #[inline]
    pub fn push(&mut self, tag: i64, expected: usize) {
        match usize::try_from(tag) {
            Ok(place) if place < self.table.len().max(2 * expected + 16) => {
                if place >= self.table.len() {
                    self.table.resize(place + 1, NONE);
                }
                self.table[place] = self.count;
            }
            _ => _ = self.others.insert(tag, self.count),
        }
        self.count += 1;
    }

    #[inline]
    pub fn index(&self, tag: i64) -> Option<u32> {
        match usize::try_from(tag).ok().and_then(|place| self.table.get(place)) {
            Some(&index) if index != NONE => Some(index),
            _ => self.others.get(&tag).copied(),
        }
    }
}
