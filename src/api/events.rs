//! The keys and the mouse in a viewport. They are the viewer's own, for the observer and the faces.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use glam::DVec2;
use ratatui::layout::Position;

use super::viewport::Viewport;
use crate::camera::DEFAULT_FOV;
use crate::display::CellSize;
use crate::navigation::{self, Drag, DragMode, Zoom};

const ORBIT_STEP: f64 = 5.0;
const FINE_ORBIT_STEP: f64 = 1.0;

impl Viewport {
    /// Acts on a key or the mouse, and returns whether the event was the viewport's. It needs the
    /// feature `crossterm`, which is on by default.
    ///
    /// | Input | Action |
    /// | --- | --- |
    /// | Arrows, or a drag | Orbit. With Ctrl, an arrow turns by 1°. |
    /// | Shift-arrows, or a drag with Shift or another button | Pan. |
    /// | `+` `-`, or the wheel | Zoom. |
    /// | `]` `[`, or a click | Select a face. |
    /// | `r` | Go back to the model's own camera. |
    ///
    /// The mouse counts inside the area where the viewport was last rendered, and wherever a drag
    /// that began there goes.
    pub fn handle_event(&mut self, event: &Event) -> bool {
        match event {
            Event::Key(key) if !key.is_release() => self.handle_key(key),
            Event::Mouse(mouse) => self.handle_mouse(mouse),
            _ => false,
        }
    }

    fn handle_key(&mut self, key: &KeyEvent) -> bool {
        // AltGr arrives as Ctrl with Alt on Windows, and many keyboards need it for brackets.
        let held = key.modifiers - KeyModifiers::SHIFT;
        let is_typed = held.is_empty() || held == KeyModifiers::CONTROL | KeyModifiers::ALT;
        let last_face = self.model.face_count().checked_sub(1);
        match key.code {
            KeyCode::Left => return self.arrow(DVec2::NEG_X, key.modifiers),
            KeyCode::Right => return self.arrow(DVec2::X, key.modifiers),
            KeyCode::Up => return self.arrow(DVec2::Y, key.modifiers),
            KeyCode::Down => return self.arrow(DVec2::NEG_Y, key.modifiers),
            _ if !is_typed => return false,
            KeyCode::Char('+' | '=') => self.zoom(Zoom::In),
            KeyCode::Char('-' | '_') => self.zoom(Zoom::Out),
            KeyCode::Char('r') => self.camera = self.model.camera(),
            KeyCode::Char(']') => {
                self.selected = last_face.map(|last| match self.selected {
                    Some(face) if face < last => face + 1,
                    _ => 0,
                });
            }
            KeyCode::Char('[') => {
                self.selected = last_face.map(|last| match self.selected {
                    Some(face) if (1..=last).contains(&face) => face - 1,
                    _ => last,
                });
            }
            _ => return false,
        }
        true
    }

    fn arrow(&mut self, direction: DVec2, modifiers: KeyModifiers) -> bool {
        let mut orbit = |step: f64| self.camera.orbit(direction.x * step, direction.y * step);
        match modifiers {
            KeyModifiers::NONE => orbit(ORBIT_STEP),
            KeyModifiers::CONTROL => orbit(FINE_ORBIT_STEP),
            KeyModifiers::SHIFT => navigation::pan(&mut self.camera, direction),
            _ => return false,
        }
        true
    }

    fn zoom(&mut self, zoom: Zoom) {
        let mesh = &self.model.mesh;
        let home_fov = mesh.scene.camera.fov.unwrap_or(DEFAULT_FOV);
        navigation::zoom(&mut self.camera, mesh, zoom, home_fov);
    }

    fn handle_mouse(&mut self, mouse: &MouseEvent) -> bool {
        let cell = Position::new(mouse.column, mouse.row);
        match (mouse.kind, &mut self.drag) {
            (MouseEventKind::Drag(button), Some(drag)) => {
                let orbits =
                    button == MouseButton::Left && !mouse.modifiers.contains(KeyModifiers::SHIFT);
                let mode = if orbits { DragMode::Orbit } else { DragMode::Pan };
                drag.move_to(cell, mode, CellSize::DEFAULT, self.area.height, &mut self.camera);
            }
            (MouseEventKind::Up(button), Some(drag)) => {
                if button == MouseButton::Left && !drag.has_moved {
                    self.selected = self.pick(cell.x, cell.y).and_then(|hit| hit.face);
                }
                self.drag = None;
            }
            _ if !self.area.contains(cell) => return false,
            (MouseEventKind::Down(_), _) => self.drag = Some(Drag::starting_at(cell)),
            (MouseEventKind::ScrollUp, _) => self.zoom(Zoom::In),
            (MouseEventKind::ScrollDown, _) => self.zoom(Zoom::Out),
            _ => return false,
        }
        true
    }
}
