//! A bounding volume hierarchy (BVH), sixteen wide so that one vector instruction serves a node.
//!
//! It holds primitives of `N` corners: points, segments or triangles. A *block* is a leaf of
//! sixteen neighbouring primitives. A *node* describes sixteen children, each by a box and a
//! normal cone. The tree is implicit: lane `l` of node `n` describes child `16 n + l` of the level
//! below, and the children of level 0 are the blocks.

use std::borrow::Cow;
use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;
use rayon::prelude::*;

use super::median::{self, Centre};
use super::morton;
use super::simd::{LANES, Vec3Lanes, lane, lanes_in, set_lane};
use crate::parallel;

/// Leaves with their own positions take 12 bytes a point more, and draw about twice as fast.
const MAX_COPIED_POINTS: usize = 1 << 25;

#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Block<const N: usize> {
    /// Unused lanes hold NaN, which fails every test.
    pub corners: [Vec3Lanes; N],
    /// The index of each lane's primitive.
    pub primitives: [u32; LANES],
}

#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Node {
    /// Unused lanes hold NaN.
    pub centre: Vec3Lanes,
    pub half_size: Vec3Lanes,
    pub cone_axis: Vec3Lanes,
    /// The sine of the cone's half angle. It is above 1 where no cone holds the normals.
    pub cone_sine: [f32; LANES],
}

#[derive(Debug)]
pub(crate) struct Bvh<const N: usize> {
    /// The leaves. A very large cloud has none, since a copy of its positions would double its
    /// memory.
    pub blocks: Vec<Block<N>>,
    /// The primitives of such a cloud, sixteen to a leaf.
    order: Vec<u32>,
    /// The levels from the bottom up. The last has one node, and an empty tree has none.
    pub levels: Vec<Vec<Node>>,
}

impl<const N: usize> Block<N> {
    /// Gathers up to sixteen primitives by their indices.
    #[inline]
    pub fn gather(chosen: impl Iterator<Item = u32>, corners: impl Fn(u32) -> [Vec3; N]) -> Self {
        let mut block =
            Self { corners: [[[f32::NAN; LANES]; 3]; N], primitives: [u32::MAX; LANES] };
        for (lane, primitive) in (0..LANES).zip(chosen) {
            block.primitives[lane] = primitive;
            for (lanes, corner) in block.corners.iter_mut().zip(corners(primitive)) {
                set_lane(lanes, lane, corner);
            }
        }
        block
    }

    /// Brings the block into the cache, by reading one number of each cache line.
    #[inline(always)]
    pub fn prefetch(&self) {
        let rows = self.corners.as_flattened().iter();
        std::hint::black_box(rows.fold(self.primitives[0], |all, row| all | row[0].to_bits()));
    }

    pub fn corners_of(&self, index: usize) -> [Vec3; N] {
        std::array::from_fn(|corner| lane(&self.corners[corner], index))
    }

    /// The number of lanes in use.
    pub fn len(&self) -> usize {
        self.primitives.partition_point(|&primitive| primitive != u32::MAX)
    }
}

impl<const N: usize> Bvh<N> {
    /// Builds the tree over the primitives `0..count`, from the top down.
    pub fn build(count: usize, corners: impl Fn(u32) -> [Vec3; N] + Sync) -> Self {
        let mut order = parallel::map(count, |index| Centre {
            position: corners(index as u32).iter().sum(),
            index: index as u32,
        });
        median_split(&mut order);
        let blocks = parallel::map(count.div_ceil(LANES), |leaf| {
            Block::gather(order[leaf * LANES..].iter().map(|centre| centre.index), &corners)
        });
        drop(order);
        Self::above(blocks)
    }

    /// The same tree about moved primitives. It skips the sort, which is most of a build's time.
    pub fn refit(&self, corners: impl Fn(u32) -> [Vec3; N] + Sync) -> Self {
        if !self.order.is_empty() {
            return Self::indexed(self.order.clone(), corners);
        }
        Self::above(parallel::map(self.blocks.len(), |leaf| {
            let block = &self.blocks[leaf];
            Block::gather(block.primitives[..block.len()].iter().copied(), &corners)
        }))
    }

