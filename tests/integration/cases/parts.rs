//! The tree of parts in `info`, and names that would act on a terminal.

use assert_cmd::Command;
use serde_json::{Value, json};

fn output(model: &str, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    let result = command.args(arguments.split(' ')).write_stdin(model).output().unwrap();
    String::from_utf8(result.stdout).unwrap()
}

#[test]
fn info_shows_the_tree_and_hiding_a_parent_hides_its_children() {
    let groups = include_str!("../../cases/groups.obj");
    let tree = "parts      car (3)\n             wheel (1)\n             door (2)\n";
    assert!(output(groups, "info -").ends_with(tree));
    let info: Value = serde_json::from_str(&output(groups, "info - --json")).unwrap();
    assert_eq!(info["parts"], json!(["car wheel", "car door"]));
    assert_eq!(info["part_tree"][2], json!({"name": "door", "number": 2, "parent": 3}));
    let is_blank =
        |part| output(groups, &format!("render - --size 20x8 --hide {part}")).trim().is_empty();
    assert_eq!(["car", "door"].map(is_blank), [true, false]);
}

#[test]
fn json_and_svg_hold_no_control_and_no_override() {
    let scene = "[[object]]\ntype = 'polygon'\nvertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]\nname = \"a\\u009b\\u202e\\u007fb\"";
    let folder = tempfile::tempdir().unwrap();
    let [model, picture] = ["\u{9b}\u{202e}.toml", "a.svg"].map(|name| folder.path().join(name));
    std::fs::write(&model, scene).unwrap();
    let run = |arguments: String| output("", &format!("{arguments} {}", model.display()));
    run(format!("render -o {}", picture.display()));
    let texts = [
        run("info --json".into()),
        run("check --json".into()),
        std::fs::read_to_string(picture).unwrap(),
    ];
    assert!(
        texts
            .iter()
            .all(|text| !text.is_empty() && !text.contains(['\u{9b}', '\u{202e}', '\u{7f}']))
    );
    let info: Value = serde_json::from_str(&texts[0]).unwrap();
    assert_eq!(info["parts"], json!(["a\u{9b}\u{202e}\u{7f}b"]));
}
