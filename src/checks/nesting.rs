//! Which closed shells lie inside which. A shell that faces inward is a cavity if it is inside a
//! solid, and inside out if it is not.

use std::cmp::Ordering;

use glam::DVec3;

use super::kd_tree::KdTree;
use super::solid::{ShellFace, Solid};
use crate::geometry::bounds::Bounds;
use crate::geometry::crossing;
use crate::geometry::fill::Triangulator;
use crate::scene::Scene;
use crate::sort;

/// Tells the cavities from the shells that are inside out. Each solid comes with its faces.
pub(super) fn nest(scene: &Scene, solids: &mut [(Solid, &[ShellFace])]) {
    if solids.iter().all(|(solid, _)| solid.volume >= 0.0) {
        return;
    }
    // The largest come first, so that a shell is judged after all that contain it.
    sort::by(solids, |a, b| b.0.volume.abs().total_cmp(&a.0.volume.abs()));
    let parents = parents(scene, solids);
    // For each shell, the nearest body whose material is just within it.
    let mut material_within: Vec<Option<usize>> = vec![None; solids.len()];
    let mut material_about = material_within.clone();
    for (index, parent) in parents.into_iter().enumerate() {
        let about = parent.and_then(|parent| material_within[parent]);
        let body = about.map(|body| (solids[body].0.first_face, solids[body].0.inside_out));
        let size = |index: usize| solids[index].0.volume.abs();
        let is_enclosed = about.is_some_and(|body| size(body) > size(index) * (1.0 + 1e-9));
        let solid = &mut solids[index].0;
        // The cavities of a body that is inside out are inside out with it.
        solid.inside_out = body.map_or(solid.volume < 0.0, |(_, inside_out)| inside_out);
        solid.is_enclosed = is_enclosed;
        material_about[index] = about;
        material_within[index] = match body {
            Some((first_face, _)) if solid.corrected_volume() < 0.0 => {
                solid.body = first_face;
                about.and_then(|body| material_about[body])
            }
            _ => Some(index),
        };
    }
}

/// The smallest solid about each, of solids that run from the largest to the smallest.
fn parents(scene: &Scene, solids: &[(Solid, &[ShellFace])]) -> Vec<Option<usize>> {
    let mut parents = vec![None; solids.len()];
    let mut triangulator = Triangulator::default();
    // The largest is inside nothing, and often has most of the faces.
    let points = solids.iter().zip(0..).skip(1).filter_map(|((solid, members), index)| {
        Some((solid.inner_point(scene, members, &mut triangulator)?, index))
    });
    // The tree shows the smaller solids that have no parent yet, so a deep nest has one at a time.
    let mut orphans = KdTree::new(points.collect(), solids.len());
    for (outer, (solid, members)) in solids.iter().enumerate().rev() {
        // Rounding may leave a cavity that touches the outer shell a little outside its box.
        let margin = 1e-6 * solid.bounds.size().max_element();
        let bounds = Bounds { min: solid.bounds.min - margin, max: solid.bounds.max + margin };
        let mut candidates = Vec::new();
        orphans.visit(bounds, &mut |point, inner| {
            if bounds.union(solids[inner].0.bounds) == bounds {
                candidates.push((point, inner));
            }
        });
        for inner in enclosed(scene, members, &candidates) {
            parents[inner] = Some(outer);
            orphans.hide(inner);
        }
        orphans.show(outer);
    }
    parents
}

/// The numbers of the points within a shell, by their winding number along an upward ray.
fn enclosed(scene: &Scene, shell: &[ShellFace], points: &[(DVec3, usize)]) -> Vec<usize> {
    if points.is_empty() {
        return Vec::new();
    }
    let mut near = KdTree::new(points.iter().map(|point| point.0).zip(0..).collect(), points.len());
    (0..points.len()).for_each(|index| near.show(index));
    let mut windings = vec![0; points.len()];
    for [a, b, c] in shell.iter().flat_map(|member| member.triangles(scene)) {
        let mut beneath = Bounds::of_triangle([a, b, c]);
        beneath.min.z = f64::MIN;
        near.visit(beneath, &mut |point, index| {
            windings[index] += signed_crossing([a, b, c], point)
        });
    }
    let wound = points.iter().zip(windings);
    wound.filter_map(|(point, winding)| (winding != 0).then_some(point.1)).collect()
}

/// Gives 1 where a ray up from the point leaves through the triangle's front, −1 where it enters
/// there, and 0 where it misses. A ray through an edge passes just one of the edge's triangles.
fn signed_crossing([a, b, c]: [DVec3; 3], point: DVec3) -> i32 {
    let crossings = [[a, b], [b, c], [c, a]].map(|[from, to]| {
        let side = crossing::side(from.truncate(), to.truncate(), point.truncate());
        match (from.y <= point.y, to.y <= point.y, side) {
            (true, false, Ordering::Greater) => 1,
            (false, true, Ordering::Less) => -1,
            _ => 0,
        }
    });
    let winding: i32 = crossings.iter().sum();
    let above = (a - point).dot((b - a).cross(c - a)) * f64::from(winding) > 0.0;
    if above { winding } else { 0 }
}
