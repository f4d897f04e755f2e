//! A file of any kind, with the files that it names: the pieces of a parallel dataset, or blocks.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::datasets::{Kind, PieceReader};
use super::legacy;
use super::xml::{self, Document, Element};
use super::xml_arrays::Arrays;
use crate::diagnostic::Place;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, in_file, quoted, with_place};
use crate::formats::format::HEAD_LENGTH;
use crate::formats::limits::BYTES_PER_NAME;
use crate::formats::text;
use crate::formats::volume::{Assembly, Piece};

/// A file counts as at least this much data, which bounds how often files can name each other.
const LEAST_FILE_COST: u64 = 4 << 10;
/// Blocks within files within blocks may nest this deeply in all.
const MAX_DEPTH: usize = 64;

pub(super) fn read(file: Cow<[u8]>, assembly: &mut Assembly, context: &mut Context) -> Result<()> {
    Reader { assembly, context, named_in: Vec::new(), depth: 0 }.file(file)
}

struct Reader<'a, 'context> {
    assembly: &'a mut Assembly,
    context: &'a mut Context<'context>,
    /// The files that are being read, within the one that the user named.
    named_in: Vec<PathBuf>,
    depth: usize,
}

impl Reader<'_, '_> {
    fn file(&mut self, file: Cow<[u8]>) -> Result<()> {
        if !file.trim_ascii_start().starts_with(b"<") {
            return legacy::read(&file, self.assembly, self.context);
        }
        let pieces = self.xml(&file)?;
        // The search for the surface then has the file's memory.
        drop(file);
        for (piece, place) in pieces {
            self.assembly
                .add(piece, self.context)
                .map_err(|error| with_place(Some(place), error))?;
        }
        Ok(())
    }

    /// Gives the file's own pieces, and adds those of the files that it names.
    fn xml(&mut self, file: &[u8]) -> Result<Vec<(Piece, Place)>> {
        let document = Document::new(file)?;
        let root = document.root(self.context.limits())?;
        let name = root
            .get("type")
            .or(root.children.first().map(|child| &*child.name))
            .unwrap_or_default();
        let dataset = root.require_child(name)?;
        if let Some(kind) = Kind::named(name) {
            let arrays = Arrays::new(&root, document.appended)?;
            let read = |piece| {
                Ok((
                    PieceReader { arrays, dataset, piece }.read(kind, self.context)?,
                    piece.place(),
                ))
            };
            return dataset.all("Piece").map(read).collect();
        }
        match name {
            "vtkMultiBlockDataSet"
            | "vtkPartitionedDataSetCollection"
            | "vtkHierarchicalBoxDataSet" => self.blocks(dataset)?,
            "vtkMultiPieceDataSet" | "vtkPartitionedDataSet" => self.pieces(dataset)?,
            _ if name.strip_prefix('P').and_then(Kind::named).is_some() => self.pieces(dataset)?,
            _ => {
                return Err(root.error(&format!(
                    "has the type {}, which facetty does not read",
                    quoted(name)
                )));
            }
        }
        Ok(Vec::new())
    }

    fn pieces(&mut self, parent: &Element) -> Result<()> {
        parent.children.iter().try_for_each(|child| self.named_file(child))
    }

    fn blocks(&mut self, parent: &Element) -> Result<()> {
        let outer = self.assembly.part;
        let is_block =
            |child: &&Element| ["DataSet", "Block", "Piece", "Partitions"].contains(&&*child.name);
        for (index, child) in parent.children.iter().filter(is_block).enumerate() {
            self.context.spend_items(1, BYTES_PER_NAME)?;
            self.assembly.end_body();
            self.assembly.part =
                Some(self.assembly.parts.add(outer, child.get("name"), "block", index));
            match &*child.name {
                "Block" => self.nested(|reader| reader.blocks(child))?,
                "DataSet" => self.named_file(child)?,
                _ => self.pieces(child)?,
            }
        }
        self.assembly.end_body();
        self.assembly.part = outer;
        Ok(())
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.depth += 1;
        self.context.limits().check_depth(self.depth)?;
        if self.depth > MAX_DEPTH {
            return Err(diagnostic("blocks nest too deeply"));
        }
        read(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// An element that names no file is an empty block. A missing file is an error, since the
    /// solver may not have written it yet.
    fn named_file(&mut self, element: &Element) -> Result<()> {
        let Some(name) = element.get("Source").or(element.get("file")) else { return Ok(()) };
        let path = self.context.find_companion(name, self.named_in.last().map(PathBuf::as_path));
        let path = path.map_err(|error| error.at(element.place()))?;
        if self.named_in.contains(&path) {
            return Err(
                element.error("names a file that includes itself, directly or through others")
            );
        }
        let file_name = self.context.name_of(&path);
        self.named_in.push(path.clone());
        self.nested(|reader| reader.included(&path)).map_err(|error| in_file(&file_name, error))?;
        self.named_in.pop();
        Ok(())
    }

    fn included(&mut self, path: &Path) -> Result<()> {
        self.context.spend_data(LEAST_FILE_COST)?;
        let mut input = self.context.open(path)?;
        text::to_ascii_compatible(&mut input)?;
        let head = input.peek(HEAD_LENGTH)?;
        // No message may quote a file that is not a model.
        if !xml::has_signature(&head) && !legacy::has_signature(&head) {
            return Err(diagnostic("not a VTK file, or one that is cut short"));
        }
        self.file(input.rest()?)
    }
}
