//! The axis marker shows the directions of x, y and z. It is drawn in braille, whose dots are finer
//! than a cell display's pixels.

use glam::DVec2;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;
use ratatui::symbols::Marker;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Context, Line};

use crate::viewer::frames::Frame;

const SIZE: Size = Size::new(9, 5);
/// In a smaller picture the marker would be in the way.
const LEAST_PICTURE: Size = Size::new(30, 15);
/// An axis is this many rows long.
const ARM: f64 = 1.3;
const LETTER_DISTANCE: f64 = 2.0;
/// An axis gets no letter if the cosine of its angle to the line of sight is above this.
const END_ON: f64 = 0.95;
const AXES: [(char, Color); 3] =
    [('x', Color::LightRed), ('y', Color::Green), ('z', Color::LightBlue)];

pub(super) fn draw(frame: &Frame, picture: Rect, screen: &mut Buffer) {
    if picture.width < LEAST_PICTURE.width || picture.height < LEAST_PICTURE.height {
        return;
    }
    let (profile, [right, up, forward]) = (frame.request.profile, frame.request.camera.basis());
    let columns_a_row = f64::from(profile.cell.height) / f64::from(profile.cell.width);
    let direction = |axis: usize| DVec2::new(right[axis] * columns_a_row, up[axis]);
    let mut far_first = [0, 1, 2];
    far_first.sort_by(|&a, &b| forward[b].total_cmp(&forward[a]));

    let mut marker = Buffer::empty(Rect::from((Position::ORIGIN, SIZE)));
    let half = DVec2::new(SIZE.width.into(), SIZE.height.into()) / 2.0;
    let arms = |context: &mut Context| {
        for axis in far_first {
            let tip = direction(axis) * ARM;
            context.draw(&Line::new(0.0, 0.0, tip.x, tip.y, AXES[axis].1));
        }
    };
    let canvas = Canvas::default()
        .marker(Marker::Braille)
        .x_bounds([-half.x, half.x])
        .y_bounds([-half.y, half.y]);
    if profile.utf8 {
        canvas.paint(arms).render(marker.area, &mut marker);
    }
    for axis in far_first.into_iter().filter(|&axis| forward[axis].abs() < END_ON) {
        let at = half + direction(axis) * DVec2::new(LETTER_DISTANCE, -LETTER_DISTANCE);
        if let Some(cell) = marker.cell_mut((at.x as u16, at.y as u16)) {
            cell.set_char(AXES[axis].0).set_fg(AXES[axis].1);
        }
    }
    for at in marker.area.positions().filter(|&at| marker[at].symbol() != " ") {
        screen[(picture.x + at.x, picture.bottom() - SIZE.height + at.y)] = marker[at].clone();
    }
}
