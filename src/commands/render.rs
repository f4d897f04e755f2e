//! `facetty render`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use super::flags::{Appearance, Screen, Viewing};
use super::subject::{self, Subject};
use super::values::{self, Size};
use super::{Outcome, Trouble, output};
use crate::color::Rgba;
use crate::diagnostic::Diagnostic;
use crate::display::{self, Look};
use crate::export::svg::{self, Drawing, Faces};
use crate::export::{self, Existing};
use crate::formats::Source;
use crate::progress::Progress;
use crate::render::renderer::{self, Renderer, Settings};
use crate::shading::deferred::DeferredShader;
use crate::shading::picture::Picture;
use crate::shading::{self, Shading, Theme, mask};
use crate::terminal;
use crate::visibility::job::Job;
use crate::visibility::view::View;

const TEXT_SIZE: Size = Size { width: 80, height: 24 };
const TURNTABLE_FRAMES: u16 = 60;
const TURNTABLE_FPS: u16 = 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  facetty render part.stl --size 60x20
  facetty render part.stl -o part.png --size 1600x1200 --background transparent
  facetty render part.stl -o part.svg --shading hidden-line --ortho
  facetty render part.stl -o part.gif --spin --frames 90")]
pub(super) struct Args {
    /// A model or scene file, or - for standard input
    file: PathBuf,
    /// Write a .png, .svg, .gif, .txt or .ans file instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// transparent, white, black or #RRGGBB [default: dark grey in images, else the terminal's]
    #[arg(long, value_name = "COLOR", value_parser = values::background)]
    background: Option<Rgba>,
    /// Make a .gif that turns once about the up axis
    #[arg(long)]
    spin: bool,
    /// Frames in the turn [default: 60]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=3600))]
    frames: Option<u16>,
    /// Frames a second in the turn [default: 20]
    #[arg(long, value_name = "N")]
    fps: Option<u16>,
    #[command(flatten)]
    still: Still,
}

/// The flags of one picture, which the viewer has too.
#[derive(clap::Args)]
pub(super) struct Still {
    /// Pixels for an image file [default: 800x600], and cells for text
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<Size>,
    #[command(flatten)]
    pub appearance: Appearance,
    #[command(flatten)]
    pub screen: Screen,
    #[command(flatten)]
    pub viewing: Viewing,
}

#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Png,
    Svg,
    Gif,
    Text(Look),
}

pub(super) fn run(args: Args) -> Outcome {
    let medium = args.output.as_deref().map(|path| medium_of(path, &args.still)).transpose()?;
    if (args.spin || args.frames.or(args.fps).is_some()) && medium != Some(Medium::Gif) {
        return Err(Trouble::Usage(
            "--spin, --frames and --fps make a turntable, which needs -o FILE.gif".into(),
        ));
    }
    let source = subject::source(&args.file, &args.still.viewing.reading)?;
    let (Some(path), Some(medium)) = (&args.output, medium) else {
        return print(&[source], &args.still, args.background);
    };
    let background = match medium {
        Medium::Text(_) => args.background,
        _ => args.background.or(Some(export::BACKGROUND)),
    };
    let background = background.filter(|color| color.a > 0);
    let mut subject = match medium {
        Medium::Text(look) => args.still.open_as_text(&source, &look, TEXT_SIZE, background)?,
        _ => Subject::open(
            &source,
            &args.still.viewing,
            subject::pixels(args.still.size),
            args.still.settings(background),
        )?,
    };
    let fault = |cause: String| Diagnostic::new(path.display().to_string(), cause);
    if path.canonicalize().is_ok_and(|path| {
        subject.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == path))
    }) {
        return Err(
            fault("the model is read from this file, so it is not overwritten".into()).into()
        );
    }
    let bytes = match medium {
        Medium::Png if subject.settings.shading == Shading::Id => {
            display::png::encode(&face_mask(&subject)?)?
        }
        Medium::Png => display::png::encode(&picture(&subject, background)?)?,
        Medium::Svg => vectors(&subject, background)?.into_bytes(),
        Medium::Gif => turntable(&mut subject, &args, background)?,
        Medium::Text(look) => display::inline(&picture(&subject, background)?, &look),
    };
    export::write_whole(path, &bytes, Existing::Replace)
        .map_err(|error| fault(format!("cannot write: {error}")))?;
    Ok(ExitCode::SUCCESS)
}

