//! `facetty faces` and its JSON, with the flags that decide which faces are seen.

use serde_json::json;

use super::folder::{FRONT, Folder};
use super::json::{assert_all_near, assert_near, column, count, list};

const SQUARES: &str = "faces squares.obj --target 0,0,0 --eye 0,0,10 --size 64x64";

#[test]
fn a_unit_cube_has_every_key() {
    let folder = Folder::new();
    let listing = folder.json("faces cube.obj --eye 0.5,0.5,4 --size 32x32");
    let planes = [
        ([1, 4, 3, 2], [0.0, 0.0, -1.0, 0.0]),
        ([5, 6, 7, 8], [0.0, 0.0, 1.0, -1.0]),
        ([1, 2, 6, 5], [0.0, -1.0, 0.0, 0.0]),
        ([4, 8, 7, 3], [0.0, 1.0, 0.0, -1.0]),
        ([1, 5, 8, 4], [-1.0, 0.0, 0.0, 0.0]),
        ([2, 3, 7, 6], [1.0, 0.0, 0.0, -1.0]),
    ];
    assert_eq!(list(&listing["faces"]).len(), 6);
    for (number, (vertices, [a, b, c, d])) in (1..).zip(planes) {
        let (face, is_seen) = (&listing["faces"][number as usize - 1], number == 2);
        assert_eq!(count(&face["face"]), number);
        assert_eq!(face["vertices"], json!(vertices));
        assert_all_near(&face["plane"], [a, b, c, d]);
        assert_all_near(&face["normal"], [a, b, c]);
        assert_near(&face["value"], 0.5 * a + 0.5 * b + 4.0 * c + d);
        assert_eq!(face["side"], if is_seen { "front" } else { "back" });
        assert_eq!(face["visibility"], if is_seen { "visible" } else { "hidden" });
        assert_eq!(count(&face["pixels"]) > 0, is_seen);
    }
    assert!(!folder.out("faces cube.obj --size 32x32").is_empty());
}

#[test]
fn a_plane_is_not_normalised() {
    let face = &Folder::new().json(SQUARES)["faces"][0];
    assert_all_near(&face["plane"], [0.0, 0.0, 4.0, -4.0]);
    assert_all_near(&face["normal"], [0.0, 0.0, 1.0]);
    assert_near(&face["value"], 36.0);
}

#[test]
fn a_face_along_a_parallel_view_is_edge_on() {
    let listing = Folder::new().json(&format!("faces cube.obj {FRONT} --ortho --size 32x32"));
    let sides = ["back", "front", "edge-on", "edge-on", "edge-on", "edge-on"];
    assert_eq!(column(&listing["faces"], "side"), sides);
}

#[test]
fn every_exact_algorithm_finds_every_visibility() {
    let folder = Folder::new();
    for algorithm in ["zbuffer", "painter", "scanline", "warnock", "raycast"] {
        let listing = folder.json(&format!("{SQUARES} --algorithm {algorithm}"));
        let expected = ["visible", "hidden", "partial", "off-screen"];
        assert_eq!(column(&listing["faces"], "visibility"), expected, "{algorithm}");
    }
    let convex = folder.json(&format!("faces cube.obj {FRONT} --algorithm backface --size 32x32"));
    assert_eq!(convex["faces"][1]["visibility"], "visible");
}

#[test]
fn only_the_painter_gives_an_order_and_it_runs_from_back_to_front() {
    let folder = Folder::new();
    let listing = folder.json(&format!("{SQUARES} --algorithm painter"));
    let place = |face| list(&listing["order"]).iter().position(|item| count(item) == face).unwrap();
    assert!(place(2) < place(1) && place(3) < place(1));
    assert!(folder.json(SQUARES)["order"].is_null());
}

#[test]
fn culling_leaves_out_one_side() {
    let folder = Folder::new();
    for (flags, back_and_front) in [
        ("", ["hidden", "visible"]),
        ("--cull none", ["hidden", "visible"]),
        ("--cull back", ["culled", "visible"]),
        ("--cull front", ["visible", "culled"]),
    ] {
        let listing = folder.json(&format!("faces cube.obj {FRONT} --size 32x32 {flags}"));
        assert_eq!(column(&listing["faces"], "visibility")[..2], back_and_front, "{flags}");
    }
}

#[test]
fn parts_are_hidden_by_name_and_by_number() {
    let listing = Folder::new().json(&format!("{SQUARES} --hide near --hide 3"));
    assert_eq!(column(&listing["faces"], "visibility")[..3], ["culled", "visible", "culled"]);
}
