//! How the viewer sets up, uses and restores the terminal.

mod pixels;
mod tmux;

use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use vt100::{Color, MouseProtocolMode, Screen};

use crate::support::{self, Launch, Link, Pty, RIGHT, appearance, facetty, shell};

const QUIET: Duration = Duration::from_millis(400);
const FAR_AWAY: Link = Link { bits_per_second: 2e6, round_trip: Duration::from_millis(300) };

const KITTY: &str = "\x1b_Gi=31;OK\x1b\\\x1b[6;16;8t\x1b[?62;c";
const SIXEL: &str = "\x1b[6;16;8t\x1b[?62;4c";

/// Prints what is waiting to be read, which a shell would take for typing.
const SHOW_LEFTOVERS: &str = r#"stty raw -echo min 0 time 6; echo "left:[$(cat | tr '\033' E)]""#;

/// Waits until the last background job has been ended by SIGTERM.
const AWAIT_END: &str = "until wait $!; [ $? = 143 ]; do sleep 0.1; done; echo ended";

fn house() -> Launch {
    facetty(["--theta", "40"])
}

fn wait_for_theta(viewer: &Pty, degrees: u32) {
    viewer.wait_until(&format!("θ to be {degrees}"), |screen| {
        let text = screen.contents();
        let after = text.split_once('θ').map_or("", |(_, after)| after);
        after.trim_start_matches([' ', '=']).split(['.', '°']).next() == Some(&degrees.to_string())
    });
}

fn has_half_blocks(screen: &Screen) -> bool {
    screen.contents().contains(['▀', '▄'])
}

fn signal(viewer: &Pty, signal: Signal) {
    let id = viewer.id().and_then(|id| Pid::from_raw(id.try_into().ok()?));
    assert_eq!(id.map(|id| kill_process(id, signal)), Some(Ok(())));
}

fn is_restored(screen: &Screen) -> bool {
    !screen.alternate_screen()
        && !screen.hide_cursor()
        && screen.mouse_protocol_mode() == MouseProtocolMode::None
}

fn output(viewer: &Pty) -> String {
    String::from_utf8_lossy(&viewer.output()).into_owned()
}

#[test]
fn keys_and_signals_that_end_it_restore_the_terminal() {
    type Ending = fn(&Pty);
    let endings: [(Ending, u32); 5] = [
        (|viewer| viewer.send("q"), 0),
        (|viewer| viewer.send("\x03"), 0),
        (|viewer| signal(viewer, Signal::TERM), 143),
        (|viewer| signal(viewer, Signal::INT), 130),
        // As `timeout` does.
        (|viewer| (0..2).for_each(|_| signal(viewer, Signal::TERM)), 143),
    ];
    for (end, status) in endings {
        let mut viewer = house().spawn();
        viewer.wait_until("the picture", has_half_blocks);
        assert_eq!(viewer.screen().mouse_protocol_mode(), MouseProtocolMode::ButtonMotion);
        assert!(viewer.screen().alternate_screen() && !viewer.is_cooked());
        end(&viewer);
        assert_eq!(viewer.wait_for_exit(), status);
        assert!(is_restored(&viewer.screen()) && viewer.is_cooked());
    }
}

#[test]
fn a_hang_up_ends_it() {
    let mut viewer = house().spawn();
    viewer.wait_until("the picture", has_half_blocks);
    viewer.hang_up();
    // 2 if a write fails before the signal is seen.
    assert!(matches!(viewer.wait_for_exit(), 129 | 2));
}

#[test]
fn control_z_gives_the_shell_its_terminal_and_fg_takes_it_back() {
    let mut job = shell("set -m; $FACETTY --theta 40; echo stopped; read line; fg").spawn();
    wait_for_theta(&job, 40);
    job.send("\x1a");
    job.wait_for_text("stopped");
    assert!(is_restored(&job.screen()) && job.is_cooked());
    job.send("\n");
    job.wait_until("the picture again", has_half_blocks);
    job.send(RIGHT);
    wait_for_theta(&job, 45);
    job.send("q");
    assert_eq!(job.wait_for_exit(), 0);
    assert!(is_restored(&job.screen()) && job.is_cooked());
}