    /// The same tree with cones about the two normals of each primitive. One with none has no cone.
    pub fn with_normals(self, normals: impl Fn(u32) -> Option<[Vec3; 2]> + Sync) -> Self {
        let bounds_of = |block: &Block<N>| {
            let (bounds, mut all) = (ChildBounds::of_block(block), [[Vec3::ZERO; 2]; LANES]);
            for (pair, &primitive) in all.iter_mut().zip(&block.primitives[..block.len()]) {
                let Some(found) = normals(primitive) else { return bounds };
                *pair = found;
            }
            bounds.with_cone_about(all.as_flattened())
        };
        let children = parallel::map(self.blocks.len(), |leaf| bounds_of(&self.blocks[leaf]));
        Self { levels: levels_above(children), ..self }
    }

    /// The leaf with this index.
    #[inline(always)]
    pub fn block(&self, index: usize, corners: impl Fn(u32) -> [Vec3; N]) -> Cow<'_, Block<N>> {
        match self.blocks.get(index) {
            Some(block) => Cow::Borrowed(block),
            None => Cow::Owned(Block::gather(self.order[index * LANES..].iter().copied(), corners)),
        }
    }

    /// A block with one primitive for each chosen child of a node: its first, at the child's
    /// centre.
    pub fn stand_ins(&self, level: usize, node: usize, chosen: u64) -> Block<N> {
        let mut block = Block::gather(std::iter::empty(), |_| [Vec3::ZERO; N]);
        for at in lanes_in(chosen) {
            let leaf = (node * LANES + at) * LANES.pow(level as u32);
            block.primitives[at] = self
                .blocks
                .get(leaf)
                .map_or_else(|| self.order[leaf * LANES], |leaf| leaf.primitives[0]);
            block
                .corners
                .iter_mut()
                .for_each(|lanes| set_lane(lanes, at, lane(&self.levels[level][node].centre, at)));
        }
        block
    }

    fn indexed(order: Vec<u32>, corners: impl Fn(u32) -> [Vec3; N] + Sync) -> Self {
        let bounds_of =
            |leaf: &[u32]| ChildBounds::of_block(&Block::gather(leaf.iter().copied(), &corners));
        Self { blocks: Vec::new(), levels: levels_above_order(&order, &bounds_of), order }
    }

    fn above(blocks: Vec<Block<N>>) -> Self {
        let children = parallel::map(blocks.len(), |leaf| ChildBounds::of_block(&blocks[leaf]));
        Self { blocks, order: Vec::new(), levels: levels_above(children) }
    }

    /// Visits the blocks under the lanes that `kept_children` returns for each node.
    pub fn traverse(
        &self,
        corners: impl Fn(u32) -> [Vec3; N],
        kept_children: impl Fn(&Node) -> u64,
        mut visit: impl FnMut(&Block<N>),
    ) {
        let mut stack = Vec::from_iter(self.levels.len().checked_sub(1).map(|top| (top, 0)));
        while let Some((level, node)) = stack.pop() {
            for child in
                lanes_in(kept_children(&self.levels[level][node])).map(|lane| node * LANES + lane)
            {
                match level.checked_sub(1) {
                    Some(below) => stack.push((below, child)),
                    None => visit(&self.block(child, &corners)),
                }
            }
        }
    }
}

impl Bvh<1> {
    /// Builds the tree of a cloud, in little memory if the cloud is very large.
    pub fn of_points(count: usize, position: impl Fn(u32) -> [Vec3; 1] + Sync) -> Self {
        if count <= MAX_COPIED_POINTS {
            Self::build(count, position)
        } else {
            Self::build_indexed(count, position)
        }
    }

    /// The most bytes that building the tree of so many points takes.
    pub fn bytes_to_build(count: usize) -> usize {
        let leaves = if count <= MAX_COPIED_POINTS {
            size_of::<Block<1>>() + LANES * size_of::<Centre>()
        } else {
            LANES * size_of::<u32>()
        };
        count.div_ceil(LANES) * (leaves + size_of::<Node>().div_ceil(LANES - 1))
    }

    /// Sorts along a Morton curve, which takes a quarter of the memory of splitting, and then
    /// splits each run of 16⁴ points by itself.
    fn build_indexed(count: usize, position: impl Fn(u32) -> [Vec3; 1] + Sync) -> Self {
        let mut order = morton::order(count, |point| position(point)[0]);
        parallel::for_each(order.chunks_mut(LANES.pow(4)), |run| {
            let mut centres = Vec::from_iter(
                run.iter().map(|&index| Centre { position: position(index)[0], index }),
            );
            median_split(&mut centres);
            run.iter_mut().zip(centres).for_each(|(index, centre)| *index = centre.index);
        });
        Self::indexed(order, position)
    }
}

