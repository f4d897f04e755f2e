//! Triangles that fill outlines, which may be concave or cross themselves.

use std::ops::Range;

use glam::DVec3;
use i_triangle::i_overlay::core::fill_rule::FillRule as SweepRule;
use i_triangle::i_overlay::i_float::int::point::IntPoint;
use i_triangle::int::triangulator::IntTriangulator;
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::bounds::Bounds;
use super::polygon;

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

impl Triangulator {
    pub fn polygon(&mut self, vertices: &[DVec3], rule: FillRule) -> &Triangulation {
        let is_swept = !is_plainly_convex(vertices) && {
            let (normal, outline) =
                (polygon::mean_normal(vertices), std::iter::once(0..vertices.len()));
            !polygon::is_convex(vertices, normal)
                && self.loops(vertices, outline, normal, rule).is_some()
        };
        if !is_swept {
            self.triangulation.crossings.clear();
            self.triangulation.triangles.clear();
            let fan = (2..vertices.len() as u32).map(|last| [0, last - 1, last]);
            self.triangulation.triangles.extend(fan);
        }
        &self.triangulation
    }

    /// Fills closed loops, each a range of `vertices`, that lie in one plane across `normal`.
    /// `None` if they have no extent.
    pub fn loops(
        &mut self,
        vertices: &[DVec3],
        loops: impl Iterator<Item = Range<usize>>,
        normal: DVec3,
        rule: FillRule,
    ) -> Option<&Triangulation> {
        let size = Bounds::of(vertices.iter().copied())?.size().length();
        let scale = GRID_SIZE / size;
        if !scale.is_normal() {
            return None;
        }
        let (origin, normal) = (polygon::centroid(vertices), normal.try_normalize()?);
        let u = normal.any_orthonormal_vector();
        let v = normal.cross(u);
        self.index_at.clear();
        let mut flatten = |index: usize| {
            let offset = (vertices[index] - origin) * scale;
            let [x, y] = [u, v].map(|axis| offset.dot(axis).round() as i32);
            self.index_at.entry([x, y]).or_insert(index as u32);
            IntPoint::new(x, y)
        };
        let shape: Vec<Vec<_>> = loops.map(|range| range.map(&mut flatten).collect()).collect();
        self.sweep.fill_rule = match rule {
            FillRule::OddEven => SweepRule::EvenOdd,
            FillRule::NonZero => SweepRule::NonZero,
        };
        let flat = self.sweep.triangulate_shape(&shape);

        let Triangulation { triangles, crossings } = &mut self.triangulation;
        crossings.clear();
        let mut index_of = |corner: u32| {
            let IntPoint { x, y } = flat.points[corner as usize];
            *self.index_at.entry([x, y]).or_insert_with(|| {
                crossings.push(origin + (u * f64::from(x) + v * f64::from(y)) / scale);
                (vertices.len() + crossings.len() - 1) as u32
            })
        };
        triangles.clear();
        triangles.extend(
            flat.indices
                .as_chunks()
                .0
                .iter()
                .map(|triangle: &[u32; 3]| triangle.map(&mut index_of)),
        );
        Some(&self.triangulation)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec2, dvec2};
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
