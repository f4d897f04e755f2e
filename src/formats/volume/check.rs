//! From a piece's geometry to a block whose cells are sound, less those that must not be drawn.

use std::sync::Arc;

use glam::DVec3;

use super::data::{DataArray, Location};
use super::hull;
use super::piece::{Geometry, cells_along_axes};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::parallel;
use crate::scene::cells::block::Block;
use crate::scene::cells::boundary::{CELLS_PER_TASK, gather};
use crate::scene::cells::lattice::Lattice;
use crate::scene::cells::shape::Shape;
use crate::scene::cells::topology::{CellList, Grid, Topology};
use crate::scene::positions::{Positions, is_usable};

const GHOST_TYPE: &str = "vtkGhostType";
/// Before VTK 6.3, any level but 0 marked a ghost cell.
const GHOST_LEVELS: &str = "vtkGhostLevels";
/// The bits of a cell that another piece owns, that is refined elsewhere, and that is hidden.
const UNDRAWN_CELL: u8 = 1 | 8 | 32;
const HIDDEN_NODE: u8 = 2;

/// Gives the block with the scene's vertices, and takes the arrays of ghosts out of the others.
pub(super) fn block(
    geometry: Geometry,
    arrays: &mut Vec<DataArray>,
    context: &mut Context,
) -> Result<(Block, Positions)> {
    let node_count = geometry.node_count();
    let (positions, lattice, mut topology) = match geometry {
        Geometry::Unstructured(positions, mut cells) => {
            check_cells(&cells, node_count, context)?;
            hull::to_polyhedra(&mut cells, &positions, context)?;
            (positions, None, Topology::Listed(cells))
        }
        Geometry::Structured(positions, size) => (positions, None, grid_topology(size, context)?),
        Geometry::Lattice(lattice) => {
            check_lattice(&lattice)?;
            match grid_topology(lattice.size(), context)? {
                grid @ Topology::Grid(_) => (Positions::default(), Some(lattice), grid),
                flat => (
                    (0..node_count as u32).map(|node| lattice.position(node)).collect(),
                    None,
                    flat,
                ),
            }
        }
    };
    for ghosts in arrays.extract_if(.., |array| [GHOST_TYPE, GHOST_LEVELS].contains(&&*array.name))
    {
        let bits = match (ghosts.location, &*ghosts.name) {
            (Location::Cells, GHOST_TYPE) => UNDRAWN_CELL,
            (Location::Cells, _) => u8::MAX,
            (Location::Nodes, GHOST_TYPE) => HIDDEN_NODE,
            (Location::Nodes, _) => continue,
        };
        let is_marked = |element: usize| {
            ghosts.values.try_get(element).is_some_and(|value| value as u8 & bits != 0)
        };
        leave_out(&mut topology, |topology, cell| match ghosts.location {
            Location::Cells => is_marked(cell),
            Location::Nodes => topology.any_corner(cell, |node| is_marked(node as usize)),
        });
    }
    if !positions.iter().all(is_usable) {
        // The loader drops the other primitives at such nodes, and warns.
        leave_out(&mut topology, |topology, cell| {
            topology.shape(cell).is_solid()
                && topology.any_corner(cell, |node| !is_usable(positions.get(node)))
        });
    }
    let topology = Arc::new(topology);
    Ok((
        Block { topology, node_count, lattice, first_cell: 0, first_vertex: 0, first_node: 0 },
        positions,
    ))
}

fn leave_out(topology: &mut Topology, is_left_out: impl Fn(&Topology, usize) -> bool + Sync) {
    let count = topology.len();
    let cells = gather(count, |cell, cells| {
        if is_left_out(topology, cell) {
            cells.push(cell as u32);
        }
    });
    for cell in cells {
        match topology {
            Topology::Listed(list) => list.shapes[cell as usize] = Shape::Empty,
            Topology::Grid(grid) => {
                grid.is_blank.resize(count, false);
                grid.is_blank[cell as usize] = true;
            }
        }
    }
}

