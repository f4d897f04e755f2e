//! The state of one file's load, and the cache that outlives it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::budget::{Budget, Cost};
use super::dependencies::Dependencies;
use super::files::Stamp;
use super::root::{OUTSIDE_ROOT, Root};
use super::storage::Storage;
use super::survey::Survey;
use super::{companions, images};
use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic, in_file, quoted, with_prefix};
use crate::formats::input::Input;
use crate::formats::input::source::Source;
use crate::formats::limits::{Limits, is_over_limit, out_of_memory};
use crate::progress::Progress;
use crate::scene::texture::Texture;
use crate::scene::{Parameter, Scene};

const MAX_WARNINGS: usize = 50;

/// The loader passes this in, because it imports the readers, which import this module.
type ReadModel = fn(&Source, &mut Context) -> Result<Scene>;

/// What the files of a load share, and what earlier loads read, each with the state of the files
/// that it came from.
#[derive(Default)]
pub(crate) struct Cache {
    limits: Limits,
    time: Option<f64>,
    survey: Survey,
    budget: Budget,
    models: HashMap<PathBuf, (Arc<Scene>, Dependencies)>,
    textures: HashMap<PathBuf, (Arc<Texture>, Stamp)>,
    /// The texture files that this load could not use.
    failed_textures: HashMap<PathBuf, Diagnostic>,
}

impl Cache {
    pub fn begin_load(&mut self, storage: Storage, limits: Limits) {
        if limits != self.limits || storage != self.survey.storage {
            *self = Self { limits, ..Self::default() };
        }
        self.survey = Survey::new(storage);
        // A reload over a long link would otherwise take a round trip for each file.
        let mut known = Dependencies::default();
        self.models.values().for_each(|(_, files)| known.extend(files));
        self.textures.iter().for_each(|(path, &(_, stamp))| known.insert(path, stamp));
        self.survey.prefetch(known.paths());
        self.budget.restart();
        self.failed_textures.clear();
        // A texture that was left out may fit this time, if the other files have fewer.
        self.models.retain(|_, (scene, _)| !scene.warnings.iter().any(is_over_limit));
    }

    /// Sets the time of the series in this load. A model that has a time may then be another.
    pub fn set_time(&mut self, time: Option<f64>) {
        if std::mem::replace(&mut self.time, time) != time {
            self.models.retain(|_, (scene, _)| scene.time.is_none());
        }
    }

    pub fn storage(&self) -> &Storage {
        &self.survey.storage
    }

    pub fn stamp(&mut self, path: &Path) -> Stamp {
        self.survey.stamp(path)
    }

    pub fn keep_only(&mut self, used: &Dependencies) {
        self.models.retain(|path, _| used.contains(path));
        self.textures.retain(|path, _| used.contains(path));
        self.budget.keep_only(|path| used.contains(path));
    }

    /// A model that was read before, if its files are unchanged and it is within the limits.
    fn reuse_model(&mut self, path: &Path) -> Option<&(Arc<Scene>, Dependencies)> {
        let cached @ (_, files) = self.models.get(path)?;
        let is_usable = files.iter().all(|(path, stamp)| self.survey.stamp(path) == stamp)
            && self.budget.reuse(files.paths(), |total| check_cost(&self.limits, total).is_ok());
        is_usable.then_some(cached)
    }
}

fn check_cost(limits: &Limits, total: Cost) -> Result<()> {
    limits.check_texture(total.texture_pixels)?;
    limits.check_data(total.data)?;
    limits.check_operations(total.operations)
}

pub(crate) struct Context<'a> {
    name: String,
    /// The path is empty for a model that is not in a regular file.
    path: PathBuf,
    /// How many times the scenes that include this file place it, at least.
    copies: u64,
    is_included: bool,
    parameters: &'a [Parameter],
    progress: &'a Progress,
    cache: &'a mut Cache,
    read_model: ReadModel,
    /// The real paths of the files that include this one.
    ancestors: Vec<PathBuf>,
    files: Dependencies,
    warnings: Vec<Diagnostic>,
    output: Option<OutputFolder>,
}

