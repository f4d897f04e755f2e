//! Asking the terminal what it can do, and choosing a display profile from the answers.

use ratatui::layout::Size;

use super::environment::{Environment, TerminalKind};
use super::event::Reply;
use super::glyphs;
use super::identity::{Identity, Program};
use crate::color::Rgba;
use crate::display::{
    BlockSet, CellSize, ColorDepth, Display, DisplayChoice, DisplayOptions, DisplayProfile,
};

/// Every terminal answers this (DA1), and answers in order, so its reply ends a batch.
pub(super) const LAST_QUERY: &str = "\x1b[c";

/// XTVERSION.
const NAME: &str = "\x1b[>q";
const CELL_PIXELS: &str = "\x1b[16t";
const BACKGROUND: &str = "\x1b]11;?\x1b\\";
const SYNCHRONIZED: &str = "\x1b[?2026$p";
const SIXEL_COLORS_AND_LIMIT: &str = "\x1b[?1;1;0S\x1b[?2;1;0S";
/// Sets a colour that is in no palette, and asks what the colour now is.
const TRUECOLOR: &str = "\x1b[38;2;1;2;3m\x1bP$qm\x1b\\\x1b[m";
const KITTY_GRAPHICS: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";

/// With fewer colours, half-blocks look better than sixel.
const ENOUGH_SIXEL_COLORS: u16 = 64;

/// Some terminals print a query that they do not know, so erase the line or the screen afterwards.
pub(super) fn queries(environment: &Environment) -> String {
    let queries: &[&str] = match environment.kind {
        TerminalKind::Basic => &[],
        TerminalKind::Tmux => &[NAME, CELL_PIXELS, BACKGROUND],
        TerminalKind::Emulator => &[
            NAME,
            CELL_PIXELS,
            BACKGROUND,
            SYNCHRONIZED,
            SIXEL_COLORS_AND_LIMIT,
            TRUECOLOR,
            KITTY_GRAPHICS,
        ],
    };
    queries.concat() + LAST_QUERY
}

/// The size that the tty's driver reports.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub cells: Size,
    pub cell: Option<CellSize>,
}

impl Window {
    pub const DEFAULT: Self = Self { cells: Size::new(80, 24), cell: None };

    pub fn measure() -> Self {
        match crossterm::terminal::window_size() {
            // A serial line has no size.
            Ok(size) if size.columns == 0 || size.rows == 0 => Self::DEFAULT,
            Ok(size) => Self {
                cells: Size::new(size.columns, size.rows),
                cell: CellSize::plausible(size.width / size.columns, size.height / size.rows),
            },
            Err(_) => crossterm::terminal::size()
                .map_or(Self::DEFAULT, |cells| Self { cells: cells.into(), cell: None }),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Capabilities {
    pub complete: bool,
    pub synchronized: bool,
    /// The largest sixel image, in pixels.
    pub sixel_limit: Option<Size>,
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
        // The driver's size follows a change of font, which the one answer cannot.
        let cell = window.cell.or(self.cell);
        let sixel_colors = self.sixel_colors.unwrap_or(256);
        // Someone who asks for fewer colours is asking for cells.
        let may_use_pixels = environment.kind == TerminalKind::Emulator
            && !self.identity(environment).is_at_least(Program::Zellij, [0; 3])
            && depth != ColorDepth::None
            && matches!(choices.color.named(), None | Some(ColorDepth::Truecolor));
        let display = choices.display.named().unwrap_or(if may_use_pixels && self.kitty {
            Display::Kitty
        } else if may_use_pixels
            && self.sixel
            && cell.is_some()
            && sixel_colors >= ENOUGH_SIXEL_COLORS
        {
            Display::Sixel
        } else if environment.is_console {
            Display::safest(depth, environment.utf8)
        } else {
            Display::sharpest(depth, environment.utf8)
        });
        DisplayProfile {
            cell: cell.unwrap_or(CellSize::DEFAULT),
            background: self.background,
            utf8: environment.utf8,
            // Output that is piped may be shown by any program, whichever terminal it is in.
            block_set: if choices.display == DisplayChoice::Auto && self.complete {
                glyphs::block_set(self.identity(environment))
            } else {
                BlockSet::Elements
            },
            sixel_colors,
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
    fn terminals_that_would_print_control_strings_are_sent_none() {
        for variables in ["TERM=screen", "TERM=xterm TMUX=1", "TERM=linux", "TERM=putty"] {
            let queries = queries(&Environment::parse(variables));
            assert!(!queries.contains("\x1bP") && !queries.contains("\x1b_"), "{variables}");
        }
    }

    #[test]
    fn screen_is_asked_only_what_it_answers_itself() {
        assert_eq!(queries(&Environment::parse("TERM=screen-256color STY=1.pts")), LAST_QUERY);
    }
}
