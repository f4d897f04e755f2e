//! These tests drive the whole viewer by events, with no terminal and no threads.

use std::time::Duration;

use crossterm::event::{
    Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use glam::{DVec3, dvec3};
use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};

use super::event::{Effect, Event};
use super::frames::FrameRenderer;
use super::keys::{GROUPS, Key};
use super::panels::{self, Activity};
use super::state::{OpenFile, State};
use super::update::{self, update};
use super::{ViewerOptions, loading};
use crate::display::{ColorDepth, Display, DisplayProfile};
use crate::formats::{Loader, Source, scene_file};
use crate::progress::Progress;

const HOUSE: &str = include_str!("../../scenes/house.txt");
const CUBE: &str = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nv 0 0 2\nv 2 0 2\nv 2 2 2\nv 0 2 2
o lid\nf 5 6 7 8\no box\nf 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const SQUARE: &str = "[params]\nw = 2\n[[object]]\ntype = 'polygon'
vertices = [[0, 0, 0], ['w', 0, 0], ['w', 1, 0], [0, 1, 0]]\n";
const LOOK: DisplayProfile = DisplayProfile::new(Display::Half, ColorDepth::Truecolor);

fn source(name: &str, text: &str) -> Source {
    Source::Memory { name: name.into(), bytes: text.as_bytes().into() }
}

struct Driver {
    state: State,
    renderer: FrameRenderer,
    screen: Buffer,
    copied: String,
}

impl Driver {
    fn open(sources: Vec<Source>) -> Self {
        let mut state = State::new(
            ViewerOptions { sources, ..ViewerOptions::default() },
            Size::new(140, 50),
            LOOK,
        );
        update::start(&mut state);
        let mut driver = Self {
            state,
            renderer: FrameRenderer::default(),
            screen: Buffer::default(),
            copied: String::new(),
        };
        driver.send(Event::Rested);
        driver
    }

    fn of(name: &str, text: &str) -> Self {
        Self::open(vec![source(name, text)])
    }

    /// Does at once all that the workers would.
    fn send(&mut self, event: Event) {
        let (state, progress) = (&mut self.state, &Progress::default());
        update(state, event);
        while let Some(effect) = state.pending.effects.pop() {
            match effect {
                Effect::Load(job) => update(
                    state,
                    Event::Loaded(Box::new(loading::load(&mut Loader::default(), *job, progress))),
                ),
                Effect::Analyze(scene, fill) => {
                    update(state, Event::Analyzed(loading::analyze(scene, fill)))
                }
                Effect::Copy(text) => self.copied = text,
                Effect::SavePicture
                | Effect::CycleDisplay(_)
                | Effect::Repaint
                | Effect::Suspend
                | Effect::Quit => {}
            }
        }
        // The screen may be drawn before the new frame comes, as well as after.
        panels::draw(state, &Activity::default(), &mut self.screen);
        if let Some(request) = state.request(state.profile)
            && std::mem::take(&mut state.pending.frame)
        {
            update(state, Event::Drawn(Box::new(self.renderer.draw(request, progress).unwrap())));
            panels::draw(state, &Activity::default(), &mut self.screen);
        }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\x1b' => KeyCode::Esc,
                '\t' => KeyCode::Tab,
                other => KeyCode::Char(other),
            };
            self.send(Event::Input(Input::Key(code.into())));
        }
        self.send(Event::Rested);
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, Position { x, y }: Position) {
        self.send(Event::Input(Input::Mouse(MouseEvent {
            kind,
            column: x,
            row: y,
            modifiers: KeyModifiers::NONE,
        })));
    }

    fn click(&mut self, button: MouseButton, point: DVec3) -> &mut Self {
        let at = self
            .state
            .cell_view()
            .unwrap()
            .project(self.shown().mesh_spec.whole.space.to_mesh(point));
        let cell = Position::new(at.x as u16, at.y as u16);
        [MouseEventKind::Down(button), MouseEventKind::Up(button)]
            .into_iter()
            .for_each(|kind| self.mouse(kind, cell));
        self
    }

    fn save(&mut self, text: &str) -> &mut Self {
        let name = self.state.launch.sources[0].name();
        self.state.launch.sources[0] = source(&name, text);
        self.send(Event::FileSaved);
        self
    }

    fn shown(&self) -> &OpenFile {
        self.state.shown.as_ref().unwrap()
    }

    fn text(&self) -> String {
        let rows = self.screen.content.chunks(self.screen.area.width.into());
        rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>() + "\n").collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let squeezed =
            self.text().split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        assert!(squeezed.contains(text), "no `{text}` in\n{}", self.text());
        self
    }

    fn listed_faces(&self) -> Vec<usize> {
        self.state.frame.as_ref().unwrap().table.rows.iter().map(|row| row.0 + 1).collect()
    }
}

