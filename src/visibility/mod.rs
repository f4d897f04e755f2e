//! Hidden-surface algorithms. Each answers one question: which triangle is seen at each pixel?
//! The strokes, picking and the visibility of faces build on that answer.

mod backface;
pub(crate) mod budget;
pub(crate) mod buffer;
pub(crate) mod face_plane;
pub(crate) mod faces;
mod far_sides;
pub(crate) mod hidden_lines;
mod hull_tree;
pub(crate) mod job;
pub(crate) mod order;
pub(crate) mod painter;
pub(crate) mod pick;
pub(crate) mod pieces;
mod projection;
mod raycast;
pub(crate) mod readings;
mod scanline;
pub(crate) mod see_through;
mod shell;
pub(crate) mod strokes;
mod sweep;
#[cfg(test)]
pub(crate) mod tests;
mod traversal;
pub(crate) mod view;
mod warnock;
pub(crate) mod zbuffer;

use strum::{EnumMessage, IntoStaticStr, VariantArray};

use self::budget::Stopped;
use self::buffer::VisibilityBuffer;
use self::job::{Job, Report};

/// A hidden-surface algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Keep the nearest depth at each pixel
    #[default]
    Zbuffer,
    /// Sort the faces, splitting where need be, and paint them back to front
    Painter,
    /// Fill each row span by span
    Scanline,
    /// Quarter the picture until each square is plain
    Warnock,
    /// Cast a ray through each pixel
    Raycast,
    /// Draw the faces turned to the observer: exact for one convex body only
    Backface,
}

/// Sizes the buffer to the job's raster and fills all of it.
pub(crate) fn draw(
    algorithm: Algorithm,
    job: Job,
    buffer: &mut VisibilityBuffer,
) -> Result<Report, Stopped> {
    match algorithm {
        Algorithm::Zbuffer => Ok(zbuffer::draw(job, buffer)?),
        Algorithm::Painter => painter::draw(job, buffer),
        Algorithm::Scanline => Ok(scanline::draw(job, buffer)?),
        Algorithm::Warnock => warnock::draw(job, buffer),
        Algorithm::Raycast => raycast::draw(job, buffer),
        Algorithm::Backface => Ok(backface::draw(job, buffer)?),
    }
}
