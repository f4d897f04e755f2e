//! `facetty pick` and its JSON, which also shows where a section cuts.

use super::folder::{FRONT, Folder};
use super::json::{assert_all_near, assert_near, assert_null, count, list};

#[test]
fn a_hit_has_every_key() {
    let folder = Folder::new();
    let hit = folder.json("pick triangle.obj --ray 0.125,0.5,5,0,0,-2");
    assert_eq!(hit["hit"], true);
    assert_eq!(count(&hit["face"]), 1);
    assert_eq!(hit["side"], "front");
    assert_near(&hit["t"], 5.0);
    assert_all_near(&hit["point"], [0.125, 0.5, 0.0]);
    assert_eq!((list(&hit["triangle"]).len(), list(&hit["weights"]).len()), (3, 3));
    for (vertex, weight) in list(&hit["triangle"]).iter().zip(list(&hit["weights"])) {
        assert_near(weight, [0.375, 0.125, 0.5][count(vertex) as usize - 1]);
    }
    assert!(!folder.out("pick triangle.obj --ray 0.125,0.5,5,0,0,-2").is_empty());
}

#[test]
fn a_ray_may_hit_a_back_unless_that_is_culled() {
    let folder = Folder::new();
    let line = "pick triangle.obj --ray -0.75,0.25,-1,1,0,1";
    assert_eq!(folder.json(line)["side"], "back");
    assert_eq!(folder.json(&format!("{line} --cull back"))["hit"], false);
}

#[test]
fn a_miss_is_no_trouble() {
    let folder = Folder::new();
    assert_eq!(folder.json("pick cube.obj --ray 5,5,5,1,0,0")["hit"], false);
    folder.out("pick cube.obj --ray 5,5,5,1,0,0");
}

#[test]
fn a_pixel_is_counted_from_the_top_left() {
    let folder = Folder::new();
    let base = "pick cube.obj --target 0.5,0.5,1 --eye 0.5,0.5,2 --fov 90";
    let hit = folder.json(&format!("{base} --size 8x8 --pixel 2,3"));
    assert_eq!(count(&hit["face"]), 2);
    assert_all_near(&hit["point"], [0.125, 0.625, 1.0]);
    let in_800_by_600 = folder.json(&format!("{base} --pixel 400,300"));
    assert_all_near(&in_800_by_600["point"], [0.5 + 1.0 / 600.0, 0.5 - 1.0 / 600.0, 1.0]);
}

#[test]
fn every_form_of_section_cuts_where_it_says() {
    let folder = Folder::new();
    for (section, ray, point) in [
        ("z", "0.3,0.4,5,0,0,-1", [0.3, 0.4, 0.5]),
        ("z=0.25", "0.3,0.4,5,0,0,-1", [0.3, 0.4, 0.25]),
        ("y=30%", "0.3,5,0.4,0,-1,0", [0.3, 0.3, 0.4]),
        ("x", "5,0.3,0.4,-1,0,0", [0.5, 0.3, 0.4]),
        ("-1,0,0,0.75", "-5,0.3,0.4,1,0,0", [0.75, 0.3, 0.4]),
    ] {
        let cut =
            folder.json(&format!("pick cube.obj --eye 5,5,5 --section {section} --ray {ray}"));
        assert_eq!(cut["hit"], true, "{section}");
        assert_all_near(&cut["point"], point);
        for key in ["face", "triangle", "weights"] {
            assert_null(&cut, key);
        }
    }
    let line = format!("pick squares.obj {FRONT} --ray 0.1,0.2,5,0,0,-1");
    assert_eq!(count(&folder.json(&line)["face"]), 1);
    assert_ne!(folder.json(&format!("{line} --section face=3"))["face"], 1);
}
