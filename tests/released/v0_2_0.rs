//! The flags, formats and JSON keys that release 0.2.0 adds.

mod library;

use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A right triangle whose field T is x + 2y, and whose face has a label.
const TRIANGLE: &str = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
    property float z\nproperty float T\nelement face 1\nproperty list uchar int vertex_indices\n\
    property uchar label\nend_header\n0 0 0 0\n4 0 0 4\n0 4 0 8\n3 0 1 2 7\n";
const CLOUD: &str = "x,y,z,intensity\n0,0,1,10\n1,0,2,20\n0,1,3,30\n";
const WIRE: &str = "v 0 0 0\nv 2 0 0\nl 1 2\n";
const SURFACE: &str = "[camera]\nfit = \"view\"\n[[object]]\ntype = \"surface\"\nx = \"u\"\ny = \"v\"\nz = 0\n\
    u = [0, 1]\nv = [0, 2]\nfield = \"u + v\"\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("empty")).unwrap();
        let files = [
            ("t.ply", TRIANGLE),
            ("c.csv", CLOUD),
            ("w.obj", WIRE),
            ("s.toml", SURFACE),
            ("kind.txt", "5\n6\n5\n"),
        ];
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    #[track_caller]
    fn exits(&self, status: i32, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
        command.env("XDG_CONFIG_HOME", self.0.path()).env("COLUMNS", "80");
        let output = command.current_dir(self.0.path()).args(line.split(' ')).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_slice(&self.exits(0, &format!("{line} --json")).stdout).unwrap()
    }

    #[track_caller]
    fn png(&self, flags: &str) -> Vec<u8> {
        self.exits(0, &format!("render --size 160x120 --samples 1 -o a.png {flags}"));
        std::fs::read(self.0.path().join("a.png")).unwrap()
    }
}

fn field<'a>(info: &'a Value, name: &str) -> &'a Value {
    info["fields"].as_array().unwrap().iter().find(|field| field["name"] == name).unwrap()
}

#[test]
fn info_lists_fields_and_the_tree_of_parts() {
    let folder = Folder::new();
    let info = folder.json("info t.ply");
    for (name, on, min, max) in [("T", "vertices", 0.0, 8.0), ("label", "faces", 7.0, 7.0)] {
        let found = ["on", "components", "min", "max"].map(|key| field(&info, name)[key].clone());
        assert_eq!(found, [json!(on), json!(1), json!(min), json!(max)]);
    }
    assert_eq!(folder.json("info s.toml")["fields"][0]["max"], 3.0);
    assert_eq!(field(&folder.json("info c.csv --values kind.txt"), "kind")["max"], 6.0);
    let both = folder.json("info --together t.ply c.csv");
    assert_eq!([&both["faces"], &both["points"]], [1, 3]);
    let part = &both["part_tree"][0];
    assert!(part["name"].is_string() && part["number"].is_u64() && part["parent"].is_null());
}

#[test]
fn pick_reads_fields_and_hits_points_and_lines() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("pick t.ply --ray 1,2,5,0,0,-1")["fields"],
        json!({"T": 5.0, "label": 7.0})
    );
    let point = folder.json("pick c.csv --ray 1,0,5,0,0,-1");
    assert_eq!(
        [&point["vertex"], &point["t"], &point["fields"]["intensity"]],
        [&json!(2), &json!(3.0), &json!(20.0)]
    );
    assert_eq!(folder.json("pick w.obj --ray 1,0,5,0,0,-1")["line"], json!([1, 2]));
}

#[test]
fn each_flag_of_the_picture_changes_it() {
    let folder = Folder::new();
    let maps = "viridis plasma inferno magma cividis turbo coolwarm rdbu spectral gray labels";
    let of_field = maps.split(' ').map(|map| format!("--colormap {map}"));
    let others =
        ["--range 1,3", "--log", "--no-legend", "--edges sharp", "--shading edges", "--fit view"];
    let mut pictures = vec![folder.png("t.ply --field none")];
    for flags in of_field.chain(others.map(String::from)) {
        let picture = folder.png(&format!("t.ply --field T {flags}"));
        assert!(!pictures.contains(&picture), "{flags}");
        pictures.push(picture);
    }
    assert!(folder.png("c.csv --point-size 2") != folder.png("c.csv --point-size 9"));
    assert!(folder.png("t.ply --field label") != folder.png("t.ply --field label --hide-label 7"));
    for flags in [
        "--field x --component x",
        "--field y",
        "--field z",
        "--edges all",
        "--edges none",
        "--fit orbit",
        "--fit all",
    ] {
        folder.png(&format!("t.ply {flags}"));
    }
    folder.exits(2, "render t.ply --field missing");
}

