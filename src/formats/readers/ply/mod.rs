//! PLY, in text and in binary of either byte order.

mod body;
mod bulk;
mod colors;
mod extras;
mod header;
mod record;
mod splats;

use glam::Vec2;

use self::body::{Binary, Body, Text};
use self::colors::Colors;
use self::extras::Extras;
use self::header::{Element, Header};
use self::record::{Record, Semantic};
use self::splats::{Chunk, SPLATS_PER_CHUNK};
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::cloud::Layout;
use crate::formats::context::{Context, images};
use crate::formats::convert::colors::{NEUTRAL, prefer_textures};
use crate::formats::convert::indices::{strip, vertex_index};
use crate::formats::diagnostics::{
    Result, SkipCounter, diagnostic, quoted, with_place, with_prefix,
};
use crate::formats::file_name;
use crate::formats::format::{Evidence, Head};
use crate::formats::input::{BLOCK, Input};
use crate::formats::limits::{extend_positions, reserve};
use crate::scene::attributes::{Array, COLOR, Domain, NORMAL, UV};
use crate::scene::material::Material;
use crate::scene::{Precision, Scene, Style};

const MAX_HEADER_LENGTH: usize = 4 * BLOCK;

/// Vertices and faces are added to the scene this many at a time, since each addition to a
/// shared array takes an atomic operation.
const BATCH: usize = 1024;

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    (head.scanner().keyword(&mut [0; 16]) == b"ply").then_some(Evidence::Signature)
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let header = Header::parse(&input.peek(MAX_HEADER_LENGTH)?)?;
    input.seek(input.offset() + header.length as u64);
    let vertex_element = header.elements.iter().find(|element| element.name == "vertex");
    let vertices = vertex_element.map_or(0, |element| element.count);
    let joins_vertices = |element: &Element| {
        element.count > 0 && matches!(element.name.as_str(), "face" | "tristrips" | "edge")
    };
    let fits = if header.elements.iter().any(joins_vertices) {
        context.limits().check_vertices(vertices)
    } else {
        context.limits().check_points(vertices)
    };
    let place = vertex_element.map(|element| Place::Line(element.line));
    fits.map_err(|error| with_place(place, error))?;
    let mut reader = Reader {
        scene: Scene { precision: Precision::Single, ..Scene::default() },
        vertices: vertices as usize,
        textures: &header.textures,
        chunks: Vec::new(),
        context,
    };
    let mut body = match header.endian {
        Some(endian) => Body::Binary(Binary::new(input, endian)),
        None => Body::Text(Text::new(input, header.next_line)),
    };
    reader.elements(&header, &mut body)?;
    if let Body::Text(text) = body {
        reader.context.warn(text.overlong.warning("line ending", "past the declared properties"));
    }
    Ok(reader.scene)
}

struct Reader<'a, 'context> {
    scene: Scene,
    /// The count that the header declares, since faces may come first.
    vertices: usize,
    textures: &'a [String],
    chunks: Vec<Chunk>,
    context: &'a mut Context<'context>,
}

impl Reader<'_, '_> {
    fn elements(&mut self, header: &Header, body: &mut Body) -> Result<()> {
        let mut seen = Vec::new();
        for element in header.elements.iter().filter(|element| element.count > 0) {
            let record = Record::new(element);
            let lacks =
                |what: &str| diagnostic(format!("element {} has no {what}", quoted(&element.name)));
            let name = element.name.as_str();
            if record.has(Semantic::SplatRed) || record.has(Semantic::PackedPosition) {
                self.context.warn(diagnostic(
                    "left out the size and opacity of Gaussian splats, which are drawn as points",
                ));
            }
            match name {
                "vertex" | "face" if seen.contains(&name) => {
                    Err(diagnostic(format!("a second element {}", quoted(name))))
                }
                "chunk" if record.has(Semantic::MinX) => self.read_chunks(element, record, body),
                "vertex" if record.has(Semantic::PackedPosition) => {
                    self.read_packed_splats(element, record, body)
                }
                "vertex" if !(record.has(Semantic::X) && record.has(Semantic::Y)) => {
                    Err(lacks("x and y"))
                }
                "face" | "tristrips" if !record.has(Semantic::Vertices) => {
                    Err(lacks("vertex_indices"))
                }
                "vertex" => self.read_vertices(element, record, body),
                "face" => self.read_faces(element, record, body),
                "tristrips" => self.read_strips(element, record, body),
                "edge" if record.has(Semantic::EdgeEnd) || record.has(Semantic::Vertices) => {
                    self.read_edges(element, record, body)
                }
                _ if element.properties.is_empty() => Ok(()),
                _ => {
                    // The scanner's place and a splat's higher harmonics say nothing of the shape.
                    if !matches!(name, "camera" | "sh") {
                        let warning = diagnostic(format!("left out the element {}", quoted(name)));
                        self.context.warn(warning.at(Place::Line(element.line)));
                    }
                    for_each_record(element, record, body, |_, _| Ok(()))
                }
            }
            .map_err(|error| with_place(Some(Place::Line(element.line)), error))?;
            if matches!(name, "vertex" | "face") {
                seen.push(name);
            }
        }
        if let Some(place) = body.unread_place()? {
            self.context
                .warn(diagnostic("left out data after all that the header declares").at(place));
        }
        self.add_textures();
        Ok(())
    }

