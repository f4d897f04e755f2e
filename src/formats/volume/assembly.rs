//! The pieces of a file, joined into one scene.

use std::collections::{HashMap, HashSet};

use glam::DVec3;

use super::data::{DataArray, Location, MAX_ARRAYS, Role};
use super::piece::Piece;
use super::{check, seams, surface};
use crate::camera::Axis;
use crate::formats::context::Context;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::scene::attributes::Domain;
use crate::scene::{Scene, Style};
use crate::sort;

/// Where a block has this many outer faces for each solid cell, its cells share few nodes.
const FACES_OF_A_LOOSE_CELL: usize = 3;

/// A *body* is the pieces between which no wall is drawn.
#[derive(Default)]
pub(crate) struct Assembly {
    pub parts: PartBuilder,
    /// The part that the next pieces belong to, unless their cells have their own.
    pub part: Option<u32>,
    whole: Option<Scene>,
    body: Option<Scene>,
    body_may_have_seams: bool,
    /// The bytes that each field takes for one element.
    widths: HashMap<String, (Location, usize)>,
    /// The field that the scene will open with, so far.
    default_field: Option<DefaultField>,
}

struct DefaultField {
    name: String,
    role: Role,
    location: Location,
}

impl Assembly {
    pub fn add(&mut self, piece: Piece, context: &mut Context) -> Result<()> {
        let Piece { geometry, precision, mut arrays, mut cell_styles } = piece;
        if geometry.node_count() == 0 && geometry.cell_count() == 0 {
            return Ok(());
        }
        if self.part.is_some() {
            cell_styles.set_from(0, Style { part: self.part, ..Style::default() });
        }
        let (block, positions) = check::block(geometry, &mut arrays, context)?;
        let node_domain = if block.lattice.is_some() { Domain::Node } else { Domain::Vertex };
        let mut scene = Scene { positions, precision, cell_styles, ..Scene::default() };
        surface::add(&mut scene, block, context)?;
        for array in self.with_unique_names(arrays, context) {
            let domain = if array.location == Location::Cells { Domain::Cell } else { node_domain };
            array.add_to(&mut scene, domain);
        }
        self.body_may_have_seams |= self.body.is_some() || has_loose_cells(&scene);
        self.check_join(&scene, context)?;
        join(&mut self.body, scene);
        Ok(())
    }

    /// Puts the arrays of nodes first, and gives each a name of its own.
    fn with_unique_names(
        &mut self,
        mut arrays: Vec<DataArray>,
        context: &mut Context,
    ) -> Vec<DataArray> {
        sort::by_key(&mut arrays, |array| array.location);
        let (mut taken, mut kept) = (HashSet::new(), Vec::new());
        for mut array in arrays {
            match self.widths.get(&array.name) {
                Some((Location::Nodes, _)) if array.location == Location::Cells => {
                    array.name += " (cells)"
                }
                Some((Location::Cells, _)) if array.location == Location::Nodes => {
                    array.name += " (nodes)"
                }
                None if self.widths.len() >= MAX_ARRAYS => {
                    context.warn(diagnostic(format!(
                        "left out the arrays after the first {MAX_ARRAYS}"
                    )));
                    continue;
                }
                _ => {}
            }
            if !taken.insert(array.name.clone()) {
                context.warn(diagnostic(format!(
                    "left out a second array named {}",
                    quoted(&array.name)
                )));
                continue;
            }
            array.detect_colors();
            let width = &mut self.widths.entry(array.name.clone()).or_insert((array.location, 0)).1;
            *width = (array.components * array.values.bytes_per_value()).max(*width);
            let DataArray { role, location, .. } = array;
            let is_better = |best: &DefaultField| (role, location) < (best.role, best.location);
            if self.default_field.as_ref().is_none_or(is_better) {
                self.default_field =
                    Some(DefaultField { name: array.name.clone(), role, location });
            }
            kept.push(array);
        }
        kept
    }

    /// A field that only a late piece has is padded for all the pieces before it.
    fn check_join(&self, piece: &Scene, context: &Context) -> Result<()> {
        let total = |count: fn(&Scene) -> usize| -> u64 {
            let joined = self.whole.as_ref().map_or(0, count) + self.body.as_ref().map_or(0, count);
            (joined + count(piece)) as u64
        };
        let nodes = total(|scene| scene.positions.len().max(scene.cells.node_count));
        let cells = total(|scene| scene.cells.count);
        if nodes.max(cells) >= u64::from(u32::MAX) {
            return Err(diagnostic("there are too many nodes or cells to number"));
        }
        let bytes = self.widths.values().map(|&(location, width)| {
            (width as u64).saturating_mul(if location == Location::Cells { cells } else { nodes })
        });
        context.limits().check_data(bytes.fold(0, u64::saturating_add))?;
        context
            .limits()
            .check_triangles(total(|scene| scene.faces.triangle_count() + scene.lines.len()))
    }

    /// The walls between the pieces so far and later ones will be drawn.
    pub fn end_body(&mut self) {
        let Some(mut body) = self.body.take() else { return };
        if std::mem::take(&mut self.body_may_have_seams) {
            seams::remove(&mut body);
        }
        join(&mut self.whole, body);
    }

    pub fn finish(mut self) -> Scene {
        self.end_body();
        let mut scene = self.whole.unwrap_or_default();
        for (part, is_used) in (0..).zip(used_parts(&scene, self.parts.len())) {
            if is_used {
                self.parts.fill(part);
            }
        }
        self.parts.finish(&mut scene);
        scene.default_field =
            self.default_field.filter(|field| field.role.is_result()).map(|field| field.name);
        if scene.cells.blocks.is_empty() {
            scene.facing = scene.flat_normal();
        }
        scene.up = if scene.facing == Some(DVec3::Z) { Axis::Y } else { Axis::Z };
        scene
    }
}

/// Says of each part whether it has a primitive or a solid cell.
fn used_parts(scene: &Scene, part_count: usize) -> Vec<bool> {
    let mut is_used = vec![false; part_count];
    let mut mark = |style: Style| {
        if let Some(part) = style.part {
            is_used[part as usize] = true;
        }
    };
    for (styles, count) in [
        (&scene.face_styles, scene.faces.len()),
        (&scene.line_styles, scene.lines.len()),
        (&scene.point_styles, scene.points.len()),
    ] {
        styles.ranges(count).for_each(|(_, style)| mark(style));
    }
    for (mut cells, style) in scene.cell_styles.ranges(scene.cells.count) {
        if cells.any(|cell| scene.cells.solid(cell).is_some()) {
            mark(style);
        }
    }
    is_used
}

/// Solvers with discontinuous elements write each cell with nodes of its own. In any other mesh,
/// faces that touch without sharing nodes are a crack or a baffle, and stay.
fn has_loose_cells(scene: &Scene) -> bool {
    !scene.cells.blocks.is_empty() && scene.faces.len() >= FACES_OF_A_LOOSE_CELL * scene.cells.count
}

fn join(so_far: &mut Option<Scene>, more: Scene) {
    match so_far {
        Some(scene) => scene.append(&more),
        None => *so_far = Some(more),
    }
}
