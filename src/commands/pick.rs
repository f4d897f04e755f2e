//! `facetty pick`.

use glam::DVec2;
use serde_json::json;

use super::error::{CommandError, CommandResult};
use super::files::Files;
use super::flags::ViewFlags;
use super::output;
use super::render_input::{self, RenderInput};
use super::values::{self, Size};
use crate::geometry::ray::Ray;
use crate::notation;
use crate::visibility::pick::{self, Element, Pick};
use crate::visibility::readings::{self, Reading};

const DIGITS: usize = 7;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("aim").required(true).args(["ray", "pixel"]))]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The ray's origin and direction, in the file's coordinates
    #[arg(long, value_name = "X,Y,Z,DX,DY,DZ", allow_hyphen_values = true, value_parser = values::ray)]
    ray: Option<Ray>,
    /// The ray through a pixel's centre, counted from 0 at the top left
    #[arg(long, value_name = "I,J", allow_hyphen_values = true, value_parser = values::pixel)]
    pixel: Option<DVec2>,
    /// The picture that --pixel counts in [default: 800x600]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<Size>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    viewing: ViewFlags,
}

pub(super) fn run(args: Args) -> CommandResult {
    let raster = render_input::image_raster(args.size);
    if args.pixel.is_some_and(|pixel| pixel.cmpge(raster.size()).any()) {
        return Err(CommandError::Usage(format!(
            "--pixel is outside the picture of {}x{}",
            raster.width, raster.height
        )));
    }
    let source = args.files.source(&args.viewing.reading)?;
    let input = RenderInput::open(&source, &args.viewing, raster, args.viewing.settings())?;
    let (mesh, cull) = (&input.mesh, input.settings.cull);
    let hit = match args.pixel {
        Some(pixel) => pick::on_screen(mesh, &input.spec().sample_view(), pixel + 0.5, cull),
        None => args.ray.and_then(|ray| pick::along(mesh, ray, cull)),
    };
    let Some(hit) = hit else {
        return if args.json {
            output::print_json(&json!({"hit": false}))
        } else {
            output::print(|out| writeln!(out, "no hit"))
        };
    };
    let readings = readings::at(&mesh.scene, hit);
    if args.json {
        let mut answer = as_json(hit);
        answer["fields"] = readings.into_iter().map(reading_as_json).collect();
        output::print_json(&answer)
    } else {
        let mut rows = as_rows(hit);
        rows.extend(readings.iter().map(|reading| ("field", reading.describe(DIGITS))));
        output::print_rows(&rows)
    }
}

fn reading_as_json(Reading { name, values }: Reading) -> (String, serde_json::Value) {
    (name, if let [only] = values[..] { json!(only) } else { json!(values) })
}

fn as_json(hit: Pick) -> serde_json::Value {
    let on_face = hit.face();
    let mut answer = match hit.element {
        Element::Face(_, side) | Element::Cap(side) | Element::Interior(_, side) => json!({
            "face": on_face.map(|on| on.face + 1),
            "triangle": on_face.map(|on| on.vertices.map(|vertex| vertex + 1)),
            "weights": on_face.map(|on| on.barycentric.to_array()),
            "side": side.name(),
        }),
        Element::Line { vertices } => json!({"line": vertices.map(|vertex| vertex + 1)}),
        Element::Point { vertex } => json!({"vertex": vertex + 1}),
    };
    if let Some(cell) = hit.cell {
        answer["cell"] = json!(cell + 1);
    }
    answer["hit"] = json!(true);
    answer["t"] = json!(hit.distance);
    answer["point"] = json!(hit.point.to_array());
    answer
}

fn as_rows(hit: Pick) -> Vec<(&'static str, String)> {
    let mut rows = vec![match hit.element {
        Element::Face(on, _) => ("face", (on.face + 1).to_string()),
        Element::Cap(_) => ("face", "none: the cut of the section".into()),
        Element::Interior(..) => ("face", "none: inside the volume".into()),
        Element::Line { vertices: [a, b] } => ("line", format!("vertices {}, {}", a + 1, b + 1)),
        Element::Point { vertex } => ("vertex", (vertex + 1).to_string()),
    }];
    rows.extend(hit.cell.map(|cell| ("cell", (cell + 1).to_string())));
    rows.extend(hit.side().map(|side| ("side", side.name().into())));
    rows.push(("distance", notation::number(hit.distance, DIGITS)));
    rows.push(("point", notation::point(hit.point, DIGITS)));
    if let Some(on) = hit.face() {
        let [a, b, c] = on.vertices.map(|vertex| vertex + 1);
        rows.push(("triangle", format!("vertices {a}, {b}, {c}")));
        rows.push(("weights", notation::point(on.barycentric, DIGITS)));
    }
    rows
}