#[test]
fn keys_orbit_by_five_degrees_and_the_panel_follows() {
    let mut house = Driver::of("house.txt", HOUSE);
    house.press("1llk").shows("θ 280° φ 5°").press("hhhjj").shows("θ 265° φ -5°");
    house.press("7").shows("u3 ( 0.000, 0.000, -1.000)").press("k").shows("φ 95°");
}

#[test]
fn a_selected_face_says_why_it_is_hidden() {
    let mut house = Driver::of("house.txt", HOUSE);
    house.press("1g14\n").shows("15y + 75 = 0").shows("back, hidden: behind face 4");
    house.press("c").shows("culled: it shows its back").press("g99\n").shows("no face 99");
}

#[test]
fn face_on_looks_at_the_front_and_then_at_the_back() {
    let mut house = Driver::of("house.txt", HOUSE);
    house.press("g5\nF").shows("angle 0.0°").press("F").shows("angle 180.0°");
}

#[test]
fn the_filter_lists_the_three_faces_of_a_cube_that_are_seen_and_then_the_rest() {
    let mut cube = Driver::of("cube.obj", CUBE);
    assert_eq!(cube.press("f").listed_faces(), [1, 4, 5]);
    assert_eq!(cube.press("]]").shown().selected, Some(3));
    assert_eq!(cube.press("ff").listed_faces(), [2, 3, 6]);
}

#[test]
fn a_click_selects_the_face_under_it() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.click(MouseButton::Left, dvec3(2.0, 1.0, 1.0)).shows("Face 4").shows("point (2,");
    assert_eq!(cube.press("O").shown().camera.target.x, 2.0);
}

#[test]
fn marks_snap_to_a_cubes_corners_and_measure_its_diagonal_and_its_angle() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.click(MouseButton::Right, dvec3(0.0, 0.0, 2.0))
        .click(MouseButton::Right, dvec3(2.0, 2.0, 0.0));
    cube.shows("A to B 3.4641");
    cube.click(MouseButton::Right, dvec3(1.0, 1.0, 2.0))
        .click(MouseButton::Right, dvec3(2.0, 1.0, 1.0));
    cube.shows("faces 1 and 4 at 90°");
}

#[test]
fn the_poles_of_a_unit_sphere_measure_two_apart() {
    let sphere =
        "[[object]]\ntype = 'surface'\nx = 'cos(u)*cos(v)'\ny = 'sin(u)*cos(v)'\nz = 'sin(v)'
u = [0, 'tau']\nv = ['-pi/2', 'pi/2']\nsteps = [12, 6]\n";
    let mut sphere = Driver::of("sphere.toml", sphere);
    sphere
        .press("7")
        .click(MouseButton::Right, DVec3::Z)
        .press("9")
        .click(MouseButton::Right, DVec3::NEG_Z);
    sphere.shows("A to B 2 ");
}

#[test]
fn a_section_slides_through_a_cube_and_reports_its_cut() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("X").shows("section x - 1 = 0").shows("cut area 4");
    cube.press("((((").shows("section x - 0.8 = 0").press("|").shows("section -x + 0.8 = 0");
    assert_eq!(cube.press("XXX").shown().mesh_spec.cutaway.section, None);
}

#[test]
fn a_part_is_hidden_and_isolated_from_the_list() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("]p ").shows("[ ] lid").shows("culled: its part is hidden");
    cube.press("\n").shows("[x] lid").shows("[ ] box");
}

#[test]
fn a_reversed_face_is_found_by_the_findings_key() {
    let mut cube = Driver::of("cube.obj", &CUBE.replace("f 2 3 7 6", "f 6 7 3 2"));
    cube.press("ce")
        .shows("inconsistent-winding")
        .shows("Face 4")
        .shows("culled: it shows its back");
}

#[test]
fn pointing_at_the_gap_that_culling_left_names_the_missing_face() {
    let mut cube = Driver::of("cube.obj", &CUBE.replace("f 2 3 7 6", "f 6 7 3 2"));
    cube.press("c").click(MouseButton::Left, dvec3(2.0, 1.0, 1.0));
    cube.shows("culled here: a back face").shows("Face 4");
}