#[test]
fn the_displays_formats_and_limits_are_known() {
    let folder = Folder::new();
    for display in ["blocks", "iterm2"] {
        let line = format!("render t.ply --size 12x6 --color truecolor --display {display}");
        assert!(folder.exits(0, &line).stdout.contains(&0x1b));
    }
    assert_eq!(folder.json("info c.csv --format xyz")["format"], "xyz");
    let help = String::from_utf8(folder.exits(0, "info --help").stdout).unwrap();
    assert!(["las", "pcd", "npy", "kitti"].iter().all(|format| help.contains(format)));
    folder.exits(0, "render t.ply --max-crossings 9 --max-comparisons 9 --root .");
    folder.exits(2, "info t.ply --root empty");
}

/// A tetrahedron whose field T is z times `scale`, and whose vector U lifts its top by 1.
fn tetrahedron(scale: u32) -> String {
    format!(
        "# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n\
         0 0 0 6 0 0 0 6 0 0 0 2\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n\
         POINT_DATA 4\nSCALARS T float\nLOOKUP_TABLE default\n0 0 0 {}\n\
         VECTORS U float\n0 0 0 0 0 0 0 0 0 0 0 1\n\
         CELL_DATA 1\nSCALARS zone int\nLOOKUP_TABLE default\n7\n",
        2 * scale
    )
}

#[test]
fn a_volume_is_measured_warped_cut_and_stepped_through() {
    let folder = Folder::new();
    let steps = r#"<VTKFile type="Collection"><Collection><DataSet timestep="0.5" file="a.vtk"/>
        <DataSet timestep="2" file="b.vtk"/></Collection></VTKFile>"#;
    let warped =
        "[[object]]\ntype = 'model'\npath = 'a.vtk'\nfield = 'T'\nwarp = 'U'\nwarp_scale = 2";
    for (name, text) in [
        ("a.vtk", &*tetrahedron(1)),
        ("b.vtk", &tetrahedron(10)),
        ("run.pvd", steps),
        ("v.toml", warped),
    ] {
        std::fs::write(folder.0.path().join(name), text).unwrap();
    }
    let info = folder.json("info a.vtk --format vtk");
    assert_eq!(
        [&info["cells"], &info["faces"], &field(&info, "zone")["on"]],
        [&json!(1), &json!(4), &json!("cells")]
    );
    for (line, volume) in
        [("a.vtk", 12.0), ("a.vtk --warp U", 18.0), ("a.vtk --warp U=3", 30.0), ("v.toml", 24.0)]
    {
        assert!(
            (folder.json(&format!("info {line}"))["volume"].as_f64().unwrap() - volume).abs()
                < 1e-9,
            "{line}"
        );
    }
    let info = folder.json("info run.pvd --time 1.9");
    assert_eq!([&info["time"], &info["times"]], [&json!(2.0), &json!([0.5, 2.0])]);
    let inside = folder.json("pick run.pvd --time 2 --section 0,0,1,-1 --ray 1,1,5,0,0,-1");
    assert_eq!(inside["cell"], 1);
    assert!((inside["fields"]["T"].as_f64().unwrap() - 10.0).abs() < 1e-4);
    folder.exits(0, "render run.pvd --size 64x48 -o run.gif");
    folder.exits(0, "info gallery:beam");
    let help = String::from_utf8(folder.exits(0, "info --help").stdout).unwrap();
    assert!(["gmsh", "pvd", "series"].iter().all(|format| help.contains(format)));
}

#[cfg(unix)]
#[test]
fn via_names_a_converter() {
    let folder = Folder::new();
    assert_eq!(folder.json("info t.ply --json --via cat")["converter"], "cat");
    assert_eq!(folder.json("info t.ply --json")["converter"], Value::Null);
    folder.exits(2, "info t.ply --via false");
}

