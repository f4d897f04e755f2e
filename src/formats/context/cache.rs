//! The cache that outlives a load, so that a reload reads only the files that have changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::budget::Budget;
use super::dependencies::Dependencies;
use super::metadata::MetadataCache;
use super::stamp::Stamp;
use super::storage::Storage;
use crate::diagnostic::Diagnostic;
use crate::formats::limits::{Limits, is_over_limit};
use crate::scene::Scene;
use crate::scene::texture::Texture;

/// What the files of a load share, and what earlier loads read, each with the state of the files
/// that it came from.
#[derive(Default)]
pub(crate) struct Cache {
    pub(super) limits: Limits,
    pub(super) time: Option<f64>,
    pub(super) metadata: MetadataCache,
    pub(super) budget: Budget,
    pub(super) models: HashMap<PathBuf, (Arc<Scene>, Dependencies)>,
    pub(super) textures: HashMap<PathBuf, (Arc<Texture>, Stamp)>,
    /// The texture files that this load could not use.
    pub(super) failed_textures: HashMap<PathBuf, Diagnostic>,
}

impl Cache {
    pub fn begin_load(&mut self, storage: Storage, limits: Limits) {
        if limits != self.limits || storage != self.metadata.storage {
            *self = Self { limits, ..Self::default() };
        }
        self.metadata = MetadataCache::new(storage);
        // A reload over a long link would otherwise take a round trip for each file.
        let mut known = Dependencies::default();
        self.models.values().for_each(|(_, files)| known.extend(files));
        self.textures.iter().for_each(|(path, &(_, stamp))| known.insert(path, stamp));
        self.metadata.prefetch(known.paths());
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
        &self.metadata.storage
    }

    pub fn stamp(&mut self, path: &Path) -> Stamp {
        self.metadata.stamp(path)
    }

    pub fn keep_only(&mut self, used: &Dependencies) {
        self.models.retain(|path, _| used.contains(path));
        self.textures.retain(|path, _| used.contains(path));
        self.budget.keep_only(|path| used.contains(path));
    }

    /// A model that was read before, if its files are unchanged and it is within the limits.
    pub(super) fn reuse_model(&mut self, path: &Path) -> Option<&(Arc<Scene>, Dependencies)> {
        let cached @ (_, files) = self.models.get(path)?;
        let is_usable = files.iter().all(|(path, stamp)| self.metadata.stamp(path) == stamp)
            && self.budget.reuse(files.paths(), &self.limits);
        is_usable.then_some(cached)
    }

    /// A texture that was decoded before, if its file is unchanged and it is within the limits.
    pub(super) fn reuse_texture(&mut self, path: &Path) -> Option<Arc<Texture>> {
        let (texture, stamp) = self.textures.get(path)?;
        let is_usable =
            self.metadata.stamp(path) == *stamp && self.budget.reuse(&[path.into()], &self.limits);
        is_usable.then(|| texture.clone())
    }
}
