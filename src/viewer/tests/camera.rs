//! These tests move and fit the camera.

use super::*;

#[test]
fn keys_orbit_by_five_degrees_and_the_panel_follows() {
    let mut house = Driver::of("house.txt", HOUSE);
    house.press("1llk").shows("θ 280° φ 5°").press("hhhjj").shows("θ 265° φ -5°");
    house.press("7").shows("u3 ( 0.000, 0.000, -1.000)").press("k").shows("φ 95°");
}

#[test]
fn face_on_looks_at_the_front_and_then_at_the_back() {
    let mut house = Driver::of("house.txt", HOUSE);
    house.press("g5\nF").shows("angle 0.0°").press("F").shows("angle 180.0°");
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
    let turned = cube.press("eZ").shown().camera;
    assert_eq!(turned.target, dvec3(2.0, 1.0, 1.0));
    let lid = cube.press("pZ").shows("Zoomed to lid").shown().camera;
    assert_eq!((lid.target, lid.basis()), (dvec3(1.0, 1.0, 2.0), turned.basis()));
    assert!((lid.rho / home.rho - (2f64 / 3.0).sqrt()).abs() < 1e-12);
}
