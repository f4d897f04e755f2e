//! Where files come from: this machine, or one remote host. Readers, folder listings and watching
//! reach files only through here, so a model can name none on another machine or outside the root.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::root::{OUTSIDE_ROOT, Root};
use super::stamp::Stamp;
use crate::formats::diagnostics::{Result, diagnostic, io_error};
use crate::formats::input::Input;
use crate::formats::input::source::Source;
use crate::formats::limits::Limits;
use crate::progress::Progress;
use crate::remote::{self, Host, RemoteFile};

/// This many links in a row are taken for a loop.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Allowed {
    #[default]
    Everything,
    /// The path has no links in it.
    Within(PathBuf),
    /// The root is on another machine.
    Nothing,
}

/// The files that a load may read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Storage {
    host: Option<Arc<Host>>,
    allowed: Allowed,
}

impl Storage {
    /// With no host, the files are this machine's.
    pub fn new(host: Option<&Arc<Host>>, root: Option<&Root>) -> Self {
        let allowed = match (host, root) {
            (_, None) => Allowed::Everything,
            (None, Some(Root::Local(folder))) => Allowed::Within(folder.clone()),
            (Some(host), Some(root @ Root::Remote(address))) if root.is_on(host.login()) => {
                host.real_path(&address.path).map_or(Allowed::Nothing, Allowed::Within)
            }
            _ => Allowed::Nothing,
        };
        Self { host: host.cloned(), allowed }
    }

    pub fn is_remote(&self) -> bool {
        self.host.is_some()
    }

    pub fn source(&self, path: PathBuf) -> Source {
        match &self.host {
            Some(host) => Source::Remote { host: host.clone(), path },
            None => Source::File(path),
        }
    }

    /// Follows symbolic links. A file that cannot be reached counts as absent.
    pub fn stamp(&self, path: &Path) -> Stamp {
        self.stamps_of(&[path]).ok().and_then(|mut stamps| stamps.pop()).unwrap_or(Stamp::Absent)
    }

    /// Many stamps take no longer than one, where each would take a round trip.
    pub fn stamps(&self, paths: &[impl AsRef<Path>]) -> Result<Vec<Stamp>, remote::Error> {
        self.stamps_of(&Vec::from_iter(paths.iter().map(AsRef::as_ref)))
    }

    fn stamps_of(&self, paths: &[&Path]) -> Result<Vec<Stamp>, remote::Error> {
        let confined = Vec::from_iter(paths.iter().map(|path| self.confined(path).ok()));
        let inside = Vec::from_iter(confined.iter().flatten().map(PathBuf::as_path));
        let stamps: Vec<_> = match &self.host {
            Some(host) => host.versions(&inside)?.into_iter().map(Stamp::of_remote).collect(),
            None => inside.into_iter().map(Stamp::of).collect(),
        };
        let mut stamps = stamps.into_iter();
        let next = |path: &Option<_>| if path.is_some() { stamps.next() } else { None };
        Ok(confined.iter().map(next).map(|stamp| stamp.unwrap_or(Stamp::OutsideRoot)).collect())
    }

    /// The names in a folder, in no order.
    pub fn list(&self, folder: &Path) -> Result<Vec<OsString>> {
        let folder = self.confined(&folder.join("."))?;
        if let Some(host) = &self.host {
            return Ok(host.list(&folder)?);
        }
        let entries = folder.read_dir().map_err(io_error)?;
        entries.map(|entry| Ok(entry.map_err(io_error)?.file_name())).collect()
    }

    pub(in crate::formats) fn open<'a>(
        &self,
        path: &Path,
        limits: Limits,
        progress: &'a Progress,
    ) -> Result<Input<'a>> {
        let path = self.confined(path)?;
        match &self.host {
            Some(host) => Input::of_remote(RemoteFile::open(host, &path)?, limits, progress),
            None => Input::open(&path, limits, progress),
        }
    }

    /// The absolute path with no links in it.
    pub fn real_path(&self, path: &Path) -> Option<PathBuf> {
        match &self.host {
            Some(host) => host.real_path(path).ok(),
            None => path.canonicalize().ok(),
        }
    }

    fn read_link(&self, path: &Path) -> Option<PathBuf> {
        match &self.host {
            Some(host) => host.read_link(path).ok(),
            None => path.read_link().ok(),
        }
    }

    /// The path to use in place of this one, unless it leads out of the root.
    fn confined(&self, path: &Path) -> Result<PathBuf> {
        let inside = match &self.allowed {
            Allowed::Everything => Some(path.into()),
            Allowed::Within(root) => self.destination(path).filter(|real| real.starts_with(root)),
            Allowed::Nothing => None,
        };
        inside.ok_or_else(|| diagnostic(OUTSIDE_ROOT))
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
            if let Some(target) = self.read_link(&path) {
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
