//! Frames against llvmpipe and loading against md5sum, side by side in one run:
//! `cargo bench --bench speed -- MODEL.obj [frames] [viewer] [loading] [points]`. With no part
//! named, all run.
//!
//! It subdivides the model twice and four times. It needs `cc`, OSMesa, `md5sum` and GNU `time`.

mod mesh;
#[path = "../../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::fs::{self, File};
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use self::mesh::Mesh;

const FACETTY: &str = env!("CARGO_BIN_EXE_facetty");
/// Contenders take turns this many times, and the median turn counts.
const ROUNDS: usize = 5;

/// With these flags facetty does the same work as llvmpipe.
const PLAIN: &str = "--samples 1 --shading smooth --cull back";
/// The size and the flags of each frame that is timed.
const SMALL_FRAMES: &[(&str, &str)] = &[("200x100", ""), ("1600x800", ""), ("1600x800", PLAIN)];
const LARGE_FRAMES: &[(&str, &str)] = &[
    ("200x100", ""),
    ("1600x800", ""),
    ("400x200", "--shading hidden-line"),
    ("400x200", "--shading wire"),
    ("400x200", "--shading edges"),
    ("200x100", PLAIN),
    ("1600x800", PLAIN),
];
const SHADINGS: &str = "auto smooth flat sides normals depth wire hidden-line edges id";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let Some(model) = arguments.next() else {
        println!("Give a model: cargo bench --bench speed -- MODEL.obj");
        return Ok(());
    };
    let parts = Vec::from_iter(arguments);
    let runs = |part: &str| parts.is_empty() || parts.iter().any(|named| named == part);
    let folder = tempfile::tempdir()?;
    let file = |name: &str| folder.path().join(name);
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/llvmpipe.c");
    output(
        Command::new("cc").args(["-O2", source, "-lOSMesa", "-lm", "-o"]).arg(file("llvmpipe")),
    )?;

    let small =
        Mesh::from_obj(&fs::read_to_string(model)?).ok_or("the model must be a plain OBJ")?;
    let large = small.subdivided().subdivided();
    if runs("frames") {
        println!(
            "| triangles | size | flags | facetty | llvmpipe | ratio |\n| --- | --- | --- | --- | --- | --- |"
        );
        for (mesh, frames) in [(&small, SMALL_FRAMES), (&large, LARGE_FRAMES)] {
            mesh.write_obj(&file("mesh.obj"))?;
            mesh.write_buffers(&file("mesh.bin"))?;
            compare_frames(mesh.triangles.len(), mesh.ball().1, &file("mesh.obj"), frames, &file)?;
        }
        println!("\nReading the larger mesh takes {:.2} ms.", reading_time(&large)?);
    }
    if runs("viewer") {
        large.write_obj(&file("mesh.obj"))?;
        println!("\n| shading | viewer |\n| --- | --- |");
        for shading in SHADINGS.split(' ') {
            println!("| {shading} | {:.1} fps |", viewer_rate(&file("mesh.obj"), shading));
        }
    }
    if runs("points") {
        const POINTS: usize = 10_000_000;
        small.write_cloud(POINTS, &file("cloud.ply"))?;
        small.write_cloud_buffers(POINTS, &file("mesh.bin"))?;
        println!(
            "\n| points | size | flags | facetty | llvmpipe | ratio |\n| --- | --- | --- | --- | --- | --- |"
        );
        compare_frames(
            POINTS,
            small.ball().1,
            &file("cloud.ply"),
            &[("200x100", ""), ("1600x800", "")],
            &file,
        )?;
        println!(
            "\n| points | to a PNG | md5sum | ratio | peak memory | viewer |\n| --- | --- | --- | --- | --- | --- |"
        );
        for count in [POINTS, 10 * POINTS] {
            small.write_cloud(count, &file("cloud.ply"))?;
            print!("| {count} ");
            compare_loading(&file("cloud.ply"), "auto")?;
            println!("| {:.1} fps |", viewer_rate(&file("cloud.ply"), "auto"));
        }
    }
    if !runs("loading") {
        return Ok(());
    }

    println!(
        "\n| triangles | file | to a PNG | md5sum | ratio | peak memory | viewer |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    for mesh in [&large, &large.subdivided().subdivided()] {
        mesh.write_obj(&file("mesh.obj"))?;
        mesh.write_stl(&file("mesh.stl"))?;
        for name in ["mesh.obj", "mesh.stl"] {
            print!(
                "| {} | {name}, {} MB ",
                mesh.triangles.len(),
                file(name).metadata()?.len() / 1_000_000
            );
            compare_loading(&file(name), "flat")?;
            println!("| {:.1} fps |", viewer_rate(&file(name), "auto"));
        }
    }
    Ok(())
}

