//! A series gives the step that is nearest to a time, from a list or from a folder.

use super::*;
use crate::formats::{Root, Storage, list_series, series_in};

/// This triangle's area is its width.
fn triangle(width: u32) -> Vec<u8> {
    format!("v 0 0 0\nv {width} 0 0\nv 0 2 0\nf 1 2 3\n").into()
}

fn pvd(entries: &str) -> Vec<u8> {
    format!("<?xml version='1.0'?>\n<VTKFile type=\"Collection\">\n<Collection>\n{entries}</Collection>\n</VTKFile>\n").into()
}

const ENTRIES: &str = "<DataSet timestep='1.5D+00' part='0' file='b.obj'/>
<DataSet timestep=\" -2\" group='' part='0' file='a.obj'></DataSet>
<DataSet timestep='1.5' name='R&amp;D' file='in\\c.obj'/>\n";
const JSON: &str = r#"{"file-series-version": "1.0", "files": [
  {"name": "b.obj", "time": 1.5}, {"name": "a.obj", "time": -2e0, "note": ",]"},
]}"#;

pub(super) fn specimens() -> [Vec<u8>; 2] {
    [pvd(ENTRIES), JSON.into()]
}

/// The folder has the list, named `run`, and the files that the specimens name.
pub(super) fn folder_with(list: &[u8]) -> tempfile::TempDir {
    folder(&[
        ("run", list),
        ("a.obj", &triangle(1)),
        ("b.obj", &triangle(2)),
        ("in/c.obj", &triangle(3)),
    ])
}

fn load_at(path: PathBuf, time: Option<f64>) -> Result<Scene, Diagnostic> {
    let options = LoadOptions { time, ..LoadOptions::default() };
    Loader::default().load(&Source::File(path), &options, &Progress::default()).scene
}

fn widths(scene: &Scene) -> Vec<f64> {
    outlines(scene).iter().map(|outline| outline[1].x).collect()
}

#[test]
fn a_list_gives_its_first_step_or_the_nearest_and_of_two_the_earlier() {
    for (list, last) in specimens().iter().zip([&[2.0, 3.0][..], &[2.0]]) {
        let folder = folder_with(list);
        for (time, expected) in [
            (None, &[1.0][..]),
            (Some(-9.0), &[1.0]),
            (Some(-0.25), &[1.0]),
            (Some(-0.24), last),
            (Some(1e99), last),
        ] {
            let scene = load_at(folder.path().join("run"), time).unwrap();
            assert_eq!((&widths(&scene)[..], &scene.times[..]), (expected, &[-2.0, 1.5][..]));
            assert!(scene.warnings.is_empty() && scene.up == crate::camera::Axis::Y);
        }
    }
}

#[test]
fn the_files_of_a_step_are_its_parts_and_one_with_no_time_is_in_every_step() {
    let more = "<DataSet file='a.obj' group='walls'/><DataSet timestep='1.5' file='b.obj'/><DataSet timestep='1.5' file='none.obj'/>";
    let folder = folder_with(&pvd(&format!("{ENTRIES}{more}")));
    std::fs::write(folder.path().join("none.obj"), "# No particle has been released.\ng none\n")
        .unwrap();
    let scene = load_at(folder.path().join("run"), Some(2.0)).unwrap();
    assert_eq!([0, 1, 2].map(|face| part(&scene, face).unwrap()), ["walls", "part 0", "R&D"]);
    assert_eq!((widths(&scene), scene.time), (vec![1.0, 2.0, 3.0], Some(1.5)));
    assert!(scene.source_map.file(2).unwrap().ends_with("c.obj"));
}

#[test]
fn a_list_that_was_left_open_is_read_up_to_its_last_whole_step() {
    let entry = |(time, file)| format!("<DataSet timestep='{time}' file='{file}.obj'/>");
    let entries = [(0, 'a'), (0, 'b'), (1, 'a'), (1, 'b'), (2, 'a')].map(entry).concat();
    let folder = folder_with(
        format!("<VTKFile type='Collection'><Collection>{entries}<DataSet times").as_bytes(),
    );
    let scene = load_at(folder.path().join("run"), None).unwrap();
    assert_eq!(scene.times, [0.0, 1.0]);
    assert_says(&scene.warnings[0], "cut short");
}

