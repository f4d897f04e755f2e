//! The z-buffer in its plainest form. It is the reference that the tests hold the vector one to.

use glam::{DVec2, DVec3, Vec3};

use crate::geometry::plane::{Plane, Side};
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::Job;
use crate::visibility::view::pixel_centre;

#[derive(Clone, Copy)]
struct Fragment {
    depth: f64,
    /// How far along the line of sight another fragment may be and still coincide.
    tolerance: f64,
    is_back: bool,
}

pub(crate) fn draw(job: Job, buffer: &mut VisibilityBuffer) {
    let Job { mesh, view, cull, .. } = job;
    let (width, height) = (view.raster.width, view.raster.height);
    buffer.clear(width, height);
    let mut nearest: Vec<Option<Fragment>> = vec![None; width * height];
    for triangle in 0..mesh.triangles().len() as u32 {
        let mut corners = mesh.triangle(triangle).map(Vec3::as_dvec3);
        let side = view.side_of(corners);
        if side == Side::EdgeOn || !cull.keeps(side) {
            continue;
        }
        let (normal, is_back) = (Plane::through(corners).unit_normal(), side == Side::Back);
        if is_back {
            corners.reverse();
        }
        let polygon = Vec::from_iter(view.clip(&corners, 1.0).iter().map(|&p| view.project(p)));
        for last in 2..polygon.len() {
            let [a, b, c] = [polygon[0], polygon[last - 1], polygon[last]];

            let (min, max) = (a.min(b).min(c), a.max(b).max(c));
            for y in min.y as usize..height.min(max.y as usize + 1) {
                for x in min.x as usize..width.min(max.x as usize + 1) {
                    let Some(edges) = edge_functions([a, b, c], pixel_centre(x, y)) else {
                        continue;
                    };
                    // The edge functions, over their sum, are the barycentric coordinates.
                    let reversed_z = edges.dot(DVec3::new(a.z, b.z, c.z)) / edges.element_sum();
                    let depth =
                        view.reference_depth - reversed_z / (1.0 + reversed_z * view.convergence());
                    let tolerance =
                        mesh.coincident / normal.dot(view.ray(pixel_centre(x, y)).direction).abs();
                    let (pixel, new) = (y * width + x, Fragment { depth, tolerance, is_back });
                    if nearest[pixel].is_none_or(|old| hides(new, old)) {
                        (nearest[pixel], buffer.triangles[pixel]) = (Some(new), triangle);
                    }
                }
            }
        }
    }
}

/// The depth test. Of coincident fragments the earlier stays, unless it is a back and the new one a
/// front.
fn hides(new: Fragment, old: Fragment) -> bool {
    let coincide = (new.depth - old.depth).abs() <= new.tolerance.min(old.tolerance);
    if coincide { old.is_back && !new.is_back } else { new.depth < old.depth }
}

/// Pineda's edge function of the edge opposite each corner, if the triangle covers the centre.
fn edge_functions([a, b, c]: [DVec3; 3], centre: DVec2) -> Option<DVec3> {
    let inside = |from: DVec3, to: DVec3| {
        let value = (to.truncate() - centre).perp_dot(from.truncate() - centre);
        let is_top_or_left = to.y > from.y || (to.y == from.y && to.x < from.x);
        (value > 0.0 || (value == 0.0 && is_top_or_left)).then_some(value)
    };
    Some(DVec3::new(inside(b, c)?, inside(c, a)?, inside(a, b)?))
}
