//! The faces of a drawing, as one path for each piece in the painter's order.

use std::fmt::{Display, Formatter};

use foldhash::{HashMap, HashMapExt};
use glam::{DVec3, Vec3};

use super::drawing::Drawing;
use super::markup::{Escaped, Paint, Polyline};
use crate::color::Rgba;
use crate::geometry::plane::Plane;
use crate::geometry::polygon;
use crate::mesh::Mesh;
use crate::visibility::budget::Stopped;
use crate::visibility::job::Job;
use crate::visibility::painter;
use crate::visibility::pieces::{Piece, ScreenPolygon};

/// Two anti-aliased neighbours let a quarter of the background through along their edge, unless
/// each has a stroke about it. Up to one pixel, renderers draw a hairline that still leaks.
const SEAM_STROKE: f64 = 1.1;

pub(super) struct Fills<'a> {
    mesh: &'a Mesh,
    pieces: Vec<(Piece, Rgba)>,
}

impl<'a> Fills<'a> {
    pub fn new(job: Job<'a>, drawing: &Drawing) -> Result<Self, Stopped> {
        let pieces =
            painter::back_to_front(job, &|triangle| drawing.is_opaque(job.mesh, triangle))?;
        // The parts of a split face share a plane, and so one colour that hides the cut.
        let mut moments: HashMap<u32, DVec3> = HashMap::with_capacity(pieces.len());
        for piece in &pieces {
            let weighted = |polygon: &ScreenPolygon| {
                polygon::centroid(&polygon.corners).with_z(1.0) * polygon.area()
            };
            *moments.entry(piece.plane.triangle).or_default() +=
                piece.polygons.iter().map(weighted).sum::<DVec3>();
        }
        let colors = pieces.iter().map(|piece| {
            let (triangle, moment) = (piece.plane.triangle, moments[&piece.plane.triangle]);
            let ray = job.view.ray(moment.truncate() / moment.z);
            let plane = Plane::through(job.mesh.triangle(triangle).map(Vec3::as_dvec3));
            let middle = ray.at(-plane.value(ray.origin) / plane.normal.dot(ray.direction));
            (drawing.face_color)(triangle, middle)
        });
        let colors = Vec::from_iter(colors);
        // An occluded piece would still tint the anti-aliased edge that it shares with its cover.
        let opaque = Vec::from_iter(colors.iter().map(|color| color.a == u8::MAX));
        let occluded = painter::occluded::find(job, &pieces, &opaque)?;
        let shown = pieces.into_iter().zip(colors).zip(occluded);
        let shown = shown.filter(|((_, color), is_occluded)| color.a > 0 && !*is_occluded);
        Ok(Self { mesh: job.mesh, pieces: shown.map(|(colored, _)| colored).collect() })
    }

    fn part_of(&self, face: usize) -> Option<&str> {
        let scene = &self.mesh.scene;
        Some(scene.parts[scene.face_styles.get(face).part?].full_name())
    }
}

impl Display for Fills<'_> {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        // This keeps the strokes that thin when the drawing is enlarged.
        writeln!(f, "<style>#faces path {{ vector-effect: non-scaling-stroke }}</style>")?;
        writeln!(f, r#"<g id="faces" stroke-width="{SEAM_STROKE}" stroke-linejoin="round">"#)?;
        for (piece, color) in &self.pieces {
            write!(f, "<path")?;
            if let Some(face) = self.mesh.face_of(piece.plane.triangle) {
                write!(f, r#" data-face="{}""#, face + 1)?;
                if let Some(part) = self.part_of(face) {
                    write!(f, r#" data-part="{}""#, Escaped(part))?;
                }
            }
            Paint::Fill(*color).fmt(f)?;
            // About a translucent piece the stroke would show, as a darker line.
            if color.a == u8::MAX {
                Paint::Stroke(*color).fmt(f)?;
            }
            write!(f, r#" d=""#)?;
            piece.outline().iter().try_for_each(|corners| write!(f, "{}Z", Polyline(corners)))?;
            writeln!(f, r#""/>"#)?;
        }
        writeln!(f, "</g>")
    }
}
