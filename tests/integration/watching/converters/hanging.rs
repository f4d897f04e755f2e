//! A converter that hangs is ended with all its children. The processes are seen through /proc.

use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use super::*;
use crate::watching::Hue::Green;

/// It ignores SIGTERM, and has one child in its own group and one in another.
const HANGS: &str = "trap '' TERM; sleep 600 & a=$!; timeout 600 sleep 600 & \
                     touch $TMPDIR/own; echo $$ $a $! > ids.new; mv ids.new ids; wait";

impl Project {
    /// Waits for `HANGS` to start, and returns its processes.
    fn hanging_processes(&self) -> Vec<String> {
        let path = self.folder.path("ids");
        eventually("the converter's start", || path.exists());
        let ids =
            Vec::from_iter(fs::read_to_string(&path).unwrap().split_whitespace().map(String::from));
        fs::remove_file(path).unwrap();
        assert!(ids.len() == 3 && ids.iter().all(|id| is_running(id)));
        ids
    }
}

#[track_caller]
fn eventually(what: &str, condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn is_running(id: &str) -> bool {
    fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|status| !status.contains(") Z "))
}

#[track_caller]
fn wait_for_end(ids: &[String]) {
    eventually("the converter's end", || !ids.iter().any(|id| is_running(id)));
}

#[test]
fn any_signal_that_ends_facetty_ends_a_hanging_converter_and_removes_its_files() {
    let project = Project::with(&[("a.sh", HANGS)]);
    let end = |id: u32, signal| {
        let processes = project.hanging_processes();
        kill_process(Pid::from_raw(id.cast_signed()).unwrap(), signal).unwrap();
        wait_for_end(&processes);
        eventually("the removal of temporary files", || project.is_tidy());
    };
    for (command, signal) in
        [("info", Signal::TERM), ("check", Signal::USR1), ("render", Signal::KILL)]
    {
        let mut facetty = project.command(&[command, "a.sh", "--via", "sh {in}"]).spawn().unwrap();
        end(facetty.id(), signal);
        assert!(!facetty.wait().unwrap().success());
    }
    for signal in [Signal::HUP, Signal::KILL] {
        let viewer = project.view(&["a.sh", "--via", "sh {in}"]);
        end(viewer.id().unwrap(), signal);
    }
}

#[test]
fn the_viewer_keeps_its_model_through_a_hang_and_a_failure_and_a_save_or_quitting_ends_the_run() {
    let scenes = [("red", Red.scene()), ("green", Green.scene()), ("blue", Blue.scene())];
    let project = Project::with(&scenes.each_ref().map(|(name, text)| (*name, text.as_str())));
    let save = |script: &str| project.folder.write("a.sh", script);
    save(HANGS);
    let mut viewer = project.view(&["a.sh", "--via", "sh {in}"]);
    // Even the first run is ended by a save.
    let first = project.hanging_processes();
    save("cat red");
    wait_for(&viewer, Red);
    wait_for_end(&first);

    save(HANGS);
    let second = project.hanging_processes();
    viewer.wait_for_text("Running sh, 1.");
    let observer = |text: String| text.lines().take(4).collect::<String>();
    let before = observer(viewer.text());
    viewer.send(support::RIGHT);
    viewer.wait_for("an orbit", || observer(viewer.text()) != before);
    wait_for(&viewer, Red);

    save(r"printf 'no such \033[2Jpeg\n' >&2; exit 1");
    viewer.wait_for_text("no such peg");
    viewer.wait_for_text("last good model");
    wait_for(&viewer, Red);
    wait_for_end(&second);
    save("cat green");
    wait_for(&viewer, Green);

    save(HANGS);
    let last = project.hanging_processes();
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);
    assert!(project.is_tidy());
    wait_for_end(&last);
}
