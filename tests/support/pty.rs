//! A running program and its screen.

use std::fmt::Debug;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use image::RgbaImage;
use portable_pty::{Child, MasterPty, PtySize, native_pty_system};
use vt100::{Parser, Screen};

use super::emulator::{Answerer, at_least_one, emulator};
use super::graphics::Graphics;
use super::launch::Launch;
use super::link::{Packet, sleep_until};

/// Only a failing test waits this long, so it can be generous to a busy machine.
const TIMEOUT: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(5);

/// Every wait fails the test after a minute, and prints the screen.
pub struct Pty {
    child: Box<dyn Child + Send + Sync>,
    master: Option<Box<dyn MasterPty + Send>>,
    cell: Option<(u16, u16)>,
    terminal: Arc<Mutex<Terminal>>,
}

struct Terminal {
    parser: Parser<Answerer>,
    graphics: Option<Graphics>,
    /// None after a hang-up.
    keyboard: Option<Sender<Packet>>,
    output: Vec<u8>,
    /// The parser has had this much of the output.
    parsed: usize,
    last_output: Instant,
    has_ended: bool,
}

impl Pty {
    #[track_caller]
    pub(super) fn spawn(launch: Launch) -> Self {
        let pair = required(native_pty_system().openpty(pty_size(launch.size, launch.cell)));
        let child = required(pair.slave.spawn_command(launch.command));
        let packets = launch.link.downstream(required(pair.master.try_clone_reader()));
        let terminal = Arc::new(Mutex::new(Terminal {
            parser: emulator(launch.size, launch.answerer),
            graphics: launch.cell.map(Graphics::new),
            keyboard: Some(launch.link.upstream(required(pair.master.take_writer()))),
            output: Vec::new(),
            parsed: 0,
            last_output: Instant::now(),
            has_ended: false,
        }));
        let shared = terminal.clone();
        thread::spawn(move || {
            for (arrival, bytes) in packets {
                sleep_until(arrival);
                let mut terminal = lock(&shared);
                if terminal.keyboard.is_none() {
                    break;
                }
                terminal.receive(&bytes);
            }
            lock(&shared).has_ended = true;
        });
        Self { child, master: Some(pair.master), cell: launch.cell, terminal }
    }

    /// Types keys, or any other bytes.
    pub fn send(&self, keys: impl AsRef<[u8]>) {
        lock(&self.terminal).send(keys.as_ref().to_vec());
    }

    /// Resizes the window, which signals the program.
    #[track_caller]
    pub fn resize(&self, columns: u16, rows: u16) {
        let mut terminal = lock(&self.terminal);
        terminal.parser.set_size(at_least_one(rows), at_least_one(columns));
        self.master
            .iter()
            .for_each(|master| required(master.resize(pty_size((columns, rows), self.cell))));
    }

    /// A copy of the screen as it is now.
    pub fn screen(&self) -> Screen {
        lock(&self.terminal).parser.screen().clone()
    }

    /// A copy of the terminal's images. It must have been given a cell size.
    #[track_caller]
    pub fn graphics(&self) -> Graphics {
        lock(&self.terminal).graphics.clone().expect("no cell size was given")
    }

    /// What the images show now.
    #[track_caller]
    pub fn pixels(&self) -> RgbaImage {
        self.graphics().pixels(&self.screen())
    }

    /// Changes the answer to DA1.
    pub fn set_attributes(&self, reply: &str) {
        lock(&self.terminal).parser.callbacks_mut().attributes = Some(reply.into());
    }

    /// Waits until a condition holds, which is slow to test or looks beyond this screen.
    #[track_caller]
    pub fn wait_for(&self, what: &str, mut condition: impl FnMut() -> bool) {
        let passed = holds_in_time(|| {
            thread::sleep(POLL * 20);
            condition()
        });
        assert!(passed, "gave up waiting for {what}:\n{}", self.text());
    }

    /// The screen's rows, parted by newlines.
    pub fn text(&self) -> String {
        text_of(lock(&self.terminal).parser.screen())
    }

    /// All the bytes that have reached the terminal.
    pub fn output(&self) -> Vec<u8> {
        lock(&self.terminal).output.clone()
    }

    /// The process's id.
    pub fn id(&self) -> Option<u32> {
        self.child.process_id()
    }

    /// Whether the tty echoes and edits lines, as a shell leaves it.
    #[cfg(unix)]
    pub fn is_cooked(&self) -> bool {
        let wanted = rustix::termios::LocalModes::ECHO | rustix::termios::LocalModes::ICANON;
        let modes = self.master.as_ref().and_then(|master| master.get_termios());
        modes.is_some_and(|modes| modes.local_flags.bits() & wanted.bits() == wanted.bits())
    }

