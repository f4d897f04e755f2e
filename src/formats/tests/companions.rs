use std::sync::Arc;

use super::*;
use crate::formats::Stamp;

const MODEL: &[u8] = b"mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n";

fn library(texture: &str) -> Vec<u8> {
    format!("newmtl a\nmap_Kd {texture}").into()
}

#[test]
fn a_texture_is_found_however_its_path_was_written() {
    for (written, stored) in [
        (r"C:\Users\Some One\map.png", "map.png"),
        ("/home/someone/map.png", "map.png"),
        (r".\Maps\MAP.PNG", "maps/map.png"),
        ("\"my map.png\"", "my map.png"),
        ("map.png", "Textures/map.png"),
        ("map.jpg", "map.jpg"),
    ] {
        let scene =
            load_files(&[("m.obj", MODEL), ("M.MTL", &library(written)), (stored, RED_OVER_BLUE)]);
        assert!(material(&scene, 0).texture.is_some(), "{written}: {:?}", scene.warnings);
    }
}

#[test]
fn a_companion_must_be_a_regular_local_file_and_an_image() {
    for (name, words) in [
        ("https://example.invalid/map.png", "is not a local file"),
        ("inner", "is not a regular file"),
        ("m.obj", "not a PNG, JPEG, WebP"),
        ("cut.png", "the image is damaged"),
    ] {
        let library = library(name);
        let files = [
            ("m.obj", MODEL),
            ("m.mtl", &library),
            ("inner/a", b""),
            ("cut.png", &RED_OVER_BLUE[..45]),
        ];
        assert_says(&load_files(&files).warnings[0], words);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_is_read_as_the_model_but_never_as_a_companion() {
    use rustix::fs::{CWD, Mode, mkfifoat};
    let folder = folder(&[("m.obj", MODEL)]);
    let pipe = folder.path().join("m.mtl");
    mkfifoat(CWD, &pipe, Mode::RWXU).unwrap();
    let scene = load_file(&mut Loader::default(), folder.path().join("m.obj")).scene.unwrap();
    assert_says(&scene.warnings[0], "is not a regular file");
    std::thread::scope(|scope| {
        scope.spawn(|| std::fs::write(&pipe, sample("pyramid-binary.stl")).unwrap());
        assert_is_pyramid(&load_file(&mut Loader::default(), pipe.clone()).scene.unwrap());
    });
}

#[test]
fn the_files_to_watch_include_the_missing_and_outlast_an_error() {
    let folder = folder(&[("m.obj", MODEL), ("m.mtl", &library("map.png")), ("bad.obj", b"v 1")]);
    let watched = |name: &str| {
        let files = load_file(&mut Loader::default(), folder.path().join(name)).files;
        let state = |(path, stamp): &(PathBuf, Stamp)| {
            format!("{} {}", path.strip_prefix(&folder).unwrap().display(), *stamp != Stamp::Absent)
        };
        Vec::from_iter(files.iter().map(state))
    };
    assert_eq!(watched("m.obj"), ["m.obj true", "m.mtl true", "map.png false"]);
    assert_eq!(watched("bad.obj"), ["bad.obj true"]);
    assert_eq!(watched("absent.obj"), ["absent.obj false"]);
}

#[test]
fn a_texture_is_decoded_again_only_when_it_changes_and_dropped_when_unused() {
    let folder =
        folder(&[("m.obj", MODEL), ("m.mtl", &library("map.png")), ("map.png", RED_OVER_BLUE)]);
    let mut loader = Loader::default();
    let mut texture = || {
        let scene = load_file(&mut loader, folder.path().join("m.obj")).scene.unwrap();
        material(&scene, 0).texture.clone().map(|texture| texture.texture)
    };
    let first = texture().unwrap();
    assert!(Arc::ptr_eq(&first, &texture().unwrap()));
    std::fs::write(folder.path().join("map.png"), [RED_OVER_BLUE, b" "].concat()).unwrap();
    let second = texture().unwrap();
    assert!(!Arc::ptr_eq(&first, &second));
    std::fs::write(folder.path().join("m.mtl"), "newmtl a").unwrap();
    assert!(texture().is_none());
    assert_eq!(Arc::strong_count(&second), 1);
}

#[test]
fn an_included_model_is_read_again_only_when_it_or_a_companion_changes() {
    // An embedded texture is cached only as part of its model, so it shows whether that was read.
    let include = |path| format!("[[object]]\ntype = 'model'\npath = '{path}'\n");
    let scene_file = include("p.glb") + &include("m.obj");
    let folder = folder(&[
        ("s.toml", scene_file.as_bytes()),
        ("p.glb", &sample("pyramid.glb")),
        ("m.obj", MODEL),
    ]);
    let mut loader = Loader::default();
    let before = load_file(&mut loader, folder.path().join("s.toml"));
    std::fs::write(folder.path().join("m.mtl"), "newmtl a\nKd 1 0 0").unwrap();
    let after = load_file(&mut loader, folder.path().join("s.toml"));
    assert_eq!(before.files.len(), after.files.len());
    let [before, after] = [before, after].map(|loaded| loaded.scene.unwrap());
    let embedded = |scene| material(scene, 0).texture.clone().unwrap().texture;
    assert!(Arc::ptr_eq(&embedded(&before), &embedded(&after)));
    assert_eq!(material(&after, 6).color, RED.to_linear());
}
