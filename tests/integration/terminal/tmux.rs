//! The viewer in a real tmux, which draws on the emulator.

use std::io::Write;
use std::process::Command;

use image::imageops;
use tempfile::TempDir;

use super::pixels::{UNSEEN, viewer};
use super::{KITTY, QUIET, SIXEL, has_half_blocks, output};
use crate::support::{Launch, PLACEHOLDER, Pty, RIGHT, difference, shell};

const VIEWER: &str = "$FACETTY --theta 40 --samples 1";
const PASSTHROUGH: &str = "set -g allow-passthrough on";
const NEW_KITTY: &str = "kitty(0.41.1)";

/// A server of its own, which ends when this is dropped.
struct Tmux {
    folder: TempDir,
    terminal: Pty,
}

/// Says so if the test must be skipped. The harness would hide what `eprintln!` wrote.
fn has_tmux(least: (u32, u32)) -> bool {
    let version = Command::new("tmux").arg("-V").output().map(|output| output.stdout);
    let version = String::from_utf8(version.unwrap_or_default()).unwrap();
    let mut numbers = version.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok());
    let is_there = numbers.next().zip(numbers.next()) >= Some(least);
    if !is_there {
        let (test, (major, minor)) = (std::thread::current(), least);
        let name = test.name().unwrap_or_default();
        writeln!(std::io::stderr(), "{name} is skipped: it needs tmux {major}.{minor}").unwrap();
    }
    is_there
}

