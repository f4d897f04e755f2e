//! Writing to the console, where there is no Unix tty.

use std::io;

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};

pub(super) const READS_REPLIES: bool = false;

pub(super) type Writer = io::Stdout;

pub(super) fn writer() -> io::Result<Writer> {
    // Asking also turns the console's escape sequences on.
    #[cfg(windows)]
    if !crossterm::ansi_support::supports_ansi() {
        return Err(io::Error::other("this console does not understand escape sequences"));
    }
    Ok(io::stdout())
}

pub(super) fn is_foreground() -> bool {
    true
}

pub(super) fn set_console_mouse(enabled: bool) -> io::Result<()> {
    match enabled {
        true => crossterm::execute!(io::stdout(), EnableMouseCapture),
        false => crossterm::execute!(io::stdout(), DisableMouseCapture),
    }
}
