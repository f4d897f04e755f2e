//! Which files a load depended on, and the state that each was in.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A file's state, which differs whenever the file has been written, replaced, created or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    Absent,
    Folder,
    /// A pipe or a device, whose changes are no edit of a model.
    Special,
    File {
        size: u64,
        modified: Option<SystemTime>,
        inode: Inode,
    },
}

/// The time of the inode's last change shows a write even when the writer restores `modified`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inode {
    number: u64,
    changed: (i64, i64),
}

impl Inode {
    #[cfg(unix)]
    fn of(metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self { number: metadata.ino(), changed: (metadata.ctime(), metadata.ctime_nsec()) }
    }

    #[cfg(not(unix))]
    fn of(_: &Metadata) -> Self {
        Self::default()
    }
}

impl Stamp {
    /// Follows symbolic links.
    pub fn of(path: &Path) -> Self {
        match path.metadata() {
            Ok(metadata) if metadata.is_file() => Self::File {
                size: metadata.len(),
                modified: metadata.modified().ok(),
                inode: Inode::of(&metadata),
            },
            Ok(metadata) if metadata.is_dir() => Self::Folder,
            Ok(_) => Self::Special,
            Err(_) => Self::Absent,
        }
    }
}

/// The files of a load in the order they were first asked for, each as it was before it was read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dependencies {
    order: Vec<PathBuf>,
    stamps: BTreeMap<PathBuf, Stamp>,
}

impl Dependencies {
    pub fn stamp(&mut self, path: &Path) -> Stamp {
        let stamp = Stamp::of(path);
        self.insert(path, stamp);
        stamp
    }

    fn insert(&mut self, path: &Path, stamp: Stamp) {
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

    pub fn iter(&self) -> impl Iterator<Item = (&Path, Stamp)> {
        self.order.iter().map(|path| (path.as_path(), self.stamps[path]))
    }

    pub fn are_unchanged(&self) -> bool {
        self.iter().all(|(path, stamp)| Stamp::of(path) == stamp)
    }
}
