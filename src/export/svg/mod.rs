//! A view as vectors: filled faces in the painter's order, or a line drawing.

mod drawing;
mod fills;
mod markup;
mod strokes;

use std::fmt::{Display, Formatter};

pub(crate) use self::drawing::Drawing;
use self::fills::Fills;
use self::markup::{Escaped, Paint};
use self::strokes::Strokes;
use crate::color::Rgba;
use crate::visibility::budget::Stopped;
use crate::visibility::job::Job;
use crate::visibility::view::Raster;

/// An SVG file whose units are the pixels of the job's view.
pub(crate) fn encode(job: Job, drawing: &Drawing) -> Result<String, Stopped> {
    let document = Document {
        title: &job.mesh.scene.name,
        raster: job.view.raster,
        background: drawing.background,
        fills: drawing.fills_faces.then(|| Fills::new(job, drawing)).transpose()?,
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
