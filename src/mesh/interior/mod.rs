//! The *interior* of a volume: the polygons that a cutaway lays bare, which are no faces of the
//! scene.
//!
//! They are the *cut* that a section makes through the cells, and the *walls* between the cells
//! that are shown and those that are hidden.

mod cut;
mod hidden_cells;
mod index;
mod polygons;
#[cfg(test)]
mod tests;
mod view;

pub(super) use self::hidden_cells::{HiddenCells, HiddenKey};
pub(super) use self::index::CutIndex;
pub(crate) use self::polygons::EdgePoint;
pub(super) use self::polygons::Interior;
pub(super) use self::view::VolumeView;
