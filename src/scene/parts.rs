//! The named pieces of a scene, as a tree.

use std::collections::{BTreeSet, HashMap};
use std::ops::{Index, Range};

use crate::sort;

/// The parts in depth-first order, so that a part's descendants follow it directly.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parts(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub name: String,
    /// The whole of an OBJ `g` statement that has several names, of which `name` is the last.
    pub long_name: Option<String>,
    /// The number of ancestors.
    pub depth: u32,
    pub rank: Rank,
}

/// The order of the numbers that users give to `--hide`. Within a rank it is the tree's order.
///
/// Scripts hold numbers that count a file's distinct names, so those parts come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// The first part to give its name to primitives, with that name's place among such names.
    Named(u32),
    /// The part has primitives, and no name or a repeated one.
    Further,
    /// The part only holds other parts.
    Group,
    /// The part belongs to a file that a scene file includes.
    Included,
}

impl Part {
    pub fn full_name(&self) -> &str {
        self.long_name.as_ref().unwrap_or(&self.name)
    }

    fn is_called(&self, name: &str) -> bool {
        self.name == name || self.full_name() == name
    }
}

impl Parts {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Part> {
        self.0.iter()
    }

    pub fn is_nested(&self) -> bool {
        self.iter().any(|part| part.depth > 0)
    }

    /// Adds a part with no parent, and gives its index.
    pub fn add_root(&mut self, name: String) -> u32 {
        self.0.push(Part { name, long_name: None, depth: 0, rank: Rank::Named(0) });
        self.0.len() as u32 - 1
    }

    /// Puts all parts under a new one, which raises each index by one.
    pub fn enclose(&mut self, name: String) {
        for part in &mut self.0 {
            (part.depth, part.rank) = (part.depth + 1, Rank::Included);
        }
        self.add_root(name);
        self.0.rotate_right(1);
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
    }

    /// The part and its descendants.
    pub fn subtree(&self, part: u32) -> Range<u32> {
        let after = self.0[part as usize + 1..].iter();
        let descendants = after.take_while(|other| other.depth > self[part].depth);
        part..part + 1 + descendants.count() as u32
    }

    /// The parent of each part.
    pub fn parents(&self) -> Vec<Option<u32>> {
        let (mut ancestors, mut parents) = (Vec::new(), Vec::new());
        for (index, part) in (0..).zip(self.iter()) {
            ancestors.truncate(part.depth as usize);
            parents.push(ancestors.last().copied());
            ancestors.push(index);
        }
        parents
    }

    /// The indices in the order of the parts' numbers.
    fn by_number(&self) -> Vec<u32> {
        let mut indices = Vec::from_iter(0..self.len() as u32);
        sort::by_key(&mut indices, |&index| self[index].rank);
        indices
    }

    /// The number of each part, from 1.
    pub fn numbers(&self) -> Vec<u32> {
        let mut numbers = vec![0; self.len()];
        for (number, index) in (1..).zip(self.by_number()) {
            numbers[index as usize] = number;
        }
        numbers
    }

    /// The names of the file's own parts that have primitives, which are numbered first.
    pub fn names(&self) -> Vec<&str> {
        let parts = self.by_number().into_iter().map(|index| &self[index]);
        parts.take_while(|part| part.rank < Rank::Group).map(Part::full_name).collect()
    }

    /// The parts that a name, number or path means, with their descendants. After a final `/.`
    /// the descendants are not meant.
    pub fn select(&self, text: &str) -> BTreeSet<u32> {
        let found = self.find(text);
        if found.is_empty()
            && let Some(text) = text.strip_suffix("/.")
        {
            return self.find(text).into_iter().collect();
        }
        found.into_iter().flat_map(|part| self.subtree(part)).collect()
    }

    fn find(&self, text: &str) -> Vec<u32> {
        if !self.is_listed(text)
            && let Some(index) = text.parse::<usize>().ok().and_then(|number| number.checked_sub(1))
            && let Some(&part) = self.by_number().get(index)
        {
            return vec![part];
        }
        let all = || 0..self.len() as u32;
        let called = Vec::from_iter(all().filter(|&part| self[part].is_called(text)));
        let own = Vec::from_iter(
            called.iter().copied().filter(|&part| self[part].rank != Rank::Included),
        );
        if !own.is_empty() {
            return own;
        }
        if !called.is_empty() {
            return called;
        }
        let parents = self.parents();
        all().filter(|&part| self.ends_path(part, text, &parents)).collect()
    }

    fn is_listed(&self, name: &str) -> bool {
        self.iter().any(|part| part.rank < Rank::Group && part.full_name() == name)
    }

