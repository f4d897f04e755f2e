//! Objects given by formulas.

use super::values::{Table, Value};
use crate::formats::context::{Context, Cost};
use crate::formats::diagnostics::Result;
use crate::parametric::parser::Scope;
use crate::parametric::surface::{Hole, Surface};
use crate::scene::{Parameter, Scene};

const COORDINATES: [&str; 3] = ["x", "y", "z"];
const DEFAULT_STEPS: [usize; 2] = [48, 48];
const MAX_STEPS: usize = 20_000;
const MAX_SAMPLES: u64 = 5_000_000;

/// What a file's surfaces have cost so far. A typo of one digit must not stall the viewer.
#[derive(Default)]
pub(super) struct SamplingBudget {
    samples: u64,
}

impl SamplingBudget {
    fn spend(&mut self, surface: &Surface, context: &mut Context) -> Result<(), String> {
        self.samples += surface.sample_count();
        if self.samples > MAX_SAMPLES {
            return Err(format!(
                "this file's surfaces need {} samples, over the limit of {MAX_SAMPLES}; use fewer steps",
                self.samples
            ));
        }
        let cost = Cost { operations: surface.operations(), ..Cost::default() };
        context.spend(cost).map_err(|refusal| refusal.message)
    }
}

pub(super) fn surface(
    table: &Table,
    parameters: &[Parameter],
    budget: &mut SamplingBudget,
    context: &mut Context,
) -> Result<Scene> {
    let [x, y, z] =
        COORDINATES.map(|key| table.require(key)?.formula(parameters, Scope::Coordinate));
    let coordinates = [x?, y?, z?];
    let [u, v] = ["u", "v"].map(|key| range(table.require(key)?, parameters));
    let ranges = [u?, v?];
    let steps =
        table.optional("steps", |value| counts(value, parameters))?.unwrap_or(DEFAULT_STEPS);
    let samples = table.optional("samples", |value| counts(value, parameters))?.unwrap_or(steps);
    let style = table.optional("style", Value::choice)?.unwrap_or_default();
    let field = table.optional("field", |value| value.formula(parameters, Scope::Coordinate))?;
    let surface = Surface { coordinates, ranges, steps, samples, style, field };
    budget.spend(&surface, context).map_err(|message| match table.get("steps") {
        Some(steps) => steps.error(message),
        None => table.error(message),
    })?;

    let (mut scene, hole) = surface.build();
    scene.source_map.set_from(0, Some(table.place()), 0);
    if let Some(Hole { u, v, coordinate }) = hole {
        let (key, u, v) = (COORDINATES[coordinate], u as f32, v as f32);
        if scene.faces.is_empty() && scene.lines.is_empty() {
            let message = format!(
                "`{key}` is undefined at u = {u}, v = {v}, and nothing is left of the surface"
            );
            return Err(table.require(key)?.error(message));
        }
        let message =
            format!("`{key}` is undefined at u = {u}, v = {v}, so the surface has a hole");
        scene.warnings.push(table.require(key)?.error(message));
    }
    Ok(scene)
}

fn range(value: Value, parameters: &[Parameter]) -> Result<[f64; 2]> {
    match value.array("two numbers, [from, to],", |end| end.number(parameters))? {
        [from, to] if from == to => Err(value.error("a range needs two different ends")),
        ends => Ok(ends),
    }
}

/// A count for u and one for v, or one for both.
fn counts(value: Value, parameters: &[Parameter]) -> Result<[usize; 2]> {
    let count = |item: Value| {
        item.count(parameters, MAX_STEPS, || format!("over the limit of {MAX_STEPS} steps"))
    };
    if value.is_list() {
        value.array("two counts, for u and for v,", count)
    } else {
        count(value).map(|count| [count; 2])
    }
}
