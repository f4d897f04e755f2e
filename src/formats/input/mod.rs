//! A file's bytes: where they come from, unpacking them, and parsing them in parallel blocks.

mod bytes;
mod gzip;
pub(crate) mod panics;
pub(crate) mod pipeline;
pub(crate) mod scalar;
pub(crate) mod source;

pub(crate) use self::bytes::{BLOCK, Input, read_to_end};
