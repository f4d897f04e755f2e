//! The expected values are worked out by hand from the glTF 2.0 specification.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{DAffine3, Vec3};
use serde_json::json;

use super::gltf::{Gltf, PRIMITIVE, SHORT};
use super::*;
use crate::camera::{Fit, Placement};
use crate::geometry::polygon;
use crate::mesh::Mesh;
use crate::render::view_options::ViewOptions;
use crate::visibility::view::{Raster, View};

const QUARTER_TURN: [f32; 8] = [0., 0., 0., 1., 0., 0., FRAC_1_SQRT_2, FRAC_1_SQRT_2];

impl Gltf {
    /// Gives the file one animation of one channel.
    fn animate(
        &mut self,
        node: usize,
        path: &str,
        how: &str,
        times: &[f32],
        values: &[f32],
    ) -> &mut Self {
        let (shape, width) = match path {
            "rotation" => ("VEC4", 4),
            "weights" => ("SCALAR", 1),
            _ => ("VEC3", 3),
        };
        let (input, output) =
            (self.numbers("SCALAR", 1, times), self.numbers(shape, width, values));
        let samplers = json!([{"input": input, "output": output, "interpolation": how}]);
        let channels = json!([{"sampler": 0, "target": {"node": node, "path": path}}]);
        self.set("", json!({"animations": [{"channels": channels, "samplers": samplers}]}))
    }

    fn at(&self, time: f64) -> Scene {
        load_pose(self.text(), "1", time)
    }
}

fn along_x(values: &[f32]) -> Vec<f32> {
    values.iter().flat_map(|&x| [x, 0.0, 0.0]).collect()
}

#[test]
fn step_and_linear_keys_hold_their_ends() {
    let (times, values) = ([1.0, 2.0, 4.0], along_x(&[10.0, 20.0, 0.0]));
    let cases = [
        (0.0, 10.0, 10.0),
        (1.25, 10.0, 12.5),
        (2.0, 20.0, 20.0),
        (3.5, 20.0, 5.0),
        (9.0, 0.0, 0.0),
    ];
    for (time, step, linear) in cases {
        for (how, x) in [("STEP", step), ("LINEAR", linear)] {
            let scene = Gltf::triangle().animate(0, "translation", how, &times, &values).at(time);
            assert_vertex_is_at(&scene, 2, dvec3(x, 1.0, 0.0));
            assert_eq!(scene.shown_time(), Some(time.min(4.0)));
        }
    }
}

#[test]
fn a_cubic_spline_scales_its_tangents_by_the_time_between_keys() {
    // The keys are (in, value, out). At a quarter of the way the Hermite basis is 27/32 and 9/64 for
    // the first value and its out-tangent, and 5/32 and −3/64 for the second and its in-tangent.
    let values = along_x(&[99.0, 1.0, 3.0, -2.0, 5.0, 99.0]);
    let mut gltf = Gltf::triangle();
    gltf.animate(0, "translation", "CUBICSPLINE", &[1.0, 3.0], &values);
    let quarter = 27.0 / 32.0 + 2.0 * 9.0 / 64.0 * 3.0 + 5.0 / 32.0 * 5.0 + 2.0 * 3.0 / 64.0 * 2.0;
    for (time, x) in [(0.0, 1.0), (1.5, quarter), (3.0, 5.0)] {
        assert_vertex_is_at(&gltf.at(time), 0, DVec3::X * x);
    }
}

#[test]
fn a_linear_rotation_turns_evenly_the_short_way_and_a_cubic_one_is_normalized() {
    let on_circle = |angle: f64| dvec3(angle.cos(), angle.sin(), 0.0);
    for sign in [1.0, -1.0] {
        let keys = [0., 0., 0., 1., 0., 0., sign * FRAC_1_SQRT_2, sign * FRAC_1_SQRT_2];
        let scene = Gltf::triangle().animate(0, "rotation", "LINEAR", &[0.0, 1.0], &keys).at(0.25);
        assert_vertex_is_at(&scene, 1, on_circle(22.5f64.to_radians()));
    }
    // With flat tangents, a quarter of the way from w = 1 to z = 1 is w = 27/32 and z = 5/32.
    let keys = [[0.; 4], [0., 0., 0., 1.], [0.; 4], [0.; 4], [0., 0., 1., 0.], [0.; 4]].concat();
    let scene = Gltf::triangle().animate(0, "rotation", "CUBICSPLINE", &[0.0, 1.0], &keys).at(0.25);
    assert_vertex_is_at(&scene, 1, on_circle(2.0 * 5f64.atan2(27.0)));
}

