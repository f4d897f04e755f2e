//! `facetty pick`.

use std::path::PathBuf;

use glam::DVec2;
use serde_json::json;

use super::error::{CommandError, CommandResult};
use super::flags::ViewFlags;
use super::input::{self, RenderInput};
use super::output;
use super::values::{self, Size};
use crate::geometry::ray::Ray;
use crate::notation;
use crate::visibility::pick;

const DIGITS: usize = 7;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("aim").required(true).args(["ray", "pixel"]))]
pub(super) struct Args {
    /// A model or scene file, or - for standard input
    file: PathBuf,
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
    let raster = input::image_raster(args.size);
    if args.pixel.is_some_and(|pixel| pixel.cmpge(raster.size()).any()) {
        return Err(CommandError::Usage(format!(
            "--pixel is outside the picture of {}x{}",
            raster.width, raster.height
        )));
    }
    let source = input::source(&args.file, &args.viewing.reading)?;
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
    let triangle = hit.face.map(|on| on.vertices.map(|vertex| vertex + 1));
    if args.json {
        return output::print_json(&json!({
            "hit": true,
            "face": hit.face.map(|on| on.face + 1),
            "t": hit.distance,
            "point": hit.point.to_array(),
            "triangle": triangle,
            "weights": hit.face.map(|on| on.weights.to_array()),
            "side": hit.side.name(),
        }));
    }
    let mut fields = vec![
        (
            "face",
            hit.face.map_or("none: the cut of the section".into(), |on| (on.face + 1).to_string()),
        ),
        ("side", hit.side.name().into()),
        ("distance", notation::number(hit.distance, DIGITS)),
        ("point", notation::point(hit.point, DIGITS)),
    ];
    fields.extend(triangle.map(|[a, b, c]| ("triangle", format!("vertices {a}, {b}, {c}"))));
    fields.extend(hit.face.map(|on| ("weights", notation::point(on.weights, DIGITS))));
    output::print_fields(&fields)
}
