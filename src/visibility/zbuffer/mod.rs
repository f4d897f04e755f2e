//! The z-buffer: keep the nearest triangle at each pixel. `scalar.rs` is the algorithm by itself;
//! read that first.
//!
//! The picture is cut into *bands* of rows, which threads draw apart from each other. Triangles go
//! through sixteen at a time. Once the mesh has its BVH, whole branches are culled that are outside
//! the band, face the culled way, fall between pixel centres, or are hidden.
//!
//! Every path computes the same floats in the same order, and coincident fragments go by a fixed
//! rank, so the result does not depend on threads or vector width.

mod band;
mod clip;
mod queue;
#[cfg(test)]
pub(crate) mod scalar;
mod small_triangles;
mod triangles;

use std::cell::RefCell;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use self::band::{Band, TILE};
use self::small_triangles::SmallTriangleCuller;
use self::triangles::{Coincidence, ScreenTriangles};
use super::buffer::{VisibilityBuffer, bounding_range};
use super::job::{Job, Report, Step};
use super::projection::{Culling, Facing, SimdProjection};
use super::traversal::{self, BlockTarget, ScreenBox};
use crate::geometry::bvh::{Block, Bvh};
use crate::geometry::polygon::cyclic_pairs;
use crate::geometry::simd::{LANES, lanes_in};
use crate::progress::Cancelled;

/// A band of this many pixels keeps the depths that a model covers in a core's own cache.
const BAND_PIXELS: usize = 1 << 17;
/// Triangles in file order are culled this many at a time.
const BATCH: usize = 1024;

/// Building a BVH takes about as long for one triangle as projecting this many vertices.
const POINTS_PER_TRIANGLE: usize = 32;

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
    let has_same_size = (buffer.width, buffer.height) == (width, height);
    let stale = if has_same_size { buffer.columns.clone() } else { 0..width };
    buffer.resize(width, height);
    let faces = job.mesh.scene.faces.len();
    let steps = job.steps_allowed(faces);
    let projection = SimdProjection::new(job.view, job.cull);
    // The culler projects every vertex, and beside a cloud nearly all of that would be wasted.
    if job.mesh.points().len() > POINTS_PER_TRIANGLE * job.mesh.triangles().len() {
        job.mesh.bvh();
    }
    let culler;
    let source = match job.mesh.bvh_if_built() {
        Some(bvh) if steps == faces => BlockSource::Bvh(bvh),
        _ => {
            culler = SmallTriangleCuller::new(level, &projection, &job.mesh.positions);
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
        BlockSource::Bvh(_) => (BAND_PIXELS / width.max(1)).min(height / (3 * threads)),
        // Without the BVH every band reads every triangle.
        BlockSource::InOrder(..) => height.div_ceil(threads),
    };
    let rows = rows.max(1).next_multiple_of(TILE);

    let bands = buffer.triangles.par_chunks_mut(rows * width.max(1)).enumerate();
    let (tests, columns) = bands
        .map(|(index, pixels)| {
            BAND.with_borrow_mut(|band| {
                band.begin(width, index * rows, pixels.len() / width, Coincidence::of(job));
                let mut rasterizer = BandRasterizer { job, projection: &projection, band };
                let drawn = dispatch!(level, simd => {
                    let drawn = rasterizer.draw(simd, source);
                    rasterizer.band.flush(simd, &projection);
                    drawn
                });
                let columns = band.finish(pixels, stale.clone());
                drawn.map(|()| (band.depth_tests, columns))
            })
        })
        .try_reduce(|| (0, 0..0), |a, b| Ok((a.0 + b.0, bounding_range(a.1, b.1))))?;
    buffer.columns = columns;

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
    Bvh(&'a Bvh<3>),
    /// The mesh's first triangles, or all of them.
    InOrder(&'a [[u32; 3]], &'a SmallTriangleCuller),
}

struct BandRasterizer<'a> {
    job: Job<'a>,
    projection: &'a SimdProjection,
    band: &'a mut Band,
}

impl BandRasterizer<'_> {
    // Vector code must be inlined into the function that `dispatch!` compiles for each level.
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, source: BlockSource) -> Result<(), Cancelled> {
        let (Job { mesh, progress, .. }, projection) = (self.job, self.projection);
        let scissor = self.band.scissor();
        match source {
            BlockSource::Bvh(bvh) => {
                let culling =
                    Culling { facing: Facing::kept_by(self.job.cull), ..Culling::outside(scissor) };
                traversal::front_to_back(
                    simd,
                    bvh,
                    |triangle| mesh.triangle(triangle),
                    projection,
                    culling,
                    progress,
                    self,
                )
            }
            BlockSource::InOrder(triangles, culler) => {
                let mut kept = [0; BATCH];
                let corners = |triangle: u32| mesh.positions.of(triangles[triangle as usize]);
                for (first, batch) in (0..).step_by(BATCH).zip(triangles.chunks(BATCH)) {
                    progress.check()?;
                    for chosen in culler.cull(batch, first, scissor, &mut kept).chunks(LANES) {
                        self.draw_block(simd, &Block::gather(chosen.iter().copied(), corners));
                    }
                }
                Ok(())
            }
        }
    }

    /// It projects the block again, since keeping the projections for it would slow every block.
    #[cold]
    fn draw_clipped<S: Simd>(&mut self, simd: S, block: &Block<3>, lanes: u64) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (projection, [a, b, c]) = (self.projection, &block.corners);
                let projected = [
                    projection.project(simd, a),
                    projection.project(simd, b),
                    projection.project(simd, c),
                ];
                for lane in lanes_in(lanes) {
                    let (view, corners) = (self.job.view, block.corners_of(lane));
                    let (fan, chosen) =
                        clip::to_fan(simd, view, projection.guard_band, corners, &projected, lane);
                    self.band.draw(
                        simd,
                        projection,
                        &fan,
                        chosen,
                        &[block.primitives[lane]; LANES],
                    );
                }
            },
        );
    }
}

impl BlockTarget<3> for BandRasterizer<'_> {
    const BATCH: usize = LANES;

    #[inline(always)]
    fn hides<S: Simd>(&self, simd: S, ScreenBox { first, last, max_z }: ScreenBox) -> bool {
        /// This margin is far more than rounding moves a depth.
        const MARGIN: f32 = 1e-3;
        self.band.is_nearer_throughout(simd, first, last, max_z + MARGIN * (1.0 + max_z.abs()))
    }

    /// This is compiled once for each level. Inlined, it would triple the build's time.
    #[inline(never)]
    fn draw_block<S: Simd>(&mut self, simd: S, block: &Block<3>) {
        simd.vectorize(
            #[inline(always)]
            || {
                let projection = self.projection;
                let a = projection.project(simd, &block.corners[0]);
                let b = projection.project(simd, &block.corners[1]);
                let c = projection.project(simd, &block.corners[2]);
                let chosen = a.in_guard_band & b.in_guard_band & c.in_guard_band;
                let to_clip = (a.beyond_near | b.beyond_near | c.beyond_near) & !chosen;
                let triangles = ScreenTriangles { corners: [a.vertex, b.vertex, c.vertex] };
                self.band.draw(simd, projection, &triangles, chosen, &block.primitives);
                if to_clip != 0 {
                    self.draw_clipped(simd, block, to_clip);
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
