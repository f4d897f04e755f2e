//! Triangles that fill outlines, which may be concave or cross themselves.

use glam::{DVec2, DVec3};
use i_triangle::i_overlay::core::fill_rule::FillRule as SweepRule;
use i_triangle::i_overlay::i_float::int::point::IntPoint;
use i_triangle::i_overlay::i_shape::int::path::ContourExtension;
use i_triangle::int::triangulation::IntTriangulation;
use i_triangle::int::triangulator::IntTriangulator;
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::bounds::Bounds;
use super::{crossing, crossing_count, polygon};

/// Which points a self-crossing outline encloses, by the crossings of a ray from the point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum FillRule {
    /// Inside where a ray crosses the outline an odd number of times
    #[default]
    OddEven,
    /// Inside where the crossings one way and the other do not cancel
    NonZero,
}

/// Triangles that all face the way their outline does.
#[derive(Debug, Default)]
pub(crate) struct Triangulation {
    /// Indices into the outline's vertices, which `crossings` continues.
    pub triangles: Vec<[u32; 3]>,
    /// The points where edges cross.
    pub crossings: Vec<DVec3>,
}

impl Triangulation {
    /// The positions of each triangle's corners, given those of the outline.
    pub fn corners(&self, outline: &[DVec3]) -> impl Iterator<Item = [DVec3; 3]> {
        let position = |index: u32| match (index as usize).checked_sub(outline.len()) {
            Some(crossing) => self.crossings[crossing],
            None => outline[index as usize],
        };
        self.triangles.iter().map(move |triangle| triangle.map(position))
    }
}

/// A triangulator keeps its buffers from one outline to the next.
#[derive(Default)]
pub(crate) struct Triangulator {
    sweep: IntTriangulator<i32, u32>,
    index_at: foldhash::HashMap<[i32; 2], u32>,
    triangulation: Triangulation,
}

/// Outlines are scaled to this size and rounded. The sweep works in integers, so that touching and
/// overlapping edges, which defeat float tessellators, are decided exactly.
const GRID_SIZE: f64 = (1 << 29) as f64;

/// A quick test for triangles and the usual quadrilaterals, which come by the million.
fn is_plainly_convex(vertices: &[DVec3]) -> bool {
    let &[a, b, c, d] = vertices else { return vertices.len() <= 3 };
    let normal = (c - a).cross(d - b);
    let turns_left = |p: DVec3, q: DVec3, r: DVec3| (q - p).cross(r - q).dot(normal) > 0.0;
    turns_left(a, b, c) && turns_left(b, c, d) && turns_left(c, d, a) && turns_left(d, a, b)
}

/// The normal of a polygon that a fan does not fill.
fn normal_unless_convex(vertices: &[DVec3]) -> Option<DVec3> {
    if is_plainly_convex(vertices) {
        return None;
    }
    let normal = polygon::mean_normal(vertices);
    (!polygon::is_convex(vertices, normal)).then_some(normal)
}

/// The most crossings that closed loops of this many edges can have.
pub(crate) fn most_crossings(edges: usize) -> u64 {
    edges as u64 * edges.saturating_sub(3) as u64 / 2
}

/// How often a polygon's edges cross. It stops soon after the count passes `most`.
pub(crate) fn count_crossings(vertices: &[DVec3], most: u64) -> u64 {
    let grid = normal_unless_convex(vertices).and_then(|normal| Grid::about(vertices, normal));
    let Some(grid) = grid else { return 0 };
    let contour = Vec::from_iter(vertices.iter().map(|&vertex| grid.flatten(vertex)));
    if as_simple(&contour).is_some() { 0 } else { crossings_of(&[contour], most) }
}

/// A closed loop on the grid.
type Contour = Vec<IntPoint>;

fn to_float(point: IntPoint) -> DVec2 {
    DVec2::new(point.x.into(), point.y.into())
}

fn crossings_of(contours: &[Contour], most: u64) -> u64 {
    let edges = contours.iter().flat_map(|contour| polygon::cyclic_pairs(contour));
    crossing_count::count(edges.map(|ends| ends.map(to_float)), most)
}

/// The contour counter-clockwise, unless it crosses or touches itself.
fn as_simple(contour: &[IntPoint]) -> Option<Contour> {
    let edges = polygon::cyclic_pairs(contour).filter(|[from, to]| from != to);
    let mut simple = Vec::from_iter(edges.map(|[from, _]| from));
    let points = Vec::from_iter(simple.iter().copied().map(to_float));
    if points.len() < 3 || crossing::intersecting_edges(&points, 0.0).is_some() {
        return None;
    }
    if simple.is_clockwise_ordered() {
        simple.reverse();
    }
    Some(simple)
}

/// The integer coordinates of a plane.
#[derive(Clone, Copy)]
struct Grid {
    origin: DVec3,
    axes: [DVec3; 2],
    scale: f64,
}

impl Grid {
    /// It is `None` if the vertices have no extent.
    fn about(vertices: &[DVec3], normal: DVec3) -> Option<Self> {
        let scale = GRID_SIZE / Bounds::of(vertices.iter().copied())?.size().length();
        let (origin, normal) = (polygon::centroid(vertices), normal.try_normalize()?);
        let u = normal.any_orthonormal_vector();
        scale.is_normal().then_some(Self { origin, axes: [u, normal.cross(u)], scale })
    }