/// A converter has written the model to this folder, which is on this machine and outside any root.
struct OutputFolder {
    path: PathBuf,
    survey: Survey,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        source: &Source,
        parameters: &'a [Parameter],
        progress: &'a Progress,
        cache: &'a mut Cache,
        read_model: ReadModel,
    ) -> Self {
        let mut files = Dependencies::default();
        let mut path = PathBuf::new();
        if let Some(own) = source.path() {
            let stamp = cache.survey.stamp(own);
            files.insert(own, stamp);
            if stamp != Stamp::Special {
                path = own.into();
            }
        }
        cache.budget.spend(&path, Cost::default());
        Self {
            name: source.name(),
            path,
            copies: 1,
            is_included: false,
            parameters,
            progress,
            cache,
            read_model,
            ancestors: Vec::new(),
            files,
            warnings: Vec::new(),
            output: None,
        }
    }

    /// The file being read. A diagnostic that names no file is given this one.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn limits(&self) -> &Limits {
        &self.cache.limits
    }

    /// The time from `--time` applies to included series too.
    pub fn time(&self) -> Option<f64> {
        self.cache.time
    }

    /// The parameters from `--set`. They apply to the file that the user named, not to those that
    /// it includes.
    pub fn parameters(&self) -> &'a [Parameter] {
        self.parameters
    }

    pub fn progress(&self) -> &'a Progress {
        self.progress
    }

    pub fn is_included(&self) -> bool {
        self.is_included
    }

    pub fn copies(&self) -> u64 {
        self.copies
    }

    /// This file's path with no links in it.
    pub fn real_path(&self) -> Option<PathBuf> {
        self.real_path_of(&self.path)
    }

    pub fn real_path_of(&self, path: &Path) -> Option<PathBuf> {
        self.cache.survey.storage.real_path(path)
    }

    /// Returns `None` for a model that is not in a regular file.
    pub fn path(&self) -> Option<&Path> {
        (self.path != Path::new("")).then_some(&self.path)
    }

    pub fn is_remote(&self) -> bool {
        self.cache.survey.storage.is_remote()
    }

    pub fn files(&self) -> &Dependencies {
        &self.files
    }

    /// Makes a change to this file reload the model, and returns its state.
    pub fn watch(&mut self, path: &Path) -> Stamp {
        let stamp = self.cache.survey.stamp(path);
        self.files.insert(path, stamp);
        stamp
    }

    /// Watches a file that another program has read at some time since `start`. One that has been
    /// written since then may have been read too early, and so counts as changed already.
    pub fn watch_since(&mut self, path: &Path, start: Instant) {
        let stamp = self.cache.survey.stamp(path);
        let is_newer = stamp.age().is_some_and(|age| age < start.elapsed());
        self.files.insert(path, if is_newer { Stamp::Absent } else { stamp });
    }

    /// Temporary files are not watched, since their removal is no edit.
    pub fn forget_output_files(&mut self) {
        if let Some(output) = &self.output {
            self.files.remove_within(&output.path);
        }
    }

    /// From here on, companions are looked for first in this folder.
    pub fn set_output_folder(&mut self, path: PathBuf) {
        self.forget_output_files();
        let root = Root::Local(path.canonicalize().unwrap_or_else(|_| path.clone()));
        let survey = Survey::new(Storage::new(None, Some(&root)));
        self.output = Some(OutputFolder { path, survey });
    }

    /// What all the files of this load have cost so far.
    pub fn spent(&self) -> Cost {
        self.cache.budget.total()
    }

    /// Adds to the load's cost, unless that would pass a limit.
    pub fn spend(&mut self, cost: Cost) -> Result<()> {
        check_cost(self.limits(), self.spent() + cost)?;
        self.cache.budget.spend(&self.path, cost);
        Ok(())
    }

    /// A remote file is held in memory, and is counted before any of it is fetched.
    pub fn open(&mut self, path: &Path) -> Result<Input<'a>> {
        let survey = match &mut self.output {
            Some(output) if path.starts_with(&output.path) => &mut output.survey,
            _ => &mut self.cache.survey,
        };
        let input = survey.storage.open(path, self.cache.limits, self.progress)?;
        if survey.storage.is_remote() && survey.fetched.insert(path.into()) {
            self.spend(Cost { data: input.size(), ..Cost::default() })?;
        }
        Ok(input)
    }

    /// The name of a companion, for messages.
    pub fn name_of(&self, path: &Path) -> String {
        self.cache.survey.storage.source(path.into()).name()
    }

    /// Opens a file that the user named beside the model, so that a change to it reloads the model.
    pub fn open_watched(&mut self, path: &Path) -> Result<Input<'a>> {
        self.watch(path);
        self.open(path)
    }

    /// Reads the model at a path relative to this file, which will place it `copies` times. An
    /// error names the file at fault.
    pub fn include(&mut self, relative: &Path, copies: u64) -> Result<Arc<Scene>> {
        let path = folder_of(&self.path).join(relative);
        if let Some((scene, files)) = self.cache.reuse_model(&path) {
            self.files.extend(files);
            return Ok(scene.clone());
        }
        let source = self.cache.survey.storage.source(path.clone());
        let ancestors = Vec::from_iter(self.ancestors.iter().cloned().chain(self.real_path()));
        self.check_include(&path, &ancestors).map_err(|error| in_file(&source.name(), error))?;
        self.cache.models.remove(&path);
        let mut inner = Context::new(&source, &[], self.progress, self.cache, self.read_model);
        (inner.ancestors, inner.copies) = (ancestors, self.copies.saturating_mul(copies));
        inner.is_included = true;
        let scene = on_new_thread(|| (inner.read_model)(&source, &mut inner)).map(Arc::new);
        let files = inner.files;
        self.files.extend(&files);
        self.cache.models.insert(path, (scene.clone()?, files));
        scene
    }

    /// Reads a model that is looked for as a companion is, since another computer may have named it.
    pub fn include_companion(&mut self, name: &str) -> Result<Arc<Scene>> {
        let path = self.find_companion(name, None)?;
        self.include(path.strip_prefix(folder_of(&self.path)).unwrap_or(&path), 1)
    }

    fn check_include(&mut self, path: &Path, ancestors: &[PathBuf]) -> Result<()> {
        let survey = &mut self.cache.survey;
        let stamp = survey.stamp(path);
        self.files.insert(path, stamp);
        match stamp {
            Stamp::Folder | Stamp::Special => return Err(diagnostic("not a regular file")),
            Stamp::OutsideRoot => return Err(diagnostic(OUTSIDE_ROOT)),
            Stamp::File { .. } | Stamp::Absent => {}
        }
        if survey.storage.real_path(path).is_some_and(|real| ancestors.contains(&real)) {
            return Err(diagnostic("this file includes itself, directly or through others"));
        }
        self.limits().check_depth(ancestors.len())
    }

    /// Looks beside the companion that gave the name, if one did, and beside the model.
    pub(crate) fn find_companion(
        &mut self,
        name: &str,
        named_in: Option<&Path>,
    ) -> Result<PathBuf> {
        self.progress.check()?;
        if let Some(OutputFolder { path, survey }) = &mut self.output
            && let Ok(found) = companions::find(name, &[path], survey, &mut Dependencies::default())
        {
            return Ok(found);
        }
        let own = folder_of(&self.path);
        let other = named_in.map(folder_of).filter(|&folder| folder != own);
        let folders = Vec::from_iter(other.into_iter().chain([own]));
        companions::find(name, &folders, &mut self.cache.survey, &mut self.files)
    }

    pub(crate) fn read_companion(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.read_whole(path).map_err(|error| in_companion(path, error))
    }

    fn read_whole(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.open(path)?.into_rest()
    }

    /// Decodes an image that the model holds.
    pub(crate) fn texture(&mut self, image: &[u8]) -> Result<Arc<Texture>> {
        self.progress.check()?;
        let path = self.path.clone();
        self.decode(image, &path)
    }

    /// Decodes an image, and counts its pixels as the cost of `file`.
    fn decode(&mut self, image: &[u8], file: &Path) -> Result<Arc<Texture>> {
        let before = self.spent().texture_pixels;
        let mut after = before;
        let texture = images::decode(image, &self.cache.limits, &mut after);
        self.cache.budget.spend(file, Cost { texture_pixels: after - before, ..Cost::default() });
        texture
    }

    pub(crate) fn texture_file(
        &mut self,
        name: &str,
        named_in: Option<&Path>,
    ) -> Result<Arc<Texture>> {
        let path = self.find_companion(name, named_in)?;
        if let Some(error) = self.cache.failed_textures.get(&path) {
            return Err(error.clone());
        }
        self.cached_texture(&path).map_err(|error| {
            let error = in_companion(&path, error);
            self.cache.failed_textures.insert(path, error.clone());
            error
        })
    }

    fn cached_texture(&mut self, path: &Path) -> Result<Arc<Texture>> {
        let Cache { limits, survey, budget, textures, .. } = &mut *self.cache;
        let stamp = survey.stamp(path);
        if let Some((texture, _)) = textures.get(path).filter(|cached| cached.1 == stamp)
            && budget.reuse(&[path.into()], |total| check_cost(limits, total).is_ok())
        {
            return Ok(texture.clone());
        }
        textures.remove(path);
        let image = self.read_whole(path)?;
        let texture = self.decode(&image, path)?;
        self.cache.textures.insert(path.into(), (texture.clone(), stamp));
        Ok(texture)
    }

    pub(crate) fn warn(&mut self, warning: impl Into<Option<Diagnostic>>) {
        let Some(warning) = warning.into().filter(|new| !self.warnings.contains(new)) else {
            return;
        };
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(warning);
        } else if self.warnings.len() == MAX_WARNINGS {
            self.warnings.push(diagnostic("further warnings are not shown"));
        }
    }

    pub(crate) fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn into_files(self) -> Dependencies {
        self.files
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn in_companion(path: &Path, error: Diagnostic) -> Diagnostic {
    with_prefix(&quoted(path.file_name().unwrap_or_default().as_encoded_bytes()), error)
}

/// A long chain of includes would overflow one thread's stack.
fn on_new_thread(read: impl FnOnce() -> Result<Scene> + Send) -> Result<Scene> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, read);
        let finished = thread.map_err(|_| out_of_memory())?.join();
        finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
