//! The z-buffer: keep the nearest triangle at each pixel.
//!
//! The picture is cut into *bands* of rows, which threads draw apart from each other. Triangles go
//! through sixteen at a time. Once the mesh has its hierarchy, whole branches are dropped that are
//! outside the band, face the culled way, or fall between pixel centres.
//!
//! Every route computes the same floats in the same order, and equal depths go to the earlier
//! triangle, so the result does not depend on threads or vector width.

mod band;
mod projection;
mod small_triangles;
mod triangles;

use std::cell::RefCell;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use self::band::{Band, TILE};
use self::projection::SimdProjection;
use self::small_triangles::SmallTriangleCuller;
use super::buffer::VisibilityBuffer;
use super::job::{Job, Report, Step};
use super::pieces::cyclic_pairs;
use crate::geometry::bvh::{Block, Bvh, LANES};
use crate::geometry::simd::lanes_in;
use crate::progress::Cancelled;

/// A band of this many pixels keeps its depths in a core's own cache.
const BAND_PIXELS: usize = 1 << 16;

/// Triangles in file order are sifted this many at a time.
const BATCH: usize = 1024;

/// This many blocks are asked of memory at once, so that the waits for them overlap.
const QUEUE: usize = 16;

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
    let projection = SimdProjection::new(job.view, job.cull);
    let culler;
    let source = match job.mesh.bvh_if_built().filter(|_| steps == faces) {
        Some(bvh) => BlockSource::Hierarchy(bvh),
        None => {
            culler = SmallTriangleCuller::of(level, &projection, &job.mesh.positions);
            let count = if steps < faces {
                job.mesh.triangles_of(steps).start as usize
            } else {
                job.mesh.triangles().len()
            };
            BlockSource::InOrder(&job.mesh.triangles()[..count], &culler)
        }
    };
    let threads = rayon::current_num_threads();
    let rows = match source {
        BlockSource::Hierarchy(_) => (BAND_PIXELS / width.max(1)).min(height / (2 * threads)),
        // Without the hierarchy every band reads every triangle.
        BlockSource::InOrder(..) => height.div_ceil(threads),
    };
    let rows = rows.max(1).next_multiple_of(TILE);

    let bands = buffer.triangles.par_chunks_mut(rows * width.max(1)).enumerate();
    let tests = bands
        .map(|(index, pixels)| {
            BAND.with_borrow_mut(|band| {
                band.begin(width, index * rows, pixels.len() / width);
                let mut rasterizer = BandRasterizer { job, projection: &projection, band };
                let drawn = dispatch!(level, simd => rasterizer.draw(simd, source));
                band.finish(pixels);
                drawn.map(|()| band.depth_tests)
            })
        })
        .try_reduce(|| 0, |a, b| Ok(a + b))?;

    Ok(Report {
        counts: vec![("triangles", job.mesh.triangles().len() as u64), ("depth tests", tests)],
        steps,
        last_step: job.last_step(steps, || describe_step(job, steps - 1)),
        ..Report::default()
    })
}

fn describe_step(job: Job, face: usize) -> Step {
    let outline: Vec<_> =
        job.mesh.scene.face_positions(face).map(|vertex| job.mesh.space.to_mesh(vertex)).collect();
    let outline: Vec<_> =
        job.view.clip(&outline, 1.0).iter().map(|&p| job.view.project(p).truncate()).collect();
    Step {
        caption: format!("Face {} is kept where it is nearest so far.", face + 1),
        current: cyclic_pairs(&outline).collect(),
        earlier: Vec::new(),
    }
}

/// Where blocks of triangles come from.
#[derive(Clone, Copy)]
enum BlockSource<'a> {
    Hierarchy(&'a Bvh),
    /// The mesh's first triangles, or all of them.
    InOrder(&'a [[u32; 3]], &'a SmallTriangleCuller),
}

/// The drawing of one band.
struct BandRasterizer<'a> {
    job: Job<'a>,
    projection: &'a SimdProjection,
    band: &'a mut Band,
}

impl BandRasterizer<'_> {
    // Vector code must be inlined into the function that `dispatch!` compiles for each level.
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, source: BlockSource) -> Result<(), Cancelled> {
        match source {
            BlockSource::Hierarchy(bvh) => self.descend(simd, bvh),
            BlockSource::InOrder(triangles, culler) => {
                let (scissor, mut kept) = (self.band.scissor(), [0; BATCH]);
                for (first, batch) in (0..).step_by(BATCH).zip(triangles.chunks(BATCH)) {
                    self.job.progress.check()?;
                    for chosen in culler.cull(batch, first, scissor, &mut kept).chunks(LANES) {
                        self.block(
                            simd,
                            &Block::gather(
                                &self.job.mesh.positions,
                                triangles,
                                chosen.iter().copied(),
                            ),
                        );
                    }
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
        let (mut queue, mut queued) = ([0; QUEUE + LANES], 0);
        while waiting > 0 {
            self.job.progress.check()?;
            waiting -= 1;
            let (level, node) = stack[waiting];
            for lane in lanes_in(self.projection.children_in(
                simd,
                &bvh.levels[level][node],
                self.band.scissor(),
            )) {
                let child = node * LANES + lane;
                if level == 0 {
                    queue[queued] = child;
                    queued += 1;
                } else {
                    stack[waiting] = (level - 1, child);
                    waiting += 1;
                }
            }
            if queued >= QUEUE || waiting == 0 {
                let blocks =
                    queue[..std::mem::take(&mut queued)].iter().map(|&block| &bvh.blocks[block]);
                blocks.clone().for_each(Block::prefetch);
                blocks.for_each(|block| self.block(simd, block));
            }
        }
        Ok(())
    }

    /// Compiled once for each level. Inlined into its callers, it would triple the build's time.
    #[inline(never)]
    fn block<S: Simd>(&mut self, simd: S, block: &Block) {
        simd.vectorize(
            #[inline(always)]
            || {
                let projected = self.projection.project(simd, block);
                let mut needs_clipping = lanes_in(projected.needs_clipping);
                let (mut triangles, mut chosen, mut ids) =
                    (projected.triangles, projected.in_guard_band, block.triangles);
                loop {
                    self.band.draw(simd, self.projection, &triangles, chosen, &ids);
                    let Some(lane) = needs_clipping.next() else { break };
                    (triangles, chosen) =
                        self.projection.clip(simd, self.job.view, block, &projected, lane);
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
