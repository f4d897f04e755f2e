//! A bounding volume hierarchy of screen polygons, whose volumes are convex hulls.
//!
//! Boxes cannot tell long thin triangles apart: in a fan, each one's box meets a quarter of the
//! others. The hull of a sector of the fan meets only its neighbours.

use glam::{DVec2, DVec3, DVec4};

use smallvec::SmallVec;

use super::budget::{Budget, POLYGON_TEST, Stopped};
use super::pieces::{DepthPlane, Piece, ScreenPolygon, boxes_meet};
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::geometry::polygon::cyclic_pairs;
use crate::parallel;
use crate::progress::Progress;

const MAX_CORNERS: usize = 8;
const LEAF_SIZE: usize = 8;

/// A convex polygon whose corners run as a screen polygon's do.
type Hull = SmallVec<[DVec2; MAX_CORNERS]>;

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    /// The index of the polygon's piece.
    pub piece: u32,
    pub polygon: &'a ScreenPolygon,
    pub plane: &'a DepthPlane,
}

pub(super) struct HullTree<'a> {
    bounds: Bounds,
    hull: Hull,
    /// No polygon hides a point that is on this plane or nearer.
    front: Plane,
    content: Content<'a>,
}

enum Content<'a> {
    Leaf(Vec<Item<'a>>),
    Halves(Box<[HullTree<'a>; 2]>),
}

impl<'a> HullTree<'a> {
    /// The tree of the pieces' polygons, if there are any.
    pub fn new(pieces: &'a [Piece]) -> Option<Self> {
        let mut items = Vec::from_iter(pieces.iter().zip(0..).flat_map(|(whole, piece)| {
            whole.polygons.iter().map(move |polygon| Item { piece, polygon, plane: &whole.plane })
        }));
        (!items.is_empty()).then(|| Self::of(&mut items))
    }

    fn of(items: &mut [Item<'a>]) -> Self {
        let front = front_of(items);
        if items.len() <= LEAF_SIZE {
            let boxes = items.iter().map(|item| item.polygon.bounds);
            let bounds = boxes.fold(items[0].polygon.bounds, Bounds::union);
            let corners = items.iter().flat_map(|item| &item.polygon.corners);
            let hull = hull_about(corners.map(|corner| corner.truncate()).collect());
            return Self { bounds, hull, front, content: Content::Leaf(items.to_vec()) };
        }
        let (first, second) = divide(items);
        let (first, second) = parallel::join(|| Self::of(first), || Self::of(second));
        Self {
            bounds: first.bounds.union(second.bounds),
            hull: hull_about([&first.hull[..], &second.hull[..]].concat()),
            front,
            content: Content::Halves(Box::new([first, second])),
        }
    }

    /// Visits the polygons of the leaves that `may_hold` leads to.
    fn search(&self, may_hold: &impl Fn(&Self) -> bool, visit: &mut impl FnMut(Item<'a>)) {
        if may_hold(self) {
            match &self.content {
                Content::Leaf(items) => items.iter().copied().for_each(visit),
                Content::Halves(halves) => {
                    halves.iter().for_each(|half| half.search(may_hold, visit))
                }
            }
        }
    }

    /// Visits at least the polygons that come within `margin` pixels of a segment of screen space
    /// and are in front of it there.
    pub fn visit_in_front_of(
        &self,
        ends: [DVec3; 2],
        margin: f64,
        mut visit: impl FnMut(Item<'a>),
    ) {
        let bounds =
            Bounds { min: ends[0].min(ends[1]) - margin, max: ends[0].max(ends[1]) + margin };
        let may_hold = |node: &Self| {
            let clip = |ends, edge: Plane| Plane { d: edge.d + margin, ..edge }.clip_segment(ends);
            boxes_meet(node.bounds, bounds)
                && edge_planes(&node.hull)
                    .try_fold(ends, clip)
                    .is_some_and(|within| within.iter().any(|&end| node.front.value(end) < 0.0))
        };
        self.search(&may_hold, &mut visit);
    }

    /// Visits the polygons that overlap one by more than `tolerance` pixels.
    fn visit_overlapping(
        &self,
        polygon: &ScreenPolygon,
        tolerance: f64,
        mut visit: impl FnMut(Item<'a>),
    ) {
        let own_edges = SmallVec::<[Plane; 4]>::from_iter(polygon.edge_planes());
        let may_hold = |node: &Self| {
            let parts_hull =
                |edge: &Plane| node.hull.iter().all(|at| edge.value(at.extend(0.0)) <= tolerance);
            let parts_polygon =
                |edge: Plane| polygon.corners.iter().all(|&at| edge.value(at) <= tolerance);
            boxes_meet(node.bounds, polygon.bounds)
                && !own_edges.iter().any(parts_hull)
                && !edge_planes(&node.hull).any(parts_polygon)
        };
        self.search(&may_hold, &mut |item| {
            if item.polygon.overlaps(polygon, tolerance) {
                visit(item);
            }
        });
    }
}

/// For each piece, the later ones that overlap it by more than `tolerance` pixels, in order.
pub(super) fn later_overlapping(
    pieces: &[Piece],
    tolerance: f64,
    budget: &Budget,
    progress: &Progress,
) -> Result<Vec<Vec<u32>>, Stopped> {
    let Some(tree) = HullTree::new(pieces) else { return Ok(Vec::new()) };
    parallel::try_map(pieces.len(), &|index| {
        let mut later = Vec::new();
        for polygon in &pieces[index].polygons {
            progress.check()?;
            let mut found = 0;
            tree.visit_overlapping(polygon, tolerance, |item| {
                found += 1;
                if item.piece as usize > index {
                    later.push(item.piece);
                }
            });
            // Each pair is found from both sides.
            budget.spend(found * POLYGON_TEST / 2)?;
        }
        later.sort_unstable();
        later.dedup();
        Ok(later)
    })
}

fn edge_planes(hull: &[DVec2]) -> impl Iterator<Item = Plane> {
    cyclic_pairs(hull).filter_map(ScreenPolygon::edge_plane)
}

/// Divides the items by the side of their boxes that varies most, which parts large polygons from
/// small ones too.
fn divide<'s, 'a>(items: &'s mut [Item<'a>]) -> (&'s mut [Item<'a>], &'s mut [Item<'a>]) {
    let sides = |item: &Item| {
        let Bounds { min, max } = item.polygon.bounds;
        DVec4::new(min.x, min.y, max.x, max.y)
    };
    let (min, max) = (items.iter().map(sides))
        .fold((DVec4::MAX, DVec4::MIN), |(min, max), sides| (min.min(sides), max.max(sides)));
    let side = (max - min).max_position();
    let middle = min[side].midpoint(max[side]);
    let below = items.iter().filter(|item| sides(item)[side] < middle).count();
    // Each half gets some share, which bounds the depth of the tree.
    let least = items.len().div_ceil(16);
    let count = if below == 0 { items.len() / 2 } else { below.clamp(least, items.len() - least) };
    items.select_nth_unstable_by(count, |a, b| sides(a)[side].total_cmp(&sides(b)[side]));
    items.split_at_mut(count)
}

/// A plane with the items' mean slope, as far back as leaves nothing in front of it hidden.
fn front_of(items: &[Item]) -> Plane {
    let weighted: DVec3 =
        items.iter().map(|item| item.plane.equation.normal * item.polygon.area()).sum();
    let normal = weighted / weighted.z;
    let heights = items.iter().flat_map(|item| {
        item.polygon.corners.iter().map(|corner| {
            let reversed_z = item.plane.reversed_z(corner.truncate());
            normal.dot(corner.with_z(reversed_z - item.plane.tolerance(reversed_z)))
        })
    });
    Plane { normal, d: -heights.fold(f64::MIN, f64::max) }
}

/// A convex polygon of few corners about the points. It is their hull, by Andrew's monotone chain,
/// less the edges that add the least area when their neighbours are extended to meet.
fn hull_about(mut points: Vec<DVec2>) -> Hull {
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Vec<DVec2> = Vec::with_capacity(points.len() + 1);
    // The first pass makes the lower chain, and the second the upper.
    for _ in 0..2 {
        let start = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[start..]
                && (b - a).perp_dot(point - b) <= 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    while hull.len() > MAX_CORNERS {
        let removals = (0..hull.len()).filter_map(|edge| {
            let [a, b, c, d] =
                [hull.len() - 1, 0, 1, 2].map(|step| hull[(edge + step) % hull.len()]);
            let turn = (b - a).perp_dot(d - c);
            let meeting = b + (b - a) * ((c - b).perp_dot(d - c) / turn);
            (turn > 0.0).then(|| ((meeting - b).perp_dot(c - b).abs(), edge, meeting))
        });
        let Some((_, edge, meeting)) = removals.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        hull[edge] = meeting;
        hull.remove((edge + 1) % hull.len());
    }
    Hull::from_slice(&hull)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::scene::Scene;
    use crate::visibility::pieces;
    use crate::visibility::tests::{Case, Setting, scenes};

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn the_tree_finds_what_trying_all_pairs_finds(soup in scenes::soups(), setting in scenes::settings()) {
            let case = Case::new(Scene::of_polygons([soup, scenes::cylinder(30)].concat()), setting);
            let pieces = pieces::project(case.job(), &|_| true).unwrap();
            let budget = Budget::for_polygons(Default::default(), 0);
            let found = later_overlapping(&pieces, 1e-5, &budget, &Progress::default()).unwrap();
            for (index, piece) in pieces.iter().enumerate() {
                let overlaps = |&other: &u32| piece.polygons.iter().any(|a| {
                    pieces[other as usize].polygons.iter().any(|b| a.overlaps(b, 1e-5))
                });
                let expected = Vec::from_iter((index as u32 + 1..pieces.len() as u32).filter(overlaps));
                prop_assert_eq!(&found[index], &expected);
            }
        }
    }

    #[test]
    fn a_spoke_of_a_fan_is_tested_against_few_of_its_triangles() {
        let fan =
            scenes::cylinder(2000).into_iter().filter(|face| face.iter().all(|at| at.z > 0.0));
        let case = Case::new(Scene::of_polygons(fan), Setting::from_angles(30.0, 25.0));
        let pieces = pieces::project(case.job(), &|_| true).unwrap();
        let (tree, mut visits) = (HullTree::new(&pieces).unwrap(), 0);
        for piece in &pieces {
            let corners = &piece.polygons[0].corners;
            tree.visit_in_front_of([corners[1], corners[2]], 1e-4, |_| visits += 1);
        }
        assert!(visits < 20 * pieces.len(), "{visits}");
    }
}
