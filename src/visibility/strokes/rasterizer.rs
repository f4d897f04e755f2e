//! All of a mesh's selected strokes into a z-buffer: its points, its lines and its edges.

use fearless_simd::{Level, dispatch};
use glam::Vec3;

use super::points::{Discs, PointRasterizer};
use super::segments::SegmentRasterizer;
use super::selection::{Edges, Selection};
use super::style::{PointSize, StrokeStyle};
use super::target::Target;
use crate::geometry::bvh::{Block, Bvh};
use crate::geometry::simd::LANES;
use crate::mesh::primitives::Segment;
use crate::progress::Cancelled;
use crate::visibility::buffer::StrokeSample;
use crate::visibility::job::{Cull, Job};
use crate::visibility::projection::{Culling, Facing, Scissor, SimdProjection};
use crate::visibility::traversal::{self, BlockTarget};

/// An edge is pushed back this far in reversed Z, so that a line of the file along it is seen.
const EDGE_DEPTH_BIAS: f32 = 1e-5;

/// One point may stand in for a branch that is within this many pixels of its centre.
const STAND_IN_RADIUS: f32 = 0.75;

const MAX_SUBSET: usize = 1 << 19;

pub(super) struct Rasterizer<'a> {
    level: Level,
    selection: Selection<'a>,
    projection: SimdProjection,
    edges: &'a [Segment],
    widths: [usize; 2],
    discs: Discs,
    has_stand_ins: bool,
}

/// One list of primitives, which is walked by its BVH or else in order.
struct List<'a, const N: usize, F: Fn(u32) -> [Vec3; N]> {
    bvh: Option<&'a Bvh<N>>,
    count: usize,
    corners: F,
}

impl<'a> Rasterizer<'a> {
    pub fn new(level: Level, job: Job<'a>, style: StrokeStyle) -> Self {
        let (width, aspect) = (style.width as f64, job.view.raster.pixel_aspect);
        Self {
            level,
            selection: Selection { job, edges: style.edges },
            projection: SimdProjection::new(job.view, job.cull),
            edges: if style.edges == Edges::None { &[] } else { &job.mesh.edges().segments },
            has_stand_ins: style.has_stand_ins,
            widths: [style.width, (width / aspect).min(width).round().max(1.0) as usize],
            discs: Discs::new(PointSize::new(job.mesh, job.view, style), aspect),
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

    /// Draws into the samples of the scissor, which go row by row.
    pub fn draw(&self, scissor: Scissor, samples: &mut [StrokeSample]) -> Result<(), Cancelled> {
        let (Job { mesh, view, cull, .. }, projection) = (self.selection.job, &self.projection);
        let (target, bvhs) = (&mut Target::new(samples, scissor), mesh.stroke_bvhs_if_built());
        let culling = |span: usize, facing| Culling {
            scissor,
            margin: span as f32 / 2.0,
            facing,
            stand_in_radius: 0.0,
        };

        let span = self.discs.max_span(view.max_magnification() as f32);
        let points = List {
            bvh: bvhs.map(|bvhs| &bvhs.points),
            count: mesh.points().len(),
            corners: |point| mesh.point_corners(point),
        };
        let rasterizer = &mut PointRasterizer {
            projection,
            discs: &self.discs,
            common_small_size: self.discs.common_small_size(view.max_magnification() as f32),
            target,
        };
        let stand_in_radius = if self.has_stand_ins { STAND_IN_RADIUS } else { 0.0 };
        self.draw_list(
            points,
            Culling { stand_in_radius, ..culling(span, Facing::Any) },
            rasterizer,
        )?;

        let list = |segments: &'a [Segment], bvh| List {
            bvh,
            count: segments.len(),
            corners: move |index: u32| mesh.segment_corners(segments[index as usize]),
        };
        let rasterizer = &mut SegmentRasterizer {
            projection,
            selection: self.selection,
            is_filtered: mesh.has_outlined_faces(),
            first: 0,
            depth_bias: 0.0,
            widths: self.widths,
            target,
        };
        let lines = list(mesh.lines(), bvhs.map(|bvhs| &bvhs.lines));
        self.draw_list(lines, culling(self.widths[0], Facing::Any), rasterizer)?;

        let is_sharp = self.selection.edges == Edges::Sharp;
        rasterizer.is_filtered = is_sharp || cull != Cull::None;
        (rasterizer.first, rasterizer.depth_bias) = (mesh.lines().len() as u32, EDGE_DEPTH_BIAS);
        let facing = if is_sharp { Facing::Silhouette } else { Facing::kept_by(cull) };
        self.draw_list(
            list(self.edges, mesh.edge_bvh_if_built()),
            culling(self.widths[0], facing),
            rasterizer,
        )
    }

    fn draw_list<const N: usize>(
        &self,
        List { bvh, count, corners }: List<N, impl Fn(u32) -> [Vec3; N]>,
        culling: Culling,
        target: &mut impl BlockTarget<N>,
    ) -> Result<(), Cancelled> {
        let progress = self.selection.job.progress;
        if let Some(bvh) = bvh
            && count > 0
        {
            return dispatch!(self.level, simd => {
                traversal::front_to_back(simd, bvh, &corners, &self.projection, culling, progress, target)
            });
        }
        // Until there is a BVH, an even subset of the blocks stands in for them all.
        let apart =
            if culling.stand_in_radius > 0.0 { count.div_ceil(MAX_SUBSET).max(1) } else { 1 };
        (0..count as u32).step_by(apart * LANES).try_for_each(|first| {
            let block = Block::gather(first..count as u32, &corners);
            dispatch!(self.level, simd => target.draw_block(simd, &block));
            progress.check()
        })
    }
}
