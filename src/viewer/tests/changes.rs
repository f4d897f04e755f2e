//! These tests save a model, and look at what changed.

use super::*;
use crate::formats::{Against, LoadOptions};

fn cube_of_height(height: f64) -> String {
    CUBE.replace(" 2\nv", &format!(" {height}\nv")).replace(" 2\no", &format!(" {height}\no"))
}

fn greatest_distance(viewer: &Driver) -> Option<f64> {
    let field = viewer.state.frame.as_ref()?.mesh.field.as_ref()?;
    Some(field.statistics.range?[1])
}

fn has_ghost(viewer: &Driver) -> bool {
    let pixels = &viewer.state.frame.as_ref().unwrap().picture.pixels;
    pixels.iter().any(|pixel| {
        let [r, g, b] = [pixel.r, pixel.g, pixel.b].map(f64::from);
        // A terminal whose background is unknown shows only the pixels that are mostly opaque.
        pixel.is_mostly_opaque() && r > 150.0 && (0.38..0.46).contains(&(g / r)) && b < g
    })
}

#[test]
fn a_save_gives_the_change_in_size_and_volume_at_any_width() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.save(&cube_of_height(3.0))
        .shows("2 × 2 × 3 (was 2 × 2 × 2), volume 12 (+4), 6 faces; @ shows");
    cube.send(Event::Screen(Size::new(64, 24), LOOK));
    cube.save(&cube_of_height(0.5)).shows("Reloaded: size z -2.5, volume -10; @ shows where");
    cube.save(&cube_of_height(0.5).replace("f 4 3 2 1\n", "")).shows("not closed; 1 hole (e)");
}

#[test]
fn a_key_colours_each_save_by_its_change_and_shows_removed_material() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("b@").shows("The next save");
    cube.save(&cube_of_height(2.5)).shows("Field: distance").shows("volume 10 (+2)");
    assert_eq!((greatest_distance(&cube), has_ghost(&cube)), (Some(0.5), false));
    cube.save(&cube_of_height(1.5));
    assert_eq!((greatest_distance(&cube), has_ghost(&cube)), (Some(1.0), true));
    assert!(cube.press("y").copied.contains("--field x"));
    assert!(
        !has_ghost(cube.press("@").shows("Field: x")) && cube.shown().scene().fields().is_empty()
    );
    let other_diagonal = cube_of_height(1.5).replace("f 5 6 7 8", "f 6 7 8\nf 6 8 5");
    cube.save(&other_diagonal).shows("volume 6 (same)").press("@").shows("The shape is as it was");
}

#[test]
fn the_older_model_of_the_flag_stays_through_saves() {
    let against = Some(Against { source: source("old.obj", CUBE), fill: Default::default() });
    let options = LoadOptions { against, ..LoadOptions::default() };
    let sources = vec![source("new.obj", &cube_of_height(2.5))];
    let mut cube = Driver::launch(ViewerOptions { sources, options, ..ViewerOptions::default() });
    assert_eq!(greatest_distance(&cube), Some(0.5));
    assert_eq!(greatest_distance(cube.save(&cube_of_height(3.0))), Some(1.0));
    assert_eq!(greatest_distance(cube.press("@")), None);
    assert!(cube.press("@y").shows("Field: distance").copied.contains("--against"));
}

#[test]
fn a_save_that_outgrows_the_picture_names_the_key_that_fits_it() {
    let mut cube = Driver::of("cube.obj", CUBE);
    assert!(!cube.save(&cube_of_height(3.0)).text().contains("fits it"));
    cube.save(&cube_of_height(30.0)).shows("z fits it").save(CUBE).shows("z fits it");
}

#[test]
fn adjustments_in_a_row_are_compared_with_the_model_before_the_first() {
    let mut square = Driver::of("square.toml", SQUARE);
    square.press("Plll\x1b@");
    let width = square.shown().mesh_spec.whole.bounds.unwrap().size().x;
    assert!(width > 2.0 && (greatest_distance(&square).unwrap() - (width - 2.0)).abs() < 1e-6);
}

#[test]
fn a_mended_connection_keeps_the_version_before_unless_the_file_has_changed() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.save(&cube_of_height(2.5)).press("@");
    for (height, distance) in [(2.5, 0.5), (3.5, 1.0)] {
        cube.send(Event::ConnectionLost(crate::remote::Error::LoginFailed(String::new())));
        assert_eq!(greatest_distance(cube.save(&cube_of_height(height))), Some(distance));
    }
}
