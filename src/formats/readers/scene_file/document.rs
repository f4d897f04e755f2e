//! A scene file's text, and the way from a span of its bytes to a line with carets.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::long_lists::{self, LongList};
use super::memory;
use crate::diagnostic::{Diagnostic, Excerpt, Place};
use crate::formats::diagnostics::{Result, diagnostic};

/// The most characters quoted before an error's span, in it, and after it.
const QUOTED: usize = 48;

pub(super) struct Document<'a> {
    pub text: &'a str,
    line_ends: Vec<usize>,
    long_lists: Vec<LongList>,
    /// The text with blanks for the items of those lists, so that all else keeps its place.
    outline: String,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str) -> Self {
        let (long_lists, mut outline) = (long_lists::find(text), String::with_capacity(text.len()));
        for LongList { inside, .. } in &long_lists {
            outline += &text[outline.len()..inside.start];
            outline.extend(std::iter::repeat_n(' ', inside.len()));
        }
        outline += &text[outline.len()..];
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        Self { text, line_ends, long_lists, outline }
    }

    /// The most bytes that parsing takes at any one time.
    pub fn memory_to_parse(&self) -> u64 {
        let batches = self.long_lists.iter().flat_map(|list| &list.batches);
        let largest = batches.map(|batch| memory::to_parse(&self.text[batch.clone()])).max();
        memory::to_parse(&self.outline) + largest.unwrap_or(0)
    }

    /// The tree, in which the long lists are empty.
    pub fn parse(&self) -> Result<Spanned<DeTable<'_>>> {
        DeTable::parse(&self.outline).map_err(|error| self.syntax_error(&error, 0))
    }

    /// Parses the long list whose bracket is at `start`, if there is one. `visit` gets each batch
    /// as a list, with the offset that its spans count from.
    pub fn parse_long_list(
        &self,
        start: usize,
        mut visit: impl FnMut(&Spanned<DeValue>, usize) -> Result<()>,
    ) -> Result<()> {
        let found = self.long_lists.binary_search_by_key(&(start + 1), |list| list.inside.start);
        for batch in found.iter().flat_map(|&index| &self.long_lists[index].batches) {
            let (list, offset) = (format!("[{}]", &self.text[batch.clone()]), batch.start - 1);
            let parsed =
                DeValue::parse(&list).map_err(|error| self.syntax_error(&error, offset))?;
            visit(&parsed, offset)?;
        }
        Ok(())
    }

    fn syntax_error(&self, error: &toml::de::Error, offset: usize) -> Diagnostic {
        let Some(span) = error.span() else { return diagnostic(error.message()) };
        let hint = syntax_hint(&self.text[self.line_about(span.start + offset)]);
        self.error(span.start + offset..span.end + offset, format!("{}{hint}", error.message()))
    }

    fn line_index(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset)
    }

    fn line_about(&self, offset: usize) -> Range<usize> {
        let index = self.line_index(offset);
        let start = index.checked_sub(1).map_or(0, |previous| self.line_ends[previous] + 1);
        start..self.line_ends.get(index).copied().unwrap_or(self.text.len())
    }

    pub fn place(&self, offset: usize) -> Place {
        Place::Line(self.line_index(offset) as u64 + 1)
    }

    /// Quotes the line on which the span starts.
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        // What is missing at the end of the file is missing from its last line.
        let start = self.text.floor_char_boundary(span.start.min(self.text.trim_end().len()));
        let line = self.line_about(start);
        let end = self.text.ceil_char_boundary(span.end.clamp(start, line.end));
        let head = |text: &str| match text.char_indices().nth(QUOTED) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text.into(),
        };
        let tail = |text: &str| match text.char_indices().nth_back(QUOTED) {
            Some((cut, _)) if cut > 0 => format!("…{}", &text[cut..]),
            _ => text.into(),
        };
        diagnostic(message).at(self.place(start)).with_excerpt(Excerpt {
            before: tail(&self.text[line.start..start]),
            fault: head(&self.text[start..end]),
            after: head(&self.text[end..line.end]),
        })
    }
}

/// Advice for the syntax errors that TOML's own messages do not explain.
fn syntax_hint(line: &str) -> &'static str {
    let value = line.split_once('=').map_or(line, |(_, value)| value);
    if line.starts_with("```") {
        "; remove this Markdown fence"
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "; this line has a no-break or wide space, where TOML needs a plain one"
    } else if value.contains(['“', '”', '‘', '’']) {
        "; use straight quotes, \" or '"
    } else if value.trim_start().starts_with('#') {
        "; a colour goes in quotes, as in \"#c08040\""
    } else if value.contains(['"', '\'']) {
        if value.contains('\\') { "; write a path with `/`, or in single quotes" } else { "" }
    } else if value.contains(['*', '/', '^', '(', '−', '×', 'π']) || value.contains("pi") {
        "; a formula goes in quotes, as in \"2*pi\""
    } else {
        ""
    }
}
