//! Frame times of every hidden-surface algorithm, and how they grow with the model.
//!
//!     cargo bench --bench algorithms -- [MODEL...]

use std::error::Error;
use std::f64::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use glam::DVec3;
use serde::Deserialize;

const ALGORITHMS: [&str; 6] = ["zbuffer", "painter", "scanline", "warnock", "raycast", "backface"];
/// Steps along and about the knot: 7,000 triangles, and ten times as many.
const KNOTS: [(u32, u32); 2] = [(250, 14), (778, 45)];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Measurement {
    triangles: u64,
    frame_ms: f64,
}

/// A tube about a trefoil knot, which covers itself from every side, as an OBJ file.
fn write_knot(path: &Path, (along, about): (u32, u32)) -> Result<()> {
    let spine = |t: f64| {
        let radius = 2.0 + (3.0 * t).cos();
        DVec3::new(radius * (2.0 * t).cos(), radius * (2.0 * t).sin(), (3.0 * t).sin())
    };
    let mut file = BufWriter::new(File::create(path)?);
    for i in 0..along {
        let t = TAU * f64::from(i) / f64::from(along);
        let tangent = (spine(t + 1e-4) - spine(t)).normalize();
        let across = tangent.cross(DVec3::Z).normalize();
        for j in 0..about {
            let (sin, cos) = (TAU * f64::from(j) / f64::from(about)).sin_cos();
            let DVec3 { x, y, z } = spine(t) + (across * cos + tangent.cross(across) * sin) * 0.6;
            writeln!(file, "v {x} {y} {z}")?;
        }
    }
    for (i, j) in (0..along).flat_map(|i| (0..about).map(move |j| (i, j))) {
        let [a, b, c, d] = [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)]
            .map(|(i, j)| i % along * about + j % about + 1);
        writeln!(file, "f {a} {b} {c}\nf {a} {c} {d}")?;
    }
    Ok(file.flush()?)
}

fn measure(model: &Path, algorithm: &str) -> Result<Measurement> {
    let output = Command::new(env!("CARGO_BIN_EXE_facetty"))
        .arg("bench")
        .arg(model)
        .args(["--algorithm", algorithm, "--size", "200x100", "--samples", "1", "--json"])
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn print_row(name: &str, cells: impl Iterator<Item = String>) {
    println!("| {name:<34} |{}", String::from_iter(cells.map(|cell| format!(" {cell:>8} |"))));
}

/// Prints and returns the median frame time of each algorithm.
fn time_all(model: &Path) -> Result<Vec<f64>> {
    let measurements =
        ALGORITHMS.iter().map(|algorithm| measure(model, algorithm)).collect::<Result<Vec<_>>>()?;
    let times = Vec::from_iter(measurements.iter().map(|measured| measured.frame_ms));
    let name = model.file_name().unwrap_or_default().display();
    let name = format!("{name}, {}", measurements[0].triangles);
    print_row(&name, times.iter().map(|time| format!("{time:.2}")));
    Ok(times)
}

fn main() -> Result<()> {
    print_row("model, triangles (ms a frame)", ALGORITHMS.into_iter().map(String::from));
    print_row("---", ALGORITHMS.into_iter().map(|_| "---:".to_owned()));
    // Cargo adds `--bench` to the arguments.
    for model in std::env::args_os().skip(1).filter(|argument| argument != "--bench") {
        time_all(&PathBuf::from(model))?;
    }
    let folder = tempfile::tempdir()?;
    let knot = folder.path().join("knot.obj");
    let [small, large] = KNOTS.map(|steps| write_knot(&knot, steps).and_then(|()| time_all(&knot)));
    let ratios =
        small?.into_iter().zip(large?).map(|(small, large)| format!("{:.1}×", large / small));
    print_row("cost of ten times the triangles", ratios);
    Ok(())
}
