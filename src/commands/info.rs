//! `facetty info`.

use std::path::PathBuf;

use serde_json::json;

use super::flags::Reading;
use super::{Outcome, output, subject};
use crate::diagnostic::printable;
use crate::notation;
use crate::scene::{Precision, checks};

/// The text lists this many names; the JSON has them all.
const NAMES_LISTED: usize = 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A model or scene file, or - for standard input
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: Args) -> Outcome {
    let (scene, _) = subject::load(&subject::source(&args.file, &args.reading)?, &args.reading)?;
    let measures = checks::measure(&scene, args.reading.fill);
    let bounds = scene.bounds();
    if args.json {
        return output::print_json(&json!({
            "format": scene.format,
            "vertices": scene.positions.len(),
            "faces": scene.faces.len(),
            "triangles": scene.faces.triangle_count(),
            "lines": scene.lines.len(),
            "points": scene.points.len(),
            "bounds": bounds.map(|bounds| json!({"min": bounds.min.to_array(), "max": bounds.max.to_array()})),
            "area": measures.area,
            "closed": measures.closed,
            "volume": measures.volume,
            "unit": scene.unit,
            "parts": scene.parts,
            "views": scene.views.iter().map(|view| &view.name).collect::<Vec<_>>(),
            "warnings": scene.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        }));
    }

    let (unit, digits) =
        (scene.unit.as_deref(), if scene.precision == Precision::Single { 6 } else { 10 });
    let amount = |value: f64, power| notation::with_unit(notation::number(value, 6), unit, power);
    let mut fields = vec![("file", printable(&scene.name)), ("format", scene.format.into())];
    let counts = [
        ("vertices", scene.positions.len()),
        ("faces", scene.faces.len()),
        ("triangles", scene.faces.triangle_count()),
        ("lines", scene.lines.len()),
        ("points", scene.points.len()),
    ];
    fields.extend(
        counts
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|&(label, count)| (label, notation::count(count))),
    );
    if let Some(bounds) = bounds {
        fields.push(("size", notation::dimensions(bounds.size(), unit, 6)));
        fields.push((
            "bounds",
            [bounds.min, bounds.max].map(|corner| notation::point(corner, digits)).join(" to "),
        ));
    }
    if !scene.faces.is_empty() {
        fields.push(("area", amount(measures.area, "²")));
        let closed = if measures.closed {
            "yes (watertight)"
        } else {
            "no (not watertight; `facetty check` says where)"
        };
        fields.push(("closed", closed.into()));
    }
    fields.extend(measures.volume.map(|volume| ("volume", amount(volume, "³"))));
    let parameters = scene
        .parameters
        .iter()
        .map(|parameter| format!("{} = {}", parameter.name, notation::number(parameter.value, 6)));
    let lists = [
        ("parts", scene.parts.clone()),
        ("views", scene.views.iter().map(|view| view.name.clone()).collect()),
        ("parameters", parameters.collect()),
    ];
    for (label, mut names) in lists.into_iter().filter(|(_, names)| !names.is_empty()) {
        if names.len() > NAMES_LISTED {
            let more = format!("and {} more", notation::count(names.len() - NAMES_LISTED));
            names.splice(NAMES_LISTED.., [more]);
        }
        fields.push((label, printable(&names.join(", "))));
    }
    output::print_fields(&fields)
}
