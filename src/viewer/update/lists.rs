//! These actions work the lists of parts and of parameters.

use super::resize::reveal_panels;
use super::{files, labels};
use crate::notation;
use crate::viewer::action::List;
use crate::viewer::loading::{Adjustment, LoadReason};
use crate::viewer::state::{Focus, OpenFile, State};

/// An adjusted value is rounded to this many digits, so that steps of 0.1 stay round.
const KEPT_DIGITS: usize = 12;
/// A value this much smaller than its step is what rounding left of zero.
const ROUNDING_ERROR: f64 = 1e-9;

pub(super) fn act(state: &mut State, list: List) {
    if list == List::Labels
        || (matches!(state.focus, Focus::Labels(_))
            && !matches!(list, List::Parts | List::Parameters))
    {
        return labels::act(state, list);
    }
    let Some(shown) = &mut state.shown else { return };
    let (parts, parameters) = (shown.scene().parts.len(), shown.scene().parameters.len());
    match (list, &mut state.focus) {
        (List::Parts, Focus::Parts(_)) | (List::Parameters, Focus::Parameters(_)) => {
            state.focus = Focus::Observer
        }
        (List::Parts, _) if parts == 0 => state.set_message("This model has no named parts"),
        (List::Parameters, _) if parameters == 0 => {
            state.set_message("This model has no parameters")
        }
        (List::Parts | List::Parameters, focus) => {
            *focus = if list == List::Parts { Focus::Parts(0) } else { Focus::Parameters(0) };
            reveal_panels(state);
        }
        (List::Move(direction), Focus::Parts(row)) => {
            *row = direction.wrapping_step(Some(*row), parts).unwrap_or(0)
        }
        (List::Move(direction), Focus::Parameters(row)) => {
            *row = direction.wrapping_step(Some(*row), parameters).unwrap_or(0)
        }
        (List::TogglePart | List::Isolate | List::ShowAll, &mut Focus::Parts(row))
            if row < parts =>
        {
            let subtree = shown.scene().parts.subtree(row as u32);
            let others = (0..parts as u32).filter(|other| !subtree.contains(other)).collect();
            let hidden = &mut shown.mesh_spec.cutaway.hidden_parts;
            match list {
                List::TogglePart if hidden.range(subtree.clone()).count() == subtree.len() => {
                    hidden.retain(|part| !subtree.contains(part))
                }
                List::TogglePart => hidden.extend(subtree),
                List::Isolate if *hidden != others => *hidden = others,
                _ => hidden.clear(),
            }
            state.redraw_moving();
        }
        (List::Adjust(_) | List::Restore, &mut Focus::Parameters(row)) if row < parameters => {
            adjust(shown, row, list);
            files::load(state, LoadReason::Adjusted);
        }
        _ => {}
    }
}

fn adjust(shown: &mut OpenFile, row: usize, how: List) {
    let parameter = shown.scene().parameters[row].clone();
    let earlier =
        shown.adjustments.iter().position(|adjustment| adjustment.from.name == parameter.name);
    let adjustment = earlier.map_or(Adjustment { to: parameter.value, from: parameter }, |index| {
        shown.adjustments.remove(index)
    });
    if let List::Adjust(hundredths) = how {
        // The step is a round number that suits the value in the file: 0.1 for 2, and 1 for 48.
        let size = if adjustment.from.value == 0.0 {
            1.0
        } else {
            10f64.powf(adjustment.from.value.abs().log10().floor())
        };
        let to = adjustment.to + size * f64::from(hundredths) / 100.0;
        let to = if to.abs() < size * ROUNDING_ERROR {
            0.0
        } else {
            notation::number(to, KEPT_DIGITS).parse().unwrap_or(to)
        };
        shown.adjustments.push(Adjustment { to, ..adjustment });
    }
}
