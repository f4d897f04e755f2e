//! The JSON of a glTF file, alone or inside a GLB with its binary chunk.

use serde_json::Value;

use super::schema::{Asset, Document};
use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::Limits;
use crate::formats::text::{self, Scanner};

const OLD_VERSION: &str = "this is glTF 1, which facetty does not read; export it as glTF 2";

/// This string stands in for a number that is not finite.
const NON_FINITE: &str = "\0";

/// A rough bound on the memory of one parsed JSON object, even an empty one.
const BYTES_PER_OBJECT: usize = 512;

pub(super) fn open<'a>(file: &'a [u8], limits: &Limits) -> Result<(Document, Option<&'a [u8]>)> {
    const HEADER: usize = 12;
    const CHUNK_HEADER: usize = 8;
    if !file.starts_with(b"glTF") {
        return Ok((parse(file, limits, &|line, _| Place::Line(line as u64))?, None));
    }
    if word(file, 4)? == 1 {
        return Err(diagnostic(OLD_VERSION));
    }
    let chunk = |offset: usize| {
        let length = word(file, offset)?;
        let content = file.get(offset + CHUNK_HEADER..).and_then(|rest| rest.get(..length));
        let message = || format!("the file ends inside this chunk of {length} bytes");
        content.ok_or_else(|| diagnostic(message()).at(Place::Byte(offset as u64)))
    };
    let json = chunk(HEADER)?;
    let document = parse(json, limits, &|line, column| {
        let lines = json.split_inclusive(|&byte| byte == b'\n').take(line.saturating_sub(1));
        Place::Byte(
            (HEADER
                + CHUNK_HEADER
                + lines.map(<[u8]>::len).sum::<usize>()
                + column.saturating_sub(1)) as u64,
        )
    })?;
    let second = HEADER + CHUNK_HEADER + json.len();
    let has_binary = file.get(second + 4..second + CHUNK_HEADER) == Some(b"BIN\0");
    Ok((document, has_binary.then(|| chunk(second)).transpose()?))
}

fn word(file: &[u8], offset: usize) -> Result<usize> {
    let bytes = file.get(offset..).and_then(<[u8]>::first_chunk);
    let truncated =
        || diagnostic("the file ends inside a GLB header").at(Place::Byte(file.len() as u64));
    bytes.map(|&bytes| u32::from_le_bytes(bytes) as usize).ok_or_else(truncated)
}

/// Scripts write null, [] or -1 for what they lack, and 3.0 for 3.
fn parse_leniently(json: &str) -> Option<Document> {
    /// A tree of values takes many times the memory of its text.
    const MAX_LENGTH: usize = 32 << 20;
    fn tidy(value: &mut Value) {
        match value {
            Value::Object(members) => {
                let is_index =
                    |key: &str| matches!(key, "material" | "indices" | "mesh" | "skin" | "sampler");
                let is_non_finite = |value: &Value| match value {
                    Value::Array(items) => items.iter().any(|item| item == NON_FINITE),
                    value => value == NON_FINITE,
                };
                members.retain(|key, value| {
                    let is_absent = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
                    !(is_absent || is_non_finite(value) || is_index(key) && *value == -1)
                });
                members.values_mut().for_each(tidy);
            }
            Value::Array(items) => items.iter_mut().for_each(tidy),
            Value::Number(number) => {
                if let Some(whole) =
                    number.as_f64().filter(|&float| float == f64::from(float as u32))
                {
                    *number = (whole as u32).into();
                }
            }
            _ => {}
        }
    }
    if json.len() > MAX_LENGTH {
        return None;
    }
    let mut value = serde_json::from_str(json).ok()?;
    tidy(&mut value);
    // Reading from the tree itself would compile the whole schema a second time.
    let tidied = value.to_string();
    drop(value);
    serde_json::from_str(&tidied).ok()
}

/// Parses JSON that has `inf`, `NaN` or the like for a number, as C and Python print them. A field
/// that holds one keeps its default.
fn parse_with_non_finite(json: &str) -> Option<Document> {
    let (mut mended, mut rest, mut count) = (String::new(), json, 0);
    while let Some(first) = rest.chars().next() {
        let is_separator = |next: char| next.is_whitespace() || "{}[],:\"".contains(next);
        let length = match first {
            '"' => string_length(rest.as_bytes())?,
            _ => rest.find(is_separator).unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length);
        if Scanner::new(token.as_bytes()).try_number().is_some_and(|number| !number.is_finite()) {
            mended += &Value::from(NON_FINITE).to_string();
            count += 1;
        } else {
            mended += token;
        }
        rest = after;
    }
    if count == 0 {
        return None;
    }
    let document = serde_json::from_str(&mended).ok().or_else(|| parse_leniently(&mended))?;
    Some(Document { non_finite: count, ..document })
}

/// The length of the string at the start, with its quotes.
fn string_length(json: &[u8]) -> Option<usize> {
    let mut end = 1;
    loop {
        end += memchr::memchr2(b'"', b'\\', json.get(end..)?)?;
        if json[end] == b'"' {
            return Some(end + 1);
        }
        end += 2;
    }
}

fn parse(json: &[u8], limits: &Limits, place: &dyn Fn(usize, usize) -> Place) -> Result<Document> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        asset: Asset,
    }
    limits.check_items(memchr::memchr_iter(b'{', json).count(), BYTES_PER_OBJECT)?;
    let json = text::decode(json);
    let json = json.trim_end_matches(['\0', '\x1A']);
    let strict = serde_json::from_str(json);
    let document: Document = strict
        .or_else(|error| parse_leniently(json).or_else(|| parse_with_non_finite(json)).ok_or(error))
        .map_err(|error| {
            let is_old =
                |file: Versioned| file.asset.version.to_string().trim_matches('"').starts_with('1');
            if serde_json::from_str(json).is_ok_and(is_old) {
                return diagnostic(OLD_VERSION);
            }
            let cause = error.to_string();
            let cause: String =
                cause.split(" at line ").next().unwrap_or_default().chars().take(200).collect();
            let place = place(error.line(), error.column());
            // Most glTF is all on one line.
            let column = if matches!(place, Place::Line(_)) {
                format!(", at column {}", error.column())
            } else {
                String::new()
            };
            diagnostic(format!("invalid glTF: {cause}{column}")).at(place)
        })?;
    if document.asset.is_none() && document.meshes.is_empty() {
        return Err(diagnostic("this is JSON, but not glTF: it has no `asset` and no `meshes`"));
    }
    Ok(document)
}
