//! Every command takes each shared flag that it took, with each of its values.

use super::folder::Folder;

const READING: &str = "--format scene --set side=2 --set height=-3 --fill non-zero \
    --max-triangles 1000 --max-vertices 1000 --max-data 64 --max-texture 1 --max-depth 8 \
    --threads 2";
const VIEWING: &str = "--theta -30 --phi -20 --rho 12 --eye -4,5,6 --target -1,0,0 --up y \
    --fov 50 --ortho --perspective --view near --algorithm raycast --cull back --section z=-1 \
    --hide other --size 16x8";
const APPEARANCE: &str = "--shading flat --samples 2 --grid";
const SCREEN: &str = "--display half --color 256";

/// Each group of flags comes with the values that its flags name.
const VALUES: [(&str, &str, &str); 8] = [
    (READING, "--fill", "odd-even non-zero"),
    (VIEWING, "--up", "x y z"),
    (VIEWING, "--target", "box centroid"),
    (VIEWING, "--algorithm", "zbuffer painter scanline warnock raycast backface"),
    (VIEWING, "--cull", "none back front"),
    (APPEARANCE, "--shading", "auto smooth flat sides normals depth wire hidden-line id"),
    (SCREEN, "--display", "auto half quadrant sextant octant braille ascii kitty sixel"),
    (SCREEN, "--color", "auto truecolor 256 16 none"),
];

fn takes(command: &str, groups: &[&str]) {
    let folder = Folder::new();
    let line = format!("{command} {}", groups.join(" "));
    assert!(!folder.out(&line).is_empty());
    for (_, flag, values) in VALUES.iter().filter(|(group, ..)| groups.contains(group)) {
        for value in values.split(' ') {
            // The line has this flag already, and the last one counts.
            folder.out(&format!("{line} {flag}={value}"));
        }
    }
}

#[test]
fn the_viewer_takes_its_flags() {
    takes("sized.toml --spin --fps 30 --no-watch", &[READING, VIEWING, APPEARANCE, SCREEN]);
    Folder::new().out("cube.obj --fps 0 --size 16x8");
}

#[test]
fn render_takes_its_flags() {
    takes("render sized.toml --background black", &[READING, VIEWING, APPEARANCE, SCREEN]);
}

#[test]
fn bench_takes_its_flags() {
    takes("bench sized.toml --frames 1 --json", &[READING, VIEWING, APPEARANCE]);
}

#[test]
fn faces_takes_its_flags() {
    takes("faces sized.toml --json", &[READING, VIEWING]);
}

#[test]
fn pick_takes_its_flags() {
    takes("pick sized.toml --pixel 1,1 --json", &[READING, VIEWING]);
}

#[test]
fn info_takes_its_flags() {
    takes("info sized.toml --json", &[READING]);
}

#[test]
fn check_takes_its_flags() {
    takes("check sized.toml --allow concave --json", &[READING]);
}

#[test]
fn the_other_commands_take_a_number_of_threads() {
    let folder = Folder::new();
    for command in ["new -", "completions bash", "man"] {
        folder.out(&format!("{command} --threads 1"));
    }
}

#[test]
fn flags_may_stand_before_the_file_and_values_keep_their_other_spellings() {
    let folder = Folder::new();
    for flags in ["--size 8X8", "--size 8×8", "--theta −30", "--section Z", "--samples 16"] {
        folder.out(&format!("render --size 8x4 {flags} cube.obj"));
    }
}
