//! `facetty render`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::error::{CommandError, CommandResult};
use super::files::Files;
use super::flags::{ShadingFlags, TerminalFlags, ViewFlags};
use super::gif::{self, GifContent, GifFlags};
use super::output;
use super::render_input::{self, RenderInput};
use super::values::{self, Size};
use crate::camera::Fit;
use crate::color::Rgba;
use crate::diagnostic::Diagnostic;
use crate::display::{self, ColorDepth, DisplayProfile};
use crate::export::svg::{self, Drawing};
use crate::export::{self, Existing};
use crate::formats::Source;
use crate::progress::Progress;
use crate::render::{Renderer, Settings};
use crate::shading::deferred::DeferredShader;
use crate::shading::picture::Picture;
use crate::shading::strokes::StrokeShader;
use crate::shading::{Shading, Theme, mask};
use crate::terminal;
use crate::visibility::job::Job;
use crate::visibility::view::View;

const TEXT_SIZE: Size = Size { width: 80, height: 24 };

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  facetty render part.stl --size 60x20
  facetty render part.stl -o part.png --size 1600x1200 --background transparent
  facetty render part.stl -o part.svg --shading hidden-line --ortho
  facetty render part.stl -o part.gif --spin --frames 90
  facetty render results.pvd -o results.gif")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Write a .png, .svg, .gif, .txt or .ans file instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// transparent, white, black or #RRGGBB [default: dark grey in images, else the terminal's]
    #[arg(long, value_name = "COLOR", value_parser = values::background)]
    background: Option<Rgba>,
    #[command(flatten)]
    gif: GifFlags,
    #[command(flatten)]
    flags: PictureFlags,
}

/// The flags of one picture, which the viewer has too.
#[derive(clap::Args)]
pub(super) struct PictureFlags {
    /// Pixels for an image file [default: 800x600], and cells for text
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<Size>,
    #[command(flatten)]
    pub appearance: ShadingFlags,
    #[command(flatten)]
    pub screen: TerminalFlags,
    #[command(flatten)]
    pub viewing: ViewFlags,
}

#[derive(Clone, Copy, PartialEq)]
enum OutputFormat {
    Png,
    Svg,
    Gif,
    Text(DisplayProfile),
}

pub(super) fn run(args: Args) -> CommandResult {
    let format = args.output.as_deref().map(|path| output_format(path, &args.flags)).transpose()?;
    if args.gif.are_given() && format != Some(OutputFormat::Gif) {
        return Err(CommandError::Usage(
            "--spin, --frames and --fps make an animation, which needs -o FILE.gif".into(),
        ));
    }
    let source = args.files.source(&args.flags.viewing.reading)?;
    let (Some(path), Some(format)) = (&args.output, format) else {
        return print(&[source], &args.flags, args.background);
    };
    let background = match format {
        OutputFormat::Text(_) => args.background,
        _ => args.background.or(Some(export::BACKGROUND)),
    };
    let background = background.filter(|color| color.a > 0);
    let (viewing, settings) = (&args.flags.viewing, args.flags.settings(background));
    let raster = render_input::image_raster(args.flags.size);
    let (mut input, content) = match format {
        OutputFormat::Text(profile) => (
            args.flags.open_as_text(&source, &profile, TEXT_SIZE, background, Fit::Orbit)?,
            GifContent::Still,
        ),
        OutputFormat::Gif => gif::open(&source, viewing, &args.gif, raster, settings)?,
        OutputFormat::Png | OutputFormat::Svg => {
            (RenderInput::open(&source, viewing, raster, settings)?, GifContent::Still)
        }
    };
    let fault = |cause: String| Diagnostic::new(path.display().to_string(), cause);
    if path.canonicalize().is_ok_and(|path| {
        input.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == path))
    }) {
        return Err(
            fault("the model is read from this file, so it is not overwritten".into()).into()
        );
    }
    let bytes = match format {
        OutputFormat::Png if input.settings.shading == Shading::Id => {
            display::png::encode(&face_mask(&input)?)?
        }
        OutputFormat::Png => {
            let mut picture = picture(&input, background)?;
            input.spec().draw_legend(&mut picture);
            display::png::encode(&picture)?
        }
        OutputFormat::Svg => svg_text(&input, background)?.into_bytes(),
        OutputFormat::Gif => gif::encode(&mut input, content, &args.gif, background)?,
        OutputFormat::Text(profile) => args.flags.text(input, &profile, TEXT_SIZE, background)?,
    };
    export::write_whole(path, &bytes, Existing::Replace)
        .map_err(|error| fault(format!("cannot write: {error}")))?;
    Ok(ExitCode::SUCCESS)
}