/// Prints each source's picture in turn.
pub(super) fn print(sources: &[Source], still: &Still, background: Option<Rgba>) -> Outcome {
    let (look, room) = terminal::inline_look(still.screen.choices());
    let look = look.suiting(still.settings(None).shading, still.screen.choices());
    let (room, background) =
        (Size { width: room.width, height: room.height }, background.filter(|color| color.a > 0));
    for source in sources {
        let text = display::inline(
            &picture(&still.open_as_text(source, &look, room, background)?, background)?,
            &look,
        );
        output::print(|out| out.write_all(&text))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Still {
    pub fn settings(&self, background: Option<Rgba>) -> Settings {
        Settings { theme: Theme::of(background), ..self.appearance.settings(&self.viewing) }
    }

    fn open_as_text(
        &self,
        source: &Source,
        look: &Look,
        room: Size,
        background: Option<Rgba>,
    ) -> Result<Subject, Trouble> {
        let Size { width, height } = self.size.unwrap_or(room);
        Subject::open(
            source,
            &self.viewing,
            look.raster(width, height),
            self.settings(background.or(look.background)),
        )
    }
}

fn medium_of(path: &Path, still: &Still) -> Result<Medium, Diagnostic> {
    let choices = still.screen.choices();
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "png" => Ok(Medium::Png),
        "svg" => Ok(Medium::Svg),
        "gif" => Ok(Medium::Gif),
        "txt" => Ok(Medium::Text(Look::plain_text(choices))),
        "ans" => Ok(Medium::Text(Look::ansi_text(choices))),
        _ => Err(Diagnostic::new(
            path.display().to_string(),
            "the name must end in .png, .svg, .gif, .txt or .ans",
        )),
    }
}

fn picture(subject: &Subject, background: Option<Rgba>) -> Result<Picture, Trouble> {
    let mut picture = Picture::default();
    let report = Renderer::default().render(subject.spec(), &Progress::default(), &mut picture)?;
    output::report_caveat(&subject.mesh.scene, &report);
    if let Some(background) = background {
        picture.lay_on(background);
    }
    Ok(picture)
}

fn vectors(subject: &Subject, background: Option<Rgba>) -> Result<String, Trouble> {
    let Subject { mesh, settings, .. } = subject;
    let (faces, lighting) = match settings.shading {
        Shading::Wire => (Faces::Wire, Shading::Flat),
        Shading::HiddenLine => (Faces::HiddenLine, Shading::Flat),
        // These two colour a pixel by what the picture holds, not by a point of a face.
        Shading::Depth | Shading::Id => {
            return Err(Trouble::Usage(
                "--shading depth and id need pixels; use -o FILE.png".into(),
            ));
        }
        lighting => (Faces::Filled, lighting),
    };
    let view = &View::new(&subject.camera, mesh.space, subject.raster);
    let surface = DeferredShader::new(mesh, view, lighting, settings.cull);
    let is_on_surface = faces == Faces::Filled && !mesh.scene.faces.is_empty();
    let drawing = Drawing {
        faces,
        background,
        ink: if is_on_surface { shading::CURVE_COLOR } else { settings.theme.foreground(1.0) },
        face_color: &|triangle, point| surface.color_at(triangle, point),
        stroke_color: &|vertex, style| shading::stroke_color(&mesh.scene, vertex, style),
    };
    let progress = &Progress::default();
    Ok(svg::encode(Job { mesh, view, cull: settings.cull, step_limit: None, progress }, &drawing)?)
}

fn face_mask(subject: &Subject) -> Result<Picture, Trouble> {
    mask::check_capacity(subject.mesh.scene.faces.len())
        .map_err(|cause| Diagnostic::new(&subject.mesh.scene.name, cause))?;
    let mut renderer = Renderer::default();
    let report = renderer.resolve_visibility(subject.spec(), &Progress::default())?;
    output::report_caveat(&subject.mesh.scene, &report);
    Ok(mask::numbered(&subject.mesh, &renderer.buffer))
}

fn turntable(
    subject: &mut Subject,
    args: &Args,
    background: Option<Rgba>,
) -> Result<Vec<u8>, Trouble> {
    let frames = args.frames.unwrap_or(if args.spin { TURNTABLE_FRAMES } else { 1 });
    let frame_time = Duration::from_secs(1).checked_div(args.fps.unwrap_or(TURNTABLE_FPS).into());
    let mut animation = export::gif::Animation::new(frame_time.unwrap_or_default(), background);
    let (mut renderer, mut picture) = (Renderer::default(), Picture::default());
    let show = |text: &str| {
        io::stderr().is_terminal().then(|| output::tell(format_args!("\r\x1b[K{text}")))
    };
    renderer::prepare(&subject.mesh, subject.settings.shading);
    for frame in 1..=frames {
        show(&format!("frame {frame} of {frames}"));
        let report = renderer.render(subject.spec(), &Progress::default(), &mut picture)?;
        animation.add_frame(&picture)?;
        subject.camera.orbit(360.0 / f64::from(frames), 0.0);
        if frame == frames {
            show("");
            output::report_caveat(&subject.mesh.scene, &report);
        }
    }
    Ok(animation.finish()?)
}
