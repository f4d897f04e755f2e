//! Writing to the tty, on Unix.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;

use rustix::process::getpgrp;
use rustix::termios::tcgetpgrp;

pub(super) const READS_REPLIES: bool = true;

/// The writer is not `Stdout`, whose line buffer would cut a frame into several packets.
pub(super) type Writer = File;

pub(super) fn writer() -> io::Result<Writer> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

pub(super) fn is_foreground() -> bool {
    // A tty that does not control us has no jobs.
    tcgetpgrp(io::stdout()).ok().is_none_or(|group| group == getpgrp())
}

/// Only the Windows console needs more than an escape sequence.
pub(super) fn set_console_mouse(_enabled: bool) -> io::Result<()> {
    Ok(())
}
