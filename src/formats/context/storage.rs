//! Where files come from. Readers, folder listings and watching reach them only through here.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::files::Stamp;
use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic, io_error};
use crate::formats::input::Input;
use crate::formats::limits::Limits;
use crate::progress::Progress;

/// What is said of a path that leads out of the root, whether or not a file is there.
pub(super) const OUTSIDE_ROOT: &str = "outside the folder that --root allows";

/// This many links in a row are taken for a loop.
const MAX_LINKS: usize = 40;

/// The folder of `--root`, outside which nothing is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Root {
    /// The path has no links in it.
    folder: PathBuf,
}

impl Root {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let folder = folder.canonicalize()?;
        if folder.is_dir() { Ok(Self { folder }) } else { Err(io::ErrorKind::NotADirectory.into()) }
    }
}

impl fmt::Display for Root {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.folder.display().fmt(f)
    }
}

/// The files that a load may read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Storage {
    root: Option<Root>,
}

impl Storage {
    pub fn local(root: Option<&Root>) -> Self {
        Self { root: root.cloned() }
    }

    /// Follows symbolic links.
    pub fn stamp(&self, path: &Path) -> Stamp {
        self.confined(path).map_or(Stamp::OutsideRoot, |path| Stamp::of(&path))
    }

    /// The names in a folder, in no order.
    pub fn list(&self, folder: &Path) -> Result<Vec<OsString>> {
        let entries = self.confined(&folder.join("."))?.read_dir().map_err(io_error)?;
        entries.map(|entry| Ok(entry.map_err(io_error)?.file_name())).collect()
    }

    pub(in crate::formats) fn open<'a>(
        &self,
        path: &Path,
        limits: Limits,
        progress: &'a Progress,
    ) -> Result<Input<'a>> {
        Input::open(&self.confined(path)?, limits, progress)
    }

    /// The absolute path with no links in it, if a file is there.
    pub fn real_path(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    /// The path to use in place of this one, unless it leads out of the root.
    fn confined(&self, path: &Path) -> Result<PathBuf> {
        let Some(root) = &self.root else { return Ok(path.into()) };
        match self.destination(path) {
            Some(real) if real.starts_with(&root.folder) => Ok(real),
            _ => Err(outside_root()),
        }
    }

    /// Where a path leads, even if nothing is there. A missing file outside the root is then
    /// refused as one that exists is, and a model cannot tell them apart.
    fn destination(&self, path: &Path) -> Option<PathBuf> {
        let mut path = Path::new(".").join(path);
        let (mut missing, mut links) = (Vec::new(), 0);
        loop {
            if let Some(real) = self.real_path(&path) {
                return Some(missing.iter().rev().fold(real, |path, name| path.join(name)));
            }
            if let Ok(target) = path.read_link() {
                links += 1;
                if links > MAX_LINKS {
                    return None;
                }
                path = path.parent()?.join(target);
            } else {
                // A `..` after a missing folder has no name, and so leads nowhere.
                missing.push(path.file_name()?.to_owned());
                path.pop();
            }
        }
    }
}

fn outside_root() -> Diagnostic {
    diagnostic(OUTSIDE_ROOT)
}
