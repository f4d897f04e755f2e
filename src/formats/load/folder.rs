//! The models in a folder.

use std::cmp::Ordering;

use std::path::{Path, PathBuf};

use super::detect;
use crate::formats::context::files::Stamp;
use crate::formats::context::storage::Storage;
use crate::formats::diagnostics::Result;
use crate::formats::format::{HEAD_LENGTH, Head};

use crate::formats::limits::Limits;
use crate::formats::table::FORMATS;
use crate::progress::Progress;

/// Lists the models in natural order, with `frame2` before `frame10`. Hidden files are left out.
pub(crate) fn models_in(storage: &Storage, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut candidates = Vec::new();
    for entry in storage.list(folder)? {
        let name = entry.to_string_lossy().to_lowercase();
        let extension = detect::extension(&name);
        if !name.starts_with('.') && FORMATS.iter().any(|format| format.has_extension(&extension)) {
            candidates.push((name, folder.join(entry)));
        }
    }
    let stamps = storage.stamps(&Vec::from_iter(candidates.iter().map(|(_, path)| path)))?;
    let mut models = Vec::new();
    for ((name, path), stamp) in candidates.into_iter().zip(stamps) {
        if matches!(stamp, Stamp::File { .. }) && is_model(storage, &path, &name) {
            models.push((name, path));
        }
    }
    models.sort_by(|a, b| natural_order(&a.0, &b.0).then_with(|| a.1.cmp(&b.1)));
    Ok(models.into_iter().map(|(_, path)| path).collect())
}

fn is_model(storage: &Storage, path: &Path, name: &str) -> bool {
    let extension = detect::extension(name);
    FORMATS.iter().any(|format| format.extensions.contains(&extension.as_str()))
        || holds_model(storage, path, name).unwrap_or(false)
}

/// Whether a file with a shared extension, such as `.txt` or `.toml`, was meant as a model.
fn holds_model(storage: &Storage, path: &Path, name: &str) -> Result<bool> {
    let progress = Progress::default();
    let mut input = storage.open(path, Limits::default(), &progress)?;
    detect::prepare(&mut input, name, None)?;
    let head = input.peek(HEAD_LENGTH)?;
    let found = detect::by_content(FORMATS, &Head::new(&head, &detect::extension(name)));
    Ok(found.is_some_and(|(format, _)| (format.confirm)(&head)))
}

fn natural_order(a: &str, b: &str) -> Ordering {
    fn pieces(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|piece| {
            let digits = &piece[piece.iter().take_while(|&&byte| byte == b'0').count()..];
            if piece[0].is_ascii_digit() {
                (b'0', digits.len(), digits)
            } else {
                (piece[0], 0, piece)
            }
        })
    }
    pieces(a).cmp(pieces(b))
}
