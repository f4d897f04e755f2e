//! These actions make a section, slide it and flip it.

use crate::camera::Axis;
use crate::choice::Choice;
use crate::geometry::plane::Plane;
use crate::render::view_options::{Position, Section};
use crate::viewer::action::Direction;
use crate::viewer::state::{OpenFile, State};

/// A section takes this many steps to slide through the model.
const SLIDE_STEPS: f64 = 40.0;

/// Cuts across x, y and z, then along the selected face, and then not at all. A cut across an axis
/// goes through the middle, unless the field has its maximum inside the volume.
pub(super) fn cycle(state: &mut State) {
    let inner_maximum = state.frame.as_ref().and_then(|frame| frame.inner_maximum());
    let keys = state.with_keys("{section-in} {section-out} slide it, {flip-section} flips it");
    let Some(shown) = &mut state.shown else { return };
    let across = [Axis::X, Axis::Y, Axis::Z].map(|axis| {
        let (position, place) = match inner_maximum {
            Some(point) => (Position::Coordinate(point.dot(axis.unit())), ", at the maximum"),
            None => (Position::Fraction(0.5), ""),
        };
        (Section::Across(axis, position), format!("across {}{place}", axis.name()))
    });
    let along =
        shown.selected.map(|face| (Section::Face(face), format!("along face {}", face + 1)));
    let index = if shown.mesh_spec.cutaway.section.is_some() { shown.section_index } else { 0 };
    let next = across.into_iter().chain(along).nth(index).and_then(|(section, name)| {
        Some((section.plane(shown.scene(), &shown.camera).ok()?, name))
    });
    shown.section_index = if next.is_some() { index + 1 } else { 0 };
    shown.mesh_spec.cutaway.section = next.as_ref().map(|(plane, _)| *plane);
    state.set_message(
        next.map_or("No section".into(), |(_, name)| format!("Section {name}: {keys}")),
    );
    state.redraw_moving();
}

/// Moves the plane one step along its normal, and no further than the model's box.
pub(super) fn slide(state: &mut State, direction: Direction) {
    change(state, &|plane, shown| {
        let Some(bounds) = shown.mesh_spec.whole.framed_bounds() else { return plane };
        let reach = plane.normal.abs().dot(bounds.size()) / 2.0;
        let step = direction.sign() * 2.0 * reach / SLIDE_STEPS;
        let offset = (step - plane.value(bounds.centre())).clamp(-reach, reach);
        Plane { d: -plane.normal.dot(bounds.centre()) - offset, ..plane }
    });
}

pub(super) fn flip(state: &mut State) {
    change(state, &|plane, _| -plane);
}

fn change(state: &mut State, changed: &dyn Fn(Plane, &OpenFile) -> Plane) {
    let Some(shown) = &mut state.shown else { return };
    let Some(plane) = shown.mesh_spec.cutaway.section else {
        return state.set_hint("There is no section; {section} makes one");
    };
    shown.mesh_spec.cutaway.section = Some(changed(plane, shown));
    state.redraw_moving();
}
