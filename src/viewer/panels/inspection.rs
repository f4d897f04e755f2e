//! This panel has the readings of the tools in use: a finding, the picked point, a measurement and
//! the section.

use ratatui::style::{Style, Stylize};

use super::text::{PanelText, Row, fields, finding_style, fitted, shortened, wrapped};
use crate::checks::{Item, Kind};
use crate::choice::Choice;
use crate::display::DisplayProfile;
use crate::geometry::polygon;
use crate::notation::{count, counted, equation, number, point, with_unit};
use crate::scene::Scene;
use crate::viewer::frames::Frame;
use crate::viewer::state::{Focus, Mark, OpenFile, State};
use crate::visibility::pick::{Element, Pick};
use crate::visibility::readings;

const DIGITS: usize = 5;
const LENGTH_DIGITS: usize = 6;
/// The panel is shown only if there is room for this many of its lines.
const ESSENTIAL_LINES: usize = 9;

pub(super) fn page(state: &State, frame: &Frame, width: u16) -> Option<PanelText> {
    let shown = state.shown.as_ref()?;
    let unit = shown.scene().unit.as_deref();
    let mut lines = finding(shown, &state.profile, width);
    lines.extend(measurement(shown.scene(), &shown.marks, width));
    match state.picked() {
        Some(picked) => {
            if let Some(side) = picked.side()
                && !state.settings.cull.keeps(side)
            {
                lines.push(format!("culled here: a {} face", side.name()).magenta().into());
            }
            lines.extend(pick(picked, unit, width));
            let readings = readings::at(shown.scene(), picked);
            lines.extend(
                readings.iter().map(|reading| shortened(&reading.describe(6), width.into()).into()),
            );
        }
        None if matches!(state.focus, Focus::Crosshair(_)) => {
            let why = if frame.provisional {
                "the model is still being indexed"
            } else {
                "nothing under the crosshair"
            };
            lines.extend([why.dim().into(), Row::default(), Row::default(), Row::default()]);
        }
        None => {}
    }
    if let Some(plane) = frame.mesh.cutaway.section {
        lines.push(fitted(width, DIGITS, |digits| {
            fields([("section", equation(plane.coefficients(), digits))])
        }));
        let area = frame.mesh.section_area();
        lines.push(fields([(
            "cut area",
            if area > 0.0 {
                with_unit(number(area, DIGITS), unit, "²")
            } else if frame.mesh.is_cap_left_out() {
                "unfilled: over --max-crossings".into()
            } else {
                "none: no closed solid is cut".into()
            },
        )]));
    }
    (!lines.is_empty()).then(|| PanelText {
        title: "Inspect".into(),
        note: String::new(),
        least: lines.len().min(ESSENTIAL_LINES) as u16,
        lines,
    })
}

fn finding(shown: &OpenFile, profile: &DisplayProfile, width: u16) -> Vec<Row> {
    let Some(index) = shown.finding else { return Vec::new() };
    let (Some(item), Some(analysis)) = (shown.chosen_item(), shown.analyzed()) else {
        return vec!["checking…".dim().into()];
    };
    let (scene, report) = (shown.scene(), &analysis.report);
    let numbered =
        |noun, at: usize, all: usize| format!("{noun} {} of {}", count(at + 1), count(all));
    let (heading, kind, text) = match item {
        Item::Hole(at) => {
            let text = report.holes[at].describe(scene);
            (numbered("hole", at, report.holes.len()), Some(Kind::OpenEdge), text)
        }
        Item::Intersection(at) => {
            let heading = numbered("intersection", at, report.intersections.len());
            (heading, Some(Kind::IntersectingFaces), report.intersections[at].describe(scene))
        }
        Item::Finding(at) => {
            let finding = &report.findings[at];
            let heading = format!("{} of {}", count(index + 1), count(analysis.items.len()));
            let text = format!("Face {}: {}", finding.face + 1, finding.message(scene));
            (format!("{heading}: {}", finding.kind.name()), Some(finding.kind), text)
        }
        Item::Shell(at) => {
            let faces = &report.shells[at];
            let text = format!("{}, from face {}", counted(faces.len(), "face"), faces[0] + 1);
            (numbered("shell", at, report.shells.len()), None, text)
        }
    };
    let style = kind.map_or(Style::new(), |kind| finding_style(kind, profile));
    let mut lines = vec![Row::styled(heading, style.bold())];
    lines.extend(wrapped(&text, width, Style::new()));
    lines
}

fn pick(pick: Pick, unit: Option<&str>, width: u16) -> Vec<Row> {
    let element = match pick.element {
        Element::Face(on, _) => ("face", (on.face + 1).to_string()),
        Element::Cap(_) => ("face", "none (the cut)".into()),
        Element::Interior(..) => ("face", "none (inside)".into()),
        Element::Line { vertices: [from, to] } => ("line", format!("{}–{}", from + 1, to + 1)),
        Element::Point { vertex } => ("vertex", (vertex + 1).to_string()),
    };
    let mut lines = vec![
        fitted(width, DIGITS, |digits| {
            fields([
                element.clone(),
                ("distance", with_unit(number(pick.distance, digits), unit, "")),
            ])
        }),
        fitted(width, DIGITS, |digits| fields([("point", point(pick.point, digits))])),
    ];
    lines.extend(pick.cell.map(|cell| fields([("cell", (cell + 1).to_string())])));
    if let Some(on) = pick.face() {
        lines.push(fields([("weights", point((on.barycentric * 1e3).round() / 1e3, 3))]));
        lines.push(fields([(
            "of vertices",
            on.vertices.map(|vertex| (vertex + 1).to_string()).join(", "),
        )]));
    }
    lines
}

fn measurement(scene: &Scene, marks: &[Mark], width: u16) -> Vec<Row> {
    let describe = |(name, mark): (&str, &Mark)| {
        let label =
            mark.vertex.map_or(name.into(), |vertex| format!("{name} vertex {}", vertex + 1));
        fitted(width, DIGITS, |digits| fields([(&label, point(mark.point, digits))]))
    };
    let mut lines: Vec<_> = ["A", "B"].into_iter().zip(marks).map(describe).collect();
    if let [a, b] = marks {
        let length =
            with_unit(number(a.point.distance(b.point), LENGTH_DIGITS), scene.unit.as_deref(), "");
        lines.push(fields([("A to B", length)]).green());
        lines.push(fitted(width, DIGITS, |digits| {
            fields([("B - A", point(b.point - a.point, digits))])
        }));
        let normal = |face: usize| {
            polygon::plane(&Vec::from_iter(scene.face_positions(face))).normal.try_normalize()
        };
        if let Some((first, second)) = a.face.zip(b.face).filter(|(first, second)| first != second)
            && let Some((u, v)) = normal(first).zip(normal(second))
        {
            // The dihedral angle is 180° where the faces lie flat.
            let angle = 180.0 - u.cross(v).length().atan2(u.dot(v)).to_degrees();
            lines.push(fields([(
                &format!("faces {} and {} at", first + 1, second + 1),
                format!("{}°", number((angle * 100.0).round() / 100.0, DIGITS)),
            )]));
        }
    }
    lines
}
