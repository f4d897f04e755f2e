use glam::{Vec3, vec2};

use super::*;
use crate::scene::material::{Alpha, Wrap};

const VERTICES: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

fn after_vertices(text: &str) -> Scene {
    load(format!("{VERTICES}{text}"))
}

/// One face for each of the materials `a` and `b`.
fn with_library(library: &str) -> Scene {
    let model = format!("mtllib m.mtl\n{VERTICES}usemtl a\nf 1 2 3\nusemtl b\nf 3 2 1");
    load_files(&[
        ("m.obj", model.as_bytes()),
        ("m.mtl", library.as_bytes()),
        ("my map.png", RED_OVER_BLUE),
    ])
}

#[test]
fn a_backslash_continues_a_line_but_not_a_comment() {
    let scene = after_vertices("# C:\\models\\\nf 1 \\\r\n2\\ \n3\nf 3 2 1");
    assert_eq!(faces(&scene), [[0, 1, 2], [2, 1, 0]]);
    assert_eq!(
        [0, 1].map(|face| scene.source_map.place(face)),
        [5, 8].map(|line| Some(Place::Line(line)))
    );
}

#[test]
fn negative_indices_count_back_from_where_they_stand() {
    let scene = after_vertices("f -3 -2 -1\nv 1 1 0\nf -1 -2 2\nf 5 1 2\nv 2 2 2");
    assert_eq!(faces(&scene), [[0, 1, 2], [3, 2, 1], [4, 0, 1]]);
}

#[test]
fn corner_forms_mix_and_a_bad_normal_keeps_its_slot() {
    let scene = after_vertices("vt .5 .25\nvn nan nan nan\nvn 0 0 2\nf 1/1/2 2//0 3/1/1 1/ 2//-1");
    let corner = |at: usize| (at_corner(&scene, UV, 0, at), at_corner(&scene, NORMAL, 0, at));
    let (uv, up) = (Some(vec2(0.5, 0.25)), Some(Vec3::Z));
    assert_eq!(
        [0, 1, 2, 3, 4].map(corner),
        [(uv, up), (None, None), (uv, None), (None, None), (None, up)]
    );
    assert_eq!(scene.warnings, []);
}

#[test]
fn colours_may_follow_some_vertices_and_a_weight_is_ignored() {
    for full in ["1.0", "255"] {
        let scene =
            load(format!("v 2 0 0 0.5\nv 1 0 0 {full} 0 0\nv 0 1 0\nv 0 0 1 0 0 {full}\nf 1 2 3"));
        assert_eq!(
            [0, 1, 2, 3].map(|vertex| scene.attribute(COLOR).at_vertex(vertex)),
            [None, Some(RED), None, Some(BLUE)]
        );
        assert_eq!(scene.positions.get(0).x, 2.0);
    }
}

#[test]
fn vertex_colours_have_their_alpha_and_may_be_zbrush_polypaint() {
    let colors = |scene: &Scene| [0, 1, 2].map(|vertex| scene.attribute(COLOR).at_vertex(vertex));
    let scene = load("v 0 0 0 1.0 0 0 0.2\nv 1 0 0 1.0 0 0 1\nv 0 1 0 0 0 1.0\nf 1 2 3");
    assert_eq!(colors(&scene), [Rgba { a: 51, ..RED }, RED, BLUE].map(Some));
    let painted = "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000000000ff\r\n#MRGB ff0000FF\nf 1 2 3\n";
    assert_eq!(colors(&load(painted)), [RED, BLUE, BLUE].map(Some));
    let short = load(painted.replace("ff0000FF", ""));
    assert_eq!((colors(&short), short.warnings.len()), ([None; 3], 1));
}

#[test]
fn lines_points_and_concave_faces_are_kept_as_they_are() {
    let scene = after_vertices("v .2 .2 0\nf 1 2 4 3\nl 1/1 2 3\np 4 -4");
    assert_eq!(faces(&scene), [[0, 1, 3, 2]]);
    assert_eq!(scene.lines, [[0, 1], [1, 2]]);
    assert_eq!(scene.points, [3, 0]);
    assert_eq!(load(VERTICES).points, [0, 1, 2]);
}

#[test]
fn only_groups_with_elements_are_parts() {
    let scene = after_vertices(
        "f 1 2 3\no empty\ng left arm\nf 1 2 3\ng leg\nf 1 2 3\ng left arm\nf 1 2 3",
    );
    assert_eq!(
        [0, 1, 2, 3].map(|face| part(&scene, face)),
        [None, Some("left arm"), Some("leg"), Some("left arm")]
    );
    assert_eq!(scene.parts.names(), ["left arm", "leg"]);
}

