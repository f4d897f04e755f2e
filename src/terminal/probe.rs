//! What the terminal has answered, and the display profile that follows from it.

use ratatui::layout::Size;

use super::environment::{Environment, TerminalKind};
use super::event::Reply;
use super::glyphs;
use super::identity::{Identity, Program};
use super::tmux;
use super::window::Window;
use crate::color::Rgba;
use crate::display::{
    BlockSet, CellSize, ColorDepth, Display, DisplayChoice, DisplayOptions, DisplayProfile, Route,
};

/// With fewer colours, half-blocks look better than sixel.
const ENOUGH_SIXEL_COLORS: u16 = 64;

// Each hint fits a status line of 80 columns.
const NEEDS_PASSTHROUGH: &str = "For real pixels: tmux set -g allow-passthrough on";
const NEEDS_SIXEL_FEATURE: &str = "For sixel: tmux set -as terminal-features '*:sixel'";
const NEEDS_PLACEHOLDERS: &str = "In tmux, kitty images need kitty 0.28 or Ghostty";
const NEEDS_SIXEL_TMUX: &str = "Sixel needs tmux 3.4 or later, built with sixel";
const MAY_NEED_PASSTHROUGH: &str = "Needs allow-passthrough, and kitty 0.28 or Ghostty";
const NO_ITERM2_IN_TMUX: &str = "tmux cannot show iTerm2's images";
const NO_PIXELS_IN_SCREEN: &str = "screen cannot show real pixels";
const NOT_REPORTED: &str = "The terminal does not report this display";

/// The display that `--display` comes to, and what the user should know about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Verdict {
    /// None for the best text.
    display: Option<Display>,
    hint: Option<&'static str>,
}

impl Verdict {
    const TEXT: Self = Self { display: None, hint: None };

    fn of(display: Display) -> Self {
        Self { display: Some(display), hint: None }
    }

    fn with_hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Capabilities {
    pub complete: bool,
    pub synchronized: bool,
    /// The largest sixel image, in pixels.
    pub sixel_limit: Option<Size>,
    pub tmux: Option<tmux::Status>,
    background: Option<Rgba>,
    cell: Option<CellSize>,
    identity: Option<Identity>,
    kitty: bool,
    sixel: bool,
    sixel_colors: Option<u16>,
    truecolor: bool,
}

impl Capabilities {
    pub fn record(&mut self, reply: Reply) {
        match reply {
            Reply::Attributes { sixel } => (self.complete, self.sixel) = (true, sixel),
            Reply::Background(color) => self.background = Some(color),
            Reply::CellPixels { width, height } => self.cell = CellSize::plausible(width, height),
            Reply::SixelColors(count) => self.sixel_colors = Some(count),
            Reply::SixelLimit { width, height } => self.sixel_limit = Some(Size { width, height }),
            Reply::Identity(identity) => self.identity = Some(identity),
            Reply::KittyGraphics => self.kitty = true,
            Reply::Synchronized => self.synchronized = true,
            Reply::Truecolor => self.truecolor = true,
            Reply::Cursor { .. } => {}
        }
    }

    /// The program that reads our output. Under a multiplexer, that is the multiplexer.
    pub fn identity(&self, environment: &Environment) -> Identity {
        self.identity.unwrap_or(environment.identity)
    }

    /// The pane to ask tmux about. `TMUX_PANE` alone may have been inherited by another terminal.
    pub fn tmux_pane(&self, environment: &Environment) -> Option<u32> {
        if self.identity?.program == Program::Tmux { environment.tmux_pane } else { None }
    }

    pub fn reports_cell_size(&self) -> bool {
        self.cell.is_some()
    }

    /// Why there are no real pixels, if they were asked for or only a setting is missing.
    pub fn hint(
        &self,
        choices: DisplayOptions,
        environment: &Environment,
        window: Window,
    ) -> Option<&'static str> {
        if self.complete { self.verdict(choices, environment, window).hint } else { None }
    }

    /// ssh clients make up the driver's figure, so an answer outranks it. tmux makes up both if its
    /// own terminal gave none.
    fn cell(&self, window: Window) -> Option<CellSize> {
        self.tmux.map_or(self.cell.or(window.cell), |tmux| tmux.cell)
    }

    fn verdict(
        &self,
        choices: DisplayOptions,
        environment: &Environment,
        window: Window,
    ) -> Verdict {
        let program = self.identity(environment).program;
        match (choices.display.named(), program) {
            (None, _) => self.auto(choices, environment, window),
            (Some(display), _) if !display.has_pixels() => Verdict::of(display),
            (Some(_), Program::Screen) => Verdict::TEXT.with_hint(NO_PIXELS_IN_SCREEN),
            (Some(Display::Kitty), Program::Tmux) => self.kitty_through_tmux(),
            (Some(Display::Sixel), Program::Tmux) => self.sixel_through_tmux(),
            (Some(_), Program::Tmux) => Verdict::TEXT.with_hint(NO_ITERM2_IN_TMUX),
            (Some(display @ Display::Kitty), _) if !self.kitty => {
                Verdict::of(display).with_hint(NOT_REPORTED)
            }
            (Some(display @ Display::Sixel), _) if !self.sixel => {
                Verdict::of(display).with_hint(NOT_REPORTED)
            }
            (Some(display), _) => Verdict::of(display),
        }
    }

