//! What scripts rely on: the commands' output, JSON keys and exit status.

use std::fs;
use std::process::{Output, Stdio};

use assert_cmd::Command;
use glam::{DVec3, dvec3};
use serde_json::{Value, json};

const HOUSE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/house.txt");
const TRIANGLE: &str = "v 0 0 0\nv 4 0 0\nv 0 4 0\nf 1 2 3\n";

/// `HOUSE` in the arguments stands for the house's file.
fn facetty(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command.args(arguments.split(' ').map(|word| if word == "HOUSE" { HOUSE } else { word }));
    command.env_remove("COLUMNS").env_remove("LINES");
    command
}

fn text(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

fn json_of(command: &mut Command) -> Value {
    serde_json::from_str(&text(command.arg("--json"))).unwrap()
}

fn vector(value: &Value) -> DVec3 {
    DVec3::from(serde_json::from_value::<[f64; 3]>(value.clone()).unwrap())
}

fn keys(value: &Value) -> String {
    value.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn refusal(command: &mut Command) -> String {
    let Output { stdout, stderr, .. } = command.assert().code(2).get_output().clone();
    assert!(stdout.is_empty());
    String::from_utf8(stderr).unwrap()
}

#[test]
fn info_gives_the_houses_counts_and_bounds() {
    let info = json_of(&mut facetty("info HOUSE"));
    assert_eq!(
        keys(&info),
        "animation animations area bounds cells closed converter faces fields format holes lines part_tree parts points shells time times triangles unit vertices views volume warnings"
    );
    assert_eq!([&info["vertices"], &info["faces"], &info["triangles"]], [20, 15, 32]);
    assert_eq!(info["bounds"], json!({"min": [-12.0, -5.0, 0.0], "max": [0.0, 5.0, 7.5]}));
    assert!(text(&mut facetty("info HOUSE")).contains("12 × 10 × 7.5"));
}

#[test]
fn faces_gives_the_houses_worked_planes_and_its_observer() {
    let listing =
        json_of(&mut facetty("faces HOUSE --target centroid --rho 167.33 --phi 315 --theta 30"));
    let (observer, faces) = (&listing["observer"], &listing["faces"]);
    assert_eq!(keys(observer), "eye frame phi rho target theta");
    assert_eq!(keys(&faces[0]), "face normal pixels plane side value vertices visibility");
    assert_eq!(
        [0, 4, 14].map(|face| faces[face]["plane"].clone()),
        [[60.0, 0.0, 0.0, 0.0], [7.5, 0.0, 12.5, -75.0], [-30.0, 0.0, 0.0, -360.0]]
            .map(|plane| json!(plane))
    );
    let centroid = dvec3(-4.625, -0.375, 3.525);
    let eye = centroid + dvec3(0.75f64.sqrt(), 0.5, -1.0) * 167.33 / 2f64.sqrt();
    assert!(
        vector(&observer["target"]).abs_diff_eq(centroid, 1e-12)
            && vector(&observer["eye"]).abs_diff_eq(eye, 1e-9)
    );
    assert!((faces[0]["value"].as_f64().unwrap() - 60.0 * eye.x).abs() < 1e-6);
    assert_eq!(
        [&faces[2]["side"], &faces[2]["visibility"], &faces[4]["visibility"]],
        ["front", "visible", "hidden"]
    );
    assert!(text(&mut facetty("faces HOUSE")).contains("7.5x         + 12.5z    - 75 = 0"));
}

#[test]
fn a_scene_file_of_version_1_opens_whole() {
    let run = |command: &str| {
        json_of(
            facetty(command)
                .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/version-1.toml")),
        )
    };
    let info = run("info");
    assert_eq!(info["parts"], json!(["sheet", "square", "by vertices", "by edges", "included"]));
    assert_eq!(
        (&info["faces"], &info["lines"], &info["warnings"]),
        (&json!(6), &json!(7), &json!([]))
    );
    assert!((info["area"].as_f64().unwrap() - (2.0 + 1.0 + 2.0 + 4.0 + 3.0)).abs() < 1e-12);
    assert!(vector(&info["bounds"]["min"]).abs_diff_eq(dvec3(-3.0, 0.0, -5.0), 1e-12));
    let observer = &run("faces")["observer"];
    assert_eq!([&observer["theta"], &observer["phi"], &observer["rho"]], [10.0, 20.0, 30.0]);
    assert_eq!(vector(&run("faces --view above")["observer"]["eye"]), dvec3(0.0, 9.0, 0.0));
}

#[test]
fn only_the_painter_gives_an_order() {
    assert_eq!(keys(&json_of(&mut facetty("faces HOUSE"))), "faces observer");
    let two = "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 -1\nv 4 0 -1\nv 0 4 -1\nf 1 2 3\nf 4 5 6\n";
    let order = |eye: &str| {
        json_of(facetty("faces - --algorithm painter --eye").arg(eye).write_stdin(two))["order"]
            .clone()
    };
    assert_eq!([order("2,2,9"), order("2,2,-9")], [json!([2, 1]), json!([1, 2])]);
}

#[test]
fn negative_values_work_as_typed() {
    let polygon = "v 6 2 0\nv -4 4 8\nv 0 0 8\nv 10 -2 0\nf 1 2 3 4\n";
    let side = |eye: &str| {
        json_of(facetty("faces - --up z --eye").arg(eye).write_stdin(polygon))["faces"][0]["side"]
            .clone()
    };
    assert_eq!([side("13,11,14"), side("-7,-9,-6")], ["front", "back"]);
    assert_eq!(json_of(&mut facetty("faces HOUSE --phi -45"))["observer"]["phi"], -45.0);
}

#[test]
fn pick_gives_the_worked_ray_and_a_miss() {
    let pick = |ray: &str| json_of(facetty("pick - --ray").arg(ray).write_stdin(TRIANGLE));
    let hit = json!({"hit": true, "face": 1, "fields": {}, "t": 5.0, "point": [1.0, 2.0, 0.0], "triangle": [1, 2, 3], "weights": [0.25, 0.25, 0.5], "side": "front"});
    assert_eq!(pick("1,2,5,0,0,-1"), hit);
    assert_eq!(pick("-1,2,5,0,0,-1"), json!({"hit": false}));
}

#[test]
fn the_face_mask_agrees_with_faces_and_with_pick() {
    let folder = tempfile::tempdir().unwrap();
    text(facetty("render HOUSE --size 64x48 --shading id -o mask.png").current_dir(&folder));
    let mask = image::open(folder.path().join("mask.png")).unwrap().into_rgb8();
    for face in json_of(&mut facetty("faces HOUSE --size 64x48"))["faces"].as_array().unwrap() {
        let own =
            mask.pixels().filter(|pixel| pixel.0[..2] == [0, 0] && face["face"] == pixel.0[2]);
        assert_eq!(face["pixels"], own.count());
    }
    for (i, j) in [(32, 24), (40, 18), (22, 20), (1, 1)] {
        let pick = json_of(&mut facetty(&format!("pick HOUSE --size 64x48 --pixel {i},{j}")));
        assert_eq!(pick["face"].as_u64().unwrap_or(0), u64::from(mask.get_pixel(i, j).0[2]));
    }
}

#[test]
fn the_default_distance_keeps_the_model_whole_at_every_angle() {
    for (size, angles) in [
        ("40x10", "--theta 45 --phi 0"),
        ("12x30", "--theta 130 --phi 10"),
        ("30x15", "--phi 90 --ortho"),
    ] {
        let listing = json_of(&mut facetty(&format!("faces HOUSE --size {size} {angles}")));
        let (width, height) = size
            .split_once('x')
            .map(|(w, h)| (w.parse::<f64>().unwrap(), h.parse::<f64>().unwrap()))
            .unwrap();
        let half_angle = (20f64.to_radians().tan() * (width / height).min(1.0)).atan();
        // The farthest vertices from the box's centre are its lower corners.
        let radius = dvec3(6.0, 5.0, 3.75).length();
        assert!(
            (listing["observer"]["rho"].as_f64().unwrap() * half_angle.sin() - radius).abs() < 1e-9
        );
    }
}

#[test]
fn without_a_terminal_the_viewer_prints_what_render_does() {
    let picture = text(&mut facetty("HOUSE --size 40x12"));
    assert_eq!(picture, text(&mut facetty("render HOUSE --size 40x12")));
    assert!(picture.is_ascii() && picture.lines().count() == 12 && picture.trim().len() > 100);
}

#[test]
fn a_png_is_transparent_only_on_request_and_a_gif_has_its_frames() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in ["-o a.png", "-o b.png --background transparent", "-o c.gif --spin --frames 5"]
    {
        text(facetty(&format!("render HOUSE --size 30x20 {arguments}")).current_dir(&folder));
    }
    let corner =
        |name| image::open(folder.path().join(name)).unwrap().into_rgba8().get_pixel(0, 0).0[3];
    assert_eq!(["a.png", "b.png"].map(corner), [255, 0]);
    let gif = gif::Decoder::new(fs::File::open(folder.path().join("c.gif")).unwrap()).unwrap();
    assert_eq!(gif.into_iter().filter(Result::is_ok).count(), 5);
}

#[test]
fn a_failed_export_leaves_nothing_and_the_model_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(HOUSE, folder.path().join("house.txt")).unwrap();
    for arguments in [
        "-o house.txt",
        "-o ./house.txt",
        "-o a.jpg",
        "-o none/a.png",
        "-o a.png --view top",
        "-o a.png --spin",
        "-o a.png --fps 3",
        "-o a.png --eye -6,0,3.75",
    ] {
        let error = refusal(facetty(&format!("render house.txt {arguments}")).current_dir(&folder));
        assert_eq!(error.lines().count(), 1, "{error}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    assert_eq!(fs::read(folder.path().join("house.txt")).unwrap(), fs::read(HOUSE).unwrap());
}

#[test]
fn bad_input_gets_one_line_with_its_place() {
    for command in ["info -", "faces -", "render -", "bench -", "-"] {
        let error = refusal(facetty(command).write_stdin(TRIANGLE.replace("f 1 2 3", "f 1 2 7")));
        assert!(error.starts_with("<stdin>:4: ") && error.lines().count() == 1, "{error}");
    }
}

#[test]
fn a_slip_in_the_command_is_not_taken_for_a_file() {
    for (arguments, advice) in [
        ("chek HOUSE", "facetty check"),
        ("--ortho render HOUSE", "facetty render"),
        ("HOUSE -o a.png", "facetty render"),
    ] {
        assert!(refusal(&mut facetty(arguments)).contains(advice), "{arguments}");
    }
}

#[test]
fn a_flag_that_leaves_nothing_or_does_nothing_gets_a_warning() {
    for (flag, value) in [("--section", "z=-5"), ("--set", "a=1")] {
        let run = facetty("render HOUSE --size 8x4").args([flag, value]).assert().success();
        assert!(String::from_utf8_lossy(&run.get_output().stderr).contains(flag));
    }
}

#[test]
fn check_ends_several_files_with_a_total() {
    let run = facetty("check HOUSE gallery:sphere none.obj").assert().code(2);
    assert!(run.get_output().stdout.ends_with(b"3 files: 1 with findings, 1 unreadable\n"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_facetty"));
    let mut child = command
        .args(["faces", "gallery:torus"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn bench_reports_its_four_figures() {
    let bench = json_of(&mut facetty("bench HOUSE --size 20x10 --frames 3"));
    assert_eq!(keys(&bench), "frame_ms frame_ms_p99 load_ms triangles");
    assert_eq!(bench["triangles"], 32);
}

#[test]
fn the_man_page_and_the_completions_name_every_flag_of_every_command() {
    let (man, bash) =
        (text(&mut facetty("man")).replace("\\-", "-"), text(&mut facetty("completions bash")));
    for command in ["", "render ", "info ", "faces ", "check ", "pick ", "bench ", "new "] {
        let help = text(&mut facetty(&format!("{command}-h")));
        for flag in help.split([' ', '\n']).filter(|word| {
            word.starts_with("--") && word[2..].chars().all(|c| c.is_alphabetic() || c == '-')
        }) {
            assert!(man.contains(flag) && bash.contains(flag), "{command}{flag}");
        }
    }
}

#[test]
fn threads_may_come_before_the_command() {
    let expected = text(&mut facetty("info HOUSE"));
    for flag in ["--threads 2", "--threads=2", "--threads 1 --threads=2"] {
        assert_eq!(text(&mut facetty(&format!("{flag} info HOUSE"))), expected);
    }
    facetty("--threads 0 info HOUSE").assert().code(2);
    facetty("--threads 2 --spin info HOUSE").assert().code(2);
}

/// Step n is a unit square at x = 2n in the plane z = 0, on which T is 10n everywhere.
fn squares() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("steps")).unwrap();
    let header = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
                  property float T\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";
    for step in 0..3 {
        let vertex = |(x, y)| format!("{} {y} 0 {}\n", 2 * step + x, 10 * step);
        let vertices = [(0, 0), (1, 0), (1, 1), (0, 1)].map(vertex).concat();
        fs::write(
            folder.path().join(format!("steps/s{step}.ply")),
            format!("{header}{vertices}4 0 1 2 3\n"),
        )
        .unwrap();
    }
    let files = [0, 1, 2].map(|step| json!({"name": format!("steps/s{step}.ply"), "time": step}));
    fs::write(folder.path().join("run.series"), json!({"files": files}).to_string()).unwrap();
    folder
}

#[test]
fn every_command_takes_the_step_nearest_to_a_time() {
    let folder = squares();
    let run = |arguments: String| facetty(&arguments).current_dir(&folder).output().unwrap();
    for series in ["run.series", "steps"] {
        let info = json_of(facetty(&format!("info {series} --time 1.6")).current_dir(&folder));
        assert_eq!(
            (&info["times"], &info["time"], &info["fields"][0]["max"]),
            (&json!([0.0, 1.0, 2.0]), &json!(2.0), &json!(20.0))
        );
        for command in ["render --size 20x8", "faces --json", "pick --ray 2.5,0.5,1,0,0,-1 --json"]
        {
            let step = run(format!("{command} {series} --time 0.9"));
            assert!(step.status.success() && step.stderr.is_empty(), "{step:?}");
            assert_eq!(step.stdout, run(format!("{command} steps/s1.ply")).stdout, "{command}");
        }
        let report = String::from_utf8(run(format!("check {series} --time 1")).stdout).unwrap();
        assert!(report.contains("s1.ply") && !report.contains("s0.ply"), "{report}");
    }
    assert_eq!(json_of(&mut facetty("info HOUSE"))["times"], json!([]));
    assert!(
        String::from_utf8_lossy(&run("info HOUSE --time 1".into()).stderr)
            .contains("--time does nothing")
    );
}

#[test]
fn a_gif_plays_every_step_in_one_framing_and_one_scale() {
    use image::AnimationDecoder;

    let folder = squares();
    let frames = |flags: &str| {
        let view = "--field T --colormap gray --size 120x40 --theta 0 --phi 0 --ortho --background transparent";
        facetty(&format!("render run.series -o a.gif {view} {flags}"))
            .current_dir(&folder)
            .assert()
            .success();
        let file = std::io::Cursor::new(fs::read(folder.path().join("a.gif")).unwrap());
        let frames = image::codecs::gif::GifDecoder::new(file).unwrap().into_frames();
        Vec::from_iter(frames.map(|frame| frame.unwrap().into_buffer()))
    };
    let squares = Vec::from_iter(frames("--fit view").iter().map(|frame| {
        let covered = Vec::from_iter((0..120).filter(|&x| frame.get_pixel(x, 20)[3] > 0));
        (covered[0], covered.len(), frame.get_pixel(covered[covered.len() / 2], 20)[0])
    }));
    assert_eq!(squares.len(), 3);
    // The squares and the gaps between them each take a fifth of the width.
    for (step, &(left, width, _)) in (0..).zip(&squares) {
        assert!(left.abs_diff(48 * step) <= 3 && width.abs_diff(24) <= 2, "{squares:?}");
    }
    assert!(squares.is_sorted_by(|a, b| u16::from(a.2) + 30 < b.2.into()), "{squares:?}");
    assert_eq!(
        ["--time 1", "--frames 2", "--spin --frames 7", "--log"].map(|flags| frames(flags).len()),
        [1, 2, 7, 3]
    );
}
