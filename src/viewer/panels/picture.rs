//! The picture, with the letters of the axes and the crosshair over it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::Activity;
use super::text::color;
use crate::display;
use crate::shading::overlay::{self, AXIS_COLORS};
use crate::viewer::frames::Frame;
use crate::viewer::state::{Focus, State};

/// Returns the area that the picture took.
pub(super) fn draw(state: &State, activity: &Activity, area: Rect, screen: &mut Buffer) -> Rect {
    // Real pixels that were drawn for another size cannot be stretched.
    let fits = |frame: &&Frame| {
        frame.request.cells == area.as_size() || !frame.request.look.display.has_pixels()
    };
    let Some(frame) = state.frame.as_deref().filter(fits) else {
        if let Some(fraction) = activity.loading {
            draw_progress(fraction, area, screen);
        }
        return Rect::default();
    };
    display::draw(&frame.picture, &frame.request.look, area, screen);
    let mut put = |cell: Position, text: &str, style: Style| {
        if let Some(cell) = screen.cell_mut(cell).filter(|_| area.contains(cell)) {
            cell.reset();
            cell.set_symbol(text).set_style(style);
        }
    };
    if let Some(arm) = frame.request.overlays.axes {
        let (raster, axes) = (frame.request.raster(), frame.request.camera.frame());
        let (_, tips) = overlay::axis_marker(axes, raster, arm, 1.35);
        for (axis, name) in
            ["x", "y", "z"].into_iter().enumerate().filter(|&(axis, _)| axes[2][axis].abs() < 0.95)
        {
            let at = tips[axis] / raster.size();
            let cell = Position::new(
                (at.x * f64::from(area.width)) as u16,
                (at.y * f64::from(area.height)) as u16,
            );
            put(cell, name, Style::new().fg(color(AXIS_COLORS[axis])));
        }
    }
    if let Focus::Crosshair(cell) = state.focus {
        put(cell, "+", Style::new().bold().reversed().yellow());
    }
    area
}

fn draw_progress(fraction: f32, area: Rect, screen: &mut Buffer) {
    const LENGTH: usize = 24;
    let done = (fraction * LENGTH as f32) as usize;
    let bar = Line::from(format!("Loading [{:<LENGTH$}]", "=".repeat(done))).centered();
    bar.render(area.centered_vertically(Constraint::Length(1)), screen);
}
