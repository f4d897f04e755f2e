//! `facetty info` and its JSON.

use serde_json::json;

use super::folder::Folder;
use super::json::{assert_all_near, assert_near, assert_null, count, list, string};

#[test]
fn a_unit_cube_has_every_key() {
    let folder = Folder::new();
    let info = folder.json("info cube.obj");
    assert_eq!(info["format"], "obj");
    let counts = ["vertices", "faces", "triangles", "lines", "points"].map(|key| count(&info[key]));
    assert_eq!(counts, [8, 6, 12, 0, 0]);
    assert_all_near(&info["bounds"]["min"], [0.0; 3]);
    assert_all_near(&info["bounds"]["max"], [1.0; 3]);
    assert_near(&info["area"], 6.0);
    assert_near(&info["volume"], 1.0);
    assert_eq!(info["closed"], true);
    assert_null(&info, "unit");
    assert_eq!(info["parts"], json!(["cube"]));
    assert_eq!([&info["views"], &info["warnings"]], [&json!([]); 2]);
    assert!(!folder.out("info cube.obj").is_empty());
}

#[test]
fn an_open_mesh_has_no_volume() {
    let info = Folder::new().json("info triangle.obj");
    assert_eq!(info["closed"], false);
    assert_null(&info, "volume");
}

#[test]
fn lines_and_points_are_counted_and_bounded() {
    let folder = Folder::new();
    folder.write("strokes.obj", "v 0 0 0\nv 1 0 0\nv 0 2 3\nl 1 2\np 2\np 3\n");
    let info = folder.json("info strokes.obj");
    assert_eq!(["faces", "lines", "points"].map(|key| count(&info[key])), [0, 1, 2]);
    assert_all_near(&info["bounds"]["max"], [1.0, 2.0, 3.0]);
}

#[test]
fn a_unit_is_reported_and_not_converted() {
    let info = Folder::new().json("info tetra.3mf");
    assert_eq!(info["unit"], "inch");
    assert_all_near(&info["bounds"]["max"], [1.0; 3]);
}

#[test]
fn a_warning_is_listed_and_goes_to_standard_error() {
    let run = Folder::new().exits(0, "info warning.obj --json");
    assert!(list(&run.json()["warnings"]).iter().any(|text| string(text).contains("absent.mtl")));
    assert!(run.err.contains("absent.mtl"));
}

#[test]
fn the_fill_rule_changes_the_area_of_a_self_crossing_face() {
    let folder = Folder::new();
    for (flags, area) in [("", 13.0), ("--fill odd-even", 13.0), ("--fill non-zero", 14.0)] {
        assert_near(&folder.json(&format!("info loop.obj {flags}"))["area"], area);
    }
}
