//! One SFTP session. Any thread may send many requests before it waits for the first reply.

use std::collections::HashMap;
use std::io::{self, BufReader, Read, Write};
use std::process::ChildStdin;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::lock::lock;
use super::packet::{INIT, Reply, Request};
use super::ssh::{Prompts, Ssh};

/// The seconds of silence after which a request fails, unless `set_timeout` changes them.
const TIMEOUT_SECONDS: u32 = 60;
/// The longest wait for a login that can ask nothing of the user.
const LOGIN_TIMEOUT: Duration = Duration::from_secs(20);

/// A reply, and the time that it took.
pub(super) struct Answer {
    pub reply: Reply,
    pub delay: Duration,
}

/// A request that has been sent. Dropping it discards the reply.
pub(super) struct Pending(Receiver<Answer>);

struct Waiter {
    sender: Sender<Answer>,
    since: Instant,
}

#[derive(Default)]
struct Inbox {
    waiters: HashMap<u32, Waiter>,
    /// Why no more replies will come.
    end: Option<io::ErrorKind>,
}

pub(super) struct Connection {
    ssh: Ssh,
    input: Mutex<ChildStdin>,
    inbox: Arc<Mutex<Inbox>>,
    requests_sent: AtomicU32,
    bytes_received: Arc<AtomicU64>,
    timeout_seconds: AtomicU32,
}

impl Connection {
    pub fn open(login: &str, prompts: Prompts) -> Result<Self> {
        let (ssh, mut input, output) = Ssh::start(login, prompts)?;
        // If ssh has failed already, the end of its output tells so below.
        let _ = input.write_all(&INIT);
        let (inbox, bytes_received) = (Arc::<Mutex<Inbox>>::default(), Arc::<AtomicU64>::default());
        let mut output = BufReader::new(Counted { stream: output, count: bytes_received.clone() });
        let (greeting_sender, greeting) = mpsc::channel();
        let shared_inbox = inbox.clone();
        std::thread::spawn(move || {
            let reply = match Reply::read(&mut output) {
                Ok((_, reply)) => reply,
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    Reply::Failed(Error::malformed())
                }
                Err(_) => return,
            };
            drop(greeting_sender.send(reply));
            deliver(&mut output, &shared_inbox);
        });
        let timeout = if prompts == Prompts::Allowed { Duration::MAX } else { LOGIN_TIMEOUT };
        match greeting.recv_timeout(timeout) {
            Ok(Reply::Version) => ssh.set_connected(),
            Ok(_) => {
                let fault = "the server's answer is not SFTP; its login scripts may print text";
                return Err(Error::Unreachable(fault.into()));
            }
            Err(RecvTimeoutError::Disconnected) => return Err(ssh.failure()),
            Err(RecvTimeoutError::Timeout) => {
                return Err(Error::Unreachable("the server does not answer".into()));
            }
        }
        let (requests_sent, timeout_seconds) = (0.into(), TIMEOUT_SECONDS.into());
        Ok(Self { ssh, input: input.into(), inbox, requests_sent, bytes_received, timeout_seconds })
    }

    pub fn set_timeout(&self, seconds: u32) {
        self.timeout_seconds.store(seconds, Relaxed);
    }

    pub fn is_open(&self) -> bool {
        lock(&self.inbox).end.is_none()
    }

    pub fn close(&self) {
        self.ssh.end();
    }

    pub fn send(&self, request: Request) -> Result<Pending> {
        let (sender, receiver) = mpsc::channel();
        if request.has_impossible_path() {
            let reply = Reply::Failed(Error::NoSuchFile);
            drop(sender.send(Answer { reply, delay: Duration::ZERO }));
            return Ok(Pending(receiver));
        }
        let id = self.requests_sent.fetch_add(1, Relaxed);
        let mut inbox = lock(&self.inbox);
        if inbox.end.is_none() {
            inbox.waiters.insert(id, Waiter { sender, since: Instant::now() });
        }
        drop(inbox);
        lock(&self.input).write_all(&request.encode(id)).map_err(|_| self.loss())?;
        Ok(Pending(receiver))
    }

    /// Waits for as long as anything arrives, since other replies may be ahead of this one. The
    /// silence is counted in waits, so the time that facetty spends suspended is no part of it.
    pub fn wait(&self, pending: &Pending) -> Result<Answer> {
        let (mut silence, mut received) = (0, self.bytes_received.load(Relaxed));
        while silence < self.timeout_seconds.load(Relaxed) {
            match pending.0.recv_timeout(Duration::from_secs(1)) {
                Ok(Answer { reply: Reply::Failed(error), .. }) => return Err(error),
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Disconnected) => return Err(self.loss()),
                Err(RecvTimeoutError::Timeout) => {
                    let before =
                        std::mem::replace(&mut received, self.bytes_received.load(Relaxed));
                    silence = if received == before { silence + 1 } else { 0 };
                }
            }
        }
        Err(Error::Lost(format!("no answer for {silence} s")))
    }

    pub fn ask(&self, request: Request) -> Result<Reply> {
        Ok(self.wait(&self.send(request)?)?.reply)
    }

    fn loss(&self) -> Error {
        let end = lock(&self.inbox).end;
        if end == Some(io::ErrorKind::InvalidData) { Error::malformed() } else { self.ssh.loss() }
    }
}

/// Hands each reply to whoever waits for it, until the stream ends.
fn deliver(stream: &mut impl Read, inbox: &Mutex<Inbox>) {
    let end = loop {
        match Reply::read(stream) {
            Ok((id, reply)) => match lock(inbox).waiters.remove(&id) {
                Some(Waiter { sender, since }) => {
                    drop(sender.send(Answer { reply, delay: since.elapsed() }));
                }
                None => break io::ErrorKind::InvalidData,
            },
            Err(error) => break error.kind(),
        }
    };
    *lock(inbox) = Inbox { waiters: HashMap::new(), end: Some(end) };
}

/// A stream that counts its bytes, by which a slow link is told from a dead one.
struct Counted<R> {
    stream: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.count.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
