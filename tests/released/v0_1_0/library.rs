//! Every public name of the library, with its signature and its traits.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use facetty::{Camera, Diagnostic, Image, Model, ModelView};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::folder::Folder;

type Loaded = Result<Model, Diagnostic>;

fn cube() -> Model {
    Model::from_bytes("cube.obj", include_bytes!("files/cube.obj")).unwrap()
}

fn alpha(image: &Image, x: usize, y: usize) -> u8 {
    image.rgba[4 * (y * usize::from(image.width) + x) + 3]
}

fn covered(image: &Image) -> usize {
    image.rgba.iter().skip(3).step_by(4).filter(|&&alpha| alpha > 0).count()
}

#[test]
fn functions_keep_their_signatures() {
    fn with_lifetime<'a>(_: &'a Model) {
        let _: fn(&'a Model, Camera) -> ModelView<'a> = ModelView::new;
        let _: fn(ModelView<'a>, Rect, &mut Buffer) = <ModelView<'a> as Widget>::render;
    }
    fn with_any_path(path: impl AsRef<Path>) -> Loaded {
        Model::load(path)
    }
    with_lifetime(&cube());
    let _: fn(&'static str) -> Loaded = with_any_path;
    let _: fn(PathBuf) -> Loaded = Model::load;
    let _: fn(&str, &[u8]) -> Loaded = Model::from_bytes;
    let _: fn(&Model) -> &[Diagnostic] = Model::warnings;
    let _: fn(&Model) -> Camera = Model::camera;
    let _: fn(&Model, &Camera, u16, u16) -> Image = Model::render;
    let _: fn(&mut Camera, f64, f64) = Camera::orbit;
    let _: fn(&mut Camera, f64, f64) = Camera::set_angles;
    let _: fn(&mut Camera, f64) = Camera::zoom;
    // It reads the process's arguments, so the tests of the program are what call it.
    let _: fn() -> ExitCode = facetty::run;
}

#[test]
fn types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn copied<T: Copy>() {}
    fn compared<T: PartialEq>() {}
    fn equated<T: Eq>() {}
    fn error<T: Error + Display>() {}
    fn widget<T: Widget>() {}
    fn shortened<'a>(view: ModelView<'static>) -> ModelView<'a> {
        view
    }
    plain::<Model>();
    plain::<Camera>();
    plain::<Image>();
    plain::<Diagnostic>();
    plain::<ModelView<'static>>();
    copied::<Camera>();
    copied::<ModelView<'_>>();
    compared::<Camera>();
    equated::<Image>();
    equated::<Diagnostic>();
    error::<Diagnostic>();
    widget::<ModelView<'_>>();
    let _ = shortened;
}

#[test]
fn an_image_has_four_bytes_a_pixel_on_a_transparent_background() {
    let model = cube();
    let image = model.render(&model.camera(), 48, 24);
    assert_eq!((alpha(&image, 24, 12), alpha(&image, 0, 0)), (255, 0));
    let copy = model.clone();
    assert!(copy.render(&copy.camera(), 48, 24) == image.clone());
    assert!(!format!("{model:?}").is_empty() && !format!("{image:?}").is_empty());
    let Image { width, height, rgba, .. } = image;
    let (width, height, rgba): (u16, u16, Vec<u8>) = (width, height, rgba);
    assert_eq!((width, height, rgba.len()), (48, 24, 4 * 48 * 24));
    assert!(model.render(&model.camera(), 0, 0).rgba.is_empty());
}

#[test]
fn rows_run_from_the_top_and_channels_from_red() {
    let scene = "up = 'y'\n[camera]\ntheta = 0\nphi = 0\nrho = 1\nfov = 90\ntarget = [0, 0, 0]\n\
        [[object]]\ntype = 'polygon'\ncolor = '#ff0000'\n\
        vertices = [[-1, 0, 0], [0, 0, 0], [0, 1, 0], [-1, 1, 0]]\n";
    let model = Model::from_bytes("corner.toml", scene.as_bytes()).unwrap();
    let image = model.render(&model.camera(), 32, 32);
    let quarters = [(8, 8), (24, 8), (8, 24), (24, 24)].map(|(x, y)| alpha(&image, x, y));
    assert_eq!(quarters, [255, 0, 0, 0]);
    let pixel = &image.rgba[4 * (8 * 32 + 8)..];
    assert!(pixel[0] > pixel[1].max(pixel[2]));
}

#[test]
fn a_camera_turns_by_degrees_and_zooms_by_a_factor() {
    let model = cube();
    let (mut turned, mut placed) = (model.camera(), model.camera());
    turned.set_angles(350.0, 10.0);
    turned.orbit(40.0, 15.0);
    assert_ne!(turned, placed);
    placed.set_angles(30.0, 25.0);
    assert_eq!(turned, placed);

    for factor in [0.0, -1.0, f64::NAN] {
        turned.zoom(factor);
        assert_eq!(turned, placed);
    }
    turned.zoom(0.5);
    assert!(covered(&model.render(&turned, 32, 32)) < covered(&model.render(&placed, 32, 32)));
}

#[test]
fn a_file_loads_with_what_it_names_and_tells_what_is_missing() {
    let folder = Folder::new();
    for name in ["cube.obj", "textured.obj", "version-1.toml", "more-keys.toml"] {
        assert!(Model::load(folder.path(name)).unwrap().warnings().is_empty(), "{name}");
    }
    let model = Model::load(folder.path("warning.obj").as_path()).unwrap();
    assert!(model.warnings().iter().any(|warning| warning.to_string().contains("absent.mtl")));
}

#[test]
fn a_diagnostic_is_one_line_that_starts_with_its_place() {
    let error = Model::from_bytes("broken.obj", include_bytes!("files/broken.obj")).unwrap_err();
    assert_eq!(error, error.clone());
    let boxed: Box<dyn Error + Send + Sync> = error.clone().into();
    assert!(boxed.to_string().starts_with("broken.obj:2: ") && !boxed.to_string().contains('\n'));
    let missing = Model::load("no-such.stl").unwrap_err();
    assert!(missing.to_string().starts_with("no-such.stl: "));
    assert_ne!(missing, error);
}

#[test]
fn the_widget_draws_inside_its_area() {
    let model = cube();
    let (whole, area) = (Rect::new(0, 0, 40, 16), Rect::new(10, 2, 24, 12));
    let (blank, mut buffer) = (Buffer::empty(whole), Buffer::empty(whole));
    let view = ModelView::new(&model, model.camera());
    view.render(area, &mut buffer);
    assert!(!format!("{view:?}").is_empty());
    assert_ne!(buffer[(22, 8)], blank[(22, 8)]);
    for outside in whole.positions().filter(|&position| !area.contains(position)) {
        assert_eq!(buffer[outside], blank[outside]);
    }
}
