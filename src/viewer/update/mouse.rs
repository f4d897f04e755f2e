//! A drag orbits or pans, the wheel zooms, and a click selects or marks.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use glam::DVec2;
use ratatui::layout::Position;

use super::dispatch::act;
use super::inspect;
use crate::viewer::action::{Action, Direction, List, Navigate, Select, Time};
use crate::viewer::panels;
use crate::viewer::state::{Drag, Focus, Popup, State};

/// A drag from the top of the picture to its bottom turns this many degrees.
const TURN: f64 = 180.0;

pub(super) fn handle(state: &mut State, mouse: MouseEvent) {
    let cell = Position::new(mouse.column, mouse.row);
    let in_picture = state.layout().picture.contains(cell);
    match mouse.kind {
        MouseEventKind::Down(_) if matches!(state.popup, Some(Popup::Help { .. })) => {
            state.popup = None
        }
        MouseEventKind::Down(_) | MouseEventKind::Drag(_)
            if state.drag.is_none()
                && let Some(step) = panels::timeline::step_at(state, cell) =>
        {
            act(state, Action::Time(Time::Seek(step)))
        }
        MouseEventKind::Down(_) if in_picture => {
            state.drag = Some(Drag { last: cell, moved: false })
        }
        MouseEventKind::Down(_) => click_panel(state, cell),
        MouseEventKind::Drag(button) => drag(
            state,
            cell,
            button != MouseButton::Left || mouse.modifiers.contains(KeyModifiers::SHIFT),
        ),
        MouseEventKind::Up(button)
            if state.drag.take().is_some_and(|drag| !drag.moved) && in_picture =>
        {
            state.message = None;
            if let Focus::Crosshair(crosshair) = &mut state.focus {
                *crosshair = cell;
            }
            if button == MouseButton::Right {
                inspect::mark(state, cell)
            } else {
                inspect::choose(state, cell)
            }
        }
        MouseEventKind::ScrollUp => scroll(state, Direction::Previous, in_picture),
        MouseEventKind::ScrollDown => scroll(state, Direction::Next, in_picture),
        _ => {}
    }
}

fn scroll(state: &mut State, direction: Direction, in_picture: bool) {
    let action = match state.focus {
        _ if matches!(state.popup, Some(Popup::Help { .. })) => Action::ScrollPopup(direction),
        _ if in_picture => Action::Navigate(Navigate::Zoom(if direction == Direction::Next {
            Direction::Previous
        } else {
            Direction::Next
        })),
        Focus::Parts(_) | Focus::Labels(_) | Focus::Parameters(_) => {
            Action::List(List::Move(direction))
        }
        _ => Action::Select(Select::Face(direction)),
    };
    act(state, action);
}

/// Orbits or pans so that the model follows the pointer.
fn drag(state: &mut State, cell: Position, pans: bool) {
    let Some(raster) = state.cell_view().map(|view| view.raster) else { return };
    let (Some(drag), Some(shown)) =
        (state.drag.as_mut().filter(|drag| drag.last != cell), &mut state.shown)
    else {
        return;
    };
    let cells = DVec2::new(
        f64::from(drag.last.x) - f64::from(cell.x),
        f64::from(cell.y) - f64::from(drag.last.y),
    );
    let heights = cells * DVec2::new(raster.pixel_aspect, 1.0) / raster.height.max(1) as f64;
    if pans {
        shown.camera.pan(heights);
    } else {
        let upside_down = shown.camera.phi.abs() > 90.0;
        shown.camera.orbit(
            (heights.x * if upside_down { -TURN } else { TURN }).round(),
            (heights.y * TURN).round(),
        );
    }
    *drag = Drag { last: cell, moved: true };
    state.redraw_moving();
}

fn click_panel(state: &mut State, cell: Position) {
    if let Some(face) = panels::face_at(state, cell) {
        if let Some(shown) = &mut state.shown {
            shown.selected = Some(face);
            state.redraw();
        }
    } else if let Some(row) = panels::list_row_at(state, cell) {
        if let Focus::Parts(chosen) | Focus::Labels(chosen) | Focus::Parameters(chosen) =
            &mut state.focus
        {
            *chosen = row;
        }
        act(state, Action::List(List::TogglePart));
    }
}
