//! How near text comes to the image of the same view: `cargo bench --bench sharpness [-- MODEL...]`.
//!
//! It draws 80×24 cells of 8×16 pixels from the text, and takes the root mean square difference from
//! the 640×384 PNG on black. The least that block elements allow is found by trying them all.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use image::RgbImage;
use support::appearance;
use support::blocks::{self, CELL};

const COLUMNS: usize = 80;
const ROWS: usize = 24;

/// Each way to print the picture, as its heading and its flags.
const TEXTS: [(&str, &[&str]); 4] = [
    ("default", &["--color=truecolor", "--background=black"]),
    ("unknown background", &["--color=truecolor"]),
    ("256 colours", &["--color=256", "--background=black"]),
    ("`half`", &["--color=truecolor", "--background=black", "--display=half"]),
];
const CHAFA: [&str; 4] =
    ["--format=symbols", "--colors=full", "--symbols=block+space", "--stretch"];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let mut models: Vec<_> = std::env::args_os().skip(1).filter(|it| it != "--bench").collect();
    if models.is_empty() {
        models.push("gallery:house".into());
    }
    let folder = tempfile::tempdir()?;
    let png = folder.path().join("view.png");
    println!("| model | least error | {} | chafa |", TEXTS.map(|(name, _)| name).join(" | "));
    println!("| --- |{}", " ---: |".repeat(TEXTS.len() + 2));
    for model in &models {
        let size = format!("--size={}x{}", COLUMNS * CELL.0, ROWS * CELL.1);
        output(render(model).args([&size, "--background=black", "-o"]).arg(&png))?;
        let image = image::open(&png)?.into_rgb8();
        let least = least_error(&image);
        let name = Path::new(model).file_name().unwrap_or(model);
        print!("| {} | {least:.2} |", name.display());
        let size = format!("--size={COLUMNS}x{ROWS}");
        for (_, flags) in TEXTS {
            let text = output(render(model).arg(&size).args(flags))?;
            print!(" {:.3} |", error(&text, &image)? / least);
        }
        match output(Command::new("chafa").arg(&size).args(CHAFA).arg(&png)) {
            Ok(text) => println!(" {:.3} |", error(&text, &image)? / least),
            Err(_) => println!(" not run |"),
        }
    }
    println!("\nThe least error is in levels of 255, and the others are multiples of it.");
    Ok(())
}

fn render(model: &OsStr) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
    command.env_clear().env("LANG", "C.UTF-8").arg("render").arg(model).arg("--fit=view");
    command
}

fn output(command: &mut Command) -> Outcome<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The pixels of one cell, row by row.
fn cell_of(image: &RgbImage, cell: usize) -> Vec<[f64; 3]> {
    let (left, top) = (cell % COLUMNS * CELL.0, cell / COLUMNS * CELL.1);
    let pixel = |at: usize| image[((left + at % CELL.0) as u32, (top + at / CELL.0) as u32)];
    (0..CELL.0 * CELL.1).map(|at| pixel(at).0.map(f64::from)).collect()
}

fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}

fn root_mean(sum: f64, image: &RgbImage) -> f64 {
    (sum / image.len() as f64).sqrt()
}

fn error(text: &str, image: &RgbImage) -> Outcome<f64> {
    // One more row takes the last line's end.
    let size = [ROWS + 1, COLUMNS].map(|count| count as u16);
    let mut terminal = vt100::Parser::new(size[0].try_into()?, size[1].try_into()?, 0);
    terminal.process(text.replace('\n', "\r\n").as_bytes());
    let mut sum = 0.0;
    for (index, cell) in appearance(terminal.screen()).iter().take(COLUMNS * ROWS).enumerate() {
        let pixels = blocks::pixels(cell).ok_or_else(|| format!("{:?} is no block", cell.text))?;
        for (shown, wanted) in pixels.into_iter().zip(cell_of(image, index)) {
            sum += squared_distance(shown.unwrap_or_default().map(f64::from), wanted);
        }
    }
    Ok(root_mean(sum, image))
}

/// Tries every block element in every cell, with the mean colour for each of its two parts.
fn least_error(image: &RgbImage) -> f64 {
    let least_in = |pixels: Vec<[f64; 3]>| {
        let spread = |glyph: char, side: bool| {
            let is_in = |at: &usize| blocks::inks(glyph, at % CELL.0, at / CELL.0) == Some(side);
            let part: Vec<_> = (0..pixels.len()).filter(is_in).map(|at| pixels[at]).collect();
            let mean = [0, 1, 2]
                .map(|channel| part.iter().map(|it| it[channel]).sum::<f64>() / part.len() as f64);
            part.iter().map(|&pixel| squared_distance(pixel, mean)).sum::<f64>()
        };
        let glyphs = ('▀'..='▟').filter(|&glyph| blocks::inks(glyph, 0, 0).is_some());
        glyphs.map(|glyph| spread(glyph, true) + spread(glyph, false)).fold(f64::MAX, f64::min)
    };
    root_mean((0..COLUMNS * ROWS).map(|cell| least_in(cell_of(image, cell))).sum(), image)
}
