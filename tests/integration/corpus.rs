//! Public model files, against what independent readers found in them.
//!
//! `FACETTY_MODELS` names a folder with the files and `expected.tsv`, whose columns are the path,
//! the triangle count, the lower and upper bounds, and the area where it is well defined.
//!
//! `FACETTY_DATA` names another such folder. Its columns are the path, the counts of triangles and
//! of points, the area, the bounds, and some fields' ranges as JSON. Rows with points are clouds.
//! The area of a volume is that of its outer surface.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use glam::DVec3;
use rayon::prelude::*;
use serde_json::Value;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn run(command: &str, model: &Path, flags: &[&str]) -> Outcome<Vec<u8>> {
    let output =
        Command::new(env!("CARGO_BIN_EXE_facetty")).arg(command).arg(model).args(flags).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(output.stdout)
}

fn check_figures(model: &Path, row: &[&str]) -> Outcome {
    let info: Value = serde_json::from_slice(&run("info", model, &["--json"])?)?;

    if info["triangles"] != row[1].parse::<u64>()? {
        return Err(format!("{} triangles, not {}", info["triangles"], row[1]).into());
    }
    check_bounds(&info, &row[2..8], 2e-5)?;
    check_area(&info, row[8], 1e-4)
}

fn check_cloud(cloud: &Path, row: &[&str]) -> Outcome {
    let info: Value = serde_json::from_slice(&run("info", cloud, &["--json"])?)?;
    if info["points"] != row[2].parse::<u64>()? {
        return Err(format!("{} points, not {}", info["points"], row[2]).into());
    }
    check_bounds(&info, &row[4..10], 1e-4)?;
    check_fields(&info, row[10], 1.0)
}

/// A row with no area has cells of a higher order, whose curves may pass beyond their corners.
fn check_simulation(file: &Path, row: &[&str]) -> Outcome {
    let info: Value = serde_json::from_slice(&run("info", file, &["--json"])?)?;
    check_bounds(&info, &row[4..10], if row[3].is_empty() { 0.02 } else { 1e-4 })?;
    check_area(&info, row[3], 0.01)?;
    check_fields(&info, row[10], 0.0)
}

/// The tolerance is a fraction of the area.
fn check_area(info: &Value, cell: &str, tolerance: f64) -> Outcome {
    if !cell.is_empty() {
        let (found, expected) = (info["area"].as_f64().ok_or("no area")?, cell.parse::<f64>()?);
        if (found - expected).abs() > tolerance * expected {
            return Err(format!("the area is {found}, not {expected}").into());
        }
    }
    Ok(())
}

/// The tolerance is a fraction of each value, or of `floor` if that is more.
fn check_fields(info: &Value, cell: &str, floor: f64) -> Outcome {
    let ranges: BTreeMap<String, [f64; 2]> = serde_json::from_str(cell)?;
    let fields = info["fields"].as_array().ok_or("no fields")?;
    for (name, range) in ranges {
        let field =
            fields.iter().find(|field| field["name"] == name).ok_or(format!("no {name}"))?;
        for (end, expected) in ["min", "max"].into_iter().zip(range) {
            let found = field[end].as_f64().ok_or("no range")?;
            if (found - expected).abs() > 1e-4 * expected.abs().max(floor) {
                return Err(format!("the {end} of {name} is {found}, not {expected}").into());
            }
        }
    }
    Ok(())
}

/// The tolerance is a fraction of the diagonal.
fn check_bounds(info: &Value, cells: &[&str], tolerance: f64) -> Outcome {
    let point = |at: usize| -> Outcome<DVec3> {
        Ok(DVec3::new(cells[at].parse()?, cells[at + 1].parse()?, cells[at + 2].parse()?))
    };
    let (min, max) = (point(0)?, point(3)?);
    for (end, expected) in [("min", min), ("max", max)] {
        let found = DVec3::from_array(serde_json::from_value(info["bounds"][end].clone())?);
        // The table has twelve digits, which matters where a single point has no diagonal.
        if !found.abs_diff_eq(expected, tolerance * min.distance(max) + 1e-12 * expected.length()) {
            return Err(format!("{end} is {found}, not {expected}").into());
        }
    }
    Ok(())
}

fn check_picture(model: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("picture.png");
    run("render", model, &["--size", "160x120", "-o", &path.to_string_lossy()])?;
    let picture = image::open(path)?.into_rgba8();
    // The backdrop may change from top to bottom, so each row is compared with its own start.
    let drawn = picture.enumerate_pixels().filter(|&(_, y, pixel)| {
        let backdrop = picture.get_pixel(0, y).0;
        pixel.0.iter().zip(backdrop).any(|(level, other)| level.abs_diff(other) > 16)
    });
    if drawn.count() == 0 { Err("the picture is blank".into()) } else { Ok(()) }
}

#[test]
#[ignore = "needs a folder of public models in FACETTY_MODELS"]
fn public_models_have_their_known_figures_and_can_be_seen() {
    check_folder("FACETTY_MODELS", |_| true, check_figures).unwrap();
}

#[test]
#[ignore = "needs a folder of public data in FACETTY_DATA"]
fn public_clouds_have_their_known_figures_and_can_be_seen() {
    check_folder("FACETTY_DATA", |row| !row[2].is_empty() && row[1].is_empty(), check_cloud)
        .unwrap();
}

#[test]
#[ignore = "needs a folder of public data in FACETTY_DATA"]
fn public_simulations_have_their_known_figures_and_can_be_seen() {
    let is_simulation =
        |row: &[&str]| [".vt", ".pvt", ".msh"].iter().any(|mark| row[0].contains(mark));
    check_folder("FACETTY_DATA", is_simulation, check_simulation).unwrap();
}

#[test]
#[ignore = "needs a folder of public data in FACETTY_DATA"]
fn public_fbx_files_have_their_known_figures_and_can_be_seen() {
    let check_triangles = |file: &Path, row: &[&str]| -> Outcome {
        let info: Value = serde_json::from_slice(&run("info", file, &["--json"])?)?;
        match info["triangles"].to_string() {
            found if found == row[1] => Ok(()),
            found => Err(format!("{found} triangles, not {}", row[1]).into()),
        }
    };
    check_folder("FACETTY_DATA", |row| row[0].starts_with("fbx/"), check_triangles).unwrap();
}

fn check_folder(
    variable: &str,
    is_wanted: fn(&[&str]) -> bool,
    check: fn(&Path, &[&str]) -> Outcome,
) -> Outcome {
    let folder = PathBuf::from(std::env::var_os(variable).ok_or(format!("{variable} is not set"))?);
    let table = std::fs::read_to_string(folder.join("expected.tsv"))?;
    let mut rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    rows.retain(|row| is_wanted(row));
    assert!(!rows.is_empty());
    let failure = |row: &Vec<&str>| {
        let model = folder.join(row[0]);
        let error = check(&model, row).and_then(|()| check_picture(&model)).err()?;
        Some(format!("{}: {error}", row[0]))
    };
    let failures: Vec<String> = rows.par_iter().filter_map(failure).collect();
    assert!(
        failures.is_empty(),
        "{} of {} failed:\n{}",
        failures.len(),
        rows.len(),
        failures.join("\n")
    );
    Ok(())
}
