//! Which part and which material each run of an OBJ file's elements has.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::groups::Groups;
use super::mtl::Libraries;
use super::parse::{PrimitiveCounts, StateChange};
use crate::diagnostic::Place;
use crate::formats::context::Context;
use crate::formats::convert::styles::restyle;
use crate::formats::diagnostics::{diagnostic, omitted_in_materials, quoted};
use crate::scene::material::Alpha;
use crate::scene::{Scene, Style};

#[derive(Default)]
pub(super) struct Styles {
    /// Where the current run starts, and what has been said of it.
    start: PrimitiveCounts,
    pub groups: Groups,
    material: Option<(String, Place)>,

    material_numbers: HashMap<String, u32>,
    /// The materials that elements use, and where each was first asked for.
    used: Vec<(String, Place)>,
    libraries: Vec<(String, Place)>,
}

impl Styles {
    pub fn change(
        &mut self,
        scene: &mut Scene,
        at: PrimitiveCounts,
        place: Place,
        change: StateChange,
    ) {
        self.end_run(scene, at);
        match change {
            StateChange::Object(name) => self.groups.begin_object(name),
            StateChange::Group(names) => self.groups.begin_groups(names),
            StateChange::Material(name) => {
                self.material = (!name.is_empty()).then_some((name, place))
            }
            StateChange::Libraries(names) => self.libraries.push((names, place)),
        }
    }

    /// Only now is it known that the run has elements, so that its names are worth listing.
    fn end_run(&mut self, scene: &mut Scene, end: PrimitiveCounts) {
        if end == self.start {
            return;
        }
        let part = self.groups.fill();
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

    pub fn finish(mut self, scene: &mut Scene, end: PrimitiveCounts, context: &mut Context) {
        self.end_run(scene, end);
        self.groups.parts.finish(scene);
        let mut libraries = Libraries::default();
        let mut seen = HashSet::new();
        for (line, place) in &self.libraries {
            if seen.insert(line) {
                libraries.add(line, *place, context);
            }
        }
        let is_complete = !libraries.any_missing && !self.libraries.is_empty();
        let (mut numbers, mut omitted) = (Vec::new(), BTreeSet::new());
        for (name, place) in &self.used {
            let definition = libraries.definitions.get(name);
            numbers.push(definition.map(|_| scene.materials.len() as u32));
            if let Some(definition) = definition {
                scene.materials.push(definition.material(context));
                definition.list_omitted(&mut omitted);
            }
            // Blender writes these two for "no material".
            if definition.is_none() && is_complete && !matches!(name.as_str(), "(null)" | "None") {
                context.warn(
                    diagnostic(format!("no library defines the material {}", quoted(name)))
                        .at(*place),
                );
            }
        }
        context.warn(omitted_in_materials(&omitted));
        restyle(scene, |style| Style {
            material: style.material.and_then(|used| numbers[used as usize]),
            ..style
        });
        // An exporter that makes everything invisible has taken `d` for transparency.
        if scene.materials.iter().all(|material| material.color.w == 0.0) {
            for material in &mut scene.materials {
                (material.color.w, material.alpha) = (1.0, Alpha::Opaque);
            }
        }
    }
}
