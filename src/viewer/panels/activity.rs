//! The work in progress, which the event loop knows and the state does not.

use crate::terminal::LinkStats;

#[derive(Default)]
pub(in crate::viewer) struct Activity {
    /// How much is done, of work that is taking a while.
    pub loading: Option<f32>,
    pub drawing: Option<f32>,
    pub stats: LinkStats,
}
