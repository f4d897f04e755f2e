use serde_json::json;

use super::gltf::Gltf;
use super::three_mf::{ROOT, assembly, model, object};
use super::*;

fn under(limits: Limits, bytes: &[u8]) -> Result<Scene, Diagnostic> {
    load_with("model", bytes, &LoadOptions { limits, ..LoadOptions::default() })
}

/// A glTF and a 3MF in which each level holds `copies` of the next, and the last is a triangle.
fn towers(levels: u32, copies: usize) -> [Vec<u8>; 2] {
    let nodes = (1..levels).map(|next| json!({"children": vec![next; copies]}));
    let nodes = Vec::from_iter(nodes.chain([json!({"mesh": 0})]));
    let objects = (1..levels)
        .map(|id| assembly(id, &vec![format!("objectid='{}'", id + 1).as_str(); copies]));
    let objects = String::from_iter(objects.chain([object(levels, "", &[""])]));
    [
        Gltf::triangle().set("", json!({"nodes": nodes})).text().into(),
        zip(&[(ROOT, &model(&objects))]),
    ]
}

#[test]
fn every_format_keeps_to_the_limits_on_triangles_and_vertices() {
    let exact = Limits { max_triangles: 7, max_vertices: 5, ..Limits::default() };
    for bytes in pyramids().iter().map(|path| std::fs::read(path).unwrap()) {
        assert_is_pyramid(&under(exact, &bytes).unwrap());
        let error = under(Limits { max_triangles: 5, ..exact }, &bytes).unwrap_err();
        assert_says(error, "over the limit of 5 triangles and lines; --max-triangles raises it");
        assert_says(
            under(Limits { max_vertices: 4, max_points: 4, ..exact }, &bytes).unwrap_err(),
            "--max-vertices",
        );
    }
}

#[test]
fn the_crossings_of_all_polygons_count_against_their_own_limit_and_as_triangles() {
    // The star {7/3} crosses itself 14 times.
    let corner = |index: i32| (f64::from(3 * index) * std::f64::consts::TAU / 7.0).sin_cos();
    let vertices = String::from_iter((0..7).map(corner).map(|(y, x)| format!("v {x} {y} 0\n")));
    let stars = vertices + &"f 1 2 3 4 5 6 7\n".repeat(3);
    let exact = Limits { max_crossings: 42, max_triangles: 57, ..Limits::default() };
    assert!(under(exact, stars.as_bytes()).is_ok());
    let error = under(Limits { max_crossings: 20, ..exact }, stars.as_bytes()).unwrap_err();
    assert_eq!(error.place, Some(crate::diagnostic::Place::Line(9)));
    assert_says(error, "over the limit of 20 crossings of polygons' edges; --max-crossings raises");
    let error = under(Limits { max_triangles: 56, ..exact }, stars.as_bytes()).unwrap_err();
    assert_says(error, "--max-triangles");
}

#[test]
fn instances_are_counted_before_they_are_built() {
    for tower in towers(5, 3) {
        assert_eq!(load(tower).faces.len(), 81);
    }
    for tower in towers(100, 2) {
        assert_says(error(tower), "--max-triangles");
    }
}

#[test]
fn endless_copies_of_nothing_are_refused_too() {
    let nodes =
        Vec::from_iter((1..90).map(|next| json!({"children": [next, next]})).chain([json!({})]));
    assert_says(error(Gltf::triangle().set("", json!({"nodes": nodes})).text()), "--max-vertices");
}

#[test]
fn nesting_stops_at_its_limit_and_the_highest_limit_fits_the_stack() {
    for tower in towers(256, 1) {
        assert_says(error(&tower), "--max-depth");
        assert_eq!(
            under(Limits { max_depth: 256, ..Limits::default() }, &tower).unwrap().faces.len(),
            1
        );
    }
    let include = |next| format!("[[object]]\ntype = 'model'\npath = '{next}'\n");
    let folder = folder(&[("256", &sample("pyramid.txt"))]);
    for level in 0..256 {
        std::fs::write(folder.path().join(level.to_string()), include(level + 1)).unwrap();
    }
    let load = |max_depth| {
        let options = LoadOptions {
            limits: Limits { max_depth, ..Limits::default() },
            ..LoadOptions::default()
        };
        Loader::default()
            .load(&Source::File(folder.path().join("0")), &options, &Progress::default())
            .scene
    };
    assert_says(load(255).unwrap_err(), "--max-depth");
    assert_is_pyramid(&load(256).unwrap());
}

#[test]
fn unpacked_data_and_endless_lines_stop_at_the_limit() {
    let blanks = vec![b' '; 2 << 20];
    let long_line = [b"v 0 0 0", &blanks[..], b"\n"].concat();
    let mut zeros = Gltf::triangle();
    zeros.set("/accessors/0", json!({"bufferView": null, "count": 300_000}));
    let nodes = Gltf::triangle().set("", json!({"nodes": vec![json!({}); 3000]})).text().into();
    let components = zip(&[(ROOT, &model(&assembly(1, &["objectid='2'"; 3000])))]);
    let names = b"v 0 0 0\nmtllib a\n".repeat(5000);
    for bytes in [
        names,
        nodes,
        components,
        gzip(&long_line),
        zip(&[(ROOT, &blanks)]),
        long_line,
        zeros.text().into(),
    ] {
        let error = under(Limits { max_data: 1, ..Limits::default() }, &bytes).unwrap_err();
        assert_says(error, "over the limit of 1 MiB of data; --max-data raises it");
    }
}

#[test]
fn a_texture_past_the_limit_is_left_out() {
    let scene =
        under(Limits { max_texture: 0, ..Limits::default() }, &sample("pyramid.glb")).unwrap();
    assert!(material(&scene, 0).texture.is_none());
    assert_says(&scene.warnings[0], "--max-texture raises it");
}

#[test]
fn a_cancelled_load_stops_in_every_format() {
    let progress = Progress::default();
    progress.cancel();
    for path in pyramids() {
        let loaded =
            Loader::default().load(&Source::File(path), &LoadOptions::default(), &progress);
        assert_says(loaded.scene.unwrap_err(), "cancelled");
    }
}
