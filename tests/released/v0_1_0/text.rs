//! Pictures as text: printed by `render` or the viewer, or written to .txt and .ans files.
//!
//! The framing and the automatic display may change, so a size is only an upper bound.

use super::folder::Folder;

const TRUECOLOR: [&str; 2] = ["38;2;", "48;2;"];
const INDEXED: [&str; 2] = ["38;5;", "48;5;"];

const CUBE: &str = "render cube.obj --theta 30 --phi 20 --size 30x12";

/// This gives the columns and rows that plain text takes.
pub fn extent(text: &str) -> (usize, usize) {
    (text.lines().map(|line| line.chars().count()).max().unwrap_or(0), text.lines().count())
}

#[track_caller]
pub fn assert_fits(text: &str, columns: usize, rows: usize) {
    let (width, height) = extent(text);
    assert!(!text.trim().is_empty() && width <= columns && height <= rows, "{text}");
}

/// This names the colours that the text uses, as `--color` does.
pub fn colors(text: &str) -> &'static str {
    let has = |codes: [&str; 2]| codes.iter().any(|code| text.contains(code));
    match () {
        () if has(TRUECOLOR) => "truecolor",
        () if has(INDEXED) => "256",
        () if text.contains("\x1b[") => "16",
        () => "none",
    }
}

#[test]
fn a_pipe_gets_plain_ascii_of_at_most_the_size() {
    let text = Folder::new().out(CUBE);
    assert!(text.is_ascii() && !text.contains('\x1b'));
    assert_fits(&text, 30, 12);
}

#[test]
fn the_viewer_does_what_render_does_where_there_is_no_terminal() {
    let folder = Folder::new();
    let picture = folder.out("render cube.obj --size 30x12");
    for source in ["cube.obj", "- <cube.obj", "cube.obj --spin --fps 10 --no-watch"] {
        assert_eq!(folder.out(&format!("{source} --size 30x12")), picture, "{source}");
    }
    folder.write("models/cube.obj", folder.read("cube.obj"));
    for sources in ["models", "tetra.obj cube.obj"] {
        assert!(folder.out(&format!("{sources} --size 30x12")).contains(&picture), "{sources}");
    }
    for source in ["", "gallery:house"] {
        assert!(!folder.out(&format!("{source} --size 30x12")).trim().is_empty());
    }
}

#[test]
fn each_display_uses_its_own_characters() {
    let folder = Folder::new();
    let shown =
        |display: &str| folder.out(&format!("{CUBE} --color truecolor --display {display}"));
    for (display, characters) in [
        ("half", '▀'..='▄'),
        ("quadrant", '▖'..='▟'),
        ("sextant", '\u{1fb00}'..='\u{1fb3b}'),
        ("octant", '\u{1cd00}'..='\u{1cde5}'),
        ("braille", '\u{2801}'..='\u{28ff}'),
    ] {
        assert!(shown(display).chars().any(|c| characters.contains(&c)), "{display}");
    }
    assert!(shown("ascii").is_ascii());
    assert!(shown("kitty").contains("\x1b_G"));
    assert!(shown("sixel").contains("\x1bP"));
}

#[test]
fn each_depth_of_colour_uses_its_own_codes() {
    let folder = Folder::new();
    for color in ["truecolor", "256", "16", "none"] {
        assert_eq!(colors(&folder.out(&format!("{CUBE} --display half --color {color}"))), color);
    }
    assert_eq!(colors(&folder.out(&format!("{CUBE} --color truecolor"))), "truecolor");
}

#[test]
fn a_txt_file_is_plain_and_an_ans_file_has_colours() {
    let folder = Folder::new();
    folder.out("render cube.obj -o usual.txt");
    assert_fits(&folder.read_text("usual.txt"), 80, 24);
    folder.out(&format!("{CUBE} -o cube.txt"));
    assert_fits(&folder.read_text("cube.txt"), 30, 12);
    assert!(!folder.read_text("cube.txt").contains('\x1b'));

    folder.out(&format!("{CUBE} -o cube.ans"));
    assert_ne!(colors(&folder.read_text("cube.ans")), "none");
    assert!(folder.read_text("cube.ans").lines().count() <= 12);
    folder.out(&format!("{CUBE} --color 256 -o cube.ans"));
    assert_eq!(colors(&folder.read_text("cube.ans")), "256");
}
