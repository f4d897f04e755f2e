//! Colouring by a field: its statistics, the scale from values to colours, and the legend.
//!
//! *Labels* are whole numbers that name classes, such as ground and building. Each gets a colour
//! of its own, and none is ever interpolated.

mod coloring;
mod colormap;
mod legend;
mod options;
mod scale;
mod statistics;
#[cfg(test)]
mod tests;

pub(crate) use self::coloring::{FieldColoring, default_for_cloud};
pub(crate) use self::colormap::Colormap;
pub(crate) use self::legend::Legend;
pub(crate) use self::options::{FieldChoice, FieldOptions};
pub(crate) use self::statistics::{StatisticsCache, finite_range};
