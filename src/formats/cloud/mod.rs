//! What the readers of point clouds share. A *column* holds one property of many points.

mod builder;
mod column;
mod layout;
pub(crate) mod records;

pub(crate) use self::builder::{Cloud, MAX_FIELDS, set_fields};
pub(crate) use self::column::Column;
pub(crate) use self::layout::{ColorColumns, FieldColumn, Layout, SAMPLE_ROWS, guess_names};
