//! The lists of parts and of parameters.

use super::files;
use crate::notation;
use crate::viewer::action::List;
use crate::viewer::loading::{Nudge, Reason};
use crate::viewer::state::{Focus, Shown, State};

pub(super) fn act(state: &mut State, list: List) {
    let Some(shown) = &mut state.shown else { return };
    let (parts, parameters) = (shown.scene().parts.len(), shown.scene().parameters.len());
    let hidden = &mut shown.model.cutaway.hidden_parts;
    match (list, &mut state.focus) {
        (List::Parts, Focus::Parts(_)) | (List::Parameters, Focus::Parameters(_)) => {
            state.focus = Focus::Observer
        }
        (List::Parts, _) if parts == 0 => state.say("This model has no named parts"),
        (List::Parameters, _) if parameters == 0 => state.say("This model has no parameters"),
        (List::Parts | List::Parameters, focus) => {
            *focus = if list == List::Parts { Focus::Parts(0) } else { Focus::Parameters(0) };
            super::reveal_panels(state);
        }
        (List::Move(way), Focus::Parts(row)) => *row = way.round(Some(*row), parts).unwrap_or(0),
        (List::Move(way), Focus::Parameters(row)) => {
            *row = way.round(Some(*row), parameters).unwrap_or(0)
        }
        (List::TogglePart | List::Isolate | List::ShowAll, &mut Focus::Parts(row))
            if row < parts =>
        {
            let part = row as u32;
            let others = (0..parts as u32).filter(|&other| other != part).collect();
            match list {
                List::TogglePart => *hidden = &*hidden ^ &[part].into(),
                List::Isolate if *hidden != others => *hidden = others,
                _ => hidden.clear(),
            }
            state.stir();
        }
        (List::Nudge(_) | List::Restore, &mut Focus::Parameters(row)) if row < parameters => {
            nudge(shown, row, list);
            files::load(state, Reason::Nudged);
        }
        _ => {}
    }
}

fn nudge(shown: &mut Shown, row: usize, how: List) {
    let parameter = shown.scene().parameters[row].clone();
    let earlier = shown.nudges.iter().position(|nudge| nudge.from.name == parameter.name);
    let nudge = earlier
        .map_or(Nudge { to: parameter.value, from: parameter }, |index| shown.nudges.remove(index));
    if let List::Nudge(hundredths) = how {
        // A round step that suits the value in the file: 0.1 for 2, and 1 for 48.
        let size = if nudge.from.value == 0.0 {
            1.0
        } else {
            10f64.powf(nudge.from.value.abs().log10().floor())
        };
        let to = nudge.to + size * f64::from(hundredths) / 100.0;
        let to = if to.abs() < size * 1e-9 {
            0.0
        } else {
            notation::number(to, 12).parse().unwrap_or(to)
        };
        shown.nudges.push(Nudge { to, ..nudge });
    }
}
