//! The groups of flags that several commands share, so that each means the same everywhere.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use clap::builder::{PathBufValueParser, TypedValueParser};
use glam::DVec3;

use super::field_flags::FieldFlags;
use super::{settings, values};
use crate::camera::{Axis, Fit, Placement, Projection, Target};
use crate::converter::Template;
use crate::converter::openscad::Definition;
use crate::diagnostic::Diagnostic;
use crate::display::{ColorChoice, DisplayChoice, DisplayOptions};
use crate::formats::{
    Converters, Format, Limits, LoadOptions, MAX_DEPTH, MAX_INDEXABLE, Need, Root, Source,
};
use crate::geometry::fill::FillRule;
use crate::render::Settings;
use crate::render::view_options::{Section, ViewOptions};
use crate::scene::Parameter;
use crate::scene::warp::Warp;
use crate::shading::Shading;
use crate::visibility::Algorithm;
use crate::visibility::budget::ComparisonLimit;
use crate::visibility::job::Cull;
use crate::visibility::strokes::Edges;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct LoadFlags {
    /// The file's format [default: detected from its content]
    #[arg(long)]
    format: Option<Format>,
    /// Read what this command makes of the file: {in} is the file, and {out.EXT} or else standard output the model
    #[arg(long, value_name = "COMMAND")]
    pub via: Option<Template>,
    #[arg(skip)]
    greatest_need: Need,
    /// Set a parameter of a scene file or an OpenSCAD file
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::definition)]
    set: Vec<Definition>,
    /// One more field, with a value for each point or vertex: text, .npy or .label
    #[arg(long, value_name = "FILE")]
    values: Option<PathBuf>,
    /// Compare with this older model: a field named distance, and a ghost of what was removed
    #[arg(long, value_name = "OLD")]
    pub against: Option<PathBuf>,
    /// Standard input can be read only once, so the source of `--against` is kept.
    #[arg(skip)]
    pub against_source: Arc<OnceLock<Result<Source, Diagnostic>>>,
    /// The nearest step of a series, or the pose after T seconds of an animation
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::number)]
    pub time: Option<f64>,
    /// The animation to pose or play, by its name or its number from 1
    #[arg(long, value_name = "NAME")]
    pub animation: Option<String>,
    /// Move the nodes by a vector field, times SCALE
    #[arg(long, value_name = "NAME[=SCALE]", value_parser = values::warp)]
    warp: Option<Warp>,
    /// What a self-crossing face encloses
    #[arg(long, value_name = "RULE", default_value = "odd-even")]
    pub fill: FillRule,
    /// Read nothing outside this folder, with links resolved, and run no converter but that of --via
    #[arg(long, value_name = "DIR",
          value_parser = PathBufValueParser::new().try_map(|path: PathBuf| Root::new(&path)))]
    pub root: Option<Root>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Most triangles and line segments in a model, after instancing
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_triangles,
          value_parser = clap::value_parser!(u64).range(..=MAX_INDEXABLE))]
    max_triangles: u64,

    /// Most vertices in a model, after instancing [default: 30000000, or 250000000 in a point cloud]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=MAX_INDEXABLE))]
    max_vertices: Option<u64>,

    /// Most places where the edges of polygons, or of a section's cut, cross
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_crossings)]
    max_crossings: u64,

    /// Most data unpacked or held in memory for one model, in MiB
    #[arg(long, value_name = "MIB", default_value_t = Limits::default().max_data)]
    max_data: u64,

    /// Most pixels in all of a model's textures, in millions
    #[arg(long, value_name = "MPX", default_value_t = Limits::default().max_texture)]
    max_texture: u64,

    /// Deepest nesting of nodes, components and included files
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_depth,
          value_parser = clap::value_parser!(u64).range(..=MAX_DEPTH))]
    max_depth: u64,
}

impl LoadFlags {
    /// Takes note of files that the command names, so that `--via` is kept for those that need it.
    pub fn note_files<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        let needs = paths.into_iter().map(|path| Need::of(&path.to_string_lossy()));
        self.greatest_need = needs.fold(self.greatest_need, Need::max);
    }

    /// Returns the last value of each name in `--set`: the numbers, and the rest.
    fn parameters(&self) -> (Vec<Parameter>, Vec<Definition>) {
        let (mut numbers, mut others) = (Vec::new(), Vec::new());
        for (index, set) in self.set.iter().enumerate() {
            if self.set[index + 1..].iter().all(|later| later.name != set.name) {
                match values::number(&set.value) {
                    Ok(value) => numbers.push(Parameter { name: set.name.clone(), value }),
                    Err(_) => others.push(set.clone()),
                }
            }
        }
        (numbers, others)
    }

    /// Returns all the options but `--against`, which `input::options` adds.
    pub fn options(&self) -> LoadOptions {
        let LimitFlags {
            max_triangles,
            max_vertices,
            max_crossings,
            max_data,
            max_texture,
            max_depth,
        } = self.limits;
        let usual = Limits::default();
        let max_points = max_vertices.unwrap_or(usual.max_points);
        let max_vertices = max_vertices.unwrap_or(usual.max_vertices);
        let limits = Limits {
            max_triangles,
            max_vertices,
            max_points,
            max_crossings,
            max_data,
            max_texture,
            max_depth,
        };
        let (parameters, definitions) = self.parameters();
        LoadOptions {
            format: self.format,
            warp: self.warp.clone(),
            against: None,
            animation: self.animation.clone(),
            limits,
            parameters,
            definitions,
            converters: Some(Converters {
                via: self.via.clone(),
                by_extension: settings::converters().clone(),
                greatest_need: self.greatest_need,
                cleaner: std::env::current_exe().ok(),
            }),
            root: self.root.clone(),
            values: self.values.clone(),
            time: self.time,
        }
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Observer")]
struct CameraFlags {
    /// Azimuth, from +x
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number)]
    theta: Option<f64>,
    /// Elevation
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number)]
    phi: Option<f64>,
    /// Distance from the target [default: the nearest at which the whole model fits]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = values::distance)]
    rho: Option<f64>,
    /// The observer's position, which gives whichever of the three above are missing
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    eye: Option<DVec3>,
    /// The centre of the observer's sphere: box, centroid or X,Y,Z [default: box]
    #[arg(long, value_name = "POINT", allow_hyphen_values = true, value_parser = values::target)]
    target: Option<Target>,
    /// How near the observer comes [default: view for a printed picture, else orbit]
    #[arg(long, value_name = "HOW")]
    fit: Option<Fit>,
    /// The axis that points up [default: y for OBJ, PLY, OFF and glTF, the file's for FBX, else z]
    #[arg(long, value_name = "AXIS", ignore_case = true)]
    up: Option<Axis>,
    /// Vertical field of view [default: 40]
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::field_of_view)]
    fov: Option<f64>,
    /// Parallel projection
    #[arg(long, overrides_with = "perspective")]
    ortho: bool,
    /// Perspective, even where the scene file says otherwise
    #[arg(long)]
    perspective: bool,
    /// A view saved in the scene file
    #[arg(long, value_name = "NAME")]
    view: Option<String>,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Hidden surfaces")]
