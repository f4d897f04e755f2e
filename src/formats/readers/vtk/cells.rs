//! VTK's types of cell, and the ways in which it lists them.

use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::volume::HIGHER_ORDER;
use crate::notation;
use crate::scene::cells::lists::Lists;
use crate::scene::cells::shape::Shape;
use crate::scene::cells::topology::CellList;

/// The shapes of a `PolyData`'s four lists, in the order in which their cells are numbered.
pub(super) const POLYDATA_SHAPES: [Shape; 4] =
    [Shape::Points, Shape::Polyline, Shape::Polygon, Shape::Strip];

/// The numbers are those of `vtkCellType.h`.
fn shape(code: usize) -> Option<Shape> {
    Some(match code {
        0 => Shape::Empty,
        1 | 2 => Shape::Points,
        3 | 21 | 35 | 60 | 68 | 75 => Shape::Line,
        4 => Shape::Polyline,
        5 | 22 | 34 | 61 | 69 | 76 => Shape::Triangle,
        6 => Shape::Strip,
        7 => Shape::Polygon,
        8 => Shape::Pixel,
        9 | 23 | 28 | 30 | 62 | 70 | 77 => Shape::Quadrilateral,
        10 | 24 | 64 | 71 | 78 => Shape::Tetrahedron,
        11 => Shape::Voxel,
        12 | 25 | 29 | 33 | 67 | 72 | 79 => Shape::Hexahedron,
        13 | 26 | 31 | 32 | 65 | 73 | 80 => Shape::Wedge,
        14 | 27 | 37 | 66 | 74 | 81 => Shape::Pyramid,
        15 => Shape::PentagonalPrism,
        16 => Shape::HexagonalPrism,
        36 => Shape::QuadraticPolygon,
        41 => Shape::Hull,
        42 => Shape::Polyhedron,
        _ => return None,
    })
}

/// The cells of an unstructured grid. The polyhedra among them have no faces yet.
pub(super) fn typed(codes: &[u32], nodes: Lists, context: &mut Context) -> CellList {
    const MAX_LISTED: usize = 8;
    let table: [Option<Shape>; 128] = std::array::from_fn(shape);
    let (mut unknown, mut has_higher_order) = (Vec::new(), false);
    let mut shapes = Vec::with_capacity(codes.len());
    for run in codes.chunk_by(|a, b| a == b) {
        let shape = table.get(run[0] as usize).copied().flatten();
        match shape {
            Some(shape) if matches!(run[0], 21..=37 | 60..) && !has_higher_order => {
                let mut lengths =
                    (shapes.len()..shapes.len() + run.len()).map(|cell| nodes.get(cell).len());
                has_higher_order = lengths.any(|length| length > shape.corner_count(length));
            }
            None if unknown.len() < MAX_LISTED && !unknown.contains(&run[0]) => {
                unknown.push(run[0])
            }
            _ => {}
        }
        shapes.extend(std::iter::repeat_n(shape.unwrap_or(Shape::Empty), run.len()));
    }
    if has_higher_order {
        context.warn(diagnostic(HIGHER_ORDER));
    }
    if !unknown.is_empty() {
        unknown.sort_unstable();
        let codes = notation::listed(unknown.iter().map(u32::to_string));
        context.warn(diagnostic(format!("left out the cells of unknown types: {codes}")));
    }
    CellList { shapes, nodes, ..CellList::default() }
}

pub(super) fn of_polydata(lists: [Lists; 4], context: &mut Context) -> Result<CellList> {
    let mut cells = CellList::default();
    for (list, shape) in lists.into_iter().zip(POLYDATA_SHAPES) {
        cells.shapes.extend(std::iter::repeat_n(shape, list.len()));
        if cells.nodes.len() == 0 {
            cells.nodes = list;
        } else {
            context.spend_items(list.items().len(), size_of::<u32>())?;
            list.iter().for_each(|nodes| cells.nodes.push(nodes.iter().copied()));
        }
    }
    Ok(cells)
}

pub(super) fn from_ends(ends: Vec<u32>, items: Vec<u32>) -> Result<Lists> {
    Lists::new(ends, items)
        .ok_or_else(|| diagnostic("the offsets are out of order, or past the end of their list"))
}

/// Adds `count` lists, each of which stands after its length.
pub(super) fn add_counted(mut stream: &[u32], count: usize, lists: &mut Lists) -> Option<()> {
    for _ in 0..count {
        let (&length, rest) = stream.split_first()?;
        let (items, rest) = rest.split_at_checked(length as usize)?;
        lists.push(items.iter().copied());
        stream = rest;
    }
    Some(())
}

/// Gives each polyhedron the faces in its stream: their number, and then each after its length.
pub(super) fn polyhedra<'a>(
    shapes: &[Shape],
    mut stream_of: impl FnMut(usize) -> &'a [u32],
) -> Result<[Lists; 2]> {
    let (mut faces, mut polygons) = (Lists::default(), Lists::default());
    let count =
        shapes.iter().rposition(|&shape| shape == Shape::Polyhedron).map_or(0, |last| last + 1);
    for (cell, &shape) in shapes[..count].iter().enumerate() {
        let first = polygons.len() as u32;
        if shape == Shape::Polyhedron {
            let stream = stream_of(cell).split_first();
            stream
                .and_then(|(&count, stream)| add_counted(stream, count as usize, &mut polygons))
                .ok_or_else(|| {
                    diagnostic(format!(
                        "the faces of cell {}, a polyhedron, are incomplete",
                        cell + 1
                    ))
                })?;
        }
        faces.push(first..polygons.len() as u32);
    }
    Ok([faces, polygons])
}
