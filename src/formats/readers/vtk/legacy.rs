//! The legacy format: a header of three lines, and then a dataset in sections.

use glam::DAffine3;

use super::cells;
use super::datasets::Kind;
use super::legacy_arrays::Attributes;
use super::legacy_stream::Stream;
use super::points::{self, Extent, Image};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_place};
use crate::formats::input::scalar::Scalar;
use crate::formats::limits::BYTES_PER_NAME;
use crate::formats::text;
use crate::formats::volume::{Assembly, Geometry, Location, NumberSource, Piece};
use crate::scene::Precision;
use crate::scene::cells::lists::Lists;
use crate::scene::cells::topology::CellList;
use crate::scene::positions::Positions;

const MAX_DEPTH: usize = 64;
/// The keywords of a `POLYDATA`'s lists, in the order in which their cells are numbered.
const POLYDATA_LISTS: [&str; 4] = ["VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"];

pub(super) fn has_signature(head: &[u8]) -> bool {
    let Some(comment) = head.trim_ascii_start().strip_prefix(b"#") else { return false };
    let mut words = comment.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    ["vtk", "DataFile"]
        .iter()
        .all(|own| words.next().is_some_and(|word| word.eq_ignore_ascii_case(own.as_bytes())))
}

pub(super) fn read(file: &[u8], assembly: &mut Assembly, context: &mut Context) -> Result<()> {
    let mut stream = Stream::new(file);
    read_nested(&mut stream, 0, assembly, context)
}

/// A block is a whole file within the file.
fn read_nested(
    stream: &mut Stream,
    depth: usize,
    assembly: &mut Assembly,
    context: &mut Context,
) -> Result<()> {
    if !has_signature(stream.scanner.unread()) {
        return Err(stream.error("expected `# vtk DataFile Version`"));
    }
    while !stream.scanner.unread().starts_with(b"#") && !stream.scanner.unread().is_empty() {
        if !stream.scanner.eat(b' ') && !stream.scanner.eat(b'\t') {
            stream.scanner.next_line();
        }
    }
    stream.scanner.next_line();
    stream.scanner.next_line();
    stream.is_binary = stream.eat("BINARY");
    if !stream.is_binary && !stream.eat("ASCII") {
        stream.scanner.find_word();
        return Err(stream.expected("`ASCII` or `BINARY` after the title"));
    }
    stream.require("DATASET")?;
    let name = stream.keyword().ok_or_else(|| stream.expected("the kind of dataset"))?;
    let kind = match &*name {
        "UNSTRUCTURED_GRID" => Kind::Unstructured,
        "POLYDATA" => Kind::PolyData,
        "STRUCTURED_POINTS" => Kind::Image,
        "STRUCTURED_GRID" => Kind::Structured,
        "RECTILINEAR_GRID" => Kind::Rectilinear,
        "MULTIBLOCK" | "PARTITIONED_COLLECTION" => {
            return children(stream, true, depth, assembly, context);
        }
        "MULTIPIECE" | "PARTITIONED" => return children(stream, false, depth, assembly, context),
        _ => {
            return Err(stream
                .error(format!("the dataset is {}, which facetty does not read", quoted(name))));
        }
    };
    let mut sections = Sections::default();
    let piece = sections.read(stream, context).and_then(|()| sections.into_piece(kind, context));
    assembly.add(piece.map_err(|error| with_place(Some(stream.place()), error))?, context)
}

fn children(
    stream: &mut Stream,
    are_blocks: bool,
    depth: usize,
    assembly: &mut Assembly,
    context: &mut Context,
) -> Result<()> {
    context.limits().check_depth(depth + 1)?;
    if depth == MAX_DEPTH {
        return Err(stream.error("blocks nest too deeply"));
    }

    let skip_fields = |stream: &mut Stream, context: &mut Context| match stream.eat("FIELD") {
        true => Attributes::default().read("FIELD", stream, context),
        false => Ok(false),
    };
    skip_fields(stream, context)?;
    stream.require("CHILDREN")?;
    let outer = assembly.part;
    for index in 0..stream.count("the number of children")? {
        stream.require("CHILD")?;
        let [code] = stream.numbers()?;
        let name = stream.scanner.phrase();
        let name = text::name(
            name.strip_prefix(b"[").and_then(|name| name.strip_suffix(b"]")).unwrap_or(name),
        );
        stream.scanner.next_line();
        if are_blocks {
            context.spend_items(1, BYTES_PER_NAME)?;
            assembly.end_body();
            assembly.part = Some(assembly.parts.add(outer, Some(&name), "block", index));
        }
        if code >= 0.0 {
            read_nested(stream, depth + 1, assembly, context)?;
        }
        stream.require("ENDCHILD")?;
    }
    assembly.part = outer;
    skip_fields(stream, context).map(drop)
}

/// What the sections of one dataset hold. They may come in any order.
#[derive(Default)]
struct Sections {
    points: Option<(Positions, Precision)>,
    cells: Option<Lists>,
    cell_types: Option<Vec<u32>>,
    polydata: [Lists; 4],
    extent: Option<Extent>,
    image: Image,
    axes: [Vec<f64>; 3],
    attributes: Attributes,
    /// The numbers after `POINT_DATA` and `CELL_DATA`.
    declared: Vec<(Location, usize)>,
}

impl Sections {
    fn read(&mut self, stream: &mut Stream, context: &mut Context) -> Result<()> {
        loop {
            let before = stream.scanner;
            let Some(keyword) = stream.keyword() else { return Ok(()) };
            if keyword == "ENDCHILD" {
                stream.scanner = before;
                return Ok(());
            }
            if !self.section(&keyword, stream, context)?
                && !self.attributes.read(&keyword, stream, context)?
            {
                stream.scanner = before;
                stream.scanner.find_word();
                return Err(stream.expected("a keyword"));
            }
        }
    }

