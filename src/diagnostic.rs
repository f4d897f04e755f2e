//! Errors and warnings about a file: which file, where in it, and why.

use std::fmt;

/// Where in a file something stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Counted from 1.
    Line(u64),
    /// Counted from 0, in a binary file.
    Byte(u64),
}

/// A line of the file, with the characters at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub before: String,
    pub fault: String,
    pub after: String,
}

/// What is wrong with a file. It displays as one line, `FILE:LINE: cause`, that is safe to print
/// on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) file: String,
    pub(crate) place: Option<Place>,
    pub(crate) message: String,
    pub(crate) excerpt: Option<Box<Excerpt>>,
    /// A converter said these lines, which are safe to print.
    pub(crate) output: Box<[String]>,
}

impl Diagnostic {
    /// The name of the file at fault, which may be one that the model includes. It is as the user
    /// or the model wrote it, and so may hold control characters.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of a text file, counted from 1.
    pub fn line(&self) -> Option<u64> {
        match self.place? {
            Place::Line(line) => Some(line),
            Place::Byte(_) => None,
        }
    }

    /// The offset in a binary file, counted from 0.
    pub fn byte(&self) -> Option<u64> {
        match self.place? {
            Place::Byte(offset) => Some(offset),
            Place::Line(_) => None,
        }
    }

    /// The cause, without the file and the place. It is safe to print.
    pub fn message(&self) -> String {
        printable(&self.message)
    }

    /// The line's text before the fault, the fault itself, and the text after it, where the reader
    /// can tell them. They are safe to print, and a long line is cut short.
    pub fn excerpt(&self) -> Option<[String; 3]> {
        let Excerpt { before, fault, after } = self.excerpt.as_deref()?;
        Some([before, fault, after].map(|text| printable(text)))
    }
    pub(crate) fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        let (file, message) = (file.into(), message.into());
        Self { file, place: None, message, excerpt: None, output: Box::default() }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn with_excerpt(self, excerpt: Excerpt) -> Self {
        Self { excerpt: Some(Box::new(excerpt)), ..self }
    }

    /// Adds a converter's lines before any that are there.
    pub(crate) fn with_output(self, lines: Vec<String>) -> Self {
        Self { output: lines.into_iter().chain(self.output).collect(), ..self }
    }

    /// The quoted line and the carets to print under it.
    pub(crate) fn excerpt_lines(&self) -> Option<[String; 2]> {
        use unicode_width::UnicodeWidthStr;
        let [before, fault, after] = self.excerpt()?;
        let carets = " ".repeat(before.width()) + &"^".repeat(fault.width().max(1));
        Some([before + &fault + &after, carets])
    }
}

/// Displays a file and a place in it, as `FILE:LINE` or `FILE: byte N`.
pub(crate) struct Located<'a>(pub &'a str, pub Option<Place>);

impl fmt::Display for Located<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = printable(self.0);
        match self.1 {
            Some(Place::Line(line)) => write!(f, "{file}:{line}"),
            Some(Place::Byte(offset)) => write!(f, "{file}: byte {offset}"),
            None => f.write_str(&file),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = Located(&self.file, self.place);
        write!(f, "{place}: {}", self.message())
    }
}

impl std::error::Error for Diagnostic {}

/// Whether this is one of Unicode's bidirectional controls, which change the order of a line.
pub(crate) fn reorders(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text from a file, without the characters that a terminal would obey or that reorder a line.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_whitespace() { ' ' } else { c })
        .filter(|&c| !c.is_control() && !reorders(c))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diagnostic_is_one_line_with_no_escape_in_it() {
        let error = Diagnostic::new("a\x1b[2J.obj", "no\nsuch\u{9b} name").at(Place::Line(7));
        assert_eq!(error.to_string(), "a[2J.obj:7: no such name");
    }

    #[test]
    fn carets_stand_under_the_fault_after_wide_characters() {
        let error = Diagnostic::new("f", "m").with_excerpt(Excerpt {
            before: "名\t= ".into(),
            fault: "cso".into(),
            after: "(u)".into(),
        });
        assert_eq!(error.excerpt_lines().unwrap(), ["名 = cso(u)", "     ^^^"]);
    }
}