#[test]
fn the_painter_explains_the_cycle_of_planks_in_a_small_terminal() {
    let mut planks = Driver::open(vec![scene_file::built_in("gallery:planks").unwrap().unwrap()]);
    planks.send(Event::Screen(Size::new(80, 24), LOOK));
    planks.press("at").shows("A cycle: ").shows("is split along");
    let order = planks.state.frame.as_ref().unwrap().pass.report.order.clone().unwrap();
    let [split] = &order.splits[..] else { panic!("not one split") };
    assert_eq!(order.faces.iter().filter(|&&face| face == split.face).count(), 2);
    // The scene's own tests show by rays that each plank covers the next.
    assert!([[0, 1, 2], [1, 2, 0], [2, 0, 1]].iter().any(|cycle| split.cycle == cycle), "{split}");
}

#[test]
fn stepping_paints_one_more_face_each_time_and_plays_to_the_end() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("at").shows("step 1 of 6").press("..,").shows("step 2 of 6").press(" ");
    while cube.state.tick_interval().is_some() {
        cube.send(Event::Tick(Duration::ZERO));
    }
    cube.shows("step 6 of 6");
}

#[test]
fn a_save_keeps_the_camera_and_the_selection_and_a_broken_one_the_model() {
    let mut cube = Driver::of("cube.obj", CUBE);
    let camera = cube.press("ll+]]").shown().camera;
    cube.save(&CUBE.replace("v 2 2 2", "v 2 2 3")).shows("2 × 2 × 3 (was 2 × 2 × 2)");
    cube.save(&CUBE.replace("f 4 3 2 1", "f 4 3 2 9")).shows("cube.obj:12:");
    assert_eq!((cube.shown().camera, cube.shown().selected), (camera, Some(1)));
    assert_eq!(cube.shown().scene().positions.get(6), dvec3(2.0, 2.0, 3.0));
    assert_eq!(cube.save(CUBE).state.error, None);
}

#[test]
fn only_an_edit_to_the_scenes_own_camera_moves_the_observer() {
    let with_theta = |theta: u32| format!("[camera]\ntheta = {theta}\n{SQUARE}");
    let mut square = Driver::of("a.toml", &with_theta(10));
    square.press("l").save(&with_theta(10).replace("w = 2", "w = 3")).shows("θ 15°");
    square.save(&with_theta(70)).shows("θ 70°");
}

#[test]
fn a_nudge_outlives_a_save_unless_the_save_changes_that_parameter() {
    let mut square = Driver::of("a.toml", SQUARE);
    let width = |driver: &Driver| driver.shown().scene().positions.get(1).x;
    assert_eq!(width(square.press("Plll")), 2.3);
    assert_eq!(width(square.save(&format!("# a remark\n{SQUARE}"))), 2.3);
    assert_eq!(width(square.save(&SQUARE.replace("w = 2", "w = 5"))), 5.0);
    assert_eq!(width(square.press("h\n")), 5.0);
}

#[test]
fn paging_keeps_the_angles_and_frames_a_model_of_another_size() {
    let large = CUBE.replace("v 2 2 2", "v 200 200 200");
    let mut files = Driver::open(vec![source("a.obj", CUBE), source("b.obj", &large)]);
    let before = files.press("lk").shown().camera;
    let after = files.press("n").shows("b.obj 2/2").shown().camera;
    assert_eq!(
        (after.theta, after.phi, after.target),
        (before.theta, before.phi, DVec3::splat(100.0))
    );
    assert!((after.rho / before.rho - 100.0).abs() < 1e-9);
}

#[test]
fn the_copied_command_names_what_differs_from_the_defaults() {
    let mut cube = Driver::of("cube.obj", CUBE);
    let copied = &cube.press("1oacXy").copied;
    assert!(copied.starts_with("facetty - --theta 0 --phi 0 --rho "), "{copied}");
    assert!(
        copied
            .ends_with("--target 1,1,1 --algorithm painter --cull back --section 1,0,0,-1 --ortho"),
        "{copied}"
    );
}

#[test]
fn the_copied_command_overrides_the_scenes_projection_and_names_a_numbered_part() {
    let part = |name: &str| {
        format!(
            "[[object]]\nname = '{name}'\ntype = 'polygon'\nvertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]\n"
        )
    };
    let mut scene =
        Driver::of("a.toml", &format!("[camera]\northo = true\n{}{}", part("2"), part("1")));
    let copied = &scene.press("op y").copied;
    assert!(copied.ends_with("--hide 01 --perspective"), "{copied}");
}

