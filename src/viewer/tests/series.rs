//! These tests move through a series, and follow a solver that writes one.

use super::*;
use crate::viewer::playback::Playback;

impl Driver {
    fn playback(&self) -> &Playback {
        self.state.playback.as_ref().unwrap()
    }

    /// Returns the index of the drawn step, by the width of its rectangle.
    fn drawn_step(&self) -> usize {
        self.state.current_frame().unwrap().mesh.bounds.unwrap().max.x as usize - 1
    }

    fn scale(&self) -> [f64; 2] {
        let scale = self.state.current_frame().unwrap().mesh.field.as_ref().unwrap().scale;
        [scale.min, scale.max]
    }

    fn tick(&mut self) -> &mut Self {
        self.send(Event::Tick(self.state.tick_interval().unwrap()));
        self
    }

    #[track_caller]
    fn has_no_error(&mut self) -> &mut Self {
        assert_eq!(self.state.error, None);
        self
    }
}

#[test]
fn keys_and_the_mouse_step_and_jump_and_the_time_line_follows() {
    let solver = Solver::with_steps(21);
    let mut run = solver.view("run.pvd");
    run.shows("paused ●─").shows("t = 0 step 1 of 21");
    assert_eq!(run.press("...,").shows("t = 1 step 3 of 21").drawn_step(), 2);
    assert_eq!(run.press(">><").drawn_step(), 4);
    assert_eq!(
        run.press("⇥.").shows("following ━").shows("━● t = 10 step 21 of 21").drawn_step(),
        20
    );
    assert!(run.press("y").copied.contains(" --time 10"));
    assert_eq!(run.press("⇤,").drawn_step(), 0);
    let line = run.text().lines().nth(22).unwrap().to_owned();
    let end = line.chars().position(|c| c == 't').unwrap() as u16 - 2;
    run.mouse(MouseEventKind::Down(MouseButton::Left), Position::new(end, 22));
    assert_eq!(run.drawn_step(), 20);
}

#[test]
fn a_time_opens_the_nearest_step_of_a_folder_or_of_a_list_with_any_name() {
    let solver = Solver::with_steps(5);
    solver.write("results", &Solver::list(5));
    for (name, time) in [("steps", 2.8), ("results", 1.4)] {
        let mut launch = ViewerOptions { sources: vec![solver.source(name)], ..Default::default() };
        launch.options.time = Some(time);
        let mut run = Driver::launch(launch);
        assert_eq!(run.shows("step 4 of 5").press(",").drawn_step(), 2);
    }
}

#[test]
fn a_list_that_has_become_a_single_model_is_shown_as_one() {
    let solver = Solver::with_steps(2);
    solver.write("results", &Solver::list(2));
    let mut run = solver.view("results");
    solver.write("results", CUBE);
    run.poll_after(0.2).poll_after(9.0).has_no_error();
    assert_eq!(run.shown().scene().faces.len(), 6);
    assert!(!run.state.is_series);
}

#[test]
fn new_steps_are_announced_and_one_that_is_followed_outdates_the_last_message() {
    let solver = Solver::with_steps(4);
    solver.write("run.pvd", &Solver::list(2));
    let mut run = solver.view("run.pvd");
    solver.write("run.pvd", &Solver::list(3));
    run.press("b\\\x1b").poll_after(0.2).poll_after(9.0).shows("There are new steps; End follows");
    run.press("⇥\\X").shows("Section across x");
    solver.write("run.pvd", &Solver::list(4));
    run.poll_after(0.2).poll_after(9.0).shows("Beyond the scale");
}

#[test]
fn playing_draws_every_step_in_turn_with_few_in_memory_and_stops_at_the_end() {
    let solver = Solver::with_steps(60);
    let mut run = solver.view("run.pvd");
    assert_eq!(run.press(" ").state.tick_interval(), Some(Duration::from_millis(40)));
    for step in 1..60 {
        assert_eq!(run.tick().drawn_step(), step);
        assert!(run.playback().loaded_count() <= 16);
        assert!((step..60).take(12).all(|ahead| run.playback().get(ahead).is_some()));
    }
    assert_eq!(run.state.tick_interval(), None);
    assert_eq!(run.press(" ;").drawn_step(), 0);
    assert_eq!(run.state.tick_interval(), Some(Duration::from_millis(80)));
    assert_eq!(run.press(" ").state.tick_interval(), None);
}

