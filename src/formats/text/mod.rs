//! What all text formats share: encodings, lines, words and numbers.

mod blocks;
mod encoding;
mod number;
mod scanner;
pub(super) mod xml;

pub(super) use self::blocks::{Block, Blocks};
pub(super) use self::encoding::{decode, is_binary, name, to_ascii_compatible};
pub(super) use self::scanner::{Scanner, lone_number};
