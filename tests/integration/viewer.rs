//! The viewer as its users drive it: the real binary in a pseudo-terminal.

use std::fs;
use std::time::Duration;

use base64::Engine;

use crate::support::{RIGHT, UP, appearance, facetty};

const HOUSE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/house.txt");
const QUIET: Duration = Duration::from_millis(400);

#[test]
fn with_no_file_it_opens_the_house_and_pages_through_the_gallery() {
    let mut viewer = facetty([""; 0]).size(80, 24).spawn();
    ["house", "Observer", " 1   60x ", "▄"].iter().for_each(|text| viewer.wait_for_text(text));
    viewer.send("nn");
    viewer.wait_for_text("torus");
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);
}

#[test]
fn arrows_orbit_and_change_the_picture_and_the_table() {
    let viewer = facetty([HOUSE, "--theta", "85", "--phi", "0", "--ortho"]).size(120, 40).spawn();
    let first_face = |side: &'static str| {
        move |screen: &vt100::Screen| {
            screen.contents().lines().any(|line| line.contains(" 1   60x ") && line.contains(side))
        }
    };
    viewer.wait_until("face 1 from its front", first_face("front"));
    let picture = |screen: &vt100::Screen| {
        appearance(screen).chunks(120).map(|row| row[20..70].to_vec()).collect::<Vec<_>>()
    };
    let before = picture(&viewer.screen());
    viewer.send([RIGHT, "l", UP].concat());
    viewer.wait_for_text("θ 95°  φ 5°");
    viewer.wait_until("face 1 from its back", first_face("back"));
    viewer.wait_until("another picture", |screen| picture(screen) != before);
}

#[test]
fn a_face_is_selected_by_key_by_number_and_by_click() {
    let viewer = facetty([HOUSE, "--theta", "180", "--phi", "0"]).size(120, 40).spawn();
    viewer.wait_for_text("Faces");
    viewer.send("]]");
    viewer.wait_for_text("Face 2 ");
    viewer.send("g5\r");
    viewer.wait_for_text("normal (0.5145, 0, 0.8575)");
    viewer.send("\x1b[<0;30;22M\x1b[<0;30;22m");
    viewer.wait_for_text("Face 15 ");
}

#[test]
fn it_follows_the_terminal_down_to_one_cell_and_back() {
    let mut viewer = facetty([HOUSE]).size(250, 70).spawn();
    viewer.wait_for_text("-30x                   - 360 = 0");
    viewer.resize(40, 10);
    viewer.wait_until("no panels", |screen| {
        screen.contents().contains("house.txt") && !screen.contents().contains("Observer")
    });
    viewer.resize(1, 1);
    viewer.send("l]");
    viewer.wait_for_quiet(QUIET);
    viewer.resize(80, 24);
    viewer.wait_for_text("Face 1 ");
    viewer.send("\x03");
    assert_eq!(viewer.wait_for_exit(), 0);
}

#[test]
fn a_file_that_is_missing_or_cannot_be_mended_ends_with_one_line_and_status_2() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.obj"), "v 0 0 0\nf 1 2 3\n").unwrap();
    for (arguments, line) in
        [(["none.stl", "--spin"], "none.stl: "), (["bad.obj", "--no-watch"], "bad.obj:2: ")]
    {
        let mut viewer = facetty(arguments).directory(&folder).spawn();
        assert_eq!(viewer.wait_for_exit(), 2);
        viewer.wait_until("the error alone", |screen| screen.contents().trim().starts_with(line));
    }
}

#[test]
fn an_algorithm_that_would_take_minutes_holds_up_neither_the_first_picture_nor_the_keys() {
    // Thousands of large triangles that all pierce each other: the painter's worst case.
    let coordinate = |index: u32| (f64::from(index).powi(2) * 0.7).sin();
    let vertex = |index: u32| {
        format!(
            "v {} {} {}\n",
            coordinate(3 * index),
            coordinate(3 * index + 1),
            coordinate(3 * index + 2)
        )
    };
    let triangle = |index: u32| {
        (0..3).map(|corner| vertex(3 * index + corner)).collect::<String>() + "f -3 -2 -1\n"
    };
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("soup.obj"), (0..2500).map(triangle).collect::<String>()).unwrap();
    let mut viewer =
        facetty(["soup.obj", "--algorithm", "painter", "--theta", "0", "--samples", "1"])
            .directory(&folder)
            .spawn();
    ["zbuffer stands in", "working"].iter().for_each(|text| viewer.wait_for_text(text));
    viewer.send(["f", RIGHT, RIGHT].concat());
    viewer.wait_for_text("θ 10°");
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);
}

