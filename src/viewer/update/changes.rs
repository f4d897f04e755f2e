//! A save is announced, and a key colours the model by what it changed.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::comparison;
use crate::diagnostic::Diagnostic;
use crate::fields::{FieldChoice, FieldOptions};
use crate::mesh::Mesh;
use crate::notation;
use crate::scene::distance::DISTANCE;
use crate::viewer::change::{self, ChangeView, Save, Versions, Volumes};
use crate::viewer::event::Effect;
use crate::viewer::keymap::Keymap;
use crate::viewer::panels;
use crate::viewer::state::{OpenFile, State};

/// A model whose size changes by a factor beyond these has left the picture, or is lost in it.
const FRAMED_GROWTH: RangeInclusive<f64> = 0.4..=1.5;

/// Takes note that a save has replaced the `old` mesh.
pub(super) fn record_save(state: &mut State, old: &Mesh) {
    let Some(shown) = &mut state.shown else { return };
    let (old, old_size) = (old.scene.clone(), change::model_size(old));
    state.message = None;
    shown.save = Some(Save { old, old_size, is_adjustment: false, volumes: None, announced: None });
    state.pending.effects.extend(versions(shown).map(Effect::MeasureVolumes));
    announce(state);
}

/// Adjustments in a row count as one change, which the list of parameters announces.
pub(super) fn record_adjustment(shown: &mut OpenFile, old: &Mesh) {
    if shown.save.as_ref().is_none_or(|save| !save.is_adjustment) {
        let (old, old_size) = (old.scene.clone(), change::model_size(old));
        shown.save =
            Some(Save { old, old_size, is_adjustment: true, volumes: None, announced: None });
    }
}

fn versions(shown: &OpenFile) -> Option<Arc<Versions>> {
    let (old, spec) = (shown.save.as_ref()?.old.clone(), &shown.mesh_spec);
    Some(Arc::new(Versions { old, new: spec.whole.clone(), fill: spec.fill }))
}

/// Says what is known of the last save, unless another message has come since.
pub(super) fn announce(state: &mut State) {
    let (room, has_old_model) =
        (panels::message_room(state), state.launch.options.against.is_some());
    let Some(shown) = &mut state.shown else { return };
    let keymap = &state.launch.keymap;
    let mut notes =
        Vec::from_iter(shown.analyzed().and_then(|analysis| analysis.faults_with_key(keymap)));
    if matches!(shown.change_view, ChangeView::Off) && !has_old_model {
        notes.push(keymap.with_keys("{changes} shows where"));
    }
    let mesh = &shown.mesh_spec.whole;
    let Some(save) = shown.save.as_mut().filter(|save| !save.is_adjustment) else { return };
    let growth = change::model_size(mesh).length() / save.old_size.length();
    if growth.is_finite() && !FRAMED_GROWTH.contains(&growth) {
        notes.insert(0, keymap.with_keys("{fit} fits it"));
    }
    if save.announced.is_some() && save.announced != state.message {
        return;
    }
    // A narrow status line cuts off the end, so a warning that is new comes first.
    let is_new =
        |warning: &Diagnostic| save.old.warnings.iter().all(|old| old.message != warning.message);
    let mut text = save.describe(mesh, &notes, room);
    if mesh.scene.warnings.iter().any(is_new) {
        text = format!("{}. {text}", warning_summary(&mesh.scene.warnings, keymap));
    }
    (save.announced, state.message) = (Some(text.clone()), Some(text));
}

pub(super) fn warning_summary(warnings: &[Diagnostic], keymap: &Keymap) -> String {
    let first = warnings.first().map_or("", |warning| &warning.message);
    let count = notation::counted(warnings.len(), "warning");
    format!("{count} {}: {first}", keymap.with_keys("(see {info})"))
}

