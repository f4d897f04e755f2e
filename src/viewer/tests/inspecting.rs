//! These tests select, pick, measure and cut.

use super::*;

#[test]
fn a_selected_face_says_why_it_is_hidden() {
    let mut house = Driver::of("house.txt", HOUSE);
    house.press("1g14\n").shows("15y + 75 = 0").shows("back, hidden: behind face 4");
    house.press("c").shows("culled: it shows its back").press("g99\n").shows("no face 99");
}

#[test]
fn a_face_behind_a_section_says_so() {
    Driver::of("cube.obj", CUBE).press("X3g6\n").shows("back, hidden: behind the cut");
}

#[test]
fn the_filter_lists_the_three_faces_of_a_cube_that_are_seen_and_then_the_rest() {
    let mut cube = Driver::of("cube.obj", CUBE);
    assert_eq!(cube.press("f").listed_faces(), [1, 4, 5]);
    assert_eq!(cube.press("]]").shown().selected, Some(3));
    assert_eq!(cube.press("ff").listed_faces(), [2, 3, 6]);
}

#[test]
fn a_click_selects_the_face_under_it() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.click(MouseButton::Left, dvec3(2.0, 1.0, 1.0)).shows("Face 4").shows("point (2,");
    assert_eq!(cube.press("O").shown().camera.target.x, 2.0);
}

#[test]
fn marks_snap_to_a_cubes_corners_and_measure_its_diagonal_and_its_angle() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.click(MouseButton::Right, dvec3(0.0, 0.0, 2.0))
        .click(MouseButton::Right, dvec3(2.0, 2.0, 0.0));
    cube.shows("A to B 3.4641");
    cube.click(MouseButton::Right, dvec3(1.0, 1.0, 2.0))
        .click(MouseButton::Right, dvec3(2.0, 1.0, 1.0));
    cube.shows("faces 1 and 4 at 90°");
}

#[test]
fn the_poles_of_a_unit_sphere_measure_two_apart() {
    let sphere =
        "[[object]]\ntype = 'surface'\nx = 'cos(u)*cos(v)'\ny = 'sin(u)*cos(v)'\nz = 'sin(v)'
u = [0, 'tau']\nv = ['-pi/2', 'pi/2']\nsteps = [12, 6]\n";
    let mut sphere = Driver::of("sphere.toml", sphere);
    sphere
        .press("7")
        .click(MouseButton::Right, DVec3::Z)
        .press("9")
        .click(MouseButton::Right, DVec3::NEG_Z);
    sphere.shows("A to B 2 ");
}

#[test]
fn a_section_slides_through_a_cube_and_reports_its_cut() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("X").shows("section x - 1 = 0").shows("cut area 4");
    cube.press("((((").shows("section x - 0.8 = 0").press("|").shows("section -x + 0.8 = 0");
    assert_eq!(cube.press("XXX").shown().mesh_spec.cutaway.section, None);
}

#[test]
fn a_part_is_hidden_and_isolated_from_the_list() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("]p ").shows("[ ] lid").shows("culled: its part is hidden");
    cube.press("\n").shows("[x] lid").shows("[ ] box");
}

#[test]
fn a_reversed_face_is_found_by_the_findings_key() {
    let mut cube = Driver::of("cube.obj", &CUBE.replace("f 2 3 7 6", "f 6 7 3 2"));
    cube.press("ce")
        .shows("inconsistent-winding")
        .shows("Face 4")
        .shows("culled: it shows its back");
}

#[test]
fn pointing_at_the_gap_that_culling_left_names_the_missing_face() {
    let mut cube = Driver::of("cube.obj", &CUBE.replace("f 2 3 7 6", "f 6 7 3 2"));
    cube.press("c").click(MouseButton::Left, dvec3(2.0, 1.0, 1.0));
    cube.shows("culled here: a back face").shows("Face 4");
}

#[test]
fn a_point_that_the_section_took_cannot_be_marked() {
    let mut points = Driver::of("a.obj", "v -1 0 0\nv 1 0 0\nv 0 3 0\n");
    points.press("X").click(MouseButton::Right, DVec3::X).shows("nothing to mark");
    points.click(MouseButton::Right, DVec3::NEG_X).shows("A vertex 1");
}

#[test]
fn a_key_warps_by_a_scale_that_shows_and_the_next_file_is_not_warped() {
    let beam = scene_file::built_in("gallery:beam").unwrap().unwrap();
    let mut viewer = Driver::open(vec![beam, source("cube.obj", CUBE)]);
    let lowest =
        |viewer: &mut Driver| viewer.state.shown.as_ref().unwrap().scene().bounds().unwrap().min.z;
    // The tip sinks by 0.06, and a tenth of the diagonal is 0.66.
    for (keys, scale) in [("~", 10.0), ("%", 20.0), ("~", 0.0), ("~", 20.0), ("$$", 5.0)] {
        assert!((lowest(viewer.press(keys)) + 1.0 + 0.06 * scale).abs() < 1e-6, "{keys} {scale}");
    }
    assert!(viewer.press("y").copied.contains("displacement=5"));
    assert_eq!(lowest(viewer.press("n")), 0.0);
    assert!(viewer.state.error.is_none());
}

