//! The camera and the crosshair keep in step with the picture's size.

use super::{crosshair, navigate};
use crate::viewer::state::State;

/// Fits the camera and the crosshair to the picture, whose area may have changed.
pub(super) fn relayout(state: &mut State) {
    navigate::refit(state);
    crosshair::aim(state, (0, 0));
    state.redraw_moving();
}

/// Shows the side column, for a tool that reports there.
pub(super) fn reveal_panels(state: &mut State) {
    if state.layout().side.is_empty() {
        state.panels = Some(true);
        relayout(state);
    }
}
