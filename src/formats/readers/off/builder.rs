//! An OFF file's vertices and faces, gathered from its text or its binary body.

use glam::{DVec3, Vec2, Vec3};

use super::layout::Layout;
use crate::color::Rgba;
use crate::diagnostic::Place;
use crate::formats::convert::colors;
use crate::formats::convert::indices::vertex_index;
use crate::formats::convert::unscaled_colors::{Spelling, UnscaledColors};
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::{Limits, extend_positions};
use crate::scene::attributes::{Array, COLOR, Domain, NORMAL, UV};
use crate::scene::{Precision, Scene};

#[derive(Default)]
pub(super) struct OffBuilder {
    layout: Layout,
    limits: Limits,
    scene: Scene,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    vertex_colors: ColorList,
    /// The file lists points and lines among its faces, and all their colours share a scale.
    face_colors: ColorList,
    face_kinds: Vec<FaceKind>,
    face_vertices: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum FaceKind {
    Point,
    Line,
    Polygon,
}

impl OffBuilder {
    pub fn new(layout: Layout, limits: Limits) -> Self {
        Self { layout, limits, ..Self::default() }
    }

    /// `numbers` are the position, weight, normal, colour and texture coordinates, as far as the
    /// layout has them. What it does not account for is the colour.
    pub fn add_vertex(&mut self, numbers: &[f64], spelling: Spelling) -> Result<()> {
        let scene = &mut self.scene;
        let mut position = DVec3::from_slice(numbers);
        let mut rest = &numbers[3..];
        if let (true, [weight, after @ ..]) = (self.layout.homogeneous, rest) {
            (position, rest) = (position / weight, after);
        }
        if let (true, [x, y, z, after @ ..]) = (self.layout.normal, rest) {
            self.normals.push(DVec3::new(*x, *y, *z).normalize_or_zero().as_vec3());
            rest = after;
        }
        if let (true, [before @ .., u, v]) = (self.layout.uv, rest) {
            self.uvs.push(Vec2::new(*u as f32, *v as f32));
            rest = before;
        }
        self.vertex_colors.set(scene.positions.len(), rest, spelling);
        extend_positions(&mut scene.positions, &[position])?;
        self.limits.check_vertices(scene.positions.len() as u64)
    }

    pub fn finish(self) -> Scene {
        let mut scene = Scene { precision: Precision::Single, ..self.scene };
        scene.attributes.set(NORMAL, Domain::Vertex, self.normals);
        scene.attributes.set(UV, Domain::Vertex, self.uvs);
        let colors = self.face_colors.finish();
        let colors_of = |wanted: FaceKind| {
            let faces = self.face_kinds.iter().enumerate().filter(move |face| *face.1 == wanted);
            faces.map(|(index, _)| *colors.get(index)?)
        };
        scene.attributes.set(COLOR, Domain::Face, Array::from_iter(colors_of(FaceKind::Polygon)));
        scene.attributes.set(COLOR, Domain::Line, Array::from_iter(colors_of(FaceKind::Line)));
        let mut vertex_colors = self.vertex_colors.finish();
        let mut points = Vec::from_iter(scene.points.iter());
        for (vertex, color) in points.iter_mut().zip(colors_of(FaceKind::Point)) {
            let Some(color) = color else { continue };
            // A point takes its vertex's colour, so it needs a vertex that nothing else uses.
            if !scene.faces.is_empty() || !scene.lines.is_empty() {
                let position = scene.positions.get(*vertex);
                *vertex = scene.positions.len() as u32;
                scene.positions.extend([position]);
            }
            vertex_colors.resize(scene.positions.len(), None);
            vertex_colors[*vertex as usize] = Some(color);
        }
        scene.points = points.into_iter().collect();
        scene.attributes.set(COLOR, Domain::Vertex, Array::from_iter(vertex_colors));
        scene
    }

    pub fn add_corner(&mut self, vertex: f64) -> Result<()> {
        self.face_vertices.push(vertex_index(vertex, self.scene.positions.len())?);
        self.limits.check_triangles(self.face_vertices.len().saturating_sub(2) as u64)
    }

    pub fn end_face(&mut self, place: Place, color: &[f64], spelling: Spelling) -> Result<()> {
        let scene = &mut self.scene;
        let kind = match self.face_vertices[..] {
            [] => return Err(diagnostic("a face with no vertices")),
            [point] => {
                scene.points.push(point);
                FaceKind::Point
            }
            [start, end] => {
                scene.lines.to_mut().push([start, end]);
                FaceKind::Line
            }
            _ => {
                scene.source_map.record(scene.faces.len(), place);
                scene.faces.push(&self.face_vertices);
                FaceKind::Polygon
            }
        };
        self.face_colors.set(self.face_kinds.len(), color, spelling);
        self.face_kinds.push(kind);
        self.face_vertices.clear();
        self.limits.check_scene(scene)
    }
}

/// Colours given as channels, or as indices into a colour map that the file does not hold.
#[derive(Default)]
struct ColorList {
    channels: UnscaledColors,
    indexed: Vec<(usize, Rgba)>,
}

impl ColorList {
    fn set(&mut self, item: usize, color: &[f64], spelling: Spelling) {
        match *color {
            [index] => self.indexed.push((item, colors::categorical(index as u32))),
            [_, _, _, ..] => self.channels.set(item, color, spelling),
            _ => {}
        }
    }

    fn finish(self) -> Vec<Option<Rgba>> {
        let mut colors = Vec::from_iter(self.channels.scaled());
        for (item, color) in self.indexed {
            colors.resize(colors.len().max(item + 1), None);
            colors[item] = Some(color);
        }
        colors
    }
}