fn levels_above(mut children: Vec<ChildBounds>) -> Vec<Vec<Node>> {
    let mut levels = Vec::new();
    while !children.is_empty() {
        levels.push(children.chunks(LANES).map(Node::of_children).collect());
        if children.len() <= LANES {
            break;
        }
        children = children.chunks(LANES).map(ChildBounds::of_children).collect();
    }
    levels
}

/// It takes a node at a time, so that the bounds of all the leaves are never held at once.
fn levels_above_order(
    order: &[u32],
    bounds_of: &(dyn Fn(&[u32]) -> ChildBounds + Sync),
) -> Vec<Vec<Node>> {
    let of_node = |node: usize| {
        let leaves = order[node * LANES * LANES..].chunks(LANES).take(LANES);
        let children = Vec::from_iter(leaves.map(bounds_of));
        (Node::of_children(&children), ChildBounds::of_children(&children))
    };
    let (mut bottom, mut children) = (Vec::new(), Vec::new());
    let nodes = parallel::indices(order.len().div_ceil(LANES * LANES));
    nodes.map(of_node).unzip_into_vecs(&mut bottom, &mut children);
    let mut levels = if bottom.len() > 1 { levels_above(children) } else { Vec::new() };
    levels.insert(0, bottom);
    levels
}

/// Splits along the longest axis, again and again, so that every aligned run of 16, 256, ...
/// primitives is compact.
fn median_split(items: &mut [Centre]) {
    /// A sample of this many centres finds the longest axis well enough.
    const SAMPLE: usize = 256;
    if items.len() <= LANES {
        return;
    }
    let child = LANES.pow((items.len() - 1).ilog(LANES));
    let middle = items.len().div_ceil(child).div_ceil(2) * child;
    let sample = items.iter().step_by(items.len().div_ceil(SAMPLE)).map(|item| item.position);
    let (min, max) = median::extremes(sample);
    let [low, high] = median::split(items, (max - min).max_position(), middle);
    if middle > median::MIN_PARALLEL {
        parallel::join(|| median_split(low), || median_split(high));
    } else {
        median_split(low);
        median_split(high);
    }
}

/// The box and the normal cone of one child of a node.
#[derive(Clone, Copy)]
struct ChildBounds {
    min: Vec3,
    max: Vec3,
    axis: Vec3,
    half_angle: f32,
}

impl ChildBounds {
    fn of_block<const N: usize>(block: &Block<N>) -> Self {
        let mut normals = [Vec3::ZERO; LANES];
        let (mut min, mut max) = (Vec3::MAX, Vec3::MIN);
        for (index, normal) in normals.iter_mut().enumerate().take(block.len()) {
            let corners = block.corners_of(index);
            for corner in corners {
                (min, max) = (min.min(corner), max.max(corner));
            }
            if let [a, b, c] = corners.map(Vec3::as_dvec3)[..] {
                *normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
            }
        }
        // Points and segments have no normal, and so no cone.
        let bounds = Self { min, max, axis: Vec3::ZERO, half_angle: PI };
        if N == 3 { bounds.with_cone_about(&normals) } else { bounds }
    }

    /// Zero vectors among the unit normals are passed over.
    fn with_cone_about(self, normals: &[Vec3]) -> Self {
        let axis = normals.iter().sum::<Vec3>().normalize_or_zero();
        let cosines =
            normals.iter().filter(|&&normal| normal != Vec3::ZERO).map(|normal| normal.dot(axis));
        let half_angle = cosines.fold(1.0, f32::min).max(-1.0).acos();
        Self { axis, half_angle, ..self }
    }

    fn of_children(children: &[Self]) -> Self {
        let axis = children.iter().map(|child| child.axis).sum::<Vec3>().normalize_or_zero();
        let widest = |child: &Self| child.axis.dot(axis).clamp(-1.0, 1.0).acos() + child.half_angle;
        Self {
            min: children.iter().map(|child| child.min).fold(Vec3::MAX, Vec3::min),
            max: children.iter().map(|child| child.max).fold(Vec3::MIN, Vec3::max),
            axis,
            half_angle: children.iter().map(widest).fold(0.0, f32::max),
        }
    }
}

