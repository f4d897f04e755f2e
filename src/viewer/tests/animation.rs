use super::*;

/// Its clips last 2 s. `Slide` moves it from x = 0 to 10, and `Grow` triples it at z = 1.
pub(super) const TRIANGLE: &str = include_str!("../../../tests/data/animated/triangle.gltf");

impl Driver {
    fn elapse(&mut self, milliseconds: u64) -> &mut Self {
        self.send(Event::Tick(Duration::from_millis(milliseconds)));
        self
    }

    fn drawn_vertex(&self, vertex: u32) -> DVec3 {
        self.state.current_frame().unwrap().mesh.scene.positions.get(vertex)
    }
}

#[test]
fn a_model_opens_in_its_default_pose_and_keys_move_through_its_clips() {
    let mut driver = Driver::of("t.gltf", TRIANGLE);
    assert_eq!(driver.shows("default pose; / for 2 animations").drawn_vertex(0), DVec3::Z);
    assert_eq!(
        driver.press("....").shows("Slide t = 0.100 of 2.000 s").drawn_vertex(0),
        DVec3::X * 0.5
    );
    assert_eq!(driver.press(">").drawn_vertex(0), DVec3::X * 1.5);
    assert_eq!(
        driver.press("/⇥").shows("Grow t = 2.000").drawn_vertex(1),
        DVec3::new(3.0, 0.0, 1.0)
    );
    assert!(driver.press("y").copied.contains("--animation Grow --time 2"));
    assert_eq!(driver.press("/").shows("default pose").drawn_vertex(1), DVec3::new(1.0, 0.0, 1.0));
}

#[test]
fn a_playback_keeps_time_loops_and_pauses_on_what_is_seen() {
    let mut driver = Driver::of("t.gltf", TRIANGLE);
    // Each tick shows the pose that the one before it asked for.
    assert_eq!(driver.press(" ").elapse(500).elapse(1700).shows("playing").drawn_vertex(0).x, 2.5);
    assert!((driver.elapse(300).drawn_vertex(0).x - 1.0).abs() < 1e-12);
    driver.press(" ").elapse(300).shows("paused").shows("t = 0.200");
    assert_eq!(driver.state.tick_interval(), None);
}

#[test]
fn the_camera_holds_the_clip_and_a_paused_pose_is_picked_where_it_is() {
    let mut driver = Driver::of("t.gltf", TRIANGLE);
    let camera = driver.press(".").shown().camera;
    assert_eq!(camera.target, DVec3::new(5.5, 0.5, 0.0));
    assert_eq!(driver.press("⇥").shown().camera, camera);
    driver.click(MouseButton::Left, DVec3::new(10.3, 0.3, 0.0));
    assert_eq!(driver.shown().selected, Some(0));
}

#[test]
fn a_save_keeps_the_clip_and_the_time_while_the_file_has_the_clip() {
    let mut driver = Driver::of("t.gltf", TRIANGLE);
    assert_eq!(driver.press("//⇥").save(TRIANGLE).drawn_vertex(1).x, 3.0);
    driver.save(&TRIANGLE.replace("Grow", "Swell")).shows("default pose");
    assert!(driver.save(CUBE).state.layout().timeline.is_empty());
}
