//! Errors and warnings as readers make them. The file's name is filled in when they return.

use std::collections::BTreeSet;
use std::io;

use crate::diagnostic::{Diagnostic, Place};
use crate::progress::Cancelled;
use crate::remote;

pub(super) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

pub(super) fn diagnostic(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new("", message)
}

/// Gives a file's name to a diagnostic that has none yet.
pub(super) fn in_file(name: &str, mut diagnostic: Diagnostic) -> Diagnostic {
    if diagnostic.file.is_empty() {
        diagnostic.file = name.into();
    }
    diagnostic
}

/// Gives a place to a diagnostic that has none yet.
pub(super) fn with_place(place: Option<Place>, diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { place: diagnostic.place.or(place), ..diagnostic }
}

/// Prefixes the message with the error's outcome, or with what it was found in.
pub(super) fn with_prefix(outcome: &str, cause: Diagnostic) -> Diagnostic {
    Diagnostic { message: format!("{outcome}: {}", cause.message), ..cause }
}

pub(super) fn io_error(error: io::Error) -> Diagnostic {
    diagnostic(match error.kind() {
        io::ErrorKind::NotFound => "no such file".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        io::ErrorKind::IsADirectory => "a folder, not a file".into(),
        _ => format!("cannot be read: {error}"),
    })
}

impl From<Cancelled> for Diagnostic {
    fn from(cancelled: Cancelled) -> Self {
        diagnostic(cancelled.to_string())
    }
}

impl From<remote::Error> for Diagnostic {
    fn from(error: remote::Error) -> Self {
        diagnostic(error.to_string())
    }
}

/// A message quotes at most this many bytes of a word.
pub(super) const MAX_QUOTED: usize = 60;

/// A word from a file, short enough for a message.
pub(super) fn quoted(word: impl AsRef<[u8]>) -> String {
    quoted_bytes(word.as_ref())
}

fn quoted_bytes(word: &[u8]) -> String {
    let shown = String::from_utf8_lossy(&word[..word.len().min(MAX_QUOTED)]);
    format!("`{shown}{}`", if word.len() > MAX_QUOTED { "…" } else { "" })
}

/// Another crate's message may quote any amount of a file.
pub(super) fn shortened(message: &str) -> &str {
    const MAX_CHARACTERS: usize = 200;
    message.char_indices().nth(MAX_CHARACTERS).map_or(message, |(end, _)| &message[..end])
}

/// What is wrong with some JSON, without its place.
pub(super) fn json_fault(error: &serde_json::Error) -> String {
    let message = error.to_string();
    shortened(message.rsplit_once(" at line ").map_or(&message, |(fault, _)| fault)).into()
}

/// One warning for all that a file's materials ask for and do not get.
pub(super) fn omitted_in_materials(names: &BTreeSet<impl AsRef<[u8]>>) -> Option<Diagnostic> {
    const MAX_NAMES: usize = 12;
    let listed = Vec::from_iter(names.iter().take(MAX_NAMES).map(quoted)).join(", ");
    let more = if names.len() > MAX_NAMES { " and more" } else { "" };
    (!names.is_empty()).then(|| diagnostic(format!("left out of the materials: {listed}{more}")))
}

/// Counts skipped items, of which a million deserve only one warning.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SkipCounter {
    count: usize,
    first: Option<Place>,
}

impl SkipCounter {
    pub fn add(&mut self, place: impl Into<Option<Place>>) {
        self.merge(Self { count: 1, first: place.into() });
    }

    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    pub fn merge(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.or(later.first);
    }

    /// Says "left out 3 faces with …", at the first of them. `noun` takes its plural in -s.
    pub fn warning(self, noun: &str, reason: &str) -> Option<Diagnostic> {
        let plural = if self.count == 1 { "" } else { "s" };
        let message = || format!("left out {} {noun}{plural} {reason}", self.count);
        (!self.is_empty()).then(|| with_place(self.first, diagnostic(message())))
    }
}
