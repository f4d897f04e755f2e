//! A renderer keeps its buffers, and nothing of its earlier pictures.

use super::*;

#[test]
fn a_renderer_that_is_used_again_draws_what_a_new_one_does() {
    let mut scene = Scene::sphere(2);
    scene.append(&pane(0.0, 1.5));
    let (mesh, mut used, overlays) = (Mesh::of(scene), Renderer::default(), &Overlays::default());
    // The larger sizes gather occlusion on the coarser grid.
    for (side, distance) in [(310, 2.0), (310, 9.0), (37, 3.0), (37, 1.2), (301, 5.0)] {
        let camera = &camera(dvec3(1.0, 0.4, 0.3) * distance, Projection::Perspective);
        let settings = &Settings { samples: Some(2), ..Settings::default() };
        let spec = FrameSpec {
            mesh: &mesh,
            camera,
            raster: Raster::square(side + 3, side),
            settings,
            overlays,
        };
        let [mut again, mut fresh] = [Picture::default(), Picture::default()];
        used.render(spec, &Progress::default(), &mut again).unwrap();
        Renderer::default().render(spec, &Progress::default(), &mut fresh).unwrap();
        assert!(
            again == fresh && fresh.pixels.iter().any(|pixel| pixel.a > 0),
            "{side}, {distance}"
        );
    }
}

#[test]
fn a_renderer_keeps_nothing_of_its_earlier_frames() {
    let (mesh, mut renderer) = (Mesh::of(Scene::cube()), Renderer::default());
    let (plain, measured) = (
        Overlays::default(),
        Overlays { measure: vec![DVec3::Y * -9.0, DVec3::Y * 9.0], ..Overlays::default() },
    );
    let usual = Settings::default();
    for (y, settings, overlays) in [
        (-6.0, usual, &plain),
        (6.0, usual, &plain),
        (0.0, Settings { grid: true, ..usual }, &plain),
        (-6.0, usual, &plain),
        (0.0, usual, &measured),
        (6.0, usual, &plain),
        (-6.0, Settings { shading: Shading::Flat, ..usual }, &plain),
        (0.0, usual, &plain),
    ] {
        let camera =
            Camera { target: DVec3::Y * y, ..camera(DVec3::X * 2.0, Projection::Parallel) };
        let spec = FrameSpec {
            mesh: &mesh,
            camera: &camera,
            raster: Raster::square(200, SIDE),
            settings: &settings,
            overlays,
        };
        let [reused, fresh] = [&mut renderer, &mut Renderer::default()].map(|renderer| {
            let mut picture = Picture::default();
            renderer.render(spec, &Progress::default(), &mut picture).unwrap();
            picture
        });
        assert!(reused == fresh && fresh.pixels.iter().any(|pixel| pixel.a > 0), "at {y}");
    }
}
