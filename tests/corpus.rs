//! Public model files, against what independent readers found in them.
//!
//! `FACETTY_MODELS` names a folder with the files and `expected.tsv`, whose columns are the path,
//! the triangle count, the lower and upper bounds, and the area where it is well defined.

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
    let point = |at: usize| -> Outcome<DVec3> {
        Ok(DVec3::new(row[at].parse()?, row[at + 1].parse()?, row[at + 2].parse()?))
    };
    if info["triangles"] != row[1].parse::<u64>()? {
        return Err(format!("{} triangles, not {}", info["triangles"], row[1]).into());
    }
    let (min, max) = (point(2)?, point(5)?);
    for (end, expected) in [("min", min), ("max", max)] {
        let found = DVec3::from_array(serde_json::from_value(info["bounds"][end].clone())?);
        if !found.abs_diff_eq(expected, 2e-5 * min.distance(max)) {
            return Err(format!("{end} is {found}, not {expected}").into());
        }
    }
    if !row[8].is_empty() {
        let (found, expected) = (info["area"].as_f64().ok_or("no area")?, row[8].parse::<f64>()?);
        if (found - expected).abs() > 1e-4 * expected {
            return Err(format!("the area is {found}, not {expected}").into());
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
    let folder =
        PathBuf::from(std::env::var_os("FACETTY_MODELS").expect("FACETTY_MODELS is not set"));
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    let failure = |row: &Vec<&str>| {
        let model = folder.join(row[0]);
        let error = check_figures(&model, row).and_then(|()| check_picture(&model)).err()?;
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
}