    fn flatten(self, position: DVec3) -> IntPoint {
        let offset = (position - self.origin) * self.scale;
        let [x, y] = self.axes.map(|axis| offset.dot(axis).round() as i32);
        IntPoint::new(x, y)
    }

    fn position(self, point: IntPoint) -> DVec3 {
        let [u, v] = self.axes;
        self.origin + (u * f64::from(point.x) + v * f64::from(point.y)) / self.scale
    }
}

/// Closed loops of vertex indices, which enclose what the non-zero rule says.
pub(crate) type Region = Vec<Vec<u32>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TooManyCrossings;

impl Triangulator {
    pub fn polygon(&mut self, vertices: &[DVec3], rule: FillRule) -> &Triangulation {
        match normal_unless_convex(vertices).and_then(|normal| Grid::about(vertices, normal)) {
            Some(grid) => {
                let contour = self.flatten(vertices, grid);
                let flat = self.triangulate(vec![contour], rule);
                self.lift(&flat, grid, vertices.len());
            }
            None => {
                self.triangulation.crossings.clear();
                self.triangulation.triangles.clear();
                let fan = (2..vertices.len() as u32).map(|last| [0, last - 1, last]);
                self.triangulation.triangles.extend(fan);
            }
        }
        &self.triangulation
    }

    /// Fills the union of regions that lie in one plane across `normal`.
    ///
    /// It is a cascaded union: a few regions are united at a time, and then a few of the results.
    /// The edges that one step buries are never crossed with each other in the next.
    pub fn union(
        &mut self,
        vertices: &[DVec3],
        regions: &[Region],
        normal: DVec3,
        max_crossings: u64,
    ) -> Result<&Triangulation, TooManyCrossings> {
        const AT_A_TIME: usize = 8;
        self.triangulation = Triangulation::default();
        let Some(grid) = Grid::about(vertices, normal) else { return Ok(&self.triangulation) };
        let points = self.flatten(vertices, grid);
        let contour = |ring: &Vec<u32>| ring.iter().map(|&at| points[at as usize]).collect();
        let mut shapes: Vec<Vec<Contour>> =
            regions.iter().map(|region| region.iter().map(contour).collect()).collect();

        let size = |shape: &[Contour]| shape.iter().map(Vec::len).sum::<usize>();
        let gather = |shapes: &[Vec<Contour>], allowed: u64| {
            let shape = shapes.concat();
            let fits =
                most_crossings(size(&shape)) <= allowed || crossings_of(&shape, allowed) <= allowed;
            if fits { Ok(shape) } else { Err(TooManyCrossings) }
        };
        // Only the crossings that stay on an outline use up the limit.
        let mut allowed = max_crossings;
        while shapes.len() > AT_A_TIME {
            let mut united = Vec::new();
            for few in shapes.chunks(AT_A_TIME) {
                let shape = gather(few, allowed)?;
                let outline = self.sweep.overlay.simplify_source(&shape, SweepRule::NonZero);
                let outline = Vec::from_iter(outline.into_iter().flatten());
                let added = size(&outline).saturating_sub(size(&shape));
                allowed = allowed.saturating_sub(added as u64);
                united.push(outline);
            }
            shapes = united;
        }
        let flat = self.triangulate(gather(&shapes, allowed)?, FillRule::NonZero);
        self.lift(&flat, grid, vertices.len());
        Ok(&self.triangulation)
    }

    /// Puts the vertices on the grid, and remembers which is where.
    fn flatten(&mut self, vertices: &[DVec3], grid: Grid) -> Vec<IntPoint> {
        let points = Vec::from_iter(vertices.iter().map(|&vertex| grid.flatten(vertex)));
        // Clearing a table takes as long as its capacity, which one large polygon may have set.
        self.index_at.clear();
        self.index_at.shrink_to(4 * points.len().max(64));
        for (index, point) in (0..).zip(&points) {
            self.index_at.entry([point.x, point.y]).or_insert(index);
        }
        points
    }

    fn triangulate(&mut self, shape: Vec<Contour>, rule: FillRule) -> IntTriangulation<i32, u32> {
        /// The overlay tests every two edges whose boxes meet, as most of a spiky outline's do.
        /// From this many edges on, it is quicker to prove first that none cross.
        const MANY_EDGES: usize = 256;
        if let [contour] = &shape[..]
            && contour.len() >= MANY_EDGES
            && let Some(simple) = as_simple(contour)
        {
            return self.sweep.uncheck_triangulate_contour(&simple);
        }
        self.sweep.fill_rule = match rule {
            FillRule::OddEven => SweepRule::EvenOdd,
            FillRule::NonZero => SweepRule::NonZero,
        };
        self.sweep.triangulate_shape(&shape)
    }

