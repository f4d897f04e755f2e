//! The nodes and elements of version 2.2, in which each element names its own group.

use super::elements::ElementType;
use super::groups::Tag;
use super::mesh::GmshMesh;
use super::stream::Stream;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};

pub(super) fn nodes(
    stream: &mut Stream,
    are_parametric: bool,
    mesh: &mut GmshMesh,
    context: &mut Context,
) -> Result<()> {
    let count = stream.count_line("the number of nodes")?;
    let expected = mesh.expect_nodes(count, context)?;
    for _ in 0..count {
        mesh.node_tags.push(stream.integer("a node's tag")?, expected);
        mesh.read_position(stream)?;
        if !stream.is_binary() {
            stream.skip_line();
        } else if are_parametric {
            let dimension = stream.integer("a dimension")?;
            stream.integer("an entity's tag")?;
            for _ in 0..dimension % 3 {
                stream.float("a parameter")?;
            }
        }
    }
    Ok(())
}

/// What stands before an element's tags. In binary, one stands for a run of elements.
#[derive(Clone, Copy)]
struct Header {
    kind: ElementType,
    tags: i64,
}

pub(super) fn elements(
    stream: &mut Stream,
    mesh: &mut GmshMesh,
    context: &mut Context,
) -> Result<()> {
    let mut left = stream.count_line("the number of elements")?;
    let expected = mesh.expect_elements(left, context)?;
    let mut reader = ElementReader { mesh, first_groups: Default::default(), last: None };
    while left > 0 {
        context.progress().check()?;
        if !stream.is_binary() {
            reader.mesh.element_tags.push(stream.integer("an element's tag")?, expected);
            let kind = ElementType::numbered(stream.integer("an element's type")?)?;
            reader.read(Header { kind, tags: stream.integer("the number of tags")? }, stream)?;
            left -= 1;
            continue;
        }
        let kind = ElementType::numbered(stream.integer("an element's type")?)?;
        let count = stream.integer("the number of elements")?;
        let header = Header { kind, tags: stream.integer("the number of tags")? };
        let rest = usize::try_from(count).ok().and_then(|count| left.checked_sub(count));
        left = rest.ok_or_else(|| {
            diagnostic(format!("a run has {count} elements, and {left} are left"))
        })?;
        for _ in 0..count {
            reader.mesh.element_tags.push(stream.integer("an element's tag")?, expected);
            reader.read(header, stream)?;
        }
    }
    Ok(())
}

struct ElementReader<'a> {
    mesh: &'a mut GmshMesh,
    first_groups: foldhash::HashMap<Tag, i64>,
    /// The entity and the group of the element before.
    last: Option<(Tag, i64)>,
}

impl ElementReader<'_> {
    fn read(&mut self, Header { kind, tags }: Header, stream: &mut Stream) -> Result<()> {
        // The first tag is the group's and the second the entity's. Those of partitions follow.
        let mut known = [0; 2];
        for index in 0..tags {
            let tag = stream.integer("a tag")?;
            if let Some(own) = known.get_mut(index as usize) {
                *own = tag;
            }
        }
        let [group, entity] = known.map(|number| Tag { dimension: kind.dimension, number });
        if self.last.replace((entity, group.number)) != Some((entity, group.number)) {
            self.mesh.may_repeat_elements |=
                *self.first_groups.entry(entity).or_insert(group.number) != group.number;
            self.mesh.set_group((group.number > 0).then_some(group));
        }
        self.mesh.add_element(kind, || stream.integer("a node's tag"))
    }
}
