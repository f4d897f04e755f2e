//! The faces' planes for a person to read: without rounding noise, at one scale, and in columns.

mod columns;
mod noise;
mod scale;

pub(crate) use self::columns::{Columns, Spacing};
pub(crate) use self::noise::{Noise, denoised_plane};
pub(crate) use self::scale::Scale;
