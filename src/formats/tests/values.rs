//! Fields from elsewhere than the model's own numbers, and several files as one model.

use super::*;

const CLOUD: &[u8] = b"0 0 0\nnan nan nan\n1 1 1\n";

fn with_values(name: &str, bytes: &[u8]) -> Loaded {
    let folder = folder(&[("a.xyz", CLOUD), (name, bytes)]);
    let options = LoadOptions { values: Some(folder.path().join(name)), ..LoadOptions::default() };
    Loader::default().load(
        &Source::File(folder.path().join("a.xyz")),
        &options,
        &Progress::default(),
    )
}

#[test]
fn values_line_up_with_the_files_points_and_are_watched() {
    let labels = [40_u32, 0, 300 | 7 << 16].map(u32::to_le_bytes).concat();
    let files: [(&str, &[u8]); 6] = [
        ("class.txt", b"40\n0\n300\n"),
        ("class.csv", b"\xEF\xBB\xBFclass\r\n40,0,300"),
        ("class.txt.gz", &gzip(b"40 0 300")),
        ("class.TXT.GZ", &gzip(b"40 0 300")),
        ("class.label", &labels),
        ("class.npy", &npy("'<f4'", "(3,)", false, &floats(&[40.0, 0.0, 300.0]))),
    ];
    for (name, bytes) in files {
        let Loaded { scene, files } = with_values(name, bytes);
        let scene = scene.unwrap();
        assert_eq!(scene.points, [0, 2]);
        assert_eq!(field(&scene, "class"), [40.0, 0.0, 300.0]);
        assert_eq!(scene.default_field.as_deref(), Some("class"));
        assert!(files[1].0.ends_with(name));
    }
    let vectors = with_values("flow.txt", b"3 4\n0 0\n0 2\n").scene.unwrap();
    assert_eq!(field(&vectors, "flow"), [5.0, 0.0, 2.0]);
}

#[test]
fn wrong_values_are_an_error_in_their_own_file() {
    let Loaded { scene, files } = with_values("v.txt", b"1\n2\n");
    assert_says(scene.unwrap_err(), "v.txt: there are 2 values, but");
    assert_eq!(files.len(), 2);
    assert_says(
        with_values("v.txt", b"1\ntwo\n3").scene.unwrap_err(),
        "v.txt:2: expected a number",
    );
}

#[test]
fn files_together_are_parts_in_their_own_coordinates() {
    let paths = [data("pyramid-text.stl"), data("clouds/cloud.csv"), data("clouds/cloud.npy")];
    let load = |paths: &[PathBuf]| {
        let source = Source::Together(paths.iter().cloned().map(Source::File).collect());
        Loader::default().load(&source, &LoadOptions::default(), &Progress::default())
    };
    let Loaded { scene, files } = load(&paths);
    let scene = scene.unwrap();
    assert!(files.iter().map(|file| &file.0).eq(&paths));
    assert_eq!((scene.faces.triangle_count(), scene.points.len()), (6, 400));
    assert_eq!(scene.positions.get(scene.points.vertex(201)), dvec3(4.0, 3.0, 2.0));
    assert!(scene.parts[scene.point_styles.get(200).part.unwrap()].name.ends_with("cloud.npy"));
    assert_eq!(scene.default_field.as_deref(), Some("label"));
    let label = |point| {
        scene.field("label").unwrap().at_vertex(scene.points.vertex(point), Default::default())
    };
    assert_eq!([1, 201].map(label), [Some(1.0), None]);
    assert_eq!(load(&[paths[2].clone(), paths[0].clone()]).scene.unwrap().default_field, None);
}

#[test]
fn a_surfaces_formula_is_its_field() {
    let scene = load(
        "[params]\na = 3\n[[object]]\ntype = 'polygon'\nvertices = [[0, 0, 5], [1, 0, 5], [0, 1, 5]]\n\
         [[object]]\ntype = 'surface'\nx = 'u'\ny = 'v'\nz = 0\nu = [0, 1]\nv = [0, 2]\nsteps = 4\nfield = 'u + a*v'",
    );
    let field = scene.field(scene.default_field.as_ref().unwrap()).unwrap();
    for (vertex, position) in (0..).zip(scene.positions.iter()) {
        let expected = (vertex >= 3).then_some(position.x + 3.0 * position.y);
        assert_eq!(field.at_vertex(vertex, Default::default()), expected);
    }
}