#[test]
fn the_camera_the_section_and_the_scale_stay_put_until_the_key_rescales() {
    let solver = Solver::with_steps(5);
    let mut run = solver.view("run.pvd");
    let view = |run: &Driver| (run.shown().camera, run.shown().mesh_spec.cutaway.clone());
    let before = view(run.press("bl+XX"));
    assert_eq!(run.press("..").shows(r"Beyond the scale; \ rescales").scale(), [0.0, 1.0]);
    assert_eq!(run.press("\\").scale(), [20.0, 21.0]);
    assert_eq!(run.press("⇥").scale(), [20.0, 21.0]);
    assert_eq!(view(&run), before);
    assert_eq!(run.press("b,").scale(), [0.0, 5.0]);
}

#[test]
fn a_uniform_first_step_does_not_set_the_scale() {
    let solver = Solver::with_steps(3);
    solver.write("steps/0.ply", &Solver::step(0).replace("0 1\n", "0 0\n"));
    assert_eq!(solver.view("run.pvd").press("b..").scale(), [10.0, 11.0]);
}

#[test]
fn a_part_stays_hidden_across_a_step_that_lacks_it() {
    let solver = Solver::with_steps(3);
    let entry = |(time, name, step)| {
        format!("<DataSet timestep='{time}' name='{name}' file='steps/{step}.ply'/>")
    };
    let entries = [(0, "air", 0), (0, "wing", 1), (1, "wing", 1), (2, "wing", 1), (2, "air", 2)];
    solver.write(
        "run.pvd",
        &format!("<VTKFile type='Collection'>{}</VTKFile>", entries.map(entry).concat()),
    );
    let mut run = solver.view("run.pvd");
    run.press("p .").shows("[x] wing").press(".").shows("[x] wing").shows("[ ] air");
}

#[test]
fn steps_on_a_still_mesh_share_its_bvh_and_show_their_own_values() {
    let solver = Solver::with_steps(3);
    solver.write("steps/1.ply", &Solver::step(0).replace("0 1\n", "0 7\n"));
    let mut run = solver.view("run.pvd");
    let first = run.shown().mesh_spec.whole.clone();
    assert_eq!(run.press(".b").scale(), [0.0, 7.0]);
    assert!(std::ptr::eq(run.shown().mesh_spec.whole.bvh(), first.bvh()));
    assert!(!std::ptr::eq(run.press(".").shown().mesh_spec.whole.bvh(), first.bvh()));
}

#[test]
fn cells_that_move_keep_their_triangles_and_are_drawn_where_they_are() {
    let solver = Solver::with_steps(2);
    for width in [1, 2] {
        let text = format!(
            "# vtk DataFile Version 4.2\n\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n\
             0 0 0 {width} 0 0 {width} 1 0 0 1 0\nPOLYGONS 1 5\n4 0 1 2 3\n"
        );
        solver.write(&format!("steps/{}.ply", width - 1), &text);
    }
    let mut run = solver.view("run.pvd");
    let first = run.shown().mesh_spec.whole.clone();
    assert_eq!(run.press(".").drawn_step(), 1);
    let second = &run.shown().mesh_spec.whole;
    assert!(std::ptr::eq(second.triangles(), first.triangles()));
    assert!(second.space.to_file(second.position(1)).abs_diff_eq(glam::DVec3::X * 2.0, 1e-6));
}

#[test]
fn a_slow_load_holds_up_no_key_and_a_held_key_still_moves_the_picture() {
    let solver = Solver::with_steps(60);
    let mut run = solver.view("run.pvd");
    run.is_slow = true;
    run.press(&".".repeat(30)).shows("loading").shows("○").shows("step 13 of 60");
    run.press("1l").shows("θ 5°");
    assert_eq!(run.finish_load().drawn_step(), 13);
    assert_eq!(run.finish_load().drawn_step(), 30);
    assert_eq!(run.press("⇥").finish_load().drawn_step(), 59);
    // A playback waits for its next step, and skips none.
    assert_eq!(run.press(" ").finish_load().tick().tick().drawn_step(), 0);
    assert_eq!(run.finish_load().state.tick_interval(), Some(Duration::ZERO));
    assert_eq!(run.tick().drawn_step(), 1);
}

