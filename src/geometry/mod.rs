//! Pure mathematics, with no knowledge of files, scenes or screens.

pub(crate) mod bounds;
pub(crate) mod bvh;
pub(crate) mod contact;
pub(crate) mod crossing;
mod crossing_count;
pub(crate) mod fill;
mod median;
mod morton;
pub(crate) mod nearest;
pub(crate) mod obb;
pub(crate) mod obb_tree;
pub(crate) mod plane;
pub(crate) mod polygon;
pub(crate) mod prefetch;
pub(crate) mod proximity;
pub(crate) mod ray;
pub(crate) mod simd;
pub(crate) mod trace;
pub(crate) mod union_find;
pub(crate) mod weld;
