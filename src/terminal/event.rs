//! What the terminal's threads report, and what the viewer is told of it.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyModifiers};

use super::identity::Identity;
use super::tmux;
use crate::color::Rgba;

/// An event that must be passed to `Terminal::handle`, in order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TerminalEvent(pub(super) EventKind);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Notice {
    /// A key press, the mouse, or a resize.
    Input(Event),
    /// The profile or the size may have changed, and the screen must be presented anew.
    Redraw,
    /// A signal, a hang-up or a panic on another thread, with the exit status that is usual for it.
    Quit { status: u8 },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum EventKind {
    Input(Event),
    /// A reply and the time when it was read, as the loop may be busy when it comes.
    Reply(Reply, Instant),
    /// None if tmux cannot be reached.
    Tmux(Option<tmux::Status>),
    Resized,
    /// A signal asks the job to stop.
    Stop,
    Continued,
    Quit {
        status: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    /// Counted from 1.
    Cursor {
        column: u16,
    },
    Attributes {
        sixel: bool,
    },
    Background(Rgba),
    CellPixels {
        width: u16,
        height: u16,
    },
    SixelColors(u16),
    SixelLimit {
        width: u16,
        height: u16,
    },
    Identity(Identity),
    KittyGraphics,
    Synchronized,
    Truecolor,
}

/// Windows reports AltGr as Ctrl and Alt, beside the character that it typed.
pub(super) fn without_alt_gr(mut event: Event) -> Event {
    let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    if let Event::Key(key) = &mut event
        && key.modifiers.contains(alt_gr)
        && matches!(key.code, KeyCode::Char(typed) if typed != ' ' && !typed.is_ascii_alphanumeric())
    {
        key.modifiers -= alt_gr;
    }
    event
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyEvent;

    use super::*;

    #[test]
    fn a_character_typed_with_alt_gr_is_that_character() {
        let key = |typed, modifiers| Event::Key(KeyEvent::new(KeyCode::Char(typed), modifiers));
        let both = KeyModifiers::CONTROL | KeyModifiers::ALT;
        for typed in ['[', ']', '|', '\\'] {
            assert_eq!(without_alt_gr(key(typed, both)), key(typed, KeyModifiers::NONE));
        }
        for held in [key('q', both), key('[', KeyModifiers::ALT), key(']', KeyModifiers::CONTROL)] {
            assert_eq!(without_alt_gr(held.clone()), held);
        }
    }
}