    fn auto(&self, choices: DisplayOptions, environment: &Environment, window: Window) -> Verdict {
        // Someone who asks for fewer colours is asking for cells.
        let wants_cells = match choices.color.named() {
            Some(depth) => depth != ColorDepth::Truecolor,
            None => environment.depth == ColorDepth::None,
        };
        let has_cell = self.cell(window).is_some();
        let has_colors = self.sixel_colors.is_none_or(|count| count >= ENOUGH_SIXEL_COLORS);
        match (self.identity(environment).program, self.tmux) {
            _ if wants_cells || !self.complete => Verdict::TEXT,
            (Program::Tmux, Some(tmux)) if has_cell && tmux.has_placeholders => {
                self.kitty_through_tmux()
            }
            (Program::Tmux, Some(tmux))
                if has_cell && self.sixel && tmux.has_sixel && !tmux.has_doubtful_sixel =>
            {
                Verdict::of(Display::Sixel)
            }
            // A multiplexer claims sixel whether or not its terminal has it.
            (Program::Tmux | Program::Screen | Program::Zellij, _) => Verdict::TEXT,
            _ if environment.kind == TerminalKind::Basic => Verdict::TEXT,
            _ if self.kitty => Verdict::of(Display::Kitty),
            _ if self.sixel && has_cell && has_colors => Verdict::of(Display::Sixel),
            _ => Verdict::TEXT,
        }
    }

    fn kitty_through_tmux(&self) -> Verdict {
        match self.tmux {
            None => Verdict::of(Display::Kitty).with_hint(MAY_NEED_PASSTHROUGH),
            Some(tmux) if !tmux.has_placeholders => Verdict::TEXT.with_hint(NEEDS_PLACEHOLDERS),
            Some(tmux) if !tmux.allows_passthrough => Verdict::TEXT.with_hint(NEEDS_PASSTHROUGH),
            // tmux keeps text for a hidden pane, so the picture is there when it comes back.
            Some(tmux) if !tmux.is_visible => Verdict::TEXT,
            Some(_) => Verdict::of(Display::Kitty),
        }
    }

    fn sixel_through_tmux(&self) -> Verdict {
        match self.tmux {
            _ if self.complete && !self.sixel => Verdict::TEXT.with_hint(NEEDS_SIXEL_TMUX),
            Some(tmux) if !tmux.has_sixel => Verdict::TEXT.with_hint(NEEDS_SIXEL_FEATURE),
            _ => Verdict::of(Display::Sixel),
        }
    }

