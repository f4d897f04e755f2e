//! Triangles that fill outlines, which may be concave or cross themselves.

use std::ops::Range;

use glam::DVec3;
use lyon_tessellation as lyon;

use super::bounds::Bounds;
use super::polygon;

/// Which points a self-crossing outline encloses, by the crossings of a ray from the point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum FillRule {
    /// Inside where a ray crosses the outline an odd number of times
    #[default]
    OddEven,
    /// Inside where the crossings one way and the other do not cancel
    NonZero,
}

/// Triangles that all face the way their outline does.
#[derive(Debug, Default)]
pub(crate) struct Filling {
    /// Indices into the outline's vertices, which `crossings` continues.
    pub triangles: Vec<[u32; 3]>,
    /// The points where edges cross.
    pub crossings: Vec<DVec3>,
}

/// Keeps its buffers from one outline to the next.
#[derive(Default)]
pub(crate) struct Triangulator {
    sweep: lyon::FillTessellator,
    filling: Filling,
}

/// The sweep works in f32 with an absolute tolerance, so outlines are scaled to this size.
const SWEEP_SIZE: f64 = 1000.0;
const SWEEP_TOLERANCE: f32 = 1e-2;

impl Triangulator {
    pub fn polygon(&mut self, vertices: &[DVec3], rule: FillRule) -> &Filling {
        let normal = polygon::mean_normal(vertices);
        let outline = std::iter::once(0..vertices.len());
        if polygon::is_convex(vertices, normal)
            || self.loops(vertices, outline, normal, rule).is_none()
        {
            self.filling.crossings.clear();
            self.filling.triangles.clear();
            let fan = (2..vertices.len() as u32).map(|last| [0, last - 1, last]);
            self.filling.triangles.extend(fan);
        }
        &self.filling
    }

    /// Fills closed loops, each a range of `vertices`, that lie in one plane across `normal`.
    pub fn loops(
        &mut self,
        vertices: &[DVec3],
        loops: impl Iterator<Item = Range<usize>>,
        normal: DVec3,
        rule: FillRule,
    ) -> Option<&Filling> {
        let bounds = Bounds::of(vertices.iter().copied())?;
        let (u, v) = normal.try_normalize()?.any_orthonormal_pair();
        let scale = Some(SWEEP_SIZE / bounds.size().length()).filter(|scale| scale.is_normal())?;
        let flatten = |index: usize| {
            let offset = (vertices[index] - bounds.centre()) * scale;
            lyon::math::point(offset.dot(u) as f32, offset.dot(v) as f32)
        };
        let options = lyon::FillOptions::tolerance(SWEEP_TOLERANCE).with_fill_rule(match rule {
            FillRule::OddEven => lyon::FillRule::EvenOdd,
            FillRule::NonZero => lyon::FillRule::NonZero,
        });
        let mut events = Vec::with_capacity(vertices.len() + 1);
        for range in loops.filter(|range| range.len() >= 3) {
            let id = |index: usize| lyon::path::EndpointId(index as u32);
            let (first, last) = (id(range.start), id(range.end - 1));
            events.push(lyon::path::IdEvent::Begin { at: first });
            events.extend(
                range.skip(1).map(|to| lyon::path::IdEvent::Line { from: id(to - 1), to: id(to) }),
            );
            events.push(lyon::path::IdEvent::End { last, first, close: true });
        }
        let flat: Vec<_> = (0..vertices.len()).map(flatten).collect();
        self.filling.triangles.clear();
        self.filling.crossings.clear();
        let mut collector = Collector { vertices, normal, filling: &mut self.filling };
        self.sweep
            .tessellate_with_ids(events, &(&flat[..], &flat[..0]), None, &options, &mut collector)
            .ok()?;
        Some(&self.filling)
    }
}

/// Takes the sweep's flat output back to the outline's own f64 vertices.
struct Collector<'a> {
    vertices: &'a [DVec3],
    normal: DVec3,
    filling: &'a mut Filling,
}

impl lyon::GeometryBuilder for Collector<'_> {
    fn add_triangle(&mut self, a: lyon::VertexId, b: lyon::VertexId, c: lyon::VertexId) {
        let corners = [a, b, c].map(|id| match id.to_usize().checked_sub(self.vertices.len()) {
            Some(crossing) => self.filling.crossings[crossing],
            None => self.vertices[id.to_usize()],
        });
        let forward = polygon::newell_normal(&corners).dot(self.normal) >= 0.0;
        let triangle = if forward { [a.0, b.0, c.0] } else { [a.0, c.0, b.0] };
        self.filling.triangles.push(triangle);
    }
}

impl lyon::FillGeometryBuilder for Collector<'_> {
    fn add_fill_vertex(
        &mut self,
        vertex: lyon::FillVertex,
    ) -> Result<lyon::VertexId, lyon::GeometryBuilderError> {
        if let Some(endpoint) = vertex.as_endpoint_id() {
            return Ok(lyon::VertexId(endpoint.0));
        }
        let Some(lyon::VertexSource::Edge { from, to, t }) = vertex.sources().next() else {
            return Err(lyon::GeometryBuilderError::InvalidVertex);
        };
        let [from, to] = [from, to].map(|end| self.vertices[end.to_usize()]);
        self.filling.crossings.push(from.lerp(to, f64::from(t)));
        Ok(lyon::VertexId((self.vertices.len() + self.filling.crossings.len() - 1) as u32))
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
        let filling = triangulator.polygon(vertices, rule);
        let all = [vertices, &filling.crossings].concat();
        let flatten = |triangle: &[u32; 3]| triangle.map(|index| all[index as usize].truncate());
        filling.triangles.iter().map(flatten).collect()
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
        #![proptest_config(crate::testing::seeded(3000))]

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
