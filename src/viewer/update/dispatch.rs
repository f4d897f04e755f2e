//! An action is carried out here, whether it came from a key or from the mouse.

use super::resize::relayout;
use super::{animation, draw, files, findings, inspect, lists, navigate, select, series};
use super::{changes, field, warp};
use crate::viewer::action::Action;
use crate::viewer::event::Effect;
use crate::viewer::prompt::Prompt;
use crate::viewer::state::{Focus, Popup, State};
use crate::viewer::{copied_command, panels};

pub(super) fn act(state: &mut State, action: Action) {
    let popup = state.popup;
    if matches!(popup, Some(Popup::Help { .. })) {
        state.popup = None;
    }
    match action {
        Action::Navigate(navigate) => navigate::act(state, navigate),
        Action::Select(select) => select::act(state, select),
        Action::Field(action) => field::act(state, action),
        Action::Warp(action) => warp::act(state, action),
        Action::Draw(draw) => draw::act(state, draw),
        Action::Inspect(inspect) => inspect::act(state, inspect),
        Action::List(list) => lists::act(state, list),
        Action::Time(action) if state.player.is_some() => animation::act(state, action),
        Action::Time(action) => series::act(state, action),
        Action::Page(direction) => files::page(state, direction),
        Action::ShowChange => changes::toggle(state),
        Action::CommandLine => state.focus = Focus::Prompt(Prompt::default()),
        Action::Reload => files::read_again(state),
        Action::SavePicture if state.shown.is_none() => {}
        Action::SavePicture => {
            state.set_message("Writing a picture…");
            state.pending.effects.push(Effect::SavePicture);
        }
        Action::CopyCommand => {
            if let Some(command) = copied_command::for_current_view(state) {
                state.set_message("Copied if the terminal allows; printed when you quit");
                state.pending.effects.push(Effect::Copy(command.clone()));
                state.copied = Some(command);
            }
        }
        Action::TogglePanels => {
            state.panels = Some(state.layout().side.is_empty());
            relayout(state);
        }
        Action::Toggle(panel) => {
            if !state.hidden_panels.remove(&panel) {
                state.hidden_panels.insert(panel);
            }
            state.redraw();
        }
        Action::Help if matches!(popup, Some(Popup::Help { .. })) => {}
        Action::Help => state.popup = Some(Popup::Help { page: 0 }),
        Action::Info => {
            state.popup = (popup != Some(Popup::Info)).then_some(Popup::Info);
            findings::analyze_if_needed(state);
        }
        Action::ScrollPopup(direction) => {
            if let Some(Popup::Help { page }) = popup {
                state.popup = direction
                    .wrapping_step(Some(page), panels::help::page_count(state))
                    .map(|page| Popup::Help { page });
            }
        }
        Action::Back if popup.is_some() => state.popup = None,
        Action::Back => back(state),
        Action::Repaint => state.pending.effects.push(Effect::Repaint),
        Action::Suspend => state.pending.effects.push(Effect::Suspend),
        Action::Quit => state.pending.effects.push(Effect::Quit),
    }
}

/// Closes the innermost mode or selection, as Esc does.
fn back(state: &mut State) {
    if std::mem::take(&mut state.focus) != Focus::Observer {
        return;
    }
    state.redraw();
    let Some(shown) = &mut state.shown else { return };
    if state.stepping.take().is_some() {
        return;
    }
    if !shown.marks.is_empty() {
        shown.marks.clear();
    } else if shown.selected.is_some() || shown.finding.is_some() || shown.picked.is_some() {
        (shown.selected, shown.finding, shown.picked) = (None, None, None);
    } else {
        state.filter = None;
    }
}
