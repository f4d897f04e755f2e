//! The z-buffer in its plainest form. It is the reference that the tests hold the vector one to.

use glam::{DVec2, DVec3, Vec3};

use crate::geometry::plane::Side;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::{COINCIDENT, Job};
use crate::visibility::view::pixel_centre;

pub(crate) fn draw(job: Job, buffer: &mut VisibilityBuffer) {
    let Job { mesh, view, cull, .. } = job;
    let (width, height) = (view.raster.width, view.raster.height);
    buffer.clear(width, height);
    let mut depths = vec![f64::NEG_INFINITY; width * height];
    for triangle in 0..mesh.triangles().len() as u32 {
        let mut corners = mesh.triangle(triangle).map(Vec3::as_dvec3);
        let side = view.side_of(corners);
        if side == Side::EdgeOn || !cull.keeps(side) {
            continue;
        }
        if side == Side::Back {
            corners.reverse();
        }
        let polygon = Vec::from_iter(view.clip(&corners, 1.0).iter().map(|&p| view.project(p)));
        for last in 2..polygon.len() {
            let [a, b, c] = [polygon[0], polygon[last - 1], polygon[last]];
            let bias = if side == Side::Back { depth_bias([a, b, c]) } else { 0.0 };
            let (min, max) = (a.min(b).min(c), a.max(b).max(c));
            for y in min.y as usize..height.min(max.y as usize + 1) {
                for x in min.x as usize..width.min(max.x as usize + 1) {
                    let Some(edges) = edge_functions([a, b, c], pixel_centre(x, y)) else {
                        continue;
                    };
                    // The edge functions, over their sum, are the barycentric coordinates.
                    let reversed_z = edges.dot(DVec3::new(a.z, b.z, c.z)) / edges.element_sum();
                    let pixel = y * width + x;
                    if reversed_z - bias > depths[pixel] {
                        depths[pixel] = reversed_z - bias;
                        buffer.triangles[pixel] = triangle;
                    }
                }
            }
        }
    }
}

/// The slope-scaled depth bias of a back face, which lets a coincident front face win.
fn depth_bias([a, b, c]: [DVec3; 3]) -> f64 {
    const PIXELS: f64 = 1e-4;
    let normal = (b - a).cross(c - a);
    PIXELS * normal.truncate().length() / normal.z.abs() + COINCIDENT * (1.0 + a.z.abs())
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