#[test]
fn each_error_is_named_with_its_line() {
    for (text, message) in [
        ("f 1 2 4", "model:4: there is no vertex 4: the file has 3"),
        ("l 1 99999999999", "model:4: there is no vertex 99999999999: the file has 3"),
        ("\np -4", "model:5: vertex -4 counts back past the first vertex"),
        ("f 0 1 2", "model:4: expected a vertex number, counted from 1, found `0`"),
        ("f 1 2 3x", "model:4: expected a vertex number, counted from 1, found `3x`"),
        ("v 1 2\n", "model:4: expected a coordinate, found the end of the line"),
        ("v 1 two 3", "model:4: expected a coordinate, found `two`"),
    ] {
        assert_eq!(error(format!("{VERTICES}{text}")), message);
    }
}

#[test]
fn what_is_left_out_gets_one_warning_of_each_kind() {
    let scene = after_vertices("vt 1 1\nf -1/1 2/1\nf 1\nf 1//7 2 3\nsurf 0 1 0 1 1 2 3\nwhat 1");
    assert_eq!(faces(&scene), [[0, 1, 2]]);
    assert!(scene.attribute(UV).is_empty());
    let expected = [
        "model:9: left out 1 line with an unknown statement",
        "model:5: left out 2 faces with fewer than 3 vertices",
        "model:8: left out 1 free-form element (export as a mesh)",
        "model:7: left out 1 normal that faces name but the file does not have",
    ];
    assert_eq!(warnings(&scene), expected);
}

#[test]
fn faces_at_unusable_vertices_go_and_the_rest_keep_their_lines_and_styles() {
    for bad in ["nan", "-inf", "1e200"] {
        let scene =
            load(format!("v {bad} 0 0\n{VERTICES}vt 1 1\ng a\nf 1 2 3\ng b\nf 2/1 3 4\nl 1 2 3"));
        assert_eq!((faces(&scene), part(&scene, 0)), (vec![&[1, 2, 3][..]], Some("b")));
        assert_eq!(
            (scene.source_map.place(0), at_corner(&scene, UV, 0, 0)),
            (Some(Place::Line(9)), Some(Vec2::ONE))
        );
        assert_eq!(scene.lines, [[1, 2]]);
        assert!(scene.positions.iter().all(|position| position.length() <= 1.0));
        assert_says(
            &scene.warnings[0],
            "model:7: left out 1 face with a coordinate that is not finite",
        );
    }
    assert_says(error("v nan 0 0\nv 0 0 0\nv 1 1 1\nf 1 2 3"), "model:4: nothing to draw");
}

#[test]
fn a_library_line_names_one_file_with_blanks_or_several() {
    let (red, blue) = (b"newmtl Material #1\nKd 1 0 0", b"newmtl b\nKd 0 0 1");
    for line in ["my a.mtl b.mtl", "my a.mtl\nmtllib b.mtl"] {
        let model = format!(
            "mtllib {line}\n{VERTICES}usemtl Material #1\nf 1 2 3\nusemtl b # blue\nf 1 2 3"
        );
        let scene = load_files(&[("m.obj", model.as_bytes()), ("my a.mtl", red), ("b.mtl", blue)]);
        assert_eq!([0, 1].map(|face| Rgba::from_linear(material(&scene, face).color)), [RED, BLUE]);
        assert_eq!(scene.warnings, []);
    }
}

#[test]
fn a_diffuse_colour_is_srgb() {
    let scene = with_library("newmtl a\nKd 0.5\nnewmtl b");
    assert!((material(&scene, 0).color.z - 0.214).abs() < 0.003);
}

#[test]
fn dissolve_wins_over_transparency_and_no_model_is_invisible() {
    for (library, opacities) in [
        ("newmtl a\nd 0.25\nTr 1\nnewmtl b\nTr 0.25", [0.25, 0.75]),
        ("newmtl a\nTr 1\nnewmtl b\nd 0", [1.0, 0.0]),
        ("newmtl a\nd 0\nnewmtl b\nd 0", [1.0, 1.0]),
    ] {
        let scene = with_library(library);
        assert_eq!([0, 1].map(|face| material(&scene, face).color.w), opacities);
        assert_eq!(material(&scene, 0).alpha == Alpha::Blend, opacities[0] < 1.0);
    }
}

#[test]
fn a_map_has_options_before_its_name_and_v_runs_upward() {
    let scene = with_library(
        "newmtl a\nKd 0 0 0\nmap_Kd my map.png\nnewmtl b\nmap_Kd -bm 2 -o 0 .5 -clamp on my map.png",
    );
    let [plain, shifted] = [0, 1].map(|face| material(&scene, face).texture.as_ref().unwrap());
    assert_eq!([texel(plain, [0.5, 0.25]), texel(plain, [0.5, 0.75])], [BLUE, RED]);
    assert_eq!((texel(shifted, [0.5, 0.25]), shifted.wrap), (RED, [Wrap::Clamp; 2]));
    assert_eq!(material(&scene, 0).color, glam::Vec4::ONE);
}

#[test]
fn a_missing_library_material_or_texture_is_a_warning() {
    let scene = after_vertices("mtllib absent.mtl\nusemtl a\nf 1 2 3");
    assert_eq!(warnings(&scene), ["model:4: left out a material library: `absent.mtl` is missing"]);
    assert_eq!(scene.face_styles.get(0).material, None);

    let scene = with_library("newmtl a\nKd red\nmap_Kd absent.png");
    assert_says(&scene.warnings[0], "m.mtl:2: left out this line: expected a colour, found `red`");
    assert_says(&scene.warnings[1], "m.mtl:3: left out a texture: `absent.png` is missing");
    assert_says(&scene.warnings[2], "m.obj:7: no library defines the material `b`");
}

