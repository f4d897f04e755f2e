//! Solids that touch, and the faults that look like them.

use std::collections::HashMap;

use glam::{DAffine3, DQuat, DVec3, IVec3, dvec3};
use proptest::prelude::*;

use super::{INWARD, cube, summary, volume};
use crate::checks::Kind::{self, *};
use crate::checks::bodies::body_faces;
use crate::checks::measure;
use crate::geometry::fill::FillRule;
use crate::scene::{Connectivity, Precision, Scene, Style};

type Polygon = Vec<DVec3>;

/// Which faces share the index of a position.
#[derive(Clone, Copy, Debug)]
enum Indices {
    None,
    WithinSolid,
    All,
}

const ALL_INDICES: [Indices; 3] = [Indices::None, Indices::WithinSolid, Indices::All];

/// Each polygon comes with the number of its solid.
fn scene_of(polygons: &[(u32, Polygon)], indices: Indices, has_parts: bool) -> Scene {
    let (mut scene, mut known) = (Scene::default(), HashMap::new());
    for (face, (solid, polygon)) in polygons.iter().enumerate() {
        let scope = match indices {
            Indices::None => face,
            Indices::WithinSolid => *solid as usize,
            Indices::All => 0,
        };
        let vertices = Vec::from_iter(polygon.iter().map(|&position| {
            *known.entry((scope, (position + 0.0).to_array().map(f64::to_bits))).or_insert_with(
                || {
                    scene.positions.push(position);
                    scene.positions.len() as u32 - 1
                },
            )
        }));
        scene.faces.push(&vertices);
        let part = has_parts.then_some(*solid);
        scene.face_styles.set_from(face, Style { part, ..Style::default() });
    }
    scene
}

fn numbered(solids: impl IntoIterator<Item = Vec<Polygon>>) -> Vec<(u32, Polygon)> {
    let faces = |(solid, faces): (u32, Vec<_>)| faces.into_iter().map(move |face| (solid, face));
    (0..).zip(solids).flat_map(faces).collect()
}

/// The same solids, in each way that a file may hold them.
fn variants(solids: &[Vec<Polygon>]) -> impl Iterator<Item = Scene> + use<> {
    let polygons = numbered(solids.to_vec());
    let both = move |indices| [false, true].map(|parts| scene_of(&polygons, indices, parts));
    ALL_INDICES.into_iter().flat_map(both)
}

fn kinds(scene: &Scene) -> Vec<Kind> {
    let mut kinds = Vec::from_iter(summary(scene).into_iter().map(|(_, kind)| kind));
    kinds.sort();
    kinds.dedup();
    kinds
}

fn is_closed(scene: &Scene) -> bool {
    measure(scene, FillRule::OddEven).closed
}

fn unit(centre: DVec3, reversed: u32) -> Vec<Polygon> {
    cube(centre, 0.5, reversed)
}

const NEIGHBOURS: [DVec3; 3] = [DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::ONE];

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    /// Without their inner faces, the cubes make solids that touch themselves along edges.
    #[test]
    fn any_heap_of_cubes_is_sound_and_has_their_volume(
        cells in prop::collection::btree_set(0..27, 1..=27),
        splits in prop::collection::vec(0..3usize, 162),
        order in prop::collection::vec(0..1000, 324),
        axis in prop::array::uniform3(-3.0..3.0),
        keeps_inner_faces: bool,
    ) {
        let centres = Vec::from_iter(cells.iter().map(|at| IVec3::new(at % 3, at / 3 % 3, at / 9).as_dvec3()));
        let mut polygons = Vec::new();
        for ((solid, face), split) in numbered(centres.iter().map(|&at| unit(at, 0))).into_iter().zip(splits) {
            let beyond = face[0] + face[2] - centres[solid as usize];
            let corners = |corners: [usize; 3]| (solid, corners.map(|at| face[(at + split) % 4]).into());
            if keeps_inner_faces || !centres.contains(&beyond) {
                match split {
                    2 => polygons.push((solid, face)),
                    _ => polygons.extend([corners([0, 1, 2]), corners([0, 2, 3])]),
                }
            }
        }
        let mut shuffled = Vec::from_iter(order.into_iter().zip(polygons));
        shuffled.sort_by_key(|item| item.0);
        let polygons = Vec::from_iter(shuffled.into_iter().map(|item| item.1));
        for (indices, has_parts) in ALL_INDICES.into_iter().flat_map(|one| [(one, false), (one, true)]) {
            let mut scene = scene_of(&polygons, indices, has_parts);
            let turn = DQuat::from_scaled_axis(axis.into());
            scene.positions = scene.positions.iter().map(|at| (turn * at).as_vec3().as_dvec3()).collect();
            scene.precision = Precision::Single;
            prop_assert_eq!(summary(&scene), [], "{:?}", indices);
            prop_assert!((volume(&scene).unwrap() - cells.len() as f64).abs() < 1e-4);
        }
    }
}

