//! Choosing a face: from the table, by number or by finding.

use crate::choice::Choice;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::files;
use crate::notation;
use crate::viewer::action::{Select, Way};
use crate::viewer::panels;
use crate::viewer::state::{Focus, State};
use crate::visibility::faces::Visibility;

pub(super) fn act(state: &mut State, select: Select) {
    let screenful = panels::table_area(state).map_or(10, |area| usize::from(area.height)).max(1);
    let Some(shown) = &mut state.shown else { return };
    let count = shown.scene().faces.len();
    let Some(last) = count.checked_sub(1) else { return state.say("This model has no faces") };
    match select {
        Select::Face(way) if state.filter.is_some() => step_in_table(state, way, 1),
        Select::Screenful(way) if state.filter.is_some() => step_in_table(state, way, screenful),
        Select::Face(way) => shown.selected = way.round(shown.selected, count),
        Select::Screenful(way) => {
            shown.selected = Some(way.along(shown.selected.unwrap_or(0), screenful, last))
        }
        Select::End(way) => shown.selected = Some(way.along(0, last, last)),
        Select::ByNumber => state.focus = Focus::FaceNumber(String::new()),
        Select::Filter => {
            let filters = Visibility::ALL;
            let next = filters
                .iter()
                .position(|&filter| Some(filter) == state.filter)
                .map_or(0, |index| index + 1);
            state.filter = filters.get(next).copied();
            state.say(format!(
                "The table lists {} faces",
                state.filter.map_or("all", Visibility::name)
            ));
            state.stir();
        }
        Select::Finding(way) => {
            let known = shown.examined().map(|examination| examination.findings.len());
            shown.finding = known.and_then(|count| way.round(shown.finding, count)).or(Some(0));
            files::examine_if_needed(state);
            show_finding(state);
        }
    }
    state.redraw();
}

/// Among the rows that the filter left.
fn step_in_table(state: &mut State, way: Way, by: usize) {
    let (Some(shown), Some(frame)) = (&mut state.shown, &state.frame) else { return };
    let faces =
        frame.table.rows.iter().map(|row| row.0).filter(|&face| face < shown.scene().faces.len());
    let reached = match way {
        Way::Next => faces.filter(|&face| Some(face) > shown.selected).take(by).last(),
        Way::Previous => faces
            .rev()
            .filter(|&face| shown.selected.is_none_or(|selected| face < selected))
            .take(by)
            .last(),
    };
    shown.selected = reached.or(shown.selected);
}

/// Selects the face of the chosen finding, once the findings are known.
pub(super) fn show_finding(state: &mut State) {
    let Some(shown) = state.shown.as_mut().filter(|shown| shown.finding.is_some()) else { return };
    let Some(count) = shown.examined().map(|examination| examination.findings.len()) else {
        return;
    };
    shown.finding = shown.finding.zip(count.checked_sub(1)).map(|(chosen, last)| chosen.min(last));
    match shown.chosen_finding().map(|finding| finding.face) {
        Some(face) => {
            shown.selected = Some(face);
            super::reveal_panels(state);
        }
        None => state.say("No findings: every polygon is sound, and the mesh is closed"),
    }
    state.redraw();
}

/// Takes a key for the face number being typed, and says whether it was used.
pub(super) fn type_number(state: &mut State, key: KeyEvent) -> bool {
    const LONGEST: usize = 10;
    let (Focus::FaceNumber(digits), Some(shown)) = (&mut state.focus, &mut state.shown) else {
        return false;
    };
    match key.code {
        _ if key.modifiers.contains(KeyModifiers::CONTROL) => return false,
        KeyCode::Char(digit @ '0'..='9') => {
            digits.extend((digits.len() < LONGEST).then_some(digit))
        }
        KeyCode::Backspace => digits.truncate(digits.len().saturating_sub(1)),
        KeyCode::Enter => {
            let count = shown.scene().faces.len();
            match digits.parse::<usize>() {
                Ok(number) if (1..=count).contains(&number) => shown.selected = Some(number - 1),
                Ok(number) => state.say(format!(
                    "There is no face {number}: the model has {}",
                    notation::counted(count, "face")
                )),
                Err(_) => {}
            }
            state.focus = Focus::Observer;
            state.redraw();
        }
        code => {
            state.focus = Focus::Observer;
            return code == KeyCode::Esc;
        }
    }
    true
}
