//! The polyhedron file: the number of vertices, the number of faces, the vertices' coordinates,
//! then for each face its size and its vertices, counted from 1. Any white space separates them.

use crate::formats::diagnostics::Result;
use crate::formats::format::{Evidence, HEAD_LENGTH, Head};
use crate::formats::text::Scanner;
use crate::scene::Scene;

/// A polyhedron file starts with two counts, and an OFF file that has no keyword with three.
pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    head.first_line(|line| match line.leading_counts() {
        (0, _) => false,
        (3, mut rest) => rest.has_word() || read(head.bytes).is_ok(),
        _ => true,
    })
}

/// A file that fits in its head must parse. A longer one is taken on trust.
pub(crate) fn confirm(head: &[u8]) -> bool {
    head.len() == HEAD_LENGTH || read(head).is_ok()
}

pub(crate) fn read(text: &[u8]) -> Result<Scene> {
    let mut words = Words(Scanner::new(text.trim_ascii_end()));
    let mut scene = Scene::default();
    let vertices = words.next().count("the number of vertices")?;
    let faces = words.next().count("the number of faces")?;
    for vertex in 1..=vertices {
        let mut coordinate = || {
            let expected = || format!("a coordinate of vertex {vertex} of {vertices}");
            words.next().try_number().ok_or_else(|| words.0.expected(&expected()))
        };
        scene.positions.push([coordinate()?, coordinate()?, coordinate()?].into());
    }
    let mut corners = Vec::new();
    for face in 1..=faces {
        let size =
            words.next().count(&format!("the number of vertices in face {face} of {faces}"))?;
        if size < 3 {
            let message = format!("face {face} has {size} vertices, and needs at least 3");
            return Err(words.0.diagnostic(message));
        }
        scene.source_map.record(scene.faces.len(), words.0.place());
        corners.clear();
        for _ in 0..size {
            let expected = || format!("one of the {size} vertices of face {face}");
            let vertex = words.next().try_count().ok_or_else(|| words.0.expected(&expected()))?;
            if !(1..=vertices).contains(&vertex) {
                let message = format!(
                    "face {face} uses vertex {vertex}, but the vertices are 1 to {vertices}"
                );
                return Err(words.0.diagnostic(message));
            }
            corners.push((vertex - 1) as u32);
        }
        scene.faces.push(&corners);
    }
    if words.next().has_word() {
        let what = format!("the end of the file after {vertices} vertices and {faces} faces");
        return Err(words.0.expected(&what));
    }
    Ok(scene)
}

/// A scanner that treats line ends as blanks.
struct Words<'a>(Scanner<'a>);

impl<'a> Words<'a> {
    fn next(&mut self) -> &mut Scanner<'a> {
        self.0.find_word();
        &mut self.0
    }
}
