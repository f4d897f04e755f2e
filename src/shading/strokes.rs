//! Deferred shading of strokes: the colour of the segment or point that each sample sees.

use glam::{DVec3, Vec4};

use super::Theme;
use super::field_color::FieldColors;
use super::mode::{Coloring, Shading};
use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::mesh::primitives::{SegmentKind, Stroke};
use crate::parallel;
use crate::scene::Style;
use crate::scene::attributes::{COLOR, Lookup};
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::view::{View, pixel_centre};

/// The colour of faces that are only outlined, such as a slicer's modifier volume.
const OUTLINED_COLOR: Rgba = Rgba::opaque(90, 170, 220);
/// The colour of a line that has none of its own, beside shaded faces.
const CURVE_COLOR: Rgba = Rgba::opaque(70, 130, 200);
/// The colour of an edge over shaded faces.
const EDGE_COLOR: Rgba = Rgba::opaque(22, 24, 28);
const SECTION_COLOR: Rgba = Rgba::opaque(240, 150, 90);

/// The strength that the depth cue leaves to a far segment in the foreground colour.
const FAR_STRENGTH: f32 = 0.3;

pub(crate) struct StrokeShader<'a> {
    mesh: &'a Mesh,
    view: &'a View,
    coloring: Coloring,
    theme: Theme,
    colors: Lookup<'a, Rgba>,
    field_colors: Option<FieldColors<'a>>,
}

impl<'a> StrokeShader<'a> {
    pub fn new(mesh: &'a Mesh, view: &'a View, shading: Shading, theme: Theme) -> Self {
        Self {
            mesh,
            view,
            coloring: shading.needs().coloring,
            theme,
            colors: mesh.scene.attribute(COLOR),
            field_colors: FieldColors::of(mesh),
        }
    }

    /// Colours the samples that see a segment.
    pub fn shade(&self, buffer: &VisibilityBuffer, samples: &mut [Rgba]) {
        if self.mesh.lines().is_empty() && self.mesh.edges_if_found().is_none() {
            return;
        }
        parallel::for_each_chunk(samples, buffer.width.max(1), &|y, samples| {
            for (x, (sample, seen)) in samples.iter_mut().zip(buffer.stroke_row(y)).enumerate() {
                match seen.stroke() {
                    None | Some(Stroke::Point(_)) => {}
                    Some(Stroke::Segment(segment))
                        if segment as usize >= self.mesh.lines().len() =>
                    {
                        let position = self.view.eye
                            + self.view.basis[2] * self.view.depth_at(seen.reversed_z());
                        *sample = self.edge_color(position, *sample);
                    }
                    Some(Stroke::Segment(segment)) => {
                        *sample = self.segment_color(segment, x, y, *sample)
                    }
                }
            }
        });
    }

    /// A stroke's own colour, `along` the way from its first end to its second. It is `None` for a
    /// stroke in the theme's foreground colour.
    pub fn base_color(&self, stroke: Stroke, along: f32) -> Option<Rgba> {
        let mesh = self.mesh;
        if let Some(color) =
            self.field_colors.as_ref().and_then(|field| field.of_stroke(stroke, along))
        {
            return Some(Rgba::from_linear(color.extend(1.0)));
        }
        let segment = match stroke {
            Stroke::Point(point) => {
                let own = self.colors.at_vertex(mesh.points().vertex(point));
                return self.with_material(own.map(Rgba::to_linear), mesh.points().style(point));
            }
            Stroke::Segment(index) => mesh.segment(index),
        };
        let has_shaded_faces = self.coloring != Coloring::Unshaded && !mesh.scene.faces.is_empty();
        match segment.kind {
            SegmentKind::Line(line) => {
                let line = line as usize;
                let ends =
                    segment.vertices.map(|end| self.colors.at_line(line, end).map(Rgba::to_linear));
                let own = match ends {
                    [Some(from), Some(to)] => Some(from.lerp(to, along)),
                    [from, to] => from.or(to),
                };
                let own = self.with_material(own, mesh.scene.line_styles.get(line));
                own.or(has_shaded_faces.then_some(CURVE_COLOR))
            }
            SegmentKind::SectionOutline => has_shaded_faces.then_some(SECTION_COLOR),
            SegmentKind::Edge(_) => has_shaded_faces.then_some(EDGE_COLOR),
            SegmentKind::OutlineEdge(_) => Some(OUTLINED_COLOR),
        }
    }

    fn with_material(&self, own: Option<Vec4>, style: Style) -> Option<Rgba> {
        let material = self.mesh.scene.material(style).map(|material| material.color);
        let product = own.into_iter().chain(material).reduce(|a, b| a * b);
        product.map(|color| Rgba::from_linear(color.with_w(1.0)))
    }

    /// A colour, moved away from black or white if it would be lost on the background.
    pub(super) fn legible(&self, color: Rgba, under: Rgba) -> Rgba {
        const DARKEST: f32 = 0.045;
        const LIGHTEST: f32 = 0.62;
        /// No colour between these sRGB levels is too dark or too light.
        const SAFE_LEVELS: std::ops::Range<u8> = 62..205;
        if SAFE_LEVELS.contains(&color.g) {
            return color;
        }
        let light = color.to_linear();
        let (min, max) = (light.truncate().min_element(), light.truncate().max_element());
        match self.theme {
            _ if under.a > 0 => color,
            Theme::Dark if max < DARKEST => {
                Rgba::from_linear((light + (DARKEST - max)).with_w(1.0))
            }
            Theme::Light if min > LIGHTEST => color.scaled(LIGHTEST / min),
            Theme::Dark | Theme::Light => color,
        }
    }

    /// The depth cue, which runs from 1 at the model's near side to 0 at its far side.
    pub(super) fn depth_cue(&self, position: DVec3) -> f32 {
        const AT_CENTRE: f64 = 0.6;
        const FALLOFF: f64 = 0.9;
        (AT_CENTRE - FALLOFF * position.dot(self.view.basis[2])).clamp(0.0, 1.0) as f32
    }

    /// An edge needs only its depth, which spares fetching each of a million of them.
    fn edge_color(&self, position: DVec3, under: Rgba) -> Rgba {
        /// A dark edge would be lost on a face of less luminance than this.
        const DARK_FACE: f32 = 0.03;
        if self.coloring == Coloring::Unshaded {
            self.theme.foreground(at_least(FAR_STRENGTH, self.depth_cue(position)))
        } else if under.a > 0 && under.luminance() < DARK_FACE {
            Theme::Dark.foreground(FAR_STRENGTH)
        } else {
            EDGE_COLOR
        }
    }

    fn segment_color(&self, index: u32, x: usize, y: usize, under: Rgba) -> Rgba {
        /// The brightness that the depth cue leaves to a far line in colour.
        const FAR_COLOR: f32 = 0.55;

        let segment = self.mesh.segment(index);
        let ray = self.view.ray(pixel_centre(x, y));
        let near = ray.closest_approach(segment.vertices.map(|end| self.mesh.position(end)));
        let cue = self.depth_cue(near.position);
        match (self.base_color(Stroke::Segment(index), near.along as f32), segment.kind) {
            (None, _) => self.theme.foreground(at_least(FAR_STRENGTH, cue)),
            (Some(color), SegmentKind::Line(_)) => {
                self.legible(color.scaled(at_least(FAR_COLOR, cue)), under)
            }

            (Some(color), _) => color,
        }
    }
}

/// Maps 0 to `floor`, and 1 to 1.
pub(super) fn at_least(floor: f32, value: f32) -> f32 {
    floor + (1.0 - floor) * value
}
