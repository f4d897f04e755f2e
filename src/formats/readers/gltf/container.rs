//! The JSON of a glTF file, alone or inside a GLB with its binary chunk.

use super::lenient;
use super::schema::{Asset, Document};
use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic, json_fault};
use crate::formats::limits::Limits;
use crate::formats::text;

const OLD_VERSION: &str = "this is glTF 1, which facetty does not read; export it as glTF 2";

/// A rough bound on the memory of one parsed JSON object, even an empty one.
const BYTES_PER_OBJECT: usize = 512;

pub(super) fn open<'a>(file: &'a [u8], limits: &Limits) -> Result<(Document, Option<&'a [u8]>)> {
    const HEADER: usize = 12;
    const CHUNK_HEADER: usize = 8;
    if !file.starts_with(b"glTF") {
        return Ok((parse(file, limits, &|line, _| Place::Line(line as u64))?, None));
    }
    if read_u32(file, 4)? == 1 {
        return Err(diagnostic(OLD_VERSION));
    }
    let chunk = |offset: usize| {
        let length = read_u32(file, offset)?;
        let content = file.get(offset + CHUNK_HEADER..).and_then(|rest| rest.get(..length));
        let message = || format!("the file ends inside this chunk of {length} bytes");
        content.ok_or_else(|| diagnostic(message()).at(Place::Byte(offset as u64)))
    };
    let json = chunk(HEADER)?;
    let document = parse(json, limits, &|line, column| {
        let lines = json.split_inclusive(|&byte| byte == b'\n').take(line.saturating_sub(1));
        let within = lines.map(<[u8]>::len).sum::<usize>() + column.saturating_sub(1);
        Place::Byte((HEADER + CHUNK_HEADER + within) as u64)
    })?;
    let second = HEADER + CHUNK_HEADER + json.len();
    let has_binary = file.get(second + 4..second + CHUNK_HEADER) == Some(b"BIN\0");
    Ok((document, has_binary.then(|| chunk(second)).transpose()?))
}

fn read_u32(file: &[u8], offset: usize) -> Result<usize> {
    let bytes = file.get(offset..).and_then(<[u8]>::first_chunk);
    let truncated =
        || diagnostic("the file ends inside a GLB header").at(Place::Byte(file.len() as u64));
    bytes.map(|&bytes| u32::from_le_bytes(bytes) as usize).ok_or_else(truncated)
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
    let document: Document =
        strict.or_else(|error| lenient::parse(json).ok_or(error)).map_err(|error| {
            let is_old =
                |file: Versioned| file.asset.version.to_string().trim_matches('"').starts_with('1');
            if serde_json::from_str(json).is_ok_and(is_old) {
                return diagnostic(OLD_VERSION);
            }
            let cause = json_fault(&error);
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