#[test]
fn control_z_with_no_shell_to_return_to_goes_straight_on() {
    let viewer = house().spawn();
    wait_for_theta(&viewer, 40);
    viewer.send(format!("\x1a{RIGHT}"));
    wait_for_theta(&viewer, 45);
}

#[test]
fn after_a_stop_from_outside_it_sets_the_terminal_up_again() {
    let script =
        "set -m; sh -c 'echo pid:$$:; exec $FACETTY --theta 40'; stty sane; echo stopped; fg";
    let job = shell(script).spawn();
    wait_for_theta(&job, 40);
    job.wait_for_quiet(QUIET);
    let id = output(&job).split(':').nth(1).and_then(|id| Pid::from_raw(id.parse().ok()?));
    kill_process(id.unwrap(), Signal::STOP).unwrap();
    job.wait_for_output("stopped");
    job.send(RIGHT);
    wait_for_theta(&job, 45);
    assert!(!job.is_cooked() && !job.text().contains("stopped"), "{}", job.text());
}

#[test]
fn a_request_to_stop_from_outside_gives_the_shell_its_terminal() {
    let script =
        "set -m; sh -c 'echo pid:$$:; exec $FACETTY --theta 40'; echo stopped; read line; fg";
    let job = shell(script).spawn();
    wait_for_theta(&job, 40);
    let id = output(&job).split(':').nth(1).and_then(|id| Pid::from_raw(id.parse().ok()?));
    kill_process(id.unwrap(), Signal::TSTP).unwrap();
    job.wait_for_text("stopped");
    assert!(is_restored(&job.screen()) && job.is_cooked());
    job.send("\n");
    wait_for_theta(&job, 40);
    job.send(RIGHT);
    wait_for_theta(&job, 45);
}

#[test]
fn a_job_in_the_background_leaves_the_screen_alone_and_can_be_ended_or_brought_back() {
    // `wait` returns when the job stops, and an interactive shell continues a job that it kills.
    let start = "set -m; $FACETTY --theta 40 & wait $!; echo stopped; read line";
    let mut job = shell(&format!("{start}; kill $!; kill -CONT $!; {AWAIT_END}")).spawn();
    job.wait_for_text("stopped");
    job.send("\n");
    job.wait_for_text("ended");
    assert_eq!(job.wait_for_exit(), 0);
    assert!(!output(&job).contains('\x1b') && job.is_cooked());

    let job = shell(&format!("{start}; fg")).spawn();
    job.wait_for_text("stopped");
    job.send("\n");
    wait_for_theta(&job, 40);
    job.send(RIGHT);
    wait_for_theta(&job, 45);
}

#[test]
fn a_suspended_job_can_be_ended() {
    let start = r#"set -m; $FACETTY --theta 40 & fg; kill $!; kill -CONT $!"#;
    let mut job = shell(&format!("{start}; {AWAIT_END}")).spawn();
    wait_for_theta(&job, 40);
    job.send("\x1a");
    job.wait_for_text("ended");
    assert_eq!(job.wait_for_exit(), 0);
    assert!(is_restored(&job.screen()) && job.is_cooked());
}

#[test]
fn render_leaves_what_was_typed_ahead() {
    for typed in ["first\nsecond\n", "unfinished"] {
        let render = "$FACETTY render scenes/house.txt --size 20x8";
        let mut job = shell(&format!("read go; {render}; {SHOW_LEFTOVERS}")).spawn();
        job.send(format!("\n{typed}"));
        job.wait_for_exit();
        assert!(output(&job).contains(&format!("left:[{}]", typed.trim_end())), "{}", job.text());
    }
}

#[test]
fn keys_work_when_standard_input_and_output_are_dev_tty() {
    let job = shell("$FACETTY --theta 40 </dev/tty >/dev/tty").spawn();
    wait_for_theta(&job, 40);
    job.send(RIGHT);
    wait_for_theta(&job, 45);
}

