//! What a file can make the loader read, say and spend.

use super::*;
#[cfg(unix)]
use crate::formats::{Root, Stamp, Storage, models_in};

const MODEL: &[u8] = b"mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n";
const POLYGON: &str = "[[object]]\ntype = 'polygon'\nvertices = [[1,0,0], [0,2,0], [0,0,3]]\n";

fn including(path: impl std::fmt::Display) -> String {
    format!("[[object]]\ntype = 'model'\npath = '{path}'\n")
}

fn load_by(loader: &mut Loader, path: PathBuf, options: &LoadOptions) -> Loaded {
    loader.load(&Source::File(path), options, &Progress::default())
}

fn limited(limits: Limits) -> LoadOptions {
    LoadOptions { limits, ..LoadOptions::default() }
}

/// All that a user is told of a load, with the quoted lines.
fn all_said(loaded: Loaded) -> String {
    format!("{:?}", loaded.scene.map(|scene| scene.warnings))
}

#[test]
fn nothing_is_quoted_from_a_named_file_that_is_no_model() {
    let secrets = [
        "hunter2 = hunter2\n",
        "[hunter2]\nkey = 'hunter2'\n",
        "version = 'hunter2'\n",
        "[params]\nkey = 'hunter2'\n",
        "{\"nodes\": \"hunter2\"}",
        "12 hunter2\n",
        "1 2 3\nhunter2\n",
        "v 1 hunter2\n",
        "solid\nfacet hunter2\nouter loop\nvertex hunter2\n",
        "root:hunter2:0:0\n",
        &"7 hunter2\n".repeat(10_000),
    ];
    for (secret, name) in secrets.iter().flat_map(|secret| {
        ["secret", "secret.txt", "secret.toml", "secret.json"].map(|name| (secret, name))
    }) {
        let obj = format!("mtllib {name}\n{}", String::from_utf8_lossy(MODEL));
        let folder = folder(&[
            (name, secret.as_bytes()),
            ("s.toml", including(name).as_bytes()),
            ("outer.toml", including("s.toml").as_bytes()),
            ("m.obj", obj.as_bytes()),
            ("m.mtl", format!("newmtl a\nmap_Kd {name}").as_bytes()),
        ]);
        for model in ["s.toml", "outer.toml", "m.obj"] {
            let said = all_said(load_file(&mut Loader::default(), folder.path().join(model)));
            assert!(said.contains(name) && !said.contains("hunter2"), "{said}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_with_the_name_of_a_model_does_not_make_its_target_one() {
    let folder = folder(&[("secret", b"12 hunter2"), ("s.toml", including("a.off").as_bytes())]);
    std::os::unix::fs::symlink("secret", folder.path().join("a.off")).unwrap();
    let said = all_said(load_file(&mut Loader::default(), folder.path().join("s.toml")));
    assert!(said.contains("not a model") && !said.contains("hunter2"), "{said}");
}

#[test]
fn an_included_model_is_still_quoted() {
    let scene = format!("{POLYGON}scale = 'oops'");
    for (name, text) in [("a.toml", &*scene), ("a.obj", "v 0 0 0\nv 1 oops 0")] {
        let folder = folder(&[(name, text.as_bytes()), ("s.toml", including(name).as_bytes())]);
        let error = load_file(&mut Loader::default(), folder.path().join("s.toml")).scene;
        assert_says(error.unwrap_err(), "`oops`");
    }
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_root_is_read_or_told_from_what_is_missing() {
    use std::os::unix::fs::symlink;
    let folder = folder(&[
        ("in/m.obj", MODEL),
        ("in/real.png", RED_OVER_BLUE),
        ("in2/map.png", RED_OVER_BLUE),
        ("in2/part.obj", MODEL),
    ]);
    let at = |name: &str| folder.path().join(name);
    for (link, target) in [
        ("in/out", "../in2"),
        ("in/link.png", "../in2/map.png"),
        ("in/link.obj", "../in2/part.obj"),
        ("in/dangling", "../in2/none"),
        ("in/loop", "loop"),
        ("in/alias.png", "real.png"),
    ] {
        symlink(target, at(link)).unwrap();
    }
    let root = Root::new(&at("in")).unwrap();
    let options = LoadOptions { root: Some(root.clone()), ..LoadOptions::default() };
    let load = |name| load_by(&mut Loader::default(), at(name), &options);
    let absolute = at("in2/map.png").display().to_string();
    for name in
        ["../in2/map.png", "../in2/none", "out/map.png", "link.png", "dangling", "loop", &absolute]
    {
        std::fs::write(at("in/m.mtl"), format!("newmtl a\nmap_Kd {name}")).unwrap();
        assert_says(&load("in/m.obj").scene.unwrap().warnings[0], "--root");
        std::fs::write(at("in/s.toml"), including(name)).unwrap();
        assert_says(load("in/s.toml").scene.unwrap_err(), "--root");
    }
    for name in ["alias.png", "../in/real.png", "REAL.png"] {
        std::fs::write(at("in/m.mtl"), format!("newmtl a\nmap_Kd {name}")).unwrap();
        assert!(material(&load("in/m.obj").scene.unwrap(), 0).texture.is_some());
    }
    assert_says(load("in/none.obj").scene.unwrap_err(), "no such file");
    let linked = load("in/link.obj");
    assert_eq!(linked.files, [(at("in/link.obj"), Stamp::OutsideRoot)]);
    assert_says(linked.scene.unwrap_err(), "--root");
    let storage = Storage::new(None, Some(&root));
    assert_eq!(models_in(&storage, &at("in")).unwrap(), [at("in/m.obj"), at("in/s.toml")]);
    assert_says(models_in(&storage, &at("in2")).unwrap_err(), "--root");
}

#[test]
fn a_written_out_mesh_counts_as_data_before_it_is_parsed() {
    let mesh = |count| {
        let vertices = "[0.5, 1.5, 2.5],\n".repeat(count);
        format!("[[object]]\ntype = 'mesh'\nfaces = [[1, 2, 3]]\nvertices = [{vertices}]")
    };
    let options = limited(Limits { max_data: 1, ..Limits::default() });
    assert!(load_with("s", mesh(300).as_bytes(), &options).is_ok());
    let tables = format!("{}a = 1\n", "a.".repeat(50)).repeat(50);
    // The last bracket is missing, so only a refusal that comes before parsing names the limit.
    for text in [mesh(2000).trim_end_matches(']'), &tables] {
        assert_says(load_with("s", text.as_bytes(), &options).unwrap_err(), "--max-data");
    }
}

#[test]
fn a_long_mesh_in_a_scene_is_parsed_in_little_memory_and_its_errors_keep_their_lines() {
    const COUNT: usize = 2000;
    let vertices = String::from_iter((0..COUNT).map(|x| format!("[{x}, '{x}^2', 0], # ],\n")));
    let faces = String::from_iter((3..=COUNT).map(|last| format!("[1, 2, {last}],\n")));
    let text =
        format!("[[object]]\ntype = 'mesh'\nvertices = [\n{vertices}]\n'faces' = [\n{faces}]\n");
    let options = limited(Limits { max_data: 2, ..Limits::default() });
    let scene = load_with("s", text.as_bytes(), &options).unwrap();
    assert!(scene.positions.iter().eq((0..COUNT).map(|x| glam::dvec3(
        x as f64,
        (x * x) as f64,
        0.0
    ))));
    assert!(scene.faces.iter().eq((2..COUNT as u32).map(|last| [0, 1, last])));
    assert_eq!(scene.source_map.place(COUNT - 3), Some(Place::Line(2 * COUNT as u64 + 3)));
    for (right, wrong, line, fault) in [
        ("[1500, '1500^2'", "[1500, '1500^q'", 1504, "q"),
        ("[1, 2, 1999]", "[1, 2, 2001]", 4002, "2001"),
        ("[1, 2, 1999]", "[1, 2, 1x9]", 4002, "1x9"),
    ] {
        let error = load_with("s", text.replace(right, wrong).as_bytes(), &options).unwrap_err();
        assert_eq!((error.place, &*error.excerpt.unwrap().fault), (Some(Place::Line(line)), fault));
    }
}

#[test]
fn nested_includes_are_refused_at_the_innermost_file_before_any_is_copied() {
    let folder = folder(&[("0", POLYGON.as_bytes())]);
    for level in 1..=8 {
        let text = including(level - 1).repeat(10);
        std::fs::write(folder.path().join(level.to_string()), text).unwrap();
    }
    let load = |name| load_file(&mut Loader::default(), folder.path().join(name)).scene;
    assert_eq!(load("3").unwrap().faces.len(), 1000);
    for (name, flag) in [("7", "--max-data"), ("8", "--max-vertices")] {
        let error = load(name).unwrap_err();
        assert_eq!(Path::new(&error.file), folder.path().join("0"));
        assert_says(error, flag);
    }
}

#[test]
fn the_copies_that_a_chain_of_scenes_holds_count_together() {
    let cloud = "v 1 2 3\n".repeat(5000);
    let folder = folder(&[("0", cloud.as_bytes())]);
    for level in 1..=12 {
        std::fs::write(folder.path().join(level.to_string()), including(level - 1)).unwrap();
    }
    let options = limited(Limits { max_data: 1, ..Limits::default() });
    let mut loader = Loader::default();
    assert!(load_by(&mut loader, folder.path().join("5"), &options).scene.is_ok());
    // The first five come from the cache, and cost the same.
    let error = load_by(&mut loader, folder.path().join("12"), &options).scene.unwrap_err();
    assert_says(error, "--max-data");
}

#[test]
fn the_textures_of_included_models_count_together_and_a_shared_one_once() {
    let mut image = Cursor::new(Vec::new());
    image::GrayImage::new(700, 600).write_to(&mut image, image::ImageFormat::Png).unwrap();
    let folder = folder(&[]);
    let write = |name: String, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes);
    for model in 0..5 {
        let obj = String::from_utf8_lossy(MODEL).replace("m.mtl", &format!("{model}.mtl"));
        let library = format!("newmtl a\nmap_Kd {}.png", model.max(1));
        write(format!("{model}.obj"), obj.as_bytes()).unwrap();
        write(format!("{model}.mtl"), library.as_bytes()).unwrap();
        write(format!("{model}.png"), image.get_ref()).unwrap();
    }
    let options = limited(Limits { max_texture: 1, ..Limits::default() });
    let mut loader = Loader::default();
    let mut textured = |models: &[u32]| {
        let text = String::from_iter(models.iter().map(|model| including(format!("{model}.obj"))));
        write("s.toml".into(), text.as_bytes()).unwrap();
        let scene = load_by(&mut loader, folder.path().join("s.toml"), &options).scene.unwrap();
        Vec::from_iter((0..models.len()).map(|face| material(&scene, face).texture.is_some()))
    };
    for _ in 0..2 {
        assert_eq!(textured(&[0, 1, 2, 3, 4]), [true, true, true, false, false]);
    }
    assert_eq!(textured(&[4, 3, 2]), [true, true, false]);
}

#[test]
fn a_companion_is_found_whatever_the_code_page_of_its_name() {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1253};
    for (page, name) in [
        (WINDOWS_1251, "дерево.png"),
        (WINDOWS_1251, "ДЕРЕВО.png"),
        (WINDOWS_1250, "dřevo.png"),
        (WINDOWS_1253, "ξύλο.png"),
        // The second byte of this name is a backslash.
        (SHIFT_JIS, "表面.png"),
        (EUC_KR, "나무.png"),
        (BIG5, "木頭.png"),
        (GBK, "木头.png"),
    ] {
        let library = |name: &[u8]| [b"newmtl a\nmap_Kd ", name].concat();
        let encoded = page.encode(name).0;
        let files = [("m.obj", MODEL), ("m.mtl", &library(&encoded)), (name, RED_OVER_BLUE)];
        assert!(material(&load_files(&files), 0).texture.is_some(), "{name}");

        #[cfg(target_os = "linux")]
        {
            use std::os::unix::ffi::OsStrExt;
            let folder = folder(&[("m.obj", MODEL), ("m.mtl", &library(name.as_bytes()))]);
            let stored = folder.path().join(std::ffi::OsStr::from_bytes(&encoded));
            std::fs::write(stored, RED_OVER_BLUE).unwrap();
            let scene = load_file(&mut Loader::default(), folder.path().join("m.obj")).scene;
            assert!(material(&scene.unwrap(), 0).texture.is_some(), "{name} on disk");
        }
    }
}
