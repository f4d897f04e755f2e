//! `facetty check`, its kinds of finding and its JSON.

use serde_json::Value;

use super::folder::Folder;
use super::json::{assert_null, column, count, list, string};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";

/// Each kind comes with the lines that give a model that flaw, after [`CORNERS`].
const FLAWS: [(&str, &str); 10] = [
    ("non-planar", "v 1 1 1\nf 1 2 5 3"),
    ("degenerate", "v 2 0 0\nf 1 2 5"),
    ("repeated-vertex", "v 1 0 0\nf 1 2 5 3"),
    ("self-intersecting", "v 2 2 0\nf 1 2 3 5"),
    ("concave", "v 0.25 0.25 0\nf 1 2 5 3"),
    ("duplicate-face", "f 1 2 3\nf 1 2 3"),
    ("open-edge", "f 1 2 3"),
    ("non-manifold-edge", "v 0 -1 0\nf 1 2 3\nf 1 2 4\nf 1 2 5"),
    ("inconsistent-winding", "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 3 4"),
    ("inside-out", "f 1 2 3\nf 1 4 2\nf 2 4 3\nf 1 3 4"),
];

fn findings(folder: &Folder, file: &str) -> Value {
    folder.exits(1, &format!("check {file} --json")).json()["files"][0]["findings"].clone()
}

#[test]
fn a_sound_model_has_no_findings() {
    let folder = Folder::new();
    for source in ["cube.obj", "- <cube.obj"] {
        let report = folder.json(&format!("check {source}"));
        assert_eq!(list(&report["files"]).len(), 1);
        assert!(list(&report["files"][0]["findings"]).is_empty());
        assert!(report["files"][0]["error"].is_null());
        folder.out(&format!("check {source}"));
    }
}

#[test]
fn every_kind_is_found_and_may_be_allowed() {
    let folder = Folder::new();
    let all = FLAWS.map(|(kind, _)| kind).join(",");
    for (kind, lines) in FLAWS {
        folder.write("flawed.obj", format!("{CORNERS}{lines}\n"));
        assert!(column(&findings(&folder, "flawed.obj"), "kind").contains(&kind), "{kind}");
        let rest = folder.command(&format!("check flawed.obj --json --allow {kind}")).output();
        let rest: Value = serde_json::from_slice(&rest.unwrap().stdout).unwrap();
        assert!(!column(&rest["files"][0]["findings"], "kind").contains(&kind), "{kind}");
    }
    folder.out(&format!("check triangle.obj --allow {all}"));
    folder.out("check triangle.obj --allow open-edge --allow concave");
    folder.exits(1, "check triangle.obj --allow concave");
}

#[test]
fn a_finding_has_its_face_its_line_and_a_message() {
    let findings = findings(&Folder::new(), "triangle.obj");
    assert_eq!(column(&findings, "kind"), ["open-edge"; 3]);
    for finding in list(&findings) {
        assert_eq!((count(&finding["face"]), count(&finding["line"])), (1, 4));
        assert!(!string(&finding["message"]).is_empty());
    }
}

#[test]
fn a_binary_file_gives_a_byte_in_place_of_a_line() {
    let finding = &findings(&Folder::new(), "open-binary.stl")[0];
    assert_null(finding, "line");
    assert!((84..134).contains(&count(&finding["byte"])));
}

#[test]
fn a_face_of_an_included_file_names_its_source() {
    let findings = findings(&Folder::new(), "version-1.toml");
    let included = list(&findings).iter().find(|finding| count(&finding["face"]) == 6).unwrap();
    assert!(string(&included["source"]).ends_with("triangle.obj"));
    assert_eq!(count(&included["line"]), 4);
}

#[test]
fn an_unreadable_file_has_an_error_and_the_others_are_still_checked() {
    let folder = Folder::new();
    let report = folder.exits(2, "check broken.obj triangle.obj cube.obj --json").json();
    let files = &report["files"];
    assert_eq!(column(files, "file"), ["broken.obj", "triangle.obj", "cube.obj"]);
    assert!(string(&files[0]["error"]).starts_with("broken.obj:2: "));
    assert_eq!([0, 1, 2].map(|index| list(&files[index]["findings"]).len()), [0, 3, 0]);
    folder.exits(2, "check broken.obj triangle.obj");
    folder.exits(1, "check triangle.obj cube.obj");
}

#[test]
fn a_folder_stands_for_its_models_in_the_order_of_their_numbers() {
    let folder = Folder::new();
    for name in ["models/frame10.obj", "models/frame2.obj"] {
        folder.write(name, folder.read("cube.obj"));
    }
    let report = folder.json("check models");
    let files = column(&report["files"], "file");
    assert_eq!(files.len(), 2);
    assert!(files[0].ends_with("frame2.obj") && files[1].ends_with("frame10.obj"));
}
