//! How the viewer feels over slow links: `cargo bench --bench link [-- MODEL]`.
//!
//! It holds the right arrow key in a 200×50 terminal, with the default display, behind a simulated link, and watches θ in the
//! Observer panel to tell which key each frame answers.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::collections::HashMap;
use std::error::Error;
use std::f64::consts::{PI, TAU};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use support::{Appearance, Link, Pty, RIGHT, appearance, blocks};
use vt100::Screen;

const SIZE: (u16, u16) = (200, 50);
const DEGREES_A_KEY: f64 = 5.0;
const KEYS_A_TURN: usize = 72;
/// A little over the usual 30 a second, so that the keyboard is not what limits 30 frames a second.
const KEY_REPEAT: Duration = Duration::from_millis(30);
const KEYS_HELD: usize = 2 * KEYS_A_TURN;
/// The exact picture is known for every this many keys.
const KEYS_A_REFERENCE: usize = 3;

/// Each link in bits a second and milliseconds of round trip.
const LINKS: [(&str, f64, u64); 3] = [
    ("10 Mbit/s, 20 ms", 10e6, 20),
    ("1 Mbit/s, 80 ms", 1e6, 80),
    ("256 kbit/s, 200 ms", 256e3, 200),
];

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The cells at rest, by the number of keys since the start.
type References = HashMap<usize, Vec<Appearance>>;

struct Frame {
    shown: Instant,
    /// How many keys it answers.
    keys: usize,
    cells: Vec<Appearance>,
}

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let model = match std::env::args_os().skip(1).find(|argument| argument != "--bench") {
        Some(path) => PathBuf::from(path),
        None => write_bumpy_ball(folder.path())?,
    };
    let references = exact_pictures(&model);
    println!(
        "| link | frames a second | behind the keys, at most | exact after release | error while moving |"
    );
    println!("| --- | --- | --- | --- | --- |");
    for (name, bits_per_second, round_trip) in LINKS {
        let link = Link { bits_per_second, round_trip: Duration::from_millis(round_trip) };
        println!("| {name} | {} |", measure(&model, link, &references)?);
    }
    println!("\nThe error is the root mean square over the model's pixels, in levels of 255.");
    Ok(())
}

fn open(model: &Path, link: Link) -> (Pty, Receiver<(Instant, Screen)>) {
    let (sender, screens) = mpsc::channel();
    let viewer = support::facetty([model.as_os_str(), "--theta=0".as_ref()])
        .size(SIZE.0, SIZE.1)
        .behind(link)
        .on_frame(move |screen| _ = sender.send((Instant::now(), screen.clone())))
        .spawn();
    viewer.wait_until("the model", |screen| {
        theta(screen).is_some() && screen.contents().contains('▄')
    });
    viewer.wait_for_quiet(Duration::from_secs(1));
    (viewer, screens)
}

fn exact_pictures(model: &Path) -> References {
    let (viewer, _) = open(model, Link::DIRECT);
    let pictures = (0..KEYS_A_TURN).step_by(KEYS_A_REFERENCE).map(|keys| {
        viewer.wait_until("the next view", |screen| keys_in_turn(screen) == Some(keys));
        viewer.wait_for_quiet(Duration::from_millis(500));
        let cells = appearance(&viewer.screen());
        viewer.send(RIGHT.repeat(KEYS_A_REFERENCE));
        (keys, cells)
    });
    pictures.collect()
}