fn output(command: &mut Command) -> Outcome<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn milliseconds<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<f64> {
    let start = Instant::now();
    black_box(work()?);
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

fn in_turns(
    ours: impl Fn() -> Outcome<f64>,
    theirs: impl Fn() -> Outcome<f64>,
) -> Outcome<(f64, f64)> {
    let (ours, theirs) =
        (0..ROUNDS).map(|_| Ok((ours()?, theirs()?))).collect::<Outcome<(Vec<_>, Vec<_>)>>()?;
    Ok((median(ours), median(theirs)))
}

/// llvmpipe draws what is in mesh.bin, which must be the same as the model.
fn compare_frames(
    primitives: usize,
    radius: f32,
    model: &Path,
    frames: &[(&str, &str)],
    file: &impl Fn(&str) -> PathBuf,
) -> Outcome<()> {
    let rho = (3.0 * radius).to_string();
    for (size, flags) in frames {
        let ours = || {
            let mut bench = Command::new(FACETTY);
            bench.args(["bench", "--json", "--phi", "20", "--rho", &rho, "--size", size]);
            // The orbit has as many frames as llvmpipe.c gives a mesh.
            bench.args(["--frames", "18"]).args(flags.split_whitespace()).arg(model);
            Ok(serde_json::from_str::<serde_json::Value>(&output(&mut bench)?)?["frame_ms"]
                .as_f64()
                .ok_or("no frame_ms")?)
        };
        let theirs = || {
            Ok(output(
                Command::new(file("llvmpipe"))
                    .args(size.split('x'))
                    .stdin(File::open(file("mesh.bin"))?),
            )?
            .trim()
            .parse()?)
        };
        let (ours, theirs) = in_turns(ours, theirs)?;
        let ratio = theirs / ours;
        println!(
            "| {primitives} | {size} | {flags} | {ours:.2} ms | {theirs:.1} ms | {ratio:.2}× |"
        );
    }
    Ok(())
}

/// To add up as many bytes as the indexed mesh has, positions and indices, on all cores.
fn reading_time(mesh: &Mesh) -> Outcome<f64> {
    let words = vec![1u32; 3 * (mesh.points.len() + mesh.triangles.len())];
    let sum = |chunk: &[u32]| chunk.iter().fold(0, |sum: u32, &word| sum.wrapping_add(word));
    let read = |_| milliseconds(|| Ok(black_box(&words).par_chunks(1 << 14).map(sum).max())).ok();
    Ok(median(rayon::scope(|_| (0..51).map(read).collect::<Option<_>>()).ok_or("no time")?))
}

fn compare_loading(model: &Path, shading: &str) -> Outcome<()> {
    let (picture, peak) = (model.with_extension("png"), model.with_extension("peak"));
    let render = |command: &mut Command| {
        output(
            command
                .args(["render", "--shading", shading, "--size", "200x100", "-o"])
                .args([&picture, model]),
        )
    };
    let ours = || milliseconds(|| render(&mut Command::new(FACETTY)));
    let (ours, theirs) =
        in_turns(ours, || milliseconds(|| output(Command::new("md5sum").arg(model))))?;
    render(Command::new("time").args(["-f", "%M", "-o"]).arg(&peak).arg(FACETTY))?;
    let megabytes = fs::read_to_string(peak)?.trim().parse::<f64>()? * 1024.0 / 1e6;
    print!("| {ours:.0} ms | {theirs:.0} ms | {:.2}× | {megabytes:.0} MB ", ours / theirs);
    Ok(())
}

/// Frames with a new θ each second, in 200×50 cells with default settings but for the shading,
/// while a key repeats faster than that.
fn viewer_rate(model: &Path, shading: &str) -> f64 {
    const HELD: Duration = Duration::from_secs(4);
    let (report, angles) = mpsc::channel();
    let watch = move |screen: &vt100::Screen| {
        let line = screen.contents_between(1, 130, 1, 200);
        let _ = report.send((Instant::now(), line));
    };
    let viewer = support::facetty([model.as_os_str(), "--shading".as_ref(), shading.as_ref()])
        .size(200, 50)
        .env("COLORTERM", "truecolor")
        .on_frame(watch)
        .spawn();
    // Small faces get their verdicts once the hierarchy is built.
    viewer.wait_until("the prepared model", |screen| {
        let shows = |word| screen.contents().contains(word);
        shows("visible") || shows("hidden") || (shows("point size") && !shows("indexing"))
    });
    viewer.wait_for_quiet(Duration::from_secs(2));
    let start = Instant::now();
    while start.elapsed() < HELD {
        viewer.send(support::RIGHT);
        std::thread::sleep(Duration::from_millis(4));
    }
    let mut frames: Vec<_> = angles
        .try_iter()
        .filter(|(at, _)| (start..start + HELD).contains(at))
        .map(|(_, line)| line)
        .collect();
    frames.dedup();
    frames.len() as f64 / HELD.as_secs_f64()
}
