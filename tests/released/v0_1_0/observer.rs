//! The flags that place the observer, as the JSON of `facetty faces` reports them.

use serde_json::Value;

use super::folder::Folder;
use super::json::{assert_all_near, assert_near, count};

fn observer(folder: &Folder, arguments: &str) -> Value {
    folder.json(&format!("faces {arguments} --size 8x8"))["observer"].clone()
}

#[test]
fn the_eye_and_the_frame_follow_from_the_angles() {
    let flags = "cube.obj --up z --target -1,0,0 --theta 30 --phi -60 --rho 2";
    let observer = observer(&Folder::new(), flags);
    let root = 3f64.sqrt();
    assert_near(&observer["theta"], 30.0);
    assert_near(&observer["phi"], -60.0);
    assert_near(&observer["rho"], 2.0);
    assert_all_near(&observer["target"], [-1.0, 0.0, 0.0]);
    assert_all_near(&observer["eye"], [root / 2.0 - 1.0, 0.5, -root]);
    assert_all_near(&observer["frame"][0], [-0.5, root / 2.0, 0.0]);
    assert_all_near(&observer["frame"][1], [0.75, root / 4.0, 0.5]);
    assert_all_near(&observer["frame"][2], [-root / 4.0, -0.25, root / 2.0]);
}

#[test]
fn an_eye_gives_whichever_of_the_three_are_missing() {
    let folder = Folder::new();
    let flags = "cube.obj --up z --target 0,0,0 --eye -3,0,3";
    let placed = observer(&folder, flags);
    assert_near(&placed["theta"], 180.0);
    assert_near(&placed["phi"], 45.0);
    assert_near(&placed["rho"], 18f64.sqrt());
    let turned = observer(&folder, &format!("{flags} --theta -90"));
    assert_all_near(&turned["eye"], [0.0, -3.0, 3.0]);
}

#[test]
fn the_target_is_the_centre_of_the_box_or_the_mean_of_the_points() {
    let folder = Folder::new();
    for (flags, centre) in [("", 0.5), ("--target box", 0.5), ("--target centroid", 0.25)] {
        assert_all_near(&observer(&folder, &format!("tetra.obj {flags}"))["target"], [centre; 3]);
    }
}

#[test]
fn any_axis_may_point_up() {
    let folder = Folder::new();
    let [x, y, z] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    for (axis, up, eye) in [("x", x, y), ("y", y, z), ("z", z, x), ("Z", z, x)] {
        let flags = format!("cube.obj --up {axis} --target 0,0,0 --theta 0 --phi 0 --rho 1");
        let observer = observer(&folder, &flags);
        assert_all_near(&observer["frame"][1], up);
        assert_all_near(&observer["eye"], eye);
    }
}

#[test]
fn flags_win_over_a_view_and_a_view_over_the_camera() {
    let folder = Folder::new();
    let observer = observer(&folder, "more-keys.toml --view angles --theta 5 --theta 70");
    assert_near(&observer["theta"], 70.0);
    assert_near(&observer["phi"], 45.0);
}

#[test]
fn the_projection_and_the_field_of_view_set_the_scale() {
    let folder = Folder::new();
    // The near face is 1 from the eye, and the target is 2 from it.
    let base = "faces cube.obj --target 0.5,0.5,0 --eye 0.5,0.5,2";
    for (flags, side) in [
        ("--size 80x80 --fov 90", 40.0),
        ("--size 80x80 --fov 90 --ortho", 20.0),
        ("--size 80x80 --fov 90 --ortho --perspective", 40.0),
        ("--size 80x80 --fov 90 --perspective --ortho", 20.0),
        ("--size 80x80 --ortho", 20.0 / 20f64.to_radians().tan()),
        ("--fov 90", 300.0),
    ] {
        let pixels = count(&folder.json(&format!("{base} {flags}"))["faces"][1]["pixels"]);
        assert!(((pixels as f64).sqrt() - side).abs() < 1.5, "{flags}: {pixels}");
    }
}
