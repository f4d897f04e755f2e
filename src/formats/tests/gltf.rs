use base64::Engine;
use serde_json::{Value, json};

use super::*;
use crate::scene::material::{Alpha, Lighting, Wrap};

const CORNERS: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
pub(super) const PRIMITIVE: &str = "/meshes/0/primitives/0";
const BYTE: u32 = 5121;
pub(super) const SHORT: u32 = 5122;
pub(super) const FLOAT: u32 = 5126;

/// A document that starts as one node with one triangle.
pub(super) struct Gltf(Value);

impl Gltf {
    pub fn triangle() -> Self {
        let mut gltf = Self(json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [], "bufferViews": [], "buffers": [],
        }));
        gltf.accessor(&floats(&CORNERS), FLOAT, "VEC3", 3);
        gltf
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.0[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    /// Adds the view in a buffer of its own, which has the view's number.
    fn view(&mut self, bytes: &[u8]) -> usize {
        let uri =
            format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
        let buffer = self.push("buffers", json!({"uri": uri}));
        self.push("bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}))
    }

    pub fn accessor(&mut self, bytes: &[u8], component: u32, shape: &str, count: usize) -> usize {
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": component, "type": shape, "count": count}),
        )
    }

    pub fn numbers(&mut self, shape: &str, width: usize, numbers: &[f32]) -> usize {
        self.accessor(&floats(numbers), FLOAT, shape, numbers.len() / width)
    }

    /// Sets keys of the object at a JSON pointer.
    pub fn set(&mut self, pointer: &str, keys: Value) -> &mut Self {
        let object = self.0.pointer_mut(pointer).unwrap().as_object_mut().unwrap();
        object.extend(keys.as_object().unwrap().clone());
        self
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    #[track_caller]
    fn load(&self) -> Scene {
        load(self.text())
    }
}

pub(super) fn draco_triangle() -> Vec<u8> {
    use draco_core::{
        DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, Mesh, MeshEncoder,
        PointAttribute,
    };
    let mut positions = PointAttribute::new();
    positions.init(GeometryAttributeType::Position, 3, DataType::Float32, false, 3);
    positions.buffer_mut().write(0, &floats(&CORNERS));
    let mut mesh = Mesh::new();
    mesh.add_attribute(positions);
    mesh.add_face([0_u32, 1, 2].map(Into::into));
    let (mut encoder, mut packed) = (MeshEncoder::new(), EncoderBuffer::new());
    encoder.set_mesh(mesh);
    encoder.encode(&EncoderOptions::new(), &mut packed).unwrap();
    packed.data().into()
}

pub(super) fn with_draco(packed: &[u8]) -> Gltf {
    let mut gltf = Gltf::triangle();
    let draco = json!({"bufferView": gltf.view(packed), "attributes": {"POSITION": 0}});
    gltf.set(PRIMITIVE, json!({"extensions": {"KHR_draco_mesh_compression": draco}}));
    gltf.set("/accessors/0", json!({"bufferView": null}));
    gltf
}

pub(super) fn meshopt_triangle() -> Vec<u8> {
    // The exponential filter: a 24-bit mantissa under an 8-bit exponent, here 4 × 2⁻².
    let words = CORNERS.map(|value| if value == 0.0 { 0 } else { 0xFE00_0004_u32 });
    let mut packed = vec![0; optimesh::vertexcodec::encode_vertex_buffer_bound(3, 12)];
    let bytes = words.map(u32::to_le_bytes);
    let length =
        optimesh::vertexcodec::encode_vertex_buffer(&mut packed, bytes.as_flattened(), 3, 12);
    packed.truncate(length);
    packed
}

pub(super) fn with_meshopt(vertices: &[u8]) -> Gltf {
    let mut gltf = Gltf::triangle();
    let mut indices = vec![0; optimesh::indexcodec::encode_index_buffer_bound(3, 3)];
    let length = optimesh::indexcodec::encode_index_buffer(&mut indices, &[0, 1, 2]);
    indices.truncate(length);
    let accessor = gltf.accessor(&[], 5123, "SCALAR", 3);
    gltf.set(PRIMITIVE, json!({"indices": accessor}));
    let views = [(vertices, 12, "ATTRIBUTES", "EXPONENTIAL"), (&indices, 2, "TRIANGLES", "NONE")];
    for (view, (bytes, stride, mode, filter)) in views.into_iter().enumerate() {
        let packed = json!({
            "buffer": gltf.view(bytes), "byteLength": bytes.len(), "byteStride": stride,
            "count": 3, "mode": mode, "filter": filter,
        });
        gltf.set(
            &format!("/bufferViews/{view}"),
            json!({"extensions": {"EXT_meshopt_compression": packed}}),
        );
        gltf.set(&format!("/buffers/{view}"), json!({"uri": "absent-fallback.bin"}));
    }
    gltf
}

#[test]
fn accessors_may_be_quantised_and_interleaved() {
    let mut gltf = Gltf::triangle();
    let shorts = [[0, 0, 0, -1], [32767, 0, 0, -1], [0, -32768, 0, -1]];
    let bytes = Vec::from_iter(shorts.as_flattened().iter().copied().flat_map(i16::to_le_bytes));
    let positions = gltf.accessor(&[&[9; 4], &bytes[..]].concat(), SHORT, "VEC3", 3);
    gltf.set(PRIMITIVE, json!({"attributes": {"POSITION": positions}}));
    gltf.set("/bufferViews/1", json!({"byteStride": 8}))
        .set("/accessors/1", json!({"byteOffset": 4}));
    assert_eq!(gltf.load().positions.get(1).x, 32767.0);
    gltf.set("/accessors/1", json!({"normalized": true}));
    assert_eq!(gltf.load().positions, [DVec3::ZERO, DVec3::X, DVec3::NEG_Y]);
}

#[test]
fn a_sparse_accessor_patches_its_view_or_zeros() {
    let mut gltf = Gltf::triangle();
    let indices = json!({"bufferView": gltf.view(&[2]), "componentType": BYTE});
    let values = json!({"bufferView": gltf.view(&floats(&[0.0, 0.0, 1.0]))});
    gltf.set("/accessors/0", json!({"sparse": {"count": 1, "indices": indices, "values": values}}));
    assert_eq!(gltf.load().positions, [DVec3::ZERO, DVec3::X, DVec3::Z]);
    gltf.set("/accessors/0", json!({"bufferView": null}));
    assert_eq!(gltf.load().positions, [DVec3::ZERO, DVec3::ZERO, DVec3::Z]);
}

#[test]
fn all_seven_modes_connect_their_vertices() {
    let mut gltf = Gltf::triangle();
    let positions = gltf.accessor(&[0; 12], BYTE, "VEC3", 4);
    let [points, lines, ring, path, triangles, strip, fan] = [0, 1, 2, 3, 4, 5, 6].map(|mode| {
        gltf.set(PRIMITIVE, json!({"mode": mode, "attributes": {"POSITION": positions}})).load()
    });
    assert_eq!(points.points, [0, 1, 2, 3]);
    assert_eq!(lines.lines, [[0, 1], [2, 3]]);
    assert_eq!(ring.lines, [[0, 1], [1, 2], [2, 3], [3, 0]]);
    assert_eq!(path.lines, [[0, 1], [1, 2], [2, 3]]);
    assert_eq!(faces(&triangles), [[0, 1, 2]]);
    assert_eq!(faces(&strip), [[0, 1, 2], [1, 3, 2]]);
    assert_eq!(faces(&fan), [[1, 2, 0], [2, 3, 0]]);
}

#[test]
fn draco_and_meshopt_data_are_unpacked() {
    for gltf in [with_draco(&draco_triangle()), with_meshopt(&meshopt_triangle())] {
        let mut outline = outlines(&gltf.load()).concat();
        let first = outline.iter().position(|&corner| corner == DVec3::ZERO).unwrap();
        outline.rotate_left(first);
        assert_eq!(outline, TRIANGLE);
    }
}

#[test]
fn strides_and_counts_that_meshopt_forbids_are_errors() {
    let cases = [
        (0, "byteStride", 0),
        (0, "byteStride", 6),
        (0, "byteStride", 260),
        (1, "count", 4),
        (1, "byteStride", 3),
    ];
    for (view, key, value) in cases {
        let mut gltf = with_meshopt(&meshopt_triangle());
        gltf.set(
            &format!("/bufferViews/{view}/extensions/EXT_meshopt_compression"),
            json!({key: value}),
        );
        assert_says(error(gltf.text()), "is not valid meshopt data");
    }
}

#[test]
fn nodes_compose_in_double_precision_and_name_parts() {
    let quarter_turn = [0.0, 0.0, 1.0, 1.0].map(|value| value * std::f64::consts::FRAC_1_SQRT_2);
    let nodes = json!([
        {"children": [1], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 4_649_776.456, 0, 0, 1]},
        {"name": "wing", "mesh": 0, "scale": [2, 2, 2], "rotation": quarter_turn, "translation": [0, 0, 5]},
        {"name": "in no scene", "mesh": 0},
    ]);
    let scene = Gltf::triangle().set("", json!({"nodes": nodes})).load();
    assert!(scene.positions.get(1).abs_diff_eq(dvec3(4_649_776.456, 2.0, 5.0), 1e-8));
    assert_eq!((scene.faces.len(), part(&scene, 0)), (1, Some("wing")));
}

