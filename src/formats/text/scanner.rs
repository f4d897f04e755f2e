//! Words and numbers, line by line.
//!
//! A line ends at LF, CR or CRLF, unless a backslash continues it. `#` starts a comment.

use glam::DVec3;

use super::number::{leading_integer, parse_unusual};
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::diagnostics::{Result, diagnostic, quoted};

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    rest: &'a [u8],
    line: u64,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::from_line(text, 1)
    }

    pub fn from_line(text: &'a [u8], line: u64) -> Self {
        Self { rest: text, line }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    pub fn unread(&self) -> &'a [u8] {
        self.rest
    }

    pub fn diagnostic(&self, message: impl Into<String>) -> Diagnostic {
        diagnostic(message).at(self.place())
    }

    /// Says what should have stood where the scanner is, and what does.
    #[cold]
    pub fn expected(mut self, what: &str) -> Diagnostic {
        let found = match self.word() {
            Some(word) => quoted(word),
            None if self.rest.is_empty() => "the end of the file".into(),
            None => "the end of the line".into(),
        };
        self.diagnostic(format!("expected {what}, found {found}"))
    }

    /// Moves to the next word on this line, if there is one.
    #[inline(always)]
    pub fn has_word(&mut self) -> bool {
        loop {
            match self.rest {
                [b' ', rest @ ..] => self.rest = rest,
                [b'$'..=b'[' | b']'..=b'~', ..] => return true,
                [] | [b'\n' | b'\r' | b'#', ..] => return false,
                _ => {
                    if !self.skip_unusual_blank() {
                        return true;
                    }
                }
            }
        }
    }

    fn skip_unusual_blank(&mut self) -> bool {
        let Some(length) = blank_length(self.rest) else { return false };
        let continues = self.rest.starts_with(b"\\");
        self.rest = &self.rest[length..];
        if continues {
            self.next_line();
        }
        true
    }

    /// Moves to the next word on this line or a later one, if there is one.
    #[inline(always)]
    pub fn find_word(&mut self) -> bool {
        while !self.has_word() {
            if self.rest.is_empty() {
                return false;
            }
            self.next_line();
        }
        true
    }

    /// Skips what is left of this line.
    #[inline(always)]
    pub fn next_line(&mut self) {
        if !self.rest.starts_with(b"\n") {
            self.take_to_line_end();
        }
        if let [b'\r', b'\n', rest @ ..] | [_, rest @ ..] = self.rest {
            self.rest = rest;
            self.line += 1;
        }
    }

    fn take_to_line_end(&mut self) -> &'a [u8] {
        self.take(memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()))
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    #[inline(always)]
    pub fn word(&mut self) -> Option<&'a [u8]> {
        if !self.has_word() {
            return None;
        }
        let mut length = 1;
        while !ends_word(&self.rest[length..]) {
            length += 1;
        }
        Some(self.take(length))
    }

    /// The next word in lower case, to match against. Empty if there is none or it is too long.
    #[inline(always)]
    pub fn keyword<'b>(&mut self, buffer: &'b mut [u8; 16]) -> &'b [u8] {
        let word = self.word().filter(|word| word.len() <= buffer.len()).unwrap_or_default();
        for (lower, byte) in buffer.iter_mut().zip(word) {
            *lower = byte.to_ascii_lowercase();
        }
        &buffer[..word.len()]
    }

    /// The rest of the line as a name, which may hold blanks and `#`. A comment after it needs a
    /// blank on both sides of its `#`, as `Material #25` is a name.
    pub fn phrase(&mut self) -> &'a [u8] {
        self.has_word();
        let line = self.take_to_line_end();
        let is_comment = |three: &[u8]| matches!(three, [b' ' | b'\t', b'#', b' ' | b'\t']);
        line[..line.windows(3).position(is_comment).unwrap_or(line.len())].trim_ascii()
    }

    /// Takes the next word of this line if it is a number.
    #[inline(always)]
    pub fn try_number(&mut self) -> Option<f64> {
        if !self.has_word() {
            return None;
        }
        if let Ok((value, length)) = fast_float2::parse_partial(self.rest)
            && self.rest.get(length).is_none_or(|&next| next <= b' ')
        {
            self.take(length);
            return Some(value);
        }
        self.try_unusual_number()
    }

    #[cold]
    fn try_unusual_number(&mut self) -> Option<f64> {
        let mut ahead = *self;
        let mut length = ahead.word()?.len();
        // Microsoft's C runtime prints 1.#INF and 1.#QNAN, which rounding to few digits makes 1.#IO
        // or 1.#J.
        let is_one = matches!(self.rest[..length], [.., b'1', b'.' | b',']);
        if is_one && matches!(ahead.rest, [b'#', b'I' | b'J' | b'Q' | b'R' | b'S', ..]) {
            length += ahead.take(1).len() + ahead.word()?.len();
        }
        let value = parse_unusual(&self.rest[..length])?;
        *self = ahead;
        Some(value)
    }

    #[inline(always)]
    pub fn number(&mut self, what: &str) -> Result<f64> {
        self.try_number().ok_or_else(|| self.expected(what))
    }

    #[inline(always)]
    pub fn vec3(&mut self) -> Result<DVec3> {
        let what = "a coordinate";
        Ok(DVec3::new(self.number(what)?, self.number(what)?, self.number(what)?))
    }

    /// Takes the next word of this line if it is a whole number from 0, even one written `3.0`.
    #[inline(always)]
    pub fn try_count(&mut self) -> Option<u64> {
        let mut ahead = *self;
        ahead.has_word();
        let count = match ahead.digits() {
            Some(count) if ahead.at_word_end() => u64::try_from(count).ok()?,
            _ => {
                ahead = *self;
                ahead.try_number().filter(|&value| value >= 0.0 && value.fract() == 0.0)? as u64
            }
        };
        *self = ahead;
        Some(count)
    }

    #[inline(always)]
    pub fn count(&mut self, what: &str) -> Result<u64> {
        self.try_count().ok_or_else(|| self.expected(what))
    }

    /// The number of whole numbers that come next on this line, and a scanner that is past them.
    pub fn leading_counts(mut self) -> (usize, Self) {
        (std::iter::from_fn(|| self.try_count()).count(), self)
    }

    /// Takes a signed integer that starts right here and may be part of a word.
    #[inline(always)]
    pub fn digits(&mut self) -> Option<i64> {
        let (value, length) = leading_integer(self.rest)?;
        self.take(length);
        Some(value)
    }

    /// Takes `byte` if it stands right here.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.rest.first() == Some(&byte);
        self.take(usize::from(found));
        found
    }

    #[inline(always)]
    pub fn at_word_end(&self) -> bool {
        ends_word(self.rest)
    }
}

