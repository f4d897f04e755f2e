//! Distances against mathematics and against brute force.

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec2, DVec3, dvec3};
use proptest::prelude::*;

use super::*;
use crate::geometry::fill::FillRule;
use crate::geometry::nearest::distance_squared;
use crate::geometry::polygon::tests::points;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::faces::Faces;

/// From the first to the second, and back.
fn compare(a: &Scene, b: &Scene) -> [Deviation; 2] {
    let [a, b] = [a, b].map(|scene| surface_of(scene, FillRule::OddEven));
    deviations(&a, &b, default_tolerance(&a, &b)).unwrap()
}

#[track_caller]
fn assert_near(deviation: Deviation, max: f64, mean: f64) {
    let is_near = |found: f64, expected: f64, share| (found - expected).abs() <= share * expected;
    assert!(
        is_near(deviation.max, max, 2e-5) && is_near(deviation.bound, max, 2e-5),
        "{deviation:?}"
    );
    assert!(is_near(deviation.mean, mean, 1e-3), "{deviation:?} for a mean of {mean}");
}

fn rectangle([left, bottom]: [i32; 2], [right, top]: [i32; 2], z: i32) -> [DVec3; 4] {
    points([[left, bottom, z], [right, bottom, z], [right, top, z], [left, top, z]])
}

fn plate() -> Scene {
    Scene::of_polygons([rectangle([0, 0], [100, 100], 0)])
}

/// The plate with a hole of 2 by 2, away from its centre and its diagonals.
fn pierced() -> Scene {
    let corners = [[0, 0, 13, 100], [15, 0, 100, 100], [13, 0, 15, 71], [13, 73, 15, 100]];
    Scene::of_polygons(corners.map(|[a, b, c, d]| rectangle([a, b], [c, d], 0)))
}

/// A disc as a fan from one of its corners.
fn disc(corners: u32, first: u32) -> Scene {
    let corner = |step| DVec2::from_angle(TAU * f64::from(step % corners) / f64::from(corners));
    Scene::of_polygons([Vec::from_iter(
        (first..first + corners).map(|step| corner(step).extend(0.0)),
    )])
}

#[test]
fn a_filled_hole_in_the_middle_of_a_large_face_is_found() {
    let [filled, back] = compare(&plate(), &pierced());
    // The distance over the hole is a pyramid of height 1.
    assert_near(filled, 1.0, 4.0 / 3.0 / 1e4);
    assert!(filled.farthest.distance(dvec3(14.0, 72.0, 0.0)) < 1e-4);
    assert_eq!((back.max, back.mean), (0.0, 0.0));
}

#[test]
fn a_larger_cube_is_farthest_at_its_corners_and_the_smaller_is_equally_far_all_over() {
    let mut larger = Scene::cube();
    larger.transform(DAffine3::from_scale(DVec3::splat(2.0)));
    let [out, back] = compare(&larger, &Scene::cube());
    // A quarter of a face has one square over the face, two over edges and one over a corner.
    let over_edge = (2f64.sqrt() + 1f64.asinh()) / 2.0;
    let over_corner = 3f64.sqrt() / 3.0 + (2.0 + 3f64.sqrt()).ln() * 2.0 / 3.0 - TAU / 36.0;
    assert_near(out, 3f64.sqrt(), (1.0 + 2.0 * over_edge + over_corner) / 4.0);
    assert_near(back, 1.0, 1.0);
}

#[test]
fn a_wall_between_two_floors_is_farthest_along_a_ridge() {
    let wall = points([[10, 50, 0], [90, 50, 0], [90, 50, 3], [10, 50, 3]]);
    let floors = Scene::of_polygons([0, 3].map(|z| rectangle([0, 0], [100, 100], z)));
    assert_near(compare(&Scene::of_polygons([wall]), &floors)[0], 1.5, 0.75);
}

#[test]
fn the_mean_is_by_area_however_many_vertices_a_part_has() {
    let small = (0..100).map(|at| rectangle([at % 10, at / 10], [at % 10 + 1, at / 10 + 1], 5));
    let new = Scene::of_polygons(small.chain([rectangle([20, 0], [50, 30], 1)]));
    assert_near(compare(&new, &plate())[0], 5.0, (100.0 * 5.0 + 900.0) / 1000.0);
}

#[test]
fn another_triangulation_is_shown_to_be_the_same_even_far_away_or_in_single_precision() {
    let turn = DQuat::from_scaled_axis(dvec3(0.3, -0.8, 0.5));
    for shift in [DVec3::ZERO, dvec3(500_000.123, 4_649_776.456, 80.0)] {
        let [mut a, mut b] = [disc(90, 0), disc(90, 37)];
        for disc in [&mut a, &mut b] {
            disc.transform(DAffine3::from_rotation_translation(turn, shift));
        }
        for deviation in compare(&a, &b) {
            assert!(deviation.max == 0.0 && deviation.bound < 3e-6, "{deviation:?}");
        }
        b.positions =
            b.positions.iter().map(|at| (at - shift).as_vec3().as_dvec3() + shift).collect();
        for deviation in compare(&a, &b) {
            assert!(deviation.max < 1e-7 && deviation.bound < 3e-6, "{deviation:?}");
        }
    }
}