#[test]
fn a_mirroring_node_reverses_the_winding() {
    let scene = Gltf::triangle().set("/nodes/0", json!({"scale": [-1, 1, 1]})).load();
    let [a, b, c] = outlines(&scene).concat().try_into().unwrap();
    assert_eq!((b - a).cross(c - a), DVec3::Z);
}

#[test]
fn gpu_instances_are_placed_inside_their_node() {
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
    let scene = Gltf::triangle()
        .set("/nodes/0", json!({"scale": [3, 3, 3], "extensions": instancing}))
        .load();
    assert_eq!(Vec::from_iter(outlines(&scene).iter().map(|outline| outline[0] / 3.0)), TRIANGLE);
}

#[test]
fn morphs_take_the_weights_of_the_node_or_else_of_the_mesh() {
    let mut gltf = Gltf::triangle();
    gltf.set(PRIMITIVE, json!({"targets": [{"POSITION": 0}]}))
        .set("/meshes/0", json!({"weights": [0.5]}));
    assert_eq!(gltf.load().positions.get(1).x, 1.5);
    assert_eq!(gltf.set("/nodes/0", json!({"weights": [2]})).load().positions.get(1).x, 3.0);
}

#[test]
fn a_skin_blends_its_joints_and_ignores_its_own_node() {
    let mut gltf = Gltf::triangle();
    let joints = gltf.accessor(&[0, 1, 0, 0].repeat(3), BYTE, "VEC4", 3);
    let weights = gltf.accessor(&floats(&[0.75, 0.25, 0.0, 0.0].repeat(3)), FLOAT, "VEC4", 3);
    let unbind = glam::Mat4::from_translation(glam::Vec3::NEG_X).to_cols_array();
    let unbind = gltf.accessor(&floats(&unbind.repeat(2)), FLOAT, "MAT4", 2);
    gltf.set(&format!("{PRIMITIVE}/attributes"), json!({"JOINTS_0": joints, "WEIGHTS_0": weights}));
    gltf.set(
        "",
        json!({
            "skins": [{"joints": [1, 2], "inverseBindMatrices": unbind}],
            "nodes": [
                {"mesh": 0, "skin": 0, "translation": [99, 0, 0]},
                {"children": [2], "scale": [2, 2, 2]},
                {"translation": [0, 0, 4]},
            ],
        }),
    );
    assert_eq!(gltf.load().positions.get(0), dvec3(-2.0, 0.0, 2.0));
}

