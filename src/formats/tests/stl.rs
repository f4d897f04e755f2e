use super::*;

const FACET: &str = "outer loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n";

/// The same triangle once for each attribute.
fn binary(comment: &[u8], count: u32, attributes: &[u16]) -> Vec<u8> {
    let mut file = comment.to_vec();
    file.resize(80, b' ');
    file.extend(count.to_le_bytes());
    for attribute in attributes {
        file.extend(floats(&[f32::NAN, 0.0, 0.0, -0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]));
        file.extend(attribute.to_le_bytes());
    }
    file
}

#[test]
fn a_binary_header_may_begin_like_any_other_file() {
    for comment in [&b"solid part"[..], b"ply\n", b"\x1f\x8b\x08", b"\xff\xfes\0o\0", b"glTF"] {
        let scene = load(binary(comment, 2, &[0, 0]));
        assert_eq!((outlines(&scene), warnings(&scene)), (vec![TRIANGLE.to_vec(); 2], vec![]));
        assert_eq!(scene.source_map.place(1), Some(Place::Byte(134)));
    }
}

#[test]
fn a_wrong_count_gives_way_to_the_size_with_a_warning() {
    for (comment, count) in
        [(&b"part"[..], 0), (b"solid part", 1), (b"\xff\xfe", 4), (b"", u32::MAX)]
    {
        let scene = load(binary(comment, count, &[0; 3]));
        assert_eq!(scene.faces.len(), 3);
        assert_says(&scene.warnings[0], &format!("byte 80: the header counts {count} triangles"));
    }
}

#[test]
fn padding_after_the_triangles_is_not_read_as_more() {
    let scene = load([binary(b"", 2, &[0; 2]), vec![0; 120]].concat());
    assert_eq!(scene.faces.len(), 2);
    assert_eq!(warnings(&scene), ["model: byte 184: left out 120 bytes after the last triangle"]);
}

#[test]
fn noise_is_not_taken_for_triangles() {
    let noise =
        Vec::from_iter((0..5084_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8));
    assert_says(
        load_with("a.stl", &noise, &LoadOptions::default()).unwrap_err(),
        "damaged, or not STL",
    );
}

#[test]
fn both_conventions_for_colour_are_read() {
    let viscam = load(binary(b"", 3, &[0xFC00, 0x801F, 0x2020]));
    assert_eq!([0, 1, 2].map(|face| face_color(&viscam, face)), [Some(RED), Some(BLUE), None]);
    let header = b"COLOR=\0\0\xff\xff";
    let magics = load(binary(header, 2, &[0x001F, 0x8000]));
    assert_eq!([0, 1].map(|face| face_color(&magics, face)), [Some(RED), Some(BLUE)]);
    assert_eq!(material(&load(binary(header, 1, &[0])), 0).color, BLUE.to_linear());
}

#[test]
fn equal_positions_are_one_vertex_whatever_the_sign_of_zero() {
    let scene = load(format!("solid\nfacet\n{FACET}facet\n{}", FACET.replace('0', "-0.0")));
    assert_eq!(faces(&scene), [[0, 1, 2]; 2]);
    assert_eq!(load(sample("pyramid-binary.stl")).positions.len(), 5);
}

#[test]
fn normals_may_be_zero_missing_or_no_numbers() {
    for normal in ["normal 0 0 0", "", "normal", "normal nan -1.#IND none", "normal 0 0 -1"] {
        let scene = load(format!("solid\nfacet {normal}\n{FACET}endsolid"));
        assert_eq!(outlines(&scene), [TRIANGLE]);
        assert!(scene.attribute(NORMAL).is_empty());
    }
}

#[test]
fn solids_may_be_many_empty_or_carelessly_ended() {
    let loose = FACET.replace("end", "end ");
    let scene = load(format!(
        "solid a\nfacet\n{FACET}endsolid\nsolid empty\nendsolid empty\nsolid b 1\nfacet\n{loose}end solid b\nsolid\nfacet\n{FACET}"
    ));
    assert_eq!([0, 1, 2].map(|face| part(&scene, face)), [Some("a"), Some("b 1"), None]);
    assert_eq!((scene.parts.len(), scene.source_map.place(1)), (2, Some(Place::Line(13))));
}

#[test]
fn a_whole_file_may_stand_on_one_line() {
    let scene = load(String::from_utf8(sample("pyramid-text.stl")).unwrap().replace('\n', " "));
    assert_is_pyramid(&scene);
    assert_eq!(scene.parts.names(), ["pyramid"]);
}

#[test]
fn each_error_in_text_is_named_with_its_line() {
    for (text, message) in [
        ("vertex 0 0 0\nvertex 1 0 0", "model:2: the file ends inside this facet"),
        ("vertex 0 0 0\nvertex 1 O 0", "model:4: expected a coordinate, found `O`"),
        ("vertex 0 0 0\nvertx 1 0 0", "model:4: expected `vertex`, found `vertx`"),
    ] {
        assert_eq!(error(format!("solid\nfacet\n{text}")), message);
    }
}

#[test]
fn a_text_file_that_is_cut_in_a_facets_last_number_is_an_error() {
    let cut = FACET.split("\nendloop").next().unwrap();
    assert_says(
        error(format!("solid\nfacet\n{FACET}facet\n{cut}")),
        "model:9: the file ends inside",
    );
}

#[test]
fn several_solids_may_share_one_line() {
    let solid = |name| {
        format!("solid {name} facet normal 0 0 1 {} endsolid {name} ", FACET.replace('\n', " "))
    };
    assert_eq!(load(solid("a") + &solid("b")).parts.names(), ["a", "b"]);
}
