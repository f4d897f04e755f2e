//! The display profile and the size of a picture that is printed and left, as by `render`.

use std::io::{self, IsTerminal};

use ratatui::layout::Size;

use super::environment::Environment;
use super::platform;
use super::probe::{Capabilities, Window};
use crate::display::{ColorChoice, Display, DisplayChoice, DisplayOptions, DisplayProfile};

/// The profile for standard output, and the cells that a picture may fill there. On a terminal this
/// takes one round trip, and leaves room for the prompt.
pub(crate) fn inline_profile(choices: DisplayOptions) -> (DisplayProfile, Size) {
    let environment = Environment::of_process();
    let window = Window::measure();
    if io::stdout().is_terminal() {
        let capabilities = platform::probe_once(&environment).unwrap_or_default();
        let profile = capabilities.profile(choices, &environment, window);
        let mut size = Size::new(window.cells.width, window.cells.height.saturating_sub(2).max(1));
        if let Some(limit) = capabilities.sixel_limit
            && profile.display == Display::Sixel
        {
            size.width = size.width.min(limit.width / profile.cell.width).max(1);
            size.height = size.height.min(limit.height / profile.cell.height).max(1);
        }
        return (profile, size);
    }
    let is_plain = choices.color == ColorChoice::Auto
        && matches!(choices.display, DisplayChoice::Auto | DisplayChoice::Ascii);
    let profile = match is_plain {
        true => DisplayProfile::plain_text(choices),
        false => Capabilities::default().profile(choices, &environment, window),
    };
    let size = Size::new(
        first_count(["FZF_PREVIEW_COLUMNS", "COLUMNS"]).unwrap_or(Window::DEFAULT.cells.width),
        first_count(["FZF_PREVIEW_LINES", "LINES"]).unwrap_or(Window::DEFAULT.cells.height),
    );
    (profile, size)
}

fn first_count(variables: [&str; 2]) -> Option<u16> {
    let count = |name| std::env::var(name).ok()?.trim().parse().ok().filter(|&count| count > 0);
    variables.into_iter().find_map(count)
}
