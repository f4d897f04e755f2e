//! ParaView's `.series` is a JSON list of files, each with its time.

use memchr::memmem;
use serde::Deserialize;

use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic, json_fault};
use crate::formats::format::{Evidence, Head};
use crate::formats::limits::{BYTES_PER_NAME, Limits};
use crate::formats::series::{Entry, Series, StepFile};
use crate::formats::text;

#[derive(Deserialize)]
#[serde(expecting = "an object with `files`")]
struct Document {
    files: Vec<File>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `name` and `time`")]
struct File {
    name: String,
    time: Option<f64>,
}

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let is_named = head.extension == "series";
    let has_key = || memmem::find(head.bytes, b"\"file-series-version\"").is_some();
    (head.bytes.trim_ascii_start().starts_with(b"{") && (is_named || has_key()))
        .then_some(Evidence::Signature)
}

/// A file with no time takes its place in the list, from 0.
pub(crate) fn list(file: &[u8], limits: &Limits) -> Result<Series> {
    limits.check_items(file.iter().filter(|byte| b"{[".contains(byte)).count(), BYTES_PER_NAME)?;
    let mut json = text::decode(file).into_owned().into_bytes();
    blank_trailing_commas(&mut json);
    let Document { files } = serde_json::from_slice(&json).map_err(|error| {
        diagnostic(format!("not a valid series: {}", json_fault(&error)))
            .at(Place::Line(error.line().max(1) as u64))
    })?;
    let entry = |(index, File { name, time }): (usize, File)| Entry {
        time: time.or(Some(index as f64)),
        file: StepFile { name, part: None },
    };
    Series::of(files.into_iter().enumerate().map(entry).collect(), limits)
}

/// A solver that prints a line for each step ends the last one with a comma too.
fn blank_trailing_commas(json: &mut [u8]) {
    let (mut is_in_string, mut is_escaped, mut comma) = (false, false, None);
    for at in 0..json.len() {
        match json[at] {
            _ if is_escaped => is_escaped = false,
            b'\\' if is_in_string => is_escaped = true,
            b'"' => (is_in_string, comma) = (!is_in_string, None),
            byte if is_in_string || byte.is_ascii_whitespace() => {}
            b',' => comma = Some(at),
            b']' | b'}' => comma.take().into_iter().for_each(|comma| json[comma] = b' '),
            _ => comma = None,
        }
    }
}
