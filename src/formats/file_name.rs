//! The parts of a file's name. A `.gz` at its end, in any case, is part of none.

use std::path::Path;

pub(super) fn without_gz(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((unpacked, last)) if last.eq_ignore_ascii_case("gz") => unpacked,
        _ => name,
    }
}

/// The extension is in lower case, and empty if there is none.
pub(super) fn extension(name: &str) -> String {
    let extension = Path::new(without_gz(name)).extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}

/// The name without its folder and its extension.
pub(super) fn stem(name: &str) -> &str {
    Path::new(without_gz(name)).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}