#[test]
fn animations_are_listed_posed_and_played() {
    let folder = Folder::new();
    let write = |name: &str, text: &str| std::fs::write(folder.0.path().join(name), text).unwrap();
    write("a.gltf", include_str!("../data/animated/triangle.gltf"));
    write("arm", include_str!("../data/animated/arm-text.fbx"));
    write("a.toml", "[[object]]\ntype = 'model'\npath = 'a.gltf'\nanimation = 'Grow'\ntime = 1\n");
    let info = |line: &str| -> Value {
        serde_json::from_slice(&folder.exits(0, &format!("info --json {line}")).stdout).unwrap()
    };
    let clips = json!([{"name": "Slide", "duration": 2.0}, {"name": "Grow", "duration": 2.0}]);
    assert_eq!(info("a.gltf")["animations"], clips);
    assert_eq!(info("t.ply")["animations"], json!([]));
    assert_eq!(info("a.gltf --time 1")["bounds"]["min"], json!([5.0, 0.0, 0.0]));
    let grown = info("a.gltf --animation Grow --time 1");
    assert_eq!(
        [&grown["area"], &grown["time"], &grown["animation"]],
        [&json!(2.0), &json!(1.0), &json!("Grow")]
    );
    assert_eq!(info("a.toml")["area"], 2.0);
    assert_eq!(info("arm --format fbx")["format"], "fbx");
    folder.exits(2, "info a.gltf --animation Run");

    let frames = |flags: &str| {
        folder.exits(0, &format!("render a.gltf --size 40x30 -o a.gif{flags}"));
        let file =
            std::io::BufReader::new(std::fs::File::open(folder.0.path().join("a.gif")).unwrap());
        let frames = image::AnimationDecoder::into_frames(
            image::codecs::gif::GifDecoder::new(file).unwrap(),
        );
        Vec::from_iter(frames.map(|frame| frame.unwrap().into_buffer()))
    };
    let played = frames(" --animation Grow --fps 5");
    assert!(played.len() == 10 && played[0] != played[9]);
    assert_eq!(["", " --time 1", " --spin"].map(|flags| frames(flags).len()), [40, 1, 60]);
}

#[test]
fn two_models_are_compared_by_a_command_and_as_a_field() {
    let folder = Folder::new();
    let raised = "v 0 0 2\nv 4 0 2\nv 0 4 2\nv 2 2 2\nf 1 2 4\nf 1 4 3\n";
    std::fs::write(folder.0.path().join("up.obj"), raised).unwrap();
    for (status, line) in [
        (0, "diff t.ply t.ply --tolerance 0"),
        (1, "diff t.ply up.obj"),
        (1, "diff t.ply up.obj --tolerance 1.9"),
        (1, "diff t.ply c.csv"),
        (2, "diff t.ply gone.obj"),
        (2, "diff t.ply t.ply --tolerance -1"),
        (2, "render t.ply --against gone.obj"),
    ] {
        folder.exits(status, line);
    }
    let diff = folder.json("diff t.ply up.obj --tolerance 2");
    for (way, key) in ["to_old", "to_new"]
        .into_iter()
        .flat_map(|way| ["max", "mean", "bound"].map(|key| (way, key)))
    {
        assert!((diff[way][key].as_f64().unwrap() - 2.0).abs() < 1e-4, "{diff}");
    }
    assert_eq!([&diff["to_old"]["at"][2], &diff["tolerance"]], [2.0, 2.0]);
    assert_eq!(
        [&diff["old"], &diff["new"]],
        [&folder.json("info t.ply"), &folder.json("info up.obj")]
    );

    let info = folder.json("info c.csv --against t.ply");
    assert_eq!([&field(&info, "distance")["min"], &field(&info, "distance")["max"]], [1.0, 3.0]);
    assert_eq!(
        folder.json("pick up.obj --against t.ply --ray 1,2,5,0,0,-1")["fields"]["distance"],
        2.0
    );
    assert_ne!(
        folder.png("up.obj --against t.ply"),
        folder.png("up.obj --against t.ply --field none")
    );
}

#[test]
fn shells_and_holes_are_counted_and_intersections_are_found_when_asked_for() {
    let folder = Folder::new();
    let crossed = "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 1 1 -1\nv 1 1 1\nv 2 1 1\nf 1 2 3\nf 4 5 6\n";
    std::fs::write(folder.0.path().join("x.obj"), crossed).unwrap();
    let info = folder.json("info x.obj");
    assert_eq!([&info["shells"], &info["holes"]], [2, 2]);
    folder.exits(0, "check x.obj --allow open-edge");
    let line = "check x.obj --allow open-edge --also intersecting-faces --max-comparisons 1 --json";
    let report: Value = serde_json::from_slice(&folder.exits(1, line).stdout).unwrap();
    let findings = report["files"][0]["findings"].as_array().unwrap();
    assert_eq!(Vec::from_iter(findings.iter().map(|it| &it["kind"])), ["intersecting-faces"; 2]);
}

