//! Which part and which material each run of an OBJ file's elements has.

use std::collections::HashMap;

use super::parse::{Change, Counts};
use crate::diagnostic::Place;
use crate::formats::context::Context;
use crate::formats::fault::Result;
use crate::scene::{Scene, Style};

#[derive(Default)]
pub(super) struct Styles {
    /// Where the current run starts, and what has been said of it.
    start: Counts,
    part: String,
    material: Option<(Vec<u8>, Place)>,

    part_numbers: HashMap<String, u32>,
    material_numbers: HashMap<Vec<u8>, u32>,
    /// The materials that elements use, and where each was first asked for.
    used: Vec<(Vec<u8>, Place)>,
    libraries: Vec<(Vec<u8>, Place)>,
}

impl Styles {
    pub fn change(&mut self, scene: &mut Scene, at: Counts, place: Place, change: Change) {
        self.end_run(scene, at);
        match change {
            Change::Part(name) => self.part = name,
            Change::Material(name) => self.material = (!name.is_empty()).then_some((name, place)),
            Change::Libraries(names) => self.libraries.push((names, place)),
        }
    }

    /// Only now is it known that the run has elements, so that its names are worth listing.
    fn end_run(&mut self, scene: &mut Scene, end: Counts) {
        if end == self.start {
            return;
        }
        let part = (!self.part.is_empty()).then(|| {
            *self.part_numbers.entry(self.part.clone()).or_insert_with(|| {
                scene.parts.push(self.part.clone());
                scene.parts.len() as u32 - 1
            })
        });
        let material = self.material.as_ref().map(|material| {
            *self.material_numbers.entry(material.0.clone()).or_insert_with(|| {
                self.used.push(material.clone());
                self.used.len() as u32 - 1
            })
        });
        let style = Style { part, material, fill: None };
        scene.face_styles.set_from(self.start.faces, style);
        scene.line_styles.set_from(self.start.lines, style);
        scene.point_styles.set_from(self.start.points, style);
        self.start = end;
    }

    pub fn finish(mut self, scene: &mut Scene, end: Counts, context: &mut Context) -> Result<()> {
        self.end_run(scene, end);
        Ok(context.progress().check()?)
    }
}