fn check_lattice(lattice: &Lattice) -> Result<()> {
    let reach = |axis: &Vec<f64>| axis.iter().map(|at| at.abs()).sum::<f64>();
    let reach = DVec3::from(lattice.axes.each_ref().map(reach));
    if is_usable(lattice.placement.matrix3.abs() * reach + lattice.placement.translation.abs()) {
        return Ok(());
    }
    Err(diagnostic("the grid has a coordinate that is not finite or is beyond 1e60"))
}

fn check_cells(cells: &CellList, node_count: usize, context: &mut Context) -> Result<()> {
    if cells.nodes.len() != cells.shapes.len() {
        return Err(diagnostic(format!(
            "{} cells have {} types",
            cells.nodes.len(),
            cells.shapes.len()
        )));
    }
    let beyond = |nodes: &[u32]| nodes.iter().any(|&node| node as usize >= node_count);
    let no_such_node = format!("names a node that is not among the {node_count}");
    if beyond(cells.polygons.items()) {
        return Err(diagnostic(format!("a face of a polyhedron {no_such_node}")));
    }
    if cells.faces.items().iter().any(|&face| face as usize >= cells.polygons.len()) {
        return Err(diagnostic("a polyhedron names a face that is not there"));
    }
    // Polyhedra may name one long face many times, and each use takes time and memory.
    let uses = cells.faces.items().iter().map(|&face| cells.polygons.get(face as usize).len());
    context.limits().check_items(uses.sum(), size_of::<u32>())?;

    let fault = |cell: usize| {
        let (shape, nodes) = (cells.shapes[cell], cells.nodes.get(cell));
        let needed = shape.corner_count(nodes.len());
        match nodes.get(..needed) {
            None => Some(format!(
                "cell {} has {} nodes, and its type needs {needed}",
                cell + 1,
                nodes.len()
            )),
            Some(corners) if beyond(corners) => Some(format!("cell {} {no_such_node}", cell + 1)),
            Some(_) => None,
        }
    };
    let faults =
        parallel::map_chunks(cells.shapes.len(), CELLS_PER_TASK, &|mut run| run.find_map(fault));
    faults.into_iter().flatten().next().map_or(Ok(()), |first| Err(diagnostic(first)))
}

/// The cells of a grid of nodes. Those of fewer than three dimensions are all drawn, and so are listed.
fn grid_topology(size: [usize; 3], context: &mut Context) -> Result<Topology> {
    let strides = [1, size[0], size[0] * size[1]];
    let long = Vec::from_iter((0..3).filter(|&axis| size[axis] > 1));
    let [x, y, z] = cells_along_axes(size);
    let (shape, steps) = match long[..] {
        [] => (Shape::Points, vec![0]),
        [along] => (Shape::Line, vec![0, strides[along]]),
        [along, up] => {
            (Shape::Pixel, vec![0, strides[along], strides[up], strides[along] + strides[up]])
        }
        _ => {
            context.limits().check_triangles(4 * (x * y + y * z + z * x) as u64)?;
            // Hiding some cells takes a flag for each.
            context.spend_items(x * y * z, size_of::<bool>())?;
            return Ok(Topology::Grid(Grid { size: [x, y, z], is_blank: Vec::new() }));
        }
    };
    context.limits().check_vertices(size.iter().product::<usize>() as u64)?;
    context.spend_items(x * y * z * (steps.len() + 1), size_of::<u32>())?;
    let mut cells = CellList { shapes: vec![shape; x * y * z], ..CellList::default() };
    for cell in 0..x * y * z {
        let first = cell % x + cell / x % y * strides[1] + cell / (x * y) * strides[2];
        cells.nodes.push(steps.iter().map(|step| (first + step) as u32));
    }
    Ok(Topology::Listed(cells))
}
