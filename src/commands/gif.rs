//! A GIF plays the steps of a series or a clip, turns the model, or does both.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::Duration;

use super::error::CommandError;
use super::flags::ViewFlags;
use super::render_input::{self, RenderInput};
use super::steps::Steps;
use super::{input, output};
use crate::color::Rgba;
use crate::comparison;
use crate::export::gif::Animation;
use crate::fields::FieldOptions;
use crate::formats::Source;
use crate::mesh::Mesh;
use crate::notation;
use crate::progress::Progress;
use crate::render::{self, Renderer, Settings};
use crate::scene::animation::Pose;
use crate::shading::legend;
use crate::shading::picture::Picture;
use crate::visibility::view::Raster;

const TURNTABLE_FRAMES: usize = 60;
const FPS: usize = 20;
/// A short series is slowed to last a second, but not below this many frames a second.
const MIN_FPS: usize = 4;
/// A longer clip gets fewer frames a second, unless a flag says otherwise.
const MAX_CLIP_FRAMES: usize = 600;
const MAX_FRAMES: u16 = 3600;

#[derive(clap::Args)]
pub(super) struct GifFlags {
    /// Make a .gif that turns once about the up axis
    #[arg(long)]
    spin: bool,
    /// Frames in the .gif [default: 60 in a turn, one for each step of a series, or enough for an animation]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_FRAMES)))]
    frames: Option<u16>,
    /// Frames a second in the .gif [default: 20]
    #[arg(long, value_name = "N")]
    fps: Option<u16>,
}

impl GifFlags {
    pub fn are_given(&self) -> bool {
        self.spin || self.frames.or(self.fps).is_some()
    }
}

/// What changes from frame to frame, beside the camera.
pub(super) enum GifContent {
    Still,
    Series(Box<Steps>),
    /// The clip of the first frame's pose. Each pose is coloured by this field.
    Clip(FieldOptions),
}

/// How a GIF's time is cut up.
struct Timing {
    frames: usize,
    frame_time: Duration,
    /// A clip is played this many times.
    loops: usize,
}

impl Timing {
    fn of_steps(count: usize, turns: bool, flags: &GifFlags) -> Self {
        let usual = if flags.spin { TURNTABLE_FRAMES.max(count) } else { count };
        let frames = flags.frames.map_or(usual, usize::from);
        let usual = if turns { FPS } else { frames.clamp(MIN_FPS, FPS) };
        Self { frames, frame_time: frame_time(flags.fps.map_or(usual, usize::from)), loops: 1 }
    }

    /// A clip keeps its own speed unless both the frames and their rate are given. A short one
    /// repeats during a turn.
    fn of_clip(duration: f64, flags: &GifFlags) -> Self {
        let turn = if flags.spin { TURNTABLE_FRAMES as f64 / FPS as f64 } else { 0.0 };
        let loops = ((turn / duration).round() as usize).clamp(1, TURNTABLE_FRAMES);
        let total = if duration > 0.0 { duration * loops as f64 } else { turn };
        let at_rate =
            |fps: usize, most: usize| ((total * fps as f64).round() as usize).clamp(1, most);
        let frames = match (flags.frames, flags.fps) {
            (Some(frames), _) => frames.into(),
            (None, Some(fps)) => at_rate(fps.into(), MAX_FRAMES.into()),
            (None, None) => at_rate(FPS, MAX_CLIP_FRAMES),
        };
        let own = Duration::try_from_secs_f64(total / frames as f64).unwrap_or(Duration::MAX);
        Self { frames, frame_time: flags.fps.map_or(own, |fps| frame_time(fps.into())), loops }
    }
}

fn frame_time(fps: usize) -> Duration {
    Duration::from_secs(1).checked_div(fps as u32).unwrap_or_default()
}

/// Opens the first frame. With a time, the model stands still. A turntable plays a clip only if one
/// is named.
pub(super) fn open(
    source: &Source,
    viewing: &ViewFlags,
    flags: &GifFlags,
    raster: Raster,
    settings: Settings,
) -> Result<(RenderInput, GifContent), CommandError> {
    render_input::check_size(raster, &settings)?;
    let (mut scene, files) = input::load(source, &viewing.reading)?;
    let has_time = viewing.reading.time.is_some();
    if scene.times.len() < 2 || has_time {
        if scene.pose.is_none()
            && !has_time
            && !flags.spin
            && flags.frames.is_none()
            && let Some(&clip) = scene.clips().first()
        {
            scene = comparison::renewed(scene.posed(Some(clip), 0.0), viewing.reading.fill);
        }
        let options = viewing.view_options();
        let plays = scene.pose.is_some() && !scene.rigs.is_empty() && !has_time;
        let input = RenderInput::of(scene, files, &options, raster, settings)?;
        // The colour scale is the first pose's throughout.
        let range = input
            .mesh
            .field
            .as_ref()
            .filter(|field| !field.shows_labels())
            .map(|field| [field.scale.min, field.scale.max]);
        let field = FieldOptions { range, ..options.field };
        return Ok((input, if plays { GifContent::Clip(field) } else { GifContent::Still }));
    }
    let steps = Steps::survey(source, viewing, &scene, |step, count| {
        show_progress(&format!("reading step {step} of {count}"))
    });
    show_progress("");
    let mut steps = steps?;
    Ok((steps.first_frame(scene, files, raster, settings)?, GifContent::Series(steps.into())))
}

pub(super) fn encode(
    input: &mut RenderInput,
    mut content: GifContent,
    flags: &GifFlags,
    background: Option<Rgba>,
) -> Result<Vec<u8>, CommandError> {
    let turns = flags.spin || matches!(content, GifContent::Still);
    let first = input.mesh.scene.clone();
    let clip = first.pose.as_ref().map(Pose::summary);
    let Timing { frames, frame_time, loops } = match (&content, clip) {
        (GifContent::Series(steps), _) => Timing::of_steps(steps.count(), turns, flags),
        (GifContent::Clip(_), Some(clip)) => Timing::of_clip(clip.duration, flags),
        _ => Timing::of_steps(1, turns, flags),
    };
    let mut animation = Animation::new(frame_time, background);
    let (mut renderer, mut picture, mut shown) = (Renderer::default(), Picture::default(), 0);
    for frame in 0..frames {
        show_progress(&format!("frame {} of {frames}", frame + 1));
        match (&mut content, clip) {
            (GifContent::Series(steps), _) => {
                let step = step_of_frame(frame, frames, steps.count());
                if step != std::mem::replace(&mut shown, step) {
                    input.mesh = steps.mesh(step).inspect_err(|_| show_progress(""))?;
                }
            }
            (GifContent::Clip(field), Some(clip)) if frame > 0 => {
                let time = clip.duration * (frame * loops % frames) as f64 / frames as f64;
                let posed = comparison::renewed(first.posed(Some(clip), time), input.mesh.fill);
                let whole = Mesh::new(Arc::new(posed), input.mesh.fill);
                input.mesh = whole.with_field(field)?.cut_if_needed(input.mesh.cutaway.clone());
            }
            _ => {}
        }
        render::prepare(&input.mesh, input.settings.needs());
        let report = renderer.render(input.spec(), &Progress::default(), &mut picture)?;
        input.spec().draw_legend(&mut picture);
        if let (GifContent::Series(steps), Some(time)) = (&content, input.mesh.scene.time)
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
