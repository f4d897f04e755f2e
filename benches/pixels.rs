//! How soon real pixels are sharp over slow links: `cargo bench --bench pixels -- MODEL`.
//!
//! It holds the right arrow key in a terminal of 200×50 cells of 10×20 pixels, lets go, and notes
//! when the last image has arrived.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::ffi::OsStr;
use std::thread;
use std::time::{Duration, Instant};

use image::RgbaImage;
use support::{Link, RIGHT, difference};

const KEYS_HELD: usize = 36;
const KEY_REPEAT: Duration = Duration::from_millis(30);
const QUIET: Duration = Duration::from_millis(1500);

/// It has every protocol, and a black background.
const ANSWERS: &str = "\x1b_Gi=31;OK\x1b\\\x1b]11;rgb:00/00/00\x07\x1b[?62;4c";

/// Each link in bits a second and milliseconds of round trip.
const LINKS: [(&str, f64, u64); 2] = [("10 Mbit/s, 20 ms", 10e6, 20), ("1 Mbit/s, 80 ms", 1e6, 80)];

struct Run {
    sharp_after: Duration,
    /// The bytes that came after the last key.
    bytes: usize,
    pixels: RgbaImage,
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = std::env::args_os().skip(1).find(|argument| argument != "--bench");
    let model = model.unwrap_or("scenes/klein.toml".into());
    let exact = run(&model, "kitty", Link::DIRECT)?.pixels;
    println!("| link | display | sharp after release | sent after release | error |");
    println!("| --- | --- | --- | --- | --- |");
    for (name, bits_per_second, round_trip) in LINKS {
        let link = Link { bits_per_second, round_trip: Duration::from_millis(round_trip) };
        for display in ["kitty", "iterm2", "sixel"] {
            let Run { sharp_after, bytes, pixels } = run(&model, display, link)?;
            let (seconds, error) = (sharp_after.as_secs_f64(), difference(&pixels, &exact));
            println!("| {name} | {display} | {seconds:.2} s | {} kB | {error:.1} |", bytes / 1000);
        }
    }
    println!("\nThe error is the root mean square over the model's pixels, in levels of 255.");
    Ok(())
}

fn run(model: &OsStr, display: &str, link: Link) -> Result<Run, Box<dyn Error>> {
    let launch = support::facetty([model, "--display".as_ref(), display.as_ref()]);
    let viewer = launch.size(200, 50).cell(10, 20).attributes(ANSWERS).behind(link).spawn();
    viewer.wait_for("the first image", || viewer.graphics().last_image.is_some());
    viewer.wait_for_quiet(QUIET);
    for _ in 0..KEYS_HELD {
        thread::sleep(KEY_REPEAT);
        viewer.send(RIGHT);
    }
    let (released, before) = (Instant::now(), viewer.output().len());
    viewer.wait_for_quiet(QUIET);
    let sharp = viewer.graphics().last_image.filter(|&at| at > released).ok_or("no image came")?;
    let bytes = viewer.output().len() - before;
    Ok(Run { sharp_after: sharp - released, bytes, pixels: viewer.pixels() })
}
