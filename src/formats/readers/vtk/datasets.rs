//! The five kinds of dataset in an XML file, each in any number of pieces.

use glam::DAffine3;

use super::cells;
use super::points::{self, Extent, Image};
use super::xml::Element;
use super::xml_arrays::{Arrays, named};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, with_place};
use crate::formats::volume::{Geometry, Location, NumberSource, Piece};
use crate::scene::Precision;
use crate::scene::cells::lists::Lists;
use crate::scene::cells::shape::Shape;
use crate::scene::cells::topology::CellList;
use crate::scene::positions::Positions;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Unstructured,
    PolyData,
    Image,
    Structured,
    Rectilinear,
}

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "UnstructuredGrid" => Self::Unstructured,
            "PolyData" => Self::PolyData,
            "ImageData" => Self::Image,
            "StructuredGrid" => Self::Structured,
            "RectilinearGrid" => Self::Rectilinear,
            _ => return None,
        })
    }
}

/// One `Piece` element, in its dataset.
#[derive(Clone, Copy)]
pub(super) struct PieceReader<'a> {
    pub arrays: Arrays<'a>,
    pub dataset: &'a Element<'a>,
    pub piece: &'a Element<'a>,
}

impl<'a> PieceReader<'a> {
    pub fn read(self, kind: Kind, context: &mut Context) -> Result<Piece> {
        let (geometry, precision) = self
            .geometry(kind, context)
            .map_err(|error| with_place(Some(self.piece.place()), error))?;
        let mut arrays = Vec::new();
        for (name, location, count) in [
            ("PointData", Location::Nodes, geometry.node_count()),
            ("CellData", Location::Cells, geometry.cell_count()),
        ] {
            for data in self.piece.all(name) {
                arrays.extend(self.arrays.fields(data, location, count, context)?);
            }
        }
        Ok(Piece::new(geometry, precision, arrays))
    }

    fn geometry(self, kind: Kind, context: &mut Context) -> Result<(Geometry, Precision)> {
        match kind {
            Kind::Unstructured | Kind::PolyData => {
                let count = self
                    .piece
                    .count("NumberOfPoints")?
                    .ok_or_else(|| self.piece.error("has no `NumberOfPoints`"))?;
                let (positions, precision) = self.points(count, context)?;
                let cells = if matches!(kind, Kind::PolyData) {
                    self.polydata(context)?
                } else {
                    self.cells(context)?
                };
                Ok((Geometry::Unstructured(positions, cells), precision))
            }
            Kind::Structured => {
                let extent = self.extent()?;
                let (positions, precision) = self.points(extent.node_count(), context)?;
                Ok((Geometry::Structured(positions, extent.size), precision))
            }
            Kind::Image => {
                let default = Image::default();
                let image = Image {
                    origin: self.dataset.numbers("Origin")?.unwrap_or(default.origin),
                    spacing: self.dataset.numbers("Spacing")?.unwrap_or(default.spacing),
                    direction: self.dataset.numbers("Direction")?.unwrap_or(default.direction),
                };
                Ok((image.geometry(self.extent()?, context)?, Precision::Double))
            }
            Kind::Rectilinear => {
                let (extent, mut axes) = (self.extent()?, [const { Vec::new() }; 3]);
                if extent.node_count() > 0 {
                    let coordinates = self.piece.require_child("Coordinates")?;
                    let mut elements = coordinates.all("DataArray");
                    for (axis, count) in axes.iter_mut().zip(extent.size) {
                        let element = elements
                            .next()
                            .ok_or_else(|| coordinates.error("needs three arrays"))?;
                        *axis = self.arrays.open(element)?.read(count, context)?;
                    }
                }
                Ok((points::lattice(axes, DAffine3::IDENTITY), Precision::Double))
            }
        }
    }

    fn extent(self) -> Result<Extent> {
        let ends = self.piece.numbers("Extent")?.or(self.dataset.numbers("WholeExtent")?);
        Extent::new(ends.ok_or_else(|| self.piece.error("has no `Extent`"))?)
    }

    fn points(self, count: usize, context: &mut Context) -> Result<(Positions, Precision)> {
        if count == 0 {
            return Ok(Default::default());
        }
        let element = self.piece.require_child("Points")?.require_child("DataArray")?;
        if element.count("NumberOfComponents")?.is_some_and(|components| components != 3) {
            return Err(element.error("needs three components for points"));
        }
        let mut array = self.arrays.open(element)?;
        let is_text = array.is_text();
        points::read(&mut array, count, is_text, context)
    }

    /// Reads `count` lists from an array of their ends and one of their items.
    fn lists(
        self,
        parent: &'a Element<'a>,
        [ends, items]: [&str; 2],
        count: usize,
        context: &mut Context,
    ) -> Result<Lists> {
        let ends = self.arrays.indices(parent, ends, count, context)?;
        let items = self.arrays.indices(
            parent,
            items,
            ends.last().map_or(0, |&end| end as usize),
            context,
        )?;
        cells::from_ends(ends, items).map_err(|error| error.at(parent.place()))
    }

    fn polydata(self, context: &mut Context) -> Result<CellList> {
        let mut lists: [Lists; 4] = Default::default();
        for (list, name) in lists.iter_mut().zip(["Verts", "Lines", "Polys", "Strips"]) {
            if let Some(count @ 1..) = self.piece.count(&format!("NumberOf{name}"))? {
                *list = self.lists(
                    self.piece.require_child(name)?,
                    ["offsets", "connectivity"],
                    count,
                    context,
                )?;
            }
        }
        cells::of_polydata(lists, context)
    }

    fn cells(self, context: &mut Context) -> Result<CellList> {
        let Some(count @ 1..) = self.piece.count("NumberOfCells")? else {
            return Ok(CellList::default());
        };
        let element = self.piece.require_child("Cells")?;
        let nodes = self.lists(element, ["offsets", "connectivity"], count, context)?;
        let codes = self.arrays.indices(element, "types", count, context)?;
        let mut cells = cells::typed(&codes, nodes, context);
        if cells.shapes.contains(&Shape::Polyhedron) {
            [cells.faces, cells.polygons] = self.polyhedra(element, &cells.shapes, context)?;
        }
        Ok(cells)
    }

    /// Gives the faces of each cell, and the nodes of each face.
    fn polyhedra(
        self,
        element: &'a Element<'a>,
        shapes: &[Shape],
        context: &mut Context,
    ) -> Result<[Lists; 2]> {
        // From version 2.3 of the format, polyhedra share one list of faces.
        if named(element, "polyhedron_offsets").is_some() {
            let faces = self.lists(
                element,
                ["polyhedron_offsets", "polyhedron_to_faces"],
                shapes.len(),
                context,
            )?;
            let count = faces.items().iter().max().map_or(0, |&last| last as usize + 1);
            return Ok([
                faces,
                self.lists(element, ["face_offsets", "face_connectivity"], count, context)?,
            ]);
        }
        // Before it, each has a stream of its own, and any other cell has the offset −1.
        let ends = self.arrays.indices(element, "faceoffsets", shapes.len(), context)?;
        let total = ends.iter().copied().filter(|&end| end != u32::MAX).max().unwrap_or(0);
        let streams = self.arrays.indices(element, "faces", total as usize, context)?;
        let mut start = 0;
        cells::polyhedra(shapes, |cell| {
            let end = ends[cell] as usize;
            streams.get(std::mem::replace(&mut start, end)..end).unwrap_or_default()
        })
    }
}