pub(super) fn accept_volumes(state: &mut State, versions: &Versions, volumes: Volumes) {
    if let Some(save) = state.shown.as_mut().and_then(|shown| shown.save.as_mut())
        && Arc::ptr_eq(&save.old, &versions.old)
    {
        save.volumes = Some(volumes);
        announce(state);
    }
}

/// With `--against` the older model is that one, and the key only turns its colours on and off.
pub(super) fn toggle(state: &mut State) {
    let is_drawn = state.drawn_field().is_some_and(|field| field.name == DISTANCE);
    let Some(shown) = &mut state.shown else { return };
    if state.launch.options.against.is_some() {
        let field = if is_drawn { FieldChoice::None } else { FieldChoice::Named(DISTANCE.into()) };
        shown.mesh_spec.field = choosing(field, &shown.mesh_spec.field);
    } else if state.is_series {
        state.set_message("A series has no version before; --against compares it with a file");
    } else if matches!(shown.change_view, ChangeView::Off) {
        shown.change_view = ChangeView::Wanted;
        let waits = if shown.save.is_some() {
            "Comparing…"
        } else {
            "The next save will show its change"
        };
        state.set_message(waits);
        compare_if_needed(state);
    } else {
        if let ChangeView::Shown(usual) = std::mem::take(&mut shown.change_view) {
            let spec = &mut shown.mesh_spec;
            let scene = comparison::without_distance(&spec.whole.scene);
            (spec.whole, spec.field) = (Arc::new(spec.whole.with_new_values(scene.into())), usual);
        }
        state.set_message("Changes are not shown");
    }
    state.redraw_moving();
}

fn choosing(field: FieldChoice, others: &FieldOptions) -> FieldOptions {
    FieldOptions { field, hides_legend: others.hides_legend, ..FieldOptions::default() }
}

/// A mesh that comes with no distances is drawn as usual until it has been compared.
pub(super) fn before_swap(shown: &mut OpenFile, mesh: &Mesh) {
    shown.change_view = match std::mem::take(&mut shown.change_view) {
        ChangeView::Shown(usual) if mesh.scene.distance.is_none() => {
            shown.mesh_spec.field = usual;
            ChangeView::Wanted
        }
        ChangeView::Requested => ChangeView::Wanted,
        unchanged => unchanged,
    };
}

pub(super) fn compare_if_needed(state: &mut State) {
    let Some(shown) = &mut state.shown else { return };
    let (ChangeView::Wanted, Some(versions)) = (&shown.change_view, versions(shown)) else {
        return;
    };
    let limits = state.launch.options.limits;
    match limits.check_comparable(&versions.old).and(limits.check_comparable(shown.scene())) {
        Ok(()) => {
            shown.change_view = ChangeView::Requested;
            state.pending.effects.push(Effect::Compare(versions));
        }
        Err(error) => {
            shown.change_view = ChangeView::Off;
            state.set_message(error.message);
        }
    }
}

pub(super) fn accept_comparison(state: &mut State, versions: &Versions, mesh: Arc<Mesh>) {
    let Some(shown) = &mut state.shown else { return };
    let spec = &mut shown.mesh_spec;
    if !matches!(shown.change_view, ChangeView::Requested)
        || !Arc::ptr_eq(&spec.whole, &versions.new)
    {
        return;
    }
    let field = choosing(FieldChoice::Named(DISTANCE.into()), &spec.field);
    shown.change_view = ChangeView::Shown(std::mem::replace(&mut spec.field, field));
    let has_moved = mesh.scene.distance.as_ref().is_some_and(|distance| distance.max > 0.0);
    let message = match (has_moved, mesh.scene.removed.is_some()) {
        (false, false) => "The shape is as it was before",
        (true, false) => "Distance from the version before",
        (_, true) => "Distance from the version before; removed material is red",
    };
    spec.whole = mesh;
    let is_announced = |save: &Save| save.announced.is_some() && save.announced == state.message;
    if !shown.save.as_ref().is_some_and(is_announced) {
        state.set_message(message);
    }
    state.redraw_moving();
}
