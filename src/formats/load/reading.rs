//! One file goes through its reader.

use super::{redact, steps, validate};
use crate::fields;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::format::{Format, HEAD_LENGTH};
use crate::formats::input::Input;
use crate::formats::input::source::Source;
use crate::scene::Scene;

pub(super) fn open<'s, 'c: 's>(source: &'s Source, context: &mut Context<'c>) -> Result<Input<'s>> {
    match source {
        Source::File(path) | Source::Remote { path, .. } => context.open(path),
        Source::Memory { bytes, .. } => {
            Ok(Input::of_bytes(bytes[..].into(), *context.limits(), context.progress()))
        }
        Source::Together(_) => Err(diagnostic("several files are not one model")),
    }
}

/// Reads an input that detection has prepared, and validates its scene.
pub(super) fn read(format: Format, input: &mut Input, context: &mut Context) -> Result<Scene> {
    let (limits, progress) = (*context.limits(), context.progress());
    let head = if context.is_included() { Some(input.peek(HEAD_LENGTH)?) } else { None };
    let scene = match format.list {
        Some(list) => {
            list(&input.rest()?, &limits).and_then(|series| steps::read_nearest(&series, context))
        }
        None => (format.read)(input, context),
    };
    // A reader takes a texture that was cancelled for one that is missing.
    progress.check()?;
    let mut scene = scene.map_err(|error| match head {
        Some(head) => {
            redact::redacted(error, format, &head, &context.real_path().unwrap_or_default())
        }
        None => error,
    })?;
    if format.lone_vertices_are_points {
        validate::show_lone_vertices(&mut scene);
    }
    limits.check_scene(&scene)?;
    validate::validate(&mut scene)?;
    scene.format = format.name;
    scene.up = format.up.unwrap_or(scene.up);
    if format.has_default_field {
        scene.default_field = fields::default_for_cloud(&scene);
    }
    Ok(scene)
}
