//! The state of one file's load.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::budget::Cost;
use super::cache::Cache;
use super::dependencies::Dependencies;
use super::metadata::MetadataCache;
use super::root::{OUTSIDE_ROOT, Root};
use super::stamp::Stamp;
use super::storage::Storage;
use super::{companions, images};
use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic, in_file, quoted, with_prefix};
use crate::formats::input::Input;
use crate::formats::input::source::Source;
use crate::formats::limits::{Limits, out_of_memory};
use crate::progress::Progress;
use crate::scene::texture::Texture;
use crate::scene::{Parameter, Scene};

const MAX_WARNINGS: usize = 50;

/// The loader passes this in, because it imports the readers, which import this module.
type ReadModel = fn(&Source, &mut Context) -> Result<Scene>;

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
    metadata: MetadataCache,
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
            let stamp = cache.stamp(own);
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
        self.cache.storage().real_path(path)
    }

    /// Returns `None` for a model that is not in a regular file.
    pub fn path(&self) -> Option<&Path> {
        (self.path != Path::new("")).then_some(&self.path)
    }

    pub fn is_remote(&self) -> bool {
        self.cache.storage().is_remote()
    }

    pub fn files(&self) -> &Dependencies {
        &self.files
    }

    /// Makes a change to this file reload the model, and returns its state.
    pub fn watch(&mut self, path: &Path) -> Stamp {
        let stamp = self.cache.stamp(path);
        self.files.insert(path, stamp);
        stamp
    }

    /// Watches a file that another program has read at some time since `start`. One that has been
    /// written since then may have been read too early, and so counts as changed already.
    pub fn watch_since(&mut self, path: &Path, start: Instant) {
        let stamp = self.cache.stamp(path);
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
        let metadata = MetadataCache::new(Storage::new(None, Some(&root)));
        self.output = Some(OutputFolder { path, metadata });
    }

    /// Adds to the load's cost, unless that would pass a limit.
    pub fn spend(&mut self, cost: Cost) -> Result<()> {
        (self.cache.budget.total() + cost).check(self.limits())?;
        self.cache.budget.spend(&self.path, cost);
        Ok(())
    }

    pub fn spend_data(&mut self, bytes: u64) -> Result<()> {
        self.spend(Cost { data: bytes, ..Cost::default() })
    }

    /// Counts the memory of items before they are made. A cancelled load stops here too.
    pub fn spend_items(&mut self, count: usize, bytes_each: usize) -> Result<()> {
        self.progress.check()?;
        self.spend_data((count as u64).saturating_mul(bytes_each as u64))
    }

    /// A remote file is held in memory, and is counted before any of it is fetched.
    pub fn open(&mut self, path: &Path) -> Result<Input<'a>> {
        let metadata = match &mut self.output {
            Some(output) if path.starts_with(&output.path) => &mut output.metadata,
            _ => &mut self.cache.metadata,
        };
        let input = metadata.storage.open(path, self.cache.limits, self.progress)?;
        if metadata.storage.is_remote() && metadata.fetched.insert(path.into()) {
            self.spend_data(input.size())?;
        }
        Ok(input)
    }

    /// The name of a companion, for messages.
    pub fn name_of(&self, path: &Path) -> String {
        self.cache.storage().source(path.into()).name()
    }

    /// Reads the model at a path relative to this file, which will place it `copies` times. An
    /// error names the file at fault.
    pub fn include(&mut self, relative: &Path, copies: u64) -> Result<Arc<Scene>> {
        let path = folder_of(&self.path).join(relative);
        if let Some((scene, files)) = self.cache.reuse_model(&path) {
            self.files.extend(files);
            return Ok(scene.clone());
        }
        let source = self.cache.storage().source(path.clone());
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
        match self.watch(path) {
            Stamp::Folder | Stamp::Special => return Err(diagnostic("not a regular file")),
            Stamp::OutsideRoot => return Err(diagnostic(OUTSIDE_ROOT)),
            Stamp::File { .. } | Stamp::Absent => {}
        }
        if self.real_path_of(path).is_some_and(|real| ancestors.contains(&real)) {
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
        if let Some(OutputFolder { path, metadata }) = &mut self.output
            && let Ok(found) =
                companions::find(name, &[path], metadata, &mut Dependencies::default())
        {
            return Ok(found);
        }
        let own = folder_of(&self.path);
        let other = named_in.map(folder_of).filter(|&folder| folder != own);
        let folders = Vec::from_iter(other.into_iter().chain([own]));
        companions::find(name, &folders, &mut self.cache.metadata, &mut self.files)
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
        let before = self.cache.budget.total().texture_pixels;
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
        let stamp = self.cache.stamp(path);
        if let Some(texture) = self.cache.reuse_texture(path) {
            return Ok(texture);
        }
        self.cache.textures.remove(path);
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