#[test]
fn rotations_may_be_normalized_integers() {
    let mut gltf = Gltf::triangle();
    gltf.animate(0, "rotation", "STEP", &[0.0], &[0.0; 4]);
    let half_turn =
        gltf.accessor([0, 0, i16::MIN, 0].map(i16::to_le_bytes).as_flattened(), SHORT, "VEC4", 1);
    gltf.set(&format!("/accessors/{half_turn}"), json!({"normalized": true}));
    gltf.set("/animations/0/samplers/0", json!({"output": half_turn}));
    assert_vertex_is_at(&gltf.at(0.0), 1, DVec3::NEG_X);
}

#[test]
fn a_channel_replaces_one_property_and_children_follow() {
    let mut gltf = Gltf::triangle();
    let nodes = json!([{"children": [1], "translation": [0, 0, 7], "scale": [2, 1, 1]}, {"mesh": 0, "translation": [1, 0, 0]}]);
    gltf.set("", json!({"nodes": nodes})).animate(
        0,
        "rotation",
        "LINEAR",
        &[0.0, 1.0],
        &QUARTER_TURN,
    );
    assert_vertex_is_at(&load(gltf.text()), 1, dvec3(4.0, 0.0, 7.0));
    assert_vertex_is_at(&gltf.at(1.0), 1, dvec3(0.0, 4.0, 7.0));
}

/// Joint 2 stands at x = 1, and turns by 90° about z. The mesh's own node must not count.
fn skinned() -> Gltf {
    let mut gltf = Gltf::triangle();
    let joints = gltf.numbers("VEC4", 4, &[0., 1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0.]);
    let weights = gltf.numbers("VEC4", 4, &[0., 1., 0., 0., 1., 0., 0., 0., 0.75, 0.25, 0., 0.]);
    let normals = gltf.numbers("VEC3", 3, &along_x(&[1.0; 3]));
    let binds = [0.0, -1.0].map(|x| glam::Mat4::from_translation(Vec3::X * x).to_cols_array());
    let binds = gltf.numbers("MAT4", 16, binds.as_flattened());
    gltf.set(
        &format!("{PRIMITIVE}/attributes"),
        json!({"JOINTS_0": joints, "WEIGHTS_0": weights, "NORMAL": normals}),
    );
    let nodes = json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]}, {"children": [2]}, {"translation": [1, 0, 0]}]);
    gltf.set(
        "",
        json!({"nodes": nodes, "skins": [{"joints": [1, 2], "inverseBindMatrices": binds}]}),
    );
    gltf.animate(2, "rotation", "LINEAR", &[0.0, 1.0], &QUARTER_TURN);
    gltf
}

#[test]
fn skinning_blends_the_joints_matrices_and_turns_the_normals() {
    let scene = skinned().at(1.0);
    assert_vertex_is_at(&scene, 0, dvec3(1.0, -1.0, 0.0));
    assert_vertex_is_at(&scene, 1, DVec3::X);
    assert_vertex_is_at(&scene, 2, 0.75 * DVec3::Y + 0.25 * dvec3(0.0, -1.0, 0.0));
    let normals = [Vec3::Y, Vec3::X, Vec3::new(3.0, 1.0, 0.0).normalize()];
    for (vertex, expected) in (0..).zip(normals) {
        assert!(scene.attribute(NORMAL).at_vertex(vertex).unwrap().abs_diff_eq(expected, 1e-6));
    }
}

#[test]
fn morph_targets_add_by_their_weights_before_the_skin() {
    let mut gltf = skinned();
    let [out, up] = [Vec3::X, Vec3::Z]
        .map(|shift| gltf.numbers("VEC3", 3, &[shift.to_array(), [0.0; 3], [0.0; 3]].concat()));
    gltf.set(PRIMITIVE, json!({"targets": [{"POSITION": out}, {"POSITION": up, "NORMAL": up}]}));
    gltf.set("/nodes/2", json!({"rotation": QUARTER_TURN[4..]}))
        .set("/meshes/0", json!({"weights": [0, 2]}));
    gltf.animate(0, "weights", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 1.0, 2.0]);
    assert_vertex_is_at(&load(gltf.text()), 0, dvec3(1.0, -1.0, 2.0));
    let scene = gltf.at(1.0);
    assert_vertex_is_at(&scene, 0, dvec3(1.0, -0.5, 1.0));
    let normal = scene.attribute(NORMAL).at_vertex(0).unwrap();
    assert!(normal.abs_diff_eq(Vec3::new(0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2), 1e-6));
}

#[test]
fn a_face_keeps_its_front_while_a_clip_mirrors_it_and_after() {
    let mut gltf = Gltf::triangle();
    let scene = gltf.animate(0, "scale", "LINEAR", &[0.0, 1.0], &[1., 1., 1., -1., 1., 1.]).at(1.0);
    let faces_up = |scene: &Scene| polygon::newell_normal(&outlines(scene)[0]).z > 0.0;
    assert_vertex_is_at(&scene, 1, DVec3::NEG_X);
    assert!(faces_up(&scene) && faces_up(&scene.posed(None, 0.0)));
}

