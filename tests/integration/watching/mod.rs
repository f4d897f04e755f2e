//! Saving a file while the viewer shows it. Each version has its own colour, which the picture
//! must take.

mod converters;

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use tempfile::TempDir;

#[derive(Clone, Copy, Debug)]
enum Hue {
    Red,
    Green,
    Blue,
}

use Hue::{Blue, Green, Red};

use crate::support::{self, Pty};

impl Hue {
    fn channels(self) -> [u8; 3] {
        std::array::from_fn(|channel| u8::from(channel == self as usize))
    }

    fn scene(self) -> String {
        let square = "vertices = [[0, 0, 0], [1, 0, 0], [1, 0, 1], [0, 0, 1]]";
        format!("[[object]]\ntype = 'polygon'\n{square}\ncolor = {:?}\n", self.channels())
    }

    fn material(self) -> String {
        let [r, g, b] = self.channels();
        format!("newmtl paint\nKd {r} {g} {b}\n")
    }

    fn is(self, color: vt100::Color) -> bool {
        let vt100::Color::Rgb(r, g, b) = color else { return false };
        let mut channels = [r, g, b];
        let own = std::mem::take(&mut channels[self as usize]);
        channels.iter().all(|&other| other < own / 2)
    }
}

const SQUARE_OBJ: &str =
    "mtllib paint.mtl\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 1\nf 1 2 3 4\n";

fn including(path: &str) -> String {
    format!("[[object]]\ntype = 'model'\npath = '{path}'\n")
}

struct Folder(TempDir);

impl Folder {
    fn with(name: &str, text: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write(name, text);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    fn view(&self, name: &str) -> Pty {
        let arguments = [name, "--display", "half", "--color", "truecolor"];
        support::facetty(arguments).directory(self.0.path()).size(120, 40).spawn()
    }

    /// Opens the viewer on a file that is red.
    fn view_red(&self, name: &str) -> Pty {
        let viewer = self.view(name);
        wait_for(&viewer, Red);
        viewer
    }
}

/// More cells than any panel or message would colour.
#[track_caller]
fn wait_for(viewer: &Pty, hue: Hue) {
    viewer.wait_until(&format!("a {hue:?} picture"), |screen| {
        let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
        let cells = (0..rows).flat_map(|row| (0..columns).filter_map(move |x| screen.cell(row, x)));
        let painted = |cell: &&vt100::Cell| {
            hue.is(cell.bgcolor()) || cell.contents() == "█" && hue.is(cell.fgcolor())
        };
        cells.filter(painted).count() > 150
    });
}

#[test]
fn saves_in_place_and_by_rename_are_shown_again_and_again() {
    let folder = Folder::with("scene.toml", &Red.scene());
    let viewer = folder.view_red("scene.toml");
    for hue in [Green, Blue] {
        folder.write("scene.toml~", &hue.scene());
        folder.rename("scene.toml~", "scene.toml");
        wait_for(&viewer, hue);
        folder.write("scene.toml", &Red.scene());
        wait_for(&viewer, Red);
    }
}

#[test]
fn a_deleted_file_is_reported_and_shown_when_it_is_back() {
    let folder = Folder::with("scene.toml", &Red.scene());
    let viewer = folder.view_red("scene.toml");
    fs::remove_file(folder.path("scene.toml")).unwrap();
    viewer.wait_for_text("no such file");
    folder.write("scene.toml", &Green.scene());
    wait_for(&viewer, Green);
}

#[test]
fn a_slow_writer_is_shown_when_it_is_done() {
    let folder = Folder::with("scene.toml", &Red.scene());
    let viewer = folder.view_red("scene.toml");
    let mut file = File::create(folder.path("scene.toml")).unwrap();
    for piece in Green.scene().as_bytes().chunks(30) {
        sleep(Duration::from_millis(60));
        file.write_all(piece).unwrap();
    }
    drop(file);
    wait_for(&viewer, Green);
}

#[test]
fn a_link_is_followed_when_its_target_is_saved_and_when_it_is_pointed_elsewhere() {
    let folder = Folder::with("first/scene.toml", &Red.scene());
    symlink("first/scene.toml", folder.path("link.toml")).unwrap();
    let viewer = folder.view_red("link.toml");
    folder.write("first/draft", &Green.scene());
    folder.rename("first/draft", "first/scene.toml");
    wait_for(&viewer, Green);

    folder.write("second/scene.toml", &Blue.scene());
    symlink("second/scene.toml", folder.path("draft")).unwrap();
    folder.rename("draft", "link.toml");
    wait_for(&viewer, Blue);
    folder.write("second/scene.toml", &Red.scene());
    wait_for(&viewer, Red);
}

#[test]
fn a_folder_may_be_rebuilt_or_swapped() {
    let folder = Folder::with("build/out/scene.toml", &Red.scene());
    let viewer = folder.view_red("build/out/scene.toml");
    fs::remove_dir_all(folder.path("build")).unwrap();
    folder.write("build/out/scene.toml", &Green.scene());
    wait_for(&viewer, Green);

    folder.write("next/out/scene.toml", &Blue.scene());
    folder.rename("build", "old");
    folder.rename("next", "build");
    wait_for(&viewer, Blue);
    folder.write("build/out/scene.toml", &Red.scene());
    wait_for(&viewer, Red);
}

#[test]
fn the_folder_that_the_viewer_runs_in_may_be_rebuilt() {
    let folder = Folder::with("scene.toml", &Red.scene());
    let viewer = folder.view_red("scene.toml");
    fs::remove_dir_all(folder.path("")).unwrap();
    viewer.wait_for_text("no such file");
    for hue in [Green, Blue] {
        folder.write("scene.toml", &hue.scene());
        wait_for(&viewer, hue);
    }
}

#[test]
fn a_file_may_be_a_folder_for_a_while() {
    let folder = Folder::with("scene.toml", &Red.scene());
    let viewer = folder.view_red("scene.toml");
    fs::remove_file(folder.path("scene.toml")).unwrap();
    fs::create_dir(folder.path("scene.toml")).unwrap();
    viewer.wait_for_text("a folder");
    fs::remove_dir(folder.path("scene.toml")).unwrap();
    folder.write("scene.toml", &Green.scene());
    wait_for(&viewer, Green);
}

/// A write through a hard link in another folder raises no event in the watched one.
#[test]
fn a_save_that_raises_no_event_is_shown() {
    let folder = Folder::with("elsewhere/twin.toml", &Red.scene());
    fs::hard_link(folder.path("elsewhere/twin.toml"), folder.path("scene.toml")).unwrap();
    let viewer = folder.view_red("scene.toml");
    folder.write("elsewhere/twin.toml", &Green.scene());
    wait_for(&viewer, Green);
}

#[test]
fn what_a_scene_pulls_in_is_watched_as_that_set_changes() {
    let folder = Folder::with("scene.toml", &including("parts/square.obj"));
    folder.write("parts/square.obj", SQUARE_OBJ);
    folder.write("parts/paint.mtl", &Red.material());
    let viewer = folder.view_red("scene.toml");
    folder.write("parts/paint.mtl", &Green.material());
    wait_for(&viewer, Green);

    folder.write("parts/other.mtl", &Blue.material());
    folder.write("parts/square.obj", &SQUARE_OBJ.replace("paint.mtl", "other.mtl"));
    wait_for(&viewer, Blue);

    folder.write("scene.toml", &including("later/inner.toml"));
    viewer.wait_for_text("no such file");
    folder.write("later/inner.toml", &Red.scene());
    wait_for(&viewer, Red);
}

#[test]
fn a_broken_save_lies_over_the_last_good_picture_until_the_next_good_one() {
    let folder = Folder::with("scene.toml", &Red.scene());
    let viewer = folder.view_red("scene.toml");
    folder.write("scene.toml", &(Blue.scene() + "scale = 'cso(0)'"));
    for shown in ["scene.toml:5:", "did you mean `cos`?", "^^^"] {
        viewer.wait_for_text(shown);
    }
    wait_for(&viewer, Red);
    folder.write("scene.toml", &Green.scene());
    wait_for(&viewer, Green);
    viewer.wait_until("no error", |screen| !screen.contents().contains("cso"));
}

#[test]
fn a_file_that_is_broken_at_the_start_opens_on_its_error() {
    let folder = Folder::with("scene.toml", &Red.scene().replace("color", "colour"));
    let mut viewer = folder.view("scene.toml");
    viewer.wait_for_text("unknown key `colour`");
    folder.write("scene.toml", &Green.scene());
    wait_for(&viewer, Green);
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);
}

