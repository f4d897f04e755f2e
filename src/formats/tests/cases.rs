//! Files of the kinds that readers get wrong, and others of the same kinds.

use super::three_mf::{ROOT, assembly, model, object};
use super::*;

const GREEN: Rgba = Rgba::opaque(0, 255, 0);
const WHITE: Rgba = Rgba::opaque(255, 255, 255);

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

#[track_caller]
fn case(name: &str) -> Scene {
    load_file(&mut Loader::default(), path(name)).scene.unwrap()
}

/// Each name has a leading space for each ancestor.
fn tree(scene: &Scene) -> Vec<String> {
    scene.parts.iter().map(|part| " ".repeat(part.depth as usize) + &part.name).collect()
}

fn hidden_faces(scene: &Scene, selector: &str) -> Vec<usize> {
    let parts = scene.parts.select(selector);
    let is_hidden =
        |&face: &usize| scene.face_styles.get(face).part.is_some_and(|part| parts.contains(&part));
    (0..scene.faces.len()).filter(is_hidden).collect()
}

#[test]
fn a_text_stl_that_is_cut_short_never_loads_in_silence() {
    assert_says(&case("cut-short.stl").warnings[0], "ends in the middle of a facet");
    let text = bytes("cut-short.stl");
    for length in 0..text.len() {
        let scene = load_with("model", &text[..length], &LoadOptions::default());
        assert!(scene.ok().is_none_or(|scene| !scene.warnings.is_empty()), "{length} bytes");
    }
}

#[test]
fn a_required_3mf_extension_is_named_and_foreign_elements_are_ignored() {
    let said = warnings(&case("boolean.3mf"));
    assert_says(&said[0], "booleanoperations");
    assert_says(&said[1], "object 3");
    let slices = case("slices.3mf");
    assert_eq!((slices.faces.len(), slices.warnings.len()), (24, 0));

    let foreign =
        "<object xmlns='urn:a' id='1'><object/></object><q:a xmlns:q='urn:b'><object/></q:a>";
    let own = object(1, "name='own' xmlns:q='urn:b' q:name='other'", &["q:v1='7'"]);
    let scene = load(zip(&[(ROOT, &model(&format!("{foreign}{own}")))]));
    assert_eq!((faces(&scene), part(&scene, 0)), (vec![&[0, 1, 2][..]], Some("own")));
}

#[test]
fn a_mirrored_skin_still_faces_outward() {
    let volume = |outline: &Vec<DVec3>| outline[0].dot(outline[1].cross(outline[2])) / 6.0;
    let volume: f64 = outlines(&case("skin-mirror.gltf")).iter().map(volume).sum();
    assert!((volume - 8.0).abs() < 1e-9, "{volume}");
}

