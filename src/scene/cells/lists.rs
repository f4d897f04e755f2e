//! Many short lists of indices in two flat arrays.

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    /// The item after each list's last.
    ends: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// Returns `None` unless the ends are in order and within the items.
    pub fn new(ends: Vec<u32>, mut items: Vec<u32>) -> Option<Self> {
        let total = ends.last().map_or(0, |&end| end as usize);
        if total > items.len() || !ends.is_sorted() {
            return None;
        }
        items.truncate(total);
        Some(Self { ends, items })
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// A list past the last is empty.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &[u32] {
        let Some(&end) = self.ends.get(index) else { return &[] };
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.items[start as usize..end as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.ends.push(self.items.len() as u32);
    }

    pub fn append(&mut self, other: &Self) {
        let first = self.items.len() as u32;
        self.ends.extend(other.ends.iter().map(|end| first + end));
        self.items.extend_from_slice(&other.items);
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.items.clear();
    }
}
