//! The steps of a series are listed here without reading any, for a caller that wants many of them.

use std::path::Path;

use super::options::LoadOptions;
use super::{detect, folder};
use crate::formats::context::stamp::Stamp;
use crate::formats::context::storage::Storage;
use crate::formats::diagnostics::{Result, diagnostic, in_file};
use crate::formats::input::Input;
use crate::formats::input::source::Source;
use crate::formats::series::Series;
use crate::progress::Progress;

/// Says whether a source is a folder, or a series by its name or by `--format`. The content is
/// not read, since a list that is being rewritten may have none.
fn is_series(source: &Source, options: &LoadOptions) -> bool {
    if options.command_for(source).is_some() {
        return false;
    }
    let is_list = match options.format {
        Some(format) => format.list.is_some(),
        None => folder::has_series_extension(&source.name()),
    };
    let storage = Storage::new(source.host(), options.root.as_ref());
    is_list || source.path().is_some_and(|path| storage.stamp(path) == Stamp::Folder)
}

/// Returns the source that lists the steps. Of several files together, it is the first series.
pub(crate) fn list_of<'a>(source: &'a Source, options: &LoadOptions) -> Option<&'a Source> {
    source.members().iter().find(|member| is_series(member, options))
}

pub(crate) fn list_series(source: &Source, options: &LoadOptions) -> Result<Series> {
    list(source, options).map_err(|error| in_file(&source.name(), error))
}

/// Says whether a file that was a series by its content alone now holds another format.
pub(crate) fn has_become_one_model(source: &Source, options: &LoadOptions) -> bool {
    let storage = Storage::new(source.host(), options.root.as_ref());
    let is_file = |path: &&Path| matches!(storage.stamp(path), Stamp::File { .. });
    let Some(path) = source.path().filter(is_file) else { return false };
    let format = storage
        .open(path, options.limits, &Progress::default())
        .and_then(|mut input| detect::prepare(&mut input, &source.name(), options.format));
    !is_series(source, options) && format.is_ok_and(|format| format.list.is_none())
}

fn list(source: &Source, options: &LoadOptions) -> Result<Series> {
    let (storage, progress) =
        (Storage::new(source.host(), options.root.as_ref()), &Progress::default());
    let mut input = match source {
        Source::File(path) | Source::Remote { path, .. } => match storage.stamp(path) {
            Stamp::Folder => return folder::list_again(&storage, path),
            _ => storage.open(path, options.limits, progress)?,
        },
        Source::Memory { bytes, .. } => Input::of_bytes(bytes[..].into(), options.limits, progress),
        Source::Together(_) => return Err(diagnostic("several files are not one series")),
    };
    let format = detect::prepare(&mut input, &source.name(), options.format)?;
    let list = format
        .list
        .ok_or_else(|| diagnostic(format!("not a series, but a file of {}", format.title)))?;
    list(&input.rest()?, &options.limits)
}
