//! These actions work the crosshair and the measurement.

use ratatui::layout::Position;

use super::crosshair::{aim, centre};
use super::resize::reveal_panels;
use super::section;
use crate::mesh::primitives::SegmentKind;
use crate::viewer::action::Inspect;
use crate::viewer::state::{Focus, Mark, State, cell_centre};

/// A mark moves to a vertex that is within this many rows of it on the screen.
const SNAP_ROWS: f64 = 1.5;

pub(super) fn act(state: &mut State, inspect: Inspect) {
    match (inspect, state.focus.clone()) {
        (Inspect::Crosshair, Focus::Crosshair(_)) => state.focus = Focus::Observer,
        (Inspect::Measure, Focus::Crosshair(cell)) => mark(state, cell),
        (Inspect::Choose, Focus::Crosshair(cell)) => choose(state, cell),
        (Inspect::Crosshair | Inspect::Measure | Inspect::Choose, _) => {
            reveal_panels(state);
            state.focus = Focus::Crosshair(centre(state));
        }
        (Inspect::Aim(steps), _) => aim(state, steps),
        (Inspect::Pivot, _) => pivot(state),
        (Inspect::Section, _) => section::cycle(state),
        (Inspect::Slide(direction), _) => section::slide(state, direction),
        (Inspect::Flip, _) => section::flip(state),
    }
}

/// Selects the face at a cell, or nothing if none is there.
pub(super) fn choose(state: &mut State, cell: Position) {
    let picked = state.pick(cell);
    if let Some(shown) = &mut state.shown {
        (shown.picked, shown.selected) =
            (picked, picked.and_then(|pick| pick.face()).map(|on| on.face));
        state.redraw();
    }
}

/// Marks one end of a measurement. A third mark starts the next.
pub(super) fn mark(state: &mut State, cell: Position) {
    let (picked, view) = (state.pick(cell), state.cell_view());
    let (Some(frame), Some(view)) = (state.current_frame(), view) else { return };
    let (scene, mesh) = (frame.mesh.scene.clone(), frame.mesh.clone());
    let rows_away = |vertex: u32| {
        let point = mesh.position(vertex);
        let offset = view.project(point).truncate() - cell_centre(cell);
        if view.to_eye(point).z < view.near {
            f64::INFINITY
        } else {
            (offset.x * view.raster.pixel_aspect).hypot(offset.y)
        }
    };
    // A corner on the silhouette, or a point of a cloud, can be marked from just beside it.
    let beside = [(0, 1), (0, -1), (2, 0), (-2, 0), (2, 1), (2, -1), (-2, 1), (-2, -1)];
    let beside = beside.map(|(dx, dy)| {
        Position::new(cell.x.saturating_add_signed(dx), cell.y.saturating_add_signed(dy))
    });
    let faces: Vec<_> = std::iter::once(cell)
        .chain(beside)
        .filter_map(|cell| Some(state.pick(cell)?.face()?.face))
        .collect();
    let corners = faces.iter().flat_map(|&face| scene.faces.vertices(face)).copied();
    let lines = mesh.lines().iter().filter(|line| matches!(line.kind, SegmentKind::Line(_)));
    let kept =
        corners.chain(lines.flat_map(|line| line.vertices)).filter(|&vertex| mesh.keeps(vertex));
    let points = (0..mesh.points().len() as u32).map(|point| mesh.points().vertex(point));
    let candidates = kept.chain(points).map(|vertex| (vertex, rows_away(vertex)));
    let vertex = candidates
        .filter(|candidate| candidate.1 <= SNAP_ROWS)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|nearest| nearest.0);
    let point = vertex.map(|vertex| scene.positions.get(vertex)).or(picked.map(|pick| pick.point));
    let (Some(point), Some(shown)) = (point, &mut state.shown) else {
        return state.set_message("There is nothing to mark here");
    };
    if shown.marks.len() == 2 {
        shown.marks.clear();
    }
    shown.marks.push(Mark { point, vertex, face: faces.first().copied() });
    reveal_panels(state);
    state.redraw();
}

/// Makes the picked point the target, with the observer where it was.
fn pivot(state: &mut State) {
    let (Some(picked), Some(shown)) = (state.picked(), &mut state.shown) else {
        return state.set_hint("Pick a point first, with {crosshair} or a click");
    };
    let eye = shown.camera.eye();
    shown.camera.target = picked.point;
    shown.camera.move_eye(eye);
    state.focus = Focus::Observer;
    state.set_hint("Orbiting about the picked point; {reset} resets");
    state.redraw_moving();
}
