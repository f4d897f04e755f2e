//! Physical groups, which become parts.

use foldhash::{HashMap, HashSet};

use super::stream::Stream;
use crate::formats::context::Context;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::limits::BYTES_PER_NAME;
use crate::formats::volume::spend;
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
            spend::<u8>(context, BYTES_PER_NAME)?;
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
        let mut used = Vec::from_iter(self.by_element.iter().filter_map(|(_, group)| group));
        sort::by(&mut used, Tag::cmp);
        used.dedup();
        let mut part_of = vec![0; used.len()];
        let mut order = Vec::from_iter(0..used.len());
        sort::by(&mut order, |&a, &b| used[b].dimension.cmp(&used[a].dimension));
        for index in order {
            let tag = used[index];
            let name = self.names.get(&tag).map(String::as_str);
            part_of[index] = parts.add(None, name, Self::kind(tag), tag.number as usize);
        }
        let name = |tag: &Tag| {
            self.names
                .get(tag)
                .map_or_else(|| format!("{} {}", Self::kind(*tag), tag.number), quoted)
        };
        let mut unused = Vec::from_iter(self.further);
        unused.retain(|tag| used.binary_search(tag).is_err());
        sort::by(&mut unused, Tag::cmp);
        if !unused.is_empty() {
            let names = notation::listed(unused.iter().map(name));
            context.warn(diagnostic(format!(
                "left out the groups whose elements are all in other groups: {names}"
            )));
        }
        let mut styles = Runs::default();
        for (start, group) in self.by_element.iter() {
            let part = group.and_then(|tag| Some(part_of[used.binary_search(&tag).ok()?]));
            styles.set_from(start, Style { part, ..Style::default() });
        }
        styles
    }
}
