//! Packet tracing: every triangle along the rays of sixteen neighbouring samples of a row, from
//! front to back, in one best-first traversal of a BVH.
//!
//! The rays lie in one plane, so a box or a triangle is first tested against that plane, and then
//! against each ray by the edge functions of Woop, Benthin and Wald. Depths are measured beyond the
//! view's reference depth.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::{DVec2, DVec3, Vec3};
use smallvec::SmallVec;

use crate::geometry::bvh::{Block, Bvh, Node};
use crate::geometry::plane::Side;
use crate::geometry::simd::{LANES, Vec3x16, lanes_in};
use crate::visibility::view::View;

/// A surface that is seen at a smaller cosine has the tolerance of this one.
pub(super) const MIN_COSINE: f32 = 0.01;
/// This is more than rounding moves a point of a mesh.
const PADDING: f32 = 2e-6;
/// The first batch ends at this many triangles, and each further one is twice the last.
const FIRST_BATCH: usize = 16;

/// Of layers that coincide, the transparent ones lie on the opaque ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Opacity {
    Transparent,
    Opaque,
}

#[derive(Clone, Copy)]
struct Hit {
    depth: f32,
    /// How far along the ray a surface may be from this one and still coincide with it.
    tolerance: f32,
    triangle: u32,
    opacity: Opacity,
    is_back: bool,
}

#[derive(Clone, Copy)]
struct LinearFunction {
    gradient: Vec3,
    constant: f32,
}

impl LinearFunction {
    fn new(gradient: DVec3, point: DVec3, value_there: f64) -> Self {
        Self { gradient: gradient.as_vec3(), constant: (value_there - gradient.dot(point)) as f32 }
    }

    #[inline(always)]
    fn at<S: Simd>(self, positions: Vec3x16<S>) -> f32x16<S> {
        positions.dot_splat(self.gradient) + self.constant
    }

    /// The least and the greatest value in each of a node's boxes.
    #[inline(always)]
    fn range<S: Simd>(self, simd: S, node: &Node) -> (f32x16<S>, f32x16<S>) {
        let middle = self.at(Vec3x16::load(simd, &node.centre));
        let reach = Vec3x16::load(simd, &node.half_size).dot_splat(self.gradient.abs()) + PADDING;
        (middle - reach, middle + reach)
    }
}

/// The rays of sixteen neighbouring samples of a row.
pub(super) struct RayPacket {
    /// The first ray's position at the reference depth, and the step from there to the next ray.
    start: DVec3,
    step: DVec3,
    direction: DVec3,
    convergence: f64,
    /// A position's distances to the right of the first ray and above it, and its depth.
    right: LinearFunction,
    above: LinearFunction,
    depth: LinearFunction,
    /// The distance between neighbouring rays at a position's depth.
    spacing: LinearFunction,
    /// The distance to the right of the last ray.
    past_last: LinearFunction,
}

impl RayPacket {
    /// `first` is the point of the screen that the first ray passes through.
    pub fn new(view: &View, first: DVec2) -> Self {
        let (ray, [right, up, forward]) = (view.ray(first), view.basis);
        let start = ray.at(view.reference_depth);
        let (width, convergence) = (view.pixels_per_unit.x.recip(), view.convergence());
        let across = |axis: DVec3| axis - forward * ray.direction.dot(axis);
        let (widening, last) = (forward * (width * convergence), (LANES - 1) as f64);
        Self {
            start,
            step: right * width,
            direction: ray.direction,
            convergence,
            right: LinearFunction::new(across(right), start, 0.0),
            above: LinearFunction::new(across(up), start, 0.0),
            depth: LinearFunction::new(forward, start, 0.0),
            spacing: LinearFunction::new(widening, start, width),
            past_last: LinearFunction::new(across(right) - widening * last, start, -width * last),
        }
    }
}

/// A node or a block that the rays reach no sooner than `depth`.
#[derive(Clone, Copy)]
struct QueuedBranch {
    depth: f32,
    /// A block has the height 0, and a node one more than its level.
    height: usize,
    index: usize,
}

/// The nearest is the greatest, and so leaves the heap first.
impl Ord for QueuedBranch {
    fn cmp(&self, other: &Self) -> Ordering {
        other.depth.total_cmp(&self.depth)
    }
}

impl PartialOrd for QueuedBranch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for QueuedBranch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for QueuedBranch {}

/// One ray's hits. Those before `ordered` are in their final order, and those before `taken` are
/// done with.
#[derive(Default)]
struct Hits {
    list: SmallVec<[Hit; FIRST_BATCH]>,
    taken: usize,
    ordered: usize,
}

