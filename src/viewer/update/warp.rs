//! Warping by a vector field. The model is read again, so that every measure is of the shape shown.

use super::files;
use crate::diagnostic::printable;
use crate::fields;
use crate::notation;
use crate::scene::fields::Field;
use crate::scene::warp::Warp;
use crate::viewer::action::{Direction, WarpAction};
use crate::viewer::loading::LoadReason;
use crate::viewer::state::State;

/// The first warp moves a node by at most this fraction of the model's diagonal.
const FIRST_REACH: f64 = 0.1;

pub(super) fn act(state: &mut State, action: WarpAction) {
    let warp = match (action, state.launch.options.warp.clone()) {
        (WarpAction::Toggle, Some(warp)) => {
            state.keyed_warp = Some(warp);
            None
        }
        (WarpAction::Scale(direction), Some(warp)) => Some(Warp {
            scale: warp.scale * if direction == Direction::Next { 2.0 } else { 0.5 },
            ..warp
        }),
        (_, None) => {
            state.keyed_warp = first_warp(state);
            if state.keyed_warp.is_none() {
                return state.set_message("The model has no vector on its nodes to warp by");
            }
            state.keyed_warp.clone()
        }
    };
    state.set_message(warp.as_ref().map_or("No warp".into(), |warp| {
        format!("Warped by {} × {}", printable(&warp.field), notation::number(warp.scale, 4))
    }));
    state.launch.options.warp = warp;
    files::load(state, LoadReason::Adjusted);
}

/// It is by the field that is shown, or else as it was last, or else by the likeliest displacement.
fn first_warp(state: &State) -> Option<Warp> {
    let scene = state.shown.as_ref()?.scene();
    let vectors = Vec::from_iter(scene.fields().into_iter().filter(Field::can_warp));
    let named = |name: &str| vectors.iter().find(|field| field.name == name);
    let shown = state.drawn_field().and_then(|drawn| named(&drawn.name));
    let last = state.keyed_warp.as_ref();
    let field = shown
        .or_else(|| named(&last?.field))
        .or_else(|| vectors.iter().find(|field| field.name.to_lowercase().contains("disp")))
        .or(vectors.first())?;
    if let Some(last) = last.filter(|last| last.field == field.name) {
        return Some(last.clone());
    }
    let [_, longest] = fields::finite_range(scene, field).unwrap_or_default();
    let fitting = FIRST_REACH * scene.drawn_bounds()?.size().length() / longest;
    Some(Warp { field: field.name.into(), scale: round_scale(fitting) })
}

/// It is the true scale wherever that is near, and otherwise 1, 2 or 5 times a power of ten.
fn round_scale(fitting: f64) -> f64 {
    if !fitting.is_normal() || (0.2..5.0).contains(&fitting) {
        return 1.0;
    }
    let power = 10_f64.powf(fitting.log10().floor());
    [5.0, 2.0].into_iter().map(|step| step * power).find(|&scale| scale <= fitting).unwrap_or(power)
}