#[test]
fn a_model_that_is_moved_and_joined_to_others_still_plays() {
    let mut moved = load(skinned().text());
    moved.transform(DAffine3::from_scale_rotation_translation(
        dvec3(1.0, -2.0, 1.0),
        Default::default(),
        DVec3::Z,
    ));
    let mut scene = Scene::cube();
    scene.append(&moved);
    let scene = scene.posed_by_name(None, Some(1.0)).unwrap();
    assert_vertex_is_at(&scene, 7, DVec3::ONE);
    assert_vertex_is_at(&scene, 8, dvec3(1.0, 2.0, 1.0));
    assert!(scene.attribute(NORMAL).at_vertex(8).unwrap().abs_diff_eq(Vec3::NEG_Y, 1e-6));
}

#[test]
fn one_camera_holds_every_pose_of_a_clip() {
    let mut gltf = Gltf::triangle();
    // The spike is far shorter than the time between even samples.
    gltf.animate(
        0,
        "translation",
        "LINEAR",
        &[0.0, 0.503, 0.504, 0.505, 1.0],
        &along_x(&[0., 1., 40., 1., -9.]),
    );
    for fit in [Fit::Orbit, Fit::View] {
        let placement = Placement { fit: Some(fit), ..Placement::default() };
        let options = ViewOptions { placement, ..ViewOptions::default() };
        let camera = options.camera(&gltf.at(0.0), 1.0).unwrap();
        for time in [0.0, 0.504, 1.0] {
            let mesh = Mesh::of(gltf.at(time));
            assert_eq!(options.camera(&mesh.scene, 1.0).unwrap(), camera);
            let view = View::new(&camera, mesh.space, Raster::square(100, 100));
            for vertex in 0..3 {
                let at = view.project(mesh.position(vertex)).truncate();
                assert!(at.min_element() >= 0.0 && at.max_element() <= 100.0, "{at} at {time}");
            }
        }
    }
}

#[test]
fn clips_are_found_by_name_or_number() {
    let file = sample("animated/triangle.gltf");
    assert_eq!(
        Vec::from_iter(load(&file).clips().iter().map(|clip| (clip.name, clip.duration))),
        [("Slide", 2.0), ("Grow", 2.0)]
    );
    for name in ["Grow", "grow", "2"] {
        assert_vertex_is_at(&load_pose(&file, name, 1.0), 1, dvec3(2.0, 0.0, 1.0));
    }
    let options = LoadOptions { animation: Some("Run".into()), ..LoadOptions::default() };
    assert_says(
        load_with("model", &file, &options).unwrap_err(),
        "no animation is named `Run`; the file has Slide, Grow",
    );
}

#[test]
fn a_broken_animation_is_named_and_the_model_still_opens() {
    let two = along_x(&[0.0, 1.0]);
    for (node, path, how, times, words) in [
        (0, "translation", "LINEAR", [1.0, 0.0].as_slice(), "do not ascend"),
        (0, "translation", "LINEAR", &[0.0, f32::NAN], "not finite"),
        (0, "translation", "CUBICSPLINE", &[0.0, 1.0], "2 times do not fit its 6 numbers"),
        (0, "translation", "BEZIER", &[0.0, 1.0], "`BEZIER` is no interpolation"),
        (5, "translation", "LINEAR", &[0.0, 1.0], "there is no node 5"),
        (0, "pointer", "LINEAR", &[0.0, 1.0], "whose path is `pointer`"),
    ] {
        let scene = load(Gltf::triangle().animate(node, path, how, times, &two).text());
        assert_says(warnings(&scene).join("\n"), words);
        assert!(scene.clips().is_empty() && scene.positions == TRIANGLE);
    }
}

#[test]
fn a_model_that_is_too_large_to_pose_opens_without_its_animations() {
    let mut gltf = Gltf::triangle();
    let positions = gltf.numbers("VEC3", 3, &[0.0; 3 * 6000]);
    gltf.set(&format!("{PRIMITIVE}/attributes"), json!({"POSITION": positions}));
    gltf.animate(0, "rotation", "LINEAR", &[0.0, 1.0], &QUARTER_TURN);
    let options = LoadOptions {
        limits: Limits { max_data: 1, ..Limits::default() },
        ..LoadOptions::default()
    };
    let scene = load_with("model", gltf.text().as_bytes(), &options).unwrap();
    assert!(scene.clips().is_empty());
    assert_says(&warnings(&scene)[0], "left out the animations: over the limit of 1 MiB");
}
