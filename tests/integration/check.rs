//! `facetty check`, as a user runs it.

use assert_cmd::Command;
use serde_json::{Value, json};
use tempfile::TempDir;

const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nv 0 0 2\nv 2 0 2\nv 2 2 2\nv 0 2 2\n";
const SIDES: &str = "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

fn cube() -> String {
    format!("{CORNERS}{SIDES}")
}

fn flipped() -> String {
    cube().replace("f 1 2 6 5", "f 5 6 2 1")
}

struct CheckOutput {
    status: i32,
    out: String,
    errors: String,
}

impl CheckOutput {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

fn check(files: &[(&str, &[u8])], arguments: &str) -> CheckOutput {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command.current_dir(&folder).arg("check").args(arguments.split(' '));
    let output = command.write_stdin(flipped()).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    CheckOutput { status: output.status.code().unwrap(), out, errors }
}

#[test]
fn a_sound_model_passes() {
    let run = check(&[("box.obj", cube().as_bytes())], "box.obj");
    assert_eq!((run.status, &*run.out, &*run.errors), (0, "box.obj: no findings in 6 faces\n", ""));
}

#[test]
fn a_reversed_face_is_reported_at_its_line_as_the_manual_shows() {
    let run = check(&[("box.obj", flipped().as_bytes())], "box.obj");
    assert_eq!((run.status, run.out.lines().count()), (1, 2));
    assert!(run.out.starts_with("box.obj:11: face 3: inconsistent-winding: "));
    assert!(run.out.lines().all(|line| include_str!("../../docs/checks.md").contains(line)));
}

#[test]
fn allowed_kinds_are_left_out_of_the_report_and_the_status() {
    let open = flipped().replace("f 4 3 2 1\n", "");
    let files = [("box.obj", open.as_bytes())];
    let some = check(&files, "box.obj --allow open-edge --json");
    assert_eq!(
        (some.status, some.json()["files"][0]["findings"].as_array().unwrap().len()),
        (1, 1)
    );
    assert_eq!(check(&files, "--allow open-edge,inconsistent-winding box.obj").status, 0);
    let typo = check(&files, "box.obj --allow open-egde");
    assert!(typo.status == 2 && typo.errors.contains("'open-edge'"), "{}", typo.errors);
}

#[test]
fn the_text_sums_up_what_the_json_lists() {
    let triangle = |i| format!("v {i} 0 0\nv {i} 1 0\nv {i} 0 1\nf -3 -2 -1\n");
    let soup: String = (0..6000).map(triangle).collect();
    let files = [("soup.obj", soup.as_bytes())];
    let text = check(&files, "soup.obj").out;
    assert!(text.lines().count() == 6 && text.contains("18,000 open-edge"), "{text}");
    assert!(text.contains("a hole of 3 open edges") && text.contains("6,000 shells, 6,000 holes"));
    let report = check(&files, "soup.obj --json").json();
    let findings = report["files"][0]["findings"].as_array().unwrap();
    assert_eq!(findings.len(), 18_000);
    for (index, finding) in findings.iter().enumerate() {
        let face = index / 3 + 1;
        assert_eq!([&finding["face"], &finding["line"]], [face, 4 * face]);
    }
}

#[test]
fn an_unreadable_file_is_an_error_and_the_others_are_still_checked() {
    let (sound, flawed) = (cube(), flipped());
    let files = [("a.obj", sound.as_bytes()), ("b.obj", flawed.as_bytes())];
    let run = check(&files, "gone.obj . - --json");
    assert_eq!((run.status, &*run.errors), (2, "gone.obj: no such file\n"));
    let report = run.json();
    let entries = report["files"].as_array().unwrap();
    let counts: Vec<_> = entries.iter().map(|e| e["findings"].as_array().unwrap().len()).collect();
    assert_eq!(counts, [0, 0, 1, 1]);
    assert_eq!([&entries[0]["error"], &entries[3]["file"]], ["gone.obj: no such file", "<stdin>"]);
}

#[test]
fn an_included_face_is_reported_in_its_own_file() {
    let (scene, model) = (b"[[object]]\ntype = 'model'\npath = 'box.obj'", flipped());
    let files = [("scene.toml", &scene[..]), ("box.obj", model.as_bytes())];
    assert!(check(&files, "scene.toml").out.starts_with("box.obj:11: face 3: "));
    let report = check(&files, "scene.toml --json").json();
    assert_eq!(report["files"][0]["findings"][0]["source"], "box.obj");
}

#[test]
fn a_binary_stl_is_welded_and_its_faces_are_placed_by_byte() {
    let [o, x, y, z] = [[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let mut stl = [&[0; 80][..], &4u32.to_le_bytes()].concat();
    for [a, b, c] in [[o, y, x], [o, x, z], [o, y, z], [x, y, z]] {
        stl.extend([o, a, b, c].as_flattened().iter().flat_map(|number| number.to_le_bytes()));
        stl.extend([0, 0]);
    }
    let report = check(&[("part.stl", &stl)], "part.stl --json").json();
    let [finding] = &report["files"][0]["findings"].as_array().unwrap()[..] else { panic!() };
    let fields = ["kind", "face", "line", "byte"].map(|key| &finding[key]);
    assert_eq!(json!(fields), json!(["inconsistent-winding", 3, null, 84 + 2 * 50]));
}

#[test]
fn a_closed_pipe_is_no_error_and_keeps_the_verdict() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_facetty"));
    let output = command.args(["check", "scenes/moebius.toml"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn the_files_that_a_folder_leaves_to_a_converter_are_mentioned() {
    let checked = check(&[("cube.obj", cube().as_bytes()), ("part.scad", b"cube(1);")], ".");
    assert_eq!(checked.status, 0);
    assert!(checked.errors.contains("but those that need a converter"), "{}", checked.errors);
}