#[test]
fn the_findings_key_turns_the_model_to_each_hole_and_a_save_does_not() {
    let tube = CUBE.replace("f 4 3 2 1\n", "").replace("f 5 6 7 8\n", "");
    let mut viewer = Driver::of("tube.obj", &tube);
    viewer.shows("2 holes (e)").press("i").shows("shells 1").shows("holes 2").press("i");
    let mut heights = [1, 2].map(|hole| {
        viewer.press("e").shows(&format!("hole {hole} of 2")).shows("4 open edges");
        -viewer.shown().camera.basis()[2].z
    });
    heights.sort_by(f64::total_cmp);
    assert!(heights[0] < -0.9 && heights[1] > 0.9, "{heights:?}");
    let camera = viewer.press("lll").shown().camera;
    assert_eq!(viewer.save(&tube).shows("hole 2 of 2").shown().camera, camera);
}

#[test]
fn a_hole_behind_a_wall_is_shown_from_where_it_can_be_seen() {
    let lid = "v -1 -1 3\nv 3 -1 3\nv 3 3 3\nv -1 3 3\nf 9 10 11 12\n";
    let mut viewer = Driver::of("box.obj", &(CUBE.replace("f 5 6 7 8\n", "") + lid));
    let up = -viewer.press("e").shows("hole 1 of 2").shown().camera.basis()[2].z;
    assert!((0.0..0.8).contains(&up), "{up}");
}

#[test]
fn the_line_where_faces_cross_is_drawn_and_then_each_shell_is_shown() {
    let blade = "v 1 0.5 1\nv 1 0 3\nv 1 2 3\nf 9 10 11\n";
    let mut viewer = Driver::of("cut.obj", &format!("{CUBE}{blade}"));
    viewer.shows("1 hole, 1 intersection (e)").press("e").shows("hole 1 of 1").press("r");
    let frame = viewer.state.frame.as_ref().unwrap();
    let is_orange =
        |pixel: &crate::color::Rgba| pixel.r > 200 && pixel.g > pixel.b.saturating_add(30);
    assert!(frame.picture.pixels.iter().any(is_orange));
    viewer.press("e").shows("intersection 1 of 1").shows("2 faces, from face 1").shows("along 1 ");
    viewer
        .press("Z")
        .shows("Zoomed")
        .press("ee")
        .shows("shell 2 of 2")
        .shows("1 face, from face 7");
}

/// A grid of 5 × 5 × 5 nodes at unit spacing, where T is 9 at one node or cell and otherwise 1.
fn grid_with_hot_spot(domain: &str, side: usize, [x, y, z]: [usize; 3]) -> Driver {
    let (count, hot) = (side.pow(3), x + side * (y + side * z));
    let values = String::from_iter((0..count).map(|at| if at == hot { "9\n" } else { "1\n" }));
    let text = format!(
        "# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 5 5 5\n\
         ORIGIN 0 0 0\nSPACING 1 1 1\n{domain} {count}\nSCALARS T float\nLOOKUP_TABLE default\n{values}"
    );
    Driver::of("grid.vtk", &text)
}

/// The coordinate at which the section crosses an axis.
fn cut_at(viewer: &Driver, axis: DVec3) -> f64 {
    let plane = viewer.shown().mesh_spec.cutaway.section.unwrap();
    -plane.d / plane.normal.dot(axis)
}

#[test]
fn a_section_goes_through_a_maximum_that_is_inside_a_volume() {
    for (domain, side, hot, place) in [
        ("POINT_DATA", 5, [1, 3, 1], dvec3(1.0, 3.0, 1.0)),
        ("CELL_DATA", 4, [2, 1, 2], dvec3(2.5, 1.5, 2.5)),
    ] {
        let mut grid = grid_with_hot_spot(domain, side, hot);
        grid.shows(&format!("max inside, at ({}, {}, {})", place.x, place.y, place.z));
        let cuts = DVec3::AXES.map(|axis| cut_at(grid.press("X").shows("at the maximum"), axis));
        assert_eq!(cuts, place.to_array());
    }
}

#[test]
fn a_section_goes_through_the_middle_if_the_maximum_is_on_the_surface() {
    let mut grid = grid_with_hot_spot("POINT_DATA", 5, [1, 3, 4]);
    assert_eq!(cut_at(grid.shows("max at (1, 3, 4)").press("X"), DVec3::X), 2.0);
}

#[test]
fn hints_name_the_keys_that_the_settings_chose() {
    let mut options =
        ViewerOptions { sources: vec![source("cube.obj", CUBE)], ..ViewerOptions::default() };
    options.keymap.rebind("section", &["F2".parse().unwrap()]).unwrap();
    Driver::launch(options).press("|").shows("There is no section; F2 makes one");
}