#[test]
fn a_bad_list_says_where_and_why() {
    for (list, words) in [
        (pvd(""), "run: the series has no steps"),
        (pvd("<DataSet timestep='nan' file='a.obj'/>"), "run:4: <DataSet> needs a finite number"),
        (pvd("\n<DataSet timestep='1'/>"), "run:5: <DataSet> needs a `file`"),
        (pvd("<DataSet file='a.obj'>"), "run:4: invalid XML"),
        (pvd("<DataSet file='gone.obj'/>"), "run: `gone.obj` is missing"),
        (pvd("<DataSet file='run'/>"), "includes itself"),
        (pvd("<DataSet file='/dev/zero'/>"), "`/dev/zero` is "),
        (JSON.replace("1.5", "true").into(), "run:2: not a valid series: invalid type"),
    ] {
        assert_says(load_at(folder_with(&list).path().join("run"), None).unwrap_err(), words);
    }
}

#[test]
fn a_list_keeps_to_the_root_and_to_the_limits() {
    let folder = folder_with(b"");
    let refusal = |list: Vec<u8>, options: &LoadOptions| {
        std::fs::write(folder.path().join("in/run"), list).unwrap();
        let source = Source::File(folder.path().join("in/run"));
        Loader::default().load(&source, options, &Progress::default()).scene.unwrap_err()
    };
    let root = Some(Root::new(&folder.path().join("in")).unwrap());
    assert_says(
        refusal(pvd("<DataSet file='../a.obj'/>"), &LoadOptions { root, ..Default::default() }),
        "--root",
    );

    let limits = Limits { max_data: 1, max_triangles: 1, ..Limits::default() };
    let small = &LoadOptions { limits, ..LoadOptions::default() };
    let each = |count, entry: fn(usize) -> String| String::from_iter((0..count).map(entry));
    let timed = |step| format!("<DataSet timestep='{step}' file='c.obj'/>");
    let constant = |part| format!("<DataSet file='{part}'/>");
    assert_says(refusal(pvd(&each(5000, timed)), small), "--max-data");
    assert_says(refusal(pvd(&(each(100, timed) + &each(100, constant))), small), "--max-data");
    assert_says(
        refusal(JSON.replace("[\n", &format!("[{}", r#"{"name":""},"#.repeat(5000))).into(), small),
        "--max-data",
    );
    assert_says(
        refusal(pvd("<DataSet file='c.obj'/><DataSet file='../a.obj'/>"), small),
        "--max-triangles",
    );
    assert_says(refusal(pvd(&each(10_001, constant)), &LoadOptions::default()), "over 10000 files");
}

#[test]
fn a_step_that_has_been_listed_loads_while_its_list_is_gone() {
    let folder = folder_with(JSON.as_bytes());
    let (source, options) = (Source::File(folder.path().join("run")), LoadOptions::default());
    let series = list_series(&source, &options).unwrap();
    std::fs::remove_file(folder.path().join("run")).unwrap();
    let loaded =
        Loader::default().load_step(&source, &series.steps[1], &options, &Progress::default());
    assert_eq!(widths(&loaded.scene.unwrap()), [2.0]);
}

#[test]
fn the_time_reaches_a_series_that_a_scene_includes() {
    let folder = folder_with(JSON.as_bytes());
    std::fs::write(folder.path().join("s.toml"), "[[object]]\ntype = 'model'\npath = 'run'")
        .unwrap();
    let (source, mut loader) = (Source::File(folder.path().join("s.toml")), Loader::default());
    for (time, width) in [(-2.0, 1.0), (2.0, 2.0)] {
        let options = LoadOptions { time: Some(time), ..LoadOptions::default() };
        assert_eq!(
            widths(&loader.load(&source, &options, &Progress::default()).scene.unwrap()),
            [width]
        );
    }
}

#[test]
fn a_folder_is_a_series_only_if_nearly_all_its_models_are_numbered_alike() {
    let with = |names: &str| {
        let files = Vec::from_iter(names.split(' ').zip((1..).map(triangle)));
        folder(&Vec::from_iter(files.iter().map(|(name, bytes)| (*name, &bytes[..]))))
    };
    let others = |names| {
        series_in(&Storage::default(), with(names).path()).unwrap().map(|found| found.others.len())
    };
    assert_eq!(others("f1.obj f2.obj notes.md .f3.obj"), Some(0));
    assert_eq!(others("f1.obj f2.obj f3.obj f4.obj mesh.obj"), Some(1));
    assert_eq!(others("f1.obj f2.obj teapot.obj"), None);
    assert_eq!(others("bolt1.obj nut2.obj"), None);
    assert_eq!(others("run1.pvd run2.pvd"), None);
    let scene = load_at(with("f100.obj f20.obj f3.obj").path().into(), Some(19.0)).unwrap();
    assert_eq!((widths(&scene), scene.times), (vec![2.0], vec![3.0, 20.0, 100.0]));
    assert_says(
        load_at(with("a.obj b.obj").path().into(), None).unwrap_err(),
        "a folder, not a file",
    );
}
