//! Wavefront OBJ. Blocks are parsed in parallel into chunks, which are merged here in order.

mod finish;
mod groups;
mod indices;
mod mtl;
mod parse;
mod styles;
mod texture_map;

use glam::{Vec2, Vec3};

use self::indices::{FarthestIndex, Indices, NONE};
use self::parse::{Chunk, PrimitiveCounts, Skipped};
use self::styles::Styles;
use crate::color::Rgba;
use crate::formats::context::Context;
use crate::formats::convert::colors;
use crate::formats::convert::unscaled_colors::UnscaledColors;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic, with_place};
use crate::formats::format::{Evidence, Head};
use crate::formats::input::Input;
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::limits::{BYTES_PER_NAME, extend, extend_positions};
use crate::formats::text::Blocks;
use crate::scene::attributes::{Array, COLOR, Domain, Key, NORMAL, UV, Value};
use crate::scene::{Precision, Scene};

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    head.any_line(|mut line| match line.keyword(&mut [0; 16]) {
        b"v" | b"vt" | b"vn" => line.try_number().is_some(),
        keyword => matches!(keyword, b"mtllib" | b"usemtl"),
    })
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let limits = *context.limits();
    let mut blocks = Blocks::new(input, 1);
    let mut builder = ObjBuilder::default();
    let mut names = 0;
    parse_blocks(
        || blocks.next(),
        |block| Chunk::parse(&block),
        |chunk| {
            names += chunk.changes.len();
            limits.check_items(names.max(builder.styles.groups.parts.len()), BYTES_PER_NAME)?;
            builder.merge(chunk)?;
            limits.check_scene(&builder.scene)
        },
    )?;
    builder.finish(context)
}

#[derive(Default)]
struct ObjBuilder {
    scene: Scene,
    colors: UnscaledColors,
    polypaint: Vec<Rgba>,
    uvs: IndexedAttribute<Vec2>,
    normals: IndexedAttribute<Vec3>,
    styles: Styles,
    /// A face may come before its vertices, so this is checked at the end.
    highest: FarthestIndex,
    skipped: Skipped,
}

impl ObjBuilder {
    fn merge(&mut self, mut chunk: Chunk) -> Result<()> {
        let scene = &mut self.scene;
        for indices in [&mut chunk.corners, &mut chunk.line_ends, &mut chunk.points] {
            indices.check_lowest(scene.positions.len())?;
            indices.make_absolute(scene.positions.len());
            if indices.extremes.highest.distance > self.highest.distance {
                self.highest = indices.extremes.highest;
            }
        }
        let first_corner = scene.faces.corners().len();
        self.uvs.merge(&chunk.uvs, chunk.corner_uvs, first_corner)?;
        self.normals.merge(&chunk.normals, chunk.corner_normals, first_corner)?;
        self.colors.append(scene.positions.len(), &chunk.colors)?;
        extend(&mut self.polypaint, &chunk.polypaint)?;
        for (within, place, change) in chunk.changes {
            let before = counts(scene);
            let at = PrimitiveCounts {
                faces: before.faces + within.faces,
                lines: before.lines + within.lines,
                points: before.points + within.points,
            };
            self.styles.change(scene, at, place, change);
        }
        if !chunk.face_sizes.is_empty() {
            scene.source_map.append(scene.faces.len(), &chunk.source_map, None);
        }
        scene.faces.extend(&chunk.corners.values, &chunk.face_sizes);
        extend_positions(&mut scene.positions, &chunk.positions)?;
        extend(scene.lines.to_mut(), chunk.line_ends.values.as_chunks().0)?;
        scene.points.extend(chunk.points.values);
        self.skipped.short_faces.merge(chunk.skipped.short_faces);
        self.skipped.short_lines.merge(chunk.skipped.short_lines);
        self.skipped.free_forms.merge(chunk.skipped.free_forms);
        self.skipped.unknown.merge(chunk.skipped.unknown);
        Ok(())
    }

    fn finish(self, context: &mut Context) -> Result<Scene> {
        let mut scene = Scene { precision: Precision::Single, ..self.scene };
        self.highest.check(scene.positions.len())?;
        let unknown = self.skipped.unknown.warning("line", "with an unknown statement");
        if scene.positions.is_empty()
            && let Some(unknown) = &unknown
        {
            let error = diagnostic("no OBJ statement, and the file has no vertices");
            return Err(with_place(unknown.place, error));
        }
        context.warn(unknown);
        context.warn(self.skipped.short_faces.warning("face", "with fewer than 3 vertices"));
        context.warn(self.skipped.short_lines.warning("line", "with only one vertex"));
        context.warn(self.skipped.free_forms.warning("free-form element", "(export as a mesh)"));
        scene.attributes.set(COLOR, Domain::Vertex, self.colors.finish());
        if self.polypaint.len() == scene.positions.len() {
            scene.attributes.set(COLOR, Domain::Vertex, self.polypaint);
        } else if !self.polypaint.is_empty() {
            context.warn(diagnostic(
                "left out the `#MRGB` colours, as there is not one for each vertex",
            ));
        }
        self.uvs.resolve(&mut scene, UV, "texture coordinate", context);
        self.normals.resolve(&mut scene, NORMAL, "normal", context);
        let end = counts(&scene);
        self.styles.finish(&mut scene, end, context);
        colors::prefer_textures(&mut scene);
        Ok(scene)
    }
}

fn counts(scene: &Scene) -> PrimitiveCounts {
    PrimitiveCounts {
        faces: scene.faces.len(),
        lines: scene.lines.len(),
        points: scene.points.len(),
    }
}

/// The `vt` or `vn` lines, and which of them each corner names.
#[derive(Default)]
struct IndexedAttribute<T> {
    values: Vec<T>,
    by_corner: Vec<u32>,
}

impl<T: Value> IndexedAttribute<T> {
    fn merge(&mut self, values: &[T], mut indices: Indices, first_corner: usize) -> Result<()> {
        if !indices.values.is_empty() {
            indices.make_absolute(self.values.len());
            self.by_corner.resize(first_corner, NONE);
            extend(&mut self.by_corner, &indices.values)?;
        }
        extend(&mut self.values, values)
    }

    fn resolve(mut self, scene: &mut Scene, key: Key<T>, noun: &str, context: &mut Context) {
        if self.by_corner.is_empty() {
            // Point clouds list one for each vertex, with no face to name them.
            if scene.faces.is_empty() && self.values.len() == scene.positions.len() {
                scene.attributes.set(key, Domain::Vertex, self.values);
            }
            return;
        }
        let is_missing = |&index: &u32| index != NONE && index as usize >= self.values.len();
        if self.by_corner.iter().any(is_missing) {
            let mut missing = SkipCounter::default();
            for face in 0..scene.faces.len() {
                let named = scene.faces.corner_range(face).filter_map(|at| self.by_corner.get(at));
                named
                    .filter(|index| is_missing(index))
                    .for_each(|_| missing.add(scene.source_map.place(face)));
            }
            context.warn(missing.warning(noun, "that faces name but the file does not have"));
        }
        if self.by_corner == scene.faces.corners() {
            self.values.truncate(scene.positions.len());
            scene.attributes.set(key, Domain::Vertex, self.values);
        } else {
            let value = |&index: &u32| self.values.get(index as usize).copied();
            scene.attributes.set(
                key,
                Domain::Corner,
                Array::from_iter(self.by_corner.iter().map(value)),
            );
        }
    }
}
