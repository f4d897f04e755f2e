//! The faces of a drawing, as one path for each piece in the painter's order.

use std::fmt::{Display, Formatter};

use super::Drawing;
use super::markup::{Escaped, Paint, Through};
use crate::color::Rgba;
use crate::progress::Cancelled;
use crate::scene::mesh::Mesh;
use crate::visibility::job::Job;
use crate::visibility::painter;
use crate::visibility::pieces::Piece;

/// Two anti-aliased neighbours let a quarter of the background through along their edge, unless
/// each has a stroke about it. Up to one pixel, renderers draw a hairline that still leaks.
const SEAM_STROKE: f64 = 1.1;

pub(super) struct Fills<'a> {
    mesh: &'a Mesh,
    pieces: Vec<(Piece, Rgba)>,
}

impl<'a> Fills<'a> {
    pub fn new(job: Job<'a>, drawing: &Drawing) -> Result<Self, Cancelled> {
        let colored = painter::back_to_front(job)?.into_iter().map(|piece| {
            let color = drawing.color_of(job.mesh, piece.surface.triangle);
            (piece, color)
        });
        Ok(Self { mesh: job.mesh, pieces: colored.filter(|(_, color)| color.a > 0).collect() })
    }

    fn part_of(&self, face: usize) -> Option<&str> {
        let scene = &self.mesh.scene;
        Some(scene.parts.get(scene.face_styles.get(face).part? as usize)?)
    }
}

impl Display for Fills<'_> {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        // So that the strokes stay that thin when the drawing is enlarged.
        writeln!(f, "<style>#faces path {{ vector-effect: non-scaling-stroke }}</style>")?;
        writeln!(f, r#"<g id="faces" stroke-width="{SEAM_STROKE}" stroke-linejoin="round">"#)?;
        for (piece, color) in &self.pieces {
            write!(f, "<path")?;
            if let Some(face) = self.mesh.face_of(piece.surface.triangle) {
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
            piece.outline().iter().try_for_each(|corners| write!(f, "{}Z", Through(corners)))?;
            writeln!(f, r#""/>"#)?;
        }
        writeln!(f, "</g>")
    }
}
