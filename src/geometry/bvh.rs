//! A bounding volume hierarchy, sixteen wide so that one vector instruction serves a whole node.
//!
//! A *block* holds sixteen neighbouring triangles. A *node* describes sixteen children, each by a
//! box and a *cone* that holds all its normals. The tree is implicit: lane `l` of node `n`
//! describes child `16 n + l` of the level below, and the children of level 0 are the blocks.

use glam::Vec3;
use rayon::prelude::*;

pub(crate) const LANES: usize = 16;

/// One vector for each lane, as rows of x, y and z.
pub(crate) type Vec3Lanes = [[f32; LANES]; 3];

#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Block {
    /// Unused lanes hold NaN, which fails every test.
    pub corners: [Vec3Lanes; 3],
    pub triangles: [u32; LANES],
}

#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Node {
    /// Unused lanes hold NaN.
    pub centre: Vec3Lanes,
    pub half_size: Vec3Lanes,
    pub cone_axis: Vec3Lanes,
    /// The sine of the cone's half angle, and above 1 where no cone holds the normals.
    pub cone_sine: [f32; LANES],
}

#[derive(Debug, Default)]
pub(crate) struct Bvh {
    pub blocks: Vec<Block>,
    /// From the bottom up. The last level has one node, and an empty tree has no level.
    pub levels: Vec<Vec<Node>>,
}

#[inline(always)]
pub(crate) fn set_lane(lanes: &mut Vec3Lanes, lane: usize, value: Vec3) {
    [lanes[0][lane], lanes[1][lane], lanes[2][lane]] = value.to_array();
}

#[inline(always)]
pub(crate) fn lane(lanes: &Vec3Lanes, lane: usize) -> Vec3 {
    Vec3::new(lanes[0][lane], lanes[1][lane], lanes[2][lane])
}

impl Block {
    /// Gathers up to sixteen triangles by their indices.
    #[inline]
    pub fn gather(
        points: &[Vec3],
        triangles: &[[u32; 3]],
        chosen: impl Iterator<Item = u32>,
    ) -> Self {
        let mut block = Self { corners: [[[f32::NAN; LANES]; 3]; 3], triangles: [u32::MAX; LANES] };
        for (lane, triangle) in (0..LANES).zip(chosen) {
            block.triangles[lane] = triangle;
            for (corner, point) in block.corners.iter_mut().zip(triangles[triangle as usize]) {
                set_lane(corner, lane, points[point as usize]);
            }
        }
        block
    }

    /// Brings the corners into the cache, by reading one float of each line.
    #[inline(always)]
    pub fn prefetch(&self) {
        let rows = self.corners.as_flattened().iter();
        std::hint::black_box(rows.fold(0, |all, row| all | row[0].to_bits()));
    }

    pub fn triangle(&self, index: usize) -> [Vec3; 3] {
        [0, 1, 2].map(|corner| lane(&self.corners[corner], index))
    }

    /// How many lanes are in use.
    pub fn len(&self) -> usize {
        self.triangles.partition_point(|&triangle| triangle != u32::MAX)
    }
}

impl Bvh {
    pub fn build(points: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let mut order: Vec<(Vec3, u32)> = triangles
            .par_iter()
            .enumerate()
            .map(|(index, triangle)| {
                (triangle.iter().map(|&p| points[p as usize]).sum(), index as u32)
            })
            .collect();
        median_split(&mut order);
        let blocks: Vec<_> = order
            .par_chunks(LANES)
            .map(|chunk| Block::gather(points, triangles, chunk.iter().map(|item| item.1)))
            .collect();
        drop(order);
        let mut children: Vec<_> = blocks.par_iter().map(ChildBounds::of_block).collect();
        let mut levels = Vec::new();
        while !children.is_empty() {
            levels.push(children.chunks(LANES).map(Node::describe).collect());
            if children.len() <= LANES {
                break;
            }
            children = children.chunks(LANES).map(ChildBounds::of_children).collect();
        }
        Self { blocks, levels }
    }
}