/// yazi's piper shows standard error in the place of the picture, if there is any.
#[test]
fn the_recipe_for_yazi_shows_a_model_that_has_a_warning_and_the_error_of_one_that_is_broken() {
    let manual = include_str!("../../../docs/terminals.md");
    let recipe = manual.split("'piper -- ").nth(1).unwrap().split('\'').next().unwrap();
    let preview = |name: &str| {
        let file = format!("{}/tests/released/v0_1_0/files/{name}", env!("CARGO_MANIFEST_DIR"));
        let script = recipe.replace("facetty", env!("CARGO_BIN_EXE_facetty"));
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, "sh", &file]).envs([("w", "30"), ("h", "9")]).output().unwrap()
    };
    let warned = preview("warning.obj");
    assert!(warned.stderr.is_empty() && warned.stdout.contains(&0x1b));
    assert!(String::from_utf8_lossy(&preview("broken.obj").stderr).contains("broken.obj"));
}

#[test]
fn it_works_where_the_terminal_answers_nothing() {
    let mut viewer = house().silent().spawn();
    wait_for_theta(&viewer, 40);
    viewer.send(RIGHT.repeat(3));
    wait_for_theta(&viewer, 55);
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);
    assert!(is_restored(&viewer.screen()));
}

#[test]
fn no_reply_is_left_for_the_shell() {
    for command in ["$FACETTY --spin", "$FACETTY render scenes/house.txt --size 20x8"] {
        let mut job = shell(&format!("{command}; {SHOW_LEFTOVERS}"))
            .behind(Link { round_trip: Duration::from_millis(600), ..FAR_AWAY })
            .spawn();
        job.wait_until("the picture", has_half_blocks);
        if command.ends_with("--spin") {
            job.send("q");
        }
        job.wait_for_exit();
        assert!(job.text().contains("left:[]") && !job.text().contains("^["), "{}", job.text());
    }
}

#[test]
fn at_rest_nothing_is_written_even_when_stray_replies_come() {
    let viewer = house().spawn();
    viewer.wait_until("the picture", has_half_blocks);
    viewer.wait_for_quiet(QUIET * 3);
    let written = viewer.output().len();
    viewer.send("\x1b[?62;22c\x1b[5;5R\x1b[0n\x1bP>|quit\x1b\\\x1b_Gi=1;EINVAL:quit\x1b\\\x1b]10;rgb:a/a/a\x07");
    viewer.wait_for_quiet(QUIET * 2);
    assert_eq!(viewer.output().len(), written);
    viewer.send(RIGHT);
    wait_for_theta(&viewer, 45);
}

#[test]
fn keys_work_with_a_model_piped_in() {
    let mut job = shell("cat scenes/house.txt | $FACETTY - --theta 40").spawn();
    job.wait_until("the picture", has_half_blocks);
    job.send(RIGHT);
    wait_for_theta(&job, 45);
    job.send("q");
    assert_eq!(job.wait_for_exit(), 0);
    assert!(job.is_cooked());
}

#[test]
fn a_slow_link_ends_with_the_same_picture_as_a_fast_one() {
    let picture = |screen: &Screen| {
        let cells = appearance(screen).into_iter().enumerate();
        cells
            .filter(|(_, cell)| {
                support::blocks::pixels(cell).is_some() && cell.bg != Color::Default
            })
            .collect::<Vec<_>>()
    };
    let fast = facetty(["--theta", "55"]).spawn();
    let slow = house().behind(Link { bits_per_second: 100e3, ..FAR_AWAY }).spawn();
    slow.wait_until("the picture", has_half_blocks);
    slow.send(RIGHT.repeat(3));
    wait_for_theta(&slow, 55);
    fast.wait_until("the picture", has_half_blocks);
    fast.wait_for_quiet(QUIET);
    slow.wait_until("the same cells", |screen| picture(screen) == picture(&fast.screen()));
}