    fn read_vertices(
        &mut self,
        element: &Element,
        mut record: Record,
        body: &mut Body,
    ) -> Result<()> {
        let scene = &mut self.scene;
        let (has_normal, has_uv) =
            (record.has(Semantic::NormalX), record.has(Semantic::U) && record.has(Semantic::V));
        let mut colors = Colors::of(&record);
        let mut used = [&bulk::POSITION[..], colors.semantics()].concat();
        if has_normal {
            used.extend(bulk::NORMAL);
        }
        if has_uv {
            used.extend([Semantic::U, Semantic::V]);
        }
        let mut extras = Extras::of(element, &mut record, &used);
        // A file that is cut short is left to the loop below, which finds the place.
        if !has_uv
            && let Some(layout) = bulk::layout(&record, &colors)
            && let Body::Binary(binary) = body
            && let (input, endian) = binary.input()
            && let Some(records) = bulk::records(element, endian)
            && element.count <= input.remaining() / records.stride as u64
        {
            let layout = Layout { fields: extras.fields, ..layout };
            return records.read_cloud(input, element.count, &layout)?.add_to(scene, &layout);
        }
        let (mut batch, mut normals, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
        for_each_record(element, record, body, |record, _| {
            batch.push(record.triple(Semantic::X));
            if batch.len() == BATCH {
                extend_positions(&mut scene.positions, &batch)?;
                batch.clear();
                colors.reserve(BATCH + 1)?;
            }
            extras.push(record)?;
            if has_normal {
                let normal = record.triple(Semantic::NormalX).normalize_or_zero();
                reserve(&mut normals, 1)?;
                normals.push(normal.as_vec3());
            }
            if has_uv {
                reserve(&mut uvs, 1)?;
                uvs.push(Vec2::new(record[Semantic::U] as f32, record[Semantic::V] as f32));
            }
            colors.push(record);
            Ok(())
        })?;
        extend_positions(&mut scene.positions, &batch)?;
        scene.attributes.set(NORMAL, Domain::Vertex, normals);
        scene.attributes.set(UV, Domain::Vertex, uvs);
        scene.attributes.set(COLOR, Domain::Vertex, colors.finish());
        extras.add_to(scene, Domain::Vertex, 0);
        Ok(())
    }

    fn read_chunks(&mut self, element: &Element, record: Record, body: &mut Body) -> Result<()> {
        let count = element.count.saturating_add(self.chunks.len() as u64);
        self.context.limits().check_items(count as usize, size_of::<Chunk>())?;
        for_each_record(element, record, body, |record, _| {
            self.chunks.push(Chunk::of(record));
            Ok(())
        })
    }

    fn read_packed_splats(
        &mut self,
        element: &Element,
        record: Record,
        body: &mut Body,
    ) -> Result<()> {
        let has_color = record.has(Semantic::PackedColor);
        let (positions, mut colors) = (&mut self.scene.positions, Vec::new());
        for_each_record(element, record, body, |record, _| {
            let chunk = self.chunks.get(positions.len() / SPLATS_PER_CHUNK);
            let chunk = chunk.ok_or_else(|| diagnostic("no `chunk` gives this splat's range"))?;
            if has_color {
                colors.push(chunk.color(record));
            }
            // The ranges have single precision, so more would only take memory.
            extend_positions(positions, &[chunk.position(record).as_vec3().as_dvec3()])
        })?;
        self.scene.attributes.set(COLOR, Domain::Vertex, colors);
        Ok(())
    }

    fn read_faces(&mut self, element: &Element, mut record: Record, body: &mut Body) -> Result<()> {
        let (scene, limits) = (&mut self.scene, *self.context.limits());
        limits.check_triangles(element.count)?;
        let first_face = scene.faces.len();
        let has_texture = record.has(Semantic::Texture);
        let mut colors = Colors::of(&record);
        let used = [&[Semantic::Texture][..], colors.semantics()].concat();
        let mut extras = Extras::of(element, &mut record, &used);
        let mut short = SkipCounter::default();
        let (mut corners, mut sizes, mut uvs) = (Vec::new(), Vec::new(), Array::default());
        let (mut face, mut corner) = (first_face, scene.faces.corners().len());
        for_each_record(element, record, body, |record, place| {
            let size = record.vertices.len();
            for &vertex in &record.vertices {
                corners.push(vertex_index(vertex, self.vertices)?);
            }
            if size < 3 {
                corners.truncate(corners.len() - size);
                short.add(place);
                return Ok(());
            }
            if record.corner_uvs.len() == 2 * size {
                let pairs = record.corner_uvs.as_chunks().0.iter();
                uvs.extend_at(corner, pairs.map(|&[u, v]| Vec2::new(u as f32, v as f32)));
            }
            if has_texture {
                let material = vertex_index(record[Semantic::Texture], self.textures.len()).ok();
                scene.face_styles.set_from(face, Style { material, ..Style::default() });
            }
            colors.push(record);
            extras.push(record)?;
            scene.source_map.record(face, place);
            sizes.push(size as u32);
            if sizes.len() == BATCH {
                scene.faces.extend(&corners, &sizes);
                corners.clear();
                sizes.clear();
            }
            (face, corner) = (face + 1, corner + size);
            limits.check_triangles((corner - 2 * face) as u64)
        })?;
        scene.faces.extend(&corners, &sizes);
        scene.attributes.set(UV, Domain::Corner, uvs);
        scene.attributes.set(COLOR, Domain::Face, colors.finish().starting_at(first_face));
        extras.add_to(scene, Domain::Face, first_face);
        self.context.warn(short.warning("face", "with fewer than 3 vertices"));
        Ok(())
    }

    /// −1 starts a new strip, and a repeated vertex only turns a corner.
    fn read_strips(&mut self, element: &Element, record: Record, body: &mut Body) -> Result<()> {
        let (scene, limits) = (&mut self.scene, self.context.limits());
        for_each_record(element, record, body, |record, place| {
            for indices in record.vertices.split(|&vertex| vertex == -1.0) {
                let indices = indices.iter().map(|&vertex| vertex_index(vertex, self.vertices));
                for [a, b, c] in strip(&indices.collect::<Result<Vec<_>>>()?) {
                    if a != b && b != c && c != a {
                        scene.source_map.record(scene.faces.len(), place);
                        scene.faces.push(&[a, b, c]);
                    }
                }
                limits.check_scene(scene)?;
            }
            Ok(())
        })
    }

    /// An edge has two ends, or a list of vertices to run through.
    fn read_edges(&mut self, element: &Element, record: Record, body: &mut Body) -> Result<()> {
        let (scene, limits) = (&mut self.scene, *self.context.limits());
        let first_line = scene.lines.len();
        limits.check_triangles(element.count.saturating_add(first_line as u64))?;
        let is_list = record.has(Semantic::Vertices);
        let (mut colors, mut short) = (Colors::of(&record), SkipCounter::default());
        for_each_record(element, record, body, |record, place| {
            let ends = [record[Semantic::EdgeStart], record[Semantic::EdgeEnd]];
            let vertices = if is_list { &record.vertices[..] } else { &ends };
            if vertices.len() < 2 {
                short.add(place);
            }
            for ends in vertices.array_windows() {
                let [start, end] = ends.map(|end| vertex_index(end, self.vertices));
                scene.lines.to_mut().push([start?, end?]);
                colors.push(record);
            }
            limits.check_triangles(scene.lines.len() as u64)
        })?;
        scene.attributes.set(COLOR, Domain::Line, colors.finish().starting_at(first_line));
        self.context.warn(short.warning("edge", "with fewer than 2 vertices"));
        Ok(())
    }

    fn add_textures(&mut self) {
        let scene = &mut self.scene;
        if scene.attribute(UV).is_empty() {
            scene.face_styles = Default::default();
            return;
        }
        let stem = file_name::stem(self.context.name()).to_owned();
        for name in self.textures {
            // MeshLab writes this for the model's own name.
            let name = &name.replace("<this>", &stem);
            scene.materials.push(match self.context.texture_file(name, None) {
                Ok(texture) => images::material(images::from_bottom_left(texture)),
                Err(error) => {
                    self.context.warn(with_prefix("left out a texture", error));
                    Material::plain(NEUTRAL.extend(1.0))
                }
            });
        }
        if !self.textures.is_empty() && scene.face_styles == Default::default() {
            scene.face_styles.set_from(0, Style { material: Some(0), ..Style::default() });
        }
        prefer_textures(scene);
    }
}

fn for_each_record(
    element: &Element,
    mut record: Record,
    body: &mut Body,
    mut take: impl FnMut(&Record, Place) -> Result<()>,
) -> Result<()> {
    for done in 0..element.count {
        let Some(place) = record.read_next(body)? else { return Err(cut_short(element, done)) };
        take(&record, place).map_err(|error| with_place(Some(place), error))?;
    }
    Ok(())
}

fn cut_short(element: &Element, done: u64) -> Diagnostic {
    let (count, name) = (element.count, quoted(&element.name));
    diagnostic(format!("the file ends after {done} of the {count} {name} elements"))
}