/// Parses a text that is one number and nothing else.
#[inline]
pub(crate) fn lone_number(text: &[u8]) -> Option<f64> {
    let mut scanner = Scanner::new(text);
    let number = scanner.try_number()?;
    (!scanner.has_word()).then_some(number)
}

#[inline(always)]
fn ends_word(rest: &[u8]) -> bool {
    match rest {
        [] | [..=b' ' | b'#', ..] => true,
        [b'\\' | 0x80.., ..] => blank_length(rest).is_some(),
        _ => false,
    }
}

/// The length of the blank at the start. Blanks are control characters, no-break and thin spaces,
/// the byte-order mark of a file that was joined on, and a backslash that ends its line.
fn blank_length(rest: &[u8]) -> Option<usize> {
    match rest {
        [..=b' ', ..] => Some(1),
        [0xC2, 0xA0, ..] => Some(2),
        [0xE2, 0x80, 0x80..=0x8B | 0xAF, ..] | [0xE3, 0x80, 0x80, ..] => Some(3),
        [0xEF, 0xBB, 0xBF, ..] => Some(3),
        [b'\\', after @ ..] => {
            let next = after.iter().find(|byte| !matches!(byte, b' ' | b'\t'));
            matches!(next, None | Some(b'\n' | b'\r')).then_some(1)
        }
        _ => None,
    }
}
