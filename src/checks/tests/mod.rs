mod holes;
mod intersections;
mod touching;

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3, dvec3};
use proptest::prelude::*;

use super::Kind::*;
use super::*;
use crate::geometry::fill::FillRule;
use crate::geometry::polygon::tests::{pentagram, points};
use crate::scene::{Precision, Scene};

fn kinds(vertices: &[DVec3], precision: Precision) -> Vec<Kind> {
    let scene = Scene { precision, ..Scene::of_polygons([vertices]) };
    face_findings(&scene, 0).iter().map(|finding| finding.kind).collect()
}

fn only_message(vertices: &[DVec3]) -> String {
    let scene = Scene::of_polygons([vertices]);
    let [finding] = face_findings(&scene, 0)[..] else { panic!("{:?}", face_findings(&scene, 0)) };
    finding.message(&scene)
}

fn summary(scene: &Scene) -> Vec<(usize, Kind)> {
    findings(scene).iter().map(|finding| (finding.face, finding.kind)).collect()
}

fn volume(scene: &Scene) -> Option<f64> {
    measure(scene, FillRule::OddEven).volume
}

/// The faces of a cube of this half width, of which those in the mask `reversed` face inward.
fn cube(centre: DVec3, half: f64, reversed: u32) -> Vec<Vec<DVec3>> {
    let cube = Scene::cube();
    let face = |face: usize| {
        let mut vertices: Vec<_> = cube.face_positions(face).map(|p| centre + p * half).collect();
        if reversed >> face & 1 == 1 {
            vertices.reverse();
        }
        vertices
    };
    (0..6).map(face).collect()
}

const INWARD: u32 = 0b11_1111;

#[test]
fn the_worked_polygons_have_their_findings() {
    for convex in [
        [[7, 1, 1], [-3, 3, 9], [1, -1, 9], [8, -4, 5]],
        [[7, 1, 1], [-3, 3, 9], [1, -1, 9], [11, -3, 1]],
        [[5, -5, 5], [-5, -5, 5], [-5, 5, 5], [5, 5, 5]],
        [[6, 2, 0], [-4, 4, 8], [0, 0, 8], [10, -2, 0]],
    ] {
        assert_eq!(kinds(&points(convex), Precision::Double), []);
    }
    let concave = points([[6, 2, 0], [-4, 4, 8], [0, 0, 8], [2, 2, 4]]);
    assert_eq!(only_message(&concave), "corner 4, at vertex 4 (2, 2, 4), is reflex");
}

#[test]
fn messages_say_which_edges_cross_and_how_far_from_planar() {
    let bow_tie = points([[0, 0, 0], [2, 0, 0], [0, 2, 0], [2, 2, 0]]);
    assert_eq!(
        only_message(&bow_tie),
        "the edge from vertex 2 (2, 0, 0) to vertex 3 (0, 2, 0) meets \
         the edge from vertex 4 (2, 2, 0) to vertex 1 (0, 0, 0)"
    );
    let scene = Scene::of_polygons([bow_tie]);
    assert_eq!(Vec::from_iter(face_findings(&scene, 0)[0].edges(&scene.faces)), [[1, 2], [3, 0]]);
    let warped = points([[0, 0, 0], [9, 0, 0], [9, 9, 0], [0, 9, 2]]);
    assert!(only_message(&warped).starts_with("vertex 4 (0, 9, 2) is 2 from the face's plane"));
}

