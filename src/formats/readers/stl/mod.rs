//! STL, in text and in binary. Equal positions become one vertex, and normals are dropped: too
//! many files have wrong ones, and the order of the vertices says the same.

mod ascii;
mod binary;
mod welder;

pub(crate) use self::binary::matches_size;
use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::format::{Evidence, HEAD_LENGTH, Head};
use crate::formats::input::Input;

use crate::formats::text;
use crate::scene::{Precision, Scene};

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    if head.is_binary {
        return binary::looks_binary(head.bytes).then_some(Evidence::Plausible);
    }
    head.any_line(|mut line| matches!(line.keyword(&mut [0; 16]), b"solid" | b"facet"))
}

pub(crate) fn confirm(head: &[u8]) -> bool {
    memchr::memmem::find(&head.to_ascii_lowercase(), b"vertex").is_some()
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let head = input.peek(HEAD_LENGTH)?;
    let is_binary =
        matches_size(&head, input.size()) || text::is_binary(&head) && !ascii::has_facets(&head);
    let scene = if is_binary { binary::read(input, context) } else { ascii::read(input, context) }?;
    Ok(Scene { precision: Precision::Single, ..scene })
}
