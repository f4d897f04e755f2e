//! The arm is a 2 × 1 quadrilateral on two bones, with an elbow at x = 1 that carries a flag.

use glam::{Vec3, Vec4};

use super::*;
use crate::camera::Axis;
use crate::geometry::polygon;

fn arms() -> [Vec<u8>; 2] {
    ["text", "binary"].map(|encoding| sample(&format!("animated/arm-{encoding}.fbx")))
}

#[test]
fn polygons_parts_materials_and_settings_are_read() {
    for scene in arms().map(load) {
        assert_eq!((scene.format, scene.up, scene.unit.as_deref()), ("fbx", Axis::Z, Some("inch")));
        assert_eq!((faces(&scene)[0].len(), warnings(&scene)), (4, Vec::new()));
        assert_eq!([0, 1].map(|face| part(&scene, face)), [Some("arm"), Some("flag")]);
        // The flag is mirrored, and lifted by its geometric transform.
        assert_vertex_is_at(&scene, 5, dvec3(0.0, 0.0, 5.0));
        assert!(polygon::newell_normal(&outlines(&scene)[1]).z > 0.0);
        assert_eq!(at_corner(&scene, UV, 1, 0), Some(Vec2::Y));
        let cloth = material(&scene, 1);
        assert_eq!(cloth.color, Vec4::new(0.5, 0.5, 0.5, 0.25));
        let texture = cloth.texture.as_ref().unwrap();
        assert_eq!(texture.transform.transform_point2(Vec2::Y), Vec2::ZERO);
    }
}

#[test]
fn a_stack_bends_the_skin_from_its_own_start() {
    for file in arms() {
        let scene = load_pose(&file, "Bend", 1.0 / 3.0);
        assert_eq!(
            Vec::from_iter(scene.clips().iter().map(|clip| (clip.name, clip.duration))),
            [("Bend", 1.0), ("Bulge", 2.0)]
        );
        let (sin, cos) = 30f64.to_radians().sin_cos();
        assert_vertex_is_at(&scene, 1, dvec3(1.0 + cos, sin, 0.0));
        assert_vertex_is_at(
            &scene,
            2,
            (dvec3(2.0, 1.0, 0.0) + dvec3(1.0 + cos - sin, sin + cos, 0.0)) / 2.0,
        );
        assert_vertex_is_at(&scene, 5, dvec3(1.0 - cos, -sin, 5.0));
        let normal = at_corner(&scene, NORMAL, 0, 1).unwrap();
        assert!(normal.abs_diff_eq(Vec3::new(cos as f32, sin as f32, 0.0), 1e-6));
    }
}

#[test]
fn a_blend_channel_passes_through_its_shapes() {
    for file in arms() {
        for (time, x, z) in [(0.5, 0.0, 0.5), (1.0, 0.0, 1.0), (1.5, -0.5, 1.0), (2.0, -1.0, 1.0)] {
            assert_vertex_is_at(&load_pose(&file, "Bulge", time), 0, dvec3(x, 0.0, z));
        }
    }
}

#[test]
fn a_file_that_is_cut_anywhere_before_its_end_is_refused() {
    for file in arms() {
        // A binary file ends with an empty record, which holds nothing.
        for length in (30..file.len() - 30).step_by(7) {
            let loaded = load_with("model", &file[..length], &LoadOptions::default());
            assert!(loaded.is_err(), "{length} of {} bytes", file.len());
        }
    }
}

#[test]
fn damage_is_reported_at_its_line() {
    let text = String::from_utf8(sample("pyramid-text.fbx")).unwrap();
    let line = text.lines().position(|line| line.contains("a: -1,-1")).unwrap() + 1;
    assert_says(
        error(text.replace("a: -1,-1", "a: -1,?")),
        &format!("model:{line}: the FBX data is damaged"),
    );
    assert_says(error(text.replace("a: 0,3,2", "a: 0,9,2")), "the FBX data is damaged");
    let arm = String::from_utf8(sample("animated/arm-text.fbx")).unwrap();
    let scene = load(arm.replace("a: 0,0,1,0,0,1", "a: 0,0,1,0").replace("UV: *6", "UV: *4"));
    assert_says(&warnings(&scene)[0], "an index is out of range");
}

#[test]
fn the_parser_keeps_to_the_limit_on_data() {
    let text = String::from_utf8(sample("pyramid-text.fbx")).unwrap();
    let large = text.replace("a: -1,-1", &format!("a: {}-1,-1", "0,".repeat(300_000)));
    let options = LoadOptions {
        limits: Limits { max_data: 1, ..Limits::default() },
        ..LoadOptions::default()
    };
    assert_says(
        load_with("model", large.as_bytes(), &options).unwrap_err(),
        "--max-data raises it",
    );
}

#[test]
fn a_missing_texture_is_named_even_if_its_path_is_long() {
    let arm = String::from_utf8(sample("animated/arm-text.fbx")).unwrap();
    let path = format!("C:{}stripes.png", r"\some\folder\".repeat(9));
    let scene = load(arm.replace("Content:", "Other:").replace("stripes.png", &path));
    assert_says(&warnings(&scene)[0], "left out a texture: `stripes.png` is missing");
}
