//! Lists of vertices, counted from 0, as several formats have them.

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic};

/// Checks that a number from a file is one of `count` vertices.
#[inline(always)]
pub(crate) fn vertex_index(value: f64, count: usize) -> Result<u32> {
    let index = value as u32;
    if f64::from(index) == value && (index as usize) < count {
        return Ok(index);
    }
    Err(no_such_vertex(value, count))
}

#[cold]
fn no_such_vertex(value: f64, count: usize) -> Diagnostic {
    diagnostic(format!("vertex index {value} is out of range for {count} vertices, counted from 0"))
}

/// The triangles of a strip, all wound as the first is.
pub(crate) fn strip(vertices: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let wind = |(index, &[a, b, c]): (usize, &[u32; 3])| match index % 2 {
        0 => [a, b, c],
        _ => [a, c, b],
    };
    vertices.array_windows().enumerate().map(wind)
}
