//! The back-face test is exact on one convex body, and says so of anything else.

use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::oracle::Oracle;
use super::scenes::{self, Polygons, moved, polygons_of};
use super::{Case, Setting, count};
use crate::geometry::polygon::tests::pentagram;
use crate::scene::Scene;
use crate::visibility::Algorithm;

fn is_said_to_be_inexact(polygons: Polygons) -> bool {
    let case = Case::new(Scene::of_polygons(polygons), Setting::from_angles(20.0, 30.0));
    case.run(Algorithm::Backface, None).1.caveat.is_some()
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    /// A negative segment turns the body inside out.
    #[test]
    fn it_is_exact_on_a_convex_body_whichever_way_its_normals_point(
        body in 0..3u32,
        segment in prop::array::uniform3(prop_oneof![0.3..1.0, -1.0..-0.3]),
        precedence in scenes::rotation(),
        setting in scenes::settings(),
    ) {
        let body = if body == 0 { Scene::cube() } else { Scene::sphere(body) };
        let polygons = moved(polygons_of(&body), |corner| precedence * (corner * DVec3::from(segment)));
        let case = Case::new(Scene::of_polygons(polygons), setting);
        let (buffer, report) = case.run(Algorithm::Backface, None);
        prop_assert_eq!(report.caveat, None);
        prop_assert_eq!(Oracle::new(&case).first_fault(&case.face_mask(&buffer)), None);
    }
}

#[test]
fn it_draws_the_three_faces_of_a_cube_that_are_turned_to_the_observer() {
    let case = Case::new(Scene::cube(), Setting::from_angles(40.0, 30.0));
    let report = case.run(Algorithm::Backface, None).1;
    assert_eq!([count(&report, "faces drawn"), count(&report, "faces turned away")], [3, 3]);
}

#[test]
fn it_does_not_show_a_lone_face_from_behind() {
    let case = Case::new(
        Scene::of_polygons([scenes::square(DVec3::ZERO, 1.0)]),
        Setting::from_angles(0.0, -60.0),
    );
    assert!(case.faces_seen_by(Algorithm::Backface).iter().all(Option::is_none));
}

#[test]
fn anything_but_one_convex_body_gets_a_caveat() {
    let cube = polygons_of(&Scene::cube());
    let dent = |corner: DVec3| if corner == DVec3::Z { corner * 0.9 } else { corner };
    let mut miswound = cube.clone();
    miswound[2].reverse();
    // Closed, and convex at every edge, but it winds twice.
    let star = pentagram();
    let double_cone = (0..5).flat_map(|i| {
        let (a, b) = (star[i], star[(i + 1) % 5]);
        [vec![a, b, DVec3::Z], vec![b, a, DVec3::NEG_Z]]
    });
    let cases = [
        ("house", polygons_of(&scenes::house())),
        ("open box", cube[1..].to_vec()),
        ("one face", cube[..1].to_vec()),
        ("miswound", miswound),
        ("two apart", [cube.clone(), moved(cube.clone(), |at| at + dvec3(3.0, 0.0, 0.0))].concat()),
        ("small one beside", [cube.clone(), moved(cube.clone(), |at| at * 0.1 + 1.2)].concat()),
        ("nested", [cube.clone(), moved(cube.clone(), |at| at * 0.5)].concat()),
        ("dented", moved(polygons_of(&Scene::sphere(2)), dent)),
        ("double cone on a pentagram", double_cone.collect()),
    ];
    for (name, polygons) in cases {
        assert!(is_said_to_be_inexact(polygons), "{name}");
    }
    assert!(!is_said_to_be_inexact(polygons_of(&Scene::sphere(5))));
}
