//! This panel shows why the selected face is seen or not, its plane, its findings, and its
//! vertices.

use ratatui::style::{Style, Stylize};

use super::faces::visibility_style;
use super::text::{PanelText, Row, fields, file_name, finding_style, fitted, shortened, wrapped};
use crate::checks;
use crate::checks::planes::{Noise, denoised_plane};
use crate::choice::Choice;
use crate::diagnostic::{Located, Place};
use crate::geometry::plane::Side;
use crate::geometry::polygon;
use crate::notation::{self, equation, number, point};
use crate::viewer::frames::Frame;
use crate::viewer::state::State;
use crate::visibility::face_plane::FacePlane;
use crate::visibility::faces::{FaceCoverage, Occluder, Visibility};
use crate::visibility::order::{PaintOrder, Precedence};

/// This limit is more than any screen shows.
const MAX_LISTED: usize = 80;
/// The painter's constraints list this many faces for each test, and this many splits.
const MAX_CONSTRAINTS: usize = 12;
const MAX_SPLITS: usize = 3;
/// The panel is shown only if there is room for this many of its lines.
const ESSENTIAL_LINES: usize = 7;
/// These are the most significant digits for a line with one value, and for one with several.
const DIGITS: usize = 6;
const BRIEF_DIGITS: usize = 4;

pub(super) fn page(state: &State, frame: &Frame, width: u16) -> Option<PanelText> {
    let ((face, coverage), scene, camera) =
        (frame.table.selected?, &frame.mesh.scene, &frame.request.camera);
    let face_plane = FacePlane::of(scene, face, camera);
    let mut lines = wrapped(
        &explanation(frame, face, coverage, face_plane.side),
        width,
        visibility_style(coverage.visibility).not_dim(),
    );
    let plane = denoised_plane(&face_plane.outline, scene.precision);
    let angle = face_plane.angle(camera).map_or("none".into(), |angle| format!("{angle:.1}°"));
    lines.extend([
        fitted(width, DIGITS, |digits| equation(plane.coefficients(), digits).into()),
        fitted(width, BRIEF_DIGITS, |digits| {
            fields([("normal", point(plane.unit_normal(), digits))])
        }),
        fitted(width, BRIEF_DIGITS + 1, |digits| {
            fields([("π(E)", number(face_plane.value, digits)), ("angle", angle.clone())])
        }),
    ]);
    if let Some(order) = &frame.pass.report.order {
        lines.extend(constraints(order, face, width));
    }

    let findings = checks::face_findings(scene, face);
    let vertices = scene.faces.vertices(face);
    let numbers = vertices
        .iter()
        .take(MAX_LISTED)
        .map(|vertex| (vertex + 1).to_string())
        .collect::<Vec<_>>()
        .join(" ");
    let shape = findings.first().map_or("convex", |finding| finding.kind.name());
    lines.push(fields([(
        &format!("{shape}, vertices"),
        shortened(&numbers, usize::from(width).saturating_sub(shape.len() + ", vertices ".len())),
    )]));
    let least = lines.len().min(ESSENTIAL_LINES) as u16;
    let chosen = state.shown.as_ref().and_then(|shown| shown.chosen_finding());
    for finding in findings.iter().filter(|&finding| Some(finding) != chosen) {
        lines.extend(wrapped(
            &finding.message(scene),
            width,
            finding_style(finding.kind, &state.profile),
        ));
    }
    lines.extend(corners(
        vertices,
        &face_plane,
        Noise::of(&face_plane.outline, scene.precision),
        width,
    ));

    let note = match (scene.source_map.file(face), scene.source_map.place(face)) {
        (None, Some(Place::Line(line))) => format!("line {line}"),
        (None, Some(Place::Byte(byte))) => format!("byte {byte}"),
        (Some(file), place) => Located(&file_name(file), place).to_string(),
        (None, None) => String::new(),
    };
    Some(PanelText { title: format!("Face {}", face + 1), note, lines, least })
}

