//! The display profile and the size of a picture that is printed and left, as by `render`.

use std::io::{self, IsTerminal};

use ratatui::layout::Size;

use super::environment::Environment;
use super::probe::Capabilities;
use super::window::Window;
use super::{console, platform, tmux};
use crate::display::{ColorChoice, Display, DisplayChoice, DisplayOptions, DisplayProfile};

pub(crate) struct InlineTarget {
    pub profile: DisplayProfile,
    /// The cells that a picture may fill.
    pub room: Size,
    /// Why there are no real pixels, if the user should know.
    pub hint: Option<&'static str>,
}

/// What standard output can show. On a terminal this takes two round trips, and leaves room for the prompt.
pub(crate) fn inline_target(choices: DisplayOptions) -> InlineTarget {
    let environment = Environment::of_process();
    let window = Window::measure();
    // On Windows, making the writer turns escape sequences on, and fails where there are none.
    if io::stdout().is_terminal() && console::writer().is_ok() {
        let mut capabilities = platform::probe_once(&environment).unwrap_or_default();
        capabilities.tmux = capabilities.tmux_pane(&environment).and_then(tmux::Status::of_pane);
        let profile = capabilities.profile(choices, &environment, window);
        let mut size = Size::new(window.cells.width, window.cells.height.saturating_sub(2).max(1));
        if let Some(limit) = capabilities.sixel_limit
            && profile.display == Display::Sixel
        {
            size.width = size.width.min(limit.width / profile.cell.width).max(1);
            size.height = size.height.min(limit.height / profile.cell.height).max(1);
        }
        let hint = capabilities.hint(choices, &environment, window);
        return InlineTarget { profile, room: size, hint };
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
    InlineTarget { profile, room: size, hint: None }
}

fn first_count(variables: [&str; 2]) -> Option<u16> {
    let count = |name| std::env::var(name).ok()?.trim().parse().ok().filter(|&count| count > 0);
    variables.into_iter().find_map(count)
}
