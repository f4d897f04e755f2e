//! The library's names that release 0.2.0 adds, with their signatures and what they answer.

use std::fmt::Debug;

use facetty::{
    Algorithm, Camera, ColorDepth, Diagnostic, Display, Face, Frame, Hit, Image, Model, Options,
    Shading, Side, Viewport, Visibility,
};
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::widgets::Widget;

type Made = Result<Model, Diagnostic>;

const ALGORITHMS: [Algorithm; 6] = [
    Algorithm::Zbuffer,
    Algorithm::Painter,
    Algorithm::Scanline,
    Algorithm::Warnock,
    Algorithm::Raycast,
    Algorithm::Backface,
];
const SHADINGS: [Shading; 10] = [
    Shading::Auto,
    Shading::Smooth,
    Shading::Flat,
    Shading::Sides,
    Shading::Normals,
    Shading::Depth,
    Shading::Wire,
    Shading::HiddenLine,
    Shading::Edges,
    Shading::Id,
];
const AREA: Rect = Rect::new(5, 2, 41, 15);

/// Three squares about the x axis, which face +x: a large one at x = 0, a small one before it at
/// x = 1, and a small one behind it at x = −1, which faces away.
fn squares() -> Model {
    let square = |x: f64, r: f64| [[x, -r, -r], [x, r, -r], [x, r, r], [x, -r, r]];
    let vertices = [square(0.0, 2.0), square(1.0, 0.5), square(-1.0, 0.5)].concat();
    Model::from_faces("squares", &vertices, [[0, 1, 2, 3], [4, 5, 6, 7], [11, 10, 9, 8]]).unwrap()
}

fn from_plus_x(model: &Model) -> Camera {
    let mut camera = model.camera();
    camera.set_angles(0.0, 0.0);
    camera
}

fn viewport() -> Viewport {
    let mut viewport = Viewport::new(squares());
    viewport.camera = from_plus_x(&viewport.model);
    viewport
}

fn rendered(viewport: &mut Viewport) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 50, 20));
    viewport.render(AREA, &mut buffer);
    buffer
}

