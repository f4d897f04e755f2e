//! The command line takes the place of the status line, with its completions after the cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use crate::diagnostic::printable;
use crate::viewer::completion;
use crate::viewer::prompt::{self, Prompt};
use crate::viewer::state::State;

pub(super) fn draw(state: &State, prompt: &Prompt, area: Rect, screen: &mut Buffer) {
    let typed = Line::from(vec![":".bold(), printable(&prompt.text).into(), " ".reversed()]);
    if typed.width() > area.width.into() {
        // The end of a long line is what is being typed.
        return typed.right_aligned().render(area, screen);
    }
    let room = usize::from(area.width) - typed.width();
    let hint = format!("  {}", printable(&hint(state, prompt, room.saturating_sub(2))));
    Line::from_iter(typed.spans.into_iter().chain([hint.dim()])).render(area, screen);
}

/// The completions, or else what the flag means.
fn hint(state: &State, prompt: &Prompt, room: usize) -> String {
    let (name, value) = prompt::split(&prompt.text);
    if name.is_empty() {
        return "a flag without its dashes, or a face's number; Tab completes".into();
    }
    let completions = completion::of(state, prompt.stem.as_ref().unwrap_or(&prompt.text));
    let flag = state.launch.flags.find(name).ok();
    if let Some(flag) = flag
        && (completions.is_empty() || value.is_none() && completions.len() == 1)
    {
        let usage =
            Vec::from_iter([&flag.name].into_iter().chain(&flag.value_name).map(String::as_str));
        return format!("{}: {}", usage.join(" "), flag.help);
    }
    // The list starts at the one that Tab has reached.
    let first =
        completions.iter().position(|completion| completion.line == prompt.text).unwrap_or(0);
    let mut list = String::new();
    for completion in completions[first..].iter().chain(&completions[..first]) {
        if list.width() + completion.word.width() + 3 > room {
            return list + "…";
        }
        list += &format!("{}  ", completion.word);
    }
    list
}
