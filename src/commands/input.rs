//! The models that a command works on are found and loaded here.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::flags::LoadFlags;
use super::{hosts, output, progress_line};
use crate::converter::openscad;
use crate::diagnostic::Diagnostic;
use crate::formats::{
    self, Against, LoadOptions, Loader, Need, NumberedFiles, OUTSIDE_ROOT, Source, Stamp, Storage,
};
use crate::remote::Address;
use crate::scene::Scene;

const CONVERTED_ONLY_BY_NAME: &str = " but those that need a converter; name them, as with `*`";

/// A file, standard input for `-`, a built-in scene for `gallery:NAME`, or a remote file for
/// `HOST:PATH`. Only this opens a connection, and only for a name on the command line.
pub(super) fn source(path: &Path, reading: &LoadFlags) -> Result<Source, Diagnostic> {
    if path.as_os_str() == "-" {
        return Source::stdin(&reading.options().limits);
    }
    if path.symlink_metadata().is_ok() {
        return Ok(Source::File(path.into()));
    }
    if let Some(built_in) = path.to_str().and_then(formats::scene_file::built_in) {
        return built_in;
    }
    let fault = |cause: String| Diagnostic::new(path.display().to_string(), cause);
    let address = Address::parse(path.as_os_str()).map_err(|error| fault(error.to_string()))?;
    let Some(Address { login, path }) = address else { return Ok(Source::File(path.into())) };
    if reading.root.as_ref().is_some_and(|root| !root.is_on(&login)) {
        return Err(fault(format!("{OUTSIDE_ROOT}; write `--root {login}:DIR` for one there")));
    }
    let host = hosts::connect(&login).map_err(|error| fault(error.to_string()))?;
    Ok(Source::Remote { host, path })
}

/// A folder of numbered files stands for one of these.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbered {
    Series,
    EachFile,
}

impl Numbered {
    /// A command that goes through every file takes a single step only if `--time` asks for one.
    pub fn by_flags(reading: &LoadFlags) -> Self {
        if reading.time.is_some() { Self::Series } else { Self::EachFile }
    }
}

/// Resolves each path as `source` does, and expands each folder to the models in it.
pub(super) fn sources(
    paths: &[PathBuf],
    reading: &LoadFlags,
    numbered: Numbered,
) -> Result<Vec<Source>, Diagnostic> {
    let mut sources = Vec::new();
    for path in paths {
        let source = source(path, reading)?;
        let storage = Storage::new(source.host(), reading.root.as_ref());
        let Some(folder) = source.path().filter(|path| storage.stamp(path) == Stamp::Folder) else {
            sources.push(source);
            continue;
        };
        let fault = |cause: String| Diagnostic::new(source.name(), cause);
        if reading.via.is_some() {
            return Err(fault("--via converts files, not folders; name them, as with `*`".into()));
        }
        if numbered == Numbered::Series
            && let Some(NumberedFiles { others, .. }) =
                formats::series_in(&storage, folder).map_err(|error| fault(error.message))?
        {
            sources.push(source);
            sources.extend(others.into_iter().map(|model| storage.source(model)));
            continue;
        }
        let models = formats::models_in(&storage, folder).map_err(|error| fault(error.message))?;
        let names = storage.list(folder).unwrap_or_default();
        let has_built_in = |name: &OsString| Need::of(&name.to_string_lossy()) == Need::BuiltIn;
        let leaves_some_out = names.iter().any(has_built_in);
        if models.is_empty() {
            let hint = if leaves_some_out { CONVERTED_ONLY_BY_NAME } else { "" };
            return Err(fault(format!("the folder holds no model file{hint}")));
        }
        if leaves_some_out && numbered == Numbered::EachFile {
            output::report(&fault(format!("all its models are read{CONVERTED_ONLY_BY_NAME}")));
        }
        sources.extend(models.into_iter().map(|model| storage.source(model)));
    }
    Ok(sources)
}

/// The first source whose file is not there, or may not be read.
pub(super) fn first_missing<'a>(sources: &'a [Source], reading: &LoadFlags) -> Option<&'a Source> {
    sources.chunk_by(|a, b| a.host() == b.host()).find_map(|neighbours| {
        let (files, paths): (Vec<_>, Vec<_>) =
            neighbours.iter().filter_map(|source| Some((source, source.path()?))).unzip();
        let storage = Storage::new(files.first()?.host(), reading.root.as_ref());
        let stamps = storage.stamps(&paths).ok()?;
        let is_missing = |stamp: &Stamp| matches!(stamp, Stamp::Absent | Stamp::OutsideRoot);
        stamps.iter().position(is_missing).map(|index| files[index])
    })
}

/// The options of a load, with the source of `--against`.
pub(super) fn options(reading: &LoadFlags) -> Result<LoadOptions, Diagnostic> {
    let Some(path) = &reading.against else { return Ok(reading.options()) };
    let source = reading.against_source.get_or_init(|| source(path, reading)).clone()?;
    Ok(LoadOptions { against: Some(Against { source, fill: reading.fill }), ..reading.options() })
}

/// The scene and the local files that it was read from. Warnings go to standard error.
pub(super) fn load(
    source: &Source,
    reading: &LoadFlags,
) -> Result<(Scene, Vec<PathBuf>), Diagnostic> {
    let options = options(reading)?;
    let mut loaded = progress_line::during(source, |progress| {
        Loader::default().load(source, &options, progress)
    });
    if source.host().is_some() {
        loaded.files.clear();
    }
    let scene = loaded.scene?;
    scene.warnings.iter().for_each(output::report);
    let takes_parameters = !scene.parameters.is_empty()
        || scene.converter.as_deref() == Some(openscad::NAME) && reading.via.is_none();
    if !takes_parameters && !options.all_definitions().is_empty() {
        output::report(&Diagnostic::new(
            &scene.name,
            "--set does nothing, as only scene files and OpenSCAD files have parameters",
        ));
    }
    if scene.shown_time().is_none() && reading.time.is_some() {
        output::report(&Diagnostic::new(
            &scene.name,
            "--time does nothing, as this is no series and has no animation",
        ));
    }
    if scene.pose.is_none() && reading.animation.is_some() {
        output::report(&Diagnostic::new(
            &scene.name,
            "--animation does nothing, as the model has none",
        ));
    }
    let files = loaded.files.into_iter().map(|(path, _)| path);
    Ok((scene, files.chain(reading.against.clone()).collect()))
}
