//! How often segments cross, by Balaban's division into strips.
//!
//! Of the segments that span a strip, some do not cross in it, and so have an order from the bottom
//! up: a *staircase*. Two binary searches tell how many steps any other segment crosses. The others
//! are then counted among themselves, in each half of the strip.

use glam::DVec2;

/// The coordinates are whole numbers, so heights closer than this differ only by rounding.
const TOLERANCE: f64 = 1e-3;

/// Counts the crossings, and the left ends that lie within another segment. Equal segments count as
/// one. It stops soon after the count passes `most`.
pub(super) fn count(segments: impl Iterator<Item = [DVec2; 2]>, most: u64) -> u64 {
    // The turn leaves no ordinary segment vertical, and no ordinary crossing on a strip's border.
    let turn = DVec2::from_angle(0.618_034);
    let mut segments: Vec<_> = segments
        .map(|ends| ends.map(|end| turn.rotate(end)))
        .filter(|[a, b]| a.x != b.x)
        .map(|[a, b]| Segment {
            left: if a.x < b.x { a } else { b },
            right: if a.x < b.x { b } else { a },
        })
        .collect();
    segments.sort_unstable_by_key(|Segment { left, right }| {
        [left.x, left.y, right.x, right.y].map(f64::to_bits)
    });
    segments.dedup();
    let mut borders = Vec::from_iter(segments.iter().flat_map(|one| [one.left.x, one.right.x]));
    borders.sort_unstable_by(f64::total_cmp);
    borders.dedup();
    count_in_strip(&borders, segments, most)
}

#[derive(Clone, Copy, PartialEq)]
struct Segment {
    left: DVec2,
    right: DVec2,
}

impl Segment {
    /// The point at `x`, or the nearer end.
    fn at(self, x: f64) -> DVec2 {
        let Self { left, right } = self;
        if x <= left.x {
            left
        } else if x >= right.x {
            right
        } else {
            DVec2::new(x, left.y + (right.y - left.y) * ((x - left.x) / (right.x - left.x)))
        }
    }
}

/// The strip runs from the first border to the last, and every segment reaches into it.
fn count_in_strip(borders: &[f64], mut segments: Vec<Segment>, most: u64) -> u64 {
    let &[from, .., to] = borders else { return 0 };
    let mut count = 0;
    while segments.len() > 1 && count <= most {
        let staircase = take_staircase(&mut segments, from, to);
        let steps: u64 = segments.iter().map(|&one| steps_met(&staircase, one, from, to)).sum();
        count += steps;
        // Another staircase is worth taking while the crossings pay for it.
        if borders.len() > 2 && steps < segments.len() as u64 {
            let middle = borders.len() / 2;
            let left = segments.iter().filter(|one| one.left.x < borders[middle]);
            let left = left.copied().collect();
            count += count_in_strip(&borders[..=middle], left, most.saturating_sub(count));
            segments.retain(|one| one.right.x > borders[middle]);
            if count <= most {
                count += count_in_strip(&borders[middle..], segments, most - count);
            }
            break;
        }
    }
    count
}

fn take_staircase(segments: &mut Vec<Segment>, from: f64, to: f64) -> Vec<Segment> {
    let spanning = segments.extract_if(.., |one| one.left.x <= from && one.right.x >= to);
    let mut spanning = Vec::from_iter(spanning.map(|one| (one.at(from).y, one.at(to).y, one)));
    spanning.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (mut staircase, mut top) = (Vec::new(), f64::MIN);
    for (_, height, segment) in spanning {
        if height >= top - TOLERANCE {
            top = top.max(height);
            staircase.push(segment);
        } else {
            segments.push(segment);
        }
    }
    staircase
}

fn steps_met(staircase: &[Segment], segment: Segment, from: f64, to: f64) -> u64 {
    let [left, right] = [from, to].map(|x| {
        let point = segment.at(x);
        let below = |y: f64| staircase.partition_point(|step| step.at(point.x).y < y);
        below(point.y - TOLERANCE)..below(point.y + TOLERANCE)
    });
    let touched = if segment.left.x > from { left.len() } else { 0 };
    (touched + right.start.saturating_sub(left.end) + left.start.saturating_sub(right.end)) as u64
}

#[cfg(test)]
mod tests {
    use glam::dvec2;
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::crossing::side;
    use crate::geometry::polygon::cyclic_pairs;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn the_count_is_that_of_trying_every_pair(
            points in prop::collection::vec((0..1 << 29, 0..1 << 29), 3..60),
        ) {
            let point = |(x, y): (i32, i32)| dvec2(x.into(), y.into());
            let points = Vec::from_iter(points.into_iter().map(point));
            let edges = Vec::from_iter(cyclic_pairs(&points));
            let parts = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| {
                side(a, b, c).is_ne() && side(a, b, c) == side(a, b, d).reverse()
            };
            let pairs = edges.iter().flat_map(|&one| edges.iter().map(move |&other| (one, other)));
            let twice = pairs.filter(|&(one, other)| parts(one, other) && parts(other, one));
            prop_assert_eq!(2 * count(edges.iter().copied(), u64::MAX), twice.count() as u64);
        }
    }

    #[test]
    fn a_lattice_crosses_at_every_node_however_often_it_is_drawn() {
        let bars = (1..=40)
            .map(f64::from)
            .flat_map(|at| [[dvec2(at, 0.0), dvec2(at, 41.0)], [dvec2(0.0, at), dvec2(41.0, at)]]);
        assert_eq!(count(bars.clone().chain(bars.clone()), u64::MAX), 1600);
        assert!(count(bars, 100) > 100);
    }

    #[test]
    fn segments_within_each_other_on_one_line_count() {
        let nested = (1..=100).map(f64::from).map(|half| [dvec2(-half, 0.0), dvec2(half, 0.0)]);
        assert!((4000..=4950).contains(&count(nested, u64::MAX)));
    }
}
