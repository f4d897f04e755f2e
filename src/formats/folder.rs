//! The models in a folder.

use std::cmp::Ordering;
use std::io;
use std::path::{Path, PathBuf};

use super::format::{Format, extension};
use super::input::Input;
use super::limits::Limits;
use super::sniff;
use crate::progress::Progress;

/// In the order of their names, with `frame2` before `frame10`. Hidden files are left out.
pub(crate) fn models_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut models = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if !name.starts_with('.') && is_model(&entry.path(), &name) {
            models.push((name, entry.path()));
        }
    }
    models.sort_by(|a, b| natural_order(&a.0, &b.0).then_with(|| a.1.cmp(&b.1)));
    Ok(models.into_iter().map(|(_, path)| path).collect())
}

fn is_model(path: &Path, name: &str) -> bool {
    let has_model_text = || {
        let progress = Progress::default();
        let mut input = Input::open(path, Limits::default(), &progress)?;
        sniff::prepare(&mut input, name, None)?;
        input.peek(sniff::HEAD).map(|head| sniff::is_model_text(&head))
    };
    match Format::of_extension(&extension(name)) {
        Some(_) if !path.is_file() => false,
        Some(Format::Polyhedron | Format::Scene) => has_model_text().unwrap_or(false),
        other => other.is_some(),
    }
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
