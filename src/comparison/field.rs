//! A scene gets the field of its distance from an older one, and what was removed from that.

use std::sync::Arc;

use super::deviation::{Measured, default_tolerance, measure_both};
use super::surface;
use crate::geometry::fill::FillRule;
use crate::geometry::nearest::Nearest;
use crate::parallel;
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;
use crate::scene::attributes::Domain;
use crate::scene::distance::{DISTANCE, DistanceField, Surface};
use crate::scene::faces::Faces;
use crate::scene::triangulated::Triangulated;

/// A triangle no longer than this share of the diagonal is drawn from its vertices' values, unless
/// its centre is off them by the share below of the greatest distance.
const SMALL_TRIANGLE: f64 = 1.0 / 200.0;
const UNSEEN_ERROR: f64 = 0.02;
/// Two scans of one thing have different points. A point counts as removed only beyond this many
/// times the median distance.
const SCAN_NOISE: f64 = 4.0;

/// The field replaces one of the file's own that has its name.
pub(crate) fn against(
    scene: &Scene,
    old: Arc<Surface>,
    fill: FillRule,
    progress: &Progress,
) -> Result<Scene, Cancelled> {
    let triangulated = Triangulated::of(scene, fill);
    let new = surface::with_triangles(scene, &triangulated);
    let tolerance = default_tolerance(&new, &old);
    let [to_old, to_new] = measure_both(&new, &old, tolerance, progress)?;
    let shown = |distance: f64| if distance > tolerance { distance } else { 0.0 };

    // A vertex that nothing uses must not widen the range.
    let least = to_old.vertices.iter().map(|vertex| vertex.distance).fold(f64::MAX, f64::min);
    let mut values = vec![shown(least); triangulated.scene.positions.len()];
    for (&vertex, nearest) in new.tree.given_vertices.iter().zip(&to_old.vertices) {
        values[vertex as usize] = shown(nearest.distance);
    }
    values.truncate(scene.positions.len());
    let mut compared = without_distance(scene);
    compared.set_field(DISTANCE, Domain::Vertex, values);

    let mut near_triangles = vec![None; scene.faces.len()];
    let triangles = (0..).zip(&new.tree.given_triangles).zip(&to_old.triangles);
    for ((index, &given), triangle) in triangles {
        if (given as usize) < triangulated.triangles().len()
            && triangle.bound > tolerance
            && !is_linear(&new, &to_old, index)
        {
            near_triangles[triangulated.face_of(given) as usize] = Some(triangle.centre.triangle);
        }
    }
    let noise = SCAN_NOISE * median(&to_old.vertices).min(median(&to_new.vertices));
    // A cloud has no inside, so all of an older surface would seem to be removed from it.
    let least_for_faces = if scene.faces.is_empty() { f64::INFINITY } else { tolerance };
    compared.removed = removed(&old, &to_new, least_for_faces, noise.max(tolerance)).map(Arc::new);
    let max = shown(to_old.deviation.max);
    compared.distance = Some(Arc::new(DistanceField { to: old, tolerance, max, near_triangles }));
    Ok(compared)
}

/// Compares again a scene whose vertices have moved, if it had been compared.
pub(crate) fn renewed(scene: Scene, fill: FillRule) -> Scene {
    let Some(distance) = &scene.distance else { return scene };
    against(&scene, distance.to.clone(), fill, &Progress::default()).unwrap_or(scene)
}

pub(crate) fn without_distance(scene: &Scene) -> Scene {
    let mut scene = Scene { distance: None, removed: None, ..scene.clone() };
    scene.remove_field(DISTANCE);
    scene
}

fn is_linear(surface: &Surface, measured: &Measured, triangle: u32) -> bool {
    let [a, b, c] = surface.tree.corners(triangle);
    let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
    let vertices = surface.tree.triangles[triangle as usize];
    let sum: f64 = vertices.iter().map(|&vertex| measured.vertices[vertex as usize].distance).sum();
    let error = measured.triangles[triangle as usize].centre.distance - sum / 3.0;
    longest <= SMALL_TRIANGLE * surface.diagonal
        && error.abs() <= UNSEEN_ERROR * measured.deviation.max
}

/// The median distance of an even sample.
fn median(vertices: &[Nearest]) -> f64 {
    const SAMPLE: usize = 4096;
    let sample = vertices.iter().step_by((vertices.len() / SAMPLE) | 1);
    let mut distances = Vec::from_iter(sample.map(|vertex| vertex.distance));
    distances.sort_unstable_by(f64::total_cmp);
    distances.get(distances.len() / 2).copied().unwrap_or(0.0)
}

/// The old faces, and the lines and points, that may be farther than these from the new surface.
fn removed(old: &Surface, to_new: &Measured, for_faces: f64, for_strokes: f64) -> Option<Scene> {
    let (mut scene, mut triangles) = (Scene::default(), Vec::new());
    for (&vertices @ [a, b, c], measured) in old.tree.triangles.iter().zip(&to_new.triangles) {
        if b != c {
            if measured.bound > for_faces {
                triangles.push(vertices);
            }
        } else if measured.bound > for_strokes {
            if a == b { scene.points.push(a) } else { scene.lines.to_mut().push([a, b]) }
        }
    }
    if triangles.is_empty() && scene.lines.is_empty() && scene.points.is_empty() {
        return None;
    }
    let offsets = &old.tree.positions;
    let positions = parallel::map(offsets.len(), |vertex| offsets[vertex] + old.origin);
    Some(Scene { positions: positions.into(), faces: Faces::from_triangles(triangles), ..scene })
}