#[test]
fn a_solver_is_followed_with_no_error_until_a_step_stays_broken() {
    let list = |count: usize| {
        let entry = |step| format!("<DataSet timestep='{step}' file='{step}.toml'/>");
        format!("<VTKFile type='Collection'>{}</VTKFile>", String::from_iter((0..count).map(entry)))
    };
    let folder = Folder::with("0.toml", &Red.scene());
    folder.write("run.pvd", &list(1));
    let viewer = folder.view_red("run.pvd");
    for (step, hue) in [(1, Green), (2, Blue)] {
        // The step is long enough to pass for a finished one, and so is read too early.
        let (name, text) = (format!("{step}.toml"), hue.scene());
        folder.write("run.pvd", &list(step + 1)[..50]);
        sleep(Duration::from_millis(300));
        folder.write("run.pvd", &list(step + 1));
        folder.write(&name, &text[..text.len() - 4]);
        viewer.wait_for_text(" waiting ");
        folder.write(&name, &text);
        wait_for(&viewer, hue);
    }
    viewer.send("\x1b[H");
    wait_for(&viewer, Red);
    viewer.send(" ");
    viewer.wait_for_text("step 3 of 3");
    assert!(!String::from_utf8_lossy(&viewer.output()).contains("Error"));

    folder.write("draft", &Red.scene().replace("polygon", "nonagon"));
    File::open(folder.path("draft")).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    folder.rename("draft", "3.toml");
    folder.write("run.pvd", &list(4));
    viewer.wait_for_text("3.toml:2: ");
    wait_for(&viewer, Blue);
}
