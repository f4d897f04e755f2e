//! The models in a folder.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::detect;
use super::numbered::{self, Member};
use crate::formats::context::stamp::Stamp;
use crate::formats::context::storage::Storage;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::file_name;
use crate::formats::format::{HEAD_LENGTH, Head};
use crate::formats::limits::Limits;
use crate::formats::series::{Series, Step, StepFile};
use crate::formats::table::FORMATS;
use crate::progress::Progress;
use crate::sort;

/// A folder is a series if it has this many numbered files for each other model.
const STEPS_PER_OTHER_MODEL: usize = 4;

/// Lists the models in natural order, with `frame2` before `frame10`. Hidden files are left out.
pub(crate) fn models_in(storage: &Storage, folder: &Path) -> Result<Vec<PathBuf>> {
    models_among(storage, folder, candidates(storage, folder)?)
}

/// The numbered files of a folder make a series, and its other models stay apart.
pub(crate) struct NumberedFiles {
    pub series: Series,
    pub others: Vec<PathBuf>,
}

/// Returns `None` for a folder of unrelated models.
pub(crate) fn series_in(storage: &Storage, folder: &Path) -> Result<Option<NumberedFiles>> {
    let mut names = candidates(storage, folder)?;
    let Some(series) = largest_series(storage, folder, &names) else { return Ok(None) };
    let steps: HashSet<_> =
        series.steps.iter().map(|step| OsStr::new(&step.files[0].name)).collect();
    let has_pieces = numbered::is_container(&series.steps[0].files[0].name);
    let is_piece = |name: &str| has_pieces && name.contains(|c: char| c.is_ascii_digit());
    names.retain(|name| !steps.contains(name.as_os_str()) && !is_piece(&name.to_string_lossy()));
    let others = models_among(storage, folder, names)?;
    Ok((series.steps.len() >= STEPS_PER_OTHER_MODEL * others.len())
        .then_some(NumberedFiles { series, others }))
}

/// Lists a folder that is known to be a series, whatever else has been written to it since.
pub(super) fn list_again(storage: &Storage, folder: &Path) -> Result<Series> {
    largest_series(storage, folder, &candidates(storage, folder)?)
        .ok_or_else(|| diagnostic("the folder holds no numbered model file"))
}

/// Only the first file of a family is looked at, since there may be many thousands.
fn largest_series(storage: &Storage, folder: &Path, names: &[OsString]) -> Option<Series> {
    let names = names.iter().filter_map(|name| name.to_str());
    let names = Vec::from_iter(names.filter(|name| !has_series_extension(name)));
    let family = numbered::families(&names).into_iter().find(|family| {
        let name = names[family[0].index];
        let path = folder.join(name);
        matches!(storage.stamp(&path), Stamp::File { .. }) && is_model(storage, &path, name)
    })?;
    let step = |Member { index, number }| Step {
        time: number,
        files: vec![StepFile { name: names[index].into(), part: None }],
    };
    Some(Series { steps: family.into_iter().map(step).collect(), is_cut_short: false })
}

pub(super) fn has_series_extension(name: &str) -> bool {
    let extension = file_name::extension(name);
    FORMATS.iter().any(|format| format.list.is_some() && format.has_extension(&extension))
}

/// Lists the names that have a format's extension, in the order of their bytes.
fn candidates(storage: &Storage, folder: &Path) -> Result<Vec<OsString>> {
    let mut names = storage.list(folder)?;
    names.retain(|name| {
        let name = name.to_string_lossy();
        let extension = file_name::extension(&name);
        !name.starts_with('.') && FORMATS.iter().any(|format| format.has_extension(&extension))
    });
    sort::by(&mut names, Ord::cmp);
    Ok(names)
}

fn models_among(storage: &Storage, folder: &Path, names: Vec<OsString>) -> Result<Vec<PathBuf>> {
    let paths = Vec::from_iter(names.iter().map(|name| folder.join(name)));
    let stamps = storage.stamps(&paths)?;
    let mut models = Vec::new();
    for ((name, path), stamp) in names.iter().zip(paths).zip(stamps) {
        let name = name.to_string_lossy().to_lowercase();
        if matches!(stamp, Stamp::File { .. }) && is_model(storage, &path, &name) {
            models.push((name, path));
        }
    }
    sort::by(&mut models, |a, b| natural_order(&a.0, &b.0).then_with(|| a.1.cmp(&b.1)));
    Ok(models.into_iter().map(|(_, path)| path).collect())
}

fn is_model(storage: &Storage, path: &Path, name: &str) -> bool {
    let extension = file_name::extension(name);
    FORMATS.iter().any(|format| format.extensions.contains(&extension.as_str()))
        || holds_model(storage, path, name).unwrap_or(false)
}

/// Whether a file with a shared extension, such as `.txt` or `.toml`, was meant as a model.
fn holds_model(storage: &Storage, path: &Path, name: &str) -> Result<bool> {
    let progress = Progress::default();
    let mut input = storage.open(path, Limits::default(), &progress)?;
    detect::prepare(&mut input, name, None)?;
    let head = input.peek(HEAD_LENGTH)?;
    let found = detect::by_content(FORMATS, &Head::new(&head, &file_name::extension(name)));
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
