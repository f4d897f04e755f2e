use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::*;
use crate::camera::{Axis, Projection, Target};
use crate::color::Rgba;
use crate::formats::{Limits, LoadOptions, Loader, Source, table};
use crate::geometry::fill::FillRule;
use crate::geometry::polygon;
use crate::geometry::polygon::tests::points;
use crate::progress::Progress;

const TRIANGLE: &str = "[[object]]\ntype = 'polygon'\nvertices = [[1,0,0], [0,2,0], [0,0,3]]\n";
const SHEET: &str = "[[object]]\ntype = 'surface'\nx = 'u'\ny = 'v'\nu = [0, 1]\nv = [0, 1]\n";
const MESH: &str = "[[object]]\ntype = 'mesh'\nvertices = [[0,0,0], [4,0,0], [0,4,0], [0,0,4]]\n";

pub(super) fn load_with(source: &Source, options: LoadOptions) -> Result<Scene> {
    Loader::default().load(source, &options, &Progress::default()).scene
}

fn memory(text: impl AsRef<[u8]>) -> Source {
    Source::Memory { name: "scene.toml".into(), bytes: text.as_ref().into() }
}

fn load(text: impl AsRef<[u8]>) -> Result<Scene> {
    load_with(&memory(text), LoadOptions::default())
}

/// Loads the first of some files in a new folder.
fn load_files(files: &[(&str, &str)]) -> Result<Scene> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    load_with(&Source::File(folder.path().join(files[0].0)), LoadOptions::default())
}

fn including(path: &str) -> String {
    format!("[[object]]\ntype = 'model'\npath = '{path}'\n")
}

#[test]
fn an_object_is_scaled_then_turned_about_x_y_and_z_then_moved() {
    let keys = "translate = [10, 0, 0]\nrotate = [90, 90, -90]\nscale = [2, 1, 1]";
    let scene = load(format!("{TRIANGLE}{keys}")).unwrap();
    assert_eq!(scene.positions, points([[10, 0, -2], [10, -2, 0], [7, 0, 0]]));
}

#[test]
fn a_mirrored_object_keeps_its_outside_out() {
    let scene = load(format!("{TRIANGLE}scale = -1")).unwrap();
    assert!(polygon::plane(&Vec::from_iter(scene.face_positions(0))).value(DVec3::ZERO) < 0.0);
}

#[test]
fn faces_by_edges_follow_the_shared_vertices_and_spare_edges_are_lines() {
    let lists = "edges = [[1,2], [3,2], [1,3], [1,4]]\nfaces = [\n[1,2,3],\n[3,2,1]]";
    let scene = load(format!("{MESH}{lists}")).unwrap();
    assert_eq!(Vec::from_iter(scene.faces.iter()), [[0, 1, 2], [0, 2, 1]]);
    assert_eq!(scene.lines, [[0, 3]]);
    assert_eq!(
        [0, 1].map(|face| scene.source_map.place(face)),
        [6, 7].map(|n| Some(Place::Line(n)))
    );
}

#[test]
fn each_object_is_a_part_with_its_own_colour_and_fill() {
    let second = "name = 'lid'\ncolor = '#c08040'\nfill = 'non-zero'\n";
    let scene =
        load(format!("{TRIANGLE}{TRIANGLE}{second}{TRIANGLE}color = [1, 0, '1/5']")).unwrap();
    assert_eq!(scene.parts.names(), ["polygon 1", "lid", "polygon 3"]);
    let styles = [0, 1, 2].map(|face| scene.face_styles.get(face));
    assert_eq!(styles.map(|style| style.part), [0, 1, 2].map(Some));
    assert_eq!(styles.map(|style| style.fill), [None, Some(FillRule::NonZero), None]);
    assert_eq!(
        styles.map(|style| scene.material(style).map(|material| Rgba::from_linear(material.color))),
        [None, Some(Rgba::opaque(192, 128, 64)), Some(Rgba::opaque(255, 0, 51))]
    );
}

