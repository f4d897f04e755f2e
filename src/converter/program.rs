//! Finding a program, but never in a folder that depends on where facetty was started.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

/// A batch file is left out, since Windows gives it to a shell.
const SUFFIXES: &[&str] = if cfg!(windows) { &[".com", ".exe", ""] } else { &[""] };

/// Returns the absolute path of a program. A name with a folder in it is not searched for.
pub(super) fn find(name: &str) -> Option<PathBuf> {
    let folders = if name.contains(std::path::is_separator) {
        vec![PathBuf::new()]
    } else {
        absolute_folders(&env::var_os("PATH")?)
    };
    let in_folder = |folder: &PathBuf| {
        let mut paths = SUFFIXES.iter().map(|suffix| folder.join(format!("{name}{suffix}")));
        paths.find(|path| is_program(path))
    };
    std::path::absolute(folders.iter().find_map(in_folder)?).ok()
}

/// Returns the PATH for a converter, which may look for programs in its turn. With `None` it must
/// be unset, since an empty PATH means the current folder.
pub(super) fn search_path() -> Option<OsString> {
    let folders = absolute_folders(&env::var_os("PATH")?);
    if folders.is_empty() { None } else { env::join_paths(folders).ok() }
}

fn absolute_folders(search_path: &OsStr) -> Vec<PathBuf> {
    env::split_paths(search_path).filter(|folder| folder.is_absolute()).collect()
}

#[cfg(unix)]
fn is_program(path: &Path) -> bool {
    path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok()
}

#[cfg(not(unix))]
fn is_program(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    path.is_file() && (extension == "exe" || extension == "com")
}
