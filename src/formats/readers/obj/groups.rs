//! An OBJ file's objects and groups, as a tree.

use std::collections::HashMap;

use crate::formats::convert::parts::PartBuilder;

/// A `g` statement with more words than this is taken for one name.
const MAX_NAMES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Object,
    Group,
}

#[derive(Default)]
pub(super) struct Groups {
    pub parts: PartBuilder,
    object: String,
    /// The names in the last `g` statement of this object.
    groups: String,
    nodes: HashMap<(Option<u32>, Kind, String), u32>,
}

impl Groups {
    pub fn begin_object(&mut self, name: String) {
        (self.object, self.groups) = (name, String::new());
    }

    pub fn begin_groups(&mut self, names: String) {
        let is_whole_object =
            !self.object.is_empty() && (names == "default" || names == self.object);
        self.groups = if is_whole_object { String::new() } else { names };
    }

    /// The node for elements at this point. They belong to every group that the statement names,
    /// which holds if each of those groups lies in the one before.
    pub fn fill(&mut self) -> Option<u32> {
        let mut names = Vec::from_iter(self.groups.split_whitespace());
        if names.len() > MAX_NAMES {
            names = vec![&self.groups];
        }
        let object = (!self.object.is_empty()).then_some((Kind::Object, self.object.as_str()));
        let mut node = None;
        for (kind, name) in object.into_iter().chain(names.iter().map(|&name| (Kind::Group, name)))
        {
            let entry = self.nodes.entry((node, kind, name.into()));
            node = Some(*entry.or_insert_with(|| self.parts.add(node, Some(name), "group", 0)));
        }
        if names.len() > 1 {
            self.parts.set_long_name(node?, &self.groups);
        }
        self.parts.fill(node?);
        node
    }
}