fn measure(model: &Path, link: Link, references: &References) -> Outcome<String> {
    let (viewer, screens) = open(model, link);
    screens.try_iter().for_each(drop);
    let start = Instant::now();
    let pressed: Vec<_> = (0..KEYS_HELD as u32)
        .map(|key| {
            thread::sleep((start + KEY_REPEAT * key).saturating_duration_since(Instant::now()));
            viewer.send(RIGHT);
            Instant::now()
        })
        .collect();
    viewer.wait_for_quiet(Duration::from_millis(1500));
    let frames = frames_of(screens.try_iter());

    let answer_to =
        |key: usize| frames.iter().find(|frame| frame.keys > key).ok_or("a key was never answered");
    let mut behind = Duration::ZERO;
    for (key, &pressed) in pressed.iter().enumerate() {
        behind = behind.max(answer_to(key)?.shown - pressed);
    }
    let moving: Vec<_> = frames
        .chunk_by(|a, b| a.keys == b.keys)
        .map(|same| &same[0])
        .filter(|frame| frame.keys > 0)
        .collect();
    let span = answer_to(KEYS_HELD - 1)?.shown - answer_to(0)?.shown;
    let rate = (moving.len() - 1) as f64 / span.as_secs_f64();

    let area = picture_cells(references);
    let reference = |frame: &Frame| references.get(&(frame.keys % KEYS_A_TURN));
    let is_exact = |frame: &&Frame| {
        let is_same = |exact: &Vec<_>| area.iter().all(|&cell| frame.cells[cell] == exact[cell]);
        frame.keys == KEYS_HELD && reference(frame).is_some_and(is_same)
    };
    let exact = frames.iter().find(is_exact).ok_or("the picture never became exact")?;
    let errors = moving
        .iter()
        .filter_map(|frame| Some(squared_errors(&frame.cells, reference(frame)?, &area)));
    let (sum, count) =
        errors.flatten().fold((0.0, 0.0), |(sum, count), error| (sum + error, count + 1.0));
    Ok(format!(
        "{rate:.1} | {:.2} s | {:.2} s | {:.1}",
        behind.as_secs_f64(),
        (exact.shown - pressed[KEYS_HELD - 1]).as_secs_f64(),
        f64::sqrt(sum / count),
    ))
}

fn frames_of(screens: impl Iterator<Item = (Instant, Screen)>) -> Vec<Frame> {
    let mut keys = 0;
    let frames = screens.filter_map(|(shown, screen)| {
        keys += (keys_in_turn(&screen)? + KEYS_A_TURN - keys % KEYS_A_TURN) % KEYS_A_TURN;
        Some(Frame { shown, keys, cells: appearance(&screen) })
    });
    frames.collect()
}

fn theta(screen: &Screen) -> Option<f64> {
    let text = screen.contents().replace('−', "-");
    let number = text.split_once('θ')?.1.split_once('°')?.0;
    number.trim_start_matches([' ', '=']).parse().ok()
}

fn keys_in_turn(screen: &Screen) -> Option<usize> {
    Some((theta(screen)?.rem_euclid(360.0) / DEGREES_A_KEY).round() as usize % KEYS_A_TURN)
}

/// The cells that the model covers at some angle, and that no text is ever written on.
fn picture_cells(references: &References) -> Vec<usize> {
    let is_picture = |&cell: &usize| {
        let views = || references.values().map(|cells| &cells[cell]);
        views().any(|view| view.text != " ") && views().all(|view| blocks::pixels(view).is_some())
    };
    (0..usize::from(SIZE.0 * SIZE.1)).filter(is_picture).collect()
}

/// For each channel of each pixel that either picture covers. The background counts as black.
fn squared_errors(shown: &[Appearance], exact: &[Appearance], area: &[usize]) -> Vec<f64> {
    let pixels = |cell| blocks::pixels(cell).unwrap_or_default();
    let pairs =
        area.iter().flat_map(|&cell| pixels(&shown[cell]).into_iter().zip(pixels(&exact[cell])));
    let covered = pairs.filter(|&pair| pair != (None, None));
    let channels = covered.flat_map(|(shown, exact)| {
        shown.unwrap_or_default().into_iter().zip(exact.unwrap_or_default())
    });
    channels.map(|(shown, exact)| f64::from(shown.abs_diff(exact)).powi(2)).collect()
}

/// About 70,000 triangles, like a small scan.
fn write_bumpy_ball(folder: &Path) -> Outcome<PathBuf> {
    const RINGS: usize = 132;
    const SECTORS: usize = 2 * RINGS;
    let mut text = Vec::new();
    for ring in 0..=RINGS {
        for sector in 0..SECTORS {
            let (down, round) =
                (PI * ring as f64 / RINGS as f64, TAU * sector as f64 / SECTORS as f64);
            let radius = 1.0 + 0.15 * (5.0 * round).sin() * (4.0 * down).sin() * down.sin();
            let out = radius * down.sin();
            writeln!(
                text,
                "v {} {} {}",
                out * round.cos(),
                radius * down.cos(),
                out * round.sin()
            )?;
        }
    }
    for ring in 0..RINGS {
        for sector in 0..SECTORS {
            let [a, b] = [sector, (sector + 1) % SECTORS].map(|sector| 1 + ring * SECTORS + sector);
            writeln!(text, "f {a} {b} {} {}", b + SECTORS, a + SECTORS)?;
        }
    }
    let path = folder.join("ball.obj");
    std::fs::write(&path, text)?;
    Ok(path)
}
