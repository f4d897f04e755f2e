//! The entities, nodes and elements of version 4.1, in which an element has its entity's groups.

use super::elements::ElementType;
use super::groups::Tag;
use super::mesh::{Entity, GmshMesh};
use super::stream::Stream;
use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::scene::cells::shape::Shape;

pub(super) fn entities(
    stream: &mut Stream,
    are_partitioned: bool,
    mesh: &mut GmshMesh,
    context: &mut Context,
) -> Result<()> {
    /// About the bytes that an entity takes in its map.
    const BYTES_PER_ENTITY: usize = 128;
    let mut ghosts = Vec::new();
    if are_partitioned {
        stream.size("the number of partitions")?;
        for _ in 0..stream.count("the number of ghost entities")? {
            context.spend_items(1, BYTES_PER_ENTITY)?;
            ghosts.push(stream.integer("an entity's tag")?);
            stream.integer("a partition")?;
        }
    }
    let mut counts = [0; 4];
    for count in &mut counts {
        *count = stream.count("the number of entities")?;
    }
    for (dimension, count) in (0..).zip(counts) {
        context.spend_items(count, BYTES_PER_ENTITY)?;
        for _ in 0..count {
            let tag = Tag { dimension, number: stream.integer("an entity's tag")? };
            let mut entity = Entity::default();
            if are_partitioned {
                entity.is_ghost = stream.integer("a dimension")? > dimension;
                stream.integer("an entity's tag")?;
                tags(stream, drop)?;
            }
            for _ in 0..if dimension == 0 { 3 } else { 6 } {
                stream.float("a coordinate")?;
            }
            // The sign of a group's tag gives the entity's orientation in it.
            tags(stream, |group| entity.groups.push(group.saturating_abs()))?;
            if dimension > 0 {
                tags(stream, drop)?;
            }
            mesh.entities.insert(tag, entity);
        }
    }
    // Ghost entities are in the mesh's own dimension.
    let dimension = counts.iter().rposition(|&count| count > 0).unwrap_or(0) as i64;
    for number in ghosts {
        mesh.entities.entry(Tag { dimension, number }).or_default().is_ghost = true;
    }
    Ok(())
}

fn tags(stream: &mut Stream, mut visit: impl FnMut(i64)) -> Result<()> {
    for _ in 0..stream.count("the number of tags")? {
        visit(stream.integer("a tag")?);
    }
    Ok(())
}

/// Gives the number of blocks, and of the items in them all.
fn header(stream: &mut Stream, what: &str) -> Result<(usize, usize)> {
    let counts = (stream.count("the number of blocks")?, stream.count(what)?);
    stream.size("the least tag")?;
    stream.size("the greatest tag")?;
    Ok(counts)
}

fn entity_tag(stream: &mut Stream) -> Result<Tag> {
    Ok(Tag {
        dimension: stream.integer("a dimension")?,
        number: stream.integer("an entity's tag")?,
    })
}

pub(super) fn nodes(stream: &mut Stream, mesh: &mut GmshMesh, context: &mut Context) -> Result<()> {
    let (blocks, total) = header(stream, "the number of nodes")?;
    context.limits().check_vertices(total as u64)?;
    for _ in 0..blocks {
        let entity = entity_tag(stream)?;
        let parameters = if stream.integer("whether the nodes are parametric")? != 0 {
            entity.dimension
        } else {
            0
        };
        let count = stream.count("the number of nodes")?;
        let expected = mesh.expect_nodes(count, context)?.max(total);
        for _ in 0..count {
            mesh.node_tags.push(stream.size("a node's tag")?, expected);
        }
        for _ in 0..count {
            mesh.read_position(stream)?;
            for _ in 0..parameters {
                stream.float("a parameter")?;
            }
        }
    }
    Ok(())
}

pub(super) fn elements(
    stream: &mut Stream,
    mesh: &mut GmshMesh,
    context: &mut Context,
) -> Result<()> {
    let (blocks, total) = header(stream, "the number of elements")?;
    context.limits().check_items(total, 2 * size_of::<u32>())?;
    for _ in 0..blocks {
        let tag = entity_tag(stream)?;
        let mut kind = ElementType::numbered(stream.integer("an element's type")?)?;
        let count = stream.count("the number of elements")?;
        let expected = mesh.expect_elements(count, context)?.max(total);
        let entity = mesh.entities.get(&tag).cloned().unwrap_or_default();
        context.spend_items(entity.groups.len(), size_of::<i64>())?;
        let mut groups = entity.groups.iter().map(|&number| Tag { number, ..tag });
        if entity.is_ghost {
            kind.shape = Shape::Empty;
        } else {
            mesh.set_group(groups.next());
            mesh.groups.further.extend(groups);
        }
        for _ in 0..count {
            mesh.element_tags.push(stream.size("an element's tag")?, expected);
            mesh.add_element(kind, || stream.size("a node's tag"))?;
        }
    }
    Ok(())
}
