//! Loading a model, and loading it again after an edit.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::conversion::{Conversion, History};
use super::openscad_files::OpenscadFiles;
use super::options::{Against, LoadOptions};
use super::together::Together;
use super::{crossings, detect, folder, pose, reading, steps, values};
use crate::comparison;
use crate::converter::openscad::{self, Definition};
use crate::diagnostic::Diagnostic;
use crate::formats::context::stamp::Stamp;
use crate::formats::context::storage::Storage;
use crate::formats::context::{Cache, Context, Dependencies};
use crate::formats::diagnostics::{Result, diagnostic, in_file, quoted};
use crate::formats::file_name;
use crate::formats::format::Format;
use crate::formats::input::source::Source;
use crate::formats::series::Step;
use crate::progress::Progress;
use crate::scene::distance::{DISTANCE, Surface};
use crate::scene::{Parameter, Scene};

#[derive(Debug)]
pub(crate) struct Loaded {
    pub scene: Result<Scene>,
    /// Every file that was read, or looked for and missing, as it was before the reading.
    pub files: Vec<(PathBuf, Stamp)>,
}

/// A loader that is kept between loads reads an included model or a texture again only if that has
/// changed.
#[derive(Default)]
pub(crate) struct Loader {
    cache: Cache,
    /// The keys are the names of the last load's sources.
    histories: HashMap<String, History>,
    on_converting: Option<OnConverting>,
    old_model: Option<OldModel>,
}

/// The model of `--against` is read once, unless it has steps of its own.
struct OldModel {
    has_steps: bool,
    /// This time was asked for.
    time: Option<f64>,
    surface: Arc<Surface>,
    warnings: Vec<Diagnostic>,
}

type OnConverting = Box<dyn Fn(&Source, Vec<(PathBuf, Stamp)>) + Send>;

impl Loader {
    /// A converter may run for minutes, so the files that are known by its start are reported then.
    pub fn reporting(on_converting: OnConverting) -> Self {
        Self { on_converting: Some(on_converting), ..Self::default() }
    }

    pub fn load(&mut self, source: &Source, options: &LoadOptions, progress: &Progress) -> Loaded {
        self.load_with(source, None, options, progress)
    }

    /// Returns the parameters that a load would find, where they are known without the wait for one.
    pub fn preview_parameters(source: &Source, options: &LoadOptions) -> Option<Vec<Parameter>> {
        let Source::File(path) = source else { return None };
        if file_name::extension(&source.name()) != openscad::EXTENSION {
            return None;
        }
        let (mut cache, progress) = (Cache::default(), Progress::default());
        cache.begin_load(Storage::new(None, options.root.as_ref()), options.limits);
        let mut context = Context::new(source, &[], &progress, &mut cache, read_included);
        Some(OpenscadFiles::scan(path, &mut context).parameters_with(options))
    }

    /// Loads a step of a series that has been listed, without reading the list again.
    pub fn load_step(
        &mut self,
        source: &Source,
        step: &Step,
        options: &LoadOptions,
        progress: &Progress,
    ) -> Loaded {
        let options = &LoadOptions { time: Some(step.time), ..options.clone() };
        // Each of several files together may have steps of its own.
        let step = if matches!(source, Source::Together(_)) { None } else { Some(step) };
        self.load_with(source, step, options, progress)
    }

    fn load_with(
        &mut self,
        source: &Source,
        step: Option<&Step>,
        options: &LoadOptions,
        progress: &Progress,
    ) -> Loaded {
        let options = &options.clone().among(source.members());
        let host = source.host();
        host.inspect(|host| host.begin_load());
        self.cache.begin_load(Storage::new(host, options.root.as_ref()), options.limits);
        self.cache.set_time(options.time);
        let names = HashSet::<_>::from_iter(source.members().iter().map(Source::name));
        self.histories.retain(|name, _| names.contains(name));
        let mut files = Dependencies::default();
        let scene = self
            .read_members(source, step, options, progress, &mut files)
            .and_then(|scene| pose::apply(scene, options.animation.as_deref(), options.time))
            .and_then(|scene| warped(scene, options))
            .and_then(|scene| crossings::limit(scene, &options.limits, progress));
        // A broken save may stop short of files that the next good one will want again. Those
        // of a broken step would pile up.
        let drops_unused = scene.is_ok() || step.is_some();
        if drops_unused {
            self.cache.keep_only(&files);
        }
        if let Some(host) = host
            && (drops_unused || options.limits.check_data(host.bytes_held()).is_err())
        {
            host.drop_unused();
        }
        let scene = match &options.against {
            Some(against) => {
                scene.and_then(|scene| self.compared(&scene, against, options, progress))
            }
            None => scene,
        };
        Loaded { scene, files: files.to_vec() }
    }

    fn compared(
        &mut self,
        scene: &Scene,
        against: &Against,
        options: &LoadOptions,
        progress: &Progress,
    ) -> Result<Scene> {
        options.limits.check_comparable(scene)?;
        let is_current = |old: &OldModel| !old.has_steps || old.time == options.time;
        let old = match self.old_model.take().filter(is_current) {
            Some(old) => old,
            None => {
                let own =
                    LoadOptions { against: None, values: None, warp: None, ..options.clone() };
                let mut old = Self::default().load(&against.source, &own, progress).scene?;
                // A deformed result may be compared with a design that has no such field.
                if options.warp.as_ref().is_some_and(|warp| old.field(&warp.field).is_some()) {
                    old = warped(old, options)?;
                }
                options.limits.check_comparable(&old)?;
                let surface = Arc::new(comparison::surface_of(&old, against.fill));
                OldModel {
                    has_steps: old.time.is_some(),
                    time: options.time,
                    surface,
                    warnings: old.warnings,
                }
            }
        };
        let old = self.old_model.insert(old);
        let mut scene = comparison::against(scene, old.surface.clone(), against.fill, progress)?;
        scene.default_field = Some(DISTANCE.into());
        scene.warnings.extend_from_slice(&old.warnings);
        Ok(scene)
    }

