//! The polyhedron file: the number of points, the number of faces, the points' coordinates, then
//! for each face its number of points and those points, counted from 1. Any white space separates.

use crate::formats::diagnostics::Result;
use crate::formats::format::{Evidence, HEAD_LENGTH, Head};
use crate::formats::text::Scanner;
use crate::scene::Scene;

/// A polyhedron file starts with two counts, and an OFF file that has no keyword with three.
pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    head.first_line(|line| match line.leading_counts() {
        (0, _) => false,
        (3, rest) if !{ rest }.has_word() => read(head.bytes).is_ok(),
        _ => true,
    })
}

pub(crate) fn confirm(head: &[u8]) -> bool {
    head.len() == HEAD_LENGTH || read(head).is_ok()
}

pub(crate) fn read(text: &[u8]) -> Result<Scene> {
    let mut words = Words(Scanner::new(text.trim_ascii_end()));
    let mut scene = Scene::default();
    let points = words.next().count("the number of points")?;
    let faces = words.next().count("the number of faces")?;
    for point in 1..=points {
        let mut coordinate = || {
            let expected = || format!("a coordinate of point {point} of {points}");
            words.next().try_number().ok_or_else(|| words.0.expected(&expected()))
        };
        scene.positions.push([coordinate()?, coordinate()?, coordinate()?].into());
    }
    let mut vertices = Vec::new();
    for face in 1..=faces {
        let size =
            words.next().count(&format!("the number of points in face {face} of {faces}"))?;
        if size < 3 {
            let message = format!("face {face} has {size} points, and needs at least 3");
            return Err(words.0.fault(message));
        }
        scene.origins.record(scene.faces.len(), words.0.place());
        vertices.clear();
        for _ in 0..size {
            let expected = || format!("one of the {size} points of face {face}");
            let point = words.next().try_count().ok_or_else(|| words.0.expected(&expected()))?;
            if !(1..=points).contains(&point) {
                let message =
                    format!("face {face} uses point {point}, but the points are 1 to {points}");
                return Err(words.0.fault(message));
            }
            vertices.push((point - 1) as u32);
        }
        scene.faces.push(&vertices);
    }
    if words.next().has_word() {
        let what = format!("the end of the file after {points} points and {faces} faces");
        return Err(words.0.expected(&what));
    }
    Ok(scene)
}

/// Words with no regard to lines.
struct Words<'a>(Scanner<'a>);

impl<'a> Words<'a> {
    fn next(&mut self) -> &mut Scanner<'a> {
        self.0.find_word();
        &mut self.0
    }
}
