//! The properties of vertices and faces that have no meaning of their own, and so become fields.

use super::header::Element;
use super::record::{Record, Semantic};
use crate::formats::cloud::{FieldColumn, set_fields};
use crate::formats::column::Column;
use crate::formats::diagnostics::Result;
use crate::scene::Scene;
use crate::scene::attributes::Domain;

pub(super) struct Extras {
    /// Each field's column is the index of its property.
    pub fields: Vec<FieldColumn>,
    columns: Vec<Column>,
}

impl Extras {
    pub fn of(element: &Element, record: &mut Record, used: &[Semantic]) -> Self {
        let (mut fields, mut columns) = (Vec::new(), Vec::new());
        for column in record.keep_extras(used) {
            let property = &element.properties[column];
            fields.push(FieldColumn { name: property.spelling.clone(), column, components: 1 });
            columns.push(Column::for_scalar(property.scalar));
        }
        Self { fields, columns }
    }

    #[inline(always)]
    pub fn push(&mut self, record: &Record) -> Result<()> {
        self.columns
            .iter_mut()
            .zip(&record.extras)
            .try_for_each(|(column, &value)| column.push(value))
    }

    pub fn add_to(self, scene: &mut Scene, domain: Domain, first: usize) {
        set_fields(scene, domain, first, &self.fields, self.columns);
    }
}