const THREE_VERTICES: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

#[test]
fn a_nameless_group_keeps_its_objects_name() {
    let scene = load(format!(
        "{THREE_VERTICES}o body\ng default\nf 1 2 3\no lid\ng\nf 1 2 3\ng knob\nf 1 2 3\n"
    ));
    assert_eq!(scene.parts.names(), ["body", "lid", "knob"]);
}

#[test]
fn two_accented_capitals_together_are_not_chinese() {
    assert_eq!(
        load([THREE_VERTICES.as_bytes(), b"o A\xc7\xc3O\nf 1 2 3\n"].concat()).parts.names(),
        ["AÇÃO"]
    );
}

#[test]
fn a_rounded_infinity_is_not_a_one_and_a_comment() {
    for number in ["-1.#IO", "1.#J", "1.#R", "1.#QO"] {
        let scene = load(format!("{THREE_VERTICES}v 1 1 {number}\nf 1 2 3\nf 1 2 4\n"));
        assert_eq!((scene.faces.len(), scene.warnings.len()), (1, 1), "{number}");
    }
}

#[test]
fn a_stray_setting_does_not_make_an_obj_a_scene_file() {
    let text = format!("Units = mm\n{THREE_VERTICES}f 1 2 3\n");
    assert_eq!(load_with("a.obj", text.as_bytes(), &LoadOptions::default()).unwrap().format, "obj");
}

#[test]
fn a_bright_lamp_keeps_its_hue_and_a_diffuse_colour_may_count_to_255() {
    let model = format!("mtllib a.mtl\nusemtl m\n{THREE_VERTICES}f 1 2 3\n");
    let folder =
        folder(&[("a.obj", model.as_bytes()), ("a.mtl", b"newmtl m\nKd 0 0 255\nKe 17 0 0\n")]);
    let scene = load_file(&mut Loader::default(), folder.path().join("a.obj")).scene.unwrap();
    let Material { color, emissive, .. } = material(&scene, 0);
    assert_eq!((*color, *emissive), (BLUE.to_linear(), RED.to_linear().truncate()));
}

#[test]
fn options_may_follow_a_name_that_looks_like_one() {
    let scene = with_library(
        "newmtl a\nmap_Kd -clamp on my map.png -o 0 .5 -bm 1\nnewmtl b\nmap_Kd a#1 -s b.png -s 2",
    );
    let shifted = material(&scene, 0).texture.as_ref().unwrap();
    assert_eq!((texel(shifted, [0.5, 0.25]), shifted.wrap), (RED, [Wrap::Clamp; 2]));
    assert_says(&scene.warnings[0], "`a#1 -s b.png` is missing");
}

#[test]
fn an_opacity_map_reads_its_channel_unless_it_only_repeats_an_opaque_texture() {
    let scene = with_library(
        "newmtl a\nd 0\nmap_d -imfchan b my map.png\nnewmtl b\nmap_Kd my map.png\nmap_d my map.png",
    );
    let masked = material(&scene, 0);
    assert_eq!((masked.alpha, masked.color.w), (Alpha::Blend, 1.0));
    assert_eq!(masked.opacity_map.as_ref().unwrap().weights, glam::Vec4::Z);
    assert!(!material(&scene, 1).is_transparent());
}

#[test]
fn what_the_used_materials_lack_is_named_once() {
    let scene = with_library(
        "newmtl a\nTf 1 0 0\ndecal x.png\nPc 0.5\nPs 0\nnewmtl b\nTf 1 1 1\nmap_Kd -mm 0 2 my map.png\nnewmtl c\ndisp x.png",
    );
    assert_eq!(scene.warnings.len(), 1);
    assert_says(&scene.warnings[0], "left out of the materials: `-mm`, `Pc`, `Tf`, `decal`");
}

#[test]
fn a_texture_may_be_in_any_common_image_format() {
    use image::ImageFormat::{Bmp, Gif, Pnm, Tga, Tiff};
    let model = format!("mtllib m.mtl\n{VERTICES}usemtl a\nf 1 2 3");
    for format in [Bmp, Gif, Pnm, Tga, Tiff] {
        let mut bytes = Cursor::new(Vec::new());
        image::load_from_memory(RED_OVER_BLUE)
            .unwrap()
            .to_rgb8()
            .write_to(&mut bytes, format)
            .unwrap();
        let scene = load_files(&[
            ("m.obj", model.as_bytes()),
            ("m.mtl", b"newmtl a\nmap_Kd map"),
            ("map", bytes.get_ref()),
        ]);
        let texture = &material(&scene, 0).texture.as_ref().unwrap().texture;
        assert_eq!(texture.image.texels, [RED, BLUE], "{format:?}");
    }
}