fn explanation(frame: &Frame, face: usize, coverage: FaceCoverage, side: Side) -> String {
    let (mesh, side_name) = (&frame.mesh, side.name());
    let behind = |how: &str| match coverage.covered_by {
        Some(Occluder::Face(cover)) => format!("{side_name}, {how}: behind face {}", cover + 1),
        Some(Occluder::Cut) => format!("{side_name}, {how}: behind the cut"),
        None if frame.request.settings.step_limit.is_some() => {
            format!("{side_name}, {how}: not drawn yet")
        }
        None => format!("{side_name}, {how}"),
    };
    match coverage.visibility {
        None => format!("{side_name}, smaller than a pixel"),
        Some(Visibility::Visible) => format!("{side_name}, visible: nothing covers it"),
        Some(Visibility::Partial) => behind("partial"),
        Some(Visibility::Hidden) => behind("hidden"),
        Some(Visibility::OffScreen) => format!("{side_name}, off-screen"),
        Some(Visibility::Culled) if !mesh.cutaway.shows(mesh.scene.face_styles.get(face)) => {
            "culled: its part is hidden".into()
        }
        Some(Visibility::Culled) if mesh.triangles_of(face).is_empty() => {
            if mesh.cutaway.section.is_some() {
                "culled: the section cuts it away"
            } else {
                "culled: its outline encloses nothing"
            }
            .into()
        }
        Some(Visibility::Culled) if side == Side::EdgeOn => "culled: it is seen edge-on".into(),
        Some(Visibility::Culled) => {
            format!("culled: it shows its {side_name}, and {side_name} faces are culled")
        }
    }
}

/// Lists the faces that the painter must draw before and after this one, by the test that decided
/// it.
fn constraints(order: &PaintOrder, face: usize, width: u16) -> Vec<Row> {
    let mut constraints = order.constraints(face);
    constraints.sort_by_key(|constraint| (constraint.precedence, constraint.test));
    let mut lines = Vec::new();
    for group in constraints.chunk_by(|a, b| (a.precedence, a.test) == (b.precedence, b.test)) {
        let faces: Vec<_> = group
            .iter()
            .take(MAX_CONSTRAINTS)
            .map(|constraint| (constraint.face + 1).to_string())
            .collect();
        let more = if group.len() > faces.len() {
            format!(" and {} more", notation::count(group.len() - faces.len()))
        } else {
            String::new()
        };
        let when = if group[0].precedence == Precedence::Before { "after" } else { "before" };
        let text =
            format!("drawn {when} {}{more} (test {})", faces.join(", "), group[0].test.label());
        lines.extend(wrapped(&text, width, Style::new().cyan()));
    }
    for split in order.splits.iter().filter(|split| split.face as usize == face).take(MAX_SPLITS) {
        lines.extend(wrapped(&split.to_string(), width, Style::new().cyan()));
    }
    if lines.is_empty() && order.position(face).is_some() {
        lines.push("overlaps no face: any order".cyan().into());
    }
    lines
}

/// Lists each vertex and the turn vector there, side by side where they fit.
fn corners(vertices: &[u32], face_plane: &FacePlane, noise: Noise, width: u16) -> Vec<Row> {
    let corners = || {
        vertices
            .iter()
            .zip(&face_plane.outline)
            .zip(polygon::turns(&face_plane.outline).map(|turn| noise.remove_from(turn)))
            .take(MAX_LISTED)
    };
    let widest =
        corners().map(|((_, &position), _)| point(position, BRIEF_DIGITS).len()).max().unwrap_or(0);
    let label_width = vertices.iter().max().map_or(0, |last| (last + 1).to_string().len());
    let label = |vertex: u32| format!("{:>label_width$}", vertex + 1);
    let both = corners().map(|((&vertex, &position), turn)| {
        fields([
            (&label(vertex), format!("{:<widest$}", point(position, BRIEF_DIGITS))),
            ("turn", point(turn, BRIEF_DIGITS - 1)),
        ])
    });
    let both: Vec<_> = both.collect();
    if both.iter().all(|line| line.width() <= usize::from(width)) {
        return both;
    }
    let positions = corners().map(|((&vertex, &position), _)| {
        fitted(width, DIGITS, |digits| fields([(&label(vertex), point(position, digits))]))
    });
    let turns = corners().map(|((&vertex, _), turn)| {
        fitted(width, BRIEF_DIGITS, |digits| {
            fields([(&format!("turn {}", label(vertex)), point(turn, digits))])
        })
    });
    positions.chain(turns).collect()
}
