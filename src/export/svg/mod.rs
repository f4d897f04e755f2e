//! A view as vectors: filled faces in the painter's order, or a line drawing.

mod fills;
mod markup;
mod strokes;

use std::fmt::{Display, Formatter};

use glam::DVec3;

use self::fills::Fills;
use self::markup::{Escaped, Paint};
use self::strokes::Strokes;
use crate::color::Rgba;
use crate::progress::Cancelled;
use crate::scene::Style;
use crate::visibility::job::Job;
use crate::visibility::view::Raster;

/// How faces are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Faces {
    Filled,
    /// By their edges, cut where faces cover them.
    HiddenLine,
    /// By their edges, with nothing hidden.
    Wire,
}

#[derive(Clone, Copy)]
pub(crate) struct Drawing<'a> {
    pub faces: Faces,
    pub background: Option<Rgba>,
    /// The colour of edges, and of lines and points that have none of their own.
    pub ink: Rgba,
    /// The colour of a triangle at a point of its plane in mesh space. Only an opaque one hides strokes.
    pub face_color: &'a dyn Fn(u32, DVec3) -> Rgba,
    /// The colour of a line or a point, from its first vertex and its style.
    pub stroke_color: &'a dyn Fn(u32, Style) -> Option<Rgba>,
}

/// An SVG file whose units are the pixels of the job's view.
pub(crate) fn encode(job: Job, drawing: &Drawing) -> Result<String, Cancelled> {
    let document = Document {
        title: &job.mesh.scene.name,
        raster: job.view.raster,
        background: drawing.background,
        fills: (drawing.faces == Faces::Filled).then(|| Fills::new(job, drawing)).transpose()?,
        strokes: Strokes::new(job, drawing)?,
    };
    Ok(document.to_string())
}

struct Document<'a> {
    title: &'a str,
    raster: Raster,
    background: Option<Rgba>,
    fills: Option<Fills<'a>>,
    strokes: Strokes,
}

impl Display for Document<'_> {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        let Raster { width, height, .. } = self.raster;
        let size = format!(r#"width="{width}" height="{height}""#);
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" {size}"#)?;
        writeln!(f, r#" viewBox="0 0 {width} {height}">"#)?;
        writeln!(f, "<title>{}</title>", Escaped(self.title))?;
        if let Some(background) = self.background {
            writeln!(f, "<rect {size}{}/>", Paint::Fill(background))?;
        }
        self.fills.iter().try_for_each(|fills| fills.fmt(f))?;
        writeln!(f, "{}</svg>", self.strokes)
    }
}

#[cfg(test)]
mod tests;
