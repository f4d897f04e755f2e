//! The event loop knows of the work in progress, and the state does not.

use crate::terminal::LinkStats;

#[derive(Default)]
pub(in crate::viewer) struct Activity {
    /// Work that is taking a while has the fraction that is done.
    pub loading: Option<f32>,
    pub drawing: Option<f32>,
    pub stats: LinkStats,
}
