//! Which files a load depended on, and the state that each was in.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::stamp::Stamp;

/// The files of a load in the order they were first asked for, each as it was before it was read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dependencies {
    order: Vec<PathBuf>,
    stamps: HashMap<PathBuf, Stamp>,
}

impl Dependencies {
    pub fn insert(&mut self, path: &Path, stamp: Stamp) {
        if !self.contains(path) {
            self.order.push(path.into());
            self.stamps.insert(path.into(), stamp);
        }
    }

    pub fn extend(&mut self, other: &Self) {
        other.iter().for_each(|(path, stamp)| self.insert(path, stamp));
    }

    pub fn contains(&self, path: &Path) -> bool {
        self.stamps.contains_key(path)
    }

    pub fn remove_within(&mut self, folder: &Path) {
        self.order.retain(|path| !path.starts_with(folder));
        self.stamps.retain(|path, _| !path.starts_with(folder));
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.order
    }

    pub fn to_vec(&self) -> Vec<(PathBuf, Stamp)> {
        self.iter().map(|(path, stamp)| (path.into(), stamp)).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Path, Stamp)> {
        self.order.iter().map(|path| (path.as_path(), self.stamps[path]))
    }
}
