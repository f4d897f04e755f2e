//! Hidden-surface algorithms. Each answers one question: which triangle is seen at each pixel?

pub(crate) mod buffer;
pub(crate) mod census;
pub(crate) mod job;
pub(crate) mod pick;
mod raycast;
pub(crate) mod view;
pub(crate) mod zbuffer;

use self::buffer::VisibilityBuffer;
use self::job::{Job, Report};
use crate::progress::Cancelled;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Algorithm {
    /// Keep the nearest depth at each pixel
    #[default]
    Zbuffer,
    /// Cast a ray through each pixel
    Raycast,
}

impl Algorithm {
    /// As `--algorithm` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Zbuffer => "zbuffer",
            Self::Raycast => "raycast",
        }
    }
}

/// Sizes the buffer to the job's raster and fills all of it.
pub(crate) fn draw(
    algorithm: Algorithm,
    job: Job,
    buffer: &mut VisibilityBuffer,
) -> Result<Report, Cancelled> {
    match algorithm {
        Algorithm::Zbuffer => zbuffer::draw(job, buffer),
        Algorithm::Raycast => raycast::draw(job, buffer),
    }
}
