//! The formats, the ways to name a model, and the limits' flags.

use super::folder::Folder;
use super::json::{assert_all_near, assert_near, count, list};

/// Each row has a file, its format, and its up axis.
const TETRAHEDRA: [(&str, &str, [f64; 3]); 11] = [
    ("tetra.obj", "obj", Y),
    ("tetra.obj.gz", "obj", Y),
    ("tetra.stl", "stl", Z),
    ("tetra-binary.stl", "stl", Z),
    ("tetra.ply", "ply", Y),
    ("tetra-binary.ply", "ply", Y),
    ("tetra.off", "off", Y),
    ("tetra.gltf", "gltf", Y),
    ("tetra.glb", "gltf", Y),
    ("tetra.3mf", "3mf", Z),
    ("tetra.txt", "polyhedron", Z),
];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

#[test]
fn every_format_is_read_by_its_content_or_by_its_flag() {
    let folder = Folder::new();
    for (file, format, up) in TETRAHEDRA {
        for source in [file.into(), format!("- <{file}"), format!("{file} --format {format}")] {
            let info = folder.json(&format!("info {source}"));
            assert_eq!(info["format"], format, "{source}");
            assert_eq!((count(&info["vertices"]), count(&info["faces"])), (4, 4), "{source}");
            assert_near(&info["area"], 1.5 + 0.75f64.sqrt());
            assert_near(&info["volume"], 1.0 / 6.0);
        }
        let faces = folder.json(&format!("faces {file} --phi 0 --size 8x8"));
        assert_all_near(&faces["observer"]["frame"][1], up);
    }
    assert_eq!(folder.json("info tetra.glb --format glb")["format"], "gltf");
    assert_eq!(folder.json("info - <sized.toml --format scene")["format"], "scene");
    folder.exits(2, "info tetra.obj --format 3mf");
}

#[test]
fn every_gallery_name_opens() {
    let folder = Folder::new();
    let names =
        "house sphere torus seashell graph moebius klein planks pierced pentagram polygons convex";
    for name in names.split(' ') {
        let info = folder.json(&format!("info gallery:{name}"));
        assert!(count(&info["faces"]) + count(&info["lines"]) > 0, "{name}");
    }
}

#[test]
fn a_model_past_a_limit_is_refused_with_the_name_of_the_flag() {
    let folder = Folder::new();
    folder.write("large.off", folder.read_text("tetra.off") + &"# padding\n".repeat(150_000));
    folder.write("outer.toml", "[[object]]\ntype = 'model'\npath = 'more-keys.toml'\n");
    for (file, flag, too_low, enough) in [
        ("cube.obj", "--max-triangles", 11, 12),
        ("cube.obj", "--max-vertices", 7, 8),
        ("large.off", "--max-data", 1, 64),
        ("outer.toml", "--max-depth", 1, 256),
    ] {
        assert!(folder.exits(2, &format!("info {file} {flag} {too_low}")).err.contains(flag));
        folder.out(&format!("info {file} {flag} {enough}"));
    }
}

#[test]
fn a_texture_past_its_limit_is_only_left_out() {
    let folder = Folder::new();
    assert!(list(&folder.json("info textured.obj --max-texture 1")["warnings"]).is_empty());
    assert!(!list(&folder.json("info textured.obj --max-texture 0")["warnings"]).is_empty());
}