impl Node {
    fn of_children(children: &[ChildBounds]) -> Self {
        /// This margin covers the rounding of an arc cosine near 1.
        const ANGLE_MARGIN: f32 = 2e-3;
        let mut node = Self {
            centre: [[f32::NAN; LANES]; 3],
            half_size: [[0.0; LANES]; 3],
            cone_axis: [[0.0; LANES]; 3],
            cone_sine: [2.0; LANES],
        };
        for (lane, child) in children.iter().enumerate() {
            let rounding = child.min.abs().max(child.max.abs()) * (4.0 * f32::EPSILON);
            set_lane(&mut node.centre, lane, child.min.midpoint(child.max));
            set_lane(&mut node.half_size, lane, (child.max - child.min) * 0.5 + rounding);
            set_lane(&mut node.cone_axis, lane, child.axis);
            if child.half_angle + ANGLE_MARGIN < FRAC_PI_2 {
                node.cone_sine[lane] = (child.half_angle + ANGLE_MARGIN).sin();
            }
        }
        node
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn corners_in(positions: &[Vec3], triangles: &[[u32; 3]]) -> impl Fn(u32) -> [Vec3; 3] + Sync {
        |triangle| triangles[triangle as usize].map(|vertex| positions[vertex as usize])
    }

    #[test]
    fn an_indexed_tree_holds_each_point_once_inside_the_box_of_each_ancestor() {
        for count in [1, 200, 257, 70_000] {
            let position =
                |point: u32| [Vec3::new(1.0, 2.0, 3.0).map(|rate| (point as f32 * rate).sin())];
            let bvh = Bvh::build_indexed(count, position);
            assert_eq!(bvh.levels.last().map(Vec::len), Some(1));
            for (place, &point) in bvh.order.iter().enumerate() {
                let mut child = place / LANES;
                for level in &bvh.levels {
                    let (node, at) = (&level[child / LANES], child % LANES);
                    assert!(
                        (position(point)[0] - lane(&node.centre, at))
                            .abs()
                            .cmple(lane(&node.half_size, at))
                            .all()
                    );
                    child /= LANES;
                }
            }
            let mut held = Vec::new();
            bvh.traverse(
                position,
                |node| {
                    (0..LANES).filter(|&at| !node.centre[0][at].is_nan()).map(|at| 1u64 << at).sum()
                },
                |block| {
                    held.extend_from_slice(&block.primitives[..block.len()]);
                },
            );
            held.sort_unstable();
            assert!(held.into_iter().eq(0..count as u32));
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn every_triangle_is_held_once_inside_the_box_and_cone_of_each_ancestor(
            coordinates in prop::collection::vec(prop::array::uniform3(-1f32..1.0), 3..700),
            is_refitted: bool,
        ) {
            // A height field, so that the cones are narrow enough to matter.
            let points: Vec<_> = coordinates.iter().map(|&[x, y, z]| Vec3::new(x, y, z * 1e-3)).collect();
            let triangles: Vec<_> = (2..points.len() as u32)
                .map(|last| {
                    let [a, b, c] = [0, last - 1, last].map(|index| points[index as usize]);
                    if (b - a).cross(c - a).z > 0.0 { [0, last - 1, last] } else { [0, last, last - 1] }
                })
                .collect();
            let flat = Vec::from_iter(points.iter().map(|point| Vec3::new(point.y, 0.5, -point.x)));
            let bvh = Bvh::build(triangles.len(), corners_in(&flat, &triangles));
            // A refitted tree must bound the new positions as well as a built one does.
            let bvh = if is_refitted { bvh.refit(corners_in(&points, &triangles)) } else { Bvh::build(triangles.len(), corners_in(&points, &triangles)) };
            let mut held = Vec::new();
            for (index, block) in bvh.blocks.iter().enumerate() {
                for slot in 0..block.len() {
                    held.push(block.primitives[slot]);
                    let [a, b, c] = block.corners_of(slot);
                    let normal = (b - a).cross(c - a).normalize();
                    let mut child = index;
                    for level in &bvh.levels {
                        let (node, at) = (&level[child / LANES], child % LANES);
                        let holds = |p: Vec3| (p - lane(&node.centre, at)).abs().cmple(lane(&node.half_size, at)).all();
                        prop_assert!(holds(a) && holds(b) && holds(c));
                        prop_assert!(normal.cross(lane(&node.cone_axis, at)).length() <= node.cone_sine[at]);
                        child /= LANES;
                    }
                    prop_assert_eq!(child, 0);
                }
            }
            held.sort_unstable();
            prop_assert_eq!(held, (0..triangles.len() as u32).collect::<Vec<_>>());
        }
    }
}
