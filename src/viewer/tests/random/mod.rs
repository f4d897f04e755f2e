//! No stream of events may leave the viewer unsound.

mod crossing;
mod files;
mod stream;

use proptest::prelude::*;

use super::*;
use crate::viewer::keys::Context;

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

impl Driver {
    /// `save` changes the files in one of several ways.
    fn undergo(&mut self, stimulus: Stimulus, save: impl FnOnce(&mut Self, usize)) {
        match stimulus {
            Stimulus::Key(Key(modifiers, code)) => {
                self.send(Event::Input(Input::Key(KeyEvent::new(code, modifiers))))
            }
            Stimulus::Mouse(kind, cell) => self.mouse(kind, cell),
            Stimulus::Resize(size, display) => {
                self.send(Event::Screen(size, DisplayProfile { display, ..LOOK }))
            }
            Stimulus::Save(which) => save(self, which),
            Stimulus::Time => [Event::Tick(Duration::from_millis(90)), Event::Rested]
                .into_iter()
                .for_each(|event| self.send(event)),
        }
        assert!(self.shown().camera.eye().is_finite() && self.shown().camera.rho > 0.0);
        assert!(self.state.current_frame().is_some());
    }
}

/// The keys of a series, and the saves of its solver, come far more often than among all stimuli.
fn stimulus_in_series() -> impl Strategy<Value = Stimulus> {
    let bindings = GROUPS
        .iter()
        .filter(|group| group.context == Context::Time)
        .flat_map(|group| group.bindings);
    let keys = Vec::from_iter(bindings.flat_map(|binding| binding.keys).map(|(key, _)| *key));
    prop_oneof![
        3 => stimulus(),
        3 => prop::sample::select(keys).prop_map(Stimulus::Key),
        2 => (0..200usize).prop_map(Stimulus::Save),
        2 => Just(Stimulus::Time),
    ]
}

fn write_or_wait(solver: &Solver, driver: &mut Driver, which: usize) {
    let step = which / 10;
    match which % 10 {
        0 => solver.write("run.pvd", &Solver::list(step)),
        1 => solver.write("run.pvd", &Solver::list(20)[..40 * step]),
        2 => solver.write(&format!("steps/{step}.ply"), &Solver::step(step)[..9 * step]),
        3 => solver.write_step(step),
        4 => driver.send(Event::FileSaved),
        5 => driver.send(Event::StepOverdue),
        6 | 7 => _ = driver.poll_after(step as f64),
        _ => _ = driver.finish_load(),
    }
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
            driver.undergo(stimulus, |driver, which| _ = driver.save([CUBE, HOUSE, SQUARE, "v 0 0 0\nv 1 1 1\n", "v 1 2\nf"][which]));
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(16))]

    #[test]
    fn after_any_stream_of_events_a_mended_series_shows_its_last_step(
        stream in prop::collection::vec(stimulus_in_series(), 100),
        name in prop::sample::select(vec!["run.pvd", "steps"]),
        is_slow: bool,
    ) {
        let solver = Solver::with_steps(18);
        let mut driver = solver.view(name);
        driver.is_slow = is_slow;
        for stimulus in stream {
            driver.undergo(stimulus, |driver, which| write_or_wait(&solver, driver, which));
            prop_assert!(driver.state.playback.as_ref().unwrap().loaded_count() <= 16);
        }
        (0..20).for_each(|step| solver.write_step(step));
        solver.write("run.pvd", &Solver::list(20));
        driver.poll_after(1.0).poll_after(9.0).press("\x1b\x1b\x1b⇥").send(Event::FileSaved);
        driver.finish_load().finish_load();
        prop_assert_eq!((&driver.state.error, driver.shown().scene().positions.get(1).x), (&None, 20.0));
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(12))]

    #[test]
    fn after_any_stream_of_events_an_animation_still_reaches_its_end(stream in prop::collection::vec(stimulus_in_series(), 100)) {
        let saves = [animation::TRIANGLE, animation::TRIANGLE, include_str!("../../../../tests/data/animated/arm-text.fbx"), CUBE, "{"];
        let mut driver = Driver::of("model", saves[0]);
        for stimulus in stream {
            driver.undergo(stimulus, |driver, which| _ = driver.save(saves[which % saves.len()]));
        }
        driver.press("\x1b\x1b\x1b").save(CUBE).save(saves[0]).press("⇥");
        prop_assert_eq!(driver.shown().scene().positions.get(0).x, 10.0);
    }
}