#[test]
fn settings_change_inline_pictures_add_converters_and_nothing_else() {
    let folder = Folder::new();
    let settings = folder.0.path().join("facetty/config.toml");
    std::fs::create_dir(folder.0.path().join("facetty")).unwrap();
    let outputs = || {
        folder.exits(0, "render t.ply --size 30x12 -o t.txt");
        let inline = folder.exits(0, "render t.ply --size 30x12").stdout;
        (
            inline,
            std::fs::read(folder.0.path().join("t.txt")).unwrap(),
            folder.json("faces t.ply --json"),
        )
    };
    let before = outputs();
    let with_flags =
        folder.exits(0, "render t.ply --size 30x12 --eye 9,-9,9 --shading wire --grid").stdout;
    let converter = format!("'{}' man", env!("CARGO_BIN_EXE_facetty"));
    let text = format!(
        "eye = [9, -9, 9]\nshading = 'wire'\ngrid = true\nlog = false\nspin = true\nfps = 30\n\
         [keys]\nquit = ['Q', 'Ctrl-d']\n[converters]\n'.TXT' = {converter:?}\n"
    );
    std::fs::write(&settings, text).unwrap();
    assert_ne!(with_flags, before.0);
    assert_eq!(outputs(), (with_flags, before.1, before.2));
    let says = |line: &str| String::from_utf8(folder.exits(2, line).stderr).unwrap();
    assert!(says("info kind.txt").contains("the output of facetty"));
    assert!(!says("info kind.txt --root .").contains("the output of"));

    for (text, fault) in [
        ("grid = true\nshadng = 'wire'", ":2: unknown key `shadng`; did you mean `shading`?"),
        ("fov = 400", ":1: `fov` cannot be `400`"),
        ("grid = 'yes'", "needs true or false"),
        ("[keys]\nquit = 'Meta-q'", ":2: a key is one character"),
        ("[keys]\nquit = 'x'\nhelp = 'x'", ":3: `x` is already the key of `quit`"),
    ] {
        std::fs::write(&settings, text).unwrap();
        assert!(says("render t.ply").contains(fault), "{}", says("render t.ply"));
        assert!(folder.exits(0, "info t.ply").stderr.is_empty());
    }
}

#[test]
fn the_short_help_fits_on_a_screen() {
    for command in ["", "render ", "info ", "faces ", "check ", "diff ", "pick ", "bench ", "new "]
    {
        let help =
            String::from_utf8(Folder::new().exits(0, &format!("{command}-h")).stdout).unwrap();
        let rows: usize = help.lines().map(|line| line.chars().count().div_ceil(80).max(1)).sum();
        assert!(rows < 24, "{rows} rows:\n{help}");
    }
}

/// This scene has a parameter, a view, two parts and three fields, so that every flag applies to it.
const VOLUMES: &str = "[params]\nside = 1\n[[view]]\nname = 'near'\nrho = 30\n\
    [[object]]\ntype = 'model'\nname = 'one'\npath = 'a.vtk'\nscale = 'side'\n\
    [[object]]\ntype = 'model'\nname = 'other'\npath = 'a.vtk'\ntranslate = [9, 0, 0]\n";

fn folder_with_volumes() -> Folder {
    let folder = Folder::new();
    for (name, text) in
        [("a.vtk", &*tetrahedron(1)), ("v.toml", VOLUMES), ("eight.txt", &"1\n".repeat(8))]
    {
        std::fs::write(folder.0.path().join(name), text).unwrap();
    }
    folder
}