#[test]
fn a_saved_picture_takes_a_name_that_is_free() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("house-view-1.png"), "mine").unwrap();
    let viewer = facetty([HOUSE, "--shading", "flat", "--samples", "1"]).directory(&folder).spawn();
    viewer.wait_for_text("Faces");
    viewer.send("w");
    viewer.wait_for_text("Wrote house-view-2.png");
    assert_eq!(fs::read(folder.path().join("house-view-1.png")).unwrap(), b"mine");
    assert_eq!(image::open(folder.path().join("house-view-2.png")).unwrap().height(), 1600);
}

#[test]
fn the_copied_command_opens_the_same_screen() {
    let mut viewer = facetty(["gallery:torus"]).size(100, 30).spawn();
    viewer.wait_for_text("Faces");
    viewer.send("lk+HosXG");
    viewer.wait_for_text("cut area");
    viewer.send("y");
    viewer.wait_for_text("Copied");
    viewer.wait_for_quiet(QUIET);
    let output = String::from_utf8_lossy(&viewer.output()).into_owned();
    let encoded =
        output.split("\x1b]52;c;").nth(1).and_then(|rest| rest.split('\x07').next()).unwrap();
    let command =
        String::from_utf8(base64::engine::general_purpose::STANDARD.decode(encoded).unwrap())
            .unwrap();

    let again = facetty(command.split(' ').skip(1)).size(100, 30).spawn();
    let picture = |screen: &vt100::Screen| {
        appearance(screen).chunks(100).take(29).map(|row| row[..62].to_vec()).collect::<Vec<_>>()
    };
    again.wait_until("the same picture", |screen| picture(screen) == picture(&viewer.screen()));
    viewer.send("q");
    viewer.wait_for_exit();
    viewer.wait_for_output(&format!("{command}\r\n"));
}

#[test]
fn the_command_line_completes_and_applies_flags() {
    let viewer = facetty([HOUSE]).size(120, 40).spawn();
    viewer.wait_for_text("Observer");
    for (typed, shown) in [
        (":alg\t", "zbuffer  painter"),
        ("wa\t\r", "Algorithm: warnock"),
        (":theta -20\r", "θ 340°"),
        (":--phi=5\r", "θ 340°  φ 5°"),
        (":3\r", "Face 3"),
        (":sec z=40%\r", "section"),
        (":field \t\t", ":field y"),
        ("\r", "viridis"),
        (":field pressure\r", "no field is named `pressure`"),
        (":shading wyre\r", "did you mean `wire`"),
        (":f\r", "`f` may be"),
        (":root /\r", "only at the start"),
        (":max-triangles 1\r", "over the limit of 1"),
        (":\x1b[A\x1b[A", ":root /"),
    ] {
        viewer.send(typed);
        viewer.wait_for_text(shown);
    }
}

#[test]
fn settings_give_the_viewer_its_flags_and_keys_and_flags_win() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("facetty")).unwrap();
    let settings = "algorithm = 'warnock'\ntheta = -10\nphi = 7\n[keys]\nquit = 'Q'\norbit-right = ['q', 'F9']\n";
    fs::write(folder.path().join("facetty/config.toml"), settings).unwrap();
    let mut viewer =
        facetty([HOUSE, "--phi", "9"]).size(120, 40).env("XDG_CONFIG_HOME", folder.path()).spawn();
    ["Algorithm: warnock", "θ 350°  φ 9°", "Q quit"]
        .iter()
        .for_each(|text| viewer.wait_for_text(text));
    viewer.send("q");
    viewer.wait_for_text("θ 355°");
    viewer.send("Q");
    assert_eq!(viewer.wait_for_exit(), 0);
}
