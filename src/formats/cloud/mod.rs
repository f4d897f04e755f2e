//! What the readers of point clouds share.

mod builder;
mod layout;
pub(crate) mod records;

pub(crate) use self::builder::{Cloud, MAX_FIELDS, set_fields};
pub(crate) use self::layout::{ColorColumns, FieldColumn, Layout, SAMPLE_ROWS, guess_names};
