//! The loader's thread reads one step of a series, and builds all that its frames will need.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use crate::diagnostic::Diagnostic;
use crate::fields::FieldOptions;
use crate::formats::{LoadOptions, Loaded, Loader, Source, Stamp, Step};
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::render;
use crate::scene::Scene;
use crate::scene::attributes::Domain;
use crate::shading::mode::Needs;

/// A file that cannot be read counts as broken, not as half written, once it is this old.
pub(super) const PATIENCE: Duration = Duration::from_secs(8);
/// A file that seems older is watched for this long, since another machine's clock dated it.
const LEAST_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct StepJob {
    pub source: Source,
    pub step: Step,
    pub options: LoadOptions,
    pub fill: FillRule,
    pub field: FieldOptions,
    /// The mesh is prepared for these needs. A first picture does not wait for that.
    pub needs: Option<Needs>,
    /// The step's files may still be being written.
    pub is_watched: bool,
    /// The last try failed with the files in this state.
    pub failed_with: Option<Vec<(PathBuf, Stamp)>>,
}

#[derive(Debug)]
pub(super) struct LoadedStep {
    pub job: Arc<StepJob>,
    pub outcome: Outcome,
    /// The list of the series is not among these files.
    pub files: Vec<(PathBuf, Stamp)>,
}

#[derive(Debug)]
pub(super) enum Outcome {
    Ready(Arc<Mesh>),
    /// The step may be half written. It is tried again when it changes, or else at this time.
    Unfinished {
        file: String,
        retry_at: Instant,
    },
    Broken(Diagnostic),
}

#[derive(Default)]
pub(super) struct StepLoader {
    previous: Weak<Mesh>,
}

impl StepLoader {
    pub fn load(
        &mut self,
        loader: &mut Loader,
        job: Arc<StepJob>,
        progress: &Progress,
    ) -> LoadedStep {
        let Loaded { scene, files } =
            loader.load_step(&job.source, &job.step, &job.options, progress);
        let (list, files): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|(path, _)| Some(path.as_path()) == job.source.path());
        let outcome = match scene {
            Ok(scene) => Outcome::Ready(self.mesh(scene, &job, progress)),
            Err(error) if !job.is_watched || job.failed_with.as_ref() == Some(&files) => {
                Outcome::Broken(error)
            }
            Err(_) => {
                // A missing file is as old as the list that names it.
                let age = youngest(&files).or(youngest(&list)).unwrap_or_default();
                let missing = files.iter().find(|(_, stamp)| *stamp == Stamp::Absent);
                let file = missing.or(files.last()).map(|(path, _)| path.display().to_string());
                Outcome::Unfinished {
                    file: file.unwrap_or_else(|| job.source.name()),
                    retry_at: Instant::now() + PATIENCE.saturating_sub(age).max(LEAST_PATIENCE),
                }
            }
        };
        LoadedStep { job, outcome, files }
    }

    fn mesh(&mut self, scene: Scene, job: &StepJob, progress: &Progress) -> Arc<Mesh> {
        let previous = self.previous.upgrade();
        let previous =
            previous.filter(|own| own.fill == job.fill && has_same_topology(&own.scene, &scene));
        let mesh = match previous {
            // Most solvers keep their mesh still, and its triangles, normals and BVH then serve every step.
            Some(previous) if previous.scene.positions == scene.positions => {
                previous.with_new_values(scene.into())
            }
            // Cells that move stay convex and beside their neighbours. Polygons and particles need not.
            Some(previous) if scene.cells.count > 0 && scene.points.is_empty() => {
                previous.with_new_positions(scene.into())
            }
            _ => Mesh::new(scene.into(), job.fill),
        };
        if let Some(needs) = job.needs
            && progress.check().is_ok()
        {
            // The mesh keeps the field's statistics. A frame reports a field that is missing.
            rayon::join(|| render::prepare(&mesh, needs), || drop(mesh.with_field(&job.field)));
        }
        let mesh = Arc::new(mesh);
        self.previous = Arc::downgrade(&mesh);
        mesh
    }
}

fn youngest(files: &[(PathBuf, Stamp)]) -> Option<Duration> {
    files.iter().filter_map(|(_, stamp)| stamp.age()).min()
}

fn has_same_topology(a: &Scene, b: &Scene) -> bool {
    let is_opaque = |scene: &Scene| scene.materials.is_empty() && !scene.has_translucent_colors();
    a.faces == b.faces
        && a.lines == b.lines
        && a.points.iter().eq(b.points.iter())
        && a.positions.len() == b.positions.len()
        && (&a.face_styles, &a.line_styles, &a.point_styles)
            == (&b.face_styles, &b.line_styles, &b.point_styles)
        && (&a.connectivity, a.precision) == (&b.connectivity, b.precision)
        && is_opaque(a)
        && is_opaque(b)
}

/// Estimates the memory of a prepared mesh with its scene, on the high side.
pub(super) fn estimated_bytes(mesh: &Mesh) -> usize {
    /// A vertex has its position in the file and in mesh space, a normal and a colour.
    const VERTEX: usize = 56;
    /// A primitive has its corners and their normals, and its place in a BVH.
    const PRIMITIVE: usize = 100;
    const CELL: usize = 48;
    /// A texel has four bytes, and a third as many again in its mipmaps.
    const TEXEL: usize = 6;
    let scene = &mesh.scene;
    let fields = scene.fields();
    let values = fields.iter().map(|field| scene.count(field.domain()) * field.components());
    let uses = scene.materials.iter().flat_map(|material| {
        let finish = material.finish.iter().flat_map(|finish| finish.textures());
        material.texture.iter().chain(&material.emissive_texture).chain(finish)
    });
    let texels = uses.map(|used| used.texture.image.texels.len());
    scene.positions.len() * VERTEX
        + mesh.primitive_count() * PRIMITIVE
        + scene.count(Domain::Cell) * CELL
        + values.sum::<usize>() * size_of::<f64>()
        + texels.sum::<usize>() * TEXEL
}
