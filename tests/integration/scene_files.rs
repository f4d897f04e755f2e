//! Scene files through the command line, and every one that the manual shows.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

fn facetty(folder: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn json(command: &mut Command) -> Value {
    let run = command.arg("--json").assert().success().stderr("");
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

#[test]
fn every_scene_in_the_manual_loads_without_a_warning() {
    let folder = TempDir::new().unwrap();
    let facet = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\n";
    fs::create_dir(folder.path().join("parts")).unwrap();
    let bracket = format!("solid\n{facet}endloop\nendfacet\nendsolid\n");
    fs::write(folder.path().join("parts/bracket.stl"), bracket).unwrap();

    let pages = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain(["README.md".into()]).filter_map(|page| fs::read_to_string(page).ok());
    let mut loaded = 0;
    for page in pages {
        let blocks = page.split("```toml").skip(1).filter_map(|rest| rest.split("```").next());
        // The manual also shows other programs' TOML, such as a file manager's settings.
        let tables = ["[[object]]", "[params]", "[camera]", "[[view]]"];
        for scene in blocks.filter(|block| tables.iter().any(|table| block.contains(table))) {
            let info = json(facetty(&folder, "info -").write_stdin(scene));
            assert_eq!(info["format"], "scene");
            assert_eq!(
                info["parts"].as_array().unwrap().len(),
                scene.matches("[[object]]").count()
            );
            loaded += 1;
        }
    }
    assert!(loaded >= 5);
}

#[test]
fn a_setting_gives_the_torus_its_area_and_volume() {
    let info = json(&mut facetty("scenes", "info torus.toml --set R=3 --set r=0.5"));
    for (measure, exact) in [("area", 4.0 * PI * PI * 1.5), ("volume", 2.0 * PI * PI * 0.75)] {
        assert!((info[measure].as_f64().unwrap() / exact - 1.0).abs() < 0.005, "{info}");
    }
    let refused = "torus.toml: --set: this scene has no parameter `size`; expected one of R, r\n";
    facetty("scenes", "info torus.toml --set size=3").assert().code(2).stderr(refused);
}

#[test]
fn the_moebius_strip_is_inconsistently_wound_unless_its_twists_are_even() {
    let check = "check moebius.toml --allow open-edge";
    let run = facetty("scenes", check).assert().code(1);
    assert!(String::from_utf8_lossy(&run.get_output().stdout).contains("12 inconsistent-winding"));
    facetty("scenes", check).args(["--set", "twists=2"]).assert().success();
}

#[test]
fn a_new_scene_loads_and_never_replaces_a_file() {
    let folder = TempDir::new().unwrap();
    facetty(&folder, "new vase.toml").assert().success();
    assert_eq!(json(&mut facetty(&folder, "info vase.toml"))["parts"][0], "vase");

    let path = folder.path().join("vase.toml");
    facetty(&folder, "new -").assert().success().stdout(fs::read(&path).unwrap());
    fs::write(&path, "mine").unwrap();
    let refusal = "vase.toml: already exists, and is left as it is\n";
    facetty(&folder, "new vase.toml").assert().code(2).stderr(refusal);
    assert_eq!(fs::read(&path).unwrap(), b"mine");
    let homeless = "no/vase.toml: its folder does not exist\n";
    facetty(&folder, "new no/vase.toml").assert().code(2).stderr(homeless);
}

#[test]
fn an_error_is_shown_with_carets_under_it() {
    let scene = "[params]\nwidth = \"2 × cso(π)\"\n";
    let shown = [
        "<stdin>:2: unknown function `cso`; did you mean `cos`?\n",
        "    width = \"2 × cso(π)\"\n",
        "                 ^^^\n",
    ];
    facetty(".", "info -").write_stdin(scene).assert().code(2).stdout("").stderr(shown.concat());
}