    /// Waits until the screen holds this text.
    #[track_caller]
    pub fn wait_for_text(&self, text: &str) {
        self.wait_until(&format!("{text:?}"), |screen| text_of(screen).contains(text));
    }

    /// Waits until the screen passes a test. `what` names it if it never does.
    #[track_caller]
    pub fn wait_until(&self, what: &str, mut test: impl FnMut(&Screen) -> bool) {
        self.wait(what, |terminal| test(terminal.parser.screen()));
    }

    /// Waits until these bytes have reached the terminal.
    #[track_caller]
    pub fn wait_for_output(&self, bytes: &str) {
        let is_there = |output: &[u8]| memchr::memmem::find(output, bytes.as_bytes()).is_some();
        self.wait(&format!("{bytes:?}"), |terminal| is_there(&terminal.output));
    }

    /// Waits until nothing has been written for this long, counting from now.
    #[track_caller]
    pub fn wait_for_quiet(&self, quiet: Duration) {
        let start = Instant::now();
        self.wait("quiet", |terminal| terminal.last_output.max(start).elapsed() >= quiet);
    }

    /// Waits for the program and all its output, and returns its exit status. Death by SIGHUP is
    /// 129, as a shell reports it, and by any other signal 1.
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> u32 {
        let has_exited = holds_in_time(|| !matches!(self.child.try_wait(), Ok(None)));
        assert!(has_exited, "still running:\n{}", self.text());
        self.wait("the end of the output", |terminal| terminal.has_ended);
        let status = required(self.child.wait());
        let hung_up = status.signal().is_some_and(|name| name.starts_with("Hangup"));
        if hung_up { 129 } else { status.exit_code() }
    }

    /// Closes the terminal under the viewer, as when a connection drops.
    #[track_caller]
    pub fn hang_up(&mut self) {
        lock(&self.terminal).keyboard = None;
        // Two threads hold the pty open in turn, and each lets go only when there is more output.
        self.resize(40, 10);
        self.wait("the terminal to close", |terminal| terminal.has_ended);
        self.resize(50, 12);
        self.master = None;
    }

    #[track_caller]
    fn wait(&self, what: &str, mut test: impl FnMut(&Terminal) -> bool) {
        let mut passed = false;
        holds_in_time(|| {
            let terminal = lock(&self.terminal);
            passed = test(&terminal);
            passed || (terminal.has_ended && terminal.last_output.elapsed() > TIMEOUT / 20)
        });
        assert!(passed, "gave up waiting for {what}:\n{}", self.text());
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) && self.child.kill().is_ok() {
            let _ = self.child.wait();
        }
    }
}

impl Terminal {
    fn receive(&mut self, bytes: &[u8]) {
        self.output.extend_from_slice(bytes);
        // vte can lose the byte that follows a character which came in two reads.
        let unparsed = &self.output[self.parsed..];
        let cut_short = unparsed.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        let whole = &unparsed[..unparsed.len() - cut_short];
        match &mut self.graphics {
            Some(graphics) => graphics.process(whole, &mut self.parser),
            None => self.parser.process(whole),
        }
        self.parsed += whole.len();
        self.last_output = Instant::now();
        let replies = std::mem::take(&mut self.parser.callbacks_mut().replies);
        if !replies.is_empty() {
            self.send(replies);
        }
    }

    fn send(&self, bytes: Vec<u8>) {
        if let Some(keyboard) = &self.keyboard {
            let _ = keyboard.send((Instant::now(), bytes));
        }
    }
}

fn holds_in_time(mut condition: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + TIMEOUT;
    while !condition() {
        if Instant::now() > deadline {
            return false;
        }
        thread::sleep(POLL);
    }
    true
}

fn text_of(screen: &Screen) -> String {
    screen.rows(0, screen.size().1.get()).collect::<Vec<_>>().join("\n")
}

fn pty_size((cols, rows): (u16, u16), cell: Option<(u16, u16)>) -> PtySize {
    let (width, height) = cell.unwrap_or_default();
    PtySize { rows, cols, pixel_width: cols * width, pixel_height: rows * height }
}

fn lock(terminal: &Mutex<Terminal>) -> MutexGuard<'_, Terminal> {
    terminal.lock().unwrap_or_else(PoisonError::into_inner)
}

#[track_caller]
fn required<T>(result: Result<T, impl Debug>) -> T {
    result.expect("the pty failed")
}
