//! A binary tree of oriented boxes about triangles, in double precision: the OBBTree of Gottschalk,
//! Lin and Manocha. Unlike the BVH that draws, it fits long slivers closely in any direction.
//!
//! The tree is complete and implicit: the root is node 1, and node `n` has the children `2n` and
//! `2n + 1`. A segment is held as a triangle whose last two vertices are one, and a point has one
//! vertex three times.

use std::ops::Range;

use glam::{DMat3, DVec3};

use super::bounds::Bounds;
use super::median::{self, Centre};
use super::obb::Obb;
use crate::parallel;

pub(crate) const ROOT: usize = 1;
/// A leaf has at most this many triangles, and about half as many at least.
const LEAF_TRIANGLES: usize = 8;
/// Points are quicker to test than triangles, and far more numerous.
pub(super) const LEAF_POINTS: usize = 24;
/// A box is fitted about the boxes this many levels below it, or else about its triangles.
const FITTED_LEVELS: u32 = 3;

/// Triangles and vertices are renumbered, so that neighbours in space are neighbours in memory.
#[derive(Debug)]
pub(crate) struct ObbTree {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// The index that each position was given with.
    pub given_vertices: Vec<u32>,
    /// The index that each triangle was given with.
    pub given_triangles: Vec<u32>,
    /// The box of each node.
    pub boxes: Vec<Obb>,
    depth: u32,
}

impl ObbTree {
    pub fn build(given: &[[u32; 3]], position: impl Fn(u32) -> DVec3 + Sync) -> Self {
        let is_cloud = given.iter().all(|&[a, b, _]| a == b);
        let leaves = given.len().div_ceil(if is_cloud { LEAF_POINTS } else { LEAF_TRIANGLES });
        let mut tree = Self {
            positions: Vec::new(),
            triangles: vec![[0; 3]; given.len()],
            given_vertices: Vec::new(),
            given_triangles: Vec::new(),
            boxes: Vec::new(),
            depth: leaves.next_power_of_two().ilog2(),
        };
        let origin = given.get(given.len() / 2).map_or(DVec3::ZERO, |middle| position(middle[0]));
        let mut centres = parallel::map(given.len(), |index| Centre {
            position: given[index].iter().map(|&at| position(at) - origin).sum::<DVec3>().as_vec3(),
            index: index as u32,
        });
        tree.split(ROOT, &mut centres);
        tree.given_triangles = centres.into_iter().map(|centre| centre.index).collect();
        tree.renumber_vertices(given);
        tree.positions =
            parallel::map(tree.given_vertices.len(), |at| position(tree.given_vertices[at]));
        tree.fit_boxes();
        tree
    }

    #[inline]
    pub fn is_leaf(&self, node: usize) -> bool {
        node >> self.depth != 0
    }

    /// The triangles under a node.
    #[inline]
    pub fn range(&self, node: usize) -> Range<u32> {
        let level = node.ilog2();
        let start = |place: usize| ((place as u64 * self.triangles.len() as u64) >> level) as u32;
        start(node - (1 << level))..start(node - (1 << level) + 1)
    }

    pub fn leaf_of(&self, triangle: u32) -> usize {
        let place = (((u64::from(triangle) + 1) << self.depth) - 1) / self.triangles.len() as u64;
        (1 << self.depth) + place as usize
    }

    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        let [a, b, c] = self.triangles[triangle as usize];
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    /// Splits at the median of the longest axis, down to the leaves.
    fn split(&self, node: usize, centres: &mut [Centre]) {
        if self.is_leaf(node) {
            return;
        }
        let (min, max) = median::extremes(centres.iter().map(|centre| centre.position));
        let middle = self.range(2 * node).len();
        let [low, high] = median::split(centres, (max - min).max_position(), middle);
        if middle > median::MIN_PARALLEL {
            parallel::join(|| self.split(2 * node, low), || self.split(2 * node + 1, high));
        } else {
            self.split(2 * node, low);
            self.split(2 * node + 1, high);
        }
    }

