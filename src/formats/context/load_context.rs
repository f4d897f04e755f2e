//! The state of one file's load, and the cache that outlives it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Dependencies, Stamp};
use crate::formats::diagnostics::{Result, diagnostic, in_file, quoted, with_prefix};

use super::companions;
use super::images;
use crate::diagnostic::Diagnostic;
use crate::formats::input::source::Source;
use crate::formats::limits::{Limits, out_of_memory};
use crate::progress::Progress;
use crate::scene::texture::Texture;
use crate::scene::{Parameter, Scene};

const MAX_WARNINGS: usize = 50;

/// The loader passes this in, because it imports the readers, which import this module.
type ReadModel = fn(&Source, &mut Context) -> Result<Scene>;

/// What earlier loads read, each with the state of the files that it came from.
#[derive(Default)]
pub(crate) struct Cache {
    limits: Limits,
    models: HashMap<PathBuf, (Arc<Scene>, Dependencies)>,
    textures: HashMap<PathBuf, (Arc<Texture>, Stamp)>,
}

impl Cache {
    pub fn use_limits(&mut self, limits: Limits) {
        if limits != self.limits {
            *self = Self { limits, ..Self::default() };
        }
    }

    pub fn keep_only(&mut self, used: &Dependencies) {
        self.models.retain(|path, _| used.contains(path));
        self.textures.retain(|path, _| used.contains(path));
    }
}

pub(crate) struct Context<'a> {
    name: String,
    folder: PathBuf,
    parameters: &'a [Parameter],
    progress: &'a Progress,
    cache: &'a mut Cache,
    read_model: ReadModel,
    /// The real paths of this file and of those that include it.
    ancestors: Vec<PathBuf>,
    files: Dependencies,
    warnings: Vec<Diagnostic>,
    /// The texture files that this model has asked for, and the pixels in all its textures.
    textures: HashMap<PathBuf, Result<Arc<Texture>>>,
    texture_pixels: u64,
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
        let path = match source {
            Source::File(path) => (files.stamp(path) != Stamp::Special).then_some(path),
            Source::Memory { .. } => None,
        };
        Self {
            name: source.name(),
            folder: path.and_then(|path| path.parent()).map(Path::to_owned).unwrap_or_default(),
            parameters,
            progress,
            cache,
            read_model,
            ancestors: Vec::from_iter(path.and_then(|path| path.canonicalize().ok())),
            files,
            warnings: Vec::new(),
            textures: HashMap::new(),
            texture_pixels: 0,
        }
    }

    /// The file being read. A diagnostic that names no file is given this one.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn limits(&self) -> &Limits {
        &self.cache.limits
    }

    /// The parameters from `--set`. They apply to the file that the user named, not to those that
    /// it includes.
    pub fn parameters(&self) -> &'a [Parameter] {
        self.parameters
    }

    pub fn progress(&self) -> &'a Progress {
        self.progress
    }

    /// Reads the model at a path relative to this file. An error names the file at fault.
    pub fn include(&mut self, relative: impl AsRef<Path>) -> Result<Arc<Scene>> {
        let path = self.folder.join(relative);
        if let Some((scene, files)) = self.cache.models.get(&path)
            && files.are_unchanged()
        {
            self.files.extend(files);
            return Ok(scene.clone());
        }
        let source = Source::File(path.clone());
        self.check_include(&path).map_err(|error| in_file(&source.name(), error))?;
        let mut inner = Context::new(&source, &[], self.progress, self.cache, self.read_model);
        inner.ancestors.extend_from_slice(&self.ancestors);
        let scene = on_new_thread(|| (inner.read_model)(&source, &mut inner)).map(Arc::new);
        let files = inner.files;
        self.files.extend(&files);
        self.cache.models.insert(path, (scene.clone()?, files));
        scene
    }

    fn check_include(&mut self, path: &Path) -> Result<()> {
        if matches!(self.files.stamp(path), Stamp::Folder | Stamp::Special) {
            return Err(diagnostic("not a regular file"));
        }
        if path.canonicalize().is_ok_and(|real| self.ancestors.contains(&real)) {
            return Err(diagnostic("this file includes itself, directly or through others"));
        }
        self.limits().check_depth(self.ancestors.len())
    }

    /// Looks beside the companion that gave the name, if one did, and beside the model.
    pub(crate) fn find_companion(
        &mut self,
        name: &str,
        named_in: Option<&Path>,
    ) -> Result<PathBuf> {
        self.progress.check()?;
        let other = named_in.and_then(Path::parent).filter(|&folder| folder != self.folder);
        let folders = Vec::from_iter(other.into_iter().chain([self.folder.as_path()]));
        companions::find(name, &folders, &mut self.files)
    }

    pub(crate) fn read_companion(&self, path: &Path) -> Result<Vec<u8>> {
        companions::read(path, self.limits()).map_err(|error| in_companion(path, error))
    }

    /// Decodes an image that the model holds.
    pub(crate) fn texture(&mut self, image: &[u8]) -> Result<Arc<Texture>> {
        self.progress.check()?;
        images::decode(image, &self.cache.limits, &mut self.texture_pixels)
    }

    pub(crate) fn texture_file(
        &mut self,
        name: &str,
        named_in: Option<&Path>,
    ) -> Result<Arc<Texture>> {
        let path = self.find_companion(name, named_in)?;
        if let Some(texture) = self.textures.get(&path) {
            return texture.clone();
        }
        let texture = self.cached_texture(&path).map_err(|error| in_companion(&path, error));
        self.textures.insert(path, texture.clone());
        texture
    }

    fn cached_texture(&mut self, path: &Path) -> Result<Arc<Texture>> {
        let stamp = Stamp::of(path);
        if let Some((texture, _)) = self.cache.textures.get(path).filter(|cached| cached.1 == stamp)
        {
            let pixels = self.texture_pixels + texture.level(0).texels.len() as u64;
            self.limits().check_texture(pixels)?;
            self.texture_pixels = pixels;
            return Ok(texture.clone());
        }
        let texture = self.texture(&companions::read(path, self.limits())?)?;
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
