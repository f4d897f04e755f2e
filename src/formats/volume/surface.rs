//! The primitives that show a block: the outer surface of its solid cells, and its other cells.

use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::scene::cells::NO_CELL;
use crate::scene::cells::block::Block;
use crate::scene::cells::boundary::{self, Boundary};
use crate::scene::cells::lists::Lists;
use crate::scene::cells::shape::Shape;
use crate::scene::cells::topology::{CellList, Topology};
use crate::scene::points::Points;
use crate::scene::{Scene, Style};

/// Gives the primitives to a scene that has only the block's vertices and its cells' styles.
pub(super) fn add(scene: &mut Scene, block: Block, context: &mut Context) -> Result<()> {
    let topology = &*block.topology;
    scene.cells.count = topology.len();
    if topology.len() == 0 {
        scene.points = Points::every_vertex(scene.positions.len());
        scene.point_styles = scene.cell_styles.clone();
        return Ok(());
    }
    let has_solids = (0..topology.len()).any(|cell| topology.shape(cell).is_solid());
    let boundary = if has_solids {
        Boundary::of(topology, block.node_count, &[])
    } else {
        Boundary::default()
    };
    context.progress().check()?;
    context.limits().check_triangles(boundary.faces.len() as u64)?;
    let outlines = boundary::outlines(topology, &boundary.faces, |node| {
        block.position(node, &scene.positions)
    });
    let mut faces = FaceList::default();
    add_boundary(scene, &block, &boundary, &outlines, &mut faces);
    if let Topology::Listed(list) = topology {
        add_others(scene, list, &boundary, &mut faces);
    }
    scene.faces.extend(&faces.corners, &faces.sizes);
    scene.cells.by_face = faces.cells.into();
    if !boundary.buried.is_empty() {
        context.warn(diagnostic("left out the flat cells that lie inside the volume"));
    }
    if block.lattice.is_some() {
        scene.cells.node_count = block.node_count;
    }
    if has_solids {
        scene.cells.blocks.push(block);
    }
    Ok(())
}

#[derive(Default)]
struct FaceList {
    corners: Vec<u32>,
    sizes: Vec<u32>,
    cells: Vec<u32>,
}

impl FaceList {
    fn push(&mut self, scene: &mut Scene, vertices: &[u32], cell: u32, style: Style) {
        if vertices.len() >= 3 {
            scene.face_styles.set_from(self.cells.len(), style);
            self.corners.extend_from_slice(vertices);
            self.sizes.push(vertices.len() as u32);
            self.cells.push(cell);
        }
    }
}

/// A flat cell on the surface, such as one that marks an inlet, only gives that face its part.
fn add_boundary(
    scene: &mut Scene,
    block: &Block,
    boundary: &Boundary,
    outlines: &Lists,
    faces: &mut FaceList,
) {
    let mut vertex_of_node = foldhash::HashMap::default();
    let (mut nodes, mut vertices) = (Vec::new(), Vec::new());
    for (&face, outline) in boundary.faces.iter().zip(outlines.iter()) {
        let covers = &boundary.covered[boundary.covered.partition_point(|cover| cover.0 < face)..];
        let covers = covers.iter().take_while(|cover| cover.0 == face);
        let named = covers
            .map(|cover| scene.cell_styles.get(cover.1 as usize))
            .find(|style| style.part.is_some());
        let style = named.unwrap_or_else(|| scene.cell_styles.get(face.cell as usize));
        vertices.clear();
        for &node in outline {
            vertices.push(match block.lattice {
                None => node,
                Some(_) => *vertex_of_node.entry(node).or_insert_with(|| {
                    nodes.push(node);
                    nodes.len() as u32 - 1
                }),
            });
        }
        faces.push(scene, &vertices, face.cell, style);
    }
    if let Some(lattice) = &block.lattice {
        scene.positions = nodes.iter().map(|&node| lattice.position(node)).collect();
        scene.cells.node_by_vertex = nodes.into();
    }
}

fn add_others(scene: &mut Scene, list: &CellList, boundary: &Boundary, faces: &mut FaceList) {
    let covers = boundary.covered.iter().map(|cover| cover.1);
    let on_solids: foldhash::HashSet<u32> = covers.chain(boundary.buried.iter().copied()).collect();
    let (mut lines, mut by_line, mut by_vertex) = (Vec::new(), Vec::new(), Vec::new());
    for (cell, &shape) in (0..).zip(&list.shapes) {
        if shape.is_solid() || on_solids.contains(&cell) {
            continue;
        }
        let (corners, style) = (list.corners(cell as usize), scene.cell_styles.get(cell as usize));
        match shape {
            Shape::Points => {
                scene.point_styles.set_from(scene.points.len(), style);
                scene.points.extend(corners.iter().copied());
                by_vertex.resize(scene.positions.len(), NO_CELL);
                corners.iter().for_each(|&vertex| by_vertex[vertex as usize] = cell);
            }
            Shape::Line | Shape::Polyline => {
                scene.line_styles.set_from(lines.len(), style);
                lines.extend(corners.array_windows::<2>());
                by_line.resize(lines.len(), cell);
            }
            Shape::Strip => {
                for (index, &[a, b, c]) in corners.array_windows().enumerate() {
                    if a != b && b != c && c != a {
                        faces.push(
                            scene,
                            &if index % 2 == 0 { [a, b, c] } else { [b, a, c] },
                            cell,
                            style,
                        );
                    }
                }
            }
            _ => faces.push(scene, &list.outline(cell as usize), cell, style),
        }
    }
    scene.lines = lines.into();
    (scene.cells.by_line, scene.cells.by_vertex) = (by_line.into(), by_vertex.into());
}
