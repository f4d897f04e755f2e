//! The pixel displays, as the emulator decodes them.

use std::time::Duration;

use image::RgbaImage;

use super::{KITTY, QUIET, SIXEL, output, wait_for_theta};
use crate::support::{Launch, Link, Pty, RIGHT, difference, facetty, shell};

/// A palette that the eye cannot tell from the picture is within this many levels of it.
pub const UNSEEN: f64 = 2.5;

pub fn viewer(display: &str, answers: &str) -> Launch {
    facetty(["--theta", "40", "--samples", "1", "--display", display])
        .attributes(answers)
        .cell(8, 16)
}

#[track_caller]
fn wait_for_pixels(viewer: &Pty) -> RgbaImage {
    viewer.wait_for("pixels", || viewer.pixels().pixels().any(|pixel| pixel[3] > 0));
    viewer.wait_for_quiet(QUIET * 2);
    viewer.pixels()
}

/// The width over the height of what is drawn.
fn aspect(pixels: &RgbaImage) -> f64 {
    let drawn = || pixels.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0);
    let span = |places: Vec<u32>| places.iter().max().unwrap() - places.iter().min().unwrap();
    let width = span(drawn().map(|(x, ..)| x).collect());
    f64::from(width) / f64::from(span(drawn().map(|(_, y, _)| y).collect()))
}

#[test]
fn every_protocol_shows_the_same_picture_after_a_turn_on_any_link() {
    let slow = Link { bits_per_second: 400e3, round_trip: Duration::from_millis(40) };
    let exact = facetty(["--theta", "50", "--samples", "1"]).attributes(KITTY).cell(8, 16).spawn();
    let sixels = facetty(["--theta", "50", "--samples", "1"]).attributes(SIXEL).cell(8, 16).spawn();
    for (display, answers, expected) in
        [("kitty", KITTY, &exact), ("iterm2", KITTY, &exact), ("sixel", SIXEL, &sixels)]
    {
        for link in [Link::DIRECT, slow] {
            let viewer = viewer(display, answers).behind(link).spawn();
            wait_for_pixels(&viewer);
            viewer.send(RIGHT.repeat(2));
            viewer.wait_for(display, || difference(&viewer.pixels(), &expected.pixels()) < UNSEEN);
        }
    }
}

#[test]
fn quitting_deletes_our_images_and_no_others() {
    let script = "$FACETTY render scenes/house.txt --size 9x4; $FACETTY --theta 40";
    let mut job = shell(script).attributes(KITTY).cell(8, 16).spawn();
    job.wait_for("the viewer's images", || job.graphics().kitty_ids().len() > 2);
    job.send("q");
    assert_eq!(job.wait_for_exit(), 0);
    // A printed picture has no id.
    assert_eq!(job.graphics().kitty_ids(), [0]);
}

#[test]
fn the_cell_size_is_the_terminals_latest_answer_and_never_one_that_ssh_made_up() {
    // The terminal answers 8×16 at first and 8×17 afterwards, while the tty says 8×8.
    let viewer = facetty(["--theta", "40"]).attributes(SIXEL).cell(8, 8).spawn();
    let heights = |viewer: &Pty| -> Vec<u32> {
        let text = output(viewer);
        let sizes = text.split("q\"1;1;").skip(1).filter_map(|rest| rest.split(['#', ';']).nth(1));
        sizes.map(|height| height.parse().unwrap()).collect()
    };
    wait_for_pixels(&viewer);
    assert!(heights(&viewer).iter().all(|height| height % 16 == 0));
    viewer.set_attributes("\x1b[6;17;8t\x1b[?62;4c");
    viewer.resize(81, 24);
    viewer.wait_for_output("\x1b[16t\x1b[c");
    viewer.wait_for("the new size", || heights(&viewer).last().is_some_and(|it| it % 17 == 0));

    // Where there is no answer, the size that Go's ssh makes up gives way to 1:2.
    let viewer =
        facetty(["scenes/sphere.toml", "--display", "kitty"]).size(30, 10).cell(8, 8).spawn();
    assert!((aspect(&wait_for_pixels(&viewer)) - 2.0).abs() < 0.1);
}

#[test]
fn xterm_gets_the_whole_picture_in_at_most_sixteen_sixels_since_the_last_scroll() {
    let slow = Link { bits_per_second: 1e6, round_trip: Duration::from_millis(20) };
    let viewer = viewer("auto", SIXEL).named("XTerm(379)").size(160, 40).behind(slow).spawn();
    wait_for_pixels(&viewer);
    // Each step of the crosshair sends one or two patches again.
    for key in ["x"].into_iter().chain([RIGHT; 8]) {
        viewer.send(key);
        viewer.wait_for_quiet(QUIET);
        viewer.wait_for("16 images to do", || {
            let text = output(&viewer);
            let sent =
                text.rsplit_once("\n\x1b[r").map(|(_, rest)| rest.matches("\x1bP0;1q").count());
            let needed = viewer.graphics().images_needed(&viewer.screen());
            sent.is_some_and(|sent| sent <= 16 && (1..=sent).contains(&needed))
        });
    }
}

#[test]
fn control_l_sends_everything_again() {
    let viewer = viewer("auto", SIXEL).spawn();
    let (before, written) = (wait_for_pixels(&viewer), viewer.output().len());
    viewer.send("\x0c");
    viewer.wait_for("a cleared screen", || {
        String::from_utf8_lossy(&viewer.output()[written..]).contains("\x1b[2J")
    });
    viewer.wait_for("the same picture", || difference(&viewer.pixels(), &before) < UNSEEN);
    wait_for_theta(&viewer, 40);
}
