//! A mesh that is coloured by a field, less the labels that are hidden.

use std::sync::Arc;

use super::Mesh;
use crate::diagnostic::Diagnostic;
use crate::fields::{FieldChoice, FieldColoring, FieldOptions};
use crate::scene::cells::block::Block;
use crate::scene::fields::Field;

impl Mesh {
    /// This mesh in the colours of a field. Labels are hidden by the next [`Self::without`].
    pub fn with_field(&self, options: &FieldOptions) -> Result<Self, Diagnostic> {
        let field = FieldColoring::new(&self.scene, options, &self.scene_caches.field_statistics)?;
        Ok(Self { field: field.map(Arc::new), ..self.clone() })
    }

    /// This mesh with its field, if it has one, in colours that differ by brightness alone.
    pub fn in_greys(&self) -> Self {
        let Some(coloring) = &self.field else { return self.clone() };
        let field = FieldChoice::Named(coloring.name.clone());
        let options = FieldOptions { field, is_monochrome: true, ..FieldOptions::default() };
        self.with_field(&options).unwrap_or_else(|_| self.clone())
    }

    pub fn without_field(&self) -> Self {
        Self { field: None, ..self.clone() }
    }

    /// The field that colours the mesh, with its values.
    pub fn field_values(&self) -> Option<(&FieldColoring, Field<'_>)> {
        let coloring = self.field.as_deref()?;
        Some((coloring, self.scene.field(&coloring.name)?))
    }

    pub(super) fn label_filter(&self) -> LabelFilter<'_> {
        LabelFilter {
            mesh: self,
            field: self.field_values().filter(|(coloring, _)| !coloring.hidden_labels.is_empty()),
        }
    }
}

/// Tells which elements have a label that is not hidden.
pub(super) struct LabelFilter<'a> {
    mesh: &'a Mesh,
    field: Option<(&'a FieldColoring, Field<'a>)>,
}

impl LabelFilter<'_> {
    pub fn shows_vertex(&self, vertex: u32) -> bool {
        self.field.as_ref().is_none_or(|(coloring, field)| {
            !coloring.hides(field.at_vertex(vertex, coloring.component))
        })
    }

    /// A cell with no label of its own is hidden if all its nodes are.
    pub fn shows_cell(&self, block: &Block, cell: usize) -> bool {
        let Some((coloring, field)) = &self.field else { return true };
        match field.at_cell(block.first_cell + cell, coloring.component) {
            Some(label) => !coloring.hides(Some(label)),
            None => block.topology.any_corner(cell, |node| {
                !coloring.hides(field.at_node(block.node(node), coloring.component))
            }),
        }
    }

    /// A face with no label of its own is hidden if all its vertices are.
    pub fn shows_face(&self, face: usize) -> bool {
        let Some((coloring, field)) = &self.field else { return true };
        let cells = &self.mesh.scene.cells;
        if let Some((block, cell)) = cells.of_face(face).and_then(|cell| cells.solid(cell)) {
            return self.shows_cell(block, cell);
        }
        match field.at_face(face, coloring.component) {
            Some(label) => !coloring.hides(Some(label)),
            None => {
                self.mesh.scene.faces.vertices(face).iter().any(|&vertex| self.shows_vertex(vertex))
            }
        }
    }
}