    fn renumber_vertices(&mut self, given: &[[u32; 3]]) {
        const UNUSED: u32 = u32::MAX;
        let count = given.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
        let mut numbers = vec![UNUSED; count];
        for (triangle, &index) in self.triangles.iter_mut().zip(&self.given_triangles) {
            for (corner, vertex) in triangle.iter_mut().zip(given[index as usize]) {
                let number = &mut numbers[vertex as usize];
                if *number == UNUSED {
                    *number = self.given_vertices.len() as u32;
                    self.given_vertices.push(vertex);
                }
                *corner = *number;
            }
        }
    }

    fn fit_boxes(&mut self) {
        const BOXES_PER_TASK: usize = 64;
        let mut boxes = vec![Obb::default(); 2 << self.depth];
        if self.triangles.is_empty() {
            self.boxes = boxes;
            return;
        }
        let hints_of = |triangle: u32| AxisHints::of(self.corners(triangle));
        let mut hints = parallel::map(1 << self.depth, |place| {
            let Range { start, end } = self.range((1 << self.depth) + place);
            (start + 1..end).map(hints_of).fold(hints_of(start), AxisHints::union)
        });
        for level in (0..=self.depth).rev() {
            let first = 1 << level;
            let (upper, lower) = boxes.split_at_mut(2 * first);
            let fit = |node: usize| {
                let rotation = hints[node - first].rotation();
                if level + FITTED_LEVELS > self.depth {
                    let corners = self.range(node).flat_map(|triangle| self.corners(triangle));
                    Obb::about_points(rotation, corners)
                } else {
                    let inner = &lower[(node << FITTED_LEVELS) - 2 * first..];
                    Obb::about_boxes(rotation, &inner[..1 << FITTED_LEVELS])
                }
            };
            let tasks = upper[first..].chunks_mut(BOXES_PER_TASK).enumerate();
            parallel::for_each(tasks, |(task, boxes)| {
                for (place, obb) in boxes.iter_mut().enumerate() {
                    *obb = fit(first + task * BOXES_PER_TASK + place);
                }
            });
            hints = parallel::map(first / 2, |pair| hints[2 * pair].union(hints[2 * pair + 1]));
        }
        self.boxes = boxes;
    }
}

/// What decides the axes of a node's box.
#[derive(Clone, Copy)]
struct AxisHints {
    /// The sum of the normals, each turned to agree with the rest.
    normal: DVec3,
    longest_edge: DVec3,
    bounds: Bounds,
}

fn longer(a: DVec3, b: DVec3) -> DVec3 {
    if a.length_squared() >= b.length_squared() { a } else { b }
}

impl AxisHints {
    fn of(corners @ [a, b, c]: [DVec3; 3]) -> Self {
        Self {
            normal: (b - a).cross(c - a),
            longest_edge: longer(longer(b - a, c - b), a - c),
            bounds: Bounds::of_triangle(corners),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            normal: self.normal + other.normal * self.normal.dot(other.normal).signum(),
            longest_edge: longer(self.longest_edge, other.longest_edge),
            bounds: self.bounds.union(other.bounds),
        }
    }

    /// One axis follows the normal. Another follows the slivers, or else the file's own axes, along
    /// which the nodes are split.
    fn rotation(&self) -> DMat3 {
        let Some(normal) = self.normal.try_normalize() else { return DMat3::IDENTITY };
        let size = self.bounds.size();
        let has_slivers = 2.0 * self.longest_edge.length_squared() > size.length_squared();
        let along = if has_slivers { self.longest_edge } else { DVec3::AXES[size.max_position()] };
        // The second cross product mends the first where its factors were nearly parallel.
        let along = normal.cross(along).cross(normal).try_normalize();
        let along = along.unwrap_or_else(|| normal.any_orthonormal_vector());
        DMat3::from_cols(along, normal.cross(along), normal).transpose()
    }
}
