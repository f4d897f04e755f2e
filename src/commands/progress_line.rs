//! A line on standard error shows that a load is waiting for a link or a converter.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::output;
use crate::diagnostic::printable;
use crate::formats::Source;
use crate::progress::Progress;

const INTERVAL: Duration = Duration::from_millis(400);

/// Runs a load. The line appears only if that takes a while and standard error is a terminal.
pub(super) fn during<T>(source: &Source, load: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return load(progress);
    }
    let is_remote = source.host().is_some();
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut width = 0;
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let line = match progress.run() {
                    Some(run) => printable(&run.to_string()),
                    None if is_remote => format!("Fetching, {:3.0}%", progress.fraction() * 100.0),
                    None => continue,
                };
                width = line.len().max(width);
                output::print_stderr(format_args!("\r{line:width$}"));
            }
            if width > 0 {
                output::print_stderr(format_args!("\r{:width$}\r", ""));
            }
        });
        load(progress)
    })
}
