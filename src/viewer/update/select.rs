//! A face is chosen from the table, by its number or by a finding.

use crate::choice::Choice;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::findings;
use crate::notation;
use crate::viewer::action::{Direction, Select};
use crate::viewer::panels;
use crate::viewer::state::{Focus, State};
use crate::visibility::faces::Visibility;

/// A screenful is this many faces while the table is hidden.
const HIDDEN_TABLE_ROWS: usize = 10;

pub(super) fn act(state: &mut State, select: Select) {
    let screenful =
        panels::table_area(state).map_or(HIDDEN_TABLE_ROWS, |area| usize::from(area.height)).max(1);
    let Some(shown) = &mut state.shown else { return };
    let count = shown.scene().faces.len();
    let Some(last) = count.checked_sub(1) else {
        return state.set_message("This model has no faces");
    };
    match select {
        Select::Face(direction) if state.filter.is_some() => step_in_table(state, direction, 1),
        Select::Screenful(direction) if state.filter.is_some() => {
            step_in_table(state, direction, screenful)
        }
        Select::Face(direction) => shown.selected = direction.wrapping_step(shown.selected, count),
        Select::Screenful(direction) => {
            shown.selected =
                Some(direction.clamped_step(shown.selected.unwrap_or(0), screenful, last))
        }
        Select::End(direction) => shown.selected = Some(direction.clamped_step(0, last, last)),
        Select::ByNumber => state.focus = Focus::FaceNumber(String::new()),
        Select::Filter => {
            let filters = Visibility::ALL;
            let next = filters
                .iter()
                .position(|&filter| Some(filter) == state.filter)
                .map_or(0, |index| index + 1);
            state.filter = filters.get(next).copied();
            state.set_message(format!(
                "The table lists {} faces",
                state.filter.map_or("all", Visibility::name)
            ));
            state.redraw_moving();
        }
        Select::Finding(direction) => findings::step(state, direction),
    }
    state.redraw();
}

/// Moves the selection among the rows that pass the filter.
fn step_in_table(state: &mut State, direction: Direction, by: usize) {
    let (Some(shown), Some(frame)) = (&mut state.shown, &state.frame) else { return };
    let faces =
        frame.table.rows.iter().map(|row| row.0).filter(|&face| face < shown.scene().faces.len());
    let reached = match direction {
        Direction::Next => faces.filter(|&face| Some(face) > shown.selected).take(by).last(),
        Direction::Previous => faces
            .rev()
            .filter(|&face| shown.selected.is_none_or(|selected| face < selected))
            .take(by)
            .last(),
    };
    shown.selected = reached.or(shown.selected);
}

pub(super) fn go_to_face(state: &mut State, number: usize) {
    let Some(shown) = &mut state.shown else { return };
    let count = shown.scene().faces.len();
    if (1..=count).contains(&number) {
        shown.selected = Some(number - 1);
    } else {
        state.set_message(format!(
            "There is no face {number}: the model has {}",
            notation::counted(count, "face")
        ));
    }
    state.redraw();
}

/// Takes a key for the face number being typed, and says whether it was used.
pub(super) fn type_number(state: &mut State, key: KeyEvent) -> bool {
    const LONGEST: usize = 10;
    let Focus::FaceNumber(digits) = &mut state.focus else {
        return false;
    };
    match key.code {
        _ if key.modifiers.contains(KeyModifiers::CONTROL) => return false,
        KeyCode::Char(digit @ '0'..='9') => {
            if digits.len() < LONGEST {
                digits.push(digit);
            }
        }
        KeyCode::Backspace => digits.truncate(digits.len().saturating_sub(1)),
        KeyCode::Enter => {
            let number = digits.parse();
            state.focus = Focus::Observer;
            if let Ok(number) = number {
                go_to_face(state, number);
            }
        }
        code => {
            state.focus = Focus::Observer;
            return code == KeyCode::Esc;
        }
    }
    true
}
