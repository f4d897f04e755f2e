//! The segments and points of a drawing, cut to what is seen of them.

use std::fmt::{Display, Formatter};

use glam::DVec2;

use super::drawing::Drawing;
use super::markup::{Paint, Polyline};
use crate::color::Rgba;

use crate::mesh::primitives::Stroke;
use crate::visibility::budget::Stopped;
use crate::visibility::hidden_lines::{self, BiasedSegment};
use crate::visibility::job::Job;
use crate::visibility::strokes::{Selection, depth_bias};

/// A point's diameter, in widths of a line.
const POINT_SIZE: f64 = 2.5;
/// Some readers refuse very long attributes.
const SEGMENTS_IN_A_PATH: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
struct PathStyle {
    color: Rgba,
    width: f64,
}

pub(super) struct Strokes(Vec<(PathStyle, [DVec2; 2])>);

impl Strokes {
    pub fn new(job: Job, drawing: &Drawing) -> Result<Self, Stopped> {
        let mesh = job.mesh;
        let mut strokes = Vec::from_iter(Selection { job, edges: drawing.edges }.strokes());
        // An edge of more than two faces is listed once for each.
        strokes.dedup_by_key(|stroke| mesh.stroke_ends(*stroke));
        // Points go from back to front, and the file's lines go over the edges.
        let points = strokes.partition_point(|stroke| matches!(stroke, Stroke::Point(_)));
        let depth = |&point: &Stroke| job.view.to_eye(mesh.stroke_ends(point)[0]).z;
        strokes[..points].sort_by(|a, b| depth(b).total_cmp(&depth(a)));
        strokes[points..].reverse();

        let segments = Vec::from_iter(strokes.iter().map(|&stroke| BiasedSegment {
            ends: mesh.stroke_ends(stroke),
            depth_bias: depth_bias(mesh, stroke),
        }));
        let hides = |triangle: u32| !drawing.shows_hidden && drawing.is_opaque(mesh, triangle);
        let style = |stroke: Stroke| {
            let size = if matches!(stroke, Stroke::Point(_)) { POINT_SIZE } else { 1.0 };
            PathStyle {
                color: (drawing.stroke_color)(stroke),
                width: size * job.view.raster.stroke_scale(),
            }
        };
        let visible = hidden_lines::visible_segments(job, &segments, hides)?;
        Ok(Self(visible.iter().map(|part| (style(strokes[part.stroke]), part.ends)).collect()))
    }
}

impl Display for Strokes {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        if self.0.is_empty() {
            return Ok(());
        }
        writeln!(f, r#"<g id="strokes" fill="none" stroke-linecap="round">"#)?;
        let runs = self.0.chunk_by(|(first, _), (second, _)| first == second);
        for path in runs.flat_map(|run| run.chunks(SEGMENTS_IN_A_PATH)) {
            let PathStyle { color, width } = path[0].0;
            write!(f, r#"<path{} stroke-width="{width:.2}" d=""#, Paint::Stroke(color))?;
            path.iter().try_for_each(|(_, ends)| Polyline(ends).fmt(f))?;
            writeln!(f, r#""/>"#)?;
        }
        writeln!(f, "</g>")
    }
}
