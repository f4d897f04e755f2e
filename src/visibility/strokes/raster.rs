//! Segments and points into a z-buffer, sixteen at a time.
//!
//! A segment is drawn by a digital differential analyser (DDA): it takes one step for each column
//! or row of its major axis, and covers its width along the minor one. A point is a disc.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*};
use glam::Vec3;

use super::selection::{Edges, Selection};
use super::style::{PointSize, StrokeStyle};
use crate::geometry::bvh::{Block, Bvh, Node};
use crate::geometry::simd::{LANES, lanes_in, set_lane};
use crate::mesh::primitives::Segment;
use crate::progress::Cancelled;
use crate::visibility::buffer::StrokeSample;
use crate::visibility::job::{Cull, Job};
use crate::visibility::projection::{Scissor, ScreenVertex, SimdProjection, project_exactly};

/// An edge is pushed back this far in reversed Z, so that a line of the file along it is seen.
const EDGE_DEPTH_BIAS: f32 = 1e-5;

pub(super) struct Rasterizer<'a> {
    selection: Selection<'a>,
    projection: SimdProjection,
    edges: &'a [Segment],
    /// The pixels that a segment covers across its major axis, where that is x and where it is y.
    widths: [i32; 2],
    point_size: PointSize,
    /// For each size of point, the width of each row of its disc.
    discs: Vec<Vec<i32>>,
}

/// The samples inside a scissor rectangle.
struct Target<'a> {
    samples: &'a mut [StrokeSample],
    scissor: Scissor,
    columns: Range<i32>,
    rows: Range<i32>,
}

/// What a block's segments have in common.
#[derive(Clone, Copy)]
struct SegmentList<'a> {
    segments: &'a [Segment],
    /// The mesh's index of the first segment.
    first: u32,
    depth_bias: f32,
    /// Whether some of them may not be selected.
    is_filtered: bool,
}

