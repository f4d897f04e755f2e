//! A large volume, against VTK's Python package: `cargo bench --bench volume [-- PROGRAM]`.
//!
//! `FACETTY_PYTHON` names a Python that has `vtk` and `numpy`. VTK writes the mesh with its default
//! settings, once in the order of a grid and once with its nodes and cells shuffled.

#[path = "../../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::sync::mpsc;
use std::time::{Duration, Instant};

type Outcome<T> = Result<T, Box<dyn Error>>;

const SCRIPT: &str = include_str!("reference.py");
/// A cube with this many cells along a side has 5.1 million tetrahedra.
const SIDE: usize = 95;
/// This one has 105,000, as a step of a series might.
const SMALL_SIDE: usize = 26;
const RUNS: usize = 5;
/// Keys come faster than any keyboard repeats them, so that they do not limit the frames.
const KEY_REPEAT: Duration = Duration::from_millis(10);
const KEYS_EACH_WAY: usize = 25;
const KEYS_HELD: usize = 500;

struct Run {
    seconds: f64,
    peak_mib: f64,
    printed: String,
}

/// GNU `time` gives the peak memory.
fn run(program: &OsString, arguments: &[&str], folder: &Path) -> Outcome<Run> {
    let start = Instant::now();
    let output = Command::new("time")
        .args(["-f", "%M", "-o", "peak"])
        .arg(program)
        .args(arguments)
        .current_dir(folder)
        .output()?;
    let seconds = start.elapsed().as_secs_f64();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let peak_mib = std::fs::read_to_string(folder.join("peak"))?.trim().parse::<f64>()? / 1024.0;
    Ok(Run { seconds, peak_mib, printed: String::from_utf8(output.stdout)? })
}

fn median(mut runs: Vec<Run>) -> Run {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
}

fn main() -> Outcome<()> {
    let python = std::env::var_os("FACETTY_PYTHON").unwrap_or("python3".into());
    let named = std::env::args_os().skip(1).find(|argument| argument != "--bench");
    let facetty = named.unwrap_or(env!("CARGO_BIN_EXE_facetty").into());
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    println!(
        "| tetrahedra | order | VTK: read, surface | facetty: first picture | speed | memory | sliding |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (side, order) in [(SIDE, "grid"), (SIDE, "shuffled"), (SMALL_SIDE, "grid")] {
        run(&python, &["-c", SCRIPT, "write", "mesh.vtu", &side.to_string(), order], folder)?;
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        for _ in 0..RUNS {
            let mut reference = run(&python, &["-c", SCRIPT, "read", "mesh.vtu"], folder)?;
            reference.seconds = reference.printed.split(' ').next().unwrap_or_default().parse()?;
            theirs.push(reference);
            ours.push(run(&facetty, &["render", "mesh.vtu", "-o", "mesh.png"], folder)?);
        }
        let (theirs, ours) = (median(theirs), median(ours));
        let info: serde_json::Value =
            serde_json::from_str(&run(&facetty, &["info", "mesh.vtu", "--json"], folder)?.printed)?;
        if theirs.printed.split_whitespace().last() != Some(&info["faces"].to_string()) {
            return Err(format!(
                "the surfaces differ: {} faces, and VTK printed {}",
                info["faces"], theirs.printed
            )
            .into());
        }
        let both =
            [&theirs, &ours].map(|run| format!("{:.3} s, {:.0} MiB", run.seconds, run.peak_mib));
        println!(
            "| {} | {order} | {} | {:.1}× | {:.2}× | {:.1} frames a second |",
            info["cells"],
            both.join(" | "),
            theirs.seconds / ours.seconds,
            ours.peak_mib / theirs.peak_mib,
            slide(&facetty, &folder.join("mesh.vtu"))?,
        );
    }
    Ok(())
}

/// Slides a slanting section to and fro in a 200×50 terminal, and counts the frames in which it has moved.
fn slide(facetty: &OsString, mesh: &Path) -> Outcome<f64> {
    let (sender, planes) = mpsc::channel();
    let viewer = support::shell("exec \"$VIEWER\" \"$MESH\" --section 1,-2,1.5,-0.25")
        .env("VIEWER", facetty)
        .env("MESH", mesh)
        .size(200, 50)
        .on_frame(move |screen| {
            let text = screen.contents();
            let plane =
                text.lines().find_map(|line| Some(line.split_once("section ")?.1.to_owned()));
            _ = sender.send((Instant::now(), plane));
        })
        .spawn();
    viewer.wait_for_text("cut area");
    viewer.wait_for_quiet(Duration::from_secs(1));
    let start = Instant::now();
    for key in 0..KEYS_HELD {
        std::thread::sleep(
            (start + KEY_REPEAT * key as u32).saturating_duration_since(Instant::now()),
        );
        viewer.send(if ((key + KEYS_EACH_WAY / 2) / KEYS_EACH_WAY).is_multiple_of(2) {
            "("
        } else {
            ")"
        });
    }
    let end = Instant::now();
    let mut shown = Vec::from_iter(
        planes
            .try_iter()
            .filter(|(at, _)| (start..end).contains(at))
            .filter_map(|(_, plane)| plane),
    );
    shown.dedup();
    let moves = shown.len().checked_sub(1).ok_or("the section was never shown")?;
    Ok(moves as f64 / (end - start).as_secs_f64())
}
