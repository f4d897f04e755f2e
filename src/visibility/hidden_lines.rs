//! Hidden-line removal in object space: the parts of segments that no face covers, found exactly
//! and not pixel by pixel.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::budget::{Budget, Stopped};
use super::far_sides::FarSides;
use super::hull_tree::{HullTree, Item};
use super::job::Job;
use super::pieces::{self, MARGIN};
use crate::geometry::bounds::Bounds;
use crate::parallel;

/// A part of fewer pixels is only what the tolerances leave where a stroke goes behind a face.
const MIN_VISIBLE_LENGTH: f64 = 0.01;

/// A segment, or a point if its ends are equal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BiasedSegment {
    /// The ends, in mesh space.
    pub ends: [DVec3; 2],
    /// How far behind a face it still counts as lying on it.
    pub depth_bias: f64,
}

/// Part of a stroke, on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VisibleSegment {
    /// The index of the stroke.
    pub stroke: usize,
    pub ends: [DVec2; 2],
}

/// The parts that are seen in the picture, in the order of their strokes. Only a face that is not
/// culled, and one of whose triangles `covers`, hides anything.
pub(crate) fn visible_segments(
    job: Job,
    strokes: &[BiasedSegment],
    covers: impl Fn(u32) -> bool,
) -> Result<Vec<VisibleSegment>, Stopped> {
    /// Testing a segment against a polygon counts as this many comparisons.
    const SEGMENT_TEST: usize = 2;
    if strokes.is_empty() {
        return Ok(Vec::new());
    }
    let far_sides = FarSides::find(job, &covers)?;
    let mut pieces = pieces::project(job, &|piece| !far_sides.contains_piece(piece))?;
    pieces.retain(|piece| covers(piece.plane.triangle));
    let (tree, tolerance) = (HullTree::new(&pieces), pieces::overlap_tolerance(job.view));
    let budget = Budget::for_polygons(job.max_comparisons, strokes.len());
    let visible = |stroke: usize| -> Result<Vec<VisibleSegment>, Stopped> {
        let BiasedSegment { ends, depth_bias } = strokes[stroke];
        job.progress.check()?;
        let is_on_far_side = depth_bias == 0.0 && far_sides.contains_edge(ends);
        let (false, Some(ends)) = (is_on_far_side, job.view.clip_segment(ends, MARGIN)) else {
            return Ok(Vec::new());
        };
        let ends = ends.map(|end| job.view.project(end));
        let (allowance, mut hidden, mut tests) =
            (1.0 + depth_bias / job.mesh.coincident, Vec::new(), 0);
        if let Some(tree) = &tree {
            tree.visit_in_front_of(ends, 2.0 * tolerance, |item| {
                tests += 1;
                hidden.extend(covered_by(item, ends, allowance, tolerance));
            });
        }
        budget.spend(tests * SEGMENT_TEST)?;
        Ok(gaps(ends.map(DVec3::truncate), hidden)
            .map(|ends| VisibleSegment { stroke, ends })
            .collect())
    };
    Ok(parallel::try_map(strokes.len(), &visible)?.concat())
}

/// The part of a segment of screen space, from 0 at one end to 1 at the other, that is within a
/// polygon and behind it. The polygon is taken a little larger, so that neighbours leave no gap.
/// The segment must be behind by `allowance` times the plane's tolerance.
fn covered_by(
    Item { polygon, plane, .. }: Item,
    ends: [DVec3; 2],
    allowance: f64,
    overlap_tolerance: f64,
) -> Option<Range<f64>> {
    let behind = ends.map(|end| -plane.equation.value(end) - allowance * plane.tolerance(end.z));
    let mut part = where_positive(0.0..1.0, behind)?;
    for edge_plane in polygon.edge_planes() {
        part = where_positive(part, ends.map(|end| edge_plane.value(end) + overlap_tolerance))?;
    }
    // Moving the edges out lengthens a sharp corner by much more, so the box bounds it too.
    let Bounds { min, max } = polygon.bounds;
    for axis in 0..2 {
        part = where_positive(part, ends.map(|end| end[axis] - min[axis] + overlap_tolerance))?;
        part = where_positive(part, ends.map(|end| max[axis] - end[axis] + overlap_tolerance))?;
    }
    Some(part)
}

/// Narrows a part of a segment to where a linear function is positive, given its values at the
/// segment's ends.
fn where_positive(part: Range<f64>, [from, to]: [f64; 2]) -> Option<Range<f64>> {
    let zero = from / (from - to);
    let part = match (from > 0.0, to > 0.0) {
        (true, true) => part,
        (true, false) => part.start..part.end.min(zero),
        (false, true) => part.start.max(zero)..part.end,
        (false, false) => return None,
    };
    (!part.is_empty()).then_some(part)
}

/// What is left of a segment between its hidden parts.
fn gaps([a, b]: [DVec2; 2], mut hidden: Vec<Range<f64>>) -> impl Iterator<Item = [DVec2; 2]> {
    let is_whole = hidden.is_empty();
    hidden.sort_unstable_by(|first, second| first.start.total_cmp(&second.start));
    hidden.push(1.0..1.0);
    let mut reached: f64 = 0.0;
    hidden.into_iter().filter_map(move |part| {
        let gap = [reached, part.start];
        reached = reached.max(part.end);
        let is_kept = is_whole || (gap[1] - gap[0]) * a.distance(b) > MIN_VISIBLE_LENGTH;
        is_kept.then(|| gap.map(|along| a.lerp(b, along)))
    })
}

