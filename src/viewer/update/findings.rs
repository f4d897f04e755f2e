//! The model is analysed, and turned to show each hole, intersection, finding and shell.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::changes;
use super::resize::reveal_panels;
use crate::camera::{DEFAULT_FOV, fitting_distance};
use crate::checks::{Hole, Item, Search};
use crate::geometry::bounds::Bounds;
use crate::geometry::polygon;
use crate::geometry::ray::Ray;
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::viewer::action::Direction;
use crate::viewer::analysis::Analysis;
use crate::viewer::event::Effect;
use crate::viewer::state::{AnalysisState, Popup, State};
use crate::visibility::job::Cull;
use crate::visibility::pick;

/// A model of up to this many triangles is analysed unasked, since that takes only a moment.
const ANALYZED_AT_ONCE: usize = 250_000;
/// An item is shown with its surroundings, out to this many of its radii.
const SURROUNDINGS: f64 = 4.0;
/// At least this share of the model's radius stays in view, so that the place can be recognised.
const LEAST_SHOWN: f64 = 0.4;
/// A direction is judged by at most this many of an item's points.
const SAMPLES: usize = 12;

/// Asks for the model's measures and findings, if they are quick to get or the screen needs them.
pub(super) fn analyze_if_needed(state: &mut State) {
    let has_time = state.has_time();
    let Some(shown) = &mut state.shown else { return };
    let scene = shown.scene().clone();
    let is_quick = !has_time && (1..=ANALYZED_AT_ONCE).contains(&scene.faces.triangle_count());
    if (is_quick || state.popup == Some(Popup::Info) || shown.finding.is_some())
        && matches!(shown.analysis, AnalysisState::NotRequested)
    {
        let max_comparisons = state.settings.max_comparisons.millions;
        let search = Search { fill: shown.mesh_spec.fill, max_comparisons };
        shown.analysis = AnalysisState::Requested { scene: scene.clone(), turns: false };
        state.pending.effects.push(Effect::Analyze(scene, search));
    }
}

pub(super) fn accept(state: &mut State, analysis: Analysis) {
    let Some(shown) = &mut state.shown else { return };
    if let AnalysisState::Requested { ref scene, turns } = shown.analysis
        && Arc::ptr_eq(scene, &analysis.scene)
    {
        shown.analysis = AnalysisState::Done(analysis);
        changes::announce(state);
        show_chosen(state, turns);
    }
}

/// Chooses the next item, or the first once the analysis comes.
pub(super) fn step(state: &mut State, direction: Direction) {
    let Some(shown) = &mut state.shown else { return };
    let known = shown.analyzed().map(|analysis| analysis.items.len());
    shown.finding =
        known.and_then(|count| direction.wrapping_step(shown.finding, count)).or(Some(0));
    analyze_if_needed(state);
    match state.shown.as_mut().map(|shown| &mut shown.analysis) {
        Some(AnalysisState::Requested { turns, .. }) => *turns = true,
        _ => show_chosen(state, true),
    }
}

/// Only a key `turns` the model. A save leaves the camera alone.
fn show_chosen(state: &mut State, turns: bool) {
    let Some(shown) = state.shown.as_mut().filter(|shown| shown.finding.is_some()) else { return };
    let Some(analysis) = shown.analyzed() else { return };
    let (last, over_limit) = (analysis.items.len().checked_sub(1), analysis.report.over_limit);
    shown.finding = shown.finding.zip(last).map(|(chosen, last)| chosen.min(last));
    shown.selected = shown.chosen_finding().map(|finding| finding.face);
    if last.is_some() {
        reveal_panels(state);
        if turns {
            turn_to_chosen(state);
        }
    } else if turns {
        state.set_message("No findings: every polygon is sound, and the mesh is closed");
    }
    if let Some(limit) = over_limit {
        state.set_message(limit.to_string());
    }
    state.redraw_moving();
}

