//! The nodes and elements that have been read so far.

use glam::DVec3;
use smallvec::SmallVec;

use super::elements::ElementType;
use super::groups::{Groups, Tag};
use super::stream::Stream;
use super::tags::Tags;
use crate::formats::context::Context;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::volume::{DataArray, Geometry, HIGHER_ORDER, Piece};
use crate::scene::Precision;
use crate::scene::cells::boundary::face_hash;
use crate::scene::cells::shape::Shape;
use crate::scene::cells::topology::CellList;
use crate::scene::runs::Runs;

/// A node and an element take about this many bytes in all their lists.
const BYTES_PER_NODE: usize = 32;
const BYTES_PER_ELEMENT: usize = 40;

/// A point, curve, surface or volume of the model that was meshed.
#[derive(Clone, Default)]
pub(super) struct Entity {
    pub groups: SmallVec<[i64; 2]>,
    /// Whether it only marks where two partitions meet, or holds another partition's elements.
    pub is_ghost: bool,
}

#[derive(Default)]
pub(super) struct GmshMesh {
    pub positions: Vec<DVec3>,
    pub cells: CellList,
    pub node_tags: Tags,
    pub element_tags: Tags,
    pub entities: foldhash::HashMap<Tag, Entity>,
    pub groups: Groups,
    /// Version 2 lists an element once for each group that it is in.
    pub may_repeat_elements: bool,
    has_higher_order: bool,
}

impl GmshMesh {
    /// Checks the limits, and gives the number of nodes that there will be.
    pub fn expect_nodes(&self, count: usize, context: &mut Context) -> Result<usize> {
        context.limits().check_vertices((self.positions.len() + count) as u64)?;
        context.spend_items(count, BYTES_PER_NODE)?;
        Ok(self.positions.len() + count)
    }

    pub fn expect_elements(&self, count: usize, context: &mut Context) -> Result<usize> {
        context.spend_items(count, BYTES_PER_ELEMENT)?;
        Ok(self.cells.shapes.len() + count)
    }

    pub fn read_position(&mut self, stream: &mut Stream) -> Result<()> {
        let what = "a coordinate";
        self.positions.push(DVec3::new(
            stream.float(what)?,
            stream.float(what)?,
            stream.float(what)?,
        ));
        Ok(())
    }

    /// Says which group the next elements are in.
    pub fn set_group(&mut self, group: Option<Tag>) {
        self.groups.by_element.set_from(self.cells.shapes.len(), group);
    }

    /// Adds an element with the next tags as its nodes, and keeps its corners.
    #[inline]
    pub fn add_element(
        &mut self,
        kind: ElementType,
        mut next_tag: impl FnMut() -> Result<i64>,
    ) -> Result<()> {
        let (count, mut corners) = (kind.shape.corner_count(kind.nodes), [0; 8]);
        for corner in &mut corners[..count] {
            let tag = next_tag()?;
            *corner = self
                .node_tags
                .index(tag)
                .ok_or_else(|| diagnostic(format!("there is no node {tag}")))?;
        }
        for _ in count..kind.nodes {
            next_tag()?;
            self.has_higher_order |= kind.shape != Shape::Empty;
        }
        self.cells.shapes.push(kind.shape);
        self.cells.nodes.push(corners[..count].iter().copied());
        Ok(())
    }

    fn drop_repeats(&mut self) {
        let (mut seen, mut by_element) = (foldhash::HashSet::default(), Runs::default());
        for (cell, shape) in self.cells.shapes.iter_mut().enumerate() {
            let group = self.groups.by_element.get(cell);
            if seen.insert((*shape as u8, face_hash(self.cells.nodes.get(cell)))) {
                by_element.set_from(cell, group);
            } else {
                *shape = Shape::Empty;
                self.groups.further.extend(group);
            }
        }
        self.groups.by_element = by_element;
    }

    pub fn into_piece(
        mut self,
        arrays: Vec<DataArray>,
        parts: &mut PartBuilder,
        context: &mut Context,
    ) -> Piece {
        if self.may_repeat_elements {
            self.drop_repeats();
        }
        if self.has_higher_order {
            context.warn(diagnostic(HIGHER_ORDER));
        }
        Piece {
            geometry: Geometry::Unstructured(self.positions.into(), self.cells),
            precision: Precision::Single,
            arrays,
            cell_styles: self.groups.into_styles(parts, context),
        }
    }
}
