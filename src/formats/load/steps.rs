//! The files of one step of a series become one scene.

use std::sync::Arc;

use super::together::Together;
use super::validate::NOTHING_TO_DRAW;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::series::{Series, Step};
use crate::scene::Scene;

/// Reads the step that `--time` asks for.
pub(super) fn read_nearest(series: &Series, context: &mut Context) -> Result<Scene> {
    if series.is_cut_short {
        context.warn(diagnostic("the list of steps is cut short, and is read as far as it goes"));
    }
    let scene = read(&series.steps[series.nearest(context.time())], context)?;
    Ok(Scene { times: series.times(), ..scene })
}

/// Reads a step of the list that the context is for.
pub(super) fn read(step: &Step, context: &mut Context) -> Result<Scene> {
    let (mut together, mut empty) = (Together::default(), None);
    for file in &step.files {
        match context.include_companion(&file.name) {
            Ok(model) => {
                together.add_as(Arc::unwrap_or_clone(model), file.part.clone(), context.limits())?
            }
            // A part may have nothing in it yet, as particles do before their release. Errors are
            // not cached, so lists within lists would otherwise be read an exponential number of times.
            Err(error) if error.message == NOTHING_TO_DRAW && !context.is_included() => {
                empty = Some(error)
            }
            Err(error) => return Err(error),
        }
    }
    match empty {
        Some(error) if together.is_empty() => Err(error),
        _ => Ok(Scene {
            time: Some(step.time),
            times: Vec::new(),
            ..together.finish(context.name().into())
        }),
    }
}
