//! Times the built binary on materials, surfaces, checks and saves: `cargo bench --bench scenes`.
//! With `-- materials` it stops after those.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::f32::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use glam::Vec3;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

type Place = fn(Vec3) -> Vec3;

const RUNS: usize = 7;
const SAVES: usize = 21;
/// A torus of this many steps each way has a million triangles.
const MILLION: [u32; 2] = [1000, 500];

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = |name: &str, bytes: &[u8]| {
        let path = folder.path().join(name);
        fs::write(&path, bytes).map(|()| path)
    };
    if std::env::args().any(|argument| argument == "edits") {
        return edits(folder.path());
    }
    materials(folder.path())?;
    if std::env::args().any(|argument| argument == "materials") {
        return Ok(());
    }
    println!("{:<52} {:>9} {:>9} {:>9}", "", "best", "median", "goal");
    let torus = ["(2 + cos(v))*cos(u)", "(2 + cos(v))*sin(u)", "sin(v)"];
    let ripple = ["u", "v", "cos(3*hypot(u, v)) * exp(-hypot(u, v)/4)"];
    for (name, formulas) in [("torus", torus), ("ripple", ripple)] {
        let path = file("surface.toml", million_samples(formulas).as_bytes())?;
        report(&format!("a million samples of a {name}, to faces"), 200, || load(&path))?;
    }
    for (name, gap) in [("closed", 0.0), ("with 3 million open edges", 0.1)] {
        let path = file("torus.stl", &torus_stl(MILLION, |at| at, gap))?;
        let status = i32::from(gap > 0.0);
        report(&format!("check a million triangles, {name}"), 2000, || check(&path, status))?;
    }
    let saves = saves(&folder.path().join("live.toml"))?;
    print_row("from a save to the frame that shows it", 100, saves);
    edits(folder.path())
}

/// Times the search for intersecting faces and `diff`, on meshes of a million triangles.
fn edits(folder: &Path) -> Result<()> {
    const GOAL_MS: u64 = 3000;
    let (old, new) = (folder.join("old.stl"), folder.join("new.stl"));
    fs::write(&old, torus_stl(MILLION, |at| at, 0.0))?;
    // Folding one half of the ring onto the other makes it pass through itself.
    let folded = |at: Vec3| at.with_x(at.x.abs()).with_z(at.z + 0.2 * at.x);
    fs::write(&new, torus_stl(MILLION, folded, 0.0))?;
    for (name, path, status) in [("with none", &old, 0), ("that cross", &new, 1)] {
        let run = || time("check", path, &["--also", "intersecting-faces"], status);
        report(&format!("intersections of a million triangles {name}"), GOAL_MS, run)?;
    }
    let changes: [(&str, [u32; 2], Place); 3] = [
        ("with a dent", MILLION, |at| at.with_x(at.x.min(2.9))),
        ("moved by 1%", MILLION, |at| at + Vec3::splat(0.05)),
        ("on another grid", [1100, 455], |at| at),
    ];
    for (name, steps, place) in changes {
        fs::write(&new, torus_stl(steps, place, 0.0))?;
        let run = || time("diff", &old, &[&new.to_string_lossy()], 1);
        report(&format!("diff a million triangles, {name}"), GOAL_MS, run)?;
    }
    Ok(())
}

fn report(what: &str, goal_ms: u64, run: impl Fn() -> Result<Duration>) -> Result<()> {
    print_row(what, goal_ms, (0..RUNS).map(|_| run()).collect::<Result<_>>()?);
    Ok(())
}

fn print_row(what: &str, goal_ms: u64, mut times: Vec<Duration>) {
    times.sort();
    let [best, median] = [0, times.len() / 2].map(|index| times[index].as_millis());
    println!("{what:<52} {best:>6} ms {median:>6} ms {goal_ms:>6} ms");
}

/// Compares the frames of one torus in several materials, which take turns.
fn materials(folder: &Path) -> Result<()> {
    const MATERIALS: [(&str, &str); 5] = [
        ("a colour", ""),
        ("a metal", "Pm 1\nPr 0.3"),
        ("a texture", "map_Kd map.png"),
        ("a texture and a normal map", "map_Kd map.png\nnorm map.png"),
        (
            "those, and metallic and roughness maps",
            "map_Kd map.png\nnorm map.png\nmap_Pm map.png\nmap_Pr map.png",
        ),
    ];
    let ripple = |at: u32| (128.0 + 60.0 * (at as f32 / 8.0).sin()) as u8;
    image::RgbImage::from_fn(1024, 1024, |x, y| image::Rgb([ripple(x), ripple(y), 240]))
        .save(folder.join("map.png"))?;
    let model = folder.join("torus.obj");
    fs::write(&model, mapped_torus())?;
    let mut times = MATERIALS.map(|_| Vec::new());
    for _ in 0..RUNS {
        for ((_, statements), times) in MATERIALS.iter().zip(&mut times) {
            fs::write(folder.join("torus.mtl"), format!("newmtl a\nKd 1 0.8 0.4\n{statements}"))?;
            let mut bench = Command::new(env!("CARGO_BIN_EXE_facetty"));
            bench.arg("bench").arg(&model).args(["--size", "200x100", "--frames", "12", "--json"]);
            let report: serde_json::Value = serde_json::from_slice(&bench.output()?.stdout)?;
            times.push(report["frame_ms"].as_f64().ok_or("no time for a frame")?);
        }
    }
    let medians = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    });
    for ((name, _), median) in MATERIALS.iter().zip(medians) {
        println!("a frame with {name:<39} {median:>6.1} ms {:>7.2} ×", median / medians[0]);
    }
    Ok(())
}

