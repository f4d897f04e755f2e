//! The painter's order, and the reasons that it gives.

use glam::{DQuat, DVec3, dvec3};
use proptest::prelude::*;

use super::scenes::{self, Polygons, square};
use super::{Case, Setting, count};
use crate::scene::Scene;
use crate::visibility::Algorithm;
use crate::visibility::job::{Cull, Report};
use crate::visibility::order::{Constraint, Precedence, Test};

fn report(scene: Scene, setting: Setting) -> Report {
    Case::new(scene, setting).run(Algorithm::Painter, None).1
}

/// A view with x to the right and y up.
fn from_above(polygons: Polygons) -> Report {
    report(Scene::of_polygons(polygons), Setting::from_angles(270.0, 90.0).parallel())
}

fn by_test(report: &Report) -> impl Iterator<Item = (&'static str, u64)> {
    report.counts.iter().copied().filter(|(label, _)| label.contains(':'))
}

#[test]
fn each_test_settles_the_pair_that_is_made_for_it() {
    let floor = || square(DVec3::ZERO, 1.0);
    let ramp = |centre: DVec3, half_side: f64| -> Vec<DVec3> {
        square(DVec3::ZERO, half_side).iter().map(|at| centre + at.with_z(at.x)).collect()
    };
    let corner = vec![dvec3(2.0, 0.5, 1.0), dvec3(2.0, 2.0, -1.0), dvec3(0.5, 2.0, 0.0)];
    // It passes over the floor's corner and dips beside it; its plane cuts the floor elsewhere.
    let skew = [(0.8, 0.9), (3.0, 0.0), (1.0, 1.6)].map(|(x, y)| dvec3(x, y, y - x + 0.5)).to_vec();
    let cases = [
        ([floor(), square(dvec3(3.0, 0.0, 0.0), 1.0)], "1: apart in x", None),
        ([floor(), square(dvec3(0.0, 3.0, 0.0), 1.0)], "2: apart in y", None),
        ([floor(), square(dvec3(0.5, 0.5, -1.0), 1.0)], "3: apart in depth", Some([1, 0])),
        ([floor(), corner], "4: parted by an edge", None),
        (
            [ramp(DVec3::ZERO, 1.0), square(dvec3(-0.5, 0.0, 0.0), 0.3)],
            "5: Q on one side of P",
            Some([0, 1]),
        ),
        (
            [square(dvec3(-0.5, 0.0, 0.0), 0.3), ramp(DVec3::ZERO, 1.0)],
            "6: P on one side of Q",
            Some([1, 0]),
        ),
        ([floor(), floor().into_iter().rev().collect()], "5: in the same plane", Some([1, 0])),
        ([floor(), skew], "7: nearer in the overlap", Some([0, 1])),
        ([floor(), ramp(DVec3::ZERO, 0.5)], "7: piercing", None),
    ];
    for (polygons, label, order) in cases {
        let report = from_above(polygons.to_vec());
        assert_eq!(Vec::from_iter(by_test(&report).filter(|(_, pairs)| *pairs > 0)), [(label, 1)]);
        let told = report.order.unwrap();
        if let Some(faces @ [first, second]) = order {
            let [Constraint { precedence, face, test }] = told.constraints(first as usize)[..]
            else {
                panic!("{label}: not one constraint");
            };
            assert_eq!(
                (&told.faces[..], precedence, face, test.label()),
                (&faces[..], Precedence::After, second, label)
            );
        }
    }
}

#[test]
fn of_two_piercing_faces_the_smaller_is_painted_on_both_sides_of_the_larger() {
    let tilted =
        square(DVec3::ZERO, 0.5).iter().map(|&at| DQuat::from_rotation_y(0.5) * at).collect();
    let order = from_above(vec![square(DVec3::ZERO, 1.0), tilted]).order.unwrap();
    assert_eq!(order.faces, [1, 0, 1]);
    assert_eq!([0, 1, 2].map(|face| order.position(face)), [Some(1), Some(0), None]);
    let sides = [Precedence::Before, Precedence::After].map(|precedence| Constraint {
        precedence,
        face: 1,
        test: Test::PlaneOfP,
    });
    assert_eq!(order.constraints(0), sides);
}

#[test]
fn one_split_breaks_a_cycle_of_planks() {
    for planks in 3..7 {
        let report = from_above(scenes::planks(planks, 0.2));
        let counts =
            ["7: piercing", "cycles", "splits", "pieces"].map(|label| count(&report, label));
        assert_eq!(counts, [0, 1, 1, planks as u64 + 1]);
    }
}

#[test]
fn the_house_is_fifteen_whole_faces_and_105_pairs() {
    for setting in scenes::house_views() {
        let report = report(scenes::house(), setting);
        assert_eq!([count(&report, "pieces"), count(&report, "pairs")], [15, 105], "{setting:?}");
        let mut faces = report.order.unwrap().faces.clone();
        faces.sort_unstable();
        assert_eq!(faces, Vec::from_iter(0..15));
    }
}

#[test]
fn culled_faces_have_no_place_in_the_order() {
    let setting = Setting { cull: Cull::Back, ..Setting::from_angles(40.0, 30.0) };
    let order = report(Scene::cube(), setting).order.unwrap();
    assert_eq!(Vec::from_iter((0..6).filter(|&face| order.position(face).is_some())), [0, 2, 4]);
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn the_order_keeps_every_constraint_that_it_tells(polygons in scenes::soups(), setting in scenes::settings()) {
        let faces = polygons.len() as u32;
        let order = report(Scene::of_polygons(polygons), setting).order.unwrap();
        let last = |face: u32| order.faces.iter().rposition(|&other| other == face).unwrap();
        for own in 0..faces {
            for Constraint { precedence, face, .. } in order.constraints(own as usize) {
                let (earlier, later) = if precedence == Precedence::Before { (face, own) } else { (own, face) };
                prop_assert!(order.position(earlier as usize).unwrap() < last(later));
                let mirrored = |other: &Constraint| other.face == own && other.precedence != precedence;
                prop_assert!(order.constraints(face as usize).iter().any(mirrored));
            }
        }
    }
}
