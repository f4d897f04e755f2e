//! The tty's bytes and the process's signals, on Unix.

use std::fs::File;
use std::io::{self, IsTerminal, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Signal, getpgrp, kill_current_process_group};
use rustix::termios::{tcgetpgrp, ttyname};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::console::writer;
use super::environment::Environment;
use super::event::EventKind;
use super::input::{Incoming, Parser};
use super::probe::{self, Capabilities};
use super::session::Session;

/// After this long, an Esc with nothing behind it was the key.
const ESCAPE_WAIT: Duration = Duration::from_millis(40);
/// But a reply that is owed may have been cut in two on the way.
const SPLIT_REPLY_WAIT: Duration = Duration::from_millis(600);
/// A loop that has not ended this long after a signal is stuck, and the signal takes its course.
const QUIT_GRACE: Duration = Duration::from_secs(6);

/// Stops the whole job, as the tty would. With no shell to resume it, as under `ssh -t`, the
/// kernel drops the signal.
pub(super) fn stop() -> io::Result<()> {
    Ok(kill_current_process_group(Signal::TSTP)?)
}

/// The threads that read the tty and the signals. They end when this is dropped.
pub(super) struct Listener {
    session: Arc<Session>,
    quitting: Arc<AtomicBool>,
    /// Closing it wakes the reader.
    alive: Option<PipeWriter>,
}

impl Listener {
    /// Catches signals from now on, so none can strike between setting a mode and restoring it.
    pub fn new(session: &Arc<Session>) -> io::Result<Self> {
        let mut signals = Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH])?;
        let quitting = Arc::new(AtomicBool::new(false));
        let (weak, was_asked) = (Arc::downgrade(session), quitting.clone());
        thread::Builder::new().name("signals".into()).spawn(move || {
            for signal in signals.forever() {
                match (weak.upgrade(), signal) {
                    (Some(session), SIGWINCH) => session.report(EventKind::Resized),
                    (Some(session), SIGCONT) => session.report(EventKind::Continued),
                    (session, _) => {
                        if let Some(session) = session {
                            was_asked.store(true, Ordering::SeqCst);
                            session.report(quit_by(signal));
                            thread::sleep(QUIT_GRACE);
                            session.leave_unless_blocked();
                        }
                        let _ = emulate_default_handler(signal);
                    }
                }
            }
        })?;
        Ok(Self { session: session.clone(), quitting, alive: None })
    }

    /// Starts to read the tty, which must be in raw mode.
    pub fn start(&mut self) -> io::Result<()> {
        let (tty, session) = (keyboard()?, self.session.clone());
        let (dropped, alive) = io::pipe()?;
        self.alive = Some(alive);
        thread::Builder::new().name("input".into()).spawn(move || {
            let hung_up = listen(&tty, &dropped, &session).is_err();
            session.replies.give_up();
            if hung_up {
                session.report(quit_by(SIGHUP));
            }
        })?;
        Ok(())
    }

    /// After `bg` there is no screen to draw on, so the job stops again. False if it was
    /// continued only to be ended, as by `kill %1`.
    pub fn await_foreground(&self) -> io::Result<bool> {
        while !is_foreground() {
            thread::sleep(Duration::from_millis(200));
            if self.quitting.load(Ordering::SeqCst) {
                return Ok(false);
            }
            if !is_foreground() {
                stop()?;
            }
        }
        Ok(true)
    }
}

/// Asks the terminal without taking the screen.
pub(super) fn probe_once(environment: &Environment) -> io::Result<Capabilities> {
    if !is_foreground() {
        return Ok(Capabilities::default());
    }
    let (tty, mut screen) = (keyboard()?, writer()?);
    let deadline =
        Instant::now() + Duration::from_millis(if environment.remote { 2000 } else { 500 });
    let mut ask = || {
        screen.write_all(format!("\x1b7{}\x1b8\x1b[K", probe::queries(environment)).as_bytes())?;
        let (mut parser, mut capabilities) = (Parser::default(), Capabilities::default());
        while !capabilities.complete {
            let timeout = deadline.saturating_duration_since(Instant::now());
            if timeout.is_zero() || !await_input(&mut [readable(&tty)], Some(timeout))? {
                break;
            }
            read_into(&tty, &mut parser, |incoming| {
                if let Incoming::Reply(reply) = incoming {
                    capabilities.record(reply);
                }
            })?;
        }
        Ok(capabilities)
    };
    enable_raw_mode()?;
    let capabilities = ask();
    disable_raw_mode().and(capabilities)
}

fn quit_by(signal: i32) -> EventKind {
    EventKind::Quit { status: 128 + signal as u8 }
}

fn is_foreground() -> bool {
    // A tty that does not control us has no jobs.
    tcgetpgrp(io::stdout()).ok().is_none_or(|group| group == getpgrp())
}

/// Standard input may be a model. macOS cannot poll /dev/tty, so the tty's own name comes first.
fn keyboard() -> io::Result<File> {
    if io::stdin().is_terminal() {
        return Ok(io::stdin().as_fd().try_clone_to_owned()?.into());
    }
    let flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC;
    let named =
        ttyname(io::stdout(), []).and_then(|name| rustix::fs::open(name, flags, Mode::empty()));
    named.map(File::from).or_else(|_| File::open("/dev/tty"))
}

/// Reads until the listener is dropped. An error means that the terminal is gone.
fn listen(tty: &File, dropped: &PipeReader, session: &Session) -> io::Result<()> {
    let mut parser = Parser::default();
    let report = |incoming| match incoming {
        Incoming::Input(input) => session.report(EventKind::Input(input)),
        Incoming::Reply(reply) => {
            session.report(EventKind::Reply(reply, Instant::now()));
            session.replies.received(reply);
        }
    };
    loop {
        let timeout = parser.is_waiting().then(|| match parser.may_hold_a_key() {
            true => session.replies.timeout().clamp(ESCAPE_WAIT, SPLIT_REPLY_WAIT),
            false => session.replies.timeout().max(SPLIT_REPLY_WAIT),
        });
        let mut sources = [readable(tty), readable(dropped)];
        if !await_input(&mut sources, timeout)? {
            parser.time_out(report);
        } else if sources[1].revents().is_empty() {
            read_into(tty, &mut parser, report)?;
        } else {
            return Ok(());
        }
    }
}

fn readable(source: &impl AsFd) -> PollFd<'_> {
    PollFd::new(source, PollFlags::IN)
}

/// Waits for input, and returns false if the time ran out.
fn await_input(sources: &mut [PollFd], timeout: Option<Duration>) -> io::Result<bool> {
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    Ok(rustix::io::retry_on_intr(|| poll(sources, timeout.as_ref()))? > 0)
}

fn read_into(mut tty: &File, parser: &mut Parser, report: impl FnMut(Incoming)) -> io::Result<()> {
    let mut bytes = [0; 1024];
    match tty.read(&mut bytes) {
        Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
        Ok(count) => parser.feed(&bytes[..count], report),
        Err(error) => {
            if !matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) {
                return Err(error);
            }
        }
    }
    Ok(())
}
