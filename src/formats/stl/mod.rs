//! STL, in text and in binary. Equal positions become one vertex, and normals are dropped: too
//! many files have wrong ones, and the order of the vertices says the same.

mod ascii;
mod binary;
mod welder;

pub(super) use self::binary::{HEADER, looks_binary, size_matches};
use super::context::Context;
use super::fault::Result;
use super::input::Input;
use super::{sniff, text};
use crate::camera::Axis;
use crate::scene::{Precision, Scene};

pub(super) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let head = input.peek(sniff::HEAD)?;
    let is_binary =
        size_matches(&head, input.size()) || text::is_binary(&head) && !ascii::has_facets(&head);
    let scene = if is_binary { binary::read(input, context) } else { ascii::read(input, context) }?;
    Ok(Scene { up: Axis::Z, precision: Precision::Single, ..scene })
}
