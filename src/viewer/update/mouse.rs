//! A drag orbits or pans, the wheel zooms, and a click selects or marks.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::dispatch::act;
use super::inspect;
use crate::navigation::{Drag, DragMode, Zoom};
use crate::viewer::action::{Action, Direction, List, Navigate, Select, Time};
use crate::viewer::panels;
use crate::viewer::state::{Focus, Popup, State};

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
        MouseEventKind::Down(_) if in_picture => state.drag = Some(Drag::starting_at(cell)),
        MouseEventKind::Down(_) => click_panel(state, cell),
        MouseEventKind::Drag(MouseButton::Left)
            if !mouse.modifiers.contains(KeyModifiers::SHIFT) =>
        {
            drag(state, cell, DragMode::Orbit)
        }
        MouseEventKind::Drag(_) => drag(state, cell, DragMode::Pan),
        MouseEventKind::Up(button)
            if state.drag.take().is_some_and(|drag| !drag.has_moved) && in_picture =>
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
        _ if in_picture => Action::Navigate(Navigate::Zoom(match direction {
            Direction::Next => Zoom::Out,
            Direction::Previous => Zoom::In,
        })),
        Focus::Parts(_) | Focus::Labels(_) | Focus::Parameters(_) => {
            Action::List(List::Move(direction))
        }
        _ => Action::Select(Select::Face(direction)),
    };
    act(state, action);
}

fn drag(state: &mut State, cell: Position, mode: DragMode) {
    let rows = state.layout().picture.height;
    let (Some(drag), Some(shown)) = (&mut state.drag, &mut state.shown) else { return };
    let before = *drag;
    drag.move_to(cell, mode, state.profile.cell, rows, &mut shown.camera);
    if *drag != before {
        state.redraw_moving();
    }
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
