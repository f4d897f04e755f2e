//! All of a mesh's selected strokes into a z-buffer: its points, its lines and its edges.

use fearless_simd::{Level, dispatch};
use glam::Vec3;

use super::discs::Discs;
use super::points::PointRasterizer;
use super::segments::SegmentRasterizer;
use super::selection::{Edges, Selection};
use super::style::{PointSize, StrokeStyle};
use super::target::Target;
use crate::geometry::bvh::{Block, Bvh};
use crate::geometry::simd::LANES;
use crate::mesh::Mesh;
use crate::mesh::primitives::Segment;
use crate::progress::Cancelled;
use crate::visibility::buffer::StrokeSample;
use crate::visibility::job::{Cull, Job};
use crate::visibility::projection::{Culling, Facing, Scissor, SimdProjection};
use crate::visibility::traversal::{self, BlockTarget};
use crate::visibility::view::View;

/// An edge is pushed back this far in reversed Z, so that a line of the file along it is seen.
const EDGE_DEPTH_BIAS: f32 = 1e-5;

/// One dot may stand in for a branch of points or edges that is within this many pixels of its
/// centre.
const STAND_IN_RADIUS: f32 = 0.75;

/// The most points that are drawn in motion, while a cloud has no BVH.
const MAX_SUBSET: usize = 1 << 19;

pub(super) struct Rasterizer<'a> {
    level: Level,
    selection: Selection<'a>,
    projection: SimdProjection,
    edges: &'a [Segment],
    widths: [usize; 2],
    discs: Discs,
    stand_in_radius: f32,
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
            stand_in_radius: if style.has_stand_ins { STAND_IN_RADIUS } else { 0.0 },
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
        let (Job { mesh, cull, .. }, projection) = (self.selection.job, &self.projection);
        let (target, bvhs) = (&mut Target::new(samples, scissor), mesh.stroke_bvhs_if_built());
        let culling = Culling { margin: self.widths[0] as f32 / 2.0, ..Culling::outside(scissor) };

        self.draw_points(target)?;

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
        self.draw_list(lines, culling, rasterizer)?;

        let is_sharp = self.selection.edges == Edges::Sharp;
        rasterizer.is_filtered = is_sharp || cull != Cull::None;
        (rasterizer.first, rasterizer.depth_bias) = (mesh.lines().len() as u32, EDGE_DEPTH_BIAS);
        let facing = if is_sharp { Facing::Silhouette } else { Facing::kept_by(cull) };
        self.draw_list(
            list(self.edges, mesh.edge_bvh_if_built()),
            Culling { facing, stand_in_radius: self.stand_in_radius, ..culling },
            rasterizer,
        )
    }

    fn draw_points(&self, target: &mut Target) -> Result<(), Cancelled> {
        /// Dilation costs by the pixel, and pays once there is a point for every so many.
        const PIXELS_PER_POINT: usize = 16;
        let Job { mesh, view, .. } = self.selection.job;
        let (count, least) = (mesh.points().len(), self.discs.least());
        let is_dense = count * PIXELS_PER_POINT >= view.raster.width * view.raster.height;
        let scissor =
            if is_dense { least.centres_reaching(target.scissor) } else { target.scissor };
        let mut centres = is_dense.then(|| vec![StrokeSample::EMPTY; scissor.area()]);
        let largest = self.discs.at(max_magnification(mesh, view));
        // A box of centres alone is smaller than one of discs, and so is far more often hidden.
        let has_disc_boxes = !is_dense || largest != least;
        let (margin, shift) = if has_disc_boxes {
            (largest.span() as f32 / 2.0, [0.0; 2])
        } else {
            (0.5, least.rounding().map(|rounding| rounding - 0.5))
        };
        self.draw_list(
            List {
                bvh: mesh.stroke_bvhs_if_built().map(|bvhs| &bvhs.points),
                count,
                corners: |point| mesh.point_corners(point),
            },
            Culling {
                margin,
                shift,
                stand_in_radius: self.stand_in_radius,
                ..Culling::outside(scissor)
            },
            &mut PointRasterizer {
                projection: &self.projection,
                discs: &self.discs,
                centres: centres.as_mut().map(|centres| Target::new(centres, scissor)),
                has_disc_boxes,
                target,
            },
        )?;
        if let Some(centres) = centres {
            least.dilate(&centres, target);
        }
        Ok(())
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
        let apart = if N == 1 && culling.stand_in_radius > 0.0 {
            count.div_ceil(MAX_SUBSET).max(1)
        } else {
            1
        };
        (0..count as u32).step_by(apart * LANES).try_for_each(|first| {
            let block = Block::gather(first..count as u32, &corners);
            dispatch!(self.level, simd => target.draw_block(simd, &block));
            progress.check()
        })
    }
}

/// No part of the mesh looks more times as large than at the reference depth.
fn max_magnification(mesh: &Mesh, view: &View) -> f32 {
    /// This distance in mesh space allows for rounding.
    const MARGIN: f64 = 1e-3;
    let Some(bounds) = mesh.bounds else { return 1.0 };
    let reach = (bounds.size() * mesh.space.scale / 2.0).dot(view.basis[2].abs());
    let depth = view.to_eye(mesh.space.to_mesh(bounds.centre())).z - reach - MARGIN;
    view.magnification(depth.max(view.near)) as f32
}
