//! What the terminal's threads report, and what the viewer is told of it.

use std::time::Instant;

use crossterm::event::Event;

use super::identity::Identity;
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
    Resized,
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
