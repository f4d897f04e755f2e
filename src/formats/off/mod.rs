//! OFF, Geomview's format: a keyword, counts, vertices and faces, in text or in binary.

mod binary;
mod text;

use glam::{DVec3, Vec2, Vec3};

use super::colors::{self, Unscaled};
use super::context::Context;
use super::elements::vertex_index;
use super::fault::{Result, fault};
use super::limits::{Limits, extend_positions};
use super::text::Scanner;
use crate::camera::Axis;
use crate::color::Rgba;
use crate::diagnostic::Place;
use crate::scene::attributes::{Array, COLOR, Domain, NORMAL, UV};
use crate::scene::{Precision, Scene};

/// What the letters before `OFF` say that a vertex has.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    uv: bool,
    color: bool,
    normal: bool,
    homogeneous: bool,
    states_dimension: bool,
}

impl Layout {
    /// Takes the keyword, but not a count that is joined to it.
    pub fn parse(scanner: &mut Scanner) -> Option<Self> {
        let word = { *scanner }.word()?;
        let upper = word.to_ascii_uppercase();
        let (letters, after) = upper.split_at(memchr::memmem::find(&upper, b"OFF")?);
        if !letters.iter().all(|letter| b"STCN4".contains(letter))
            || !after[3..].iter().all(u8::is_ascii_digit)
        {
            return None;
        }
        scanner.has_word();
        scanner.take(letters.len() + 3);
        // The one place where case matters: `nOFF` is not `NOFF`.
        let states_dimension = word[..letters.len() + 1].ends_with(b"nO");
        let letters = &letters[..letters.len() - usize::from(states_dimension)];
        let [uv, color, normal, homogeneous] = b"TCN4".map(|letter| letters.contains(&letter));
        Some(Self { uv, color, normal, homogeneous, states_dimension })
    }

    /// How many numbers a vertex has beside its colour.
    fn fixed_numbers(self) -> usize {
        3 + usize::from(self.homogeneous) + 3 * usize::from(self.normal) + 2 * usize::from(self.uv)
    }
}

pub(super) fn read(bytes: &[u8], context: &mut Context) -> Result<Scene> {
    let mut scanner = Scanner::new(bytes);
    scanner.find_word();
    let layout = Layout::parse(&mut scanner).unwrap_or_default();
    let model = if { scanner }.keyword(&mut [0; 16]) == b"binary" {
        binary::read(bytes, scanner, layout, context)?
    } else {
        text::read(scanner, layout, context)?
    };
    let mut scene = Scene { up: Axis::Y, precision: Precision::Single, ..model.scene };
    scene.attributes.set(NORMAL, Domain::Vertex, model.normals);
    scene.attributes.set(UV, Domain::Vertex, model.uvs);
    scene.attributes.set(COLOR, Domain::Vertex, model.vertex_colors.finish());
    scene.attributes.set(COLOR, Domain::Face, model.face_colors.finish());
    Ok(scene)
}

struct Model {
    layout: Layout,
    limits: Limits,
    scene: Scene,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    vertex_colors: Palette,
    face_colors: Palette,
    outline: Vec<u32>,
}

impl Model {
    fn new(layout: Layout, limits: Limits) -> Self {
        let (scene, normals, uvs, vertex_colors, face_colors, outline) = Default::default();
        Self { layout, limits, scene, normals, uvs, vertex_colors, face_colors, outline }
    }

    /// `numbers` are the position, weight, normal, colour and texture coordinates, as far as the
    /// layout has them. What it does not account for is the colour.
    fn add_vertex(&mut self, numbers: &[f64]) -> Result<()> {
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
        self.vertex_colors.set(scene.positions.len(), rest);
        extend_positions(&mut scene.positions, &[position])?;
        self.limits.check_vertices(scene.positions.len() as u64)
    }

    fn add_corner(&mut self, vertex: f64) -> Result<()> {
        self.outline.push(vertex_index(vertex, self.scene.positions.len())?);
        self.limits.check_triangles(self.outline.len().saturating_sub(2) as u64)
    }

    fn end_face(&mut self, place: Place, color: &[f64]) -> Result<()> {
        let scene = &mut self.scene;
        match self.outline[..] {
            [] => return Err(fault("a face with no vertices")),
            [point] => scene.points.push(point),
            [start, end] => scene.lines.to_mut().push([start, end]),
            _ => {
                self.face_colors.set(scene.faces.len(), color);
                scene.origins.record(scene.faces.len(), place);
                scene.faces.push(&self.outline);
            }
        }
        self.outline.clear();
        self.limits.check_scene(scene)
    }
}

/// Colours given as channels, or as indices into a colour map that the file does not hold.
#[derive(Default)]
struct Palette {
    channels: Unscaled,
    indexed: Vec<(usize, Rgba)>,
}

impl Palette {
    fn set(&mut self, item: usize, color: &[f64]) {
        match *color {
            [index] => self.indexed.push((item, colors::distinct(index as u32))),
            [_, _, _, ..] => self.channels.set(item, color),
            _ => {}
        }
    }

    fn finish(self) -> Array<Rgba> {
        let mut colors = Vec::from_iter(self.channels.scaled());
        for (item, color) in self.indexed {
            colors.resize(colors.len().max(item + 1), None);
            colors[item] = Some(color);
        }
        colors.into_iter().collect()
    }
}