fn text(buffer: &Buffer) -> String {
    buffer.content.iter().map(|cell| cell.symbol()).collect()
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> Event {
    Event::Key(KeyEvent::new(code, modifiers))
}

fn letter(letter: char) -> Event {
    key(KeyCode::Char(letter), KeyModifiers::NONE)
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Event {
    Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

#[test]
fn functions_keep_their_signatures() {
    type FromFaces<Faces> = fn(&str, &[[f64; 3]], Faces) -> Made;
    let _: FromFaces<Vec<Vec<u32>>> = Model::from_faces;
    let _: FromFaces<&'static [[u32; 3]]> = Model::from_faces;
    let _: fn(&str, &[[f64; 3]]) -> Made = Model::from_points;
    let _: fn(&Model, &str, &[f64]) -> Made = Model::with_vertex_field;
    let _: fn(&Model, &str, &[f64]) -> Made = Model::with_face_field;
    let _: fn(&Model, Option<&str>) -> Made = Model::colored_by;
    let _: fn(&Model) -> usize = Model::face_count;
    let _: fn(&Model, &Camera, &Options, u16, u16) -> Result<Frame, Diagnostic> = Model::frame;
    let _: fn(&Frame) -> Image = Frame::image;
    let _: fn(&Frame, usize) -> Option<Face> = Frame::face;
    let _: fn(&Frame, u16, u16) -> Option<Hit> = Frame::pick;
    let _: fn(Model) -> Viewport = Viewport::new;
    let _: fn(&Viewport, usize) -> Option<Face> = Viewport::face;
    let _: fn(&Viewport, u16, u16) -> Option<Hit> = Viewport::pick;
    let _: fn(&mut Viewport, &Event) -> bool = Viewport::handle_event;
    let _: fn(&Diagnostic) -> &str = Diagnostic::file;
    let _: fn(&Diagnostic) -> Option<u64> = Diagnostic::line;
    let _: fn(&Diagnostic) -> Option<u64> = Diagnostic::byte;
    let _: fn(&Diagnostic) -> String = Diagnostic::message;
    let _: fn(&Diagnostic) -> Option<[String; 3]> = Diagnostic::excerpt;
}

#[test]
fn types_keep_their_traits_and_defaults() {
    fn owned<T: Debug + Send + Sync + 'static>() {}
    fn value<T: Clone + PartialEq + Debug + Send + Sync + 'static>() {}
    fn choice<T: Copy + Eq + Debug + Send + Sync + 'static>(_: &[T]) {}
    owned::<(Frame, Viewport)>();
    value::<(Face, Hit)>();
    choice(&[Side::Front, Side::Back, Side::EdgeOn]);
    choice(&[Visibility::Visible, Visibility::Partial, Visibility::Hidden]);
    choice(&[Visibility::Culled, Visibility::OffScreen]);
    choice(&[(ALGORITHMS, SHADINGS, Display::Half, ColorDepth::None, Options::default())]);
    let Options { shading, algorithm, display, colors, background, .. } = Options::default();
    assert_eq!((shading, algorithm), (Shading::Auto, Algorithm::Zbuffer));
    assert_eq!((display, colors, background), (Display::Blocks, ColorDepth::Truecolor, None));
}

#[test]
fn each_exact_algorithm_tells_each_faces_plane_and_visibility() {
    let model = squares();
    for algorithm in ALGORITHMS.into_iter().filter(|&it| it != Algorithm::Backface) {
        let mut options = Options::default();
        options.algorithm = algorithm;
        let frame = model.frame(&from_plus_x(&model), &options, 33, 33).unwrap();
        let faces = (0..=model.face_count()).map_while(|face| frame.face(face));
        let found = faces.map(|it| (it.plane, it.side, it.visibility, it.covered_by.is_some()));
        let expected = [
            ([16.0, 0.0, 0.0, 0.0], Side::Front, Visibility::Partial, true),
            ([1.0, 0.0, 0.0, -1.0], Side::Front, Visibility::Visible, false),
            ([-1.0, 0.0, 0.0, -1.0], Side::Back, Visibility::Hidden, true),
        ];
        assert_eq!(Vec::from_iter(found), expected, "{algorithm:?}");
        assert_eq!(frame.face(0).unwrap().covered_by, Some(1));
    }
}

#[test]
fn a_pick_gives_the_point_and_the_fields_there() {
    let heights = [-2.0, -2.0, 2.0, 2.0, -0.5, -0.5, 0.5, 0.5, -0.5, -0.5, 0.5, 0.5];
    let model = squares().with_vertex_field("h", &heights).unwrap();
    let model = model.with_face_field("n", &[7.0, 8.0, 9.0]).unwrap();
    let frame = model.frame(&from_plus_x(&model), &Options::default(), 33, 33).unwrap();
    let Hit { point, face, vertex, .. } = frame.pick(16, 16).unwrap();
    assert_eq!((point, face, vertex), ([1.0, 0.0, 0.0], Some(1), None));
    let Hit { point: [x, y, z], face, fields, .. } = frame.pick(16, 9).unwrap();
    assert!(x.abs() < 1e-12 && y.abs() < 1e-12 && z > 0.5 && face == Some(0));
    assert!(fields[0].0 == "h" && (fields[0].1[0] - z).abs() < 1e-9, "{fields:?}");
    assert_eq!(fields[1], ("n".into(), vec![7.0]));
    assert_eq!((frame.pick(0, 0), frame.pick(33, 16)), (None, None));

    let cloud = Model::from_points("c", &[[0.0, -1.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0]]).unwrap();
    let frame = cloud.frame(&from_plus_x(&cloud), &Options::default(), 33, 33).unwrap();
    assert_eq!(frame.pick(16, 16).map(|hit| (hit.face, hit.vertex)), Some((None, Some(1))));
}

#[test]
fn a_field_colours_the_model_until_it_is_turned_off() {
    let (plain, camera) = (squares(), from_plus_x(&squares()));
    let colored = plain.with_face_field("T", &[0.5, 99.5, f64::NAN]).unwrap();
    let image = colored.render(&camera, 33, 33);
    // The greatest value is viridis's yellow.
    let centre = &image.rgba[4 * (33 * 16 + 16)..][..3];
    assert!(centre[0] / 2 > centre[2] && centre[1] / 2 > centre[2], "{centre:?}");
    let off = colored.colored_by(None).unwrap();
    assert_eq!(off.render(&camera, 33, 33), plain.render(&camera, 33, 33));
    assert_eq!(off.colored_by(Some("T")).unwrap().render(&camera, 33, 33), image);
    let replaced = colored.with_vertex_field("T", &[1.0; 12]).unwrap();
    let frame = replaced.frame(&camera, &Options::default(), 33, 33).unwrap();
    assert_eq!(frame.pick(16, 16).unwrap().fields, [("T".into(), vec![1.0])]);
}

#[test]
fn bad_arrays_are_errors() {
    let (vertices, none) = ([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0; 3]; 0]);
    let errors = [
        Model::from_faces("m", &vertices, [[0, 1]]),
        Model::from_faces("m", &vertices, [[0, 1, 3]]),
        Model::from_faces("m", &vertices, none),
        Model::from_faces("m", &[[f64::NAN; 3]; 3], [[0, 1, 2]]),
        Model::from_points("m", &[]),
        Model::from_points("m", &vertices).unwrap().with_vertex_field("T", &[1.0]),
        Model::from_points("m", &vertices).unwrap().with_face_field("T", &[1.0]),
        Model::from_points("m", &vertices).unwrap().colored_by(Some("T")),
    ];
    for error in errors {
        assert_eq!(error.unwrap_err().file(), "m");
    }
}

#[test]
fn a_diagnostic_gives_its_parts() {
    let scene =
        b"[[object]]\ntype = 'surface'\nx = 'cso(u)'\ny = 'v'\nz = 0\nu = [0, 1]\nv = [0, 1]\n";
    let error = Model::from_bytes("s.toml", scene).unwrap_err();
    assert_eq!((error.file(), error.line(), error.byte()), ("s.toml", Some(3), None));
    assert_eq!(error.to_string(), format!("s.toml:3: {}", error.message()));
    assert_eq!(error.excerpt().unwrap(), ["x = '", "cso", "(u)'"]);

    let ply = b"ply\nformat binary_little_endian 1.0\nelement vertex 2\nproperty float x\n\
        property float y\nproperty float z\nend_header\n\0\0\0\0";
    let error = Model::from_bytes("cut.ply", ply).unwrap_err();
    assert!(error.line().is_none() && error.byte().is_some(), "{error}");
}

#[test]
fn a_viewport_draws_inside_its_area_with_every_option() {
    let displays = [
        Display::Blocks,
        Display::Half,
        Display::Quadrant,
        Display::Sextant,
        Display::Octant,
        Display::Braille,
        Display::Ascii,
    ];
    let depths = [ColorDepth::None, ColorDepth::Ansi16, ColorDepth::Ansi256, ColorDepth::Truecolor];
    let mut kept = viewport();
    kept.model = kept.model.colored_by(Some("z")).unwrap();
    for turn in 0..displays.len() * depths.len() {
        kept.options.display = displays[turn % displays.len()];
        kept.options.colors = depths[turn % depths.len()];
        kept.options.algorithm = ALGORITHMS[turn % ALGORITHMS.len()];
        kept.options.shading = SHADINGS[turn % SHADINGS.len()];
        kept.options.background = [None, Some([255; 3]), Some([0; 3])][turn % 3];
        kept.selected = [None, Some(1), Some(99), None, None][turn % 5];
        kept.camera.orbit(3.0, 1.0);
        let buffer = rendered(&mut kept);
        assert_ne!(buffer, Buffer::empty(buffer.area), "{kept:?}");
        for place in buffer.area.positions() {
            let cell = &buffer[place];
            assert!(AREA.contains(place) || *cell == Default::default());
            let is_allowed = |color| match color {
                Color::Reset => true,
                Color::Rgb(..) => kept.options.colors == ColorDepth::Truecolor,
                _ => kept.options.colors != ColorDepth::None,
            };
            assert!(is_allowed(cell.fg) && is_allowed(cell.bg), "{kept:?}");
        }
        assert!(kept.options.display != Display::Ascii || text(&buffer).is_ascii());

        // What it keeps from earlier frames never shows.
        let mut fresh = Viewport::new(kept.model.clone());
        (fresh.camera, fresh.options, fresh.selected) = (kept.camera, kept.options, kept.selected);
        assert_eq!(rendered(&mut fresh), buffer, "{kept:?}");
    }
}

#[test]
fn a_viewport_follows_its_model_and_survives_any_area() {
    let mut viewport = viewport();
    assert_eq!((viewport.face(0), viewport.pick(25, 9)), (None, None));
    assert!(!text(&rendered(&mut viewport)).contains("heat"));
    viewport.model = viewport.model.with_face_field("heat", &[0.5, 1.5, 2.5]).unwrap();
    assert!(text(&rendered(&mut viewport)).contains("heat"));
    assert_eq!(viewport.face(2).unwrap().visibility, Visibility::Hidden);
    let mut buffer = Buffer::empty(Rect::new(0, 0, 9, 9));
    for area in [Rect::ZERO, Rect::new(8, 8, 1, 1), Rect::new(4, 4, 60000, 60000)] {
        viewport.render(area, &mut buffer);
    }
    let frame = viewport.model.frame(&viewport.camera, &Options::default(), 0, 0).unwrap();
    assert_eq!((frame.pick(0, 0), frame.image().rgba.len()), (None, 0));
    assert!(frame.face(0).is_some());
}

#[test]
fn a_viewport_takes_its_keys_and_leaves_the_rest() {
    let mut viewport = viewport();
    let mut expected = viewport.camera;
    assert!(viewport.handle_event(&key(KeyCode::Right, KeyModifiers::NONE)));
    assert!(viewport.handle_event(&key(KeyCode::Up, KeyModifiers::CONTROL)));
    expected.orbit(5.0, 1.0);
    assert_eq!(viewport.camera, expected);
    for event in [letter('+'), letter('-'), key(KeyCode::Left, KeyModifiers::SHIFT)] {
        let before = viewport.camera;
        assert!(viewport.handle_event(&event) && viewport.camera != before);
    }
    assert!(viewport.handle_event(&letter('r')) && viewport.camera == viewport.model.camera());
    let selections = "]]]][[".chars().map(|typed| {
        viewport.handle_event(&letter(typed));
        viewport.selected.unwrap()
    });
    assert_eq!(Vec::from_iter(selections), [0, 1, 2, 0, 2, 1]);
    for event in [letter('q'), key(KeyCode::Char('r'), KeyModifiers::CONTROL), Event::FocusLost] {
        assert!(!viewport.handle_event(&event));
    }
}

#[test]
fn a_click_selects_and_a_drag_orbits() {
    use MouseEventKind::{Down, Drag, ScrollUp, Up};
    let (mut viewport, left) = (viewport(), MouseButton::Left);
    let (unselected, mut expected) = (rendered(&mut viewport), viewport.camera);
    assert_eq!(viewport.pick(25, 9).unwrap().point, [1.0, 0.0, 0.0]);
    assert!(!viewport.handle_event(&mouse(Down(left), 4, 9)));
    assert!(!viewport.handle_event(&mouse(ScrollUp, 25, 17)));
    for kind in [Down(left), Up(left)] {
        assert!(viewport.handle_event(&mouse(kind, 25, 9)));
    }
    assert_eq!(viewport.selected, Some(1));
    assert_ne!(rendered(&mut viewport), unselected);

    // A third of the picture's height is 60°, and the drag may leave the area.
    for (kind, row) in [(Down(left), 13), (Drag(left), 18), (Up(left), 18)] {
        assert!(viewport.handle_event(&mouse(kind, 25, row)));
    }
    expected.orbit(0.0, 60.0);
    assert_eq!((viewport.camera, viewport.selected), (expected, Some(1)));
    assert!(viewport.handle_event(&mouse(ScrollUp, 25, 9)) && viewport.camera != expected);
}
