//! The words and arrays of a legacy file. Its keywords are text, and its arrays text or big-endian.

use super::{binary, text_numbers};
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::text::{self, Scanner};
use crate::formats::volume::{Number, NumberSource};

pub(super) struct Stream<'a> {
    pub scanner: Scanner<'a>,
    pub is_binary: bool,
    length: usize,
}

/// The type of an array's values.
#[derive(Clone, Copy)]
pub(super) enum Type {
    Number(Scalar),
    Bit,
    Text,
    Variant,
}

impl<'a> Stream<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self { scanner: Scanner::new(file), is_binary: false, length: file.len() }
    }

    /// Lines mean nothing in binary data.
    pub fn place(&self) -> Place {
        if self.is_binary {
            Place::Byte((self.length - self.scanner.unread().len()) as u64)
        } else {
            self.scanner.place()
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        diagnostic(message).at(self.place())
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        self.scanner.expected(what).at(self.place())
    }

    /// The next word in upper case, or `None` at the end of the file.
    pub fn keyword(&mut self) -> Option<String> {
        self.scanner.find_word();
        let word = self.scanner.word()?;
        Some(text::name(word).to_ascii_uppercase())
    }

    /// Takes the next word if it is this keyword. Binary data that stands there is left whole.
    pub fn eat(&mut self, keyword: &str) -> bool {
        let mut ahead = self.scanner;
        ahead.find_word();
        let start = ahead.unread().get(..keyword.len());
        let is_next = start.is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
            && ahead.word().is_some_and(|word| word.len() == keyword.len());
        if is_next {
            self.scanner = ahead;
        }
        is_next
    }

    pub fn require(&mut self, keyword: &str) -> Result<()> {
        self.scanner.find_word();
        if self.eat(keyword) { Ok(()) } else { Err(self.expected(&format!("`{keyword}`"))) }
    }

    pub fn count(&mut self, what: &str) -> Result<usize> {
        self.scanner.find_word();
        let count = self.scanner.try_count().and_then(|count| usize::try_from(count).ok());
        count.ok_or_else(|| self.expected(what))
    }

    pub fn numbers<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            self.scanner.find_word();
            *number = self.scanner.try_number().ok_or_else(|| self.expected("a number"))?;
        }
        Ok(numbers)
    }

    /// A name is percent-encoded, and may hold any mark, `#` too.
    pub fn name(&mut self) -> Result<String> {
        while let Some(blank) =
            self.scanner.unread().first().filter(|byte| byte.is_ascii_whitespace())
        {
            if matches!(blank, b'\n' | b'\r') {
                self.scanner.next_line();
            } else {
                self.scanner.take(1);
            }
        }
        let length =
            self.scanner.unread().iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        if length == 0 {
            return Err(self.expected("a name"));
        }
        Ok(text::name(&Vec::from_iter(percent_encoding::percent_decode(self.scanner.take(length)))))
    }

    pub fn value_type(&mut self) -> Result<Type> {
        let name = self.keyword().ok_or_else(|| self.expected("a type"))?.to_ascii_lowercase();
        Ok(Type::Number(match name.strip_prefix("vtktype").unwrap_or(&name) {
            "bit" => return Ok(Type::Bit),
            "string" | "utf8_string" => return Ok(Type::Text),
            "variant" => return Ok(Type::Variant),
            "char" | "signed_char" | "int8" => Scalar::I8,
            "unsigned_char" | "uint8" => Scalar::U8,
            "short" | "int16" => Scalar::I16,
            "unsigned_short" | "uint16" => Scalar::U16,
            // VTK writes its identifiers in 32 bits, whatever it holds them in.
            "int" | "int32" | "vtkidtype" => Scalar::I32,
            "unsigned_int" | "uint32" => Scalar::U32,
            "long" | "long_long" | "int64" => Scalar::I64,
            "unsigned_long" | "unsigned_long_long" | "uint64" => Scalar::U64,
            "float" | "float32" => Scalar::F32,
            "double" | "float64" => Scalar::F64,
            _ => return Err(self.error(format!("expected a type, found {}", quoted(name)))),
        }))
    }

    /// The array of numbers whose type comes next.
    pub fn typed_array(&mut self) -> Result<LegacyArray<'_, 'a>> {
        match self.value_type()? {
            Type::Number(scalar) => Ok(self.array(scalar)),
            _ => Err(self.error("expected a type of number")),
        }
    }

    pub fn array(&mut self, scalar: Scalar) -> LegacyArray<'_, 'a> {
        LegacyArray { stream: self, scalar }
    }

    /// Takes bytes that start right here.
    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        let left = self.scanner.unread().len();
        if count > left {
            return Err(self.error(format!(
                "the file is cut short: {count} bytes should follow, and {left} do"
            )));
        }
        Ok(self.scanner.take(count))
    }

    /// Skips the `METADATA` that may follow an array, which ends at a blank line.
    pub fn skip_metadata(&mut self, components: usize) {
        if !self.eat("METADATA") {
            return;
        }
        self.scanner.next_line();
        while self.scanner.has_word() {
            // A component with no name has a blank line.
            let names = if self.eat("COMPONENT_NAMES") {
                components.min(self.scanner.unread().len())
            } else {
                0
            };
            (0..=names).for_each(|_| self.scanner.next_line());
        }
    }
}

pub(super) struct LegacyArray<'s, 'a> {
    stream: &'s mut Stream<'a>,
    scalar: Scalar,
}

impl NumberSource for LegacyArray<'_, '_> {
    fn scalar(&self) -> Scalar {
        self.scalar
    }

    fn read<T: Number>(&mut self, count: usize, context: &mut Context) -> Result<Vec<T>> {
        if !self.stream.is_binary {
            return text_numbers::read(&mut self.stream.scanner, count, context);
        }
        self.stream.scanner.next_line();
        let data = self.stream.bytes(count.saturating_mul(self.scalar.size()))?;
        context.spend_items(count, size_of::<T>())?;
        Ok(binary::decoded(data, self.scalar, Endian::Big))
    }
}