struct VisibilityFlags {
    /// How to find the face seen at each pixel
    #[arg(long, value_name = "NAME", default_value = "zbuffer")]
    algorithm: Algorithm,
    /// Leave out faces by the side that they show
    #[arg(long, value_name = "SIDE", default_value = "none")]
    cull: Cull,
    /// Cut the model open: x, z=1.5, y=30%, face=N or A,B,C,D
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = values::section)]
    section: Option<Section>,
    /// Leave out a part, by its name or number
    #[arg(long, value_name = "PART")]
    hide: Vec<String>,
    /// Most comparisons of overlapping faces by the painter, Warnock, ray casting or SVG, in millions
    #[arg(long, value_name = "MILLIONS", default_value_t = ComparisonLimit::default().millions)]
    max_comparisons: u64,
}

/// All that decides which face is seen where.
#[derive(Clone, clap::Args)]
pub(super) struct ViewFlags {
    #[command(flatten)]
    observer: CameraFlags,
    #[command(flatten)]
    surfaces: VisibilityFlags,
    #[command(flatten)]
    pub reading: LoadFlags,
    #[command(flatten)]
    pub fields: FieldFlags,
    /// The fit where neither a flag nor the scene gives one.
    #[arg(skip)]
    default_fit: Fit,
}

impl ViewFlags {
    pub fn with_default_fit(&self, default_fit: Fit) -> Self {
        Self { default_fit, ..self.clone() }
    }

    pub fn view_options(&self) -> ViewOptions {
        let CameraFlags {
            theta,
            phi,
            rho,
            eye,
            target,
            fit,
            up,
            fov,
            ortho,
            perspective,
            ref view,
        } = self.observer;
        ViewOptions {
            placement: Placement {
                theta,
                phi,
                rho,
                eye,
                target,
                fit,
                fov,
                projection: ortho
                    .then_some(Projection::Parallel)
                    .or(perspective.then_some(Projection::Perspective)),
            },
            up,
            view: view.clone(),
            default_fit: self.default_fit,
            fill: self.reading.fill,
            field: self.fields.options(),
            section: self.surfaces.section,
            hide: self.surfaces.hide.clone(),
        }
    }

    /// Returns the settings, with one sample a pixel.
    pub fn settings(&self) -> Settings {
        Settings {
            algorithm: self.surfaces.algorithm,
            cull: self.surfaces.cull,
            max_comparisons: ComparisonLimit { millions: self.surfaces.max_comparisons },
            samples: Some(1),
            ..Settings::default()
        }
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Picture")]
pub(super) struct ShadingFlags {
    /// How faces are coloured
    #[arg(long, value_name = "MODE", default_value = "auto")]
    shading: Shading,
    /// Edges to draw over shaded faces
    #[arg(long, value_name = "WHICH", default_value = "none")]
    edges: Edges,

    /// The size of a point in pixels [default: by the spacing of the points]
    #[arg(long, value_name = "N", value_parser = values::point_size)]
    point_size: Option<f64>,

    /// N × N samples a pixel; 1 turns anti-aliasing off [default: 2 or 3, by the size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=16))]
    samples: Option<u8>,
    /// Draw a ground grid
    #[arg(long)]
    grid: bool,
}

impl ShadingFlags {
    pub fn settings(&self, viewing: &ViewFlags) -> Settings {
        Settings {
            shading: self.shading,
            edges: self.edges,
            point_size: self.point_size,
            samples: self.samples.map(usize::from),
            grid: self.grid,
            ..viewing.settings()
        }
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Terminal")]
pub(super) struct TerminalFlags {
    /// How pixels reach the terminal
    #[arg(long, default_value = "auto")]
    display: DisplayChoice,
    /// How many colours to use
    #[arg(long, default_value = "auto")]
    color: ColorChoice,
}

impl TerminalFlags {
    pub fn choices(&self) -> DisplayOptions {
        DisplayOptions { display: self.display, color: self.color }
    }
}
