//! What the environment variables say of the terminal.

use super::identity::Identity;
use crate::display::ColorDepth;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Environment {
    /// The least colour depth that the terminal has. ssh usually drops COLORTERM, so the probe may find more.
    pub depth: ColorDepth,
    pub utf8: bool,
    pub kind: TerminalKind,
    pub identity: Identity,
    /// A system console, whose font has half-blocks but not the other block elements.
    pub is_console: bool,
    /// The number of our pane, if a tmux on this machine started us.
    pub tmux_pane: Option<u32>,
    /// Whether `TERM` says that the terminal knows no escape sequence.
    pub is_dumb: bool,
    pub remote: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TerminalKind {
    /// Passes over the control strings that it does not know.
    Emulator,
    /// Answers for itself, and not for the terminal that it is in.
    Tmux,
    /// Would print control strings as text, or like screen, pass them on to be answered too late.
    Basic,
}

const TRUECOLOR_TERMS: [&str; 7] =
    ["direct", "kitty", "alacritty", "foot", "wezterm", "ghostty", "contour"];

impl Environment {
    pub fn of_process() -> Self {
        Self::new(|name| Some(std::env::var_os(name)?.to_string_lossy().into_owned()))
    }

    pub fn new(variable: impl Fn(&str) -> Option<String>) -> Self {
        let get = |name: &str| variable(name).filter(|value| !value.is_empty());
        let term = get("TERM").unwrap_or_default();
        let is_any = |names: &[&str]| names.iter().any(|name| term.starts_with(name));
        let tmux = get("TMUX").is_some() || is_any(&["tmux"]);
        let screen = !tmux && (get("STY").is_some() || is_any(&["screen"]));
        let monochrome = is_any(&["dumb", "vt52", "vt1", "vt2"]);
        let console = is_any(&["linux", "ansi", "cons25"]);

        // These tests come before COLORTERM, which is often inherited from another terminal.
        let depth = if get("NO_COLOR").is_some() || monochrome {
            ColorDepth::None
        } else if console || term.ends_with("-16color") || term == "xterm-color" {
            ColorDepth::Ansi16
        } else if screen {
            // If its own terminal has fewer than 256, screen makes a poor job of reducing them.
            if term.contains("256color") { ColorDepth::Ansi256 } else { ColorDepth::Ansi16 }
        } else if matches!(get("COLORTERM").as_deref(), Some("truecolor" | "24bit"))
            || TRUECOLOR_TERMS.iter().any(|name| term.contains(name))
            // tmux reduces colours to what its own terminal has.
            || tmux
            || cfg!(windows)
        {
            ColorDepth::Truecolor
        } else {
            ColorDepth::Ansi256
        };
        let kind = if tmux {
            TerminalKind::Tmux
        } else if screen || monochrome || console || is_any(&["putty"]) {
            TerminalKind::Basic
        } else {
            TerminalKind::Emulator
        };
        let utf8 = match ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(get) {
            Some(locale) => locale.to_ascii_lowercase().replace('-', "").contains("utf8"),
            // Containers and ssh often pass no locale on. Emulators then still speak UTF-8.
            None => !(tmux || screen || monochrome || console),
        };
        let remote = ["SSH_CONNECTION", "SSH_TTY"].into_iter().find_map(get).is_some();
        Self {
            depth,
            utf8,
            kind,
            identity: Identity::from_variables(get),
            tmux_pane: get("TMUX_PANE").and_then(|pane| pane.strip_prefix('%')?.parse().ok()),
            is_dumb: term == "dumb",
            is_console: console,
            remote,
        }
    }
}

#[cfg(all(test, unix))]
impl Environment {
    /// From `NAME=value` pairs, parted by spaces.
    pub fn parse(pairs: &str) -> Self {
        Self::new(|name| {
            let mut pairs = pairs.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.to_owned())
        })
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_depth_is_what_the_terminal_is_sure_to_have() {
        for (pairs, depth) in [
            ("TERM=xterm-256color", ColorDepth::Ansi256),
            ("TERM=xterm-256color COLORTERM=truecolor", ColorDepth::Truecolor),
            ("TERM=xterm-kitty", ColorDepth::Truecolor),
            ("TERM=xterm-kitty NO_COLOR=1", ColorDepth::None),
            ("TERM=xterm-kitty NO_COLOR=", ColorDepth::Truecolor),
            ("TERM=screen.xterm-256color COLORTERM=truecolor", ColorDepth::Ansi256),
            ("TERM=screen TMUX=/run/tmux", ColorDepth::Truecolor),
            ("TERM=screen STY=1.pts", ColorDepth::Ansi16),
            ("TERM=linux", ColorDepth::Ansi16),
            ("TERM=vt100", ColorDepth::None),
        ] {
            assert_eq!(Environment::parse(pairs).depth, depth, "{pairs}");
        }
    }

    #[test]
    fn the_first_locale_variable_that_is_set_decides_on_utf8() {
        for (pairs, utf8) in [
            ("LANG=en_US.UTF-8", true),
            ("LANG=en_US.UTF-8 LC_ALL=C", false),
            ("LANG=C LC_CTYPE=de_DE.utf8", true),
            ("LANG=ja_JP.eucJP LC_ALL=", false),
            ("TERM=xterm", true),
            ("TERM=screen", false),
        ] {
            assert_eq!(Environment::parse(pairs).utf8, utf8, "{pairs}");
        }
    }
}
