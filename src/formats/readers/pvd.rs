//! ParaView's `.pvd` is an XML list of files, each with its time and its part.

use memchr::memmem;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::format::{Evidence, Head};
use crate::formats::limits::{BYTES_PER_NAME, Limits};
use crate::formats::series::{Entry, Series, StepFile};
use crate::formats::text;
use crate::formats::text::xml::{MAX_DEPTH, invalid, too_deep, unescaped};

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let text = head.bytes.trim_ascii_start();
    let root = &text[memmem::find(text, b"<VTKFile")?..];
    let root = &root[..memchr::memchr(b'>', root)?];
    let is_collection =
        root.split(|byte| b"\"'".contains(byte)).any(|value| value == b"Collection");
    (text.starts_with(b"<") && is_collection).then_some(Evidence::Signature)
}

/// A solver that is still running, or that was killed, leaves the list open. It is read as far as
/// it goes.
pub(crate) fn list(file: &[u8], limits: &Limits) -> Result<Series> {
    let text = text::decode(file);
    let mut reader = Reader::from_str(&text);
    let place = |offset: u64| {
        let before = &text.as_bytes()[..(offset as usize).min(text.len())];
        Place::Line(1 + memchr::memchr_iter(b'\n', before).count() as u64)
    };
    let (mut entries, mut depth) = (Vec::new(), 0_usize);
    let is_cut_short = loop {
        let offset = reader.buffer_position();
        let tag = match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                return Err(too_deep().at(place(offset)));
            }
            Ok(Event::Start(tag)) => {
                depth += 1;
                tag
            }
            Ok(Event::Empty(tag)) => tag,
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            Ok(Event::Eof) => break depth > 0,
            Ok(_) => continue,
            Err(quick_xml::Error::Syntax(_))
                if !text[text.floor_char_boundary(offset as usize)..].contains('>') =>
            {
                break true;
            }
            Err(error) => return Err(invalid(error).at(place(offset))),
        };
        if tag.name().0 == "DataSet" {
            limits.check_items(entries.len() + 1, BYTES_PER_NAME)?;
            entries.push(entry(&tag).map_err(|error| error.at(place(offset)))?);
        }
    };
    let mut series = Series { is_cut_short, ..Series::of(entries, limits)? };
    if let [.., before, last] = &series.steps[..]
        && is_cut_short
        && last.files.len() < before.files.len()
    {
        series.steps.pop();
    }
    Ok(series)
}

fn entry(tag: &BytesStart) -> Result<Entry> {
    let [mut time, mut file, mut name, mut group, mut part] = [const { None }; 5];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(invalid)?;
        let slot = match attribute.key.0 {
            "timestep" => &mut time,
            "file" => &mut file,
            "name" => &mut name,
            "group" => &mut group,
            "part" => &mut part,
            _ => continue,
        };
        let value = unescaped(&attribute);
        *slot = if value.trim().is_empty() { None } else { Some(value.trim().to_owned()) };
    }
    let part = name.or_else(|| match (group, part) {
        (group, Some(part)) => Some(format!("{} {part}", group.as_deref().unwrap_or("part"))),
        (group, None) => group,
    });
    let name = file.ok_or_else(|| diagnostic("<DataSet> needs a `file`"))?;
    Ok(Entry {
        time: time.as_deref().map(timestep).transpose()?,
        file: StepFile { name, part: part.map(|part| text::name(part.as_bytes())) },
    })
}

fn timestep(text: &str) -> Result<f64> {
    match text::lone_number(text.as_bytes()) {
        Some(time) if time.is_finite() => Ok(time),
        _ => Err(diagnostic(format!(
            "<DataSet> needs a finite number for `timestep`, not {}",
            quoted(text)
        ))),
    }
}
