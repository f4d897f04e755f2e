//! What the viewer marks on the picture: the selection, findings, normals and a measure.

use std::sync::Arc;

use glam::DVec3;

use super::Theme;
use super::pen::{Pen, WhenHidden};
use crate::checks::{Finding, Item, Kind, Report};
use crate::color::Rgba;
use crate::geometry::polygon;
use crate::visibility::buffer::NOTHING;
use crate::visibility::job::Step;

/// Few models have this colour.
const SELECTED: Rgba = Rgba::opaque(255, 70, 190);
const MEASURE: Rgba = Rgba::opaque(40, 210, 120);
const NORMAL: Rgba = Rgba::opaque(30, 190, 220);
const STEP: Rgba = Rgba::opaque(0, 200, 255);

/// The brightness of a tint over black, and how much more it has over white.
const DARKEST_TINT: f32 = 0.16;
const TINT_CONTRAST: f32 = 0.7;
/// The brightness of a tint in a line drawing, where faces have no colour.
const UNSHADED_TINT: f32 = 0.2;
/// More findings than this are told by their faces' colour, and not by lines.
const MAX_OUTLINED: usize = 20_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Overlays {
    pub selected: Option<usize>,
    /// What is wrong is marked while there is a report.
    pub report: Option<Arc<Report>>,
    /// This item of the report stands out, and shows through what hides it.
    pub chosen: Option<Item>,
    pub normals: bool,
    /// The ends of a measurement, in the file's coordinates.
    pub measure: Vec<DVec3>,
}

/// Findings about one polygon are warm, and those about the mesh are red or violet.
pub(crate) fn finding_color(kind: Kind) -> Rgba {
    match kind {
        Kind::Concave | Kind::NonPlanar => Rgba::opaque(225, 205, 60),
        Kind::Degenerate | Kind::RepeatedVertex | Kind::SelfIntersecting => {
            Rgba::opaque(240, 110, 50)
        }
        Kind::OpenEdge | Kind::NonManifoldEdge | Kind::DuplicateFace => Rgba::opaque(240, 50, 60),
        Kind::InconsistentWinding | Kind::InsideOut => Rgba::opaque(150, 100, 255),
        Kind::IntersectingFaces => Rgba::opaque(255, 130, 0),
    }
}

impl Overlays {
    pub fn is_empty(&self) -> bool {
        let Self { selected, report, chosen, normals, measure } = self;
        selected.is_none() && report.is_none() && chosen.is_none() && !normals && measure.is_empty()
    }

    fn findings(&self) -> &[Finding] {
        self.report.as_ref().map_or(&[], |report| &report.findings)
    }

    pub(crate) fn draw(&self, pen: &mut Pen, step: Option<&Step>, theme: Theme) {
        let (mesh, findings) = (pen.mesh, self.findings());
        self.tint(pen);
        if let Some(report) = &self.report {
            draw_findings(pen, report);
            draw_chosen(pen, report, self.chosen);
        }
        if self.normals {
            draw_normals(pen);
        }
        if let Some(face) = self.selected {
            mesh.edges_of(face).for_each(|edge| pen.segment(edge, WhenHidden::Dash, SELECTED));
            ring_if_tiny(pen, mesh.scene.face_positions(face));
            for vertex in on_face(findings, face).filter_map(|finding| finding.vertex(&mesh.scene))
            {
                pen.disc(mesh.position(vertex), 3 * pen.width, finding_color(Kind::OpenEdge));
            }
        }
        let measured: Vec<_> =
            self.measure.iter().map(|&point| mesh.space.to_mesh(point)).collect();
        measured
            .windows(2)
            .for_each(|ends| pen.segment([ends[0], ends[1]], WhenHidden::Dash, MEASURE));
        measured.iter().for_each(|&point| pen.disc(point, 3 * pen.width, MEASURE));
        if let Some(step) = step {
            // The lines of the smallest squares would hide the faces.
            let shortest = 6.0 * pen.width as f64;
            let long = step.earlier.iter().filter(|[from, to]| from.distance(*to) >= shortest);
            long.for_each(|&ends| pen.screen_segment(ends, theme.foreground(0.1)));
            step.current.iter().for_each(|&ends| pen.screen_segment(ends, STEP));
        }
    }

