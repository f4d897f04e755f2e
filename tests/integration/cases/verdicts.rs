//! Closedness, volume and findings.

use std::path::Path;

use assert_cmd::Command;
use serde_json::{Value, json};

fn report(command: &str, file: &Path) -> Value {
    let mut facetty = Command::new(env!("CARGO_BIN_EXE_facetty"));
    let output = facetty.args([command, "--json"]).arg(file).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Whether the model is closed, its volume, and the kind of each finding.
fn verdict(file: &Path) -> Value {
    let (info, check) = (report("info", file), report("check", file));
    let findings = check["files"][0]["findings"].as_array().unwrap();
    json!([info["closed"], info["volume"], Vec::from_iter(findings.iter().map(|one| &one["kind"]))])
}

#[test]
fn a_3mf_goes_by_index_alone_or_in_a_scene() {
    let folder = tempfile::tempdir().unwrap();
    for (name, expected) in [
        ("two_bodies.3mf", json!([true, 2000.0, []])),
        ("unwelded.3mf", json!([false, null, vec!["open-edge"; 36]])),
    ] {
        let model = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name);
        assert_eq!(verdict(&model), expected, "{name}");
        let scene = folder.path().join("scene.toml");
        std::fs::copy(model, folder.path().join(name)).unwrap();
        std::fs::write(&scene, format!("[[object]]\ntype = 'model'\npath = '{name}'")).unwrap();
        assert_eq!(verdict(&scene), expected, "{name} in a scene");
    }
}

#[test]
fn an_stl_of_two_touching_solids_is_closed_despite_noise_near_zero() {
    let [a, b, c] = ["0 0 1.0808e-14", "0.11 0 0", "0 0.11 0"];
    let [noisy, top, bottom] = ["0 0 1.0809e-14", "0 0 0.06", "0 0 -0.06"];
    let upper = [[a, c, b], [noisy, b, top], [b, c, top], [c, a, top]];
    let lower = [[a, b, c], [b, a, bottom], [c, b, bottom], [noisy, c, bottom]];
    let facet = |[a, b, c]: [&str; 3]| {
        let corners = format!("vertex {a}\nvertex {b}\nvertex {c}");
        format!("facet normal 0 0 0\nouter loop\n{corners}\nendloop\nendfacet\n")
    };
    let facets = [upper, lower].concat().into_iter().map(facet).collect::<String>();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pair.stl");
    std::fs::write(&file, format!("solid pair\n{facets}endsolid pair\n")).unwrap();
    let verdict = verdict(&file);
    assert_eq!([&verdict[0], &verdict[2]], [&json!(true), &json!([])]);
    assert!((verdict[1].as_f64().unwrap() - 0.11 * 0.11 * 0.02).abs() < 1e-10);
}
