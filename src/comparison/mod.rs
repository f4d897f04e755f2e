//! How far the surfaces of two models are from each other.
//!
//! A *deviation* is taken one way, from each point of one surface to the nearest of the other. Its
//! maximum is the one-sided Hausdorff distance. `deviation` finds it by dividing triangles into
//! the *pieces* of `piece`, and `field` gives it to a scene to be drawn.

mod deviation;
mod field;
mod piece;
mod surface;
#[cfg(test)]
mod tests;

pub(crate) use self::deviation::{Deviation, default_tolerance, deviations};
pub(crate) use self::field::{against, renewed, without_distance};
pub(crate) use self::surface::{primitive_count, surface_of};
