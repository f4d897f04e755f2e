//! What the formats of simulations share: from nodes, cells and their arrays to a scene.
//!
//! A *piece* is one mesh with its own nodes, such as one process of a solver writes.

mod assembly;
mod check;
mod data;
mod hull;
mod numbers;
mod piece;
mod seams;
mod surface;

pub(super) use self::assembly::Assembly;
pub(super) use self::data::{DataArray, Location, Role};
pub(super) use self::numbers::{Number, NumberSource, decode_numbers};
pub(super) use self::piece::{Geometry, HIGHER_ORDER, Piece, node_count};