#[test]
fn a_saved_view_keeps_its_lens_in_zooming_and_its_distance_in_resizing() {
    let mut square =
        Driver::of("a.toml", &format!("[[view]]\nname = 'far'\nfov = 20\nrho = 30\n{SQUARE}"));
    square.send(Event::Screen(Size::new(80, 50), LOOK));
    let camera = square.press("v--++\t").shown().camera;
    assert!(camera.fov == 20.0 && (camera.rho - 30.0).abs() < 1e-9, "{camera:?}");
}

#[test]
fn a_point_that_the_section_took_cannot_be_marked() {
    let mut points = Driver::of("a.obj", "v -1 0 0\nv 1 0 0\nv 0 3 0\n");
    points.press("X").click(MouseButton::Right, DVec3::X).shows("nothing to mark");
    points.click(MouseButton::Right, DVec3::NEG_X).shows("A vertex 1");
}

#[test]
fn a_large_count_is_shown_whole_at_every_width() {
    let mut cube = Driver::of("cube.obj", CUBE);
    for width in [80, 120, 170, 200, 250] {
        cube.send(Event::Screen(Size::new(width, 30), LOOK));
        cube.state.frame.as_mut().unwrap().pass.report.counts[1].1 = 12_345_678_901;
        cube.send(Event::Input(Input::FocusGained));
        cube.shows("depth tests 12,345,678,901");
    }
}

#[test]
fn the_fit_key_fills_the_frame_at_any_size_and_then_returns_to_the_orbit() {
    let filled = |driver: &Driver| {
        let (view, mesh) = (driver.state.cell_view().unwrap(), &driver.shown().mesh_spec.whole);
        let offset =
            |vertex| view.project(mesh.position(vertex)).truncate() / view.raster.size() - 0.5;
        (0..8).map(|vertex| 2.0 * offset(vertex).abs().max_element()).fold(0.0, f64::max)
    };
    for keys in ["l", "lo"] {
        let mut cube = Driver::of("cube.obj", CUBE);
        let home = cube.press(keys).shown().camera;
        assert_eq!(cube.press("+Hzz").shown().camera, home);
        assert!((0.97..0.99).contains(&filled(cube.press("z"))));
        cube.send(Event::Screen(Size::new(80, 50), LOOK));
        assert!((0.97..0.99).contains(&filled(&cube)));
    }
}

#[test]
fn a_stray_is_named_and_left_out_until_the_fit_key_takes_it_in() {
    let stray = format!("{CUBE}v 9000 0 0\nv 9000.01 0 0\nv 9000 0.01 0\nf 9 10 11\n");
    let mut cube = Driver::of("stray.obj", &stray);
    let home = cube.shows("Framed without 1 stray face").shown().camera;
    assert_eq!(home, Driver::of("cube.obj", CUBE).shown().camera);
    cube.press("X").shows("section x - 1 = 0").press("((((").shows("section x - 0.8 = 0");
    let all = cube.press("XXXzz").shown().camera;
    assert!((all.target.x - 4500.0).abs() < 0.01 && all.rho > 4500.0);
    assert!(cube.press("-").shown().camera.rho > all.rho);
    assert_eq!(cube.press("zzz").shown().camera, home);
    assert!((cube.press("[Z").shown().camera.target.x - 9000.0).abs() < 0.01);
}

#[test]
fn the_zoom_key_goes_to_the_selected_face_finding_or_part() {
    let mut cube = Driver::of("cube.obj", &CUBE.replace("f 2 3 7 6", "f 6 7 3 2"));
    let home = cube.press("Z").shows("Select a face").shown().camera;
    assert_eq!(cube.press("g2\nZ").shown().camera.target, dvec3(1.0, 1.0, 0.0));
    assert_eq!(cube.press("eZ").shown().camera.target, dvec3(2.0, 1.0, 1.0));
    let lid = cube.press("pZ").shows("Zoomed to lid").shown().camera;
    assert_eq!((lid.target, lid.basis()), (dvec3(1.0, 1.0, 2.0), home.basis()));
    assert!((lid.rho / home.rho - (2f64 / 3.0).sqrt()).abs() < 1e-12);
}

