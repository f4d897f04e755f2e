//! The numbers after a PLY header, in text or in binary. A *record* is one element's worth.

use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::input::{BLOCK, Input};
use crate::formats::text::{Block, Blocks, Scanner};

pub(super) enum Body<'a, 'input> {
    Binary(Binary<'a, 'input>),
    Text(Text<'a, 'input>),
}

impl Body<'_, '_> {
    /// The place of any data that is still unread.
    pub fn unread_place(&mut self) -> Result<Option<Place>> {
        match self {
            Self::Binary(body) => body.begin_record(),
            Self::Text(body) => body.begin_record(),
        }
    }
}

pub(super) trait RecordSource {
    /// Where the next record starts, or `None` at the end of the file.
    fn begin_record(&mut self) -> Result<Option<Place>>;

    fn number(&mut self, scalar: Scalar) -> Result<f64>;

    fn end_record(&mut self) -> Result<()> {
        Ok(())
    }
}

pub(super) struct Binary<'a, 'input> {
    input: &'a mut Input<'input>,
    endian: Endian,
    block: Vec<u8>,
    used: usize,
}

impl<'a, 'input> Binary<'a, 'input> {
    pub fn new(input: &'a mut Input<'input>, endian: Endian) -> Self {
        Self { input, endian, block: Vec::new(), used: 0 }
    }

    /// The input at the next record, and its byte order.
    pub fn input(&mut self) -> (&mut Input<'input>, Endian) {
        self.input.seek(self.input.offset() - (self.block.len() - self.used) as u64);
        (self.block, self.used) = (Vec::new(), 0);
        (self.input, self.endian)
    }

    #[cold]
    fn number_from_next_block(&mut self, scalar: Scalar) -> Result<f64> {
        self.block.drain(..self.used);
        self.input.read(BLOCK, &mut self.block)?;
        self.used = scalar.size().min(self.block.len());
        scalar.read(&self.block, self.endian).ok_or_else(|| {
            diagnostic("the file ends before all that its header declares")
                .at(Place::Byte(self.input.size()))
        })
    }
}

impl RecordSource for Binary<'_, '_> {
    #[inline(always)]
    fn begin_record(&mut self) -> Result<Option<Place>> {
        let offset = self.input.offset() - (self.block.len() - self.used) as u64;
        Ok((offset < self.input.size()).then_some(Place::Byte(offset)))
    }

    #[inline(always)]
    fn number(&mut self, scalar: Scalar) -> Result<f64> {
        let Some(value) = scalar.read(&self.block[self.used..], self.endian) else {
            return self.number_from_next_block(scalar);
        };
        self.used += scalar.size();
        Ok(value)
    }
}

/// A record starts on a line of its own, so that a missing number cannot shift all that follows.
pub(super) struct Text<'a, 'input> {
    blocks: Blocks<'a, 'input>,
    block: Block,
    used: usize,
    line: u64,
    record_line: u64,
    /// Lines with more numbers than the header declares.
    pub overlong: SkipCounter,
}

impl<'a, 'input> Text<'a, 'input> {
    pub fn new(input: &'a mut Input<'input>, line: u64) -> Self {
        let (blocks, block) = (Blocks::new(input, line), Block::default());
        Self { blocks, block, used: 0, line, record_line: line, overlong: SkipCounter::default() }
    }

    #[inline(always)]
    fn scan<T>(&mut self, step: impl FnOnce(&mut Scanner) -> T) -> T {
        let mut scanner = Scanner::from_line(&self.block.bytes[self.used..], self.line);
        let result = step(&mut scanner);
        (self.used, self.line) = (self.block.bytes.len() - scanner.unread().len(), scanner.line());
        result
    }

    #[inline(always)]
    fn find_word(&mut self) -> Result<bool> {
        while !self.scan(|scanner| scanner.find_word()) {
            let Some(block) = self.blocks.next()? else { return Ok(false) };
            (self.block, self.used) = (block, 0);
        }
        Ok(true)
    }
}

impl RecordSource for Text<'_, '_> {
    #[inline(always)]
    fn begin_record(&mut self) -> Result<Option<Place>> {
        let found = self.find_word()?;
        self.record_line = self.line;
        Ok(found.then_some(Place::Line(self.line)))
    }

    #[inline(always)]
    fn number(&mut self, scalar: Scalar) -> Result<f64> {
        let quick = self.scan(|scanner| match scalar {
            Scalar::F32 | Scalar::F64 => scanner.try_number(),
            _ => scanner.try_count().map(|count| count as f64),
        });
        if let Some(value) = quick {
            return Ok(value);
        }
        self.find_word()?;
        self.scan(|scanner| scanner.number("a number"))
    }

    #[inline(always)]
    fn end_record(&mut self) -> Result<()> {
        if self.scan(|scanner| scanner.has_word()) {
            if self.line != self.record_line {
                let message = "this line has fewer numbers than the header declares";
                return Err(diagnostic(message).at(Place::Line(self.record_line)));
            }
            self.overlong.add(Place::Line(self.line));
        }
        self.scan(|scanner| scanner.next_line());
        Ok(())
    }
}
