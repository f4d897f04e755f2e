//! The terminal's modes, and putting them back however the program ends.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use super::console;
use super::event::EventKind;
use super::queries::LAST_QUERY;
use super::replies::PendingReplies;

/// The alternate screen, no cursor, no wrapping, and the mouse's buttons and drags in SGR form.
/// Reports of all motion (1003) would waste a slow link.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?1002h\x1b[?1006h";
/// It clears first, for terminals that have no alternate screen or keep sixels across it.
const LEAVE: &str = "\x1b[?1006l\x1b[?1002l\x1b[m\x1b[H\x1b[2J\x1b[?7h\x1b[?25h\x1b[?1049l";

const PANIC_STATUS: u8 = 101;

pub(super) struct Session {
    pub replies: PendingReplies,
    report: Box<dyn Fn(EventKind) + Send + Sync>,
    screen: Mutex<Screen>,
}

struct Screen {
    writer: console::Writer,
    entered: bool,
    /// What takes our images off the screen.
    clean_up: String,
}

impl Session {
    pub fn new(report: impl Fn(EventKind) + Send + Sync + 'static) -> io::Result<Arc<Self>> {
        let screen = Screen { writer: console::writer()?, entered: false, clean_up: String::new() };
        let session = Arc::new(Self {
            replies: PendingReplies::default(),
            report: Box::new(report),
            screen: Mutex::new(screen),
        });
        let (weak, print_panic) = (Arc::downgrade(&session), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |panic| {
            if crate::formats::panic_is_caught() {
                return;
            }
            let session = weak.upgrade();
            // The screen is restored first, or the message would vanish with the alternate screen.
            session.iter().for_each(|session| session.leave());
            print_panic(panic);
            session.iter().for_each(|it| it.report(EventKind::Quit { status: PANIC_STATUS }));
        }));
        Ok(session)
    }

    pub fn report(&self, kind: EventKind) {
        (self.report)(kind);
    }

    /// Also sets the modes afresh, after a shell has had the terminal without our leaving it.
    pub fn enter(&self) -> io::Result<()> {
        let mut screen = self.lock();
        if screen.entered {
            disable_raw_mode()?;
            screen.write(LEAVE.as_bytes())?;
        }
        enable_raw_mode()?;
        screen.entered = true;
        let entered =
            console::set_console_mouse(true).and_then(|()| screen.write(ENTER.as_bytes()));
        drop(screen);
        entered.inspect_err(|_| self.leave())
    }

    /// Restores what it can without waiting, as a write may be stuck on a stalled terminal.
    #[cfg(unix)]
    pub fn leave_unless_blocked(&self) {
        if self.screen.try_lock().is_ok() {
            self.leave();
        }
        if console::is_foreground() {
            let _ = disable_raw_mode();
        }
    }

    /// Errors are passed over, as they mean that there is no terminal left to restore.
    pub fn leave(&self) {
        let mut screen = self.lock();
        if !std::mem::take(&mut screen.entered) {
            return;
        }
        let clean_up = std::mem::take(&mut screen.clean_up);
        let mut written = screen.write((clean_up + LEAVE).as_bytes());
        // The shell has set its own modes, and to touch them from the background would stop us.
        if !console::is_foreground() {
            return;
        }
        if console::READS_REPLIES {
            // Its reply comes after every other, and after the last report of the mouse.
            self.replies.expect_one();
            written = written.and_then(|()| screen.write(LAST_QUERY.as_bytes()));
        }
        if written.is_ok() {
            self.replies.await_all();
        }
        let _ = console::set_console_mouse(false);
        let _ = disable_raw_mode();
    }

    /// Does nothing once the screen has been left, as after a panic on another thread.
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let mut screen = self.lock();
        if screen.entered { screen.write(bytes) } else { Ok(()) }
    }

    /// Writes bytes that end in a cursor query or a DA1.
    pub fn ask(&self, bytes: &[u8]) -> io::Result<()> {
        self.replies.expect_one();
        self.write(bytes)
    }

    pub fn set_clean_up(&self, commands: String) {
        self.lock().clean_up = commands;
    }

    fn lock(&self) -> MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).and_then(|()| self.writer.flush())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;
    use std::sync::mpsc;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use crate::display::DisplayOptions;
    use crate::terminal::{Notice, Terminal};

    /// Set when the test runs again, as its own child, in a pty.
    const IN_PTY: &str = "FACETTY_TEST_IN_PTY";

    #[test]
    fn a_panic_on_any_thread_restores_the_terminal_and_then_shows_its_message() {
        if std::env::var_os(IN_PTY).is_some() {
            let (sender, events) = mpsc::channel();
            let mut terminal =
                Terminal::open(DisplayOptions::default(), move |event| _ = sender.send(event))
                    .unwrap();
            std::thread::spawn(|| panic!("a worker fell over"));
            assert_eq!(terminal.handle(events.recv().unwrap()), Some(Notice::Quit { status: 101 }));
            // So that only the hook can have restored it.
            return std::mem::forget(terminal);
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes = pty.master.get_termios().map(|modes| modes.local_flags);
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "--exact", std::thread::current().name().unwrap()]);
        command.env(IN_PTY, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut output = Vec::new();
        pty.master.try_clone_reader().unwrap().read_to_end(&mut output).unwrap();
        assert!(child.wait().unwrap().success());

        let mut terminal = vt100::Parser::default();
        terminal.process(&output);
        let screen = terminal.screen();
        assert!(screen.contents().contains("a worker fell over"), "{}", screen.contents());
        assert!(!screen.alternate_screen() && !screen.hide_cursor());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(pty.master.get_termios().map(|modes| modes.local_flags), modes);
    }
}
