//! The face table has each face's number, plane, side and visibility, and with the painter its
//! place in the drawing order.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::text::{PanelText, shortened};
use crate::checks::planes::{Columns, Scale, Spacing, denoised_plane};
use crate::choice::Choice;
use crate::geometry::plane::Side;
use crate::notation;
use crate::viewer::frames::Frame;
use crate::visibility::face_plane::FacePlane;
use crate::visibility::faces::{FaceCoverage, Visibility};

const TITLE: &str = "Faces";
const MIN_NUMBER_WIDTH: usize = 2;

/// The words for the side and the visibility are written in one of these ways.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Words {
    Whole,
    /// `edge-on` and `off-screen` lose their second halves.
    Short,
    /// The visibility is abbreviated too.
    Abbreviated,
    /// The side is one letter too.
    Initials,
}

impl Words {
    fn side(self, side: Side) -> &'static str {
        match (self, side) {
            (Self::Initials, _) => &side.name()[..1],
            (Self::Short | Self::Abbreviated, Side::EdgeOn) => "edge",
            _ => side.name(),
        }
    }

    fn visibility(self, visibility: Visibility) -> &'static str {
        match (self, visibility) {
            (Self::Whole, _) => visibility.name(),
            (_, Visibility::OffScreen) => "off",
            (Self::Short, _) => visibility.name(),
            (_, Visibility::Visible) => "vis",
            (_, Visibility::Partial) => "part",
            (_, Visibility::Hidden) => "hid",
            (_, Visibility::Culled) => "cull",
        }
    }

    fn side_width(self) -> usize {
        self.side(Side::Front).len().max(self.side(Side::EdgeOn).len())
    }

    fn visibility_width(self) -> usize {
        Visibility::ALL
            .iter()
            .map(|&visibility| self.visibility(visibility).len())
            .max()
            .unwrap_or(0)
    }

    /// Returns the width of both words, with a space before each.
    fn width(self) -> usize {
        self.side_width() + self.visibility_width() + 2
    }
}

/// A form of a row is a unit normal's decimals, the spacing, and the words. The widest comes first.
const FORMS: [(usize, Spacing, Words); 9] = [
    (4, Spacing::Equation, Words::Whole),
    (3, Spacing::Equation, Words::Whole),
    (3, Spacing::Equation, Words::Short),
    (3, Spacing::Terms, Words::Short),
    (2, Spacing::Terms, Words::Short),
    (2, Spacing::Tight, Words::Short),
    (2, Spacing::Tight, Words::Abbreviated),
    (2, Spacing::Terms, Words::Initials),
    (2, Spacing::Tight, Words::Initials),
];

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
    let rows = table.window(height);
    let digits = |count: usize| count.max(1).ilog10() as usize + 1;
    let number_width = digits(rows.last().map_or(0, |row| row.0 + 1)).max(MIN_NUMBER_WIDTH);
    let order_width = order.map_or(0, |order| digits(order.faces.len()) + "# ".len());
    let room = usize::from(width).saturating_sub(number_width + 1 + order_width);
    let scale = Scale::of(scene, frame.mesh.bounds, frame.mesh.framed_bounds());
    let forms =
        FORMS.map(|(decimals, spacing, words)| (Columns::new(scale, decimals, spacing), words));
    let [.., narrowest] = &forms;
    let (columns, words) = forms
        .iter()
        .find(|(columns, words)| columns.width() + words.width() <= room)
        .unwrap_or(narrowest);
    let (side_width, visibility_width) = (words.side_width(), words.visibility_width());
    let plane_width = room.saturating_sub(words.width());

    let line = |&(face, FaceCoverage { visibility, .. }): &(usize, FaceCoverage)| {
        let FacePlane { outline, side, .. } = FacePlane::of(scene, face, &frame.request.camera);
        let plane = columns.row(denoised_plane(&outline, scene.precision));
        let place = order.and_then(|order| order.position(face));
        let place = place.map_or(String::new(), |place| format!("#{}", place + 1));
        let seen = visibility.map_or("…", |visibility| words.visibility(visibility));
        let spans = [
            Span::raw(format!("{:>number_width$} ", face + 1)).bold(),
            Span::raw(format!("{place:<order_width$}")).cyan(),
            Span::raw(format!("{:<plane_width$} ", shortened(plane.trim_end(), plane_width))),
            Span::styled(
                format!("{:<side_width$} ", words.side(side)),
                if side == Side::Front { Style::new() } else { Style::new().dim() },
            ),
            Span::styled(format!("{seen:<visibility_width$}"), visibility_style(visibility)),
        ];
        if table.selected.is_some_and(|(selected, _)| selected == face) {
            Line::from(spans.into_iter().map(|span| span.content).collect::<String>().reversed())
        } else {
            Line::from(spans.to_vec())
        }
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    if lines.is_empty() {
        lines.push(if table.incomplete { "searching…" } else { "none" }.dim().into());
    }
    PanelText { title: TITLE.into(), note: note(frame, scale, width), lines, least: 1 }
}

/// Says which faces are listed, and at which scale. The scale is the last to give way.
fn note(frame: &Frame, scale: Scale, width: u16) -> String {
    let (count, scale) = (notation::count(frame.mesh.scene.faces.len()), scale.name());
    let notes = match frame.request.query.filter {
        Some(filter) => vec![format!("{} only, {scale}", filter.name())],
        None if frame.pass.report.order.is_some() => {
            vec![format!("{count}, {scale}, # is the order"), format!("{scale}, # is the order")]
        }
        None => vec![format!("{count}, {scale}")],
    };
    let fits = |note: &String| PanelText::has_room_for(TITLE, note, width);
    notes.into_iter().find(fits).unwrap_or_else(|| scale.into())
}
