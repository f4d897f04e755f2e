//! A GIF plays the steps of a series, turns the model, or does both.

use std::io::{self, IsTerminal};
use std::time::Duration;

use super::error::CommandError;
use super::flags::ViewFlags;
use super::input::{self, RenderInput};
use super::output;
use super::steps::Steps;
use crate::color::Rgba;
use crate::export::gif::Animation;
use crate::formats::Source;
use crate::notation;
use crate::progress::Progress;
use crate::render::{self, Renderer, Settings};
use crate::shading::legend;
use crate::shading::picture::Picture;
use crate::visibility::view::Raster;

const TURNTABLE_FRAMES: usize = 60;
const FPS: usize = 20;
/// A short series is slowed to last a second, but not below this many frames a second.
const LEAST_FPS: usize = 4;

#[derive(clap::Args)]
pub(super) struct AnimationFlags {
    /// Make a .gif that turns once about the up axis
    #[arg(long)]
    spin: bool,
    /// Frames in the .gif [default: 60 in a turn, or one for each step of a series]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=3600))]
    frames: Option<u16>,
    /// Frames a second in the .gif [default: 20]
    #[arg(long, value_name = "N")]
    fps: Option<u16>,
}

impl AnimationFlags {
    pub fn are_given(&self) -> bool {
        self.spin || self.frames.or(self.fps).is_some()
    }
}

/// Opens the first frame, and the steps to play if the source is a series and no time is given.
pub(super) fn open(
    source: &Source,
    viewing: &ViewFlags,
    raster: Raster,
    settings: Settings,
) -> Result<(RenderInput, Option<Steps>), CommandError> {
    input::check_size(raster, &settings)?;
    let (scene, files) = input::load(source, &viewing.reading)?;
    if scene.times.len() < 2 || viewing.reading.time.is_some() {
        return Ok((
            RenderInput::of(scene, files, &viewing.view_options(), raster, settings)?,
            None,
        ));
    }
    let steps = Steps::survey(source, viewing, &scene, |step, count| {
        show_progress(&format!("reading step {step} of {count}"))
    });
    show_progress("");
    let mut steps = steps?;
    Ok((steps.first_frame(scene, files, raster, settings)?, Some(steps)))
}

pub(super) fn encode(
    input: &mut RenderInput,
    mut steps: Option<Steps>,
    flags: &AnimationFlags,
    background: Option<Rgba>,
) -> Result<Vec<u8>, CommandError> {
    let count = steps.as_ref().map_or(1, Steps::count);
    let frames = flags
        .frames
        .map_or(if flags.spin { TURNTABLE_FRAMES.max(count) } else { count }, usize::from);
    let turns = flags.spin || steps.is_none();
    let fps = flags.fps.map_or(if turns { FPS } else { frames.clamp(LEAST_FPS, FPS) }, usize::from);
    let frame_time = Duration::from_secs(1).checked_div(fps as u32);
    let mut animation = Animation::new(frame_time.unwrap_or_default(), background);
    let (mut renderer, mut picture, mut shown) = (Renderer::default(), Picture::default(), 0);
    for frame in 0..frames {
        show_progress(&format!("frame {} of {frames}", frame + 1));
        let step = step_of_frame(frame, frames, count);
        if let Some(steps) = &mut steps
            && step != shown
        {
            input.mesh = steps.mesh(step).inspect_err(|_| show_progress(""))?;
            shown = step;
        }
        render::prepare(&input.mesh, input.settings.needs());
        let report = renderer.render(input.spec(), &Progress::default(), &mut picture)?;
        input.spec().draw_legend(&mut picture);
        if let (Some(steps), Some(time)) = (&steps, input.mesh.scene.time)
            && steps.has_legend()
        {
            legend::draw_caption(
                &format!("t = {}", notation::number(time, 6)),
                input.settings.theme,
                &mut picture,
            );
        }
        animation.add_frame(&picture)?;
        if turns {
            input.camera.orbit(360.0 / frames as f64, 0.0);
        }
        if frame + 1 == frames {
            show_progress("");
            output::report_caveat(&input.mesh.scene, &report);
        }
    }
    Ok(animation.finish()?)
}

/// Spreads the steps evenly over the frames. Where there are too few frames, both ends are kept.
fn step_of_frame(frame: usize, frames: usize, steps: usize) -> usize {
    if frames >= steps { frame * steps / frames } else { frame * (steps - 1) / (frames - 1).max(1) }
}

fn show_progress(text: &str) {
    if io::stderr().is_terminal() {
        output::print_stderr(format_args!("\r\x1b[K{text}"));
    }
}