#[test]
fn vertex_colours_become_srgb_and_material_colours_stay_linear() {
    let mut gltf = Gltf::triangle();
    let colors = gltf.accessor(&floats(&[0.5; 9]), FLOAT, "VEC3", 3);
    gltf.set(PRIMITIVE, json!({"material": 0, "attributes": {"POSITION": 0, "COLOR_0": colors}}));
    let surface = json!({"baseColorFactor": [0.5, 0, 0, 0.25]});
    let unlit = json!({"KHR_materials_unlit": {}});
    gltf.set("", json!({"materials": [{"pbrMetallicRoughness": surface, "alphaMode": "MASK", "extensions": unlit}]}));
    let scene = gltf.load();
    assert_eq!(face_color(&scene, 0), Some(Rgba::opaque(188, 188, 188)));
    let Material { color, alpha, lighting, .. } = *material(&scene, 0);
    assert_eq!(
        (color.to_array(), alpha, lighting),
        ([0.5, 0.0, 0.0, 0.25], Alpha::Cutout(0.5), Lighting::Unlit)
    );
}

#[test]
fn material_extensions_that_change_more_than_a_highlight_are_named() {
    let extensions = json!({"KHR_materials_sheen": {}, "KHR_materials_ior": {}, "KHR_materials_volume": {"a": 1}});
    let mut gltf = Gltf::triangle();
    gltf.set(PRIMITIVE, json!({"material": 0}));
    gltf.set("", json!({"materials": [{"extensions": extensions}]}));
    assert_eq!(
        warnings(&gltf.load()),
        ["model: left out of the materials: `KHR_materials_sheen`, `KHR_materials_volume`"]
    );
}