#[test]
fn every_command_takes_the_shared_flags_that_apply_to_it() {
    const READING: &str = "--values eight.txt --time 0 --animation 1 --warp U=2 --root . \
        --max-crossings 1000";
    const VIEWING: &str = "--together --against t.ply --fit view --max-comparisons 9 --field U \
        --component z --colormap turbo --range 1,2 --log --no-legend --hide-label -1 --size 16x8";
    const APPEARANCE: &str = "--shading edges --edges sharp --point-size 2";
    const SCREEN: &str = "--display blocks --display iterm2";
    /// Release 0.1.0 had these flags, but no `diff`.
    const OLDER: &str = "--format scene --set side=2 --fill non-zero --max-triangles 1000 \
        --max-vertices 1000 --max-data 64 --max-texture 1 --max-depth 8 --threads 2";
    let folder = folder_with_volumes();
    let via = if cfg!(unix) { " --via cat" } else { "" };
    for (command, flags) in [
        ("v.toml", &[VIEWING, APPEARANCE, SCREEN][..]),
        ("render v.toml", &[VIEWING, APPEARANCE, SCREEN]),
        ("bench v.toml --frames 1", &[VIEWING, APPEARANCE]),
        ("faces v.toml", &[VIEWING]),
        ("pick v.toml --pixel 1,1", &[VIEWING]),
        ("info v.toml", &["--together --against t.ply"]),
        ("check v.toml", &["--against t.ply --allow intersecting-faces"]),
        ("--threads 1 diff v.toml v.toml", &[OLDER]),
    ] {
        let line = format!("{command} {READING} {}", flags.join(" "));
        assert!(!folder.exits(0, &line).stdout.is_empty());
    }
    for command in ["", "render ", "bench --frames 1 ", "faces ", "pick --pixel 1,1 "] {
        folder.exits(0, &format!("{command}a.vtk --size 16x8{via}"));
    }
    for command in ["check", "diff a.vtk"] {
        folder.exits(0, &format!("{command} a.vtk{via}"));
    }
    for line in ["diff --help", "help diff", "man"] {
        assert!(String::from_utf8(folder.exits(0, line).stdout).unwrap().contains("tolerance"));
    }
}

#[test]
fn a_vector_has_components_and_a_difference_has_a_place_each_way() {
    let folder = folder_with_volumes();
    let picture = |component| folder.png(&format!("a.vtk --field U --component {component}"));
    for (name, number) in [("x", "1"), ("y", "2"), ("z", "3")] {
        assert!(picture(name) == picture(number), "{name}");
    }
    assert!(picture("magnitude") == folder.png("a.vtk --field U"));
    assert_eq!(field(&folder.json("info a.vtk"), "U")["components"], 3);
    assert_eq!(folder.json("pick a.vtk --ray 1,1,-5,0,0,1")["fields"]["U"], json!([0.0, 0.0, 0.0]));
    assert_eq!(
        folder.json("diff a.vtk s.toml --tolerance 9")["to_new"]["at"],
        json!([6.0, 0.0, 0.0])
    );
}

/// A LAS 1.2 file of point format 0, whose one point is the origin.
fn las() -> Vec<u8> {
    let mut bytes = vec![0; 227 + 20];
    let scales = [1.0f64.to_le_bytes(); 3].concat();
    let fields: [(usize, &[u8]); 7] = [
        (0, b"LASF"),
        (24, &[1, 2]),
        (94, &[227]),
        (96, &[227]),
        (105, &[20]),
        (107, &[1]),
        (131, &scales),
    ];
    for (at, value) in fields {
        bytes[at..at + value.len()].copy_from_slice(value);
    }
    bytes
}

#[test]
fn every_new_format_is_read_by_each_of_its_names() {
    let folder = folder_with_volumes();
    let pcd =
        b"VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 1\nHEIGHT 1\n\
        POINTS 1\nDATA ascii\n1 2 3\n";
    let pvd = b"<VTKFile type='Collection'><Collection><DataSet timestep='1' file='a.vtk'/>\
        </Collection></VTKFile>";
    let series = br#"{"file-series-version": "1.0", "files": [{"name": "a.vtk", "time": 1}]}"#;
    let formats: [(&str, &[u8], u64); 9] = [
        ("vtk vtu vtp", &tetrahedron(1).into_bytes(), 4),
        ("gmsh msh", include_bytes!("../data/pyramid-2-text.msh"), 5),
        ("pvd", pvd, 4),
        ("series", series, 4),
        ("las laz", &las(), 1),
        ("pcd", pcd, 1),
        ("npy npz", include_bytes!("../data/clouds/cloud.npy"), 200),
        ("kitti", &[0; 32], 2),
        ("xyz pts csv", CLOUD.as_bytes(), 3),
    ];
    for (names, bytes, vertices) in formats {
        std::fs::write(folder.0.path().join("model"), bytes).unwrap();
        for name in names.split(' ') {
            let info = folder.json(&format!("info model --format {name}"));
            assert_eq!(info["format"].as_str(), names.split(' ').next());
            assert_eq!(info["vertices"], vertices, "{name}");
        }
    }
}

