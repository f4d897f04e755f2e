//! Physical groups, which become parts.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::stream::Stream;
use crate::formats::context::Context;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::limits::BYTES_PER_NAME;
use crate::notation;
use crate::scene::Style;
use crate::scene::runs::Runs;
use crate::sort;

/// The tags of groups and of entities count apart in each dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Tag {
    pub dimension: i64,
    pub number: i64,
}

#[derive(Default)]
pub(super) struct Groups {
    names: HashMap<Tag, String>,
    /// The group of each element. One that is in several has the first.
    pub by_element: Runs<Option<Tag>>,
    /// The groups that some element is in besides its first.
    pub further: HashSet<Tag>,
}

impl Groups {
    pub fn read_names(&mut self, stream: &mut Stream, context: &mut Context) -> Result<()> {
        let mut text = stream.as_text();
        for _ in 0..text.count("the number of names")? {
            context.spend_items(1, BYTES_PER_NAME)?;
            let tag = Tag {
                dimension: text.integer("a dimension")?,
                number: text.integer("a group's tag")?,
            };
            self.names.insert(tag, text.name());
        }
        stream.resume_at(text);
        Ok(())
    }

    fn kind(tag: Tag) -> &'static str {
        match tag.dimension {
            0 => "point",
            1 => "curve",
            2 => "surface",
            _ => "volume",
        }
    }

    /// Adds a part for each group, with the volumes first, and gives the style of each element.
    pub fn into_styles(self, parts: &mut PartBuilder, context: &mut Context) -> Runs<Style> {
        let used: HashSet<Tag> = self.by_element.iter().filter_map(|(_, group)| group).collect();
        let mut ordered = Vec::from_iter(used.iter().copied());
        sort::by_key(&mut ordered, |tag| (Reverse(tag.dimension), tag.number));
        let mut part_of = HashMap::default();
        for tag in ordered {
            let name = self.names.get(&tag).map(String::as_str);
            part_of.insert(tag, parts.add(None, name, Self::kind(tag), tag.number as usize));
        }
        let name = |tag: &Tag| {
            self.names
                .get(tag)
                .map_or_else(|| format!("{} {}", Self::kind(*tag), tag.number), quoted)
        };
        let mut unused = Vec::from_iter(self.further);
        unused.retain(|tag| !used.contains(tag));
        sort::by(&mut unused, Tag::cmp);
        if !unused.is_empty() {
            let names = notation::listed(unused.iter().map(name));
            context.warn(diagnostic(format!(
                "left out the groups whose elements are all in other groups: {names}"
            )));
        }
        let mut styles = Runs::default();
        for (start, group) in self.by_element.iter() {
            let part = group.and_then(|tag| part_of.get(&tag).copied());
            styles.set_from(start, Style { part, ..Style::default() });
        }
        styles
    }
}
