//! These keys edit the line after `:`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::{apply_flag, select};
use crate::diagnostic::printable;
use crate::viewer::action::Direction;
use crate::viewer::completion;
use crate::viewer::event::Effect;
use crate::viewer::prompt::{self, Prompt};
use crate::viewer::state::{Focus, State};

const MAX_LENGTH: usize = 4096;
const MAX_HISTORY: usize = 100;

/// Takes a key for the line, and says whether it was used.
pub(super) fn type_key(state: &mut State, key: KeyEvent) -> bool {
    let Focus::Prompt(mut prompt) = state.focus.clone() else { return false };
    let stem = prompt.stem.take();
    // Windows reports AltGr as both Ctrl and Alt.
    let is_control =
        key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
    match key.code {
        KeyCode::Char('u') if is_control => prompt.text.clear(),
        KeyCode::Char('w') if is_control => {
            let last_word = prompt.text.trim_end().rfind(' ').map_or(0, |blank| blank + 1);
            prompt.text.truncate(last_word);
        }
        _ if is_control => return false,
        KeyCode::Char(letter) if prompt.text.len() < MAX_LENGTH => prompt.text.push(letter),
        KeyCode::Backspace if !prompt.text.is_empty() => _ = prompt.text.pop(),
        KeyCode::Tab => complete(state, &mut prompt, stem, Direction::Next),
        KeyCode::BackTab => complete(state, &mut prompt, stem, Direction::Previous),
        KeyCode::Up => recall(&state.history, &mut prompt, Direction::Previous),
        KeyCode::Down => recall(&state.history, &mut prompt, Direction::Next),
        KeyCode::Enter | KeyCode::Esc | KeyCode::Backspace => {
            state.focus = Focus::Observer;
            if key.code == KeyCode::Enter {
                run(state, prompt.text.trim());
            }
            return true;
        }
        _ => {}
    }
    state.focus = Focus::Prompt(prompt);
    true
}

/// Fills in what all the completions share, and after that goes round them.
fn complete(state: &State, prompt: &mut Prompt, stem: Option<String>, direction: Direction) {
    let completions = completion::of(state, stem.as_ref().unwrap_or(&prompt.text));
    let common = completion::common_start(&completions);
    if stem.is_none() && (common.len() > prompt.text.len() || completions.len() == 1) {
        prompt.text = common.into();
        return;
    }
    let place = completions.iter().position(|completion| completion.line == prompt.text);
    if let Some(next) = direction.wrapping_step(place, completions.len()) {
        let typed = std::mem::replace(&mut prompt.text, completions[next].line.clone());
        prompt.stem = stem.or(Some(typed));
    }
}

fn recall(history: &[String], prompt: &mut Prompt, direction: Direction) {
    let place = direction.clamped_step(prompt.recalled.unwrap_or(history.len()), 1, history.len());
    (prompt.recalled, prompt.text) = (Some(place), history.get(place).cloned().unwrap_or_default());
}

fn run(state: &mut State, line: &str) {
    if line.is_empty() {
        return;
    }
    state.history.retain(|earlier| earlier != line);
    state.history.push(line.into());
    state.history.drain(..state.history.len().saturating_sub(MAX_HISTORY));
    if let Ok(number) = line.parse() {
        return select::go_to_face(state, number);
    }
    if matches!(line, "q" | "quit") {
        return state.pending.effects.push(Effect::Quit);
    }
    let (name, value) = prompt::split(line);
    if let Err(fault) = apply_flag::apply(state, name, value) {
        state.set_message(printable(&fault));
    }
}