#[test]
fn blocks_are_the_default_but_on_the_console_and_a_key_changes_the_display() {
    let has_eighths = |screen: &Screen| screen.contents().contains(['▂', '▃', '▅', '▆']);
    let viewer = house().spawn();
    viewer.wait_until("eighths", has_eighths);
    viewer.send("d");
    viewer.wait_for_text("Display: half");
    viewer.wait_until("half-blocks", |screen| has_half_blocks(screen) && !has_eighths(screen));
    viewer.send("D");
    viewer.wait_until("eighths again", has_eighths);

    let console = house().env("TERM", "linux").spawn();
    console.wait_until("the picture", has_half_blocks);
    console.wait_for_quiet(QUIET);
    assert!(!has_eighths(&console.screen()));
    console.send("d");
    console.wait_for_text("Display: ascii");
}

#[test]
fn a_terminal_that_draws_sextants_gets_them_unless_blocks_are_named() {
    let has_sextants =
        |screen: &Screen| screen.contents().contains(|c| ('\u{1fb00}'..='\u{1fb3b}').contains(&c));
    let kitty = "\x1bP>|kitty(0.26.5)\x1b\\\x1b[?62;22c";
    house().attributes(kitty).spawn().wait_until("sextants", has_sextants);
    let named = facetty(["--display", "blocks"]).attributes(kitty).spawn();
    named.wait_until("the picture", has_half_blocks);
    named.wait_for_quiet(QUIET);
    assert!(!has_sextants(&named.screen()));
}

#[test]
fn no_color_sends_no_colour_and_still_shows_the_model() {
    let viewer = house().env("NO_COLOR", "1").spawn();
    viewer.wait_until("a picture in ASCII", |screen| {
        screen.contents().matches(['#', '%', '@', '*']).count() > 20
    });
    let is_plain =
        |cell: &support::Appearance| (cell.fg, cell.bg) == (Color::Default, Color::Default);
    assert!(appearance(&viewer.screen()).iter().all(is_plain));
}

#[test]
fn a_locale_without_utf8_gets_only_ascii() {
    let viewer = house().env("LC_ALL", "C").size(120, 40).spawn();
    viewer.wait_for_text("Faces");
    viewer.send("?");
    viewer.wait_for_quiet(QUIET);
    assert!(viewer.output().is_ascii());
}

#[test]
fn a_terminal_that_has_real_pixels_gets_them_and_none_are_left_behind() {
    for (answers, start, clean_up) in
        [(KITTY, "\x1b_Ga=T", "\x1b_Ga=d,d=I"), (SIXEL, "\x1bP0;1q", "\x1b[2J")]
    {
        let mut viewer = house().attributes(answers).spawn();
        viewer.wait_for_output(start);
        viewer.send("q");
        assert_eq!(viewer.wait_for_exit(), 0);
        assert!(output(&viewer).rfind(clean_up) > output(&viewer).rfind(start));
    }
}

#[test]
fn no_size_is_too_small_for_any_display() {
    for display in ["half", "braille", "kitty", "sixel", "iterm2"] {
        let mut viewer = facetty(["--theta", "40", "--display", display]).size(1, 1).spawn();
        viewer.wait_for_output("\x1b[2J");
        for (columns, rows) in [(2, 1), (1, 30), (200, 2), (3, 3), (80, 24)] {
            viewer.resize(columns, rows);
            viewer.wait_for_quiet(QUIET / 8);
        }
        wait_for_theta(&viewer, 40);
        viewer.send("q");
        assert_eq!(viewer.wait_for_exit(), 0);
    }
}

#[test]
fn a_previewer_gets_plain_text_of_its_own_size() {
    let script =
        "FZF_PREVIEW_COLUMNS=30 FZF_PREVIEW_LINES=9 $FACETTY render scenes/house.txt | cat";
    let mut job = shell(script).spawn();
    assert_eq!(job.wait_for_exit(), 0);
    let text = output(&job);
    assert!(text.is_ascii() && !text.contains('\x1b') && !text.trim().is_empty(), "{text}");
    assert!(text.lines().count() <= 9 && text.lines().all(|line| line.len() <= 30), "{text}");
}
