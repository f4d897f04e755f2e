//! The lines of a table in text, and the *cells* into which a separator divides each.

use crate::formats::text::{Scanner, lone_number};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Blanks,
    Byte(u8),
}

impl Separator {
    /// Where two find as many numbers in a line, the earlier is meant.
    pub const ALL: [Self; 4] = [Self::Byte(b';'), Self::Byte(b'|'), Self::Byte(b','), Self::Blanks];

    /// Replaces `cells` with those of the line, without their blanks and quotes.
    pub fn split<'a>(self, line: &'a [u8], cells: &mut Vec<&'a [u8]>) {
        cells.clear();
        let Self::Byte(separator) = self else {
            let mut scanner = Scanner::new(line);
            return cells.extend(std::iter::from_fn(|| scanner.word()).map(unquoted));
        };
        let (mut start, mut end, mut is_quoted) = (0, line.len(), false);
        for (at, &byte) in line.iter().enumerate() {
            if byte == b'"' {
                is_quoted = !is_quoted;
            } else if byte == separator && !is_quoted {
                cells.push(unquoted(&line[start..at]));
                start = at + 1;
            } else if byte == b'#' && !is_quoted && at > start && line[at - 1].is_ascii_whitespace()
            {
                end = at;
                break;
            }
        }
        cells.push(unquoted(&line[start..end]));
    }
}

fn unquoted(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        plain => plain,
    }
}

#[inline]
pub(super) fn number(cell: &[u8]) -> Option<f64> {
    fast_float2::parse(cell).ok().or_else(|| lone_number(cell))
}

/// Whether the cell is how a spreadsheet or a statistics program writes no value.
pub(super) fn is_missing(cell: &[u8]) -> bool {
    ["", "na", "n/a", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
    /// The text from the start of this line to the end of all lines.
    pub onward: &'a [u8],
}

impl Line<'_> {
    pub fn is_blank_or_comment(&self) -> bool {
        self.text.starts_with(b"//")
            || self.text.starts_with(b"%")
            || !Scanner::new(self.text).has_word()
    }

    /// The line's number of points, if that is all it has.
    pub fn count(&self) -> Option<u64> {
        let mut scanner = Scanner::new(self.text);
        let count = scanner.try_count()?;
        (!scanner.has_word()).then_some(count)
    }
}

pub(super) fn lines(mut scanner: Scanner<'_>) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || {
        let (onward, number) = (scanner.unread(), scanner.line());
        scanner.next_line();
        let text = onward[..onward.len() - scanner.unread().len()].trim_ascii();
        (!onward.is_empty()).then_some(Line { text, number, onward })
    })
}
