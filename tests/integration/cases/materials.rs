//! Materials, from the file to the pixel.

use std::io::Write;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use image::RgbaImage;

const FRONT: &str = "--up y --theta 0 --phi 0 --ortho";
const SIDE: u32 = 48;

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

/// The file that `render` writes, which must come with no warning.
fn rendered(model: &Path, flags: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join(name);
    let flags = format!("{flags} --size {SIDE}x{SIDE} --samples 1 --background transparent -o");
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command
        .arg("render")
        .arg(model)
        .args(flags.split_whitespace())
        .arg(&output)
        .assert()
        .success()
        .stderr("");
    std::fs::read(output).unwrap()
}

struct Picture {
    image: RgbaImage,
    /// The face mask, which says where the model is whatever its materials.
    mask: RgbaImage,
}

impl Picture {
    fn of(name: &str) -> Self {
        Self::seen(&case(name), FRONT)
    }

    fn seen(model: &Path, view: &str) -> Self {
        let draw = |shading: &str| {
            let png = rendered(model, &format!("{view} --shading {shading}"), "a.png");
            image::load_from_memory(&png).unwrap().to_rgba8()
        };
        Self { image: draw("auto"), mask: draw("id") }
    }

    /// The pixel at these fractions of the box about the model, from its top left.
    fn at(&self, across: f32, down: f32) -> [u8; 4] {
        let place = |axis: usize, fraction: f32| {
            let covered =
                self.mask.enumerate_pixels().filter(|(_, _, pixel)| pixel.0[..3] != [0; 3]);
            let places = Vec::from_iter(covered.map(|(x, y, _)| [x, y][axis]));
            let (first, last) = (places.iter().min().unwrap(), places.iter().max().unwrap());
            first + ((last - first) as f32 * fraction).round() as u32
        };
        self.image.get_pixel(place(0, across), place(1, down)).0
    }

    fn hue_at(&self, across: f32, down: f32) -> &'static str {
        hue(self.at(across, down))
    }

    fn quarters(&self, inset: f32) -> [[u8; 4]; 4] {
        let far = 1.0 - inset;
        [self.at(inset, inset), self.at(far, inset), self.at(inset, far), self.at(far, far)]
    }

    fn distinct_hues(&self) -> usize {
        std::collections::BTreeSet::from(self.quarters(0.25).map(hue)).len()
    }
}

/// The name for the channels that are over half as strong as the strongest.
fn hue([red, green, blue, alpha]: [u8; 4]) -> &'static str {
    let strongest = red.max(green).max(blue);
    match [red, green, blue].map(|channel| channel > strongest / 2) {
        _ if alpha == 0 => "clear",
        _ if strongest < 60 => "black",
        [true, false, false] => "red",
        [false, true, false] => "green",
        [false, false, true] => "blue",
        [true, true, false] => "yellow",
        [true, false, true] => "purple",
        [false, true, true] => "cyan",
        _ => "grey",
    }
}

#[test]
fn a_model_of_one_colour_has_the_right_one() {
    for (name, expected) in [
        ("transmission-map.gltf", "red"),
        ("morph-color.gltf", "green"),
        ("opaque-alpha-mip.gltf", "purple"),
        ("composite.3mf", "purple"),
        ("pid-no-p1.3mf", "red"),
        ("twolibs.obj", "red"),
    ] {
        let pixel = Picture::of(name).at(0.5, 0.5);
        assert_eq!((hue(pixel), pixel[3]), (expected, 255), "{name}: {pixel:?}");
    }
}

#[test]
fn a_texture_of_four_colours_shows_them_all() {
    for name in ["emissive-uv1.gltf", "tga.obj", "optafter.obj", "nearest.glb"] {
        assert_eq!(Picture::of(name).distinct_hues(), 4, "{name}");
    }
}

#[test]
fn nearest_filtering_gives_flat_squares() {
    let picture = Picture::of("nearest.glb");
    assert_eq!(picture.quarters(0.2), picture.quarters(0.44));
}

#[test]
fn an_inverted_hull_is_only_a_rim_in_pixels_and_in_vectors() {
    let picture = Picture::of("outline_hull.glb");
    let [red, green, ..] = picture.at(0.5, 0.5);
    assert!(red > 150 && red > green, "{red} {green}");
    assert_eq!(picture.hue_at(0.0, 0.5), "black");

    let svg = String::from_utf8(rendered(&case("outline_hull.glb"), FRONT, "a.svg")).unwrap();
    let tree = resvg::usvg::Tree::from_str(&svg, &Default::default(), &Default::default()).unwrap();
    let mut pixmap = resvg::tiny_skia::Pixmap::new(SIDE, SIDE).unwrap();
    resvg::render(&tree, Default::default(), &mut pixmap.as_mut());
    assert!(pixmap.pixel(SIDE / 2, SIDE / 2).unwrap().red().abs_diff(red) < 10);
}

#[test]
fn an_opacity_map_cuts_out_an_ellipse() {
    let picture = Picture::of("map_d.obj");
    assert_eq!((picture.at(0.5, 0.5)[3], picture.quarters(0.05).map(hue)), (255, ["clear"; 4]));
}

#[test]
fn a_soft_opacity_map_blends() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    image::GrayImage::from_pixel(2, 2, [100].into()).save(path("mask.png")).unwrap();
    std::fs::write(path("map_d.mtl"), "newmtl leaf\nd 0.5\nmap_d mask.png\n").unwrap();
    std::fs::copy(case("map_d.obj"), path("a.obj")).unwrap();
    assert_eq!(Picture::seen(&path("a.obj"), FRONT).at(0.5, 0.5)[3], 50);
}

