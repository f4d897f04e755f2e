//! The user's own `ssh`, running the server's SFTP subsystem.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use super::error::{Error, Result};
use super::lock::lock;
use crate::diagnostic::printable;

/// Whatever the user's settings ask for a shell, this connection forwards nothing, runs nothing,
/// and is no master that other sessions would die with.
const OPTIONS: [&str; 7] = [
    "-T",
    "-a",
    "-x",
    "-oClearAllForwardings=yes",
    "-oPermitLocalCommand=no",
    "-oRemoteCommand=none",
    "-oControlMaster=no",
];

const KEPT_MESSAGES: usize = 3;
const MAX_MESSAGE_LENGTH: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prompts {
    /// ssh may ask for a password or about a host's key, and is heard until it has connected.
    Allowed,
    /// The terminal belongs to the viewer.
    Forbidden,
}

/// What ssh has said on its standard error.
struct Messages {
    are_shown: AtomicBool,
    latest: Mutex<VecDeque<String>>,
}

/// The process is ended when this is dropped.
pub(super) struct Ssh {
    child: Mutex<Child>,
    messages: Arc<Messages>,
    listener: JoinHandle<()>,
}

impl Ssh {
    pub fn start(login: &str, prompts: Prompts) -> Result<(Self, ChildStdin, ChildStdout)> {
        let mut command = Command::new("ssh");
        command.args(OPTIONS);
        if prompts == Prompts::Forbidden {
            // The ssh that reaches a jump host is not told of batch mode, but has the environment.
            command.arg("-oBatchMode=yes");
            command.env("SSH_ASKPASS_REQUIRE", "force").env("SSH_ASKPASS", "false");
        }
        command.args(["-s", "--", &login.replace(['[', ']'], ""), "sftp"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| {
            Error::Unreachable(match error.kind() {
                io::ErrorKind::NotFound => "there is no `ssh` on the PATH".into(),
                _ => format!("`ssh` does not start: {error}"),
            })
        })?;
        let (Some(input), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(Error::Unreachable("`ssh` has no pipes".into()));
        };
        let messages = Arc::new(Messages {
            are_shown: (prompts == Prompts::Allowed && io::stderr().is_terminal()).into(),
            latest: Mutex::default(),
        });
        let heard = messages.clone();
        let listener = std::thread::spawn(move || heard.listen(errors));
        Ok((Self { child: child.into(), messages, listener }, input, output))
    }

    /// From here on ssh is not heard, and its banners explain no later failure.
    pub fn set_connected(&self) {
        let mut latest = lock(&self.messages.latest);
        self.messages.are_shown.store(false, Relaxed);
        latest.clear();
    }

    /// Why the connection was lost, once ssh has closed its output.
    pub fn loss(&self) -> Error {
        Error::Lost(self.last_messages().unwrap_or_else(|| "ssh has ended".into()))
    }

    /// Why no connection was made, once ssh has closed its output.
    pub fn failure(&self) -> Error {
        const REFUSALS: [&str; 3] =
            ["Permission denied", "Host key verification failed", "Too many authentication"];
        let Some(said) = self.last_messages() else {
            return Error::Unreachable("ssh has ended".into());
        };
        let is_refusal = REFUSALS.iter().any(|refusal| said.contains(refusal));
        let were_shown = self.messages.are_shown.load(Relaxed);
        let reason = if were_shown { "ssh has said why".into() } else { said };
        if is_refusal { Error::LoginFailed(reason) } else { Error::Unreachable(reason) }
    }

    fn last_messages(&self) -> Option<String> {
        // A proxy that ssh started may hold the pipe open, so the wait for its end is short.
        for _ in 0..50 {
            if self.listener.is_finished() {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        let mut latest = lock(&self.messages.latest);
        (!latest.is_empty()).then(|| latest.make_contiguous().join("; "))
    }

    pub fn end(&self) {
        let mut child = lock(&self.child);
        // Either fails only if the process is gone already.
        let _ = child.kill().and_then(|()| child.wait());
    }
}

impl Drop for Ssh {
    fn drop(&mut self) {
        self.end();
    }
}

impl Messages {
    fn listen(&self, stream: impl Read) {
        let (mut stream, mut line) = (BufReader::new(stream), Vec::new());
        while matches!((&mut stream).take(MAX_MESSAGE_LENGTH).read_until(b'\n', &mut line), Ok(1..))
        {
            let message = printable(&String::from_utf8_lossy(&std::mem::take(&mut line)));
            let mut latest = lock(&self.latest);
            if self.are_shown.load(Relaxed) {
                let _ = writeln!(io::stderr(), "{}", message.trim_end());
            }
            if !message.trim().is_empty() {
                latest.push_back(message.trim().trim_end_matches('.').into());
            }
            if latest.len() > KEPT_MESSAGES {
                latest.pop_front();
            }
        }
    }
}
