//! `facetty info`.

use std::path::PathBuf;

use serde_json::json;

use super::error::CommandResult;
use super::flags::LoadFlags;
use super::{input, output};
use crate::checks;
use crate::checks::summary;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A model or scene file, or - for standard input
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: LoadFlags,
}

pub(super) fn run(args: Args) -> CommandResult {
    let (scene, _) = input::load(&input::source(&args.file, &args.reading)?, &args.reading)?;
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

    output::print_fields(&summary::describe(&scene, bounds, Some(measures)))
}
