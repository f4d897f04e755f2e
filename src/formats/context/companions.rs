//! Finding the files that a model names, which were often named on another computer.

use std::path::{Component, Path, PathBuf};

use super::code_pages;
use super::dependencies::Dependencies;
use super::metadata::MetadataCache;
use super::root::OUTSIDE_ROOT;
use super::stamp::Stamp;
use crate::formats::diagnostics::{MAX_QUOTED, Result, diagnostic, quoted};

/// The paths that a name may mean, from the likeliest.
struct Candidates {
    /// The name as it is written, unless it is a URL or a network share.
    written: Option<String>,
    bare: String,
}

impl Candidates {
    fn of(name: &str) -> Self {
        let written = name.trim_matches('"').replace('\\', "/");
        let written = written.strip_prefix("file://").unwrap_or(&written);
        let is_local = !written.contains("://") && !written.starts_with("//");
        Self {
            written: is_local.then(|| written.into()),
            bare: written.rsplit('/').next().unwrap_or(written).into(),
        }
    }

    fn named(&self) -> impl Iterator<Item = &Path> {
        self.written.iter().chain([&self.bare]).map(Path::new)
    }

    fn guessed(&self) -> PathBuf {
        Path::new("textures").join(&self.bare)
    }
}

/// Tries the name as it is written, then its last part alone, in each folder, in any case and in
/// any code page. Only a regular file will do: a pipe or a device might never end.
pub(super) fn find(
    name: &str,
    folders: &[&Path],
    metadata: &mut MetadataCache,
    files: &mut Dependencies,
) -> Result<PathBuf> {
    let candidates = Candidates::of(name);
    let reason = if candidates.written.is_some() { "missing" } else { "not a local file" };
    let mut search = Search { folders, metadata, files, reason };
    let found = candidates.named().find_map(|relative| search.exactly_or_loosely(relative));
    // The rest are only guesses, and not worth watching for.
    let found = found.or_else(|| search.loosely(&candidates.guessed())).or_else(|| {
        code_pages::other_readings(name).iter().find_map(|reading| {
            let candidates = Candidates::of(reading);
            let guessed = candidates.guessed();
            candidates.named().chain([&*guessed]).find_map(|relative| search.loosely(relative))
        })
    });
    // A message cuts a long name short, and would lose the part that matters.
    let shown = if name.len() > MAX_QUOTED && candidates.written.is_some() {
        &candidates.bare
    } else {
        name
    };
    found.ok_or_else(|| diagnostic(format!("{} is {}", quoted(shown), search.reason)))
}

struct Search<'a> {
    folders: &'a [&'a Path],
    metadata: &'a mut MetadataCache,
    files: &'a mut Dependencies,
    /// Why nothing has been found so far.
    reason: &'static str,
}

impl Search<'_> {
    fn exactly_or_loosely(&mut self, relative: &Path) -> Option<PathBuf> {
        self.folders.iter().find_map(|folder| {
            self.regular(folder.join(relative)).or_else(|| self.loosely_in(folder, relative))
        })
    }

    fn loosely(&mut self, relative: &Path) -> Option<PathBuf> {
        self.folders.iter().find_map(|folder| self.loosely_in(folder, relative))
    }

    fn loosely_in(&mut self, folder: &Path, relative: &Path) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for component in relative.components() {
            match component {
                Component::Normal(name) => path.push(self.metadata.name_like(&path, name)?),
                Component::CurDir | Component::ParentDir => path.push(component),
                Component::RootDir | Component::Prefix(_) => return None,
            }
        }
        self.regular(path)
    }

    fn regular(&mut self, path: PathBuf) -> Option<PathBuf> {
        let stamp = self.metadata.stamp(&path);
        self.files.insert(&path, stamp);
        match stamp {
            Stamp::File { .. } => return Some(path),
            Stamp::Folder | Stamp::Special => self.reason = "not a regular file",
            Stamp::OutsideRoot => self.reason = OUTSIDE_ROOT,
            Stamp::Absent => {}
        }
        None
    }
}
