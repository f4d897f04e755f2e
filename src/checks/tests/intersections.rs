//! Faces that pass through each other, against integer arithmetic and the geometry of boxes.

use std::collections::BTreeSet;

use glam::{DMat3, I64Vec3};

use super::*;
use crate::checks::intersections::OverLimit;
use crate::progress::Progress;

fn report_within(scene: &Scene, max_comparisons: u64) -> Report {
    let search = Search { fill: FillRule::OddEven, max_comparisons };
    Report::of(scene, Some(search), &Progress::default()).unwrap()
}

fn report(scene: &Scene) -> Report {
    let report = report_within(scene, 100);
    assert_eq!(report.over_limit, None);
    report
}

fn intersecting(scene: &Scene) -> Vec<usize> {
    let findings = report(scene).findings.into_iter();
    findings.filter(|found| found.kind == IntersectingFaces).map(|found| found.face).collect()
}

/// A skew map of large whole numbers, after which rounded arithmetic no longer finds contacts
/// exact.
fn skewed(point: DVec3) -> DVec3 {
    let columns = [
        1_000_003.0,
        77_773.0,
        -31_337.0,
        -5_003.0,
        999_331.0,
        123_457.0,
        7.0,
        -65_537.0,
        888_887.0,
    ];
    DMat3::from_cols_array(&columns) * point + dvec3(4e12, -3e12, 1e11)
}

/// Whether the interiors of two triangles meet. Each is cut by the other's plane, and the two open
/// intervals are compared as fractions.
fn interiors_meet(a: [I64Vec3; 3], b: [I64Vec3; 3]) -> bool {
    let normal = |[p, q, r]: [I64Vec3; 3]| (q - p).cross(r - p);
    let along = normal(a).cross(normal(b));
    let cuts = |own: [I64Vec3; 3], other: [I64Vec3; 3]| {
        let height = |point: I64Vec3| i128::from(normal(other).dot(point - other[0]));
        let place = |point: I64Vec3| i128::from(along.dot(point));
        let mut cuts = Vec::new();
        if own.iter().any(|&point| height(point) < 0) {
            for front in own.into_iter().filter(|&point| height(point) > 0) {
                for back in own.into_iter().filter(|&point| height(point) <= 0) {
                    let numerator = place(back) * height(front) - place(front) * height(back);
                    cuts.push((numerator, height(front) - height(back)));
                }
            }
        }
        cuts
    };
    let (first, second) = (cuts(a, b), cuts(b, a));
    let orders =
        first.iter().flat_map(|p| second.iter().map(move |q| (p.0 * q.1 - q.0 * p.1).signum()));
    BTreeSet::from_iter(orders).is_superset(&[-1, 1].into())
}

fn block(min: [i32; 3], max: [i32; 3]) -> Vec<Vec<DVec3>> {
    let [min, max] = points([min, max]);
    let place = |corner: DVec3| min + (max - min) * corner;
    cube(DVec3::splat(0.5), 0.5, 0)
        .into_iter()
        .map(|face| face.into_iter().map(place).collect())
        .collect()
}

/// The faces as a solid that is closed by its own indices.
fn indexed(faces: &[Vec<DVec3>]) -> Scene {
    let (mut scene, mut seen) = (Scene::default(), Vec::new());
    for face in faces {
        seen.extend(face);
        let first = |point| seen.iter().position(|other| other == point).unwrap() as u32;
        scene.faces.push(&Vec::from_iter(face.iter().map(first)));
    }
    Scene { positions: seen.into(), ..scene }
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    /// A small grid makes shared vertices, T-junctions and resting edges common.
    #[test]
    fn separate_triangles_agree_with_integer_arithmetic_on_every_pair(
        triangles in prop::collection::vec((prop::array::uniform3(0..9i64), prop::array::uniform9(0..4i64)), 2..90),
        has_apex: bool,
        is_skewed: bool,
    ) {
        let triangles = Vec::from_iter(triangles.iter().map(|(place, numbers)| {
            let [a, b, c] = [0, 3, 6].map(|at| I64Vec3::from(*place) + I64Vec3::from_slice(&numbers[at..]));
            [if has_apex { I64Vec3::splat(5) } else { a }, b, c]
        }));
        let place = |point: I64Vec3| if is_skewed { skewed(point.as_dvec3()) } else { point.as_dvec3() };
        let mut scene = Scene::of_polygons(triangles.iter().map(|corners| corners.map(place)));
        scene.connectivity.set_from(0, crate::scene::Connectivity::ByIndex);
        if has_apex {
            scene.faces.corners_mut().iter_mut().step_by(3).for_each(|apex| *apex = 0);
        }
        let meets_any = |&own: &usize| triangles.iter().any(|&other| interiors_meet(triangles[own], other));
        prop_assert_eq!(intersecting(&scene), Vec::from_iter((0..triangles.len()).filter(meets_any)));
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(600))]

    #[test]
    fn two_boxes_intersect_if_they_share_volume_and_neither_holds_the_other(
        boxes in prop::array::uniform2((prop::array::uniform3(0..2), prop::array::uniform3(1..4))),
        is_skewed: bool,
        is_inward: bool,
    ) {
        let [a, b] = boxes.map(|(min, size)| (min, [0, 1, 2].map(|axis| min[axis] + size[axis])));
        let overlap = (0..3).all(|axis| a.0[axis] < b.1[axis] && b.0[axis] < a.1[axis]);
        let holds = |a: ([i32; 3], [i32; 3]), b: ([i32; 3], [i32; 3])| {
            (0..3).all(|axis| a.0[axis] <= b.0[axis] && b.1[axis] <= a.1[axis])
        };
        let mut other = block(b.0, b.1);
        if is_inward {
            other.iter_mut().for_each(|face| face.reverse());
        }
        let mut scene = indexed(&block(a.0, a.1));
        scene.append(&indexed(&other));
        if is_skewed {
            scene.positions = scene.positions.iter().map(skewed).collect();
        }
        prop_assert_eq!(!intersecting(&scene).is_empty(), overlap && !holds(a, b) && !holds(b, a));
    }
}