/// Orders triangles by their centres so that every aligned run of 16, 256, ... is compact.
fn median_split(items: &mut [(Vec3, u32)]) {
    /// Below this, handing work to another thread costs more than it saves.
    const PARALLEL: usize = 1 << 13;
    /// A sample of this many centres finds the longest axis well enough.
    const SAMPLE: usize = 256;
    if items.len() <= LANES {
        return;
    }
    let child = LANES.pow((items.len() - 1).ilog(LANES));
    let middle = items.len().div_ceil(child).div_ceil(2) * child;
    let sample = items.iter().step_by(items.len().div_ceil(SAMPLE));
    let (min, max) =
        sample.fold((Vec3::MAX, Vec3::MIN), |(min, max), item| (min.min(item.0), max.max(item.0)));
    match (max - min).max_position() {
        0 => items.select_nth_unstable_by(middle, |a, b| a.0.x.total_cmp(&b.0.x)),
        1 => items.select_nth_unstable_by(middle, |a, b| a.0.y.total_cmp(&b.0.y)),
        _ => items.select_nth_unstable_by(middle, |a, b| a.0.z.total_cmp(&b.0.z)),
    };
    let (low, high) = items.split_at_mut(middle);
    if middle > PARALLEL {
        rayon::join(|| median_split(low), || median_split(high));
    } else {
        median_split(low);
        median_split(high);
    }
}

/// What a node's lane says of one child.
#[derive(Clone, Copy)]
struct ChildBounds {
    min: Vec3,
    max: Vec3,
    axis: Vec3,
    half_angle: f32,
}

impl ChildBounds {
    fn of_block(block: &Block) -> Self {
        let triangles = (0..block.len()).map(|index| block.triangle(index));
        let mut normals = [Vec3::ZERO; LANES];
        let (mut min, mut max) = (Vec3::MAX, Vec3::MIN);
        for (normal, [a, b, c]) in normals.iter_mut().zip(triangles) {
            (min, max) = (min.min(a).min(b).min(c), max.max(a).max(b).max(c));
            let [a, b, c] = [a, b, c].map(Vec3::as_dvec3);
            *normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
        }
        let axis = normals.iter().sum::<Vec3>().normalize_or_zero();
        let cosines =
            normals.iter().filter(|&&normal| normal != Vec3::ZERO).map(|normal| normal.dot(axis));
        let half_angle = cosines.fold(1.0, f32::min).max(-1.0).acos();
        Self { min, max, axis, half_angle }
    }

    fn of_children(children: &[Self]) -> Self {
        let axis = children.iter().map(|child| child.axis).sum::<Vec3>().normalize_or_zero();
        let reach = |child: &Self| child.axis.dot(axis).clamp(-1.0, 1.0).acos() + child.half_angle;
        Self {
            min: children.iter().map(|child| child.min).fold(Vec3::MAX, Vec3::min),
            max: children.iter().map(|child| child.max).fold(Vec3::MIN, Vec3::max),
            axis,
            half_angle: children.iter().map(reach).fold(0.0, f32::max),
        }
    }
}

impl Node {
    fn describe(children: &[ChildBounds]) -> Self {
        /// Covers the rounding of an arc cosine near 1.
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
            if child.half_angle + ANGLE_MARGIN < std::f32::consts::FRAC_PI_2 {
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

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn every_triangle_is_held_once_inside_the_box_and_cone_of_each_ancestor(
            coordinates in prop::collection::vec(prop::array::uniform3(-1f32..1.0), 3..700),
        ) {
            // A height field, so that the cones are narrow enough to matter.
            let points: Vec<_> = coordinates.iter().map(|&[x, y, z]| Vec3::new(x, y, z * 1e-3)).collect();
            let triangles: Vec<_> = (2..points.len() as u32)
                .map(|last| {
                    let [a, b, c] = [0, last - 1, last].map(|index| points[index as usize]);
                    if (b - a).cross(c - a).z > 0.0 { [0, last - 1, last] } else { [0, last, last - 1] }
                })
                .collect();
            let bvh = Bvh::build(&points, &triangles);
            let mut held = Vec::new();
            for (index, block) in bvh.blocks.iter().enumerate() {
                for slot in 0..block.len() {
                    held.push(block.triangles[slot]);
                    let [a, b, c] = block.triangle(slot);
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