/// A torus of 80,000 triangles with texture coordinates, as an OBJ file.
fn mapped_torus() -> String {
    const STEPS: u32 = 200;
    let mut obj = String::from("mtllib torus.mtl\nusemtl a\n");
    for (i, j) in (0..=STEPS).flat_map(|i| (0..=STEPS).map(move |j| (i, j))) {
        let [x, y, z] = torus_point([i, j], [STEPS; 2]).to_array();
        let [u, v] = [i, j].map(|step| step as f32 / STEPS as f32);
        obj += &format!("v {x} {y} {z}\nvt {u} {v}\n");
        if i > 0 && j > 0 {
            let [a, b, c, d] = [STEPS + 3, 2, 1, STEPS + 2];
            obj += &format!("f -{a}/-{a} -{b}/-{b} -{c}/-{c} -{d}/-{d}\n");
        }
    }
    obj
}

fn torus_point([i, j]: [u32; 2], steps: [u32; 2]) -> Vec3 {
    let angle = |step, steps| (step % steps) as f32 * TAU / steps as f32;
    let (u, v) = (angle(i, steps[0]), angle(j, steps[1]));
    glam::vec3((2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), v.sin())
}

fn million_samples([x, y, z]: [&str; 3]) -> String {
    let ranges = "u = ['-pi', 'pi']\nv = ['-pi', 'pi']\nsteps = 999";
    format!("[[object]]\ntype = 'surface'\nx = '{x}'\ny = '{y}'\nz = '{z}'\n{ranges}\n")
}

/// A torus as a binary STL, moved by `place`, with each triangle shrunk by the fraction `gap`.
fn torus_stl(steps: [u32; 2], place: Place, gap: f32) -> Vec<u8> {
    let point = |at| place(torus_point(at, steps));
    let mut stl = [&[0; 80][..], &(2 * steps[0] * steps[1]).to_le_bytes()].concat();
    for (i, j) in (0..steps[0]).flat_map(|i| (0..steps[1]).map(move |j| (i, j))) {
        let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(point);
        for corners in [[a, b, c], [a, c, d]] {
            let centre = corners.iter().sum::<Vec3>() / 3.0;
            let numbers = corners.map(|corner| (corner + (centre - corner) * gap).to_array());
            stl.extend([0; 12]);
            stl.extend(numbers.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
            stl.extend([0; 2]);
        }
    }
    stl
}

/// The whole process, from its start to its exit, which must be with this status.
fn time(command: &str, path: &Path, flags: &[&str], status: i32) -> Result<Duration> {
    let mut process = Command::new(env!("CARGO_BIN_EXE_facetty"));
    let start = Instant::now();
    let output = process.arg(command).arg(path).args(flags).stdout(Stdio::null()).output()?;
    if output.status.code() != Some(status) {
        return Err(
            format!("{}: {}", output.status, String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(start.elapsed())
}

/// Asking for a view that the scene lacks stops the program just after it has loaded.
fn load(path: &Path) -> Result<Duration> {
    time("render", path, &["--view", "none"], 2)
}

fn check(path: &Path, status: i32) -> Result<Duration> {
    time("check", path, &[], status)
}

/// Saves the starter scene by rename, red and blue in turn, in a viewer of 200 × 50 cells.
fn saves(path: &Path) -> Result<Vec<Duration>> {
    let draft = path.with_extension("draft");
    let prepare = |red: bool| {
        let color = if red { "#ff0000" } else { "#0000ff" };
        fs::write(&draft, include_str!("../scenes/starter.toml").replace("#4f9de0", color))
    };
    let (sender, frames) = mpsc::channel();
    let on_frame = move |screen: &vt100::Screen| {
        let cells = (0..200).filter_map(|column| screen.cell(25, column));
        let colors = cells.flat_map(|cell| [cell.fgcolor(), cell.bgcolor()]);
        let reds = colors.filter(|color| matches!(color, vt100::Color::Rgb(r, g, _) if *g < r / 4));
        sender.send((reds.count() > 10, Instant::now())).ok();
    };
    prepare(false)?;
    fs::rename(&draft, path)?;
    let arguments = [path.as_os_str(), "--color=truecolor".as_ref(), "--display=half".as_ref()];
    let viewer = support::facetty(arguments).size(200, 50).on_frame(on_frame).spawn();
    viewer.wait_for_text("Observer");
    let save = |red: bool| {
        prepare(red)?;
        viewer.wait_for_quiet(Duration::from_millis(200));
        frames.try_iter().for_each(drop);
        let start = Instant::now();
        fs::rename(&draft, path)?;
        loop {
            let (is_red, at) = frames.recv_timeout(Duration::from_secs(10))?;
            if is_red == red {
                return Ok(at - start);
            }
        }
    };
    (0..SAVES).map(|index| save(index % 2 == 0)).collect()
}
