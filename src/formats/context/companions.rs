//! Finding the files that a model names, which were often named on another computer.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use super::files::{Dependencies, Stamp};
use crate::formats::diagnostics::{Result, diagnostic, io_error, quoted};
use crate::formats::limits::{Limits, reserve};
use crate::formats::text;

/// Tries the name as it is written, then its last part alone, in each folder and in any case.
/// Only a regular file will do: a pipe or a device might never end.
pub(crate) fn find(name: &str, folders: &[&Path], files: &mut Dependencies) -> Result<PathBuf> {
    let written = name.trim_matches('"').replace('\\', "/");
    let written = written.strip_prefix("file://").unwrap_or(&written);
    let bare = written.rsplit('/').next().unwrap_or(written);
    let is_remote = written.contains("://") || written.starts_with("//");
    let mut reason = if is_remote { "is not a local file" } else { "is missing" };
    let relatives = [written, bare, &format!("textures/{bare}")];
    for (attempt, relative) in relatives.into_iter().enumerate().skip(usize::from(is_remote)) {
        for folder in folders {
            let exact = folder.join(relative);
            // The last attempt is only a guess, and not worth watching for.
            let mut stamp = if attempt < 2 { files.stamp(&exact) } else { Stamp::Absent };
            let mut path = exact;
            if stamp == Stamp::Absent
                && let Some(found) = in_any_case(folder, Path::new(relative))
            {
                stamp = files.stamp(&found);
                path = found;
            }
            match stamp {
                Stamp::File { .. } => return Ok(path),
                Stamp::Folder | Stamp::Special => reason = "is not a regular file",
                Stamp::Absent => {}
            }
        }
    }
    Err(diagnostic(format!("{} {reason}", quoted(name))))
}

fn in_any_case(folder: &Path, relative: &Path) -> Option<PathBuf> {
    let folded = |name: &std::ffi::OsStr| text::decode(name.as_encoded_bytes()).to_lowercase();
    relative.components().try_fold(folder.to_owned(), |path, component| match component {
        Component::Normal(name) => {
            let wanted = folded(name);
            let names = path.join(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
            Some(path.join(names.filter(|name| folded(name) == wanted).min()?))
        }
        Component::CurDir | Component::ParentDir => Some(path.join(component)),
        Component::RootDir | Component::Prefix(_) => None,
    })
}

/// Reads no more than the size that the file claims, since some system files claim 0 and block.
pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(io_error)?;
    let size = file.metadata().map_err(io_error)?.len();
    limits.check_data(size)?;
    let mut bytes = Vec::new();
    reserve(&mut bytes, size as usize)?;
    file.take(size).read_to_end(&mut bytes).map_err(io_error)?;
    Ok(bytes)
}