fn write_settings(folder: &Folder, text: &str) {
    std::fs::create_dir_all(folder.0.path().join("facetty")).unwrap();
    std::fs::write(folder.0.path().join("facetty/config.toml"), text).unwrap();
}

#[cfg(unix)]
#[test]
fn a_converter_is_given_its_input_its_output_and_a_list_of_dependencies() {
    let folder = Folder::new();
    let script = r#"sh -c 'cp "$0" "$1" && echo "model: $0" > "$2"' {in} {out.ply} {deps}"#;
    write_settings(&folder, &format!("[converters]\nply = {script:?}"));
    let info = folder.json("info t.ply");
    assert_eq!([&info["converter"], &info["area"]], [&json!("sh"), &json!(8.0)]);
}

#[test]
fn every_flag_of_the_viewer_is_a_key_of_the_settings() {
    const SETTINGS: &str = "threads = 2; together = true; spin = true; fps = 30; no-watch = true; \
        size = '16x8'; shading = 'flat'; edges = 'all'; point-size = 2; samples = 1; grid = true; \
        display = 'half'; color = 256; theta = -30; phi = 20.5; rho = 40; eye = [9, 9, 9]; \
        target = 'centroid'; fit = 'all'; up = 'y'; fov = 50; ortho = true; perspective = true; \
        view = 'near'; algorithm = 'raycast'; cull = 'back'; section = 'z=50%'; hide = ['other']; \
        max-comparisons = 9; format = 'scene'; set = ['side=2']; values = 'eight.txt'; \
        against = 'v.toml'; time = 0; animation = 1; warp = 'U=2'; fill = 'non-zero'; root = '.'; \
        max-triangles = 1000; max-vertices = 1000; max-crossings = 1000; max-data = 64; \
        max-texture = 1; max-depth = 8; field = 'U'; component = 'z'; colormap = 'turbo'; \
        range = [1, 2]; log = true; no-legend = true; hide-label = [1, 2]";
    let folder = folder_with_volumes();
    write_settings(&folder, &SETTINGS.replace("; ", "\n"));
    for line in ["v.toml", "render v.toml"] {
        assert!(!folder.exits(0, line).stdout.is_empty());
    }
    write_settings(&folder, "via = 'no-such-converter'");
    assert!(String::from_utf8(folder.exits(2, "t.ply").stderr).unwrap().contains("is missing"));
}

const ACTIONS: &str = "\
    list-up list-down orbit-left orbit-right orbit-up orbit-down nudge-left nudge-right nudge-up \
    nudge-down pan-left pan-right pan-up pan-down zoom-in zoom-out fit zoom-to-selection spin \
    reset projection front right top opposite up-axis next-view next-file previous-file \
    command-line info panels observer-panel algorithm-panel faces-panel face-panel field-panel \
    write-png copy-command reload changes back help repaint suspend quit next-face previous-face \
    faces-down faces-up first-face last-face go-to-face filter face-on next-finding \
    previous-finding next-algorithm previous-algorithm stepping next-shading previous-shading \
    edges next-display previous-display cull fill normals grid next-field previous-field \
    colormap component raise-min lower-max whole-range log warp halve-warp double-warp labels \
    larger-points smaller-points crosshair measure pivot section section-in section-out \
    flip-section parts parameters play next-step previous-step jump-on jump-back first-step \
    last-step faster slower next-animation previous-animation rescale spin-in-time stepping-play \
    stepping-on stepping-back stepping-jump-on stepping-jump-back aim-left aim-right aim-up \
    aim-down aim-far-left aim-far-right aim-far-up aim-far-down select hide isolate show-all \
    lower raise lower-finely raise-finely restore help-up help-down";

#[test]
fn every_action_and_every_key_has_its_name_in_the_settings() {
    const KEYS: &str = "Space Left Right Up Down Enter Tab Esc Home End PgUp PgDn Backspace Delete \
        Insert F1 F24 x Ctrl-x Alt-x Shift-Left Ctrl-Alt-Up";
    let folder = Folder::new();
    let unbound = String::from_iter(ACTIONS.split(' ').map(|action| format!("{action} = []\n")));
    for table in [unbound, format!("help = {:?}", Vec::from_iter(KEYS.split(' ')))] {
        write_settings(&folder, &format!("[keys]\n{table}"));
        folder.exits(0, "t.ply --size 16x8");
    }
    write_settings(&folder, "[keys]\nno-such-action = []");
    folder.exits(2, "t.ply --size 16x8");
}