#[test]
fn a_morph_moves_texture_coordinates_and_the_default_material_is_opaque() {
    let mut gltf = Gltf::triangle();
    let uvs = gltf.accessor(&floats(&[0.25; 6]), FLOAT, "VEC2", 3);
    let colors = gltf.accessor(&floats(&[1.0, 0.0, 0.0, 0.5].repeat(3)), FLOAT, "VEC4", 3);
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": uvs, "COLOR_0": colors});
    gltf.set(PRIMITIVE, json!({"attributes": attributes, "targets": [{"TEXCOORD_0": uvs}]}));
    let scene = gltf.set("/meshes/0", json!({"weights": [2]})).load();
    assert_eq!(
        (at_corner(&scene, UV, 0, 0), face_color(&scene, 0)),
        (Some(Vec2::splat(0.75)), Some(RED))
    );
}

#[test]
fn a_webp_texture_is_found_by_its_escaped_name_and_transformed() {
    let mut webp = Cursor::new(Vec::new());
    image::load_from_memory(RED_OVER_BLUE)
        .unwrap()
        .write_to(&mut webp, image::ImageFormat::WebP)
        .unwrap();
    let turn = json!({"KHR_texture_transform": {"offset": [0, 1], "rotation": std::f32::consts::FRAC_PI_2}});
    let mut gltf = Gltf::triangle();
    gltf.set(PRIMITIVE, json!({"material": 0})).set("", json!({
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": turn}}}],
        "textures": [{"sampler": 0, "extensions": {"EXT_texture_webp": {"source": 0}}}],
        "samplers": [{"wrapS": 33071, "wrapT": 33648}],
        "images": [{"uri": "m%C3%A4%20p.webp"}],
    }));
    let scene = load_files(&[("m.gltf", gltf.text().as_bytes()), ("mä p.webp", webp.get_ref())]);
    let texture = material(&scene, 0).texture.as_ref().unwrap();
    // A quarter turn about the bottom left corner makes u run up the image.
    assert_eq!([texel(texture, [0.25, 0.5]), texel(texture, [0.75, 0.5])], [BLUE, RED]);
    assert_eq!(texture.wrap, [Wrap::Clamp, Wrap::Mirror]);
}

#[test]
fn each_error_names_what_is_at_fault() {
    for (pointer, keys, message) in [
        ("/nodes/0", json!({"mesh": 1}), "there is no mesh 1"),
        ("/nodes/0", json!({"children": [5]}), "there is no node 5"),
        ("/nodes/0", json!({"children": [0]}), "node 0 contains itself"),
        ("/nodes/0", json!({"mesh": "a"}), "model:1: invalid glTF: invalid type"),
        ("/accessors/0", json!({"count": 4}), "mesh 0: accessor 0: it runs past the end"),
        ("/bufferViews/0", json!({"byteOffset": u64::MAX}), "runs past the end of buffer 0"),
        ("/buffers/0", json!({"uri": "absent.bin"}), "buffer 0: `absent.bin` is missing"),
        ("", json!({"asset": {"version": "1.0"}, "nodes": {}}), "export it as glTF 2"),
    ] {
        assert_says(error(Gltf::triangle().set(pointer, keys).text()), message);
    }
    let mut gltf = Gltf::triangle();
    let indices = gltf.accessor(&[0, 1, 3], BYTE, "SCALAR", 3);
    assert_says(
        error(gltf.set(PRIMITIVE, json!({"indices": indices})).text()),
        "vertex index 3 is out of range",
    );
    assert_says(error(&sample("pyramid.glb")[..100]), "byte 12: the file ends inside this chunk");
}

#[test]
fn null_and_minus_one_mean_none_and_a_whole_float_is_a_count() {
    let mut gltf = Gltf::triangle();
    gltf.set(PRIMITIVE, json!({"material": -1, "extensions": null}))
        .set("/accessors/0", json!({"count": 3.0}));
    assert_eq!(outlines(&gltf.load()), [TRIANGLE]);
}

#[test]
fn primitives_that_share_positions_keep_only_their_own() {
    let mut gltf = Gltf::triangle();
    let all = Vec::from_iter((0..100_u8).flat_map(|index| [f32::from(index), 0.0, 1.0]));
    let shared = gltf.accessor(&floats(&all), FLOAT, "VEC3", 100);
    let lists = [[70, 3, 99], [5, 4, 3]];
    let primitives = lists.map(|list| {
        let (indices, attributes) =
            (gltf.accessor(&list, BYTE, "SCALAR", 3), json!({"POSITION": shared}));
        json!({"attributes": attributes, "targets": [attributes], "indices": indices})
    });
    let scene = gltf.set("/meshes/0", json!({"primitives": primitives, "weights": [1]})).load();
    assert_eq!(scene.positions.len(), 6);
    assert_eq!(outlines(&scene), lists.map(|list| list.map(|x| 2.0 * dvec3(x.into(), 0.0, 1.0))));
}