fn turn_to_chosen(state: &mut State) {
    let drawn = state.current_frame().map(|frame| frame.mesh.clone());
    let Some(shown) = &mut state.shown else { return };
    let (Some(analysis), Some(item)) = (shown.analyzed(), shown.chosen_item()) else { return };
    let (mesh, report) = (&shown.mesh_spec.whole, &analysis.report);
    let points = Vec::from_iter(report.points(&mesh.scene, item));
    let (Some(bounds), Some(model)) = (Bounds::of(points.iter().copied()), mesh.framed_bounds())
    else {
        return;
    };
    let (centre, model_radius) = (bounds.centre(), model.size().length() / 2.0);
    let present = -shown.camera.basis()[2];
    let normal = match item {
        Item::Hole(hole) => hole_normal(&mesh.scene, &report.holes[hole]),
        Item::Finding(_) => polygon::plane(&points).unit_normal(),
        Item::Intersection(_) | Item::Shell(_) => DVec3::ZERO,
    };
    let outward = (centre - model.centre()) / model_radius;
    let mut directions = candidates(normal, outward, present);
    let direction = match drawn.filter(|mesh| mesh.has_bvhs()) {
        Some(drawn) => clearest(&drawn, &points, normal, directions),
        None => directions.next(),
    };

    let radius = (SURROUNDINGS * bounds.reach(centre)).max(LEAST_SHOWN * model_radius);
    let is_whole = radius >= model_radius && model.contains(centre);
    let (target, radius) = if is_whole { (model.centre(), model_radius) } else { (centre, radius) };
    let (camera, reach) = (&mut shown.camera, model.reach(target));
    (camera.target, camera.fov) = (target, camera.fov.max(DEFAULT_FOV));
    camera.look_from(direction.unwrap_or(present));
    camera.approach(fitting_distance(radius, camera.fov, shown.aspect), reach);
    state.spinning = false;
}

/// The side from which a hole is seen as one. For the border of a sheet that is the sheet's front.
fn hole_normal(scene: &Scene, hole: &Hole) -> DVec3 {
    const OPPOSITE: f64 = -0.7;
    let rim = Vec::from_iter(hole.vertices.iter().map(|&vertex| scene.positions.get(vertex)));
    let normal = polygon::newell_normal(&rim).normalize_or_zero();
    let beside = polygon::plane(&Vec::from_iter(scene.face_positions(hole.face))).unit_normal();
    if normal.dot(beside) < OPPOSITE { -normal } else { normal }
}

/// The directions to look from, the most natural first. A little of the present one keeps depth in
/// the picture.
fn candidates(normal: DVec3, outward: DVec3, present: DVec3) -> impl Iterator<Item = DVec3> {
    const PRESENT_SHARE: f64 = 0.4;
    const COUNT: u32 = 64;
    let first = if normal == DVec3::ZERO { outward } else { normal };
    let natural = [first, -normal].map(|direction| direction + present * PRESENT_SHARE);
    // A Fibonacci lattice spreads the others evenly over the sphere.
    let on_lattice = |index: u32| {
        let height = 1.0 - f64::from(2 * index + 1) / f64::from(COUNT);
        let around = DVec2::from_angle(f64::from(index) * PI * (3.0 - 5f64.sqrt()));
        (around * (1.0 - height * height).sqrt()).extend(height)
    };
    let mut around = Vec::from_iter((0..COUNT).map(on_lattice));
    around.sort_by(|a, b| natural[0].dot(*b).total_cmp(&natural[0].dot(*a)));
    natural.into_iter().filter_map(DVec3::try_normalize).chain(around)
}

/// The first direction that shows about as many of the points as any does, and not edge-on.
fn clearest(
    mesh: &Mesh,
    points: &[DVec3],
    normal: DVec3,
    directions: impl Iterator<Item = DVec3>,
) -> Option<DVec3> {
    /// A ray starts this far from its point in mesh space, to clear the faces that meet there.
    const CLEARANCE: f64 = 1e-4;
    /// Each point is moved this share of the way to the middle, off the faces beside it.
    const INSET: f64 = 0.05;
    const NEARLY_AS_MANY: f64 = 0.8;
    const EDGE_ON: f64 = 0.3;
    let inset = if normal == DVec3::ZERO { 0.0 } else { INSET };
    let middle = polygon::centroid(points);
    let seen = |direction: DVec3| {
        let is_seen = |point: &&DVec3| {
            let origin = point.lerp(middle, inset) + direction * (CLEARANCE / mesh.space.scale);
            let ray = Ray { origin: mesh.space.to_mesh(origin), direction };
            pick::nearest_triangle(mesh, ray, 0.0, Cull::None).is_none()
        };
        points.iter().step_by(points.len().div_ceil(SAMPLES)).filter(is_seen).count() as f64
    };
    let is_face_on =
        |direction: &DVec3| normal == DVec3::ZERO || normal.dot(*direction).abs() > EDGE_ON;
    let scored = Vec::from_iter(directions.filter(is_face_on).map(|way| (way, seen(way))));
    let most = scored.iter().map(|&(_, seen)| seen).fold(0.0, f64::max);
    scored.into_iter().find(|&(_, seen)| seen >= NEARLY_AS_MANY * most).map(|(way, _)| way)
}
