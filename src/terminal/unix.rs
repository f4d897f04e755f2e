//! The tty's bytes and the process's signals, on Unix.

use std::fs::File;
use std::io::{self, IsTerminal, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use filedescriptor::{POLLIN, poll, pollfd};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use rustix::termios::ttyname;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::console::{is_foreground, writer};
use super::environment::Environment;
use super::event::EventKind;
use super::input::{Incoming, Parser};
use super::probe::Capabilities;
use super::queries::Probe;
use super::replies::{FIRST_REPLY_WAIT, LATER_REPLY_WAIT};
use super::session::Session;

/// After this long, an Esc with nothing behind it was the key.
const ESCAPE_WAIT: Duration = Duration::from_millis(40);
/// But a reply that is owed may have been cut in two on the way.
const SPLIT_REPLY_WAIT: Duration = Duration::from_millis(600);
/// A loop that has not ended this long after a signal is stuck, and the signal takes its course.
const QUIT_GRACE: Duration = Duration::from_secs(6);

/// How often a job in the background looks whether it has the terminal again.
const BACKGROUND_WAIT: Duration = Duration::from_millis(200);

/// Stops the whole job, as the tty would. The signal is SIGSTOP, since SIGTSTP is caught. The
/// session's own group, as under `ssh -t`, has no shell to resume it, and so goes on.
/// Says whether it stopped.
pub(super) fn stop() -> io::Result<bool> {
    let has_shell = getsid(None)? != getpgrp();
    if has_shell {
        kill_current_process_group(Signal::STOP)?;
    }
    Ok(has_shell)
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
        let mut signals =
            Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH])?;
        let quitting = Arc::new(AtomicBool::new(false));
        let (weak, was_asked) = (Arc::downgrade(session), quitting.clone());
        thread::Builder::new().name("signals".into()).spawn(move || {
            for signal in signals.forever() {
                match (weak.upgrade(), signal) {
                    (Some(session), SIGWINCH) => session.report(EventKind::Resized),
                    (Some(session), SIGCONT) => session.report(EventKind::Continued),
                    (Some(session), SIGTSTP) => session.report(EventKind::Stop),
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

    /// After `&` or `bg` there is no screen to draw on, so the job stops. False if it was
    /// continued only to be ended, as by `kill %1`.
    pub fn await_foreground(&self) -> io::Result<bool> {
        while !is_foreground() {
            thread::sleep(BACKGROUND_WAIT);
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

/// Asks the terminal without taking the screen. What is read cannot be put back, so nothing is
/// asked while typed input is waiting.
pub(super) fn probe_once(environment: &Environment) -> io::Result<Capabilities> {
    if !is_foreground() || environment.is_dumb {
        return Ok(Capabilities::default());
    }
    let tty = keyboard()?;
    let has_input = || await_input(&mut [readable(&tty)], Some(Duration::ZERO));
    // A change of mode would join the lines that are waiting.
    if has_input()? {
        return Ok(Capabilities::default());
    }
    enable_raw_mode()?;
    // Only raw mode shows a line that is not yet finished.
    let capabilities = match has_input() {
        Ok(false) => ask(&tty, environment),
        other => other.map(|_| Capabilities::default()),
    };
    disable_raw_mode().and(capabilities)
}

fn ask(tty: &File, environment: &Environment) -> io::Result<Capabilities> {
    let mut screen = writer()?;
    let (mut parser, mut probe) = (Parser::default(), Probe::default());
    let mut capabilities = Capabilities::default();
    let (mut queries, mut is_typing) = (Some(Probe::first_queries(environment)), false);
    let mut deadline = Instant::now() + FIRST_REPLY_WAIT;
    while !capabilities.complete {
        match queries.take() {
            Some(_) if is_typing => break,
            Some(queries) => screen.write_all(format!("\x1b7{queries}\x1b8\x1b[K").as_bytes())?,
            None => {}
        }
        let timeout = deadline.saturating_duration_since(Instant::now());
        if timeout.is_zero() || !await_input(&mut [readable(tty)], Some(timeout))? {
            break;
        }
        // Reading one byte at a time leaves whatever is typed after the last reply.
        read_into::<1>(tty, &mut parser, |incoming| match incoming {
            Incoming::Input(_) => is_typing = true,
            Incoming::Reply(reply) => {
                queries = probe.receive(reply, &mut capabilities, environment);
                deadline = Instant::now() + LATER_REPLY_WAIT;
            }
        })?;
    }
    Ok(capabilities)
}

fn quit_by(signal: i32) -> EventKind {
    EventKind::Quit { status: 128 + signal as u8 }
}

/// Standard input may be a model. The tty's own name comes first, as it may not control us.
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
        } else if sources[1].revents != 0 {
            return Ok(());
        } else if is_foreground() {
            read_into::<1024>(tty, &mut parser, report)?;
        } else {
            // The input is the shell's, and to read it would stop us.
            thread::sleep(BACKGROUND_WAIT);
        }
    }
}

fn readable(source: &impl AsRawFd) -> pollfd {
    pollfd { fd: source.as_raw_fd(), events: POLLIN, revents: 0 }
}

/// Waits for input, and returns false if the time ran out. On macOS the system's `poll` does not
/// work on /dev/tty, so there this one calls `select`.
fn await_input(sources: &mut [pollfd], timeout: Option<Duration>) -> io::Result<bool> {
    loop {
        match poll(sources, timeout) {
            Ok(ready) => return Ok(ready > 0),
            Err(filedescriptor::Error::Poll(error) | filedescriptor::Error::Io(error))
                if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(io::Error::other(error)),
        }
    }
}

fn read_into<const MOST: usize>(
    mut tty: &File,
    parser: &mut Parser,
    report: impl FnMut(Incoming),
) -> io::Result<()> {
    let mut bytes = [0; MOST];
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