impl Hits {
    /// Orders the hits that nothing from `frontier` on can come before or coincide with.
    fn order(&mut self, frontier: f32) {
        let pending = &mut self.list[self.ordered..];
        pending.sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth));
        let coincide = |a: &Hit, b: &Hit| b.depth - a.depth <= a.tolerance.min(b.tolerance);
        for group in pending.chunk_by_mut(coincide) {
            if group.last().is_some_and(|last| last.depth + last.tolerance >= frontier) {
                break;
            }
            if group.len() > 1 {
                group.sort_unstable_by_key(|hit| (hit.opacity, hit.is_back, hit.triangle));
            }
            self.ordered += group.len();
        }
    }
}

/// The rays that are traced, and the depths between which each looks.
#[derive(Clone, Copy)]
pub(super) struct RayIntervals<S: Simd> {
    pub lanes: u64,
    pub near: f32x16<S>,
    pub far: f32x16<S>,
}

pub(super) struct PacketTracer<'a, S: Simd, F> {
    simd: S,
    bvh: &'a Bvh<3>,
    rays: &'a RayPacket,
    intervals: RayIntervals<S>,
    coincident: f32,
    classify: F,
    queue: BinaryHeap<QueuedBranch>,
    batch: usize,
    hits: [Hits; LANES],
}

impl<'a, S: Simd, F: Fn(u32, Side) -> Option<Opacity>> PacketTracer<'a, S, F> {
    /// Surfaces within `coincident` of each other coincide. `classify` gives `None` for a side of a
    /// triangle that is not drawn.
    #[inline(always)]
    pub fn new(
        simd: S,
        bvh: &'a Bvh<3>,
        rays: &'a RayPacket,
        intervals: RayIntervals<S>,
        coincident: f32,
        classify: F,
    ) -> Self {
        let mut queue = BinaryHeap::with_capacity(2 * LANES);
        if !bvh.levels.is_empty() {
            queue.push(QueuedBranch {
                depth: f32::NEG_INFINITY,
                height: bvh.levels.len(),
                index: 0,
            });
        }
        Self {
            simd,
            bvh,
            rays,
            intervals,
            coincident,
            classify,
            queue,
            batch: FIRST_BATCH,
            hits: Default::default(),
        }
    }

    /// Sets the next triangle along each of the `wanted` rays, and returns the lanes that have one.
    /// A ray that is not wanted ends.
    #[inline(always)]
    pub fn next_layer(&mut self, wanted: u64, triangles: &mut [u32; LANES]) -> u64 {
        self.intervals.lanes &= wanted;
        loop {
            let mut found = 0;
            for lane in lanes_in(self.intervals.lanes) {
                found |= u64::from(self.hits[lane].taken < self.hits[lane].ordered) << lane;
            }
            if found == self.intervals.lanes || self.queue.is_empty() {
                self.intervals.lanes = found;
                break;
            }
            self.trace_batch();
        }
        for lane in lanes_in(self.intervals.lanes) {
            let hits = &mut self.hits[lane];
            triangles[lane] = hits.list[hits.taken].triangle;
            hits.taken += 1;
        }
        self.intervals.lanes
    }

    /// Tracing in batches spares the layers behind those that already hide all.
    #[inline(never)]
    fn trace_batch(&mut self) {
        self.simd.vectorize(
            #[inline(always)]
            || self.traverse(),
        );
        self.batch *= 2;
        let frontier = self.queue.peek().map_or(f32::INFINITY, |next| next.depth);
        lanes_in(self.intervals.lanes).for_each(|lane| self.hits[lane].order(frontier));
    }

    #[inline(always)]
    fn traverse(&mut self) {
        let (bvh, mut met) = (self.bvh, 0);
        let nearest = lanes_in(self.intervals.lanes)
            .map(|lane| self.intervals.near[lane])
            .fold(f32::MAX, f32::min);
        let mut farthest = self.farthest();
        while met < self.batch
            && let Some(QueuedBranch { depth, height, index }) = self.queue.pop()
        {
            if depth > farthest {
                self.queue.clear();
            } else if let Some(level) = height.checked_sub(1) {
                let node = &bvh.levels[level][index];
                let (entry, exit) = self.rays.depth.range(self.simd, node);
                let (lowest, highest) = self.rays.above.range(self.simd, node);
                let passes = lowest.simd_le(0.0)
                    & highest.simd_ge(0.0)
                    & self.rays.right.range(self.simd, node).1.simd_ge(0.0)
                    & self.rays.past_last.range(self.simd, node).0.simd_le(0.0)
                    & exit.simd_ge(nearest)
                    & entry.simd_le(farthest);
                for lane in lanes_in(passes.to_bitmask()) {
                    self.queue.push(QueuedBranch {
                        depth: entry[lane],
                        height: level,
                        index: index * LANES + lane,
                    });
                }
            } else {
                met += self.test_block(&bvh.blocks[index]);
                farthest = self.farthest();
            }
        }
    }

