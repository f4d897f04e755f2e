//! The edges, lines and points of a drawing, cut to what is seen of them.

use std::fmt::{Display, Formatter};

use foldhash::{HashSet, HashSetExt};
use glam::{DVec2, DVec3, Vec3};

use super::markup::{Paint, Through};
use super::{Drawing, Faces};
use crate::color::Rgba;
use crate::geometry::polygon;
use crate::progress::Cancelled;
use crate::scene::material::Lighting;
use crate::visibility::hidden_lines::{self, LINE_DEPTH_BIAS, Stroke};
use crate::visibility::job::Job;

/// A dot's diameter, in widths of a line.
const DOT_SIZE: f64 = 2.5;
/// Some readers refuse very long attributes.
const SEGMENTS_IN_A_PATH: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
struct Pen {
    color: Rgba,
    width: f64,
}

pub(super) struct Strokes(Vec<(Pen, [DVec2; 2])>);

impl Strokes {
    pub fn new(job: Job, drawing: &Drawing) -> Result<Self, Cancelled> {
        let mesh = job.mesh;
        let width = (job.view.raster.height as f64 / 600.0).max(1.0);
        let pen = |own: Option<Rgba>, width| Pen { color: own.unwrap_or(drawing.ink), width };
        let edges = edges(job, drawing.faces)
            .map(|ends| (pen(None, width), Stroke { ends, depth_bias: 0.0 }));
        let lines = mesh.lines().map(|(ends, vertex, style)| {
            (
                pen((drawing.stroke_color)(vertex, style), width),
                Stroke { ends, depth_bias: LINE_DEPTH_BIAS },
            )
        });
        let mut dots = Vec::from_iter(mesh.dots().map(|(vertex, style)| {
            let stroke = Stroke { ends: [mesh.position(vertex); 2], depth_bias: 0.0 };
            (pen((drawing.stroke_color)(vertex, style), DOT_SIZE * width), stroke)
        }));
        let depth = |(_, dot): &(Pen, Stroke)| job.view.to_eye(dot.ends[0]).z;
        dots.sort_by(|a, b| depth(b).total_cmp(&depth(a)));

        let (pens, strokes): (Vec<_>, Vec<_>) = dots.into_iter().chain(edges).chain(lines).unzip();
        let covers = |triangle: u32| {
            let middle = polygon::centroid(&mesh.triangle(triangle).map(Vec3::as_dvec3));
            drawing.faces != Faces::Wire && (drawing.face_color)(triangle, middle).a == u8::MAX
        };
        let visible = hidden_lines::visible_segments(job, &strokes, covers)?;
        Ok(Self(visible.iter().map(|segment| (pens[segment.stroke], segment.ends)).collect()))
    }
}

/// The edges of the faces that are drawn by their edges, and the section_outline of a section, each once.
fn edges(job: Job, faces: Faces) -> impl Iterator<Item = [DVec3; 2]> {
    let (mesh, scene) = (job.mesh, &job.mesh.scene);
    let outlined = (0..scene.faces.len()).filter(move |&face| {
        let material = scene.material(scene.face_styles.get(face));
        material.is_some_and(|material| material.lighting == Lighting::Outline)
            || (faces != Faces::Filled && job.cull.keeps_edges_of(face, mesh, job.view))
    });
    let section_outline =
        mesh.section_outline.iter().map(|edge| edge.map(|end| mesh.position(end)));
    let mut drawn = HashSet::new();
    outlined.flat_map(|face| mesh.edges_of(face)).chain(section_outline).filter(move |ends| {
        let [a, b] = ends.map(|end| end.to_array().map(f64::to_bits));
        a != b && drawn.insert([a.min(b), a.max(b)])
    })
}

impl Display for Strokes {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        if self.0.is_empty() {
            return Ok(());
        }
        writeln!(f, r#"<g id="strokes" fill="none" stroke-linecap="round">"#)?;
        let runs = self.0.chunk_by(|(first, _), (second, _)| first == second);
        for path in runs.flat_map(|subdivision| subdivision.chunks(SEGMENTS_IN_A_PATH)) {
            let Pen { color, width } = path[0].0;
            write!(f, r#"<path{} stroke-width="{width:.2}" d=""#, Paint::Stroke(color))?;
            path.iter().try_for_each(|(_, ends)| Through(ends).fmt(f))?;
            writeln!(f, r#""/>"#)?;
        }
        writeln!(f, "</g>")
    }
}
