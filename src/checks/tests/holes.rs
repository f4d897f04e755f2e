//! Holes and shells.

use super::*;
use crate::progress::Progress;

fn report(polygons: impl IntoIterator<Item = Vec<DVec3>>) -> (Scene, Report) {
    let scene = Scene::of_polygons(polygons);
    let report = Report::of(&scene, None, &Progress::default()).unwrap();
    let measures = measure(&scene, FillRule::OddEven);
    assert_eq!((measures.shells, measures.holes), (report.shells.len(), report.holes.len()));
    (scene, report)
}

fn rims(report: &Report) -> Vec<usize> {
    let mut rims = Vec::from_iter(report.holes.iter().map(|hole| hole.vertices.len()));
    rims.sort_unstable();
    rims
}

/// The unit squares of a sheet, less those at these places.
fn sheet(size: i32, missing: &[[i32; 2]]) -> Vec<Vec<DVec3>> {
    let places = (0..size * size).map(|index| [index % size, index / size]);
    let square =
        |[x, y]: [i32; 2]| points([[x, y, 0], [x + 1, y, 0], [x + 1, y + 1, 0], [x, y + 1, 0]]);
    places.filter(|place| !missing.contains(place)).map(|place| square(place).into()).collect()
}

#[test]
fn a_box_without_a_side_has_one_hole_that_runs_as_the_side_did_however_it_is_wound() {
    for reversed in [0, 0b100] {
        let (scene, report) = report(cube(DVec3::ZERO, 1.0, reversed).split_off(1));
        assert_eq!((report.shells.len(), rims(&report)), (1, vec![4]));
        let rim = report.holes[0].vertices.iter().map(|&vertex| scene.positions.get(vertex));
        assert_eq!(crate::geometry::polygon::newell_normal(&Vec::from_iter(rim)), DVec3::X * 8.0);
        assert_eq!(
            report.holes[0].describe(&scene),
            "4 open edges, 0 × 2 × 2 in size, at (1, 0, 0)"
        );
        assert_eq!(report.items().len(), 1 + reversed.count_ones() as usize);
    }
}

#[test]
fn holes_that_touch_at_a_vertex_are_two_and_those_that_share_an_edge_are_one() {
    assert_eq!(rims(&report(sheet(4, &[[1, 1], [2, 2]])).1), [4, 4, 16]);
    assert_eq!(rims(&report(sheet(4, &[[1, 1], [2, 1]])).1), [6, 16]);
}

#[test]
fn a_moebius_strip_has_one_rim() {
    let across = |step: i32, side: f64| {
        let (step, side) = if step == 12 { (0, -side) } else { (step, side) };
        let angle = TAU * f64::from(step) / 12.0;
        let tilted = DQuat::from_rotation_y(angle / 2.0) * DVec3::X * side;
        DQuat::from_rotation_z(angle) * (DVec3::X * 3.0 + tilted)
    };
    let quad =
        |at| vec![across(at, 1.0), across(at, -1.0), across(at + 1, -1.0), across(at + 1, 1.0)];
    assert_eq!(rims(&report((0..12).map(quad)).1), [24]);
}

#[test]
fn the_open_edges_of_a_fin_are_no_hole_and_stay_findings_of_their_own() {
    let mut faces = cube(DVec3::ZERO, 1.0, 0);
    faces.push(points([[1, 1, 1], [1, 1, -1], [3, 3, 0]]).into());
    faces.extend(cube(DVec3::X * 9.0, 1.0, 0).split_off(1));
    let (_, report) = report(faces);
    assert_eq!((report.shells.len(), rims(&report)), (3, vec![4]));
    let kinds = report.items().into_iter().filter_map(|item| match item {
        Item::Finding(index) => Some(report.findings[index].kind),
        _ => None,
    });
    assert_eq!(Vec::from_iter(kinds), [NonManifoldEdge, OpenEdge, OpenEdge]);
}

#[test]
fn solids_that_touch_and_a_cavity_are_each_a_shell() {
    let solids = [(0.0, 1.0, 0), (2.0, 1.0, 0), (0.0, 0.5, INWARD)];
    let (_, report) =
        report(solids.into_iter().flat_map(|(x, half, way)| cube(DVec3::X * x, half, way)));
    assert_eq!(report.items(), [0, 1, 2].map(Item::Shell));
}