#[test]
fn the_camera_and_views_take_formulas() {
    let head = "up = 'y'\n[params]\nd = 4\n[camera]\ntheta = 'd*10'\ntarget = [1, 2, 'd']\n";
    let view = "[[view]]\nname = 'top'\neye = [0, 'd', 0]\northo = true\ntarget = 'centroid'\n";
    let scene = load(format!("{head}{view}{TRIANGLE}")).unwrap();
    assert_eq!((scene.up, scene.camera.theta), (Axis::Y, Some(40.0)));
    assert_eq!(scene.camera.target, Some(Target::Point(dvec3(1.0, 2.0, 4.0))));
    let top = scene.views[0].placement;
    assert_eq!((top.eye, top.target), (Some(DVec3::Y * 4.0), Some(Target::Centroid)));
    assert_eq!(top.projection, Some(Projection::Parallel));
}

#[test]
fn parameters_keep_their_order_and_follow_a_setting() {
    let source = memory(format!("[params]\nz = 1_000\ne = 0x10\nhalf = 'z/2 + e'\n{TRIANGLE}"));
    let set = |name: &str| {
        let parameters = vec![Parameter { name: name.into(), value: 8.0 }];
        load_with(&source, LoadOptions { parameters, ..LoadOptions::default() })
    };
    let values = |scene: Scene| Vec::from_iter(scene.parameters.iter().map(|p| p.value));
    assert_eq!(values(set("z").unwrap()), [8.0, 16.0, 20.0]);
    assert_eq!(values(set("half").unwrap()), [1000.0, 16.0, 8.0]);
    assert!(set("hlaf").unwrap_err().message.ends_with("`hlaf`; did you mean `half`?"));
}

#[test]
fn a_hole_is_one_warning_at_the_formula_that_makes_it() {
    let scene = load(format!("{SHEET}z = 'ln(u)'\nsteps = 4\nstyle = 'both'")).unwrap();
    assert_eq!(
        Vec::from_iter(scene.warnings.iter().map(ToString::to_string)),
        ["scene.toml:7: `z` is undefined at u = 0, v = 0, so the surface has a hole"]
    );
    assert_eq!(scene.faces.len(), 12);
}

/// Each case marks with «» where the carets belong.
#[test]
fn an_error_has_its_line_its_carets_and_its_cause() {
    for (start, rest, message) in [
        (SHEET, "z = \"2 × «cso»(u)\"", "did you mean `cos`?"),
        (SHEET, "z = '''\r\n1 +\r\n  «w» + 2'''", "unknown name `w`"),
        (SHEET, "z = «\"1 \\u002b w\"»", "unknown name `w`"),
        (SHEET, "z = \"u +«»\"", "ends where"),
        (SHEET, "z = «'sqrt(u - 9)'»", "nothing is left of the surface"),
        (SHEET, "z = «true»", "a number, or a formula"),
        (SHEET, "z = 0\n«stpes» = 3", "did you mean `steps`?"),
        (SHEET, "z = 0\nstyle = «'curve'»", "did you mean `curves`?"),
        (SHEET, "z = 0\nsteps = [4, «0»]", "from 1 up"),
        (SHEET, "z = 0\nsteps = [«2.5», 4]", "not 2.5"),
        (SHEET, "z = 0\nsteps = [«1e30», 1]", "limit of 20000 steps"),
        (SHEET, "z = 0\nsteps = «[20000, 20000]»", "limit of 5000000"),
        (SHEET, "z = 0\nscale = '«u»'", "only in a surface's"),
        (TRIANGLE, "scale = «'1/0'»", "finite"),
        (TRIANGLE, "scale = «nan»", "finite"),
        (TRIANGLE, "rotate = «[0, 90]»", "three numbers"),
        (TRIANGLE, "«colour» = '#fff'", "did you mean `color`?"),
        (TRIANGLE, "color = «'#ff'»", "#rrggbb"),
        (TRIANGLE, "color = «[255, 0, 0]»", "from 0 to 1"),
        (TRIANGLE, "«steps» = 3", "expected one of vertices, fill"),
        (MESH, "faces = [[1, 2, «5»]]", "this mesh has 4"),
        (MESH, "faces = [[«0», 1, 2]]", "from 1 up"),
        (MESH, "faces = [«[1, 2]»]", "at least 3"),
        (MESH, "edges = [«[2, 2]»]", "two different"),
        (MESH, "edges = [[1,2], [3,4], [1,3]]\nfaces = [«[1,2,3]»]", "1 and 2 share no vertex"),
        (MESH, "edges = [[1,2], [1,3], [1,4]]\nfaces = [«[1,2,3]»]", "make no loop"),
        (TRIANGLE, "«[[object]]»\ntype = 'polygon'", "`vertices` is missing"),
        ("", "[[object]]\n«typ» = 'mesh'", "did you mean `type`?"),
        ("", "«[object]»\ntype = 'mesh'", "double brackets"),
        ("", "[[«objects»]]", "did you mean `object`?"),
        ("", "version = «2»\nlights = 3", "upgrade"),
        ("", "[params]\n«u» = 1", "a surface's variable"),
        ("", "[params]\n«my-size» = 1", "cannot be written in a formula"),
        ("", "[params]\nfirst = '«later»'\nlater = 1", "above its first use"),
        ("", "[camera]\nfov = «180»", "between 0 and 180"),
        ("", "[[view]]\nname = 'a'\n[[view]]\nname = «'a'»", "an earlier view"),
    ] {
        let marked = format!("{start}{rest}");
        let error = load(marked.replace(['«', '»'], "")).unwrap_err();
        let (index, line) = marked.lines().enumerate().find(|line| line.1.contains('«')).unwrap();
        let excerpt = error.excerpt.as_ref().unwrap_or_else(|| panic!("{error}"));
        assert_eq!(format!("{}«{}»{}", excerpt.before, excerpt.fault, excerpt.after), line);
        assert_eq!(error.place, Some(Place::Line(index as u64 + 1)), "{line}");
        assert!(error.message.contains(message), "{error}");
    }
}