    /// Takes triangles from the grid back to the outline's `count` vertices, and its crossings.
    fn lift(&mut self, flat: &IntTriangulation<i32, u32>, grid: Grid, count: usize) {
        let Triangulation { triangles, crossings } = &mut self.triangulation;
        crossings.clear();
        let mut index_of = |corner: u32| {
            let point = flat.points[corner as usize];
            *self.index_at.entry([point.x, point.y]).or_insert_with(|| {
                crossings.push(grid.position(point));
                (count + crossings.len() - 1) as u32
            })
        };
        triangles.clear();
        let corners: &[[u32; 3]] = flat.indices.as_chunks().0;
        triangles.extend(corners.iter().map(|triangle| triangle.map(&mut index_of)));
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec2;
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::polygon::tests::{pentagram, points};

    fn flat_triangles(vertices: &[DVec3], rule: FillRule) -> Vec<[DVec2; 3]> {
        let mut triangulator = Triangulator::default();
        let triangulation = triangulator.polygon(vertices, rule);
        let all = [vertices, &triangulation.crossings].concat();
        let flatten = |triangle: &[u32; 3]| triangle.map(|index| all[index as usize].truncate());
        triangulation.triangles.iter().map(flatten).collect()
    }

    fn winding(outline: &[DVec2], point: DVec2) -> i32 {
        let edges = outline.iter().zip(outline.iter().cycle().skip(1));
        let angle: f64 = edges.map(|(a, b)| (*a - point).angle_to(*b - point)).sum();
        (angle / std::f64::consts::TAU).round() as i32
    }

    fn times_covered(triangles: &[[DVec2; 3]], point: DVec2) -> usize {
        triangles.iter().filter(|corners| winding(*corners, point) != 0).count()
    }

    #[test]
    fn only_non_zero_fills_the_centre_of_a_pentagram() {
        let centre = dvec2(0.01, 0.02);
        assert_eq!(times_covered(&flat_triangles(&pentagram(), FillRule::OddEven), centre), 0);
        assert_eq!(times_covered(&flat_triangles(&pentagram(), FillRule::NonZero), centre), 1);
    }

    #[test]
    fn an_l_shape_is_four_triangles_that_face_its_way() {
        let l = points([[2, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0], [0, 0, 0], [2, 0, 0]]);
        let triangles = flat_triangles(&l, FillRule::OddEven);
        let areas: Vec<_> =
            triangles.iter().map(|&[a, b, c]| (b - a).perp_dot(c - a) / 2.0).collect();
        assert_eq!(areas.len(), 4);
        assert!(areas.iter().all(|&area| area >= 0.0));
        assert_eq!(areas.iter().sum::<f64>(), 3.0);
    }

    #[test]
    fn a_long_comb_with_straight_corners_is_filled_from_either_side() {
        let tooth = |x: f64| [[x, 1.0], [x, 2.0], [x, 5.0], [x + 1.0, 5.0], [x + 1.0, 1.0]];
        let teeth = (0..100).flat_map(|index| tooth(f64::from(2 * index)));
        let comb = teeth.chain([[199.0, 0.0], [50.0, 0.0], [0.0, 0.0], [0.0, 0.0]]);
        let mut comb = Vec::from_iter(comb.map(|point| DVec2::from(point).extend(0.0)));
        for sign in [-1.0, 1.0] {
            let triangles = flat_triangles(&comb, FillRule::OddEven);
            let areas = triangles.iter().map(|&[a, b, c]| sign * (b - a).perp_dot(c - a) / 2.0);
            assert!(areas.clone().all(|area| area >= 0.0));
            assert_eq!(areas.sum::<f64>(), 199.0 + 100.0 * 4.0);
            comb.reverse();
        }
    }

    #[test]
    fn a_star_polygon_crosses_itself_as_often_as_its_symbol_says() {
        for (corners, step) in [(7, 1), (7, 3), (101, 2), (101, 50)] {
            let angle =
                |index| std::f64::consts::TAU * f64::from(index * step) / f64::from(corners);
            let star = (0..corners).map(|index| DVec2::from_angle(angle(index)).extend(0.0));
            let count = count_crossings(&Vec::from_iter(star), u64::MAX);
            assert_eq!(count, (corners * (step - 1)) as u64);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(20000))]

        /// A coarse grid makes repeated vertices, overlapping edges and shared crossings common.
        #[test]
        fn triangles_cover_once_just_what_the_rule_encloses(
            grid in prop::collection::vec((0..6, 0..6), 3..10),
            non_zero: bool,
        ) {
            let outline: Vec<_> = grid.iter().map(|&(x, y)| dvec2(f64::from(x), f64::from(y))).collect();
            let vertices: Vec<_> = outline.iter().map(|point| point.extend(0.0)).collect();
            let rule = if non_zero { FillRule::NonZero } else { FillRule::OddEven };
            let triangles = flat_triangles(&vertices, rule);
            for probe in 0..100 {
                let point = dvec2(f64::from(probe % 10) * 0.5 + 0.137_59, f64::from(probe / 10) * 0.5 + 0.291_43);
                let turns = winding(&outline, point);
                let inside = if non_zero { turns != 0 } else { turns % 2 != 0 };
                prop_assert_eq!(times_covered(&triangles, point), usize::from(inside), "at {}", point);
            }
        }
    }
}
