//! From a file's hierarchy to the scene's parts, without the nodes that would tell a user nothing.

use std::collections::HashSet;

use super::styles::restyle;
use crate::formats::text;
use crate::scene::parts::{Part, Rank};
use crate::scene::{Scene, Style};

/// Styles hold the indices of nodes until [`finish`](Self::finish) makes them those of parts.
#[derive(Default)]
pub(crate) struct PartBuilder {
    nodes: Vec<Node>,
    ranked_names: HashSet<String>,
}

struct Node {
    /// A parent comes before its children.
    parent: Option<u32>,
    is_named: bool,
    has_primitives: bool,
    part: Part,
}

impl PartBuilder {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a node. One with no name is called by its kind and the file's number for it.
    pub fn add(&mut self, parent: Option<u32>, name: Option<&str>, kind: &str, id: usize) -> u32 {
        let name = text::name(name.unwrap_or_default().as_bytes());
        let is_named = !name.is_empty();
        let name = if is_named { name } else { format!("{kind} {id}") };
        let part = Part { name, long_name: None, depth: 0, rank: Rank::Group };
        self.nodes.push(Node { parent, is_named, has_primitives: false, part });
        self.nodes.len() as u32 - 1
    }

    pub fn set_long_name(&mut self, node: u32, name: &str) {
        self.nodes[node as usize].part.long_name = Some(name.into());
    }

    /// Says that the node has primitives of its own.
    pub fn fill(&mut self, node: u32) {
        self.rank(node);
        let node = &mut self.nodes[node as usize];
        (node.has_primitives, node.part.rank) = (true, node.part.rank.min(Rank::Further));
    }

    /// The same, in a format where a node with no name goes by that of an ancestor.
    pub fn fill_inheriting(&mut self, node: u32) {
        let mut ancestry =
            std::iter::successors(Some(node), |&node| self.nodes[node as usize].parent);
        if let Some(named) = ancestry.find(|&node| self.nodes[node as usize].is_named) {
            self.rank(named);
        }
        self.fill(node);
    }

    fn rank(&mut self, node: u32) {
        let Node { is_named, part, .. } = &mut self.nodes[node as usize];
        if *is_named && !self.ranked_names.contains(part.full_name()) {
            part.rank = Rank::Named(self.ranked_names.len() as u32);
            self.ranked_names.insert(part.full_name().into());
        }
    }

    /// Gives the scene its parts, and its styles their indices.
    pub fn finish(self, scene: &mut Scene) {
        let (roots, children) = self.used_children();
        let mut part_of = vec![None; self.nodes.len()];
        let mut parts: Vec<Part> = Vec::new();
        // Each entry is a node, and the part that it lies in.
        let mut stack = Vec::from_iter(roots.iter().map(|&node| (node, None::<u32>)));
        while let Some((index, outer)) = stack.pop() {
            let node = &self.nodes[index];
            let parent = node.parent.map(|parent| parent as usize);
            let siblings = parent.map_or(&roots, |parent| &children[parent]);
            let parent = parent.map(|parent| &self.nodes[parent]);
            let is_all_of_parent =
                siblings.len() == 1 && parent.is_none_or(|parent| !parent.has_primitives);
            let repeats_parent = !node.is_named
                || parent.is_some_and(|parent| parent.part.name == node.part.full_name());
            let only_wraps = !node.is_named
                && !node.has_primitives
                && matches!(children[index][..], [child] if self.nodes[child].is_named);
            if only_wraps || (is_all_of_parent && repeats_parent) {
                part_of[index] = outer;
                if let Some(outer) = outer {
                    let rank = &mut parts[outer as usize].rank;
                    *rank = node.part.rank.min(*rank);
                }
            } else {
                let depth = outer.map_or(0, |outer| parts[outer as usize].depth + 1);
                part_of[index] = Some(parts.len() as u32);
                parts.push(Part { depth, ..node.part.clone() });
            }
            stack.extend(children[index].iter().map(|&child| (child, part_of[index])));
        }
        scene.parts = parts.into_iter().collect();
        restyle(scene, |style| Style {
            part: style.part.and_then(|node| part_of[node as usize]),
            ..style
        });
    }

    /// The roots and each node's children that have primitives in or under them, last first.
    fn used_children(&self) -> (Vec<usize>, Vec<Vec<usize>>) {
        let (mut roots, mut children) = (Vec::new(), vec![Vec::new(); self.nodes.len()]);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if node.has_primitives || !children[index].is_empty() {
                match node.parent {
                    Some(parent) => children[parent as usize].push(index),
                    None => roots.push(index),
                }
            }
        }
        (roots, children)
    }
}