#[test]
fn toml_syntax_errors_come_with_advice() {
    for (line, advice) in [
        ("scale = 2*pi", "a formula goes in quotes"),
        ("scale = −2", "a formula goes in quotes"),
        ("color = #c08040", "a colour goes in quotes"),
        ("scale\u{a0}= 2", "no-break"),
        ("```", "Markdown"),
        ("name = “lid”", "straight quotes"),
        ("name = \"parts\\lid\"", "single quotes"),
    ] {
        let error = load(format!("{TRIANGLE}{line}\n")).unwrap_err();
        assert!(error.place == Some(Place::Line(4)) && error.message.contains(advice), "{error}");
    }
}

#[test]
fn a_long_line_is_quoted_only_about_its_fault() {
    let terms = "1 + ".repeat(200);
    let error = load(format!("{SHEET}z = '{terms}π + w + {terms}1'")).unwrap_err();
    let [line, _] = error.excerpt_lines().unwrap();
    assert!(line.chars().count() < 110 && line.contains("π + w + 1"), "{line}");
}

#[test]
fn many_surfaces_or_long_formulas_cannot_pass_the_limits_together() {
    let long = format!("{SHEET}z = '{}u'\nsteps = 2000", "sin(u*v) + ".repeat(150));
    assert!(load(long).unwrap_err().message.contains("operations, over the limit"));
    let limits = Limits { max_triangles: 2, ..Limits::default() };
    let options = LoadOptions { limits, ..LoadOptions::default() };
    let error = load_with(&memory(TRIANGLE.repeat(3)), options).unwrap_err();
    assert!(error.place == Some(Place::Line(7)) && error.message.contains("--max-triangles"));
}

#[test]
fn a_scene_reads_the_same_in_any_encoding_and_with_any_line_ending() {
    let text = format!("{TRIANGLE}scale = '−2 × π'\n");
    let expected = points([[1, 0, 0], [0, 2, 0], [0, 0, 3]]).map(|p| p * -std::f64::consts::TAU);
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let [little, big]: [Vec<u8>; 2] = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    for bytes in [text.replace('\n', "\r").into_bytes(), marked.clone().into_bytes(), little, big] {
        assert_eq!(load(bytes).unwrap().positions, expected);
    }
}