    fn farthest(&self) -> f32 {
        lanes_in(self.intervals.lanes).map(|lane| self.intervals.far[lane]).fold(f32::MIN, f32::max)
    }

    /// Returns the number of triangles that some ray meets.
    #[inline(always)]
    fn test_block(&mut self, block: &Block<3>) -> usize {
        let (simd, rays) = (self.simd, self.rays);
        let zeros = [f32x16::splat(simd, 0.0); 3];
        let (mut right, mut above, mut spacing) = (zeros, zeros, zeros);
        // Each mask has the triangles with a corner on the inner side of one bounding plane.
        let [mut over, mut under, mut after_first, mut before_last] = [0; 4];
        for corner in 0..3 {
            let position = Vec3x16::load(simd, &block.corners[corner]);
            right[corner] = rays.right.at(position);
            above[corner] = rays.above.at(position);
            spacing[corner] = rays.spacing.at(position);
            over |= above[corner].simd_ge(0.0).to_bitmask();
            under |= above[corner].simd_le(0.0).to_bitmask();
            after_first |= right[corner].simd_ge(-PADDING).to_bitmask();
            before_last |= rays.past_last.at(position).simd_le(PADDING).to_bitmask();
        }
        let (offsets, mut met) = (f32x16::from_fn(simd, |lane| lane as f32), 0);
        for at in lanes_in(over & under & after_first & before_last) {
            let mut x = zeros;
            for corner in 0..3 {
                x[corner] = offsets * -spacing[corner][at] + right[corner][at];
            }
            let lanes =
                self.intervals.lanes & inside(x, [above[0][at], above[1][at], above[2][at]]);
            if lanes != 0 {
                met += usize::from(self.record(
                    block.primitives[at],
                    block.corners_of(at),
                    offsets,
                    lanes,
                ));
            }
        }
        met
    }

    /// Notes the hits of the lanes whose lines pass through a triangle, and says whether any is in
    /// reach.
    #[inline(always)]
    fn record(
        &mut self,
        triangle: u32,
        corners: [Vec3; 3],
        offsets: f32x16<S>,
        lanes: u64,
    ) -> bool {
        let ([a, b, c], rays) = (corners.map(Vec3::as_dvec3), self.rays);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        // The plane gives the depth, since a thin triangle's barycentric coordinates are imprecise.
        let tilt = normal.dot(rays.step);
        let incidence =
            offsets * (tilt * rays.convergence) as f32 + normal.dot(rays.direction) as f32;
        let depth = (offsets * -tilt as f32 + normal.dot(a - rays.start) as f32) / incidence;
        let lanes = lanes
            & (depth.simd_ge(self.intervals.near) & depth.simd_le(self.intervals.far)).to_bitmask();
        let Some(first) = lanes_in(lanes).next() else { return false };
        let is_back = incidence[first] > 0.0;
        let Some(opacity) =
            (self.classify)(triangle, if is_back { Side::Back } else { Side::Front })
        else {
            return false;
        };
        let tolerance = incidence.abs().max(MIN_COSINE).recip() * self.coincident;
        if opacity == Opacity::Opaque {
            let far = self.intervals.far;
            self.intervals.far =
                mask32x16::from_bitmask(self.simd, lanes).select(far.min(depth + tolerance), far);
        }
        let (depth, tolerance) = (depth.to_array(), tolerance.to_array());
        for lane in lanes_in(lanes) {
            let hit =
                Hit { depth: depth[lane], tolerance: tolerance[lane], triangle, opacity, is_back };
            self.hits[lane].list.push(hit);
        }
        true
    }
}

/// The lanes whose origin is inside a triangle, given its corners about each.
///
/// A layer must be blended once, so an origin on an edge counts as moved by a hair, to the right
/// and less upward. Of two triangles that share the edge, exactly one then holds it.
#[inline(always)]
fn inside<S: Simd>(x: [f32x16<S>; 3], y: [f32; 3]) -> u64 {
    let (mut left_of_all, mut right_of_all) = (u64::MAX, u64::MAX);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let area = x[from] * y[to] - x[to] * y[from];
        let tie = if y[from] == y[to] {
            (x[to] - x[from]).simd_gt(0.0).to_bitmask()
        } else if y[from] > y[to] {
            u64::MAX
        } else {
            0
        };
        let left = area.simd_gt(0.0).to_bitmask() | area.simd_eq(0.0).to_bitmask() & tie;
        left_of_all &= left;
        right_of_all &= !left;
    }
    left_of_all | right_of_all
}
