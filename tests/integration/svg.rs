//! An SVG, rasterised by another program, looks like the PNG of the same view.

use std::path::Path;

use assert_cmd::Command;
use image::{Rgba, RgbaImage};
use resvg::{tiny_skia, usvg};

const VIEWS: [&[&str]; 7] = [
    &["scenes/house.txt"],
    &["scenes/house.txt", "--theta", "135", "--phi", "45", "--ortho"],
    &["scenes/house.txt", "--theta", "30", "--phi", "-45", "--cull", "back"],
    &["scenes/house.txt", "--rho", "2", "--fov", "90"],
    &["scenes/planks.toml"],
    &["scenes/pierced.toml"],
    &["scenes/pentagram.toml"],
];

fn render(arguments: &[&str], file: &Path) -> assert_cmd::assert::Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command.args(["render", "--size", "320x240", "-o"]).arg(file).args(arguments).assert()
}

fn rasterised(svg: &Path) -> RgbaImage {
    let text = std::fs::read_to_string(svg).unwrap();
    let tree = usvg::Tree::from_str(&text, &Default::default(), &Default::default()).unwrap();
    let size = tree.size().to_int_size();
    let mut pixmap = tiny_skia::Pixmap::new(size.width(), size.height()).unwrap();
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
    RgbaImage::from_raw(size.width(), size.height(), pixmap.take()).unwrap()
}

/// The PNG and the rasterised SVG.
fn both(view: &[&str], flags: &[&str]) -> [RgbaImage; 2] {
    let folder = tempfile::tempdir().unwrap();
    let [png, svg] = ["view.png", "view.svg"].map(|name| folder.path().join(name));
    render(&[view, flags].concat(), &png).success();
    render(&[view, flags].concat(), &svg).success();
    let pictures = [image::open(png).unwrap().into_rgba8(), rasterised(&svg)];
    assert_eq!(pictures[0].dimensions(), pictures[1].dimensions());
    pictures
}

fn about(picture: &RgbaImage, x: u32, y: u32, reach: u32) -> impl Iterator<Item = &Rgba<u8>> {
    let span = move |middle: u32| middle.saturating_sub(reach)..=middle + reach;
    span(y).flat_map(move |y| span(x).filter_map(move |x| picture.get_pixel_checked(x, y)))
}

fn difference(a: &Rgba<u8>, b: &Rgba<u8>) -> u8 {
    a.0.iter().zip(b.0).map(|(a, b)| a.abs_diff(b)).max().unwrap()
}

/// How many pixels of the PNG are away from any edge and not background, and the most that the
/// SVG differs at any that is away from an edge.
fn compare_fills([png, svg]: &[RgbaImage; 2], background: Rgba<u8>) -> (usize, u8) {
    let plain =
        Vec::from_iter(png.enumerate_pixels().filter(|&(x, y, pixel)| {
            about(png, x, y, 2).all(|other| difference(pixel, other) <= 1)
        }));
    let differences = plain.iter().map(|&(x, y, pixel)| difference(pixel, svg.get_pixel(x, y)));
    (plain.iter().filter(|(.., pixel)| **pixel != background).count(), differences.max().unwrap())
}

#[test]
fn filled_faces_have_the_colours_of_the_png() {
    /// A path has one colour, while a highlight varies across a face of the PNG.
    const HIGHLIGHT: u8 = 12;
    for shading in ["flat", "sides"] {
        for view in VIEWS {
            let pictures = both(view, &["--shading", shading, "--background", "black"]);
            let (compared, worst) = compare_fills(&pictures, Rgba([0, 0, 0, 255]));
            assert!(
                compared > 2000 && worst <= HIGHLIGHT,
                "{view:?} {shading}: {compared}, {worst}"
            );
        }
    }
}

/// The inked pixels of one drawing, and those with no ink within two pixels in the other.
fn stray_ink(drawing: &RgbaImage, other: &RgbaImage) -> (usize, usize) {
    let inked = Vec::from_iter(drawing.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 64));
    let stray = inked.iter().filter(|&&(x, y, _)| about(other, x, y, 2).all(|pixel| pixel[3] < 32));
    (inked.len(), stray.count())
}

#[test]
fn line_drawings_have_the_strokes_of_the_png() {
    for shading in ["hidden-line", "wire"] {
        for view in VIEWS {
            let [png, svg] = both(view, &["--shading", shading, "--background", "transparent"]);
            for (inked, stray) in [stray_ink(&png, &svg), stray_ink(&svg, &png)] {
                assert!(
                    inked > 200 && stray * 100 < inked,
                    "{view:?} {shading}: {stray} of {inked}"
                );
            }
        }
    }
}

#[test]
fn the_comparison_tells_a_wire_drawing_from_a_hidden_line_one() {
    let [wire, _] = both(VIEWS[0], &["--shading", "wire", "--background", "transparent"]);
    let [_, hidden] = both(VIEWS[0], &["--shading", "hidden-line", "--background", "transparent"]);
    let (inked, stray) = stray_ink(&wire, &hidden);
    assert!(stray * 10 > inked, "{stray} of {inked}");
}

#[test]
fn a_shading_that_needs_pixels_is_refused_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    render(&["scenes/house.txt", "--shading", "id"], &folder.path().join("mask.svg")).code(2);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