fn shapes() -> Vec<(Vec<DVec3>, Vec<Kind>)> {
    let flat = |xy: &[[i32; 2]]| xy.iter().map(|&[x, y]| dvec3(x.into(), y.into(), 0.0)).collect();
    vec![
        (flat(&[[0, 0], [1, 0], [3, 0], [3, 3], [0, 3]]), vec![]),
        (flat(&[[1, 1], [1, 2], [0, 2], [0, 0], [2, 0], [2, 1]]), vec![Concave]),
        (flat(&[[0, 0], [2, 0], [0, 2], [2, 2]]), vec![SelfIntersecting]),
        (flat(&[[0, 0], [1, 1], [3, 3]]), vec![Degenerate]),
        (flat(&[[0, 0], [3, 3], [0, 0]]), vec![Degenerate, RepeatedVertex]),
        (flat(&[[0, 0], [3, 0], [3, 0], [0, 3]]), vec![RepeatedVertex]),
        (
            flat(&[[0, 0], [1, 1], [2, 0], [2, 2], [1, 1], [0, 2]]),
            vec![RepeatedVertex, SelfIntersecting],
        ),
        (pentagram(), vec![SelfIntersecting]),
        (points([[0, 0, 0], [9, 0, 0], [9, 9, 0], [0, 9, 1]]).into(), vec![NonPlanar]),
    ]
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn findings_survive_any_turn_scale_and_rounding(
        axis in prop::array::uniform3(-3.0..3.0),
        shift in prop::array::uniform3(-20.0..20.0),
        power in -9..9,
    ) {
        let turn = DQuat::from_scaled_axis(DVec3::from(axis));
        let place = |p: &DVec3| (turn * *p + DVec3::from(shift)) * 10f64.powi(power);
        for (vertices, expected) in shapes() {
            let placed: Vec<_> = vertices.iter().map(place).collect();
            prop_assert_eq!(&kinds(&placed, Precision::Double), &expected);
            let rounded: Vec<_> = placed.iter().map(|p| p.as_vec3().as_dvec3()).collect();
            prop_assert_eq!(&kinds(&rounded, Precision::Single), &expected);
        }
        let touching = points([[0, 0, 0], [6, 0, 0], [6, 4, 0], [2, 0, 0], [0, 4, 0]]);
        let doubled_back = points([[0, 0, 0], [6, 0, 0], [4, 0, 0], [4, 4, 0]]);
        for vertices in [&touching[..], &doubled_back] {
            let placed: Vec<_> = vertices.iter().map(place).collect();
            prop_assert_eq!(kinds(&placed, Precision::Double), [SelfIntersecting]);
        }
    }
}

#[test]
fn a_finely_sampled_disc_is_convex_until_it_is_dented() {
    let rim = |i: i32| (f64::from(i) * TAU / 2e4).sin_cos();
    let disc: Vec<_> = (0..20_000).map(rim).map(|(y, x)| dvec3(x, y, 0.0)).collect();
    assert_eq!(kinds(&disc, Precision::Single), []);
    let dented: Vec<_> = disc.iter().map(|p| p.with_x(p.x.min(1.6 - p.x))).collect();
    assert_eq!(kinds(&dented, Precision::Single), [Concave]);
}

#[test]
fn a_pentagram_has_the_area_that_its_rule_fills() {
    let inner = 18f64.to_radians().sin() / 54f64.to_radians().sin();
    let star = 5.0 * inner * 36f64.to_radians().sin();
    let pentagon = 2.5 * inner * inner * 72f64.to_radians().sin();
    let area = |rule| measure(&Scene::of_polygons([pentagram()]), rule).area;
    assert!((area(FillRule::NonZero) - star).abs() < 1e-6);
    assert!((area(FillRule::OddEven) - (star - pentagon)).abs() < 1e-6);
}

#[test]
fn a_polygon_that_retraces_itself_has_the_area_of_each_lap() {
    let square = [DVec3::ZERO, DVec3::X, DVec3::X + DVec3::Y, DVec3::Y];
    let area = |laps| measure(&Scene::of_polygons([square.repeat(laps)]), FillRule::OddEven).area;
    assert_eq!([1, 2, 3].map(area), [1.0, 2.0, 3.0]);
}

#[test]
fn a_soup_of_faces_is_closed_once_welded_even_far_from_the_origin() {
    let mut scene = Scene::of_polygons(cube(DVec3::ZERO, 1.0, 0));
    scene.transform(DAffine3::from_translation(dvec3(5e5, 4.6e6, 100.0)));
    assert_eq!(summary(&scene), []);
    let measures = measure(&scene, FillRule::OddEven);
    assert_eq!((measures.area, measures.closed, measures.volume), (24.0, true, Some(8.0)));
    assert!(!measure(&Scene::default(), FillRule::OddEven).closed);
}

#[test]
fn what_rounding_leaves_of_zero_opens_no_seam_but_a_real_gap_does() {
    for (gap, closed) in [(1e-16, true), (-1e-16, true), (1e-9, false)] {
        let mut faces = cube(DVec3::ONE, 1.0, 0);
        faces[1].iter_mut().for_each(|corner| corner.x = gap);
        let mut scene = Scene::of_polygons(faces);
        scene.positions.push(DVec3::splat(1e30));
        assert_eq!(measure(&scene, FillRule::OddEven).closed, closed, "{gap}");
    }
}