#[cfg(test)]
mod tests {
    use glam::{Vec3, dvec3};
    use proptest::prelude::*;

    use super::*;
    use crate::scene::Scene;
    use crate::visibility::tests::scenes::{self, square};
    use crate::visibility::tests::{Case, Setting};
    use crate::visibility::view::View;

    /// Whether the ray to a point meets a triangle first. The triangle's outline counts, so it is
    /// enlarged by a hair: a ray along the cap of a cylinder must not slip past the wall's rim.
    fn covers(view: &View, corners: [DVec3; 3], point: DVec3) -> bool {
        let centre = corners.iter().sum::<DVec3>() / 3.0;
        let hit = view
            .ray(view.project(point).truncate())
            .intersect(corners.map(|corner| centre.lerp(corner, 1.0 + 1e-7)));
        hit.is_some_and(|hit| hit.t > view.near && hit.t < view.to_eye(point).z - 1e-5)
    }

    fn edges(case: &Case) -> Vec<BiasedSegment> {
        let edges = (0..case.mesh.scene.faces.len()).flat_map(|face| case.mesh.edges_of(face));
        edges.map(|ends| BiasedSegment { ends, depth_bias: 0.0 }).collect()
    }

    #[test]
    fn a_stroke_is_cut_where_it_passes_behind_a_face_and_where_it_pierces_it() {
        let scene = Scene::of_polygons([square(DVec3::ZERO, 1.0)]);
        let case = Case::new(scene, Setting::from_angles(270.0, 90.0).parallel());
        let at = |x: f64, z: f64| case.mesh.space.to_mesh(dvec3(x, 0.3, z));
        let seen = |ends, depth_bias| {
            visible_segments(case.job(), &[BiasedSegment { ends, depth_bias }], |_| true).unwrap()
        };
        let cases: [(_, _, &[[f64; 2]]); 6] = [
            ([at(-1.5, -1.0), at(1.5, -1.0)], 0.0, &[[-1.5, -1.0], [1.0, 1.5]]),
            ([at(-1.5, -1.0), at(1.5, 0.5)], 0.0, &[[-1.5, -1.0], [0.5, 1.5]]),
            ([at(-1.5, 0.0), at(1.5, 0.0)], 0.0, &[[-1.5, 1.5]]),
            ([at(-0.5, -0.01), at(0.5, -0.01)], 0.01, &[[-0.5, 0.5]]),
            ([at(0.5, 0.1); 2], 0.0, &[[0.5, 0.5]]),
            ([at(0.5, -0.1); 2], 0.0, &[]),
        ];
        for (ends, depth_bias, expected) in cases {
            let visible = seen(ends, depth_bias);
            assert_eq!(visible.len(), expected.len(), "{expected:?}");
            for (end, &x) in visible.iter().flat_map(|s| s.ends).zip(expected.as_flattened()) {
                assert!(end.distance(case.view.project(at(x, 0.0)).truncate()) < 1e-3);
            }
        }
    }

    #[test]
    fn nine_edges_of_a_cube_are_seen_whole_and_nothing_of_the_other_three() {
        let case = Case::new(Scene::cube(), Setting::from_angles(30.0, 25.0));
        let strokes = edges(&case);
        let visible = visible_segments(case.job(), &strokes, |_| true).unwrap();
        // Each edge belongs to two faces.
        assert_eq!(visible.len(), 18);
        for VisibleSegment { stroke, ends } in visible {
            let whole = strokes[stroke].ends.map(|end| case.view.project(end).truncate());
            assert!(ends[0].distance(whole[0]) + ends[1].distance(whole[1]) < 1e-3);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn a_point_of_an_edge_is_drawn_just_if_a_ray_reaches_it(
            polygons in prop_oneof![scenes::soups(), scenes::concave_faces(), scenes::soups_about_a_cylinder()],
            setting in scenes::settings(),
        ) {
            let case = Case::new(Scene::of_polygons(polygons), Setting { cull: Default::default(), ..setting });
            let (mesh, view, strokes) = (&case.mesh, &case.view, edges(&case));
            let visible = visible_segments(case.job(), &strokes, |_| true).unwrap();
            for (index, BiasedSegment { ends: [a, b], .. }) in strokes.iter().enumerate() {
                let points = [0.13, 0.37, 0.61, 0.89].map(|along| a.lerp(*b, along));
                for point in points.into_iter().filter(|&p| view.frustum(0.0).iter().all(|w| w.value(p) > 0.0)) {
                    let screen = view.project(point).truncate();
                    let is_reached = !(0..mesh.triangles().len() as u32).any(|triangle| {
                        covers(view, mesh.triangle(triangle).map(Vec3::as_dvec3), point)
                    });
                    let mut own = visible.iter().filter(|segment| segment.stroke == index).map(|s| s.ends);
                    let is_near_a_cut = own.clone().flatten().any(|end| end.distance(screen) < 0.02);
                    let is_drawn = own.any(|[from, to]| (from - screen).dot(to - screen) < 0.0);
                    prop_assert!(is_near_a_cut || is_drawn == is_reached, "stroke {} at {}", index, screen);
                }
            }
        }
    }
}
