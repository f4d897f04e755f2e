//! How keys and the mouse move the observer, in the viewer and in the library's widget alike.

use glam::DVec2;
use ratatui::layout::Position;

use crate::camera::{Camera, Projection};
use crate::display::CellSize;
use crate::mesh::Mesh;

const ZOOM_STEP: f64 = 1.15;
/// One pan moves by this many heights of the picture.
const PAN_STEP: f64 = 0.05;
/// Zooming comes no nearer than this, in mesh space.
const NEAREST: f64 = 1e-3;
/// Zooming goes no further than this many times the radius of all that is drawn.
const FURTHEST: f64 = 1e3;
const NARROWEST_FOV: f64 = 0.05;
/// Angles that differ by fewer degrees than this differ only by rounding.
pub(crate) const SAME_ANGLE: f64 = 1e-6;
/// A drag from the top of the picture to its bottom turns this many degrees.
const TURN: f64 = 180.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zoom {
    In,
    Out,
}

/// Moves the model across the picture by these steps to the right and up.
pub(crate) fn pan(camera: &mut Camera, steps: DVec2) {
    camera.pan(steps * -PAN_STEP);
}

/// A parallel view gains nothing by coming nearer, and would be cut by the observer's own plane,
/// so near the model it narrows instead. `home_fov` is the field of view before any of that.
pub(crate) fn zoom(camera: &mut Camera, mesh: &Mesh, zoom: Zoom, home_fov: f64) {
    let factor = if zoom == Zoom::In { ZOOM_STEP } else { ZOOM_STEP.recip() };
    let space = mesh.space;
    let radius =
        mesh.bounds.map_or(1.0, |bounds| (bounds.reach(space.origin) * space.scale).max(1.0));
    let distance = camera.rho * space.scale / factor;
    let narrowed = 2.0 * ((camera.fov / 2.0).to_radians().tan() / factor).atan().to_degrees();
    match zoom {
        Zoom::In
            if camera.projection == Projection::Parallel
                && distance < 1.0 + space.to_mesh(camera.target).length() =>
        {
            camera.fov = narrowed.max(NARROWEST_FOV.min(camera.fov));
        }
        Zoom::Out if camera.fov < home_fov - SAME_ANGLE => camera.fov = narrowed.min(home_fov),
        Zoom::In if distance >= NEAREST => camera.zoom(factor),
        Zoom::Out if distance <= FURTHEST * radius => camera.zoom(factor),
        _ => {}
    }
}

/// A mouse button that is held down in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Drag {
    last: Position,
    /// A drag that has not moved is a click.
    pub has_moved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DragMode {
    Orbit,
    Pan,
}

impl Drag {
    pub fn starting_at(cell: Position) -> Self {
        Self { last: cell, has_moved: false }
    }

    /// Orbits or pans so that the model follows the pointer, in a picture of this many rows.
    pub fn move_to(
        &mut self,
        cell: Position,
        mode: DragMode,
        cell_size: CellSize,
        rows: u16,
        camera: &mut Camera,
    ) {
        if cell == self.last {
            return;
        }
        let cell_aspect = f64::from(cell_size.width) / f64::from(cell_size.height);
        let left = (f64::from(self.last.x) - f64::from(cell.x)) * cell_aspect;
        let down = f64::from(cell.y) - f64::from(self.last.y);
        let heights = DVec2::new(left, down) / f64::from(rows.max(1));
        match mode {
            DragMode::Pan => camera.pan(heights),
            DragMode::Orbit => {
                let is_upside_down = camera.phi.abs() > 90.0;
                let turn = if is_upside_down { -TURN } else { TURN };
                camera.orbit((heights.x * turn).round(), (heights.y * TURN).round());
            }
        }
        *self = Self { last: cell, has_moved: true };
    }
}