#[test]
fn a_dense_ramp_is_measured_where_it_touches_the_plate_and_where_it_is_far() {
    const SIDE: u32 = 355;
    let place = |vertex: u32| {
        let [x, y] =
            [vertex % SIDE, vertex / SIDE].map(|step| f64::from(100 * step) / f64::from(SIDE - 1));
        dvec3(x, y, x / 100.0)
    };
    let squares = (0..SIDE * (SIDE - 1)).filter(|vertex| vertex % SIDE < SIDE - 1);
    let triangles =
        squares.flat_map(|at| [[at, at + 1, at + SIDE], [at + 1, at + SIDE + 1, at + SIDE]]);
    let faces = Faces::from_triangles(triangles.collect());
    let ramp =
        Scene { positions: (0..SIDE * SIDE).map(place).collect(), faces, ..Scene::default() };
    let [down, up] = compare(&ramp, &plate());
    assert_near(down, 1.0, 0.5);
    let cosine = 100.0 / 100f64.hypot(1.0);
    assert_near(up, cosine, cosine / 2.0);
}

#[test]
fn points_count_once_each_and_lines_by_their_length() {
    let cloud = Scene::default().with_points(points([[1, 1, 3], [50, 2, -1], [103, 104, 0]]));
    assert_near(compare(&cloud, &plate())[0], 5.0, 3.0);
    let ends = points([[0, 0, 0], [8, 0, 0]]);
    let [line, back] =
        compare(&Scene::default().with_line(ends), &Scene::default().with_points(ends));
    assert_near(line, 4.0, 2.0);
    assert_eq!(back.max, 0.0);
}

#[test]
fn the_field_is_known_between_vertices_and_only_what_changed_is_kept_as_removed() {
    let compared = |new: Scene, old: Scene| {
        let old = surface_of(&old, FillRule::OddEven).into();
        against(&new, old, FillRule::OddEven, &Progress::default()).unwrap()
    };
    let filled = compared(plate(), pierced());
    let field = filled.distance.as_ref().unwrap();
    assert!(!field.can_interpolate(0) && filled.removed.is_none());
    assert_eq!([13.5, 20.0].map(|x| field.at(0, dvec3(x, 72.0, 0.0))), [0.5, 0.0]);
    let drilled = compared(pierced(), plate());
    assert!((0..4).all(|face| drilled.distance.as_ref().unwrap().can_interpolate(face)));
    assert_eq!(drilled.removed.unwrap().faces.len(), 1);

    let row = |count, shift| (0..count).map(move |at| dvec3(f64::from(at) + shift, 0.0, 0.0));
    let [new, old] = [row(90, 0.3), row(100, 0.0)].map(|row| Scene::default().with_points(row));
    assert_eq!(compared(new, old).removed.unwrap().points.len(), 9);
}

proptest! {
    #![proptest_config(crate::testing::seeded(12))]

    #[test]
    fn the_figures_agree_with_a_fine_grid_measured_to_every_triangle(
        models in prop::array::uniform2(prop::collection::vec(prop::array::uniform9(-1.0..1.0), 1..14)),
    ) {
        const STEPS: u32 = 40;
        let [from, to] = models.map(|all| {
            Vec::from_iter(all.iter().map(|numbers| [0, 3, 6].map(|at| DVec3::from_slice(&numbers[at..]))))
        });
        let distance = |point| to.iter().map(|&it| distance_squared(point, it)).fold(f64::MAX, f64::min).sqrt();
        let (mut max, mut integral, mut area) = (0f64, 0.0, 0.0);
        for &[a, b, c] in &from {
            let cell = (b - a).cross(c - a).length() / f64::from(STEPS * STEPS);
            for (i, j, third) in (0..STEPS * STEPS * 2).map(|at| (at / 2 % STEPS, at / 2 / STEPS, at % 2 + 1)) {
                if i + j + third <= STEPS {
                    let [u, v] = [i, j].map(|step| f64::from(3 * step + third) / f64::from(3 * STEPS));
                    let value = distance(a + (b - a) * u + (c - a) * v);
                    (max, integral, area) = (max.max(value), integral + cell * value, area + cell);
                }
            }
        }
        let [found, _] = compare(&Scene::of_polygons(&from), &Scene::of_polygons(&to));
        prop_assert!(found.max >= max * (1.0 - 1e-5) && found.bound <= found.max * 1.001, "{found:?} {max}");
        prop_assert!((distance(found.farthest) - found.max).abs() < 1e-12);
        prop_assert!(from.iter().any(|&triangle| distance_squared(found.farthest, triangle) < 1e-20));
        prop_assert!((found.mean * area / integral - 1.0).abs() < 2e-3, "{found:?} {}", integral / area);
    }
}