impl<'a> Rasterizer<'a> {
    pub fn new(job: Job<'a>, style: StrokeStyle) -> Self {
        let aspect = job.view.raster.pixel_aspect;
        let point_size = PointSize::new(job.mesh, job.view, style.width);
        let disc = |size: usize| {
            let radius = size as f64 / 2.0;
            Vec::from_iter((0..size).map(|row| {
                let down = row as f64 + 0.5 - radius;
                ((2.0 * (radius * radius - down * down).sqrt() / aspect).round() as i32).max(1)
            }))
        };
        let width = style.width as f64;
        Self {
            selection: Selection { job, edges: style.edges },
            // Strokes have no side, so no branch is culled by its normal cone.
            projection: SimdProjection::new(job.view, Cull::None),
            edges: if style.edges == Edges::None { &[] } else { job.mesh.edges() },
            widths: [width, (width / aspect).min(width).round().max(1.0)].map(|size| size as i32),
            point_size,
            discs: (0..=point_size.max).map(disc).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        let mesh = self.selection.job.mesh;
        self.edges.is_empty() && mesh.lines().is_empty() && mesh.points().is_empty()
    }

    pub fn has_bvh(&self) -> bool {
        let mesh = self.selection.job.mesh;
        mesh.stroke_bvhs_if_built().is_some()
            && (self.edges.is_empty() || mesh.edge_bvh_if_built().is_some())
    }

    /// Draws every selected stroke into the samples of the scissor, which go row by row.
    pub fn draw(
        &self,
        level: Level,
        scissor: Scissor,
        samples: &mut [StrokeSample],
    ) -> Result<(), Cancelled> {
        let Job { mesh, cull, .. } = self.selection.job;
        let [columns, rows] =
            [0, 1].map(|axis| scissor.first[axis] as i32..scissor.last[axis] as i32 + 1);
        let target = &mut Target { samples, scissor, columns, rows };
        let bvhs = mesh.stroke_bvhs_if_built();

        let widest_disc = self.discs.iter().flatten().copied().max().unwrap_or(0);
        let margin = (widest_disc as usize).max(self.point_size.max) as f32 / 2.0 + 1.0;
        let points =
            Blocks { bvh: bvhs.map(|bvhs| &bvhs.points), count: mesh.points().len(), margin };
        self.for_each_block(
            level,
            points,
            scissor,
            |point| mesh.point_corners(point),
            |block| {
                dispatch!(level, simd => self.draw_points(simd, block, target));
            },
        )?;

        let lines = SegmentList {
            segments: mesh.lines(),
            first: 0,
            depth_bias: 0.0,
            is_filtered: mesh.has_outlined_faces(),
        };
        let edges = SegmentList {
            segments: self.edges,
            first: lines.segments.len() as u32,
            depth_bias: EDGE_DEPTH_BIAS,
            is_filtered: cull != Cull::None,
        };
        let margin = self.widths[0] as f32 / 2.0 + 1.0;
        for (list, bvh) in
            [(lines, bvhs.map(|bvhs| &bvhs.lines)), (edges, mesh.edge_bvh_if_built())]
        {
            let corners = |index: u32| mesh.segment_corners(list.segments[index as usize]);
            let blocks = Blocks { bvh, count: list.segments.len(), margin };
            self.for_each_block(level, blocks, scissor, corners, |block| {
                dispatch!(level, simd => self.draw_segments(simd, block, list, target));
            })?;
        }
        Ok(())
    }

    fn for_each_block<const N: usize>(
        &self,
        level: Level,
        Blocks { bvh, count, margin }: Blocks<N>,
        scissor: Scissor,
        corners: impl Fn(u32) -> [Vec3; N],
        mut visit: impl FnMut(&Block<N>),
    ) -> Result<(), Cancelled> {
        let progress = self.selection.job.progress;
        match bvh {
            Some(bvh) if count > 0 => {
                bvh.traverse(progress, |node| self.children_in(level, node, scissor, margin), visit)
            }
            _ => (0..count as u32).step_by(LANES).try_for_each(|first| {
                visit(&Block::gather(first..count as u32, &corners));
                progress.check()
            }),
        }
    }

    fn children_in(&self, level: Level, node: &Node, scissor: Scissor, margin: f32) -> u64 {
        dispatch!(level, simd => self.projection.children_in(simd, node, scissor, margin))
    }

    #[inline(always)]
    fn draw_points<S: Simd>(&self, simd: S, block: &Block<1>, target: &mut Target) {
        let projected = self.projection.project(simd, &block.corners[0]);
        for lane in lanes_in(projected.in_guard_band) {
            let Vec3 { x, y, z: reversed_z } = projected.vertex.lane(lane);
            let sample =
                StrokeSample { id: block.primitives[lane] | StrokeSample::POINT, reversed_z };
            let disc =
                &self.discs[self.point_size.at(1.0 + reversed_z * self.projection.convergence)];
            for (row, &width) in (first_covered(y, disc.len() as i32)..).zip(disc) {
                let left = first_covered(x, width);
                target.fill(left..left + width, row..row + 1, sample);
            }
        }
    }

    /// Projects a block's segments, clipping those that leave the guard band, and returns their
    /// ends with the lanes that are to be drawn.
    #[inline(always)]
    fn project_segments<S: Simd>(&self, simd: S, block: &Block<2>) -> ([ScreenVertex<S>; 2], u64) {
        let from = self.projection.project(simd, &block.corners[0]);
        let to = self.projection.project(simd, &block.corners[1]);
        let (mut ends, mut chosen) =
            ([from.vertex, to.vertex], from.in_guard_band & to.in_guard_band);
        let to_clip = (from.beyond_near | to.beyond_near) & !chosen;
        if to_clip != 0 {
            let mut lanes = [from.vertex.store(), to.vertex.store()];
            for lane in lanes_in(to_clip) {
                if let Some([from, to]) = self.clip(block.corners_of(lane)) {
                    set_lane(&mut lanes[0], lane, from);
                    set_lane(&mut lanes[1], lane, to);
                    chosen |= 1 << lane;
                }
            }
            ends = [ScreenVertex::load(simd, &lanes[0]), ScreenVertex::load(simd, &lanes[1])];
        }
        (ends, chosen)
    }

    #[inline(never)]
    fn clip(&self, ends: [Vec3; 2]) -> Option<[Vec3; 2]> {
        let view = self.selection.job.view;
        let clipped = view.clip_segment(ends.map(Vec3::as_dvec3), f64::from(self.widths[0]))?;
        Some(clipped.map(|end| project_exactly(view, end)))
    }

    #[inline(always)]
    fn draw_segments<S: Simd>(
        &self,
        simd: S,
        block: &Block<2>,
        list: SegmentList,
        target: &mut Target,
    ) {
        let ([from, to], mut chosen) = self.project_segments(simd, block);
        let is_steep = (to.y - from.y).abs().simd_gt((to.x - from.x).abs());
        let (major, minor) = (is_steep.select(from.y, from.x), is_steep.select(from.x, from.y));
        let major_span = is_steep.select(to.y, to.x) - major;
        let minor_span = is_steep.select(to.x, to.y) - minor;
        let by_axis = |[x, y]: [f32; 2]| (f32x16::splat(simd, x), f32x16::splat(simd, y));
        let ((left, top), (right, bottom)) =
            (by_axis(target.scissor.first), by_axis(target.scissor.last));
        let (flat_width, steep_width) = by_axis([self.widths[0] as f32, self.widths[1] as f32]);
        let width = is_steep.select(steep_width, flat_width);

        // Only the steps that can touch the scissor are taken, so a band costs by its own pixels.
        let per_major = major_span.abs().max(1e-20).copysign(major_span).recip();
        let slope = minor_span * per_major;
        let per_minor = slope.abs().max(1e-20).copysign(slope).recip();
        let enters = major + (is_steep.select(left, top) - width - 1.0 - minor) * per_minor;
        let leaves = major + (is_steep.select(right, bottom) + width + 1.0 - minor) * per_minor;
        let start = major.min(major + major_span).max(enters.min(leaves) - 1.0);
        let end = major.max(major + major_span).min(enters.max(leaves) + 1.0);
        let mut step = (start + 0.5).floor().max(is_steep.select(top, left));
        let last = (end + 0.5).floor().min(is_steep.select(bottom, right));

        chosen &= step.simd_le(last).to_bitmask();
        if list.is_filtered {
            for lane in lanes_in(chosen) {
                if !self.selection.includes(list.segments[block.primitives[lane] as usize]) {
                    chosen &= !(1 << lane);
                }
            }
        }
        let steep_lanes = is_steep.to_bitmask();
        while chosen != 0 {
            let along = ((step - major) * per_major).clamp(0.0, 1.0);
            let reversed_z =
                from.reversed_z + (to.reversed_z - from.reversed_z) * along - list.depth_bias;
            let across: i32x16<S> =
                (minor + minor_span * along - width * 0.5 + 1.0).floor().to_int();
            let steps: i32x16<S> = step.to_int();
            for lane in lanes_in(chosen) {
                let id = list.first + block.primitives[lane];
                let sample = StrokeSample { id, reversed_z: reversed_z[lane] };
                let (step, across) = (steps[lane], across[lane]);
                if steep_lanes >> lane & 1 == 1 {
                    target.fill(across..across + self.widths[1], step..step + 1, sample);
                } else {
                    target.fill(step..step + 1, across..across + self.widths[0], sample);
                }
            }
            step += 1.0;
            chosen &= step.simd_le(last).to_bitmask();
        }
    }
}

/// Where the blocks of one list of strokes come from: its BVH, or else the list in order.
struct Blocks<'a, const N: usize> {
    bvh: Option<&'a Bvh<N>>,
    count: usize,
    /// The pixels by which a stroke may reach beyond its corners.
    margin: f32,
}

/// The first of `size` pixels in a line whose middle is nearest to `centre`.
#[inline(always)]
fn first_covered(centre: f32, size: i32) -> i32 {
    (centre - size as f32 * 0.5 + 1.0).floor() as i32
}

impl Target<'_> {
    /// Writes a sample to a rectangle, wherever it passes the depth test. Equal depths go to the
    /// lower index, so that the order of drawing changes nothing.
    #[inline(always)]
    fn fill(&mut self, columns: Range<i32>, rows: Range<i32>, new: StrokeSample) {
        for y in rows.start.max(self.rows.start)..rows.end.min(self.rows.end) {
            let row = (y - self.rows.start) as usize * self.columns.len();
            for x in columns.start.max(self.columns.start)..columns.end.min(self.columns.end) {
                let old = &mut self.samples[row + (x - self.columns.start) as usize];
                if new.reversed_z > old.reversed_z
                    || (new.reversed_z == old.reversed_z && new.id < old.id)
                {
                    *old = new;
                }
            }
        }
    }
}
