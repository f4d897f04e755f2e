//! The crosshair stays within the picture.

use ratatui::layout::Position;

use crate::viewer::action::Steps;
use crate::viewer::state::{Focus, State};

pub(super) fn centre(state: &State) -> Position {
    let area = state.layout().picture;
    Position::new(area.width / 2, area.height / 2)
}

/// Moves the crosshair, if there is one, and keeps it in the picture.
pub(super) fn aim(state: &mut State, (right, up): Steps) {
    let area = state.layout().picture;
    if let Focus::Crosshair(cell) = &mut state.focus {
        cell.x = cell.x.saturating_add_signed(right.into()).min(area.width.saturating_sub(1));
        cell.y = cell.y.saturating_add_signed((-up).into()).min(area.height.saturating_sub(1));
    }
}
