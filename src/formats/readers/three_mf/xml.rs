//! The start tags of an XML text, which is all that 3MF needs of it.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};

use super::namespaces::Namespaces;
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_place};
use crate::formats::text::lone_number;
use crate::formats::text::xml::{MAX_DEPTH, invalid, too_deep, unescaped};
use crate::progress::Progress;

pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    pub place: Place,
    pub namespaces: &'a Namespaces,
}

/// Errors get the line of the tag. An element of a foreign namespace is skipped with its content.
pub(super) fn each_tag(
    text: &str,
    progress: &Progress,
    visit: &mut dyn FnMut(&Tag) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::from_str(text);
    let (mut line, mut counted, mut depth) = (1, 0, 0_usize);
    let (mut namespaces, mut foreign_depth) = (Namespaces::default(), None);
    loop {
        let tag_depth = depth;
        let offset = (reader.buffer_position() as usize).min(text.len());
        line +=
            text.as_bytes()[counted..offset].iter().filter(|&&byte| byte == b'\n').count() as u64;
        counted = offset;
        let place = Place::Line(line);
        let start = match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => Err(too_deep()),
            Ok(Event::Start(start)) => {
                depth += 1;
                Ok(start)
            }
            Ok(Event::Empty(start)) => Ok(start),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            Ok(Event::Eof) if depth > 0 => Err(invalid("the text ends inside an element")),
            Ok(Event::Eof) => return Ok(()),
            Ok(_) => continue,
            Err(error) => Err(invalid(error)),
        };
        let start = start.map_err(|error| error.at(place))?;
        progress.advance(offset as f32 / text.len() as f32)?;
        if foreign_depth.is_some_and(|foreign| tag_depth > foreign) {
            continue;
        }
        namespaces.leave(tag_depth);
        declare_namespaces(&start, tag_depth, &mut namespaces).map_err(|error| error.at(place))?;
        let is_foreign = namespaces.is_foreign(split(start.name().0).0);
        foreign_depth = is_foreign.then_some(tag_depth);
        if is_foreign {
            continue;
        }
        visit(&Tag { start, place, namespaces: &namespaces })
            .map_err(|error| with_place(Some(place), error))?;
    }
}

fn declare_namespaces(start: &BytesStart, depth: usize, namespaces: &mut Namespaces) -> Result<()> {
    // Vertices and triangles come by the million, and seldom have this letter.
    if !start.attributes_raw().contains('m') {
        return Ok(());
    }
    for attribute in start.attributes().with_checks(false).map_while(Result::ok) {
        if let ("xmlns", prefix) | (prefix @ "", "xmlns") = split(attribute.key.0) {
            if namespaces.len() == Namespaces::MAX_DECLARATIONS {
                return Err(invalid("too many namespaces are declared"));
            }
            namespaces.declare(prefix, attribute.value.trim(), depth);
        }
    }
    Ok(())
}

/// A name's prefix, which may be empty, and the rest.
fn split(name: &str) -> (&str, &str) {
    let colon = name.bytes().position(|byte| byte == b':');
    colon.map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}

impl Tag<'_> {
    /// The name without its namespace prefix. Attributes are named likewise.
    pub fn name(&self) -> &str {
        split(self.start.name().0).1
    }

    /// The values of several attributes in one pass, with their escapes left in.
    pub fn values<const N: usize>(&self, names: [&str; N]) -> [Option<Cow<'_, str>>; N] {
        let mut values = [const { None }; N];
        for attribute in self.start.attributes().with_checks(false).map_while(Result::ok) {
            let (prefix, local) = split(attribute.key.0);
            if let Some(index) = names.iter().position(|&name| name == local)
                && (prefix.is_empty() || prefix != "xmlns" && !self.namespaces.is_foreign(prefix))
            {
                values[index] = Some(attribute.value);
            }
        }
        values
    }

    pub fn text(&self, name: &str) -> Option<String> {
        let [value] = self.values([name]);
        Some(unescaped(&Attribute { key: self.start.name(), value: value? }))
    }

    pub fn index(&self, name: &str) -> Option<u32> {
        self.text(name)?.trim().parse().ok()
    }

    pub fn required_index(&self, name: &str) -> Result<u32> {
        self.index(name).ok_or_else(|| self.lacks(name, self.text(name).as_deref()))
    }

    pub fn numbers<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for ((number, value), name) in numbers.iter_mut().zip(self.values(names)).zip(names) {
            *number = value
                .as_deref()
                .and_then(self::number)
                .ok_or_else(|| self.lacks(name, value.as_deref()))?;
        }
        Ok(numbers)
    }

    #[cold]
    pub fn lacks(&self, name: &str, found: Option<&str>) -> Diagnostic {
        let found = found.map(|found| format!(", not {}", quoted(found))).unwrap_or_default();
        diagnostic(format!("<{}> needs a number for `{name}`{found}", self.name()))
    }
}

pub(super) fn number(text: &str) -> Option<f64> {
    lone_number(text.as_bytes())
}