#[test]
fn the_least_step_through_a_face_is_a_finding_and_the_least_step_back_is_none() {
    let floor = points([[-4, -4, 1], [4, -4, 1], [0, 4, 1]]);
    for (z, count) in [(1f64.next_down(), 2), (1.0, 0), (1f64.next_up(), 0)] {
        let spike = [dvec3(0.1, 0.2, z), dvec3(1.0, 0.3, 3.0), dvec3(-1.0, 0.1, 3.0)];
        assert_eq!(intersecting(&Scene::of_polygons([floor, spike])).len(), count);
    }
}

#[test]
fn a_sheet_that_is_folded_on_a_face_crosses_it_only_if_it_goes_on_to_the_other_side() {
    let floor = points([[-9, -9, 0], [9, -9, 0], [0, 9, 0]]);
    for (z, expected) in [(-1, vec![0, 1, 2]), (1, vec![]), (0, vec![])] {
        let wing = |x, z| points([[0, -1, 0], [0, 1, 0], [x, 0, z]]);
        assert_eq!(intersecting(&Scene::of_polygons([floor, wing(1, 1), wing(-1, z)])), expected);
    }
}

#[test]
fn boxes_that_only_touch_have_no_finding_when_every_face_has_its_own_vertices() {
    let places = (0..27).map(|index| [index % 3, index / 3 % 3, index / 9]);
    let mut faces = Vec::from_iter(places.flat_map(|min| block(min, min.map(|at| at + 1))));
    faces.extend(block([-1, -1, 3], [2, 5, 4]));
    assert_eq!(intersecting(&Scene::of_polygons(faces)), [0; 0]);
}

#[test]
fn two_spheres_cross_in_one_circle() {
    let (mut both, mut moved) = (Scene::sphere(4), Scene::sphere(4));
    let shift = dvec3(0.72, 0.96, 0.0);
    moved.transform(DAffine3::from_rotation_translation(DQuat::from_rotation_x(0.3), shift));
    both.append(&moved);
    let [circle] = &report(&both).intersections[..] else { panic!() };
    let length: f64 = circle.segments.iter().map(|[from, to]| from.distance(*to)).sum();
    assert!((length / (TAU * 0.8) - 1.0).abs() < 0.01, "{length}");
    let is_on_circle = |end: &DVec3| (end.distance(shift / 2.0) - 0.8).abs() < 0.01;
    assert!(circle.segments.as_flattened().iter().all(is_on_circle));
}

#[test]
fn tilted_fans_and_slivers_take_no_more_comparisons_than_any_mesh_and_hide_nothing() {
    const SEGMENTS: u32 = 3000;
    let turn = DQuat::from_scaled_axis(dvec3(0.5, 0.7, 0.2));
    let rim = |step: u32, z: f64| {
        turn * glam::DVec2::from_angle(TAU * f64::from(step % SEGMENTS) / f64::from(SEGMENTS))
            .extend(z)
    };
    let mut faces = Vec::from_iter((0..SEGMENTS).flat_map(|step| {
        let [a, b, c, d] = [rim(step, 0.0), rim(step + 1, 0.0), rim(step + 1, 3.0), rim(step, 3.0)];
        [[DVec3::ZERO, b, a], [a, b, c], [a, c, d], [turn * DVec3::Z * 4.0, d, c]]
    }));
    let sound = report_within(&Scene::of_polygons(&faces), 0);
    assert_eq!((sound.findings.len(), sound.over_limit), (0, None));
    faces.push([DVec3::ZERO, turn * dvec3(0.5, 1e-4, 0.1), turn * dvec3(0.5, 1e-4, -0.1)]);
    assert_eq!(intersecting(&Scene::of_polygons(&faces)), [0, faces.len() - 1]);
}

#[test]
fn a_search_stops_at_either_limit_and_keeps_some_of_what_it_found() {
    let blade = |index: i32| {
        let turn = DQuat::from_rotation_z(f64::from(index));
        points([[-1, 0, -1], [1, 0, -1], [0, 0, 1 + index]]).map(|corner| turn * corner)
    };
    let blades = Scene { max_crossings: Some(1000), ..Scene::of_polygons((0..300).map(blade)) };
    let report = report_within(&blades, 100);
    assert_eq!(
        (report.over_limit, report.intersections.len()),
        (Some(OverLimit::Crossings(1000)), 1)
    );
    let report = report_within(&Scene::of_polygons(vec![DVec3::AXES; 2000]), 1);
    assert_eq!(
        (report.over_limit, report.intersections.len()),
        (Some(OverLimit::Comparisons(1)), 0)
    );
}
