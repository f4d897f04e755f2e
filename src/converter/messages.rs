//! What a converter says, kept in bounded memory and made safe to show.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::process;
use crate::diagnostic::printable;

/// This much is kept of the start, where a compiler has its cause, and of the end, where Python does.
const KEPT_BYTES: usize = 32 << 10;
const MAX_LINE_LENGTH: usize = 400;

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

/// Splits text into printable lines, less those that are blank or repeat the one before.
pub(super) fn lines(text: &str) -> Vec<String> {
    let shown = |line: &str| {
        // A progress bar writes over itself.
        let line = printable(&without_colors(line.trim_end().rsplit('\r').next().unwrap_or(line)));
        match line.char_indices().nth(MAX_LINE_LENGTH) {
            Some((end, _)) => format!("{}…", &line[..end]),
            None => line.trim_end().into(),
        }
    };
    let mut lines = Vec::from_iter(text.lines().map(shown).filter(|line| !line.is_empty()));
    lines.dedup();
    lines
}

/// Drops whole control sequences, of which `printable` would leave litter such as `[31m`.
fn without_colors(line: &str) -> String {
    let mut pieces = line.split("\x1b[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let from_final_letter = piece.trim_start_matches(|c| (' '..='?').contains(&c));
        plain.extend(from_final_letter.chars().skip(1));
    }
    plain
}

/// Returns what is worth the user's attention in a line from a run that succeeded.
pub(super) fn warning(line: &str) -> Option<String> {
    let (label, text) = line.split_once(':').unwrap_or((line, ""));
    let label = label.trim().to_lowercase();
    if label == "warning" && !text.is_empty() {
        return Some(text.trim().into());
    }
    let is_warning = ["warning", "error", "deprecated"].iter().any(|word| label.starts_with(word))
        || line.to_lowercase().contains("warning:");
    is_warning.then(|| line.trim().into())
}

/// Keeps at most this many lines, from the start and the end, with `gap` in place of the rest.
pub(crate) fn abridged<T>(mut lines: Vec<T>, most: usize, gap: T) -> Vec<T> {
    if lines.len() > most && most > 0 {
        let first = (most - 1) / 3;
        lines.splice(first..lines.len() - (most - 1 - first), [gap]);
    }
    lines.truncate(most);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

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

    #[test]
    fn lines_keep_their_indents_and_lose_all_that_a_terminal_would_obey() {
        let text = "\x1b[31;1mred\x1b[0m\r\nred\n\n  ^\x07\n10%\r99%\n\x1b]0;title\x1b\\\u{202e}";
        assert_eq!(lines(text), ["red", "  ^", "99%", "]0;title\\"]);
    }

    #[test]
    fn only_lines_that_say_so_are_warnings() {
        let said = ["WARNING: a: b", "ERROR: c", "x.py:1: UserWarning: d", "ECHO: 0 errors"];
        let warnings = Vec::from_iter(said.into_iter().filter_map(warning));
        assert_eq!(warnings, ["a: b", said[1], said[2]]);
    }

    #[test]
    fn abridging_keeps_both_ends_within_the_count() {
        let of = |most| abridged(Vec::from_iter(1..=9), most, 0);
        assert_eq!([of(0), of(1), of(2), of(4)], [vec![], vec![0], vec![0, 9], vec![1, 0, 8, 9]]);
        assert_eq!(of(9), Vec::from_iter(1..=9));
    }
}
