//! Whether a flat outline crosses or touches itself. Edge `i` runs from point `i` to the next.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use glam::DVec2;

/// Up to this many edges, trying every pair is quicker than a sweep.
const FEW: usize = 16;

/// `Greater` where `point` is left of the line from `from` to `to`, and `Equal` on it. Exact.
pub(crate) fn side(from: DVec2, to: DVec2, point: DVec2) -> Ordering {
    let [from, to, point] = [from, to, point].map(|p| robust::Coord { x: p.x, y: p.y });
    robust::orient2d(from, to, point).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

/// Two edges that meet other than at the corner between them, the lower number first. A point
/// within `tolerance` of an edge touches it. Consecutive points must differ.
pub(crate) fn intersecting_edges(points: &[DVec2], tolerance: f64) -> Option<[usize; 2]> {
    let outline = Outline { points, tolerance };
    if points.len() <= FEW { outline.try_every_pair() } else { outline.sweep() }
}

#[derive(Clone, Copy)]
struct Outline<'a> {
    points: &'a [DVec2],
    tolerance: f64,
}

impl Outline<'_> {
    fn next(self, index: usize) -> usize {
        (index + 1) % self.points.len()
    }

    fn ends(self, edge: usize) -> [DVec2; 2] {
        [self.points[edge], self.points[self.next(edge)]]
    }

    fn touches(self, point: DVec2, [from, to]: [DVec2; 2]) -> bool {
        let (along, offset) = (to - from, point - from);
        let t = offset.dot(along) / along.length_squared();
        let in_box = point.cmpge(from.min(to)).all() && point.cmple(from.max(to)).all();
        offset.distance(along * t.clamp(0.0, 1.0)) <= self.tolerance
            || in_box && side(from, to, point).is_eq()
    }

    fn intersection(self, one: usize, other: usize) -> Option<[usize; 2]> {
        let ([a, b], [c, d]) = (self.ends(one), self.ends(other));
        let meet = if self.next(one) == other {
            self.touches(a, [c, d]) || self.touches(d, [a, b])
        } else if self.next(other) == one {
            self.touches(b, [c, d]) || self.touches(c, [a, b])
        } else {
            side(a, b, c) != side(a, b, d) && side(c, d, a) != side(c, d, b)
                || [a, b].into_iter().any(|end| self.touches(end, [c, d]))
                || [c, d].into_iter().any(|end| self.touches(end, [a, b]))
        };
        meet.then(|| [one.min(other), one.max(other)])
    }

    fn try_every_pair(self) -> Option<[usize; 2]> {
        let n = self.points.len();
        (0..n).find_map(|one| (one + 1..n).find_map(|other| self.intersection(one, other)))
    }

    /// Shamos and Hoey's sweep from left to right, in n log n: the first two edges to meet are
    /// neighbours on the sweep line before they do.
    fn sweep(self) -> Option<[usize; 2]> {
        let n = self.points.len();
        let mut order = Vec::from_iter(0..n);
        order.sort_by(|&a, &b| sweep_order(self.points[a], self.points[b]));
        if let Some(pair) = order.windows(2).find(|p| self.points[p[0]] == self.points[p[1]]) {
            return Some([pair[0], pair[1]]);
        }
        let mut active = BTreeSet::new();
        let neighbours = |active: &BTreeSet<ActiveEdge>, edge: ActiveEdge| {
            let below = active.range(..edge).next_back();
            let above = active.range((Excluded(edge), Unbounded)).next();
            [below, above].map(|neighbour| neighbour.map(|edge| edge.index))
        };
        for point in order {
            let edges =
                [(point + n - 1) % n, point].map(|edge| ActiveEdge::new(edge, self.ends(edge)));
            let here = self.points[point];
            for edge in edges.into_iter().filter(|edge| edge.right == here) {
                active.remove(&edge);
                if let [Some(below), Some(above)] = neighbours(&active, edge)
                    && let Some(pair) = self.intersection(below, above)
                {
                    return Some(pair);
                }
            }
            for edge in edges.into_iter().filter(|edge| edge.left == here) {
                let mut beside = neighbours(&active, edge).into_iter().flatten();
                if let Some(pair) = beside.find_map(|other| self.intersection(other, edge.index)) {
                    return Some(pair);
                }
                active.insert(edge);
            }
        }
        None
    }
}

