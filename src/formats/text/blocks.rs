//! A text file in blocks of whole lines.

use super::scanner::Scanner;
use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, with_prefix};
use crate::formats::input::{BLOCK, Input};

/// The most memory that one byte of a line can take once it is parsed.
const PARSED_BYTES_PER_BYTE: usize = 16;

#[derive(Default)]
pub(crate) struct Block {
    pub bytes: Vec<u8>,
    pub first_line: u64,
}

impl Block {
    pub fn scanner(&self) -> Scanner<'_> {
        Scanner::from_line(&self.bytes, self.first_line)
    }
}

pub(crate) struct Blocks<'a, 'input> {
    input: &'a mut Input<'input>,
    line: u64,
    /// What followed the last whole line of the block before.
    carried: Vec<u8>,
}

impl<'a, 'input> Blocks<'a, 'input> {
    pub fn new(input: &'a mut Input<'input>, first_line: u64) -> Self {
        Self { input, line: first_line, carried: Vec::new() }
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        let mut bytes = std::mem::take(&mut self.carried);
        let end = loop {
            // Growing in proportion keeps the search through an endless line linear.
            self.input.read(BLOCK.max(bytes.len() / 4), &mut bytes)?;
            if self.input.remaining() == 0 {
                break bytes.len();
            }
            if let Some(end) = after_last_line(&bytes) {
                break end;
            }
            let held = self.input.limits.check_items(bytes.len(), PARSED_BYTES_PER_BYTE);
            held.map_err(|error| {
                with_prefix("this line is too long", error).at(Place::Line(self.line))
            })?;
        };
        self.carried = bytes.split_off(end);
        let first_line = self.line;
        self.line += count_line_ends(&bytes);
        Ok((!bytes.is_empty()).then_some(Block { bytes, first_line }))
    }
}

/// The end of the last whole line, which is never between a CR and its LF, nor after a line that a
/// backslash continues.
fn after_last_line(bytes: &[u8]) -> Option<usize> {
    let mut before = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    loop {
        let end = memchr::memrchr2(b'\n', b'\r', before)?;
        let line = &before[..end];
        before = if before[end] == b'\n' { line.strip_suffix(b"\r").unwrap_or(line) } else { line };
        if before.iter().rfind(|byte| !matches!(byte, b' ' | b'\t')) != Some(&b'\\') {
            return Some(end + 1);
        }
    }
}

fn count_line_ends(bytes: &[u8]) -> u64 {
    let lone_returns =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns.count()) as u64
}
