//! Loading a model, and loading it again after an edit.

use std::path::PathBuf;

use super::together::Together;
use super::{crossings, detect, finish, redact, values};
use crate::diagnostic::Diagnostic;
use crate::fields;
use crate::formats::context::files::Stamp;
use crate::formats::context::root::Root;
use crate::formats::context::storage::Storage;
use crate::formats::context::{Cache, Context, Dependencies};
use crate::formats::diagnostics::{Result, diagnostic, in_file};
use crate::formats::format::{Format, HEAD_LENGTH};
use crate::formats::input::Input;
use crate::formats::input::source::Source;
use crate::formats::limits::Limits;
use crate::progress::Progress;
use crate::scene::{Parameter, Scene};

#[derive(Clone, Debug, Default)]
pub(crate) struct LoadOptions {
    /// With `None`, the format is detected from the content.
    pub format: Option<Format>,
    pub limits: Limits,
    /// The parameters from `--set`.
    pub parameters: Vec<Parameter>,
    pub root: Option<Root>,
    /// The file of `--values`, which is on the model's machine.
    pub values: Option<PathBuf>,
}

#[derive(Debug)]
pub(crate) struct Loaded {
    pub scene: Result<Scene>,
    /// Every file that was read, or looked for and missing, as it was before the reading.
    pub files: Vec<(PathBuf, Stamp)>,
}

/// A loader that is kept between loads reads an included model or a texture again only if that has
/// changed.
#[derive(Default)]
pub(crate) struct Loader {
    cache: Cache,
}

impl Loader {
    pub fn load(&mut self, source: &Source, options: &LoadOptions, progress: &Progress) -> Loaded {
        let host = source.host();
        host.inspect(|host| host.begin_load());
        self.cache.begin_load(Storage::new(host, options.root.as_ref()), options.limits);
        let mut files = Dependencies::default();
        let scene = self
            .read_members(source, options, progress, &mut files)
            .and_then(|scene| crossings::limit(scene, &options.limits, progress));
        // A broken save may stop short of files that the next good one will want again.
        if scene.is_ok() {
            self.cache.keep_only(&files);
        }
        if let Some(host) = host
            && (scene.is_ok() || options.limits.check_data(host.bytes_held()).is_err())
        {
            host.drop_unused();
        }
        Loaded { scene, files: files.iter().map(|(path, stamp)| (path.into(), stamp)).collect() }
    }

    fn read_members(
        &mut self,
        source: &Source,
        options: &LoadOptions,
        progress: &Progress,
        files: &mut Dependencies,
    ) -> Result<Scene> {
        let mut together = Together::default();
        for (index, member) in source.members().iter().enumerate() {
            let mut context =
                Context::new(member, &options.parameters, progress, &mut self.cache, read_included);
            let model = read_model(member, options.format, &mut context).and_then(|mut model| {
                if let (0, Some(path)) = (index, &options.values) {
                    values::add(&mut model, values::on_host_of(member, path), &mut context)?;
                }
                Ok(model)
            });
            files.extend(&context.into_files());
            if !matches!(source, Source::Together(_)) {
                return model;
            }
            together
                .add(model?, &options.limits)
                .map_err(|error| in_file(&member.name(), error))?;
        }
        Ok(together.finish(source.name()))
    }
}

fn read_included(source: &Source, context: &mut Context) -> Result<Scene> {
    read_model(source, None, context)
}

fn read_model(source: &Source, format: Option<Format>, context: &mut Context) -> Result<Scene> {
    let name = source.name();
    let scene = read_unnamed(source, format, context);
    // A reader takes a companion that a lost connection kept from it for one that is missing.
    let connection = source.host().map_or(Ok(()), |host| host.check_load());
    let scene = connection.map_err(Diagnostic::from).and(scene);
    let mut scene = scene.map_err(|error| in_file(&name, error))?;
    let warnings = context.take_warnings().into_iter().chain(scene.warnings);
    scene.warnings = warnings.map(|warning| in_file(&name, warning)).collect();
    scene.name = name;
    Ok(scene)
}

fn read_unnamed(source: &Source, format: Option<Format>, context: &mut Context) -> Result<Scene> {
    let (limits, progress) = (*context.limits(), context.progress());
    let mut input = match source {
        Source::File(path) | Source::Remote { path, .. } => context.open(path)?,
        Source::Memory { bytes, .. } => Input::of_bytes(bytes[..].into(), limits, progress),
        Source::Together(_) => return Err(diagnostic("several files are not one model")),
    };
    let format = detect::prepare(&mut input, context.name(), format)?;
    let head = if context.is_included() { Some(input.peek(HEAD_LENGTH)?) } else { None };
    let scene = (format.read)(&mut input, context);
    // A reader takes a texture that was cancelled for one that is missing.
    progress.check()?;
    let mut scene = scene.map_err(|error| match head {
        Some(head) => {
            redact::redacted(error, format, &head, &context.real_path().unwrap_or_default())
        }
        None => error,
    })?;
    if format.lone_vertices_are_points {
        finish::show_lone_vertices(&mut scene);
    }
    limits.check_scene(&scene)?;
    finish::finish(&mut scene)?;
    scene.format = format.name;
    scene.up = format.up.unwrap_or(scene.up);
    if format.has_default_field {
        scene.default_field = fields::default_for_cloud(&scene);
    }
    Ok(scene)
}
