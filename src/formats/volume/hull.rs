//! Cells that are only a convex set of points, as polyhedra.

use glam::DVec3;

use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::scene::cells::lists::Lists;
use crate::scene::cells::shape::Shape;
use crate::scene::cells::topology::CellList;
use crate::scene::positions::Positions;
use crate::sort;

/// Every three nodes are tried for a face, which suits only a small cell.
const MAX_NODES: usize = 32;
/// A node within this fraction of the cell's size from a plane is on it.
const ON_PLANE: f64 = 1e-6;

pub(super) fn to_polyhedra(
    cells: &mut CellList,
    positions: &Positions,
    context: &mut Context,
) -> Result<()> {
    if !cells.shapes.contains(&Shape::Hull) {
        return Ok(());
    }
    let mut faces = Lists::default();
    for (cell, shape) in cells.shapes.iter_mut().enumerate() {
        let (nodes, first) = (cells.nodes.get(cell), cells.polygons.len() as u32);
        match shape {
            Shape::Hull if nodes.len() > MAX_NODES => {
                context.warn(diagnostic(format!(
                    "left out the convex point sets of over {MAX_NODES} nodes"
                )));
                *shape = Shape::Empty;
            }
            Shape::Hull => {
                context.progress().check()?;
                add_faces(nodes, positions, &mut cells.polygons);
                context.limits().check_items(cells.polygons.items().len(), 2 * size_of::<u32>())?;
                *shape = Shape::Polyhedron;
            }
            _ => {}
        }
        faces.push(cells.faces.get(cell).iter().copied().chain(first..cells.polygons.len() as u32));
    }
    cells.faces = faces;
    Ok(())
}

fn add_faces(nodes: &[u32], positions: &Positions, polygons: &mut Lists) {
    let points =
        Vec::from_iter(nodes.iter().map(|&node| positions.get(node) - positions.get(nodes[0])));
    let size = points.iter().map(|point| point.length()).fold(0.0, f64::max);
    // Each face found so far has a bit for each of its nodes.
    let mut found: Vec<u64> = Vec::new();
    for c in 0..points.len() {
        for (a, b) in (0..c).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let (three, normal) =
                (1 << a | 1 << b | 1 << c, (points[b] - points[a]).cross(points[c] - points[a]));
            if normal.length() <= ON_PLANE * size * size
                || found.iter().any(|face| face & three == three)
            {
                continue;
            }
            let normal = normal.normalize();
            let height = |index: usize| normal.dot(points[index] - points[a]) / size;
            let has_side =
                |sign: f64| (0..points.len()).any(|index| sign * height(index) > ON_PLANE);
            if has_side(1.0) == has_side(-1.0) {
                continue;
            }
            let mut face =
                Vec::from_iter((0..points.len()).filter(|&index| height(index).abs() <= ON_PLANE));
            found.push(face.iter().map(|index| 1 << index).sum());
            let centre = face.iter().map(|&index| points[index]).sum::<DVec3>() / face.len() as f64;
            let (right, up) = normal.any_orthonormal_pair();
            let angle = |index: usize| {
                (points[index] - centre).dot(up).atan2((points[index] - centre).dot(right))
            };
            sort::by(&mut face, |&one, &other| angle(one).total_cmp(&angle(other)));
            polygons.push(face.iter().map(|&index| nodes[index]));
        }
    }
}
