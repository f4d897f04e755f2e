//! The numbers of a Gmsh file, which are the same in text and in binary.

use crate::diagnostic::{Diagnostic, Place};
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::text::{self, Scanner};

#[derive(Clone, Copy)]
struct Binary {
    endian: Endian,
    /// The type of counts and tags in version 4.
    size: Scalar,
}

#[derive(Clone, Copy)]
pub(super) struct Stream<'a> {
    scanner: Scanner<'a>,
    binary: Option<Binary>,
    /// Places are bytes in a binary file, even on its lines of text.
    is_in_binary_file: bool,
    length: usize,
}

impl<'a> Stream<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self {
            scanner: Scanner::new(file),
            binary: None,
            is_in_binary_file: false,
            length: file.len(),
        }
    }

    pub fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// The binary number 1 follows the header's line, and shows the byte order.
    pub fn start_binary(&mut self, size: i64) -> Result<()> {
        let size = match size {
            4 => Scalar::U32,
            8 => Scalar::U64,
            _ => return Err(diagnostic(format!("the data size is {size}, not 4 or 8"))),
        };
        self.is_in_binary_file = true;
        let endian = match self.scanner.unread().first_chunk() {
            Some([1, 0, 0, 0]) => Endian::Little,
            Some([0, 0, 0, 1]) => Endian::Big,
            _ => return Err(diagnostic("expected the number 1 in binary")),
        };
        self.scanner.take(4);
        self.binary = Some(Binary { endian, size });
        Ok(())
    }

    /// A stream at the same place, for the lines that are text in a binary file too.
    pub fn as_text(&self) -> Self {
        Self { binary: None, ..*self }
    }

    /// Goes on from the line after those that were read as text.
    pub fn resume_at(&mut self, text: Self) {
        self.scanner = text.scanner;
        self.scanner.next_line();
    }

    /// Reads a line that holds a count as text.
    pub fn count_line(&mut self, what: &str) -> Result<usize> {
        let mut line = self.as_text();
        let count = line.count(what)?;
        self.resume_at(line);
        Ok(count)
    }

    pub fn place(&self) -> Place {
        let offset = self.length - self.scanner.unread().len();
        if self.is_in_binary_file { Place::Byte(offset as u64) } else { self.scanner.place() }
    }

    #[cold]
    fn expected(&self, what: &str) -> Diagnostic {
        self.scanner.expected(what).at(self.place())
    }

    /// Gives the name of the next section, or `None` at the end of the file.
    pub fn start_section(&mut self) -> Result<Option<String>> {
        if !self.scanner.find_word() {
            return Ok(None);
        }
        if !self.scanner.eat(b'$') {
            return Err(self.expected("a section, which starts with `$`"));
        }
        let name = text::name(self.scanner.word().unwrap_or_default());
        self.scanner.next_line();
        Ok(Some(name))
    }

    pub fn end_section(&mut self, name: &str) -> Result<()> {
        let end = format!("$End{name}");
        self.scanner.find_word();
        let mut ahead = self.scanner;
        match ahead.word() {
            Some(word) if word.eq_ignore_ascii_case(end.as_bytes()) => self.scanner = ahead,
            None => {
                return Err(diagnostic(format!(
                    "the file is cut short: it ends before {}",
                    quoted(end)
                )));
            }
            Some(_) => return Err(self.expected(&quoted(end))),
        }
        Ok(())
    }

    /// Moves to the section's last line, or else to the end of the file.
    pub fn skip_to_end(&mut self, name: &str) {
        let (rest, end) = (self.scanner.unread(), format!("$End{name}"));
        let is_end = |&at: &usize| {
            rest[at..]
                .get(..end.len())
                .is_some_and(|word| word.eq_ignore_ascii_case(end.as_bytes()))
        };
        let (skipped, rest) =
            rest.split_at(memchr::memchr_iter(b'$', rest).find(is_end).unwrap_or(rest.len()));
        let lines = memchr::memchr_iter(b'\n', skipped).count() as u64;
        self.scanner = Scanner::from_line(rest, self.scanner.line() + lines);
    }

    pub fn skip_line(&mut self) {
        self.scanner.next_line();
    }

    /// The rest of the next line, without its quotation marks.
    pub fn name(&mut self) -> String {
        self.scanner.find_word();
        let line = self.scanner.unread();
        let line = self
            .scanner
            .take(memchr::memchr2(b'\n', b'\r', line).unwrap_or(line.len()))
            .trim_ascii();
        text::name(
            line.strip_prefix(b"\"").and_then(|name| name.strip_suffix(b"\"")).unwrap_or(line),
        )
    }

    #[inline(always)]
    fn binary_number(&mut self, scalar: Scalar, endian: Endian, what: &str) -> Result<f64> {
        let Some(number) = scalar.read(self.scanner.unread(), endian) else {
            return Err(
                diagnostic(format!("the file is cut short: expected {what}")).at(self.place())
            );
        };
        self.scanner.take(scalar.size());
        Ok(number)
    }

    #[inline]
    pub fn float(&mut self, what: &str) -> Result<f64> {
        if let Some(Binary { endian, .. }) = self.binary {
            return self.binary_number(Scalar::F64, endian, what);
        }
        self.scanner.find_word();
        self.scanner.try_number().ok_or_else(|| self.expected(what))
    }

    /// Reads what is an `int` in binary.
    #[inline]
    pub fn integer(&mut self, what: &str) -> Result<i64> {
        if let Some(Binary { endian, .. }) = self.binary {
            return Ok(self.binary_number(Scalar::I32, endian, what)? as i64);
        }
        self.scanner.find_word();
        let mut ahead = self.scanner;
        let whole = match ahead.digits() {
            Some(whole) if ahead.at_word_end() => whole,
            _ => {
                ahead = self.scanner;
                ahead.try_count().ok_or_else(|| self.expected(what))? as i64
            }
        };
        self.scanner = ahead;
        Ok(whole)
    }

    /// Reads what is a `size_t` in binary.
    #[inline]
    pub fn size(&mut self, what: &str) -> Result<i64> {
        match self.binary {
            Some(Binary { endian, size }) => Ok(self.binary_number(size, endian, what)? as i64),
            None => self.integer(what),
        }
    }

    /// Reads a `size_t` that counts items, each of which takes at least a byte of the file.
    pub fn count(&mut self, what: &str) -> Result<usize> {
        let count = self.size(what)?;
        self.checked_count(count, what)
    }

    pub fn checked_count(&self, count: i64, what: &str) -> Result<usize> {
        usize::try_from(count)
            .ok()
            .filter(|&count| count <= self.scanner.unread().len())
            .ok_or_else(|| {
                diagnostic(format!(
                    "{what} is {count}, which the rest of the file cannot hold; it may be cut short"
                ))
                .at(self.place())
            })
    }
}