#[test]
fn a_legacy_code_page_is_read_with_a_warning_at_its_line() {
    let with = |line: &[u8]| load([TRIANGLE.as_bytes(), line].concat());
    let scene = with(b"name = 'M\xf6bius'").unwrap();
    assert_eq!(scene.parts.names(), ["Möbius"]);
    assert!(scene.warnings[0].to_string().starts_with("scene.toml:4: this line is not UTF-8"));
    assert!(with(b"name = \"\x83\x5c\"").unwrap_err().message.contains("save the file as UTF-8"));
}

#[test]
fn included_faces_are_numbered_in_order_and_remember_their_own_file() {
    let outer =
        format!("{TRIANGLE}{}translate = [0, 0, 5]\n{TRIANGLE}", including("sub/inner.toml"));
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    let inner = including("part.obj") + "scale = 2";
    let files = [("outer.toml", &*outer), ("sub/inner.toml", &inner), ("sub/part.obj", obj)];
    let scene = load_files(&files).unwrap();
    assert_eq!(Vec::from_iter(scene.face_positions(1)), points([[0, 0, 5], [2, 0, 5], [0, 2, 5]]));
    assert_eq!(scene.parts.names(), ["polygon 1", "sub/inner.toml", "polygon 3"]);
    assert!(scene.source_map.file(1).unwrap().ends_with("part.obj"));
    assert_eq!([0, 2].map(|face| scene.source_map.file(face)), [None; 2]);
    let lines = [0, 1, 2].map(|face| scene.source_map.place(face));
    assert_eq!(lines, [3, 4, 10].map(|line| Some(Place::Line(line))));
}

#[test]
fn a_missing_or_circular_include_is_an_error_at_its_path() {
    let missing = load_files(&[("a.toml", &including("gone.stl"))]).unwrap_err();
    assert!(missing.to_string().ends_with("a.toml:3: `gone.stl`: no such file"), "{missing}");
    let files = [("a.toml", &*including("b.toml")), ("b.toml", &including("a.toml"))];
    let circular = load_files(&files).unwrap_err().to_string();
    assert!(circular.contains("b.toml:3: `a.toml`: this file includes itself"), "{circular}");
}

const FRAGMENTS: &[&str] = &[
    "",
    "\"",
    "'",
    "[",
    "]",
    "{",
    "}",
    ",",
    "=",
    "\n",
    "\\",
    "#",
    "-",
    "0",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "π",
    "^",
    "(",
    "/0",
    "u",
    "\u{1b}",
    "[[object]]",
    "[]",
    "'''",
    "\r",
];

proptest! {
    #![proptest_config(crate::testing::seeded(1500))]

    #[test]
    fn a_damaged_scene_is_read_or_refused_but_never_panics(
        chosen in prop::sample::select(gallery()),
        edits in prop::collection::vec((0.0..1.0, 0..6usize, prop::sample::select(FRAGMENTS)), 1..4),
    ) {
        let Source::Memory { name, bytes } = chosen else { unreachable!() };
        let text = String::from_utf8_lossy(&bytes);
        // Comments take damage in silence, and fine sampling only takes time.
        let kept = text.lines().filter(|line| !line.starts_with('#') && !line.starts_with("samples"));
        let coarse = kept.map(|line| if line.starts_with("steps") { "steps = [6, 4]" } else { line });
        let mut bytes = Vec::from_iter(coarse).join("\n").into_bytes();
        for (at, length, splinter) in edits {
            let start = (at * bytes.len() as f64) as usize;
            bytes.splice(start..(start + length).min(bytes.len()), splinter.bytes());
        }
        let options = LoadOptions { format: table::named("scene"), ..LoadOptions::default() };
        match load_with(&Source::Memory { name, bytes: bytes.into() }, options) {
            Ok(scene) => {
                prop_assert!(scene.positions.iter().all(|position| position.is_finite()));
                for finding in crate::checks::findings(&scene) {
                    prop_assert!(!finding.message(&scene).contains("NaN"));
                }
            }
            Err(error) => {
                let shown = error.to_string() + &error.excerpt_lines().unwrap_or_default().concat();
                prop_assert!(!shown.contains(char::is_control));
            }
        }
    }
}
