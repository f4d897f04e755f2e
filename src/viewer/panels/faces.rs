//! The face table: number, plane, side and visibility, and with the painter the drawing order.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::text::{PanelText, shortened};
use crate::choice::Choice;
use crate::geometry::plane::{Plane, Side};
use crate::notation;
use crate::viewer::frames::Frame;
use crate::visibility::face_plane::FacePlane;
use crate::visibility::faces::Visibility;

pub(super) fn visibility_style(visibility: Option<Visibility>) -> Style {
    match visibility {
        Some(Visibility::Visible) => Style::new().green(),
        Some(Visibility::Partial) => Style::new().yellow(),
        Some(Visibility::Culled) => Style::new().magenta(),
        Some(Visibility::Hidden | Visibility::OffScreen) | None => Style::new().dim(),
    }
}

pub(super) fn page(frame: &Frame, height: usize, width: u16) -> PanelText {
    let (scene, table, order) = (&frame.mesh.scene, &frame.table, frame.pass.report.order.as_ref());
    let rows = table.window(height).iter().map(|&(face, seen)| {
        (face, seen.visibility, FacePlane::of(scene, face, &frame.request.camera))
    });
    let rows: Vec<_> = rows.collect();
    let digits = |count: usize| count.max(1).ilog10() as usize + 1;
    let number_width = digits(rows.last().map_or(0, |row| row.0 + 1)).max(2);
    let order_width = order.map_or(0, |order| digits(order.faces.len()) + 2);
    let side_width = if rows.iter().any(|row| row.2.side == Side::EdgeOn) { 7 } else { 5 };
    let visibility_width =
        if rows.iter().any(|row| row.1 == Some(Visibility::OffScreen)) { 10 } else { 7 };
    let plane_width = usize::from(width)
        .saturating_sub(number_width + order_width + side_width + visibility_width + 3);

    let line = |(face, visibility, face_plane): &(usize, Option<Visibility>, FacePlane)| {
        let place = order.map(|order| {
            order.position(*face).map_or(String::new(), |place| format!("#{}", place + 1))
        });
        let spans = [
            Span::raw(format!("{:>number_width$} ", face + 1)).bold(),
            Span::raw(format!("{:<order_width$}", place.unwrap_or_default())).cyan(),
            Span::raw(format!("{:<plane_width$} ", equation(face_plane.plane, plane_width))),
            Span::styled(
                format!("{:<side_width$} ", face_plane.side.name()),
                if face_plane.side == Side::Front { Style::new() } else { Style::new().dim() },
            ),
            Span::styled(
                format!("{:<visibility_width$}", visibility.map_or("…", Visibility::name)),
                visibility_style(*visibility),
            ),
        ];
        if table.selected.is_some_and(|(selected, _)| selected == *face) {
            Line::from(spans.into_iter().map(|span| span.content).collect::<String>().reversed())
        } else {
            Line::from(spans.to_vec())
        }
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    if lines.is_empty() {
        lines.push(if table.incomplete { "searching…" } else { "none" }.dim().into());
    }
    let note = match frame.request.query.filter {
        Some(filter) => format!("{} only", filter.name()),
        None if order.is_some() => {
            format!("{}, # is the order", notation::count(scene.faces.len()))
        }
        None => notation::count(scene.faces.len()),
    };
    PanelText { title: "Faces".into(), note, lines, least: 1 }
}

/// Writes a plane in as many digits as fit, scaled by a power of ten if that avoids exponents.
fn equation(plane: Plane, width: usize) -> String {
    let largest = plane.normal.abs().max_element();
    let is_awkward = !(0.1..1e6).contains(&largest) && largest.is_normal();
    let scale = if is_awkward { 10f64.powf(1.0 - largest.log10().floor()) } else { 1.0 };
    let written = |scale: f64, digits| {
        notation::equation(plane.coefficients().map(|coefficient| coefficient * scale), digits)
    };
    let tight = |digits| written(scale, digits).replace(' ', "");
    let spaced =
        [(1.0, 5), (1.0, 4), (scale, 4)].into_iter().map(|(scale, digits)| written(scale, digits));
    let mut forms = spaced.chain([4, 3, 2].into_iter().map(tight));
    forms.find(|form| form.len() <= width).unwrap_or_else(|| shortened(&tight(2), width))
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn an_equation_gives_up_its_spaces_and_then_its_digits() {
        let plane = Plane { normal: dvec3(0.0, 10.5, 17.5), d: -157.5 };
        assert_eq!(
            [25, 19, 14, 9].map(|width| equation(plane, width)),
            ["10.5y + 17.5z - 157.5 = 0", "10.5y+17.5z-157.5=0", "10y+18z-158=0", "10y+18z-…"]
        );
        assert_eq!(equation(Plane { normal: dvec3(2.5e-6, 0.0, 0.0), d: 1e-7 }, 15), "25x + 1 = 0");
    }
}