#[test]
fn a_new_step_appears_once_it_is_quiet_and_is_followed_only_from_the_last() {
    for name in ["run.pvd", "steps"] {
        let solver = Solver::with_steps(2);
        let mut run = solver.view(name);
        let add =
            |step| (solver.write_step(step), solver.write("run.pvd", &Solver::list(step + 1)));
        add(2);
        run.poll_after(0.2).shows("step 1 of 2").poll_after(0.6).shows("step 1 of 3").press("⇥");
        add(3);
        run.poll_after(0.2).shows("Waiting for 3.ply").poll_after(0.6).shows("step 4 of 4");
        // A step is finished once the next has begun, however fast they come.
        (4..7).for_each(|step| _ = add(step));
        assert_eq!(run.poll_after(0.1).drawn_step(), 5);
    }
}

#[test]
fn a_step_that_is_listed_early_or_half_written_is_waited_for() {
    let solver = Solver::with_steps(1);
    let mut run = solver.view("run.pvd");
    solver.write("run.pvd", &Solver::list(200));
    run.poll_after(0.2).poll_after(60.0).shows("step 1 of 1").shows("Waiting for 1.ply");
    solver.write("steps/1.ply", &Solver::step(1)[..100]);
    run.poll_after(0.2).poll_after(2.0).shows("step 1 of 1");
    assert_eq!(run.poll_after(3.0).has_no_error().shows("waiting").drawn_step(), 0);
    solver.write("steps/1.ply", &Solver::step(1)[..170]);
    run.send(Event::StepOverdue);
    run.has_no_error().shows("Waiting for 1.ply");
    solver.write_step(1);
    run.send(Event::FileSaved);
    assert_eq!(run.has_no_error().drawn_step(), 1);
}

#[test]
fn a_step_that_stays_broken_stops_the_playback_with_an_error_over_the_last_good_one() {
    let solver = Solver::with_steps(4);
    solver.write("steps/2.ply", &Solver::step(2).replace("4 0 1 2 3", "4 0 1 2 x"));
    let mut run = solver.view("run.pvd");
    run.press(" ").tick().tick().tick().has_no_error().send(Event::StepOverdue);
    run.shows("2.ply:15: ").shows("last good model").shows("broken").shows("step 2 of 4");
    assert_eq!((run.drawn_step(), run.state.tick_interval()), (1, None));
    assert_eq!(run.press(" ").tick().has_no_error().drawn_step(), 3);
}

#[test]
fn a_list_that_is_cut_at_any_byte_loses_no_step_until_it_stays_so() {
    let solver = Solver::with_steps(3);
    let (mut run, list) = (solver.view("run.pvd"), Solver::list(3));
    run.press("⇥");
    for length in 0..list.len() {
        solver.write("run.pvd", &list[..length]);
        run.poll_after(0.01).has_no_error().shows("step 3 of 3");
    }
    solver.write("run.pvd", "");
    run.poll_after(0.2).poll_after(9.0).shows("run.pvd: the file is empty");
    // A solver that starts again writes a shorter list.
    solver.write("run.pvd", &Solver::list(2));
    assert_eq!(run.poll_after(0.2).has_no_error().drawn_step(), 1);
}

#[test]
fn a_series_may_be_opened_before_its_first_step_is_written() {
    let solver = Solver::with_steps(0);
    let mut run = solver.view("run.pvd");
    run.press(" .").has_no_error().poll_after(9.0).shows("the series has no steps");
    solver.write("run.pvd", &Solver::list(1));
    run.poll_after(0.2).has_no_error().shows("Waiting for 0.ply");
    solver.write_step(0);
    run.send(Event::FileSaved);
    assert_eq!(run.drawn_step(), 0);
}

#[test]
fn paging_frames_numbered_models_that_lie_apart_and_leaves_a_series_for_the_next_file() {
    let solver = Solver::with_steps(9);
    let mut run = solver.view("steps");
    assert_eq!(run.press("N").shows("8.ply").shown().camera.target, dvec3(4.5, 0.5, 0.0));
    let mut both = Driver::open(vec![solver.source("run.pvd"), source("cube.obj", CUBE)]);
    assert!(!both.press(".n").shows("cube.obj 2/2").text().contains("step 2 of"));
    both.press("n").shows("step 1 of 9");
}
