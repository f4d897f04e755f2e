//! Small files through the whole loader.

mod animation;
mod cases;
mod clouds;
mod companions;
mod damage;
mod detect;
mod fbx;
mod finishes;
mod gltf;
mod gmsh;
mod ktx2;
mod large;
mod limits;
mod obj;
mod off;
mod ply;
mod polyhedron;

mod series;
mod stl;
mod strangers;
mod text;
mod three_mf;
mod values;
mod vtk;

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec2, dvec3};

use super::{Limits, LoadOptions, Loader, Source};
use crate::color::Rgba;
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::load::loader::Loaded;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::attributes::{COLOR, Key, NORMAL, UV, Value};
use crate::scene::material::{Material, TextureUse};

const RED: Rgba = Rgba::opaque(255, 0, 0);
const BLUE: Rgba = Rgba::opaque(0, 0, 255);
const TRIANGLE: [DVec3; 3] = [DVec3::ZERO, DVec3::X, DVec3::Y];

/// An image one pixel wide and two high.
const RED_OVER_BLUE: &[u8] = include_bytes!("../../../tests/data/red-over-blue.png");

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(data(name)).unwrap()
}

/// One square pyramid in every format and encoding.
fn pyramids() -> Vec<PathBuf> {
    let all = super::models_in(&super::Storage::default(), &data("")).unwrap();
    assert_eq!(all.len(), 26);
    all
}

/// Its base is 2 × 2 and its height 3, and its faces turn outward.
#[track_caller]
fn assert_is_pyramid(scene: &Scene) {
    let (mut area, mut volume) = (0.0, 0.0);
    for outline in outlines(scene) {
        for [b, c] in outline[1..].array_windows() {
            area += (b - outline[0]).cross(c - outline[0]).length() / 2.0;
            volume += outline[0].dot(b.cross(*c)) / 6.0;
        }
    }
    let bounds = scene.bounds().unwrap();
    assert_eq!(
        [bounds.min, bounds.max],
        [dvec3(-1.0, -1.0, 0.0), dvec3(1.0, 1.0, 3.0)],
        "{}",
        scene.name
    );
    assert!((area - 4.0 - 4.0 * 10_f64.sqrt()).abs() < 1e-9, "{}: {area}", scene.name);
    assert!((volume - 4.0).abs() < 1e-9, "{}: {volume}", scene.name);
}

fn load_with(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Scene, Diagnostic> {
    let source = Source::Memory { name: name.into(), bytes: bytes.into() };
    Loader::default().load(&source, options, &Progress::default()).scene
}

fn load_file(loader: &mut Loader, path: PathBuf) -> Loaded {
    loader.load(&Source::File(path), &LoadOptions::default(), &Progress::default())
}

/// Loads with no extension, so that every test also tests detection.
#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Scene {
    load_with("model", bytes.as_ref(), &LoadOptions::default()).unwrap()
}

#[track_caller]
fn error(bytes: impl AsRef<[u8]>) -> String {
    load_with("model", bytes.as_ref(), &LoadOptions::default()).unwrap_err().to_string()
}

#[track_caller]
fn assert_says(message: impl ToString, words: &str) {
    let message = message.to_string();
    assert!(message.contains(words), "{message:?} does not say {words:?}");
}

#[track_caller]
fn load_pose(bytes: impl AsRef<[u8]>, clip: &str, time: f64) -> Scene {
    let options =
        LoadOptions { animation: Some(clip.into()), time: Some(time), ..LoadOptions::default() };
    load_with("model", bytes.as_ref(), &options).unwrap()
}

#[track_caller]
fn assert_vertex_is_at(scene: &Scene, vertex: u32, expected: DVec3) {
    let found = scene.positions.get(vertex);
    assert!(found.abs_diff_eq(expected, 1e-6), "vertex {vertex} is at {found}, not {expected}");
}

fn warnings(scene: &Scene) -> Vec<String> {
    scene.warnings.iter().map(Diagnostic::to_string).collect()
}

fn faces(scene: &Scene) -> Vec<&[u32]> {
    scene.faces.iter().collect()
}

fn outlines(scene: &Scene) -> Vec<Vec<DVec3>> {
    (0..scene.faces.len()).map(|face| scene.face_positions(face).collect()).collect()
}

#[track_caller]
fn material(scene: &Scene, face: usize) -> &Material {
    scene.material(scene.face_styles.get(face)).unwrap()
}

fn part(scene: &Scene, face: usize) -> Option<&str> {
    Some(scene.parts[scene.face_styles.get(face).part?].full_name())
}

fn face_color(scene: &Scene, face: usize) -> Option<Rgba> {
    at_corner(scene, COLOR, face, 0)
}

/// The attribute at a face's corner, counted within the face.
fn at_corner<T: Value>(scene: &Scene, key: Key<T>, face: usize, corner: usize) -> Option<T> {
    let corner = scene.faces.corner_range(face).start + corner;
    scene.attribute(key).at_corner(face, corner, scene.faces.corners()[corner])
}

/// The values of the vertices that have one.
fn by_vertex<T: Value>(scene: &Scene, key: Key<T>) -> Vec<T> {
    let attribute = scene.attribute(key);
    (0..scene.positions.len() as u32).filter_map(|vertex| attribute.at_vertex(vertex)).collect()
}

/// The colour at texture coordinates that fall inside the image.
fn texel(texture: &TextureUse, uv: [f32; 2]) -> Rgba {
    let (image, at) = (&texture.texture.image, texture.transform.transform_point2(Vec2::from(uv)));
    image.texels
        [(at.y * image.height as f32) as usize * image.width + (at.x * image.width as f32) as usize]
}

fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// Writes the files to a folder, and loads the first.
#[track_caller]
fn load_files(files: &[(&str, &[u8])]) -> Scene {
    let folder = folder(files);
    load_file(&mut Loader::default(), folder.path().join(files[0].0)).scene.unwrap()
}

/// A field's value at each element of its domain.
#[track_caller]
fn field(scene: &Scene, name: &str) -> Vec<f64> {
    let field = scene.field(name).unwrap();
    let at = |element| field.get(field.domain(), element, Default::default()).unwrap();
    (0..scene.count(field.domain())).map(at).collect()
}

fn field_names(scene: &Scene) -> Vec<&str> {
    scene.fields().iter().map(|field| field.name).collect()
}

fn npy(kind: &str, shape: &str, is_fortran: bool, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ::zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(*name, ::zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}
