//! The state of a file, by which a change to it is noticed.

use std::fs::Metadata;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::remote::{self, Kind, Version};

/// A file's state, which differs whenever the file has been written, replaced, created or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    Absent,
    Folder,
    /// A pipe or a device, whose changes are no edit of a model.
    Special,
    /// The path leads out of `--root`, so nothing more is known of it.
    OutsideRoot,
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
    /// A remote file shows no inode, so its revision stands in.
    pub(super) fn of_remote(version: Result<Version, remote::Error>) -> Self {
        let Ok(Version { attributes, revision }) = version else { return Self::Absent };
        let since_epoch = Duration::from_secs(attributes.modified.into());
        match attributes.kind {
            Kind::File => Self::File {
                size: attributes.size,
                modified: SystemTime::UNIX_EPOCH.checked_add(since_epoch),
                inode: Inode { number: revision, ..Inode::default() },
            },
            Kind::Folder => Self::Folder,
            Kind::Special => Self::Special,
        }
    }

    /// Returns the time since the file was written, by this machine's clock.
    pub fn age(self) -> Option<Duration> {
        let Self::File { modified, .. } = self else { return None };
        Some(modified?.elapsed().unwrap_or_default())
    }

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