impl Tmux {
    fn start(outer: &str, settings: &str, command: &str) -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("settings"), format!("set -g status off\n{settings}\n"))
            .unwrap();
        // The command waits until tmux has heard the terminal's name, as a person's would.
        let named = r"until tmux display -p '#{client_termtype}' | grep -q .; do sleep 0.1; done";
        let client = Self::client(&folder, outer, r#"-f "$FOLDER/settings" new "$COMMAND""#);
        let terminal = client.env("COMMAND", format!("{named}; {command}")).spawn();
        Self { folder, terminal }
    }

    fn client(folder: &TempDir, outer: &str, arguments: &str) -> Launch {
        let launch = shell(&format!(r#"exec tmux -S "$FOLDER/socket" {arguments}"#));
        launch.env("FOLDER", folder.path()).env("SHELL", "/bin/sh").named(outer).cell(8, 16)
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new("tmux");
        command.arg("-S").arg(self.folder.path().join("socket")).args(words.split(' '));
        command
    }

    #[track_caller]
    fn run(&self, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    /// Waits until the terminal shows, from this column on, what a viewer without tmux shows, and
    /// no other image.
    #[track_caller]
    fn wait_for_picture(&self, direct: &Pty, column: i64) {
        self.terminal.wait_for("the picture that is shown without tmux", || {
            let shown = self.terminal.pixels();
            let mut expected = image::RgbaImage::new(shown.width(), shown.height());
            imageops::replace(&mut expected, &direct.pixels(), column * 8, 0);
            difference(&shown, &expected) < UNSEEN
        });
    }

    #[track_caller]
    fn wait_for_no_picture(&self) {
        self.terminal.wait_for("no picture", || {
            let is_clear = self.terminal.pixels().pixels().all(|pixel| pixel.0[..3] == [0; 3]);
            is_clear && !self.terminal.text().contains(PLACEHOLDER)
        });
    }

    /// Splits, resizes, switches and quits, and checks the picture after each.
    fn rearrange(&mut self, direct: &Pty) {
        self.wait_for_picture(direct, 0);
        self.run("split-window -h -b -l 19 cat");
        direct.resize(60, 24);
        self.wait_for_picture(direct, 20);
        self.run("resize-pane -t %1 -x 9");
        direct.resize(70, 24);
        self.wait_for_picture(direct, 10);

        // The picture changes while it is out of sight.
        for (hide, show) in
            [("new-window cat", "kill-window"), ("resize-pane -Z", "resize-pane -Z")]
        {
            self.run(hide);
            self.wait_for_no_picture();
            self.run("send-keys -t %0 Right");
            direct.send(RIGHT);
            direct.wait_for_quiet(QUIET * 2);
            self.wait_for_no_picture();
            self.run(show);
            self.wait_for_picture(direct, 10);
        }
        assert!(!self.run("capture-pane -p -t %1").contains(|c: char| !c.is_whitespace()));

        self.run("select-pane -t %0");
        for key in ["?", "?"] {
            self.terminal.send(key);
            direct.send(key);
            direct.wait_for_quiet(QUIET * 2);
        }
        self.wait_for_picture(direct, 10);
        self.terminal.send("q");
        self.wait_for_no_picture();
        self.terminal.wait_for("no image", || self.terminal.graphics().kitty_ids().is_empty());
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        let _ = self.command("kill-server").output();
    }
}

#[test]
fn placeholders_follow_the_pane_and_leave_nothing_behind() {
    if has_tmux((3, 3)) {
        Tmux::start(NEW_KITTY, PASSTHROUGH, VIEWER).rearrange(&viewer("auto", KITTY).spawn());
    }
}

#[test]
fn sixels_follow_the_pane_and_leave_nothing_behind() {
    if has_tmux((3, 4)) {
        let settings = "set -as terminal-features '*:sixel'";
        Tmux::start("foot(1.21.0)", settings, VIEWER).rearrange(&viewer("auto", SIXEL).spawn());
    }
}

#[test]
fn a_terminal_that_attaches_later_gets_what_it_can_show() {
    if has_tmux((3, 3)) {
        let (mut tmux, direct) =
            (Tmux::start(NEW_KITTY, PASSTHROUGH, VIEWER), viewer("auto", KITTY).spawn());
        tmux.wait_for_picture(&direct, 0);
        tmux.terminal = Tmux::client(&tmux.folder, "ghostty 1.2.0", "attach -d").spawn();
        tmux.wait_for_picture(&direct, 0);
        tmux.terminal = Tmux::client(&tmux.folder, "XTerm(379)", "attach -d").spawn();
        tmux.terminal.wait_until("text", has_half_blocks);
        tmux.wait_for_no_picture();
    }
}

#[test]
fn a_missing_setting_is_named_once_and_takes_effect_when_it_is_set() {
    if has_tmux((3, 3)) {
        let tmux = Tmux::start(NEW_KITTY, "", VIEWER);
        let direct = viewer("auto", KITTY).spawn();
        tmux.terminal.wait_for_text(&format!("tmux {PASSTHROUGH}"));
        tmux.terminal.wait_until("text", has_half_blocks);
        tmux.terminal.send(RIGHT);
        direct.send(RIGHT);
        tmux.terminal.wait_until("no hint", |screen| !screen.contents().contains(PASSTHROUGH));
        tmux.terminal.wait_for_quiet(QUIET * 2);
        assert!(!tmux.terminal.text().contains(PASSTHROUGH));
        tmux.run(PASSTHROUGH);
        tmux.wait_for_picture(&direct, 0);
    }
}

#[test]
fn a_display_that_cannot_get_through_gives_text_and_the_reason() {
    if has_tmux((3, 3)) {
        for (display, reason) in [("kitty", "0.28"), ("sixel", "ixel"), ("iterm2", "iTerm2")] {
            let command = format!("{VIEWER} --display {display}");
            let tmux = Tmux::start("kitty(0.26.5)", PASSTHROUGH, &command);
            tmux.terminal.wait_for_text(reason);
            tmux.terminal.wait_until("text", has_half_blocks);
            assert!(!output(&tmux.terminal).contains("\x1b_G"));
        }
    }
}

#[test]
fn printed_pictures_each_keep_their_own_image() {
    if has_tmux((3, 3)) {
        let render =
            |theta| format!("$FACETTY render scenes/house.txt --size 30x10 --theta {theta}");
        let command = format!("sleep 0.5; {}; {}; cat", render(0), render(70));
        let tmux = Tmux::start(NEW_KITTY, PASSTHROUGH, &command);
        let [upper, lower] = [0, 70].map(|theta| {
            let mut direct = shell(&render(theta)).attributes(KITTY).cell(8, 16).spawn();
            direct.wait_for_exit();
            direct.pixels()
        });
        let mut both = upper;
        imageops::replace(&mut both, &lower, 0, 10 * 16);
        tmux.terminal.wait_for("both", || difference(&tmux.terminal.pixels(), &both) < UNSEEN);
    }
}

#[test]
fn over_ssh_from_inside_tmux_no_query_becomes_the_title() {
    if has_tmux((3, 3)) {
        let over_ssh = "env -i TERM=xterm-256color LANG=C.UTF-8";
        let tmux = Tmux::start(NEW_KITTY, PASSTHROUGH, &format!("{over_ssh} {VIEWER}"));
        tmux.terminal.wait_until("text", has_half_blocks);
        tmux.terminal.wait_for_quiet(QUIET);
        assert_eq!(tmux.run("display -p #{pane_title}"), tmux.run("display -p #{host}"));

        let command = format!("sleep 0.5; {over_ssh} {VIEWER} --display kitty");
        let tmux = Tmux::start(NEW_KITTY, PASSTHROUGH, &command);
        tmux.wait_for_picture(&viewer("auto", KITTY).spawn(), 0);
    }
}
