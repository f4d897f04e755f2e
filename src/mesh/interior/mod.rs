//! The *interior* of a volume: the polygons that a cutaway lays bare, which are no faces of the scene.
//!
//! They are the *cut* that a section makes through the cells, and the *walls* between the cells
//! that are shown and those that are hidden.

mod cut;
mod exposure;
mod index;
mod polygons;
#[cfg(test)]
mod tests;
mod view;

pub(super) use self::exposure::{Exposure, HiddenKey};
pub(super) use self::index::CutIndex;
pub(super) use self::polygons::Interior;
pub(crate) use self::polygons::Site;
pub(super) use self::view::VolumeView;
