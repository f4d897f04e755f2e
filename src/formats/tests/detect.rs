use super::*;
use crate::formats::{models_in, table};

#[test]
fn every_format_is_told_by_content_whatever_its_extension_and_when_gzipped() {
    for path in pyramids() {
        let scene = load_file(&mut Loader::default(), path.clone()).scene.unwrap();
        assert_is_pyramid(&scene);
        assert_eq!(scene.warnings, []);
        let bytes = std::fs::read(&path).unwrap();
        for name in ["a", "a.OBJ", "a.stl", "a.ply", "a.off", "a.glb", "a.3mf", "a.txt", "a.toml"] {
            let renamed = load_with(name, &bytes, &LoadOptions::default()).unwrap();
            assert_eq!((renamed.format, &renamed.faces), (scene.format, &scene.faces));
        }
        if path.extension().unwrap() != "gz" {
            assert_is_pyramid(&load(gzip(&bytes)));
        }
    }
}

#[test]
fn each_format_has_its_up_axis() {
    use crate::camera::Axis;
    for scene in pyramids().into_iter().map(|path| load(std::fs::read(path).unwrap())) {
        let is_y_up = ["obj", "ply", "off", "gltf"].contains(&scene.format);
        assert_eq!(scene.up, if is_y_up { Axis::Y } else { Axis::Z }, "{}", scene.format);
    }
}

#[test]
fn a_forced_format_wins_over_the_content() {
    let options = LoadOptions { format: table::named("ply"), ..LoadOptions::default() };
    let error = load_with("a.obj", b"v 0 0 0", &options).unwrap_err();
    assert_eq!(error.to_string(), "a.obj:1: expected `ply`, found `v`");
}

#[test]
fn what_is_no_readable_model_is_named_with_what_to_do() {
    let cases: [(&str, &[u8], &str); 15] = [
        ("a.stl", b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "git lfs pull"),
        ("a.obj", b"\n<!DOCTYPE html>\n<html>\nv 1 2 3", "a web page"),
        ("a.obj", b"BLENDER-v300\0\x1a\0", "a Blender file"),
        ("a", b"ISO-10303-21;\nHEADER;", "export it as STL or 3MF"),
        ("a", &gzip(b"BLENDER-v300"), "a Blender file"),
        ("a.blend", b"\x28\xb5\x2f\xfd\0\0", "a Blender file"),
        ("a", b"<?xml version='1.0'?><COLLADA>", "COLLADA"),
        ("a", b"<X3D><head></head>", "X3D"),
        ("a.usdz", &zip(&[("a.usdc", b"")]), "a USD file"),
        ("a.zip", &zip(&[("a.obj", b"v 0 0 0")]), "unpack it first"),
        ("a.e57", b"1 2 3\n4 5 6\n", "export it as LAS or PLY"),
        ("a.json", br#"{"name": "package"}"#, "not glTF"),
        ("a.stl", b"", "the file is empty"),
        ("a", b"Dear reader,\nhello.", "not a model in a known format"),
        ("a.obj.gz", &gzip(&[b'#'; 99])[..14], "gzip"),
    ];
    for (name, bytes, words) in cases {
        assert_says(load_with(name, bytes, &LoadOptions::default()).unwrap_err(), words);
    }
}

#[test]
fn a_file_with_nothing_to_draw_is_an_error() {
    for text in
        ["mtllib a.mtl\n", "solid a\nendsolid a\n", "OFF\n0 0 0\n", "0 0", r#"{"asset":{}}"#]
    {
        assert_says(error(text), "nothing to draw");
    }
}

#[test]
fn a_folder_lists_its_models_in_natural_order() {
    let folder = folder(&[
        ("frame10.obj", b""),
        ("Frame2.STL", b""),
        ("frame2.ply.gz", b""),
        ("frame.obj", b""),
        ("1.off", b""),
        ("house.txt", &sample("pyramid.txt")),
        ("scene.toml", b"# A scene\n[[object]]\ntype = 'surface'"),
        ("Cargo.toml", b"[package]\nname = 'a'"),
        ("notes.txt", b"3 things to do"),
        ("advice.txt", b"solid work"),
        ("a.mtl", b""),
        ("._frame10.obj", b""),
        ("inner.obj/a.obj", b""),
    ]);
    let models = models_in(&crate::formats::Storage::default(), folder.path()).unwrap();
    let names = Vec::from_iter(models.iter().map(|path| path.file_name().unwrap()));
    let expected = [
        "1.off",
        "frame.obj",
        "frame2.ply.gz",
        "Frame2.STL",
        "frame10.obj",
        "house.txt",
        "scene.toml",
    ];
    assert_eq!(names, expected);
}
