use super::*;

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";
const FACE: &str = "element face 1\nproperty list uchar int vertex_indices\n";

/// The vertices of a triangle, then more elements.
fn text(elements: &str, body: &str) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex 3\n{XYZ}{elements}end_header\n0 0 0\n1 0 0\n0 1 0\n{body}"
    )
}

fn one_vertex(properties: &str, values: &str) -> Scene {
    load(format!(
        "ply\nformat ascii 1.0\nelement vertex 1\n{XYZ}{properties}end_header\n0 0 0 {values}"
    ))
}

#[test]
fn exactly_one_line_end_follows_the_header() {
    for end in ["\n", "\r\n", "\r"] {
        for first in [b'\n', b'\r'] {
            let header = format!(
                "ply\nformat binary_little_endian 1.0\nelement vertex 1\n{XYZ}end_header\n"
            );
            let header = header.replace("float", "uchar").replace('\n', end);
            let scene = load([header.as_bytes(), &[first, 10, 13]].concat());
            assert_eq!(scene.positions, [dvec3(first.into(), 10.0, 13.0)]);
        }
    }
}

#[test]
fn every_scalar_type_serves_everywhere_in_either_byte_order() {
    type Encode = fn(i8) -> Vec<u8>;
    let types: [(&str, Encode); 8] = [
        ("char int8", |n| n.to_le_bytes().into()),
        ("uchar uint8", |n| n.to_le_bytes().into()),
        ("short int16", |n| i16::from(n).to_le_bytes().into()),
        ("ushort uint16", |n| i16::from(n).to_le_bytes().into()),
        ("int int32", |n| i32::from(n).to_le_bytes().into()),
        ("uint uint32", |n| i32::from(n).to_le_bytes().into()),
        ("float float32", |n| f32::from(n).to_le_bytes().into()),
        ("double float64", |n| f64::from(n).to_le_bytes().into()),
    ];
    for (names, encode) in types {
        for (name, order) in names.split(' ').zip(["little", "big"]) {
            let x = if name.starts_with('u') { 5 } else { -5 };
            let vertex = XYZ.replace("float", name);
            let face = format!("element face 1\nproperty list {name} {name} vertex_index");
            let mut file = format!("ply\nformat binary_{order}_endian 1.0\nelement vertex 3\n{vertex}{face}\nend_header\n").into_bytes();
            for mut bytes in [0, 0, 0, x, 0, 0, 0, 1, 0, 3, 0, 1, 2].map(encode) {
                if order == "big" {
                    bytes.reverse();
                }
                file.extend(bytes);
            }
            assert_eq!(
                outlines(&load(file)),
                [[DVec3::ZERO, DVec3::X * f64::from(x), DVec3::Y]],
                "{name}"
            );
        }
    }
}

#[test]
fn unknown_elements_and_properties_are_stepped_over() {
    let elements = "element camera 2\nproperty list uchar float path\nelement nothing 99999999999\nelement face 1\nproperty int flags\nproperty list uchar int vertex_indices\nproperty list uchar int others\n";
    let scene = load(text(elements, "2 1 1\n0\n7 3 2 1 0 2 8 9"));
    assert_eq!((faces(&scene), warnings(&scene)), (vec![&[2, 1, 0][..]], vec![]));
}

#[test]
fn strips_restart_and_keep_one_winding() {
    let elements = "element tristrips 1\nproperty list int int vertex_indices\n";
    let scene = load(text(elements, "9 0 1 2 0 -1 2 2 1 0"));
    assert_eq!(faces(&scene), [[0, 1, 2], [1, 0, 2], [2, 0, 1]]);
}

#[test]
fn a_face_may_have_a_colour_and_texture_coordinates() {
    let properties = "property list uchar float texcoord\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n";
    let file = text(
        &format!("{FACE}{properties}comment TextureFile my map.png\n"),
        "3 0 1 2 6 0 0 1 0 .5 .75 0 0 255",
    );
    let scene = load_files(&[("m.ply", file.as_bytes()), ("my map.png", RED_OVER_BLUE)]);
    assert_eq!(face_color(&scene, 0), Some(BLUE));
    let uv = at_corner(&scene, UV, 0, 2).unwrap();
    assert_eq!(texel(material(&scene, 0).texture.as_ref().unwrap(), uv.into()), RED);
}

#[test]
fn a_file_with_no_faces_is_a_point_cloud() {
    assert_eq!(load(text("", "")).points, [0, 1, 2]);
    assert_eq!(load(text(&FACE.replace('1', "0"), "")).points, [0, 1, 2]);
}

#[test]
fn colours_of_any_scale_and_of_gaussian_splats_are_read() {
    for (scalar, values) in [
        ("uchar", "255 0 0 0"),
        ("float", "1 0 0 1"),
        ("float", "255 0 0 0"),
        ("ushort", "65535 0 0 65535"),
    ] {
        let properties =
            ["red", "green", "blue", "alpha"].map(|name| format!("property {scalar} {name}\n"));
        assert_eq!(by_vertex(&one_vertex(&properties.concat(), values), COLOR), [RED]);
    }
    let properties = [0, 1, 2].map(|channel| format!("property float f_dc_{channel}\n"));
    // A coefficient of √π is half of the full scale.
    let splat = one_vertex(&properties.concat(), "1.7724539 0 -1.7724539");
    assert_eq!(by_vertex(&splat, COLOR), [Rgba::opaque(255, 128, 0)]);
}

#[test]
fn each_error_is_named_with_its_place() {
    let two_faces = FACE.replace('1', "2");
    for (file, message) in [
        (text(FACE, "3 0 1 3"), "model:13: vertex index 3 is out of range for 3 vertices"),
        (text(FACE, "3 0 1 -1"), "model:13: vertex index -1 is out of range"),
        (text(FACE, "3 0 x 2"), "model:13: expected a number, found `x`"),
        (text(FACE, "-3 0 1 2"), "model:13: a list cannot have -3 items"),
        (text(&two_faces, "3 0 1\n3 0 1 2"), "model:13: this line has fewer numbers"),
        (text(&two_faces, "3 0 1 2\n"), "model:7: the file ends after 1 of the 2 `face` elements"),
        (text("property real w\n", ""), "model:7: expected a type"),
        (text("", "").replace("end_header\n", ""), "model:7: expected `end_header`, found `0`"),
    ] {
        assert_says(error(file), message);
    }
    let file = sample("pyramid-big.ply");
    let end = file.len() - 2;
    assert_says(error(&file[..end]), &format!("byte {end}: the file ends before"));
}