    /// Whether the path names some of the part's nearest ancestors and then the part. A name may
    /// hold a slash itself, so the path cannot be split beforehand.
    fn ends_path(&self, part: u32, mut path: &str, parents: &[Option<u32>]) -> bool {
        for part in std::iter::successors(Some(part), |&part| parents[part as usize]) {
            let Some(before) = path.strip_suffix(&self[part].name) else { return false };
            match before.strip_suffix('/') {
                Some(rest) => path = rest,
                None => return before.is_empty(),
            }
        }
        false
    }

    /// The texts that [`select`](Self::select) turns into these parts.
    pub fn selectors(&self, parts: &BTreeSet<u32>) -> Vec<String> {
        let (numbers, names) = (self.numbers(), foldhash::HashSet::from_iter(self.names()));
        let (mut texts, mut covered) = (Vec::new(), 0..0);
        for &part in parts.range(..self.len() as u32) {
            if covered.contains(&part) {
                continue;
            }
            // A name is looked for first, and a leading zero sets the number apart from it.
            let mut text = numbers[part as usize].to_string();
            while names.contains(text.as_str()) {
                text.insert(0, '0');
            }
            let subtree = self.subtree(part);
            if parts.range(subtree.clone()).count() == subtree.len() {
                covered = subtree;
            } else {
                text += "/.";
            }
            texts.push(text);
        }
        texts
    }

    /// The parts that match a selection from an earlier version of the file, by their names and
    /// their ancestors' names. A part that was not there follows its parent.
    pub fn carry_over(&self, earlier: &Self, selected: &BTreeSet<u32>) -> BTreeSet<u32> {
        let mut namesakes: HashMap<_, Vec<u32>> = HashMap::new();
        for (index, parent) in earlier.parents().into_iter().enumerate().rev() {
            namesakes.entry((parent, &earlier.0[index].name)).or_default().push(index as u32);
        }
        let (mut matches, mut carried) = (Vec::<Option<u32>>::new(), BTreeSet::new());
        for (index, parent) in (0..).zip(self.parents()) {
            let earlier_parent = match parent {
                Some(parent) => matches[parent as usize].map(Some),
                None => Some(None),
            };
            let matched = earlier_parent
                .and_then(|parent| namesakes.get_mut(&(parent, &self[index].name))?.pop());
            matches.push(matched);
            let is_selected = match matched {
                Some(matched) => selected.contains(&matched),
                None => parent.is_some_and(|parent| carried.contains(&parent)),
            };
            if is_selected {
                carried.insert(index);
            }
        }
        carried
    }
}

impl Index<u32> for Parts {
    type Output = Part;

    fn index(&self, index: u32) -> &Part {
        &self.0[index as usize]
    }
}

/// The parts must come in depth-first order.
impl FromIterator<Part> for Parts {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Self {
        Self(parts.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each name has a leading space for each ancestor.
    fn tree(names: &[&str]) -> Parts {
        let part = |name: &&str| Part {
            name: name.trim().into(),
            long_name: None,
            depth: (name.len() - name.trim().len()) as u32,
            rank: Rank::Further,
        };
        names.iter().map(part).collect()
    }

    #[test]
    fn every_set_of_parts_has_selectors_that_give_it_back() {
        let parts = tree(&["3", " a", "  1", "  a", " 01", "a/b"]);
        for bits in 0..1 << parts.len() {
            let set = BTreeSet::from_iter((0..6).filter(|part| bits >> part & 1 == 1));
            let texts = parts.selectors(&set);
            assert_eq!(BTreeSet::from_iter(texts.iter().flat_map(|text| parts.select(text))), set);
        }
    }

    #[test]
    fn a_path_tells_namesakes_apart() {
        let parts = tree(&["car", " wheel", "  nut", "lib/bus", " wheel"]);
        assert_eq!(parts.select("wheel"), [1, 2, 4].into());
        assert_eq!(parts.select("car/wheel"), [1, 2].into());
        assert_eq!(parts.select("wheel/nut"), [2].into());
        assert_eq!(parts.select("lib/bus/wheel"), [4].into());
        assert!(parts.select("ar/wheel").is_empty());
    }

    #[test]
    fn a_selection_survives_an_edit() {
        let before = tree(&["car", " wheel", " wheel", "bus", " wheel"]);
        let after = tree(&["bus", " door", " wheel", "car", " door", " wheel", " wheel"]);
        assert_eq!(after.carry_over(&before, &[2, 3, 4].into()), [0, 1, 2, 6].into());
    }
}
