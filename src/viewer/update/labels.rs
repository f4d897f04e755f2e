//! These actions work the list of labels.

use super::resize::reveal_panels;
use crate::viewer::action::List;
use crate::viewer::state::{Focus, State};

pub(super) fn act(state: &mut State, list: List) {
    let labels =
        Vec::from_iter(state.labels().into_iter().flat_map(|(_, labels)| labels.keys().copied()));
    match (list, &mut state.focus, &mut state.shown) {
        (List::Labels, Focus::Labels(_), _) => state.focus = Focus::Observer,
        _ if labels.is_empty() => state.set_message("The model is not coloured by labels"),
        (List::Labels, ..) => {
            state.focus = Focus::Labels(0);
            reveal_panels(state);
        }
        (List::Move(direction), Focus::Labels(row), _) => {
            *row = direction.wrapping_step(Some(*row), labels.len()).unwrap_or(0)
        }
        (_, &mut Focus::Labels(row), Some(shown)) if row < labels.len() => {
            let (hidden, own) = (&mut shown.mesh_spec.field.hidden_labels, labels[row]);
            let others = labels.into_iter().filter(|&label| label != own).collect();
            match list {
                List::TogglePart => *hidden = &*hidden ^ &[own].into(),
                List::Isolate if *hidden != others => *hidden = others,
                _ => hidden.clear(),
            }
            state.redraw_moving();
        }
        _ => {}
    }
}
