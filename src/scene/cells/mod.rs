//! The cells of a simulation's mesh. A *cell* is one of its elements, of any dimension, and a
//! *node* is a corner of cells. A *solid* cell has a volume.
//!
//! The scene's faces are the outer surface of the solid cells, and the flat cells. The solid cells
//! are kept too, so that a section can cut them.

pub(crate) mod block;
pub(crate) mod boundary;
pub(crate) mod lattice;
mod links;
pub(crate) mod lists;
pub(crate) mod shape;
pub(crate) mod topology;

pub(super) use self::links::Offsets;
pub(crate) use self::links::{Cells, NO_CELL};
