//! The frozen scene files open whole, and `facetty new` writes another that opens.

use serde_json::{Value, json};

use super::folder::Folder;
use super::json::{assert_all_near, assert_near, column, count, list};
use super::picture::{Picture, hue};

fn assert_is_version_1(info: &Value) {
    assert_eq!(info["format"], "scene");
    assert_eq!(info["parts"], json!(["sheet", "square", "by vertices", "by edges", "included"]));
    assert_eq!(info["views"], json!(["above"]));
    assert_eq!(info["warnings"], json!([]));
    assert_eq!((count(&info["faces"]), count(&info["lines"])), (6, 7));
    assert_near(&info["area"], 2.0 + 1.0 + 2.0 + 4.0 + 3.0);
    assert_all_near(&info["bounds"]["min"], [-3.0, 0.0, -5.0]);
    assert_all_near(&info["bounds"]["max"], [4.0, 2.0, 3.0]);
}

#[test]
fn version_1_opens_whole_in_any_encoding_and_from_any_folder() {
    let folder = Folder::new();
    let text = folder.read_text("version-1.toml");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("inner/moved.obj", folder.read("triangle.obj"));
    folder.write("inner/scene.toml", text.replace("triangle.obj", "moved.obj"));
    assert_is_version_1(&folder.json("info inner/scene.toml"));
    for bytes in [text.into_bytes(), marked.into_bytes(), wide] {
        folder.write("scene.toml", bytes);
        assert_is_version_1(&folder.json("info scene.toml"));
    }
}

#[test]
fn version_1_keeps_its_camera_and_its_view() {
    let folder = Folder::new();
    let faces = |flags: &str| folder.json(&format!("faces version-1.toml --size 16x16 {flags}"));
    let observer = &faces("")["observer"];
    for (key, value) in [("theta", 10.0), ("phi", 20.0), ("rho", 30.0)] {
        assert_near(&observer[key], value);
    }
    assert_eq!(observer["target"], faces("--target centroid")["observer"]["target"]);
    let above = faces("--view above");
    assert_all_near(&above["observer"]["eye"], [0.0, 9.0, 0.0]);
    assert_near(&above["observer"]["phi"], 90.0);
    assert_eq!(column(&above["faces"], "side"), ["edge-on"; 6]);
    assert_eq!(faces("--view above --perspective")["faces"][2]["side"], "back");

    // At 25 degrees, the middle of this pixel is a quarter of the picture right of the target.
    let flags = "--target 0,0.5,3 --theta 0 --phi 0 --rho 10 --size 2x1 --pixel 1,0";
    let hit = folder.json(&format!("pick version-1.toml {flags}"));
    assert_all_near(&hit["point"], [10.0 * 12.5f64.to_radians().tan(), 0.5, 3.0]);
}

#[test]
fn the_other_keys_open_whole() {
    let folder = Folder::new();
    let info = folder.json("info more-keys.toml");
    let parts = ["solid", "curves", "polygon 3", "loop", "line", "loop.obj", "scene"];
    assert_eq!(info["parts"], json!(parts));
    assert_eq!(info["views"], json!(["angles", "parallel", "mean"]));
    assert_eq!(info["warnings"], json!([]));
    assert_eq!(count(&info["faces"]), 4 + 1 + 1 + 1 + 48 * 48);
    assert_eq!(count(&info["lines"]), 2 * 4 + 3 * 3 + 1);
    assert_all_near(&info["bounds"]["min"], [-5.0, -5.0, -2.0]);
    assert_all_near(&info["bounds"]["max"], [4.0, 5.0, 3.0]);
    for flags in ["", "--fill non-zero"] {
        let area = &folder.json(&format!("info more-keys.toml {flags}"))["area"];
        assert_near(area, 4.0 + 2.0 + 13.0 + 14.0 + 2.0);
    }
    // The included scene turns about x before y, which leaves it facing −y.
    let hit = folder.json("pick more-keys.toml --ray 1.51,-9,-1.51,0,1,0");
    assert_eq!(hit["side"], "front");
    assert_near(&hit["t"], 9.0);
}

#[test]
fn the_other_keys_keep_their_cameras() {
    let folder = Folder::new();
    let observer = |flags: &str| {
        folder.json(&format!("faces more-keys.toml --size 8x8 {flags}"))["observer"].clone()
    };
    assert_all_near(&observer("")["eye"], [0.0, -20.0, 0.0]);
    let angles = observer("--view angles");
    for (key, value) in [("theta", 30.0), ("phi", 45.0), ("rho", 50.0)] {
        assert_near(&angles[key], value);
    }
    assert_all_near(&angles["target"], [-0.5, 0.0, 0.5]);
    assert_eq!(observer("--view mean")["target"], observer("--target centroid")["target"]);
    let hit = folder.json("pick more-keys.toml --view parallel --size 40x40 --pixel 23,20");
    assert_all_near(&hit["point"], [0.5, 3.5, 2.0]);
}

#[test]
fn every_form_of_colour_is_drawn() {
    let folder = Folder::new();
    let flags = "--view parallel --rho 5 --size 100x100 --background transparent";
    let picture = Picture::of(&folder, &format!("more-keys.toml {flags}"));
    assert_eq!(hue(picture.at(55, 80)), "red");
    assert_eq!(hue(picture.at(85, 55)), "blue");
    assert!((5..45).any(|x| hue(picture.at(x, 25)) == "green"));
}

#[test]
fn a_file_with_only_the_required_keys_takes_the_defaults() {
    let folder = Folder::new();
    let info = folder.json("info defaults.toml");
    assert_eq!((count(&info["faces"]), count(&info["lines"])), (48 * 48, 0));
    assert_eq!(info["parts"], json!(["surface 1"]));
    let listing = folder.json("faces defaults.toml --phi 0 --size 8x8");
    assert_all_near(&listing["observer"]["frame"][1], [0.0, 0.0, 1.0]);
    assert_all_near(&listing["faces"][0]["normal"], [0.0, 0.0, 1.0]);
}

#[test]
fn setting_a_parameter_changes_those_that_depend_on_it() {
    let folder = Folder::new();
    for (flags, volume) in
        [("", 2.0), ("--set side=2", 16.0), ("--set side=2 --set height=-1", 4.0)]
    {
        assert_near(&folder.json(&format!("info sized.toml {flags}"))["volume"], volume + 1.0);
    }
    let listing = folder.json("faces sized.toml --phi 0 --size 8x8");
    assert_all_near(&listing["observer"]["frame"][1], [1.0, 0.0, 0.0]);
}

#[test]
fn new_writes_a_scene_and_never_overwrites() {
    let folder = Folder::new();
    folder.out("new start.toml");
    let info = folder.json("info start.toml");
    assert!(info["format"] == "scene" && list(&info["warnings"]).is_empty());
    assert_eq!(folder.out("new -"), folder.read_text("start.toml"));
    folder.write("start.toml", "mine");
    folder.exits(2, "new start.toml");
    assert_eq!(folder.read_text("start.toml"), "mine");
}
