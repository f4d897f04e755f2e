//! No stream of events may leave the viewer unsound.

use proptest::prelude::*;

use super::*;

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
