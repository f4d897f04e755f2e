//! Ray casting: one ray through each pixel's centre, and the nearest triangle that it meets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::budget::{Budget, Stopped};
use super::buffer::{NOTHING, VisibilityBuffer};
use super::job::{Job, Report, Step};
use super::view::pixel_centre;
use crate::geometry::trace::Tracer;

/// A hit takes half as long as a test of two polygons, and counts as this many comparisons.
const RAY_HIT: usize = 5;

/// Draws the triangles. A step casts one row of rays.
pub(super) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Stopped> {
    let Job { view, cull, progress, .. } = job;
    let (width, height) = (view.raster.width, view.raster.height);
    buffer.clear(width, height);
    progress.check()?;
    let tracer = Tracer::new(job.mesh.bvh(), job.mesh.coincident);
    let steps = job.steps_allowed(height);
    let budget = Budget::for_samples(job.max_comparisons, width * height);
    let rows_done = AtomicUsize::new(0);
    let cast_row = |(y, row): (usize, &mut [u32])| -> Result<u64, Stopped> {
        let mut tracer = tracer.clone();
        for (x, pixel) in row.iter_mut().enumerate() {
            progress.check()?;
            let ray = view.ray(pixel_centre(x, y));
            let hit = tracer.nearest(ray, view.near, |_, side| cull.keeps(side));
            *pixel = hit.map_or(NOTHING, |hit| hit.triangle);
        }
        budget.spend(RAY_HIT * tracer.hits)?;
        progress.advance(rows_done.fetch_add(1, Relaxed) as f32 / steps as f32)?;
        Ok(tracer.triangle_tests)
    };
    let cast = &mut buffer.triangles[..steps * width];
    let rows = cast.par_chunks_mut(width.max(1)).enumerate();
    let triangle_tests = rows.map(cast_row).try_reduce(|| 0, |a, b| Ok(a + b))?;

    let hits_in = |pixels: &[u32]| pixels.iter().filter(|&&seen| seen != NOTHING).count();
    let last_step = job.last_step(steps, || {
        let hits = hits_in(&cast[(steps - 1) * width..]);
        Step::row(format!("Row {steps}: {hits} of {width} rays hit."), steps - 1, width)
    });
    let counts = vec![
        ("rays", cast.len() as u64),
        ("rays that hit", hits_in(cast) as u64),
        ("triangle tests", triangle_tests),
    ];
    Ok(Report { counts, steps, last_step, ..Report::default() })
}
