//! The look and the size of a picture that is printed and left, as by `render`.

use std::io::{self, IsTerminal};

use ratatui::layout::Size;

use super::environment::Environment;
use super::platform;
use super::probe::{Answers, Window};
use crate::display::{Choices, ColorChoice, Display, DisplayChoice, Look};

/// The look for standard output, and the cells that a picture may fill there. On a terminal this
/// takes one round trip, and leaves room for the prompt.
pub(crate) fn inline_look(choices: Choices) -> (Look, Size) {
    let environment = Environment::of_process();
    let window = Window::measure();
    if io::stdout().is_terminal() {
        let answers = platform::probe_once(&environment).unwrap_or_default();
        let look = answers.look(choices, &environment, window);
        let mut size = Size::new(window.cells.width, window.cells.height.saturating_sub(2).max(1));
        if let Some(limit) = answers.sixel_limit.filter(|_| look.display == Display::Sixel) {
            size.width = size.width.min(limit.width / look.cell.width).max(1);
            size.height = size.height.min(limit.height / look.cell.height).max(1);
        }
        return (look, size);
    }
    let is_plain = choices.color == ColorChoice::Auto
        && matches!(choices.display, DisplayChoice::Auto | DisplayChoice::Ascii);
    let look = match is_plain {
        true => Look::plain_text(choices),
        false => Answers::default().look(choices, &environment, window),
    };
    let size = Size::new(
        first_count(["FZF_PREVIEW_COLUMNS", "COLUMNS"]).unwrap_or(Window::USUAL.cells.width),
        first_count(["FZF_PREVIEW_LINES", "LINES"]).unwrap_or(Window::USUAL.cells.height),
    );
    (look, size)
}

fn first_count(variables: [&str; 2]) -> Option<u16> {
    let count = |name| std::env::var(name).ok()?.trim().parse().ok().filter(|&count| count > 0);
    variables.into_iter().find_map(count)
}
