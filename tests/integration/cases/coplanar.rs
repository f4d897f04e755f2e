//! Faces that lie on each other.

use assert_cmd::Command;
use serde_json::Value;

const DECAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/decal.obj");

fn facetty(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command.args(arguments.split(' '));
    command
}

#[test]
fn a_wall_hides_all_of_a_later_decal_in_every_algorithm() {
    for algorithm in ["zbuffer", "painter", "scanline", "warnock", "raycast"] {
        for view in ["--theta 0 --phi 0 --ortho", "--theta 200 --phi -10", "--rho 0.2"] {
            let arguments = format!("faces --json --size 80x60 --algorithm {algorithm} {view}");
            let result = facetty(&arguments).arg(DECAL).assert().success();
            let listing: Value = serde_json::from_slice(&result.get_output().stdout).unwrap();
            let pixels =
                [0, 1, 2, 3].map(|face| listing["faces"][face]["pixels"].as_u64().unwrap());
            assert!(
                pixels[0] + pixels[1] > 100 && pixels[2..] == [0, 0],
                "{arguments}: {pixels:?}"
            );
        }
    }
}

#[test]
fn a_heap_of_copies_is_refused_with_the_flag_that_allows_it() {
    let copies = "v 1 0 0\nv 0 1 0\nv 0 0 1\n".to_owned() + &"f 1 2 3\n".repeat(800);
    let mut command = facetty("faces - --algorithm painter --max-comparisons 0");
    let result = command.write_stdin(copies).assert().code(2);
    assert!(String::from_utf8_lossy(&result.get_output().stderr).contains("--max-comparisons"));
}
