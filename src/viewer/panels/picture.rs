//! The picture has the axis marker and the crosshair over it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::activity::{Activity, Loading};
use super::axes;
use crate::diagnostic::printable;
use crate::display;
use crate::render;
use crate::viewer::frames::Frame;
use crate::viewer::state::{Focus, State};

/// Returns the area that the picture took.
pub(super) fn draw(state: &State, activity: &Activity, area: Rect, screen: &mut Buffer) -> Rect {
    // Real pixels that were drawn for another size cannot be stretched.
    let fits = |frame: &&Frame| {
        frame.request.cells == area.as_size() || !frame.request.profile.display.has_pixels()
    };
    let Some(frame) = state.frame.as_deref().filter(fits) else {
        if let Some(loading) = &activity.loading {
            draw_progress(loading, area, screen);
        }
        return Rect::default();
    };
    if frame.request.cells == area.as_size() {
        frame.tiles.draw(area, screen);
    } else {
        display::draw(&frame.picture, &frame.request.profile, area, screen);
    }
    axes::draw(frame, area, screen);
    if let Some(coloring) = render::shown_field(&frame.mesh, &frame.request.settings) {
        display::legend::draw_over(coloring, &frame.request.profile, area, screen);
    }
    if let Focus::Crosshair(at) = state.focus
        && let Some(cell) = screen.cell_mut(at)
    {
        cell.reset();
        cell.set_char('+').set_style(Style::new().bold().reversed().yellow());
    }
    area
}

fn draw_progress(loading: &Loading, area: Rect, screen: &mut Buffer) {
    const LENGTH: usize = 24;
    let text = match loading {
        Loading::Reading(fraction) => {
            format!("Loading [{:<LENGTH$}]", "=".repeat((fraction * LENGTH as f32) as usize))
        }
        Loading::Converting(run) => printable(&run.to_string()),
    };
    Line::from(text).centered().render(area.centered_vertically(Constraint::Length(1)), screen);
}
