//! The elements of an XML file as a tree, and the appended data after them, which is no XML.

use std::borrow::Cow;

use memchr::memmem;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::diagnostic::{Diagnostic, Place};
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::limits::{BYTES_PER_NAME, Limits};
use crate::formats::text::xml::{MAX_DEPTH, invalid, too_deep, unescaped};
use crate::formats::text::{self, Scanner};

pub(super) fn has_signature(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"<") && memmem::find(head, b"<VTKFile").is_some()
}

#[derive(Default)]
pub(super) struct Element<'a> {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element<'a>>,
    line: u64,
    /// The first run of text that is not blank, and the line where that starts.
    pub text: &'a [u8],
    pub text_line: u64,
}

/// A file in two parts.
pub(super) struct Document<'a> {
    /// The XML ends with the start tag of the appended data, if there is any.
    markup: Cow<'a, str>,
    /// The bytes after the underscore that starts the appended data.
    pub appended: Option<&'a [u8]>,
}

fn cut_short(place: Place) -> Diagnostic {
    diagnostic("the file is cut short: it ends before </VTKFile>").at(place)
}

impl<'a> Document<'a> {
    pub fn new(file: &'a [u8]) -> Result<Self> {
        let Some(start) = memmem::find(file, b"<AppendedData") else {
            return Ok(Self { markup: text::decode(file), appended: None });
        };
        let tag_end =
            memchr::memchr(b'>', &file[start..]).map_or(file.len(), |end| start + end + 1);
        let (markup, rest) = file.split_at(tag_end);
        if memmem::rfind(rest, b"</VTKFile>").is_none() {
            return Err(cut_short(Place::Byte(file.len() as u64)));
        }
        let data = memchr::memchr(b'_', rest).map_or(&[][..], |mark| &rest[mark + 1..]);
        Ok(Self { markup: text::decode(markup), appended: Some(data) })
    }

    pub fn root(&self, limits: &Limits) -> Result<Element<'_>> {
        let text = self.markup.as_bytes();
        let mut reader = Reader::from_str(&self.markup);
        let (mut open, mut line, mut items) = (Vec::<Element>::new(), 1, 0);
        loop {
            let (start, first_line) = (reader.buffer_position() as usize, line);
            let event = reader.read_event();
            let read = text.get(start..reader.buffer_position() as usize).unwrap_or_default();
            line += memchr::memchr_iter(b'\n', read).count() as u64;
            let closes = match &event {
                Ok(Event::Start(tag) | Event::Empty(tag)) => {
                    if open.len() == MAX_DEPTH {
                        return Err(too_deep().at(Place::Line(first_line)));
                    }
                    items += 1 + read.len() / 16;
                    limits.check_items(items, BYTES_PER_NAME)?;
                    open.push(Element::new(tag, first_line)?);
                    matches!(event, Ok(Event::Empty(_)))
                }
                Ok(Event::Text(_)) if !read.trim_ascii().is_empty() => {
                    if let Some(element) = open.last_mut().filter(|element| element.text.is_empty())
                    {
                        (element.text, element.text_line) = (read, first_line);
                    }
                    false
                }
                Ok(Event::End(_)) => true,
                Ok(Event::Eof) if self.appended.is_some() && !open.is_empty() => true,
                Ok(Event::Eof) => return Err(cut_short(Place::Line(line))),
                Ok(_) => false,
                Err(quick_xml::Error::Syntax(_))
                    if !text[start.min(text.len())..].contains(&b'>') =>
                {
                    return Err(cut_short(Place::Line(line)));
                }
                Err(error) => return Err(invalid(error).at(Place::Line(first_line))),
            };
            if closes && let Some(element) = open.pop() {
                match open.last_mut() {
                    Some(parent) => parent.children.push(element),
                    None if element.name == "VTKFile" => return Ok(element),
                    None => return Err(element.error("is the root, where <VTKFile> should be")),
                }
            }
        }
    }
}

impl<'a> Element<'a> {
    fn new(tag: &BytesStart, line: u64) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| invalid(error).at(Place::Line(line)))?;
            attributes.push((attribute.key.0.to_owned(), unescaped(&attribute)));
        }
        Ok(Self { name: tag.name().0.to_owned(), attributes, line, ..Self::default() })
    }

    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    /// The message follows the element's name.
    pub fn error(&self, message: &str) -> Diagnostic {
        diagnostic(format!("<{}> {message}", text::name(self.name.as_bytes()))).at(self.place())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let attribute = self.attributes.iter().find(|(own, _)| own.eq_ignore_ascii_case(key));
        attribute.map(|(_, value)| value.trim()).filter(|value| !value.is_empty())
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Element<'a>> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element<'a>> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn require_child(&self, name: &str) -> Result<&Element<'a>> {
        self.child(name)
            .ok_or_else(|| self.error(&format!("has no <{}>", text::name(name.as_bytes()))))
    }

    pub fn numbers<const N: usize>(&self, key: &str) -> Result<Option<[f64; N]>> {
        let Some(value) = self.get(key) else { return Ok(None) };
        let mut scanner = Scanner::new(value.as_bytes());
        let numbers = Vec::from_iter(std::iter::from_fn(|| scanner.try_number()).take(N));
        let error =
            |_| self.error(&format!("needs {N} numbers for `{key}`, not {}", quoted(value)));
        numbers.try_into().map(Some).map_err(error)
    }

    pub fn count(&self, key: &str) -> Result<Option<usize>> {
        let Some(value) = self.get(key) else { return Ok(None) };
        let count = Scanner::new(value.as_bytes())
            .try_count()
            .and_then(|count| usize::try_from(count).ok());
        count
            .map(Some)
            .ok_or_else(|| self.error(&format!("needs a count for `{key}`, not {}", quoted(value))))
    }
}
