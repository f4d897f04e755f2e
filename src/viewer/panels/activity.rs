//! The event loop knows of the work in progress, and the state does not.

use crate::progress::Run;
use crate::terminal::LinkStats;

pub(in crate::viewer) enum Loading {
    /// This fraction is done.
    Reading(f32),
    Converting(Run),
}

/// Work is here only once it is taking a while.
#[derive(Default)]
pub(in crate::viewer) struct Activity {
    pub loading: Option<Loading>,
    /// This fraction of the frame is done.
    pub drawing: Option<f32>,
    pub stats: LinkStats,
}
