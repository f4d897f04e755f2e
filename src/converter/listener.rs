//! Reading what a converter says, in bounded memory.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::process;

/// This much is kept of the start, where a compiler has its cause, and of the end, where Python does.
const KEPT_BYTES: usize = 32 << 10;

#[derive(Default)]
struct Transcript {
    start: Vec<u8>,
    end: Vec<u8>,
    total_bytes: u64,
}

impl Transcript {
    fn push(&mut self, bytes: &[u8]) {
        self.total_bytes += bytes.len() as u64;
        let (first, rest) = bytes.split_at(bytes.len().min(KEPT_BYTES - self.start.len()));
        self.start.extend_from_slice(first);
        self.end.extend_from_slice(rest);
        self.end.drain(..self.end.len().saturating_sub(KEPT_BYTES));
    }

    fn text(&self) -> String {
        let is_whole = self.total_bytes == (self.start.len() + self.end.len()) as u64;
        let gap = if is_whole { "" } else { "\n…\n" };
        String::from_utf8_lossy(&[&self.start, gap.as_bytes(), &self.end].concat()).into()
    }
}

/// A thread reads the stream as it is written, so that the converter never waits.
pub(super) struct Listener {
    transcript: Arc<Mutex<Transcript>>,
    thread: JoinHandle<()>,
}

impl Listener {
    pub fn start(mut stream: impl Read + Send + 'static) -> io::Result<Self> {
        let transcript = Arc::<Mutex<Transcript>>::default();
        let wanted = Arc::downgrade(&transcript);
        let thread = std::thread::Builder::new().name("converter".into()).spawn(move || {
            let mut buffer = vec![0; 2 * KEPT_BYTES];
            loop {
                match (stream.read(&mut buffer), wanted.upgrade()) {
                    (Ok(count @ 1..), Some(transcript)) => lock(&transcript).push(&buffer[..count]),
                    (Err(error), _) if error.kind() == io::ErrorKind::Interrupted => {}
                    _ => return,
                }
            }
        })?;
        Ok(Self { transcript, thread })
    }

    pub fn total_bytes(&self) -> u64 {
        lock(&self.transcript).total_bytes
    }

    /// A server that the converter started may hold the stream open, so the wait for its end is short.
    pub fn finish(self) -> String {
        process::wait_briefly(|| self.thread.is_finished());
        lock(&self.transcript).text()
    }
}

fn lock(transcript: &Mutex<Transcript>) -> MutexGuard<'_, Transcript> {
    transcript.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::converter::messages::{MAX_LINE_LENGTH, lines};

    #[test]
    fn a_flood_keeps_its_start_and_its_end() {
        let stream = b"first\n".chain(io::repeat(b'x').take(1 << 20)).chain(&b"\nlast"[..]);
        let listener = Listener::start(stream).unwrap();
        while listener.total_bytes() < (1 << 20) + 11 {
            std::thread::yield_now();
        }
        let text = listener.finish();
        assert!(text.len() < 3 * KEPT_BYTES);
        let cut = "x".repeat(MAX_LINE_LENGTH) + "…";
        assert_eq!(lines(&text), ["first", &cut, "…", &cut, "last"]);
    }
}