#[test]
fn a_collapsed_triangle_leaves_a_mesh_closed() {
    let mut scene = Scene::sphere(0);
    scene.faces.push(&[0, 1, 1]);
    assert_eq!(summary(&scene), [(8, Degenerate), (8, RepeatedVertex)]);
    assert!((volume(&scene).unwrap() - 4.0 / 3.0).abs() < 1e-15);
}

#[test]
fn a_missing_face_leaves_four_open_edges_and_no_volume() {
    let scene = Scene::of_polygons(&cube(DVec3::ZERO, 1.0, 0)[..5]);
    assert_eq!(summary(&scene), [0, 1, 2, 3].map(|face| (face, OpenEdge)));
    let mut ends = findings(&scene).into_iter().flat_map(|f| f.edges(&scene.faces)).flatten();
    assert!(ends.all(|vertex| scene.positions.get(vertex).z == -1.0));
    assert_eq!(volume(&scene), None);
}

#[test]
fn a_face_is_a_duplicate_from_any_corner_and_in_either_direction() {
    for (copy, how) in [([7, 5, 1, 3], ";"), ([3, 1, 5, 7], ", wound the other way;")] {
        let mut scene = Scene::cube();
        scene.faces.push(&copy);
        let expected = [vec![(0, NonManifoldEdge); 4], vec![(6, DuplicateFace)]].concat();
        assert_eq!(summary(&scene), expected);
        assert!(findings(&scene)[4].message(&scene).contains(&format!("face 1{how}")));
    }
}

#[test]
fn every_winding_of_a_cube_names_the_fewer_faces_and_keeps_the_volume() {
    for mask in 0..=INWARD {
        let scene = Scene::of_polygons(cube(DVec3::ONE, 1.0, mask));
        let inward = mask.count_ones() > 3;
        let fewer = (0..6).filter(|face| (mask >> face & 1 == 1) != inward);
        let mut expected: Vec<_> = fewer.map(|face| (face, InconsistentWinding)).collect();
        expected.extend(inward.then_some((mask.trailing_zeros() as usize, InsideOut)));
        expected.sort();
        assert_eq!(summary(&scene), expected, "{mask:06b}");
        assert_eq!(volume(&scene), Some(8.0));
    }
}

#[test]
fn a_shell_that_faces_inward_is_a_cavity_only_inside_a_solid() {
    let nested = |masks: &[u32]| {
        let shells = masks.iter().zip([3.0, 2.0, 1.0]);
        let scene = Scene::of_polygons(shells.flat_map(|(&m, half)| cube(DVec3::ZERO, half, m)));
        (summary(&scene), volume(&scene).unwrap())
    };
    assert_eq!(nested(&[0, INWARD]), (vec![], 152.0));
    assert_eq!(nested(&[0, INWARD, 0]), (vec![], 160.0));
    assert_eq!(nested(&[0, INWARD, INWARD]), (vec![(12, InsideOut)], 160.0));
    assert_eq!(nested(&[INWARD, 0]), (vec![(0, InsideOut), (6, InsideOut)], 152.0));
}

#[test]
fn small_shells_are_cavities_just_where_they_are_inside_the_large_one() {
    let mut scene = Scene::sphere(0);
    let mut expected = Vec::new();
    for cell in 0..343 {
        let centre =
            (dvec3((cell % 7).into(), (cell / 7 % 7).into(), (cell / 49).into()) - 3.0) * 0.3;
        if centre.abs().element_sum() > 1.0 {
            expected.push((scene.faces.len(), InsideOut));
        }
        scene.append(&Scene::of_polygons(cube(centre, 0.01, INWARD)));
    }
    assert_eq!(summary(&scene), expected);
}

#[test]
fn a_ray_through_the_very_corner_of_the_outer_shell_counts_once() {
    for cell in 0..27 {
        let steps = dvec3((cell % 3).into(), (cell / 3 % 3).into(), (cell / 9).into()) - 1.0;
        let mut scene = Scene::sphere(0);
        scene.append(&Scene::of_polygons(cube(steps * 0.125, 0.125, INWARD)));
        assert_eq!(summary(&scene), []);
    }
}
