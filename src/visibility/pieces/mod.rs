//! The mesh culled, clipped and projected, for the algorithms that work on polygons.
//!
//! *Screen space* is screen x, screen y and reversed Z. Planes stay planes in it, and the observer
//! looks straight down its z axis in either projection. A *piece* is all or part of a planar face
//! there: a set of convex *screen polygons* on one *depth plane*.

mod depth_plane;
mod piece;
mod project;
mod samples;
mod screen_polygon;

pub(crate) use self::depth_plane::{DepthPlane, nearest};
pub(crate) use self::piece::{Piece, paint_in_order, polygon_count};
pub(super) use self::project::{MARGIN, overlap_tolerance, project};
pub(super) use self::samples::{PixelRect, first_column_from, first_row_from, sample};
pub(crate) use self::screen_polygon::{ScreenPolygon, boxes_meet};
