//! The connections that the command line asks for: one to each host, however many files it names.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::output;
use crate::progress::Progress;
use crate::remote::{self, Host};

/// A failure is kept too, so that a password is not asked for once for each file.
type Attempt = Result<Arc<Host>, remote::Error>;

static ATTEMPTS: Mutex<Vec<(String, Attempt)>> = Mutex::new(Vec::new());

pub(super) fn connect(login: &str) -> Attempt {
    let mut attempts = ATTEMPTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, attempt)) = attempts.iter().find(|(known, _)| known == login) {
        return attempt.clone();
    }
    let attempt = Host::connect(login).map(Arc::new);
    attempts.push((login.into(), attempt.clone()));
    attempt
}

/// Ends every ssh, of which one on a dead link would outlive facetty.
pub(super) fn disconnect_all() {
    let attempts = std::mem::take(&mut *ATTEMPTS.lock().unwrap_or_else(PoisonError::into_inner));
    attempts.into_iter().flat_map(|(_, attempt)| attempt).for_each(|host| host.disconnect());
}

/// Runs a load. If it takes a while, and standard error is a terminal, a line there shows how far
/// it has come.
pub(super) fn with_progress_line<T>(load: impl FnOnce(&Progress) -> T) -> T {
    const INTERVAL: Duration = Duration::from_millis(400);
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return load(progress);
    }
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut line = String::new();
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                line = format!("Fetching, {:3.0}%", progress.fraction() * 100.0);
                output::print_stderr(format_args!("\r{line}"));
            }
            if !line.is_empty() {
                output::print_stderr(format_args!("\r{}\r", " ".repeat(line.len())));
            }
        });
        load(progress)
    })
}