#[test]
fn a_cube_shows_through_blended_glass() {
    let [red, green, _, alpha] = Picture::of("glass_blend.glb").at(0.5, 0.5);
    assert!(red > green + 50 && alpha == 255, "{red} {green} {alpha}");
}

#[test]
fn a_shadow_fades_to_clear_and_not_to_white() {
    let picture = Picture::of("shadow-fade.gltf");
    assert!(picture.image.pixels().all(|pixel| pixel.0[..3] == [0; 3]));
    let alphas = picture.quarters(0.05).map(|pixel| pixel[3]);
    assert!(
        alphas.iter().any(|&alpha| alpha < 40) && alphas.iter().any(|&alpha| alpha > 100),
        "{alphas:?}"
    );
}

#[test]
fn cut_outs_leave_the_wall_on_which_or_before_which_they_lie() {
    for name in ["decal-cutout.gltf", "leaves24.gltf"] {
        let picture = Picture::of(name);
        assert_eq!(picture.hue_at(0.5, 0.5), "red", "{name}");
        let mut pixels = picture.image.pixels().zip(picture.mask.pixels());
        assert!(pixels.all(|(pixel, face)| face.0[..3] == [0; 3] || pixel[3] == 255), "{name}");
        assert_eq!(picture.quarters(0.05).map(hue), ["green"; 4], "{name}");
    }
}

#[test]
fn a_faces_alpha_makes_it_translucent() {
    let picture = Picture::of("alpha.off");
    let [red, green] = [picture.at(0.8, 0.8), picture.at(0.2, 0.2)];
    assert_eq!([(hue(red), red[3]), (hue(green), green[3])], [("red", 51), ("green", 255)]);
}

#[test]
fn a_painted_prusa_cube_is_red_with_a_blue_top() {
    let from = |view| Picture::seen(&case("prusa_painted.3mf"), view).hue_at(0.5, 0.5);
    assert_eq!([from(FRONT), from("--up y --theta 90 --phi 0 --ortho")], ["blue", "red"]);
}

/// A 3MF square, 2 × 2, whose triangles have properties from the group 9.
fn square_3mf(folder: &Path, resources: &str, object: &str, corners: [u32; 4]) -> Picture {
    let vertices = [[0, 0], [2, 0], [2, 2], [0, 2]]
        .map(|[x, y]| format!("<vertex x='{x}' y='{y}' z='0'/>"))
        .concat();
    let triangle = |[a, b, c]: [usize; 3]| {
        let [p1, p2, p3] = [a, b, c].map(|corner| corners[corner]);
        format!("<triangle v1='{a}' v2='{b}' v3='{c}' pid='9' p1='{p1}' p2='{p2}' p3='{p3}'/>")
    };
    let triangles = [[0, 1, 2], [0, 2, 3]].map(triangle).concat();
    let model = format!(
        "<model><resources>{resources}<object id='1' {object}><mesh><vertices>{vertices}</vertices>\
         <triangles>{triangles}</triangles></mesh></object></resources><build><item objectid='1'/></build></model>"
    );
    let mut png = std::io::Cursor::new(Vec::new());
    let red_then_clear = RgbaImage::from_raw(2, 1, vec![255, 0, 0, 255, 0, 255, 0, 0]).unwrap();
    red_then_clear.write_to(&mut png, image::ImageFormat::Png).unwrap();
    let path = folder.join("a.3mf");
    let mut archive = zip::ZipWriter::new(std::fs::File::create(&path).unwrap());
    for (name, bytes) in [("3D/3dmodel.model", model.as_bytes()), ("t.png", png.get_ref())] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap();
    Picture::seen(&path, FRONT)
}

#[test]
fn a_3mf_gradient_is_mid_grey_in_its_middle() {
    let folder = tempfile::tempdir().unwrap();
    let grey = "<colorgroup id='9'><color color='#808080'/></colorgroup>";
    let expected = square_3mf(folder.path(), grey, "", [0; 4]).at(0.5, 0.5)[0];
    let middle = Picture::of("gradient.3mf").at(0.5, 0.5)[0];
    assert!(middle.abs_diff(expected) < 8, "{middle} is not {expected}");
}

#[test]
fn a_3mf_texture_is_opaque_alone_and_lets_a_lower_layer_through() {
    let folder = tempfile::tempdir().unwrap();
    let groups = |id: u32, style: &str, width: u32| {
        format!(
            "<basematerials id='2'><base displaycolor='#0000FF'/></basematerials>\
             <colorgroup id='5'><color color='#FFFF00'/></colorgroup>\
             <texture2d id='3' path='/t.png' filter='nearest' tilestyleu='{style}'/>\
             <texture2dgroup id='{id}' texid='3'><tex2coord u='0' v='.5'/><tex2coord u='{width}' v='.5'/></texture2dgroup>"
        )
    };
    let halves = |resources: String| {
        let picture = square_3mf(folder.path(), &resources, "pid='2' pindex='0'", [0, 1, 1, 0]);
        [0.15, 0.85].map(|across| picture.hue_at(across, 0.5))
    };
    let layered = |attributes: &str| {
        let entries = "<multi pindices='0 0'/><multi pindices='0 1'/>";
        groups(4, "wrap", 1)
            + &format!("<multiproperties id='9' {attributes}>{entries}</multiproperties>")
    };
    assert_eq!(halves(groups(9, "wrap", 1)), ["red", "green"]);
    assert_eq!(halves(groups(9, "none", 2)), ["red", "blue"]);
    assert_eq!(halves(layered("pids='2 4'")), ["red", "blue"]);
    assert_eq!(halves(layered("pids='5 4'")), ["red", "yellow"]);
    assert_eq!(halves(layered("pids='5 4' blendmethods='multiply'")), ["red", "green"]);
}
