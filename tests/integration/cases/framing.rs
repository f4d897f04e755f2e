//! Far strays, and `--fit`.

use assert_cmd::Command;
use serde_json::{Value, json};

const STRAY: &str = include_str!("../../cases/stray.obj");
const PLATE: &str = "v 0 0 0\nv 4 0 0\nv 4 3 0\nv 0 3 0\nf 1 2 3 4\n";
const ALGORITHMS: [&str; 6] = ["zbuffer", "painter", "scanline", "warnock", "raycast", "backface"];

/// Runs a command on a model, and gives its standard output and standard error.
fn run(model: &str, arguments: &str) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    let result = command.args(arguments.split(' ')).arg("-").write_stdin(model).assert().success();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    (text(&result.get_output().stdout), text(&result.get_output().stderr))
}

fn json_of(model: &str, arguments: &str) -> Value {
    serde_json::from_str(&run(model, arguments).0).unwrap()
}

/// The blank rows above and below a printed picture of 80 × 24, and the blank columns to each side.
fn margins(model: &str, flags: &str) -> [usize; 4] {
    let text = run(model, format!("render --size 80x24 {flags}").trim()).0;
    let inked = Vec::from_iter(text.lines().enumerate().filter(|row| !row.1.trim().is_empty()));
    let left = inked.iter().map(|row| row.1.len() - row.1.trim_start().len()).min().unwrap();
    let right = inked.iter().map(|row| 80 - row.1.trim_end().len()).min().unwrap();
    [inked[0].0, 23 - inked[inked.len() - 1].0, left, right]
}

#[test]
fn a_stray_changes_nothing_in_the_picture_at_any_distance_and_is_named() {
    let cube = STRAY.replace("f 9 10 11", "");
    for flags in ALGORITHMS.map(|name| format!("--algorithm {name}")) {
        let render = format!("render --size 40x12 --grid --theta 0 --section y {flags}");
        let expected = run(&cube, &render).0;
        for distance in ["2000", "2e9", "3e38", "1e59"] {
            let (picture, note) =
                run(&STRAY.replace("2000.01", "2000").replace("2000", distance), &render);
            assert_eq!(picture, expected, "{flags} at {distance}");
            assert!(note.contains("1 stray face") && note.contains("--fit all"), "{note}");
        }
    }
}

#[test]
fn the_bounds_and_fit_all_still_cover_a_stray() {
    assert_eq!(json_of(STRAY, "info --json")["bounds"]["max"], json!([2000.01, 10.0, 10.0]));
    let stray = |flags: &str| json_of(STRAY, flags)["faces"][6]["visibility"].clone();
    assert_eq!(stray("faces --json --size 40x30"), "off-screen");
    assert_eq!(stray("faces --json --size 40x30 --fit all"), "visible");
    assert_eq!(run(STRAY, "render --fit all").1, "");
}

#[test]
fn outliers_change_nothing_in_the_picture_of_a_cloud() {
    let point = |index: u32| {
        let (turn, height) = (f64::from(index) * 2.4, f64::from(index) / 1000.0);
        format!("v {} {height} {}\n", turn.cos(), turn.sin())
    };
    let cloud = String::from_iter((0..2000).map(point));
    let (picture, note) = run(&format!("v 3e38 0 0\n{cloud}v 0 -90 0\n"), "render --size 40x12");
    assert_eq!(picture, run(&cloud, "render --size 40x12").0);
    assert!(note.contains("2 stray points"), "{note}");
}

#[test]
fn a_printed_picture_fills_its_rows_and_is_centred() {
    for flags in ["", "--ortho"] {
        let [top, bottom, left, right] = margins(PLATE, flags);
        assert!(top + bottom <= 1 && left.abs_diff(right) <= 1, "{:?}", [top, bottom, left, right]);
    }
}

#[test]
fn a_distance_an_eye_or_the_scenes_own_fit_wins() {
    let scene = "[[view]]\nname = 'far'\nrho = 20\n[[view]]\nname = 'turning'\nfit = 'orbit'
[[object]]\ntype = 'polygon'\nvertices = [[0, 0, 0], [4, 0, 0], [4, 3, 0], [0, 3, 0]]\n";
    for flags in
        ["--fit orbit", "--rho 20", "--eye 9,9,9", "--view far --fit view", "--view turning"]
    {
        assert!(margins(scene, flags).iter().all(|&margin| margin >= 3), "{flags}");
    }
    let observer = |flags: &str| {
        json_of(scene, &format!("faces --json --size 8x8{flags}"))["observer"].clone()
    };
    assert_eq!(observer(""), observer(" --fit orbit"));
    assert_eq!(observer(" --view turning --fit view"), observer(" --fit view"));
    assert_eq!(observer(" --fit view --target 1,1,0")["target"], json!([1.0, 1.0, 0.0]));
}

#[test]
fn fit_view_fills_the_frame_with_the_parts_that_are_shown() {
    let parts = format!("o near\n{PLATE}o wide\nv 9 0 0\nv 30 0 0\nv 30 9 0\nf 5 6 7\n");
    let [top, bottom, ..] = margins(&parts, "--hide wide --ortho");
    assert!(top + bottom <= 1);
}
