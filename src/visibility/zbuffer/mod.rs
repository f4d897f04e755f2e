//! The z-buffer: keep the nearest triangle at each pixel.
//!
//! The picture is cut into *bands* of rows, which threads draw apart from each other. Triangles go
//! through sixteen at a time. Once the mesh has its hierarchy, whole branches are dropped that are
//! outside the band, face the culled way, or fall between pixel centres.
//!
//! Every route computes the same floats in the same order, and equal depths go to the earlier
//! triangle, so the result does not depend on threads or vector width.

mod band;
mod lens;
mod triangles;

use std::cell::RefCell;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use self::band::{Band, TILE};
use self::lens::Lens;
use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use crate::geometry::bvh::{Block, Bvh, LANES};
use crate::geometry::lanes::lanes_in;
use crate::progress::Cancelled;

/// A band of this many pixels keeps its depths in a core's own cache.
const BAND_PIXELS: usize = 1 << 16;

thread_local! {
    static BAND: RefCell<Band> = RefCell::default();
}

pub(crate) fn draw(job: Job, buffer: &mut VisibilityBuffer) -> Result<Report, Cancelled> {
    draw_at(Level::new(), job, buffer)
}

/// Draws with the given set of vector instructions.
pub(crate) fn draw_at(
    level: Level,
    job: Job,
    buffer: &mut VisibilityBuffer,
) -> Result<Report, Cancelled> {
    let (width, height) = (job.view.raster.width, job.view.raster.height);
    buffer.resize(width, height);
    let faces = job.mesh.scene.faces.len();
    let steps = job.steps_allowed(faces);
    let supply = match job.mesh.bvh_if_built() {
        _ if steps < faces => Supply::First(job.mesh.triangles_of(steps).start),
        Some(bvh) => Supply::Hierarchy(bvh),
        None => Supply::First(job.mesh.triangles().len() as u32),
    };
    let threads = rayon::current_num_threads();
    let rows = match supply {
        Supply::Hierarchy(_) => (BAND_PIXELS / width.max(1)).min(height / (2 * threads)),
        // Without the hierarchy every band reads every triangle.
        Supply::First(_) => height.div_ceil(threads),
    };
    let rows = rows.max(1).next_multiple_of(TILE);

    let lens = Lens::new(job.view, job.cull);
    let bands = buffer.triangles.par_chunks_mut(rows * width.max(1)).enumerate();
    let tally = bands
        .map(|(index, pixels)| {
            BAND.with_borrow_mut(|band| {
                band.begin(width, index * rows, pixels.len() / width);
                let mut run = Run { job, lens: &lens, band, tally: Tally::default() };
                let drawn = dispatch!(level, simd => run.draw(simd, supply)).map(|()| run.tally);
                band.finish(pixels);
                drawn
            })
        })
        .try_reduce(Tally::default, |a, b| {
            Ok(Tally {
                projected: a.projected + b.projected,
                rasterised: a.rasterised + b.rasterised,
            })
        })?;

    Ok(Report {
        counts: vec![
            ("triangles", job.mesh.triangles().len() as u64),
            ("projected", tally.projected),
            ("rasterised", tally.rasterised),
        ],
        steps,
        last_step: job.last_step(steps, || describe_step(job, steps - 1)),
        ..Report::default()
    })
}

fn describe_step(job: Job, face: usize) -> Step {
    let outline: Vec<_> =
        job.mesh.scene.outline(face).map(|vertex| job.mesh.space.to_mesh(vertex)).collect();
    let outline: Vec<_> =
        job.view.clip(&outline, 1.0).iter().map(|&p| job.view.project(p).truncate()).collect();
    Step {
        caption: format!("Face {} is kept where it is nearest so far.", face + 1),
        current: outline
            .iter()
            .zip(outline.iter().cycle().skip(1))
            .map(|(&a, &b)| [a, b])
            .collect(),
        earlier: Vec::new(),
    }
}

/// Where blocks of triangles come from.
#[derive(Clone, Copy)]
enum Supply<'a> {
    Hierarchy(&'a Bvh),
    /// This many triangles in the file's order.
    First(u32),
}

#[derive(Clone, Copy, Default)]
struct Tally {
    projected: u64,
    rasterised: u64,
}

/// The drawing of one band.
struct Run<'a> {
    job: Job<'a>,
    lens: &'a Lens,
    band: &'a mut Band,
    tally: Tally,
}

impl Run<'_> {
    // Vector code must be inlined into the function that `dispatch!` compiles for each level.
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, supply: Supply) -> Result<(), Cancelled> {
        match supply {
            Supply::Hierarchy(bvh) => self.descend(simd, bvh),
            Supply::First(count) => {
                let mesh = self.job.mesh;
                for first in (0..count).step_by(LANES) {
                    self.job.progress.check()?;
                    self.block(simd, &Block::gather(&mesh.points, mesh.triangles(), first..count));
                }
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, bvh: &Bvh) -> Result<(), Cancelled> {
        /// Sixteen siblings wait on each of the eight levels that 2³² triangles need.
        const DEPTH: usize = 8 * LANES;
        let Some(top) = bvh.levels.len().checked_sub(1) else { return Ok(()) };
        let (mut stack, mut waiting) = ([(top, 0); DEPTH], 1);
        while waiting > 0 {
            self.job.progress.check()?;
            waiting -= 1;
            let (level, node) = stack[waiting];
            for lane in
                lanes_in(self.lens.children_in(simd, &bvh.levels[level][node], self.band.window()))
            {
                let child = node * LANES + lane;
                if level == 0 {
                    self.block(simd, &bvh.blocks[child]);
                } else {
                    stack[waiting] = (level - 1, child);
                    waiting += 1;
                }
            }
        }
        Ok(())
    }

    /// Compiled once for each level. Inlined into its callers, it would triple the build's time.
    #[inline(never)]
    fn block<S: Simd>(&mut self, simd: S, block: &Block) {
        self.tally.projected += LANES as u64;
        simd.vectorize(
            #[inline(always)]
            || {
                let projected = self.lens.project(simd, block);
                let mut wild = lanes_in(projected.wild);
                let (mut triangles, mut chosen, mut ids) =
                    (projected.triangles, projected.tame, block.triangles);
                loop {
                    self.tally.rasterised +=
                        self.band.draw(simd, self.lens, &triangles, chosen, &ids);
                    let Some(lane) = wild.next() else { break };
                    (triangles, chosen) =
                        self.lens.clip(simd, self.job.view, block, &projected, lane);
                    ids = [block.triangles[lane]; LANES];
                }
            },
        );
    }
}

/// Every set of vector instructions that this processor offers.
#[cfg(test)]
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)]
            .into_iter()
            .flatten(),
    );
    levels.push(best);
    levels
}

#[cfg(test)]
mod tests;