    fn read_members(
        &mut self,
        source: &Source,
        step: Option<&Step>,
        options: &LoadOptions,
        progress: &Progress,
        files: &mut Dependencies,
    ) -> Result<Scene> {
        let mut together = Together::default();
        for (index, member) in source.members().iter().enumerate() {
            let in_folder = match options.command_for(member) {
                Some(_) => None,
                None => self
                    .step_in_folder(member, step, options.time)
                    .map_err(|error| in_file(&member.name(), error))?,
            };
            let member = in_folder.as_ref().map_or(member, |step| &step.source);
            let mut context =
                Context::new(member, &options.parameters, progress, &mut self.cache, read_included);
            let model = match (&in_folder, step) {
                (Some(FolderStep { time, times, .. }), _) => {
                    read_model(member, options.format, &mut context).map(|model| Scene {
                        time: Some(*time),
                        times: times.clone(),
                        ..model
                    })
                }
                (None, Some(step)) => {
                    with_name(member, steps::read(step, &mut context), &mut context)
                }
                (None, None) => {
                    let announce = &|own: &Dependencies| {
                        if let Some(report) = &self.on_converting {
                            let mut all = files.clone();
                            all.extend(own);
                            report(source, all.to_vec());
                        }
                    };
                    let history = self.histories.entry(member.name()).or_default();
                    let mut conversion =
                        Conversion { options, context: &mut context, history, announce };
                    let model = match source {
                        Source::Together(_) => conversion.read_or_reuse(member),
                        _ => conversion.read(member),
                    };
                    let model = model.and_then(|model| refuse_text_parameters(model, options));
                    with_name(member, model, &mut context)
                }
            };
            let model = model.and_then(|mut model| {
                if let (0, Some(path)) = (index, &options.values) {
                    values::add(&mut model, values::on_host_of(member, path), &mut context)?;
                }
                Ok(model)
            });
            files.extend(&context.into_files());
            if !matches!(source, Source::Together(_)) {
                return model;
            }
            together
                .add(model?, &options.limits)
                .map_err(|error| in_file(&member.name(), error))?;
        }
        Ok(together.finish(source.name()))
    }

    /// Finds the file that stands for a folder of numbered files: this step's, or else the nearest.
    fn step_in_folder(
        &mut self,
        source: &Source,
        step: Option<&Step>,
        time: Option<f64>,
    ) -> Result<Option<FolderStep>> {
        let Some(folder) = source.path() else { return Ok(None) };
        if self.cache.stamp(folder) != Stamp::Folder {
            return Ok(None);
        }
        let storage = self.cache.storage();
        let of = |step: &Step, times| FolderStep {
            source: storage.source(folder.join(&step.files[0].name)),
            time: step.time,
            times,
        };
        Ok(match step {
            Some(step) => Some(of(step, Vec::new())),
            None => folder::series_in(storage, folder)?.map(|found| {
                of(&found.series.steps[found.series.nearest(time)], found.series.times())
            }),
        })
    }
}

struct FolderStep {
    source: Source,
    time: f64,
    times: Vec<f64>,
}

fn warped(mut scene: Scene, options: &LoadOptions) -> Result<Scene> {
    if let Some(warp) = &options.warp {
        let fits = options.limits.check_data(scene.warp_bytes());
        fits.and_then(|()| scene.warp(warp).map_err(diagnostic))
            .map_err(|error| in_file(&scene.name, error))?;
    }
    Ok(scene)
}

/// Refuses a value of `--set` that is no number, unless it may be meant for OpenSCAD.
fn refuse_text_parameters(scene: Scene, options: &LoadOptions) -> Result<Scene> {
    match options.definitions.first() {
        Some(Definition { name, value }) if scene.format == "scene" || !options.may_convert() => {
            Err(diagnostic(format!("--set {name}: {} is not a usable number", quoted(value))))
        }
        _ => Ok(scene),
    }
}

fn read_included(source: &Source, context: &mut Context) -> Result<Scene> {
    read_model(source, None, context)
}

/// Reads a file that another file or a folder has led to, and so runs no converter.
fn read_model(source: &Source, format: Option<Format>, context: &mut Context) -> Result<Scene> {
    let scene = reading::open(source, context).and_then(|mut input| {
        reading::read(detect::prepare(&mut input, context.name(), format)?, &mut input, context)
    });
    with_name(source, scene, context)
}

/// Gives the source's name to the scene and its warnings, or to the error.
fn with_name(source: &Source, scene: Result<Scene>, context: &mut Context) -> Result<Scene> {
    let name = source.name();
    // A reader takes a companion that a lost connection kept from it for one that is missing.
    let connection = source.host().map_or(Ok(()), |host| host.check_load());
    let scene = connection.map_err(Diagnostic::from).and(scene);
    let mut scene = scene.map_err(|error| in_file(&name, error))?;
    let warnings = context.take_warnings().into_iter().chain(scene.warnings);
    scene.warnings = warnings.map(|warning| in_file(&name, warning)).collect();
    scene.name = name;
    Ok(scene)
}
