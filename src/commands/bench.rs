//! `facetty bench`.

use std::time::Instant;

use serde_json::json;

use super::error::CommandResult;
use super::files::Files;
use super::flags::{ShadingFlags, ViewFlags};
use super::output;
use super::render_input::{self, RenderInput};
use super::values::{self, Size};
use crate::notation;
use crate::progress::Progress;
use crate::render::{self, Renderer};
use crate::shading::picture::Picture;
use crate::visibility::budget::Stopped;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The picture's size in pixels [default: 800x600]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<Size>,
    /// Frames in the orbit
    #[arg(long, value_name = "N", default_value_t = 72, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    appearance: ShadingFlags,
    #[command(flatten)]
    viewing: ViewFlags,
}

fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

pub(super) fn run(args: Args) -> CommandResult {
    let start = Instant::now();
    let source = args.files.source(&args.viewing.reading)?;
    let mut input = RenderInput::open(
        &source,
        &args.viewing,
        render_input::image_raster(args.size),
        args.appearance.settings(&args.viewing),
    )?;
    render::prepare(&input.mesh, input.settings.needs());
    let load = milliseconds_since(start);

    let (mut renderer, mut picture) = (Renderer::default(), Picture::default());
    let frame = |_| {
        let start = Instant::now();
        renderer.render(input.spec(), &Progress::default(), &mut picture)?;
        input.camera.orbit(360.0 / f64::from(args.frames), 0.0);
        Ok(milliseconds_since(start))
    };
    // On a thread of the pool, as in the viewer, a frame does not wait to hand its work over.
    let mut times =
        rayon::scope(|_| (0..args.frames).map(frame).collect::<Result<Vec<_>, Stopped>>())?;
    times.sort_by(f64::total_cmp);
    let (median, percentile_99) =
        (times[times.len() / 2], times[(times.len() * 99).div_ceil(100) - 1]);

    let triangles = input.mesh.scene.faces.triangle_count();
    if args.json {
        return output::print_json(
            &json!({"triangles": triangles, "load_ms": load, "frame_ms": median, "frame_ms_p99": percentile_99}),
        );
    }
    let time = |milliseconds| format!("{} ms", notation::number(milliseconds, 3));
    output::print_rows(&[
        ("triangles", notation::count(triangles)),
        ("load", time(load)),
        ("frame", format!("{} (median), {} (99th percentile)", time(median), time(percentile_99))),
    ])
}