    /// Says whether the keyword starts a section.
    fn section(
        &mut self,
        keyword: &str,
        stream: &mut Stream,
        context: &mut Context,
    ) -> Result<bool> {
        match keyword {
            "POINTS" => {
                let (count, is_text) = (stream.count("the number of points")?, !stream.is_binary);
                self.points =
                    Some(points::read(&mut stream.typed_array()?, count, is_text, context)?);
                stream.skip_metadata(3);
            }
            "CELLS" => self.cells = Some(lists(stream, context)?),
            "CELL_TYPES" => {
                let count = stream.count("the number of cells")?;
                self.cell_types = Some(stream.array(Scalar::I32).read(count, context)?);
            }
            "DIMENSIONS" => {
                let [x, y, z] = stream.numbers()?;
                self.extent = Some(Extent::new([0.0, x - 1.0, 0.0, y - 1.0, 0.0, z - 1.0])?);
            }
            "EXTENT" => self.extent = Some(Extent::new(stream.numbers()?)?),
            "ORIGIN" => self.image.origin = stream.numbers()?,
            "SPACING" | "ASPECT_RATIO" => self.image.spacing = stream.numbers()?,
            "DIRECTION" => self.image.direction = stream.numbers()?,
            "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES" => {
                let count = stream.count("the number of coordinates")?;
                self.axes[usize::from(keyword.as_bytes()[0] - b'X')] =
                    stream.typed_array()?.read(count, context)?;
                stream.skip_metadata(1);
            }
            "POINT_DATA" | "CELL_DATA" => {
                let location =
                    if keyword == "CELL_DATA" { Location::Cells } else { Location::Nodes };
                let section = (location, stream.count("the number of values")?);
                self.attributes.section = Some(section);
                self.declared.push(section);
            }
            _ => match POLYDATA_LISTS.iter().position(|&list| list == keyword) {
                Some(list) => self.polydata[list] = lists(stream, context)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    fn into_piece(self, kind: Kind, context: &mut Context) -> Result<Piece> {
        let missing =
            |keyword: &str| diagnostic(format!("the file has no `{keyword}`; it may be cut short"));
        let precision = self.points.as_ref().map_or(Precision::Double, |points| points.1);
        let positions = self.points.map(|points| points.0).ok_or_else(|| missing("POINTS"));
        let extent = self.extent.ok_or_else(|| missing("DIMENSIONS"));
        let geometry = match kind {
            Kind::PolyData => {
                Geometry::Unstructured(positions?, cells::of_polydata(self.polydata, context)?)
            }
            Kind::Unstructured => {
                let positions = positions?;
                let cells = match (self.cells, self.cell_types) {
                    (Some(nodes), Some(codes)) => {
                        let mut cells = cells::typed(&codes, nodes, context);
                        [cells.faces, cells.polygons] =
                            cells::polyhedra(&cells.shapes, |cell| cells.nodes.get(cell))?;
                        cells
                    }
                    // Particles may have no cells, but then have values.
                    (None, None) if !self.declared.is_empty() || positions.is_empty() => {
                        CellList::default()
                    }
                    (None, _) => return Err(missing("CELLS")),
                    (_, None) => return Err(missing("CELL_TYPES")),
                };
                Geometry::Unstructured(positions, cells)
            }
            Kind::Image => self.image.geometry(extent?, context)?,
            Kind::Structured => {
                let (positions, extent) = (positions?, extent?);
                if positions.len() != extent.node_count() {
                    return Err(diagnostic(format!(
                        "`DIMENSIONS` needs {} points, and there are {}",
                        extent.node_count(),
                        positions.len()
                    )));
                }
                Geometry::Structured(positions, extent.size)
            }
            Kind::Rectilinear => {
                if self.axes.each_ref().map(Vec::len) != extent?.size {
                    return Err(diagnostic(
                        "the coordinates are not as many as `DIMENSIONS` says; the file may be cut short",
                    ));
                }
                points::lattice(self.axes, DAffine3::IDENTITY)
            }
        };
        let mut arrays = self.attributes.arrays;
        for (location, noun, actual) in [
            (Location::Nodes, "points", geometry.node_count()),
            (Location::Cells, "cells", geometry.cell_count()),
        ] {
            let wrong =
                self.declared.iter().find(|&&(own, count)| own == location && count != actual);
            if let Some((_, count)) = wrong
                && arrays.extract_if(.., |array| array.location == location).count() > 0
            {
                context.warn(diagnostic(format!(
                    "left out the arrays for {count} {noun}, as there are {actual}"
                )));
            }
        }
        Ok(Piece::new(geometry, precision, arrays))
    }
}

/// Version 5 has an array of offsets and one of nodes. Before it, each cell stands after its length.
fn lists(stream: &mut Stream, context: &mut Context) -> Result<Lists> {
    let (count, size) =
        (stream.count("the number of cells")?, stream.count("the size of the list")?);
    if stream.eat("OFFSETS") {
        let mut offsets: Vec<u32> = stream.typed_array()?.read(count, context)?;
        stream.skip_metadata(1);
        stream.require("CONNECTIVITY")?;
        let nodes = stream.typed_array()?.read(size, context)?;
        stream.skip_metadata(1);
        offsets.drain(..count.min(1));
        return cells::from_ends(offsets, nodes);
    }
    let numbers: Vec<u32> = stream.array(Scalar::I32).read(size, context)?;
    let mut lists = Lists::default();
    cells::add_counted(&numbers, count, &mut lists)
        .ok_or_else(|| diagnostic(format!("{size} numbers are too few for these {count} cells")))?;
    Ok(lists)
}
