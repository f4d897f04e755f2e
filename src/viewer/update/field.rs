//! These actions colour by a field, and change the size of points.

use crate::choice::Choice;
use crate::diagnostic::printable;
use crate::fields::{Colormap, FieldChoice, FieldColoring, FieldOptions};
use crate::notation;
use crate::render::Settings;
use crate::scene::Scene;
use crate::scene::fields::Component;
use crate::viewer::action::{Direction, FieldAction};
use crate::viewer::keymap::Keymap;
use crate::viewer::state::{Focus, State};

/// One key moves an end of the range by this fraction of it.
const RANGE_STEP: f64 = 0.1;
const POINT_SIZES: [f64; 12] =
    [0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 32.0, Settings::MAX_POINT_SIZE];

pub(super) fn act(state: &mut State, action: FieldAction) {
    if let FieldAction::PointSize(direction) = action {
        return change_point_size(state, direction);
    }
    let drawn = state.drawn_field().cloned();
    let keymap = &state.launch.keymap;
    let Some(shown) = &mut state.shown else { return };
    let (scene, options) = (shown.scene().clone(), &mut shown.mesh_spec.field);
    let message = match (action, drawn) {
        (FieldAction::Choose(direction), _) => choose(&scene, options, direction),
        (_, None) if !options.is_logarithmic => {
            keymap.with_keys("No field colours the model; {next-field} chooses one")
        }
        (_, None) => {
            options.is_logarithmic = false;
            "Linear scale".into()
        }
        (_, Some(drawn)) => adjust(&scene, options, &drawn, action, keymap),
    };
    if matches!(state.focus, Focus::Labels(_)) {
        state.focus = Focus::Observer;
    }
    state.set_message(message);
    state.redraw_moving();
}

/// Steps through the file's fields, the coordinates and none.
fn choose(scene: &Scene, options: &mut FieldOptions, direction: Direction) -> String {
    let fields = scene.fields_and_coordinates();
    let current = match &options.field {
        FieldChoice::Default => scene.default_field.as_deref(),
        FieldChoice::None => None,
        FieldChoice::Named(name) => Some(name.as_str()),
    };
    let place = current
        .and_then(|name| scene.field(name))
        .and_then(|own| fields.iter().position(|field| field.name == own.name));
    let next = direction
        .wrapping_step(place.or(Some(fields.len())), fields.len() + 1)
        .and_then(|place| fields.get(place));
    *options = FieldOptions {
        field: next.map_or(FieldChoice::None, |field| FieldChoice::Named(field.name.into())),
        hides_legend: options.hides_legend,
        ..FieldOptions::default()
    };
    next.map_or("No field".into(), |field| format!("Field: {}", printable(field.name)))
}

fn adjust(
    scene: &Scene,
    options: &mut FieldOptions,
    drawn: &FieldColoring,
    action: FieldAction,
    keymap: &Keymap,
) -> String {
    match action {
        FieldAction::Colormap => {
            let mut next = Direction::Next.cycle(options.colormap.unwrap_or(drawn.colormap));
            if next == Colormap::Labels && drawn.statistics.labels.is_none() {
                next = Direction::Next.cycle(next);
            }
            options.colormap = Some(next);
            format!("Colours: {}", next.name())
        }
        FieldAction::Component => {
            let count = scene.field(&drawn.name).map_or(1, |field| field.components());
            (options.range, options.component) = match options.component {
                _ if count == 1 => return "This field has one component".into(),
                Component::Magnitude => (None, Component::Index(0)),
                Component::Index(index) if index + 1 < count => (None, Component::Index(index + 1)),
                Component::Index(_) => (None, Component::Magnitude),
            };
            options.is_logarithmic = false;
            "Next component".into()
        }
        FieldAction::Logarithmic if drawn.statistics.min_positive.is_none() => {
            "A logarithmic scale needs positive values".into()
        }
        FieldAction::Logarithmic => {
            options.is_logarithmic = !options.is_logarithmic;
            options.range = options.range.filter(|[min, _]| *min > 0.0);
            if options.is_logarithmic { "Logarithmic scale" } else { "Linear scale" }.into()
        }
        FieldAction::RaiseMin | FieldAction::LowerMax => {
            // Keys may come faster than frames, so the range that is asked for counts.
            let mut scale = drawn.scale;
            [scale.min, scale.max] = options.range.unwrap_or([scale.min, scale.max]);
            let ends = if action == FieldAction::RaiseMin {
                [scale.value(RANGE_STEP), scale.max]
            } else {
                [scale.min, scale.value(1.0 - RANGE_STEP)]
            };
            if ends[0] < ends[1] {
                options.range = Some(ends);
            }
            let ends = ends.map(|end| notation::number(end, 4)).join(" to ");
            format!("Range: {ends}; {}", keymap.with_keys("{whole-range} restores it"))
        }
        FieldAction::WholeRange => {
            (options.range, options.field) = (None, FieldChoice::Named(drawn.name.clone()));
            "The whole range".into()
        }
        FieldAction::Choose(_) | FieldAction::PointSize(_) => String::new(),
    }
}

/// The first press leaves the automatic size, and a step below the least size returns to it.
fn change_point_size(state: &mut State, direction: Direction) {
    let current = state.settings.point_size;
    let size = match direction {
        Direction::Next => {
            POINT_SIZES.into_iter().find(|&size| size > current.unwrap_or(1.0)).or(current)
        }
        Direction::Previous => POINT_SIZES.into_iter().rfind(|&size| size < current.unwrap_or(1.0)),
    };
    state.settings.point_size = size;
    state.set_message(format!(
        "Point size: {}",
        size.map_or("automatic".into(), |size| notation::number(size, 3))
    ));
    state.redraw();
}