/// Prints each source's picture in turn.
pub(super) fn print(
    sources: &[Source],
    flags: &PictureFlags,
    background: Option<Rgba>,
) -> CommandResult {
    let terminal::InlineTarget { profile, room, hint } =
        terminal::inline_target(flags.screen.choices());
    if let Some(hint) = hint {
        output::print_stderr(format_args!("{hint}\n"));
    }
    let profile = profile.for_shading(flags.settings(None).shading, flags.screen.choices());
    let (room, background) =
        (Size { width: room.width, height: room.height }, background.filter(|color| color.a > 0));
    for source in sources {
        let input = flags.open_as_text(source, &profile, room, background, Fit::View)?;
        let text = flags.text(input, &profile, room, background)?;
        output::print(|out| out.write_all(&text))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl PictureFlags {
    pub fn settings(&self, background: Option<Rgba>) -> Settings {
        Settings { theme: Theme::of(background), ..self.appearance.settings(&self.viewing) }
    }

    /// The picture of what `open_as_text` opened, in the display that suits its size and content.
    fn text(
        &self,
        mut input: RenderInput,
        profile: &DisplayProfile,
        room: Size,
        background: Option<Rgba>,
    ) -> Result<Vec<u8>, CommandError> {
        let Size { width, mut height } = self.size.unwrap_or(room);
        let mut legend = Vec::new();
        if let Some(coloring) = input.spec().shown_field()
            && display::legend::fits(coloring, width, height)
        {
            legend = display::inline_legend(coloring, profile, width);
            height -= display::legend::ROWS;
        }
        let profile = profile.for_scene(&input.mesh.scene, input.settings.shading, width, height);
        input.raster = profile.raster(width, height);
        Ok([display::inline(&picture(&input, background)?, &profile), legend].concat())
    }

    fn open_as_text(
        &self,
        source: &Source,
        profile: &DisplayProfile,
        room: Size,
        background: Option<Rgba>,
        default_fit: Fit,
    ) -> Result<RenderInput, CommandError> {
        let Size { width, height } = self.size.unwrap_or(room);
        let mut viewing = self.viewing.with_default_fit(default_fit);
        viewing.fields.is_monochrome = profile.depth == ColorDepth::None;
        RenderInput::open(
            source,
            &viewing,
            profile.for_size(width, height).raster(width, height),
            self.settings(background.or(profile.background)),
        )
    }
}

fn output_format(path: &Path, flags: &PictureFlags) -> Result<OutputFormat, Diagnostic> {
    let choices = flags.screen.choices();
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "png" => Ok(OutputFormat::Png),
        "svg" => Ok(OutputFormat::Svg),
        "gif" => Ok(OutputFormat::Gif),
        "txt" => Ok(OutputFormat::Text(DisplayProfile::plain_text(choices))),
        "ans" => Ok(OutputFormat::Text(DisplayProfile::ansi_text(choices))),
        _ => Err(Diagnostic::new(
            path.display().to_string(),
            "the name must end in .png, .svg, .gif, .txt or .ans",
        )),
    }
}

fn picture(input: &RenderInput, background: Option<Rgba>) -> Result<Picture, CommandError> {
    let mut picture = Picture::default();
    let report = Renderer::default().render(input.spec(), &Progress::default(), &mut picture)?;
    output::report_caveat(&input.mesh.scene, &report);
    if let Some(background) = background {
        picture.lay_on(background);
    }
    Ok(picture)
}

fn svg_text(input: &RenderInput, background: Option<Rgba>) -> Result<String, CommandError> {
    let RenderInput { mesh, settings, .. } = input;
    let needs = settings.needs();
    if !needs.coloring.suits_vectors() {
        return Err(CommandError::Usage(
            "--shading depth and id need pixels; use -o FILE.png".into(),
        ));
    }
    let view = &View::new(&input.camera, mesh.space, input.raster);
    let fills_faces = !settings.shading.is_line_art();
    // A line drawing still needs each face's alpha, which says whether it hides anything.
    let face_shading = if fills_faces { settings.shading } else { Shading::Flat };
    let faces =
        DeferredShader::new(mesh, view, face_shading, settings.cull).against(settings.theme);
    let strokes = StrokeShader::new(mesh, view, settings.shading, settings.theme);
    let drawing = Drawing {
        fills_faces,
        edges: needs.edges,
        shows_hidden: needs.shows_hidden,
        background,
        face_color: &|triangle, position| {
            faces.color_at(triangle, view.project(position).truncate(), None)
        },
        stroke_color: &|stroke| {
            strokes.base_color(stroke, 0.5).unwrap_or(settings.theme.foreground(1.0))
        },
    };
    let progress = &Progress::default();
    let Settings { cull, max_comparisons, .. } = *settings;
    Ok(svg::encode(
        Job { mesh, view, cull, step_limit: None, max_comparisons, progress },
        &drawing,
    )?)
}

fn face_mask(input: &RenderInput) -> Result<Picture, CommandError> {
    mask::check_capacity(input.mesh.scene.faces.len())
        .map_err(|cause| Diagnostic::new(&input.mesh.scene.name, cause))?;
    let mut renderer = Renderer::default();
    let report = renderer.draw_visibility(input.spec(), &Progress::default())?;
    output::report_caveat(&input.mesh.scene, &report);
    Ok(mask::numbered(&input.mesh, &renderer.buffer))
}
