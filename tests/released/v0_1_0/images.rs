//! The PNG, SVG and GIF files of `facetty render`.

use super::folder::{FRONT, Folder};
use super::picture::{Picture, hue};

fn cube(folder: &Folder, flags: &str) -> Picture {
    Picture::of(folder, &format!("cube.obj {FRONT} --size 48x48 --background transparent {flags}"))
}

/// This gives each frame's delay, in hundredths of a second.
fn delays(gif: &[u8]) -> Vec<u16> {
    let palette = |flags: u8| if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) };
    assert!(gif.starts_with(b"GIF89a"));
    let (mut at, mut delay, mut delays) = (13 + palette(gif[10]), 0, Vec::new());
    while gif[at] != b';' {
        if gif[at] == b',' {
            delays.push(delay);
            at += 11 + palette(gif[at + 9]);
        } else {
            if gif[at + 1] == 0xf9 {
                delay = u16::from_le_bytes([gif[at + 4], gif[at + 5]]);
            }
            at += 2;
        }
        while gif[at] != 0 {
            at += 1 + usize::from(gif[at]);
        }
        at += 1;
    }
    delays
}

#[test]
fn a_png_has_the_size_that_is_asked_for() {
    let folder = Folder::new();
    assert_eq!(Picture::of(&folder, "cube.obj --size 40x30").size, (40, 30));
    assert_eq!(Picture::of(&folder, "cube.obj --shading id").size, (800, 600));
}

#[test]
fn the_output_flag_has_two_names_and_replaces_an_older_picture() {
    let folder = Folder::new();
    for (flag, file) in [("-o", "a.png"), ("--output", "b.png"), ("-o", "C.PNG")] {
        folder.write(file, "older");
        folder.out(&format!("render cube.obj --size 8x8 {flag} {file}"));
        assert!(folder.read(file).starts_with(b"\x89PNG"));
    }
}

#[test]
fn every_form_of_background_lies_behind_the_model() {
    let folder = Folder::new();
    for (background, color) in [
        ("white", [255; 4]),
        ("black", [0, 0, 0, 255]),
        ("#10a0Ff", [0x10, 0xa0, 0xff, 255]),
        ("10a0ff", [0x10, 0xa0, 0xff, 255]),
    ] {
        assert_eq!(cube(&folder, &format!("--background {background}")).at(0, 0), color);
    }
    for background in ["transparent", "none"] {
        let picture = cube(&folder, &format!("--background {background}"));
        assert_eq!((picture.at(0, 0)[3], picture.middle()[3]), (0, 255));
    }
}

#[test]
fn a_face_mask_holds_the_numbers_of_faces() {
    let folder = Folder::new();
    let mask = cube(&folder, "--shading id");
    assert_eq!((mask.middle(), mask.at(0, 0)), ([0, 0, 2, 255], [0, 0, 0, 255]));
    assert!(mask.pixels.iter().all(|pixel| [mask.middle(), mask.at(0, 0)].contains(pixel)));

    let faces = "f 1 2 3\n".repeat(65_536 + 2 * 256 + 2) + "f 4 5 6\n";
    folder.write(
        "many.obj",
        format!("{}{faces}", "v 90 0 0\nv 91 0 0\nv 90 1 0\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\n"),
    );
    let flags = format!("many.obj {FRONT} --target 0,0,0 --shading id --size 9x9");
    assert_eq!(Picture::of(&folder, &flags).middle(), [1, 2, 3, 255]);
}

#[test]
fn each_shading_shows_what_it_names() {
    let folder = Folder::new();
    let shaded = |flags: &str| cube(&folder, &format!("--shading {flags}"));
    for solid in ["auto", "smooth", "flat", "depth"] {
        assert_eq!(shaded(solid).middle()[3], 255, "{solid}");
    }
    assert_eq!(hue(shaded("sides").middle()), "blue");
    assert_eq!(hue(shaded("sides --cull front").middle()), "red");
    for (side, color) in [("--theta 90", "red"), ("--phi 90", "green"), ("", "blue")] {
        assert_eq!(hue(shaded(&format!("normals {side}")).middle()), color);
    }
    let depth = shaded("depth --theta 45");
    assert!(depth.middle()[1] > depth.at(16, 24)[1] && depth.at(16, 24)[3] == 255);
    let [wire, hidden] = ["wire", "hidden-line"].map(|mode| shaded(&format!("{mode} --theta 30")));
    assert!(hidden.covered() > 0 && wire != hidden);
}

#[test]
fn one_sample_turns_anti_aliasing_off() {
    let folder = Folder::new();
    let is_soft = |samples: u8| {
        let picture = cube(&folder, &format!("--shading flat --theta 30 --samples {samples}"));
        picture.pixels.iter().any(|pixel| (1..255).contains(&pixel[3]))
    };
    assert!(!is_soft(1) && is_soft(4));
}

#[test]
fn a_grid_adds_to_the_picture() {
    let folder = Folder::new();
    assert!(cube(&folder, "--phi 30 --grid").covered() > cube(&folder, "--phi 30").covered());
}

#[test]
fn no_picture_depends_on_the_number_of_threads() {
    let folder = Folder::new();
    assert!(cube(&folder, "--theta 30 --threads 1") == cube(&folder, "--theta 30 --threads 3"));
}

#[test]
fn an_svg_holds_vectors() {
    let folder = Folder::new();
    for shading in ["auto", "smooth", "flat", "sides", "normals", "wire", "hidden-line"] {
        folder.out(&format!("render cube.obj --size 40x30 --shading {shading} -o {shading}.svg"));
        let svg = folder.read_text(&format!("{shading}.svg"));
        assert!(svg.contains("<svg") && svg.trim_end().ends_with("</svg>"), "{shading}");
        assert!(["<path", "<poly", "<line"].iter().any(|shape| svg.contains(shape)), "{shading}");
        assert!(!svg.contains("<image"), "{shading}");
    }
}

#[test]
fn a_gif_has_its_frames_at_their_rate() {
    let folder = Folder::new();
    let gif = |flags: &str| {
        folder.out(&format!("render cube.obj --size 24x16 {flags} -o turn.gif"));
        folder.read("turn.gif")
    };
    assert_eq!(gif("")[6..10], [24, 0, 16, 0]);
    assert_eq!(delays(&gif("")).len(), 1);
    assert_eq!(delays(&gif("--spin")), [5; 60]);
    assert_eq!(delays(&gif("--spin --frames 3 --fps 10")), [10; 3]);
    assert_eq!(delays(&gif("--frames 2 --fps 0")).len(), 2);
}
