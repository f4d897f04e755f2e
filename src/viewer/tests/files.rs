//! These tests save, adjust and page through files.

use super::*;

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