#[test]
fn the_face_table_keeps_its_columns_and_its_scale_at_every_width() {
    let mut house = Driver::of("house.txt", HOUSE);
    let mut slanted = Driver::of("a.obj", "v 0 0 0.2\nv 0.003 0 0.204\nv 0 0.001 0.2\nf 1 2 3\n");
    for width in [80, 100, 120, 200] {
        house.send(Event::Screen(Size::new(width, 50), LOOK));
        slanted.send(Event::Screen(Size::new(width, 50), LOOK));
        let text = house.shows("unscaled").text();
        let rows = text.lines().skip_while(|line| !line.contains("Faces")).skip(1).take(15);
        let rows =
            Vec::from_iter(rows.map(|row| {
                String::from_iter(row.chars().skip(house.state.layout().side.x.into()))
            }));
        for variable in ['x', 'y', 'z'] {
            let columns = Vec::from_iter(rows.iter().filter_map(|row| row.find(variable)));
            assert!(columns.len() > 3 && columns.iter().all(|&at| at == columns[0]), "{text}");
        }
        assert!(rows.concat().replace(' ', "").contains("10.5y+17.5z-157.5"), "{text}");
        let text = slanted.shows("unit normals").text().replace([' ', '0'], "");
        assert!(text.contains("-.8x+.6z-.12"), "{text}");
    }
}

#[test]
fn the_help_shows_every_binding_in_eighty_columns() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.send(Event::Screen(Size::new(80, 24), LOOK));
    let pages = cube.press("?").text() + &cube.press("j").text() + &cube.press("j").text();
    for binding in GROUPS.iter().flat_map(|group| group.bindings) {
        assert!(
            pages.contains(&format!("{:<12}{}", binding.label, binding.help)),
            "{}",
            binding.help
        );
    }
}

#[derive(Clone, Debug)]
enum Stimulus {
    Key(Key),
    Mouse(MouseEventKind, Position),
    Resize(Size, Display),
    Save(usize),
    Time,
}

fn stimulus() -> impl Strategy<Value = Stimulus> {
    let bindings = GROUPS.iter().flat_map(|group| group.bindings);
    let keys = Vec::from_iter(bindings.flat_map(|binding| binding.keys).map(|(key, _)| *key));
    let buttons = [MouseButton::Left, MouseButton::Right].into_iter();
    let kinds = buttons.flat_map(|button| {
        [MouseEventKind::Down(button), MouseEventKind::Drag(button), MouseEventKind::Up(button)]
    });
    let kinds = Vec::from_iter(kinds.chain([MouseEventKind::ScrollUp, MouseEventKind::ScrollDown]));
    let side = || prop_oneof![1..5u16, 1..90u16];
    let displays =
        vec![Display::Blocks, Display::Half, Display::Sextant, Display::Braille, Display::Ascii];
    prop_oneof![
        20 => prop::sample::select(keys).prop_map(Stimulus::Key),
        6 => (prop::sample::select(kinds), 0..90u16, 0..40u16).prop_map(|(kind, x, y)| Stimulus::Mouse(kind, Position::new(x, y))),
        2 => (side(), side(), prop::sample::select(displays)).prop_map(|(width, height, display)| Stimulus::Resize(Size::new(width, height.div_ceil(2)), display)),
        2 => (0..5usize).prop_map(Stimulus::Save),
        2 => Just(Stimulus::Time),
    ]
}

proptest! {
    #![proptest_config(crate::testing::seeded(30))]

    #[test]
    fn any_stream_of_events_leaves_a_sound_camera_and_a_frame_of_the_model(stream in prop::collection::vec(stimulus(), 150)) {
        let mut sources = vec![source("model", CUBE)];
        sources.extend(scene_file::gallery().pop());
        let mut driver = Driver::open(sources);
        driver.send(Event::Screen(Size::new(80, 24), LOOK));
        for stimulus in stream {
            match stimulus {
                Stimulus::Key(Key(modifiers, code)) => driver.send(Event::Input(Input::Key(KeyEvent::new(code, modifiers)))),
                Stimulus::Mouse(kind, cell) => driver.mouse(kind, cell),
                Stimulus::Resize(size, display) => driver.send(Event::Screen(size, DisplayProfile { display, ..LOOK })),
                Stimulus::Save(which) => _ = driver.save([CUBE, HOUSE, SQUARE, "v 0 0 0\nv 1 1 1\n", "v 1 2\nf"][which]),
                Stimulus::Time => [Event::Tick(Duration::from_millis(90)), Event::Rested].into_iter().for_each(|event| driver.send(event)),
            }
            prop_assert!(driver.shown().camera.eye().is_finite() && driver.shown().camera.rho > 0.0);
            prop_assert!(driver.state.current_frame().is_some());
        }
    }
}