fn sweep_order(a: DVec2, b: DVec2) -> Ordering {
    let [a, b] = [a + 0.0, b + 0.0];
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

/// An edge on the sweep line. Edges that do not cross are ordered from the bottom up.
#[derive(Clone, Copy)]
struct ActiveEdge {
    left: DVec2,
    right: DVec2,
    index: usize,
}

impl ActiveEdge {
    fn new(index: usize, [from, to]: [DVec2; 2]) -> Self {
        let [left, right] = if sweep_order(from, to).is_le() { [from, to] } else { [to, from] };
        Self { left, right, index }
    }

    /// Where this edge lies against one that the sweep met no later.
    fn against(&self, earlier: &Self) -> Ordering {
        let of = |point| side(earlier.left, earlier.right, point);
        of(self.left).then_with(|| of(self.right)).then(self.index.cmp(&earlier.index))
    }
}

impl Ord for ActiveEdge {
    fn cmp(&self, other: &Self) -> Ordering {
        if sweep_order(self.left, other.left).is_ge() {
            self.against(other)
        } else {
            other.against(self).reverse()
        }
    }
}

impl PartialOrd for ActiveEdge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ActiveEdge {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for ActiveEdge {}

#[cfg(test)]
mod tests {
    use glam::{IVec2, dvec2, ivec2};
    use proptest::prelude::*;

    use super::*;

    /// Solves (1−t)A + tB = (1−s)C + sD in whole numbers, and counts what the segments share:
    /// nothing, a point, or more.
    fn shared_points([a, b]: [IVec2; 2], [c, d]: [IVec2; 2]) -> usize {
        let (r, q, w) = (b - a, d - c, c - a);
        let determinant = r.perp_dot(q);
        if determinant != 0 {
            let within = |n: i32| (0..=determinant.abs()).contains(&(n * determinant.signum()));
            return usize::from(within(w.perp_dot(q)) && within(w.perp_dot(r)));
        }
        let [from, to] = [w.dot(r), (d - a).dot(r)];
        let overlap = from.max(to).min(r.dot(r)) - from.min(to).max(0);
        if w.perp_dot(r) != 0 { 0 } else { (overlap + 1).clamp(0, 2) as usize }
    }

    fn edges_meet(points: &[IVec2], [one, other]: [usize; 2]) -> bool {
        let n = points.len();
        let ends = |edge: usize| [points[edge], points[(edge + 1) % n]];
        let adjacent = other - one == 1 || other - one == n - 1;
        shared_points(ends(one), ends(other)) > usize::from(adjacent)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(6000))]

        /// Points in order about a centre make a simple outline, which one stray point may spoil.
        #[test]
        fn both_searches_agree_with_the_equation_of_two_segments(
            grid in prop::collection::vec((-4..5, -4..5), 3..24),
            stray in (0..24usize, -4..5, -4..5),
        ) {
            let mut points: Vec<_> = grid.iter().map(|&(x, y)| ivec2(x, y)).collect();
            let angle = |point: &IVec2| (point.as_dvec2() - dvec2(0.13, 0.29)).to_angle();
            points.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            if let Some(point) = points.get_mut(stray.0) {
                *point = ivec2(stray.1, stray.2);
            }
            points.dedup();
            let n = points.len();
            prop_assume!(n >= 3 && points[0] != points[n - 1]);
            let expected = (0..n).any(|i| (i + 1..n).any(|j| edges_meet(&points, [i, j])));
            let flat: Vec<_> = points.iter().map(|point| point.as_dvec2()).collect();
            let outline = Outline { points: &flat, tolerance: 0.0 };
            for found in [outline.sweep(), outline.try_every_pair()] {
                prop_assert_eq!(found.is_some(), expected);
                prop_assert!(found.is_none_or(|pair| edges_meet(&points, pair)));
            }
        }
    }

    #[test]
    fn one_bent_tooth_is_found_in_a_comb_of_fifty_thousand() {
        let zigzag = (0..=100_000).map(|i| dvec2(f64::from(i % 2) * 1000.0, f64::from(i)));
        let mut comb: Vec<_> = zigzag.chain([dvec2(-1.0, 1e5), dvec2(-1.0, 0.0)]).collect();
        assert_eq!(intersecting_edges(&comb, 0.0), None);
        comb[70_001].y += 2.5;
        let pair = intersecting_edges(&comb, 0.0).unwrap();
        assert!(pair.iter().all(|edge| (70_000..70_004).contains(edge)), "{pair:?}");
    }
}
