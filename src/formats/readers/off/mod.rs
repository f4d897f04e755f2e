//! OFF, Geomview's format: a keyword, counts, vertices and faces, in text or in binary.

mod binary;
mod builder;
mod layout;
mod text;

use self::layout::Layout;
use super::polyhedron;
use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::format::{Evidence, Head};
use crate::formats::text::Scanner;
use crate::scene::Scene;

pub(crate) const EXTENSIONS: &[&str] = &["off", "coff", "noff"];

/// Without its keyword the file starts with three counts, as a polyhedron file may too.
pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    if Layout::parse(&mut head.scanner()).is_some() {
        return Some(Evidence::Signature);
    }
    head.first_line(|line| {
        let (counts, mut rest) = line.leading_counts();
        let is_named_off = counts > 0 && EXTENSIONS.contains(&head.extension);
        (is_named_off || counts == 3 && !rest.has_word()) && polyhedron::read(head.bytes).is_err()
    })
}

pub(crate) fn read(bytes: &[u8], context: &mut Context) -> Result<Scene> {
    let mut scanner = Scanner::new(bytes);
    scanner.find_word();
    let layout = Layout::parse(&mut scanner).unwrap_or_default();
    let builder = if { scanner }.keyword(&mut [0; 16]) == b"binary" {
        binary::read(bytes, scanner, layout, context)?
    } else {
        text::read(scanner, layout, context)?
    };
    Ok(builder.finish())
}