    pub fn profile(
        &self,
        choices: DisplayOptions,
        environment: &Environment,
        window: Window,
    ) -> DisplayProfile {
        let depth = choices.color.named().unwrap_or(match environment.depth {
            ColorDepth::Ansi256 if self.truecolor || self.kitty => ColorDepth::Truecolor,
            depth => depth,
        });
        let route = match self.identity(environment).program {
            Program::Tmux => {
                Route::Tmux { pane: environment.tmux_pane.unwrap_or_else(std::process::id) }
            }
            _ => Route::Direct,
        };
        let display = self.verdict(choices, environment, window).display.unwrap_or(
            if environment.is_console {
                Display::safest(depth, environment.utf8)
            } else {
                Display::sharpest(depth, environment.utf8)
            },
        );
        DisplayProfile {
            cell: self.cell(window).unwrap_or(CellSize::DEFAULT),
            background: self.background,
            utf8: environment.utf8,
            // Output that is piped may be shown by any program, whichever terminal it is in.
            block_set: if choices.display == DisplayChoice::Auto && self.complete {
                glyphs::block_set(self.identity(environment))
            } else {
                BlockSet::Elements
            },
            sixel_colors: self.sixel_colors.unwrap_or(256),
            keeps_few_sixels: self.identity(environment).program == Program::Xterm,
            route,
            ..DisplayProfile::new(display, depth)
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::display::ColorChoice;

    const SIXEL: Reply = Reply::Attributes { sixel: true };
    const CELL: Reply = Reply::CellPixels { width: 9, height: 21 };

    fn profile(choices: DisplayOptions, variables: &str, replies: &[Reply]) -> DisplayProfile {
        let mut capabilities = Capabilities::default();
        replies.iter().for_each(|&reply| capabilities.record(reply));
        capabilities.profile(choices, &Environment::parse(variables), Window::DEFAULT)
    }

    #[test]
    fn auto_takes_the_best_display_that_is_sure_to_work() {
        for (variables, replies, display) in [
            ("TERM=xterm", &[][..], Display::Blocks),
            ("TERM=xterm", &[Reply::KittyGraphics, CELL, SIXEL], Display::Kitty),
            ("TERM=xterm", &[CELL, SIXEL], Display::Sixel),
            ("TERM=xterm", &[SIXEL], Display::Blocks),
            ("TERM=xterm", &[CELL, Reply::SixelColors(16), SIXEL], Display::Blocks),
            ("TERM=tmux LANG=C.UTF-8", &[CELL, SIXEL], Display::Blocks),
            ("TERM=linux LANG=C.UTF-8", &[], Display::Half),
            ("TERM=xterm LANG=C", &[], Display::Ascii),
            ("TERM=xterm NO_COLOR=1", &[Reply::KittyGraphics], Display::Ascii),
        ] {
            let profile = profile(DisplayOptions::default(), variables, replies);
            assert_eq!(profile.display, display, "{variables} {replies:?}");
        }
    }

    #[test]
    fn an_answer_finds_the_truecolor_that_ssh_hid() {
        let profile =
            profile(DisplayOptions::default(), "TERM=xterm-256color", &[Reply::Truecolor]);
        assert_eq!(profile.depth, ColorDepth::Truecolor);
    }

    #[test]
    fn flags_win_over_the_environment() {
        let choices = DisplayOptions { display: DisplayChoice::Octant, color: ColorChoice::Ansi16 };
        let profile = profile(choices, "NO_COLOR=1 LANG=C", &[]);
        assert_eq!((profile.display, profile.depth), (Display::Octant, ColorDepth::Ansi16));
    }

    #[test]
    fn zellij_gets_text_whatever_it_claims() {
        let named = Reply::Identity(Identity::parse("Zellij(4301)"));
        for (variables, replies) in [("ZELLIJ=0", &[CELL, SIXEL][..]), ("", &[named, CELL, SIXEL])]
        {
            assert!(!profile(DisplayOptions::default(), variables, replies).display.has_pixels());
        }
    }

    #[test]
    fn the_answer_outranks_the_drivers_cell_size() {
        let mut capabilities = Capabilities::default();
        let window = Window { cell: Some(CellSize { width: 5, height: 16 }), ..Window::DEFAULT };
        assert_eq!(capabilities.cell(window), window.cell);
        capabilities.record(CELL);
        assert_eq!(capabilities.cell(window), Some(CellSize { width: 9, height: 21 }));
    }

    #[test]
    fn under_tmux_there_are_pixels_or_the_reason_why_not() {
        use crate::display::DisplayChoice::{Auto, Iterm2, Kitty, Sixel};
        let plain = tmux::Status {
            allows_passthrough: true,
            is_visible: true,
            cell: Some(CellSize::DEFAULT),
            ..Default::default()
        };
        let kitty = tmux::Status { has_placeholders: true, ..plain };
        let foot = tmux::Status { has_sixel: true, ..plain };
        let closed = tmux::Status { allows_passthrough: false, ..kitty };
        let text = Verdict::TEXT;
        for (display, tmux, sixel, verdict) in [
            (Auto, Some(kitty), false, Verdict::of(Display::Kitty)),
            (Auto, Some(closed), false, text.with_hint(NEEDS_PASSTHROUGH)),
            (Auto, Some(tmux::Status { is_visible: false, ..kitty }), false, text),
            (Auto, Some(tmux::Status { cell: None, ..kitty }), false, text),
            (Auto, Some(foot), true, Verdict::of(Display::Sixel)),
            (Auto, Some(foot), false, text),
            (Auto, Some(tmux::Status { has_doubtful_sixel: true, ..foot }), true, text),
            (Auto, Some(plain), true, text),
            (Auto, None, true, text),
            (Kitty, Some(foot), true, text.with_hint(NEEDS_PLACEHOLDERS)),
            (Kitty, None, false, Verdict::of(Display::Kitty).with_hint(MAY_NEED_PASSTHROUGH)),
            (Sixel, Some(foot), false, text.with_hint(NEEDS_SIXEL_TMUX)),
            (Sixel, Some(kitty), true, text.with_hint(NEEDS_SIXEL_FEATURE)),
            (Iterm2, Some(kitty), true, text.with_hint(NO_ITERM2_IN_TMUX)),
        ] {
            let capabilities = Capabilities { complete: true, tmux, sixel, ..Default::default() };
            let choices = DisplayOptions { display, ..Default::default() };
            let found =
                capabilities.verdict(choices, &Environment::parse("TMUX=1"), Window::DEFAULT);
            assert_eq!(found, verdict, "{display:?} {tmux:?}");
        }
    }
}
