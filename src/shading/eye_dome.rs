//! Eye-dome lighting (Boucheny): a point is darkened by the nearer points beside it. It brings out
//! a cloud's shape with no need of normals.

use rayon::prelude::*;

use crate::color::Rgba;
use crate::mesh::primitives::Stroke;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::view::View;

/// A neighbour has its full effect once it is this many radii nearer.
const FULL_STEP: f64 = 12.0;
const STRENGTH: f32 = 0.9;

/// Darkens the samples that see a point, by the four samples that are `radius` away.
pub(crate) fn darken(view: &View, buffer: &VisibilityBuffer, radius: usize, samples: &mut [Rgba]) {
    let width = buffer.width.max(1);
    let full_step = (FULL_STEP * radius as f64 / view.pixels_per_unit.y.abs()) as f32;
    let point_z = |x: usize, y: usize| {
        let seen =
            if x < width && y < buffer.height { buffer.strokes.get(y * width + x) } else { None }?;
        matches!(seen.stroke(), Some(Stroke::Point(_))).then_some(seen.reversed_z())
    };
    samples.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for (x, sample) in row.iter_mut().enumerate() {
            let Some(own) = point_z(x, y) else { continue };
            let beside = [
                (x.wrapping_sub(radius), y),
                (x + radius, y),
                (x, y.wrapping_sub(radius)),
                (x, y + radius),
            ];
            let neighbours = beside.into_iter().filter_map(|(x, y)| point_z(x, y));
            let obscurance: f32 = neighbours.map(|z| ((z - own) / full_step).clamp(0.0, 1.0)).sum();
            *sample = sample.scaled(1.0 / (1.0 + STRENGTH * obscurance));
        }
    });
}
