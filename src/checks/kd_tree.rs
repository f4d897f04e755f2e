//! An implicit k-d tree of numbered points: the median splits the rest along x, y and z in turn.

use std::cmp::Ordering;
use std::ops::Range;

use glam::DVec3;

use crate::geometry::bounds::Bounds;

/// A search finds only the points that are shown, and skips the branches that have none.
pub(super) struct KdTree {
    nodes: Vec<Node>,
    /// The node of each number that has a point.
    places: Vec<Option<usize>>,
}

struct Node {
    point: DVec3,
    number: usize,
    is_shown: bool,
    shown_in_branch: i32,
}

impl KdTree {
    /// The numbers are less than `count`. Every point begins hidden.
    pub fn new(mut points: Vec<(DVec3, usize)>, count: usize) -> Self {
        fn build(points: &mut [(DVec3, usize)], axis: usize) {
            if points.len() > 1 {
                let (low, _, high) = points.select_nth_unstable_by(points.len() / 2, |a, b| {
                    a.0[axis].total_cmp(&b.0[axis])
                });
                build(low, (axis + 1) % 3);
                build(high, (axis + 1) % 3);
            }
        }
        build(&mut points, 0);
        let mut places = vec![None; count];
        points.iter().zip(0..).for_each(|(point, place)| places[point.1] = Some(place));
        let node = |(point, number)| Node { point, number, is_shown: false, shown_in_branch: 0 };
        Self { nodes: points.into_iter().map(node).collect(), places }
    }

    pub fn show(&mut self, number: usize) {
        self.set_shown(number, true);
    }

    pub fn hide(&mut self, number: usize) {
        self.set_shown(number, false);
    }

    fn set_shown(&mut self, number: usize, is_shown: bool) {
        let Some(place) = self.places[number] else { return };
        let was_shown = std::mem::replace(&mut self.nodes[place].is_shown, is_shown);
        let mut branch = 0..self.nodes.len();
        loop {
            let middle = branch.start + branch.len() / 2;
            self.nodes[middle].shown_in_branch += i32::from(is_shown) - i32::from(was_shown);
            branch = match place.cmp(&middle) {
                Ordering::Less => Range { end: middle, ..branch },
                Ordering::Greater => Range { start: middle + 1, ..branch },
                Ordering::Equal => return,
            };
        }
    }

    pub fn visit(&self, within: Bounds, each: &mut impl FnMut(DVec3, usize)) {
        fn descend(
            nodes: &[Node],
            axis: usize,
            within: Bounds,
            each: &mut impl FnMut(DVec3, usize),
        ) {
            let middle = nodes.len() / 2;
            let Some(&Node { point, number, is_shown, shown_in_branch: 1.. }) = nodes.get(middle)
            else {
                return;
            };
            if is_shown && within.contains(point) {
                each(point, number);
            }
            if within.min[axis] <= point[axis] {
                descend(&nodes[..middle], (axis + 1) % 3, within, each);
            }
            if within.max[axis] >= point[axis] {
                descend(&nodes[middle + 1..], (axis + 1) % 3, within, each);
            }
        }
        descend(&self.nodes, 0, within, each);
    }
}
