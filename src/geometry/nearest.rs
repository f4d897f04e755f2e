//! The distance from a point to a triangle, and to the nearest triangle of a tree.

use std::ops::Range;

use glam::DVec3;

use super::bounds::Bounds;
use super::obb_tree::{LEAF_POINTS, ObbTree, ROOT};
use super::simd::lanes_in;

/// A triangle whose angle has a smaller sine than this has no normal to trust, and is its edges.
const COLLINEAR: f64 = 1e-8;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Nearest {
    pub triangle: u32,
    pub distance: f64,
}

/// A triangle may have collapsed to a segment or a point.
#[inline]
pub(crate) fn distance_squared(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (ab, ca) = (b - a, a - c);
    let normal = ca.cross(ab);
    let area_squared = normal.length_squared();
    let has_plane =
        area_squared > COLLINEAR * COLLINEAR * ab.length_squared() * ca.length_squared();
    let mut least = f64::INFINITY;
    for (edge, offset) in [(ab, point - a), (c - b, point - b), (ca, point - c)] {
        // The nearest place is on an edge only if the point lies beyond that edge.
        if !has_plane || edge.cross(offset).dot(normal) < 0.0 {
            let along = offset.dot(edge) / (edge.length_squared() + f64::MIN_POSITIVE);
            least = least.min(offset.distance_squared(edge * along.clamp(0.0, 1.0)));
        }
    }
    if least < f64::INFINITY {
        return least;
    }
    let height = (point - a).dot(normal);
    height / area_squared * height
}

impl ObbTree {
    /// Searches outward from the triangle `start`, so it is quickest where that is near. Any
    /// triangle within `zero` ends the search, and has the distance 0.
    pub fn nearest(&self, point: DVec3, start: u32, zero: f64) -> Nearest {
        let least = distance_squared(point, self.corners(start));
        let mut search = Search { tree: self, point, zero: zero * zero, triangle: start, least };
        let mut node = self.leaf_of(start);
        search.visit(node, 0.0);
        while node > ROOT && search.least > search.zero {
            search.visit(node ^ 1, self.boxes[node ^ 1].distance_squared(point));
            node /= 2;
        }
        let distance = if search.least > search.zero { search.least.sqrt() } else { 0.0 };
        Nearest { triangle: search.triangle, distance }
    }
}

/// All distances here are squared.
struct Search<'a> {
    tree: &'a ObbTree,
    point: DVec3,
    zero: f64,
    triangle: u32,
    least: f64,
}

impl Search<'_> {
    #[inline(always)]
    fn visit(&mut self, node: usize, to_box: f64) {
        // Within `zero` of the best so far, a box could improve on it only by rounding.
        if to_box + self.zero < self.least {
            self.descend(node);
        }
    }

    /// The triangle with the nearest box goes first, since it mostly rules out the rest. A mask of
    /// the others takes the place of a branch for each, which would often be mispredicted.
    fn search_leaf(&mut self, triangles: Range<u32>) {
        let Self { tree, point, .. } = *self;
        let mut to_boxes = [0.0; LEAF_POINTS];
        let (mut nearest, mut to_nearest) = (0, f64::INFINITY);
        let to_boxes = &mut to_boxes[..triangles.len()];
        for (place, to_box) in to_boxes.iter_mut().enumerate() {
            let Bounds { min, max } =
                Bounds::of_triangle(tree.corners(triangles.start + place as u32));
            *to_box = (min - point).max(point - max).max(DVec3::ZERO).length_squared();
            nearest = std::hint::select_unpredictable(*to_box < to_nearest, place, nearest);
            to_nearest = if *to_box < to_nearest { *to_box } else { to_nearest };
        }
        if to_nearest >= self.least {
            return;
        }
        self.test(triangles.start + nearest as u32);
        let near =
            to_boxes.iter().rfold(0u64, |mask, &to_box| mask << 1 | u64::from(to_box < self.least));
        for place in lanes_in(near & !(1 << nearest)) {
            self.test(triangles.start + place as u32);
        }
    }

    #[inline(always)]
    fn test(&mut self, triangle: u32) {
        if triangle != self.triangle {
            let distance = distance_squared(self.point, self.tree.corners(triangle));
            if distance < self.least {
                (self.triangle, self.least) = (triangle, distance);
            }
        }
    }

    fn descend(&mut self, node: usize) {
        let Self { tree, point, .. } = *self;
        if tree.is_leaf(node) {
            return self.search_leaf(tree.range(node));
        }
        let child = |child: usize| (child, tree.boxes[child].distance_squared(point));
        let (left, right) = (child(2 * node), child(2 * node + 1));
        let (near, far) = if left.1 <= right.1 { (left, right) } else { (right, left) };
        self.visit(near.0, near.1);
        self.visit(far.0, far.1);
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_nearest_place_is_in_the_face_on_an_edge_or_at_a_corner() {
        let triangle = [DVec3::ZERO, DVec3::X * 4.0, DVec3::Y * 4.0];
        let cases = [([1, 1, 3], 9.0), ([2, -3, 4], 25.0), ([3, 3, 0], 2.0), ([6, -1, 2], 9.0)];
        for (point, expected) in cases {
            assert_eq!(distance_squared(point.map(f64::from).into(), triangle), expected);
        }
        assert_eq!(distance_squared(dvec3(1.0, 2.0, 2.0), [DVec3::ZERO; 3]), 9.0);
    }

    #[test]
    fn a_point_in_line_with_a_collapsed_triangle_is_not_in_it() {
        for step in 1..200 {
            let along = dvec3(0.1, 0.7, f64::from(step).sin());
            let found = distance_squared(along * 9.0, [0.3, 1.1, 2.0].map(|at| along * at));
            assert!((found.sqrt() / along.length() - 7.0).abs() < 1e-12);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(60))]

        #[test]
        fn the_tree_agrees_with_trying_every_triangle_from_any_start(
            triangles in prop::collection::vec(prop::array::uniform9(-1.0..1.0), 1..400),
            size in prop::sample::select(vec![[0.0, 0.0], [0.1, 0.1], [1.0, 1e-4], [0.5, 0.0]]),
            points in prop::collection::vec(prop::array::uniform3(-2.0..2.0), 20),
            start: u32,
        ) {
            let positions = Vec::from_iter(triangles.iter().flat_map(|numbers| {
                let [a, b, c] = [0, 3, 6].map(|at| DVec3::from_slice(&numbers[at..]));
                [a, a + b * size[0], a + c * size[1]]
            }));
            let indices = Vec::from_iter((0..triangles.len() as u32).map(|at| [0, 1, 2].map(|corner| 3 * at + corner)));
            let tree = ObbTree::build(&indices, |vertex| positions[vertex as usize]);
            for point in points.into_iter().map(DVec3::from) {
                let all = positions.as_chunks().0.iter().map(|&corners| distance_squared(point, corners));
                let found = tree.nearest(point, start % indices.len() as u32, 0.0);
                prop_assert!((found.distance - all.fold(f64::MAX, f64::min).sqrt()).abs() < 1e-14);
                prop_assert_eq!(distance_squared(point, tree.corners(found.triangle)).sqrt(), found.distance);
            }
        }
    }
}