#[test]
fn an_invisible_node_and_a_number_that_is_not_finite_lose_nothing_else() {
    let scene = case("invisible.gltf");
    assert_eq!((scene.faces.len(), Rgba::from_linear(material(&scene, 0).color)), (2, GREEN));
    let scene = case("inf.glb");
    assert_eq!(scene.faces.len(), 12);
    assert_says(&scene.warnings[0], "1 value written as infinity or NaN");
    for number in ["NaN", "-Infinity", "-nan(ind)", "1.#INF", "1e999"] {
        let node = format!(r#""name":"inf \" NaN","scale":[1,{number},1],"mesh":0"#);
        let scene = load(gltf::Gltf::triangle().text().replace(r#""mesh":0"#, &node));
        assert_eq!(
            (outlines(&scene), part(&scene, 0)),
            (vec![TRIANGLE.to_vec()], Some("inf \" NaN"))
        );
        assert_eq!(scene.warnings.len(), 1, "{number}");
    }
}

#[test]
fn most_colours_of_a_spelling_choose_their_scale() {
    assert_eq!(
        by_vertex(&case("overbright.obj"), COLOR)[..2],
        [Rgba::opaque(255, 255, 102), Rgba::opaque(230, 128, 51)]
    );
    assert_eq!([0, 1].map(|face| face_color(&case("mixed.off"), face)), [RED, GREEN].map(Some));
    assert_eq!(face_color(&case("alpha.off"), 0), Some(Rgba { a: 51, ..RED }));
    for (colors, expected) in [
        (["1.0 0.0 0.0", "0 255 0", "0 0 1"], [RED, GREEN, Rgba::opaque(0, 0, 1)]),
        (
            ["1.0 0.0 0.0", "0.0 40.0 0.0", "0 0 1"],
            [Rgba::opaque(1, 0, 0), Rgba::opaque(0, 40, 0), Rgba::opaque(0, 0, 1)],
        ),
        (["1.0 0.0 0.0", "0.0 40.0 0.0", "0.0 0.0 1.0"], [RED, GREEN, BLUE]),
        (["255 0 0", "0 1000 0", "0 0 255"], [RED, GREEN, BLUE]),
        (["2.5 0 0", "0 3 0", "0 0 1"], [RED, GREEN, BLUE]),
    ] {
        let lines = |start: &str| colors.map(|color| format!("{start}0 0 0 {color}\n")).concat();
        for text in [lines("v "), format!("COFF\n3 0 0\n{}", lines(""))] {
            assert_eq!(by_vertex(&load(&text), COLOR), expected, "{text}");
        }
    }
}

#[test]
fn lines_and_points_keep_their_colours() {
    let colors = |scene: &Scene| {
        Vec::from_iter(
            (0..scene.lines.len()).filter_map(|line| scene.attribute(COLOR).at_line(line, 0)),
        )
    };
    assert_eq!(colors(&case("edges.ply")), [RED, BLUE]);
    let listed = String::from_utf8(bytes("edges.ply"))
        .unwrap()
        .replace("int vertex1\nproperty int vertex2", "list uchar int vertex_indices")
        .replace("0 2 255", "3 0 1 2 255")
        .replace("1 3 0 0", "2 1 3 0 0");
    let scene = load(listed);
    assert_eq!(scene.lines, [[0, 1], [1, 2], [1, 3]]);
    assert_eq!(colors(&scene), [RED, RED, BLUE]);

    let scene = load("OFF\n3 3 0\n0 0 0\n1 0 0\n0 1 0\n2 0 1 255 0 0\n1 0 0 0 255\n3 0 1 2\n");
    let point = scene.points.iter().next().unwrap();
    assert_eq!((colors(&scene), face_color(&scene, 0)), (vec![RED], None));
    assert_eq!(
        (scene.positions.get(point), scene.attribute(COLOR).at_vertex(point)),
        (DVec3::ZERO, Some(BLUE))
    );
}

#[test]
fn a_scans_vertex_colours_do_not_darken_its_texture() {
    assert_eq!(face_color(&case("tex-and-color.ply"), 0), Some(WHITE));
    let text = String::from_utf8(bytes("tex-and-color.ply")).unwrap().replace("grey", "<this>_A");
    let scene = load_files(&[("scan.ply", text.as_bytes()), ("scan_A.png", RED_OVER_BLUE)]);
    assert!(material(&scene, 0).texture.is_some());
    let without_texture = load_files(&[("scan.ply", text.as_bytes())]);
    assert_eq!(face_color(&without_texture, 0), Some(Rgba::opaque(128, 128, 128)));

    let obj = b"mtllib m.mtl\nv 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1 0 0\nvt 0 0\nf 1 2 3\nusemtl a\nf 1/1 2/1 3/1";
    let scene = load_files(&[
        ("m.obj", obj),
        ("m.mtl", b"newmtl a\nmap_Kd a.png"),
        ("a.png", RED_OVER_BLUE),
    ]);
    assert_eq!([0, 1].map(|face| face_color(&scene, face)), [RED, WHITE].map(Some));
}

#[test]
fn the_lines_of_an_off_file_may_break_anywhere() {
    let expected = outlines(&case("wrapped.off"));
    assert_eq!(expected[1], [dvec3(-1.0, -1.0, 0.0), dvec3(1.0, 1.0, 0.0), dvec3(-1.0, 1.0, 0.0)]);
    for (keyword, color) in [("OFF", ""), ("COFF", " 255 0 0 255")] {
        let vertices =
            ["-1 -1 0", "1 -1 0", "1 1 0", "-1 1 0"].map(|vertex| format!("{vertex}{color} "));
        let body = vertices.concat() + "3 0 1 2 3 0 2 3";
        for width in 2..12 {
            let words = Vec::from_iter(body.split(' '));
            let lines = Vec::from_iter(words.chunks(width).map(|line| line.join(" ")));
            let text = format!("{keyword}\n4 2 0\n{}\n", lines.join("\n"));
            assert_eq!(outlines(&load(&text)), expected, "{text}");
        }
    }
}

#[test]
fn compressed_splats_are_fractions_of_their_chunks_ranges() {
    let scene = case("splat.compressed.ply");
    assert_eq!((scene.points.len(), by_vertex(&scene, COLOR).len()), (512, 512));
    let ranges = ["x", "y", "z", "r", "g", "b"]
        .map(|name| format!("property float min_{name}\nproperty float max_{name}\n"));
    let scene = load(format!(
        "ply\nformat ascii 1.0\nelement chunk 1\n{}element vertex 2\nproperty uint packed_position\n\
         property uint packed_color\nend_header\n1 2 3 4 5 6 0 1 0.2 0.4 0 0\n{} {}\n{} {}\n",
        ranges.concat(),
        0xFFE0_0000_u32,
        0xFF00_FF00_u32,
        0x001F_FFFF,
        0x00FF_00FF
    ));
    assert_eq!(scene.positions, [dvec3(2.0, 3.0, 5.0), dvec3(1.0, 4.0, 6.0)]);
    assert_eq!(by_vertex(&scene, COLOR), [Rgba::opaque(255, 51, 0), Rgba::opaque(0, 102, 0)]);
}

#[test]
fn nodes_objects_and_groups_are_a_tree_of_parts() {
    let scene = case("node-names.gltf");
    assert_eq!(tree(&scene), ["Car", " Wheel", " Wheel", " node 2"]);
    assert_eq!(["Car", "Wheel", "1"].map(|name| hidden_faces(&scene, name).len()), [6, 4, 2]);
    let scene = case("same-group-name.obj");
    assert_eq!(tree(&scene), ["Chair", " mesh", "Table", " mesh"]);
    assert_eq!(
        ["Chair", "Table/mesh", "mesh"].map(|name| hidden_faces(&scene, name)),
        [&[0][..], &[1], &[0, 1]]
    );
    let scene = case("groups.obj");
    assert_eq!(
        ["car", "door", "car wheel", "2"].map(|name| hidden_faces(&scene, name)),
        [&[0, 1][..], &[1], &[0], &[1]]
    );
}

#[test]
fn components_are_a_tree_and_numbers_count_distinct_names_first() {
    let resources = assembly(1, &["objectid='2'", "objectid='2'", "objectid='3'", "objectid='4'"])
        .replace("id='1'", "id='1' name='cart'")
        + &object(2, "name='wheel'", &[""])
        + &object(3, "name='bed'", &[""])
        + &object(4, "", &[""]);
    let scene = load(zip(&[(ROOT, &model(&resources))]));
    assert_eq!(tree(&scene), ["cart", " wheel", " wheel", " bed", " object 4"]);
    assert_eq!(scene.parts.names(), ["wheel", "bed", "cart", "wheel", "object 4"]);
    assert_eq!(["cart", "2"].map(|name| hidden_faces(&scene, name)), [&[0, 1, 2, 3][..], &[2]]);
}

#[test]
fn an_included_files_parts_lie_under_its_object() {
    let including = b"[[object]]\ntype = 'model'\npath = 'g.obj'\n[[object]]\ntype = 'model'\npath = 'g.obj'\nname = 'door'";
    let scene = load_files(&[("s.toml", including), ("g.obj", &bytes("groups.obj"))]);
    assert_eq!(tree(&scene)[..5], ["g.obj", " car", "  wheel", "  door", "door"]);
    assert_eq!(scene.parts.names(), ["g.obj", "door"]);
    let hidden = ["2", "door", "wheel", "g.obj/car/door"].map(|name| hidden_faces(&scene, name));
    assert_eq!(hidden, [&[2, 3][..], &[2, 3], &[0, 2], &[1]]);
}