#[test]
fn a_hole_in_one_of_two_touching_solids_is_all_that_is_found() {
    for neighbour in NEIGHBOURS {
        for scene in variants(&[unit(DVec3::ZERO, 0), unit(neighbour, 0)[1..].into()]) {
            assert_eq!(summary(&scene), [7, 8, 9, 10].map(|face| (face, OpenEdge)));
            let is_filled = body_faces(&scene).into_iter().map(|face| face.is_some());
            assert!(is_filled.eq((0..11).map(|face| face < 6)));
        }
    }
}

#[test]
fn a_reversed_face_or_solid_is_found_beside_a_sound_solid() {
    for neighbour in NEIGHBOURS {
        for face in 0..6 {
            for scene in variants(&[unit(DVec3::ZERO, 0), unit(neighbour, 1 << face)]) {
                assert_eq!((kinds(&scene), volume(&scene)), (vec![InconsistentWinding], Some(2.0)));
            }
        }
        for masks in [[0, INWARD], [INWARD, 0], [INWARD, INWARD]] {
            for scene in variants(&[unit(DVec3::ZERO, masks[0]), unit(neighbour, masks[1])]) {
                assert_eq!((kinds(&scene), volume(&scene)), (vec![InsideOut], Some(2.0)));
            }
        }
    }
}

#[test]
fn a_solid_that_is_there_twice_has_duplicate_faces() {
    for mask in [0, INWARD] {
        let solids = [unit(DVec3::ZERO, 0), unit(DVec3::ZERO, mask)];
        for scene in variants(&solids) {
            let copies = summary(&scene).into_iter().filter(|found| found.1 == DuplicateFace);
            assert!(copies.map(|found| found.0).eq(6..12));
        }
        assert!(!is_closed(&scene_of(&numbered(solids), Indices::None, false)));
    }
}

#[test]
fn sheets_and_walls_are_no_solids() {
    let sheet = |mask| Vec::from_iter([DVec3::ZERO, DVec3::Y].map(|at| unit(at, mask).remove(0)));
    for scene in variants(&[sheet(0), sheet(INWARD)]) {
        assert_eq!(
            (kinds(&scene), is_closed(&scene)),
            (vec![DuplicateFace, NonManifoldEdge], false)
        );
    }
    let across = [0.0, 1.0].map(|x| unit(DVec3::X * x, 0).remove(2));
    for scene in variants(&[sheet(0), across.into()]) {
        assert_eq!(kinds(&scene), [OpenEdge, NonManifoldEdge]);
    }
    let mut one_wall = unit(DVec3::X, 0);
    one_wall.remove(1);
    let scene = scene_of(&numbered([unit(DVec3::ZERO, 0), one_wall]), Indices::All, false);
    assert_eq!(summary(&scene), [(0, NonManifoldEdge); 4]);
}

#[test]
fn a_cavity_may_be_filled_by_another_solid() {
    let (outer, cavity) = (cube(DVec3::ZERO, 1.0, 0), unit(DVec3::ZERO, INWARD));
    let (hollow, insert) = ([outer, cavity].concat(), unit(DVec3::ZERO, 0));
    for scene in variants(&[hollow.clone(), insert.clone()]).chain(variants(&[insert, hollow])) {
        assert_eq!((summary(&scene), volume(&scene)), (vec![], Some(8.0)));
    }
}

#[test]
fn solids_that_overlap_may_share_edges_and_a_face() {
    let long = unit(DVec3::X * 0.5, 0)
        .into_iter()
        .map(|face| Vec::from_iter(face.iter().map(|corner| corner.with_x(2.0 * corner.x - 0.5))));
    for scene in variants(&[unit(DVec3::ZERO, 0), long.collect()]) {
        assert_eq!((summary(&scene), volume(&scene)), (vec![], Some(3.0)));
    }
}

#[test]
fn faces_that_go_by_index_are_never_welded_even_beside_others() {
    let by_index = |solids: &[Vec<Polygon>], indices| {
        let mut scene = scene_of(&numbered(solids.to_vec()), indices, false);
        scene.connectivity.set_from(0, Connectivity::ByIndex);
        scene
    };
    let pair = [unit(DVec3::ZERO, 0), unit(NEIGHBOURS[1], 0)];
    assert_eq!(kinds(&by_index(&pair, Indices::WithinSolid)), []);
    assert_eq!(kinds(&by_index(&pair, Indices::All)), [NonManifoldEdge]);
    let mut mixed = by_index(&pair[..1], Indices::None);
    mixed.transform(DAffine3::from_translation(DVec3::X));
    mixed.append(&Scene::of_polygons(&pair[0]));
    assert_eq!(summary(&mixed), Vec::from_iter((0..24).map(|edge| (edge / 4, OpenEdge))));
}

#[test]
fn a_deep_nest_of_solids_and_cavities_is_sound() {
    let shell = |half: i32| cube(DVec3::ZERO, half.into(), if half % 2 == 0 { 0 } else { INWARD });
    let scene = Scene::of_polygons((1..=200).flat_map(shell));
    let layers = (1..=100).map(|k| 8 * (8 * k * k * k - (2 * k - 1) * (2 * k - 1) * (2 * k - 1)));
    assert_eq!((summary(&scene), volume(&scene)), (vec![], Some(layers.sum::<i32>().into())));
}