    /// Colours the selected face and those with findings, keeping their light and shade.
    fn tint(&self, pen: &mut Pen) {
        if self.selected.is_none() && self.report.is_none() {
            return;
        }
        let findings = self.findings();
        let shell = match (&self.report, self.chosen) {
            (Some(report), Some(Item::Shell(shell))) => &report.shells[shell][..],
            _ => &[],
        };
        // A large face in the colour of its line would hide that line.
        let is_tinted = |finding: &&Finding| {
            findings.len() > MAX_OUTLINED
                || !matches!(finding.kind, Kind::OpenEdge | Kind::IntersectingFaces)
        };
        let tint_of = |face: usize| {
            if self.selected == Some(face) || shell.binary_search(&(face as u32)).is_ok() {
                return Some(SELECTED);
            }
            on_face(findings, face).find(is_tinted).map(|finding| finding_color(finding.kind))
        };
        let mut samples = pen.samples.iter_mut();
        for run in pen.buffer.triangles.chunk_by(u32::eq) {
            let face = if run[0] == NOTHING { None } else { pen.mesh.face_of(run[0]) };
            let tint = face.and_then(tint_of);
            for sample in samples.by_ref().take(run.len()) {
                if let Some(tint) = tint {
                    let shaded = DARKEST_TINT + TINT_CONTRAST * sample.luminance();
                    *sample = tint.scaled(if sample.a == 0 { UNSHADED_TINT } else { shaded });
                }
            }
        }
    }
}

fn on_face(findings: &[Finding], face: usize) -> impl Iterator<Item = &Finding> {
    let from_face = &findings[findings.partition_point(|finding| finding.face < face)..];
    from_face.iter().take_while(move |finding| finding.face == face)
}

/// Draws the edges that are at fault, and the lines where faces cross.
fn draw_findings(pen: &mut Pen, report: &Report) {
    let mesh = pen.mesh;
    let is_drawn = |face: usize| !mesh.triangles_of(face).is_empty();
    for finding in report.findings.iter().take(MAX_OUTLINED).filter(|found| is_drawn(found.face)) {
        for edge in finding.edges(&mesh.scene.faces) {
            let ends = edge.map(|end| mesh.scene.positions.get(end));
            draw_line(pen, ends, WhenHidden::Omit, finding_color(finding.kind));
        }
    }
    let places = report.intersections.iter();
    let places = places.filter(|place| place.faces.iter().any(|&face| is_drawn(face as usize)));
    for &ends in places.flat_map(|place| &place.segments).take(MAX_OUTLINED) {
        draw_line(pen, ends, WhenHidden::Omit, finding_color(Kind::IntersectingFaces));
    }
}

fn draw_chosen(pen: &mut Pen, report: &Report, chosen: Option<Item>) {
    let Some(item) = chosen else { return };
    let scene = &pen.mesh.scene;
    for ends in report.segments(scene, item).take(MAX_OUTLINED) {
        draw_line(pen, ends, WhenHidden::Dash, SELECTED);
    }
    ring_if_tiny(pen, report.points(scene, item));
}

/// Draws what the section leaves of a segment in the file's coordinates.
fn draw_line(pen: &mut Pen, ends: [DVec3; 2], when_hidden: WhenHidden, color: Rgba) {
    if let Some(ends) = pen.mesh.clip_ends(ends.map(|end| pen.mesh.space.to_mesh(end))) {
        pen.segment(ends, when_hidden, color);
    }
}

/// A face or a hole of a scan may be far smaller than a pixel, so a ring shows where its points
/// are.
fn ring_if_tiny(pen: &mut Pen, points: impl Iterator<Item = DVec3>) {
    const SIDES: u32 = 16;
    let mut points = points.map(|point| pen.mesh.space.to_mesh(point));
    let Some(centre) = points.next() else { return };
    let radius = 3.5 * pen.width as f64 * pen.view.pixel_size(centre);
    if points.all(|point| point.distance(centre) < 0.75 * radius) {
        let [right, up, _] = pen.view.basis;
        let at = |side: u32| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(side) / f64::from(SIDES)).sin_cos();
            centre + (right * cos + up * sin) * radius
        };
        (0..SIDES)
            .for_each(|side| pen.segment([at(side), at(side + 1)], WhenHidden::Show, SELECTED));
    }
}

/// Draws the normal of each face, or of a scattering of the visible faces of a large model.
fn draw_normals(pen: &mut Pen) {
    const ALL_UP_TO: usize = 300;
    let (mesh, buffer) = (pen.mesh, pen.buffer);
    let draws_all = mesh.scene.faces.len() <= ALL_UP_TO;
    let mut faces = Vec::new();
    if draws_all {
        faces.extend(
            (0..mesh.scene.faces.len()).filter(|&face| !mesh.triangles_of(face).is_empty()),
        );
    } else {
        let gap = (buffer.height / 24).max(5 * pen.width);
        for y in (0..buffer.height).step_by(gap) {
            for x in (0..buffer.width).step_by(gap) {
                faces.extend(buffer.triangle(x, y).and_then(|triangle| mesh.face_of(triangle)));
            }
        }
        faces.sort_unstable();
        faces.dedup();
    }
    let length = if draws_all { 0.1 } else { 0.05 } * buffer.height as f64;
    for face in faces {
        let outline: Vec<_> =
            mesh.scene.face_positions(face).map(|vertex| mesh.space.to_mesh(vertex)).collect();
        let foot = polygon::centroid(&outline);
        let tip =
            foot + polygon::plane(&outline).unit_normal() * length * pen.view.pixel_size(foot);
        pen.segment([foot, tip], WhenHidden::Omit, NORMAL);
    }
}
