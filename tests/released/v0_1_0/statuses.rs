//! What ends a command with status 2, and what does not. `check.rs` has status 1.

use super::folder::{Folder, Run};

#[test]
fn a_file_that_cannot_be_read_is_trouble_in_every_command() {
    let folder = Folder::new();
    for command in
        ["", "--no-watch", "render", "info", "faces", "check", "pick --pixel 0,0", "bench"]
    {
        for (source, place) in [
            ("broken.obj", "broken.obj:2: "),
            ("- <broken.obj", "<stdin>:2: "),
            ("absent.obj", "absent.obj: "),
        ] {
            let run = folder.exits(2, &format!("{command} {source}"));
            assert!(run.err.starts_with(place), "{command}: {run:?}");
        }
    }
}

#[test]
fn an_error_in_a_binary_file_gives_its_byte() {
    let folder = Folder::new();
    let whole = folder.read("tetra-binary.ply");
    folder.write("short.ply", &whole[..whole.len() - 5]);
    assert!(folder.exits(2, "info short.ply").err.starts_with("short.ply: byte "));
}

#[test]
fn a_request_that_cannot_be_met_is_trouble() {
    let folder = Folder::new();
    for line in [
        "--no-such-flag",
        "info cube.obj --format no-such-format",
        "info gallery:no-such-scene",
        "info sized.toml --set absent=1",
        "check cube.obj --allow no-such-kind",
        "faces cube.obj --theta word",
        "faces cube.obj --view absent",
        "faces cube.obj --hide absent",
        "pick cube.obj --ray 0,0,0,0,0,0",
        "pick cube.obj --size 8x8 --pixel 8,0",
        "render cube.obj --size 0x0",
        "render cube.obj -o picture.no-such-ending",
        "completions no-such-shell",
    ] {
        assert!(!folder.exits(2, line).err.is_empty(), "{line}");
    }
}

#[test]
fn a_failed_render_leaves_files_as_they_were() {
    let folder = Folder::new();
    folder.exits(2, "render broken.obj -o picture.png");
    assert!(!folder.path("picture.png").exists());
    let model = folder.read("tetra.txt");
    folder.exits(2, "render tetra.txt -o tetra.txt");
    assert_eq!(folder.read("tetra.txt"), model);
}

#[test]
fn a_closed_pipe_is_no_trouble() {
    let folder = Folder::new();
    for (line, status) in [("info cube.obj", 0), ("render cube.obj", 0), ("check triangle.obj", 1)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Run::of(folder.command(line).stdout(writer)).status, Some(status), "{line}");
    }
}
