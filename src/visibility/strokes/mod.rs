//! The second layer of the visibility buffer: which segment or point each pixel sees.
//!
//! The classic algorithms hide surfaces only, so this stage follows every one of them. It finds the
//! nearest stroke at each pixel with a z-buffer of its own, and then drops that stroke if the
//! triangle seen there hides it. The costly test is thus made once a pixel, not once a stroke.

mod depth_test;
mod discs;
mod points;
mod rasterizer;
mod segments;
mod selection;
mod style;
mod target;
#[cfg(test)]
mod tests;

use fearless_simd::Level;
use rayon::prelude::*;

pub(crate) use self::depth_test::{DepthTest, Relation, depth_bias};
use self::rasterizer::Rasterizer;
pub(crate) use self::selection::{Edges, Selection};
pub(crate) use self::style::{PointSize, StrokeStyle};
use super::buffer::{NOTHING, StrokeSample, VisibilityBuffer};
use super::job::Job;
use super::projection::Scissor;
use super::view::pixel_centre;
use crate::mesh::primitives::Stroke;
use crate::progress::Cancelled;

/// A band of this many pixels stays in a core's own cache.
const BAND_PIXELS: usize = 1 << 16;

/// Fills the buffer's strokes. Its triangles must be those of the same job.
pub(crate) fn draw(
    job: Job,
    style: StrokeStyle,
    buffer: &mut VisibilityBuffer,
) -> Result<(), Cancelled> {
    draw_at(Level::new(), job, style, buffer)
}

/// Draws with the given set of vector instructions.
fn draw_at(
    level: Level,
    job: Job,
    style: StrokeStyle,
    buffer: &mut VisibilityBuffer,
) -> Result<(), Cancelled> {
    let (width, height) = (buffer.width, buffer.height);
    buffer.strokes.clear();
    let rasterizer = Rasterizer::new(level, job, style);
    if rasterizer.is_empty() || buffer.triangles.is_empty() {
        return Ok(());
    }
    rayon::iter::repeat_n(StrokeSample::EMPTY, width * height)
        .collect_into_vec(&mut buffer.strokes);
    let threads = rayon::current_num_threads();
    // Without the BVH every band reads every stroke.
    let rows = match rasterizer.has_bvh() {
        true => (BAND_PIXELS / width).min(height / (2 * threads)).max(4 * style.width),
        false => height.div_ceil(threads),
    };
    let depth_test = DepthTest::new(job);
    let bands = buffer.strokes.par_chunks_mut(rows * width);
    bands.zip(buffer.triangles.par_chunks(rows * width)).enumerate().try_for_each(
        |(band, (samples, triangles))| {
            let (top, bottom) = (band * rows, band * rows + samples.len() / width - 1);
            let scissor =
                Scissor { first: [0.0, top as f32], last: [(width - 1) as f32, bottom as f32] };
            rasterizer.draw(scissor, samples)?;
            if !style.shows_hidden && !job.mesh.triangles().is_empty() {
                drop_hidden(job, depth_test.clone(), top, triangles, samples)?;
            }
            Ok(())
        },
    )
}

fn drop_hidden(
    job: Job,
    mut depth_test: DepthTest,
    top: usize,
    triangles: &[u32],
    samples: &mut [StrokeSample],
) -> Result<(), Cancelled> {
    let width = job.view.raster.width;
    for (y, (samples, triangles)) in
        (top..).zip(samples.chunks_mut(width).zip(triangles.chunks(width)))
    {
        job.progress.check()?;
        for (x, (sample, &triangle)) in samples.iter_mut().zip(triangles).enumerate() {
            let Some(stroke) = sample.stroke() else { continue };
            let ray = job.view.ray(pixel_centre(x, y));
            // The first test needs nothing of the stroke but its depth, and mostly settles it.
            if triangle != NOTHING
                && !depth_test.reaches(triangle, ray, job.view.depth_at(sample.reversed_z()))
            {
                let position = ray.closest_approach(job.mesh.stroke_ends(stroke)).position;
                if depth_test.hides(triangle, ray, position, depth_bias(job.mesh, stroke)) {
                    *sample = StrokeSample::EMPTY;
                }
            }
        }
    }
    Ok(())
}

/// The nearest stroke that covers one pixel, whatever triangles are there.
pub(super) fn nearest_at(job: Job, style: StrokeStyle, pixel: [usize; 2]) -> Option<Stroke> {
    let (pixel, mut samples) = (pixel.map(|at| at as f32), [StrokeSample::EMPTY]);
    let scissor = Scissor { first: pixel, last: pixel };
    Rasterizer::new(Level::new(), job, style).draw(scissor, &mut samples).ok()?;
    samples[0].stroke()
}
