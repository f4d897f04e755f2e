//! Stepping, cancelling, counting, and pictures with nothing in them.

use crate::choice::Choice;
use glam::{DVec3, dvec3};

use super::scenes::{self, square};
use super::{Case, EXACT, Setting, count};
use crate::progress::Cancelled;
use crate::scene::Scene;
use crate::visibility::budget::{ComparisonLimit, Stopped};
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::Job;
use crate::visibility::view::Raster;
use crate::visibility::{Algorithm, draw};

fn all() -> impl Iterator<Item = Algorithm> {
    Algorithm::ALL.iter().copied()
}

fn sized(width: usize, height: usize) -> Setting {
    Setting { raster: Raster::square(width, height), ..Setting::from_angles(30.0, 35.0) }
}

#[test]
fn steps_lead_from_an_empty_picture_to_the_whole_one() {
    let case = Case::new(scenes::house(), sized(24, 18));
    for algorithm in all() {
        let (whole, report) = case.run(algorithm, None);
        assert!(report.steps > 5 && report.last_step.is_none(), "{algorithm:?}");
        assert!(report.counts.iter().all(|(label, _)| label.chars().count() <= 24));
        let mut covered = vec![0];
        for limit in 0..report.steps + 2 {
            let (buffer, partial) = case.run(algorithm, Some(limit));
            assert_eq!(partial.steps, limit.min(report.steps), "{algorithm:?}");
            let is_told =
                partial.last_step.is_some_and(|s| !s.caption.is_empty() && !s.current.is_empty());
            assert_eq!(is_told, limit > 0, "{algorithm:?} at {limit}");
            assert!(limit < report.steps || buffer == whole, "{algorithm:?}");
            covered.push(case.face_mask(&buffer).iter().flatten().count());
        }
        assert!(covered[1] == 0 && covered.is_sorted(), "{algorithm:?}");
        covered.dedup();
        assert!(covered.len() > 4, "{algorithm:?}");
    }
}

#[test]
fn a_painted_face_is_outlined_by_its_own_edges() {
    let l_shape = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
        .map(|(x, y)| dvec3(x.into(), y.into(), 0.0));
    let case = Case::new(Scene::of_polygons([l_shape]), sized(40, 30));
    let step = case.run(Algorithm::Painter, Some(1)).1.last_step.unwrap();
    assert_eq!(
        (step.caption.as_str(), step.current.len()),
        ("Face 1 is painted: piece 1 of 1.", 6)
    );
}

#[test]
fn a_cancelled_run_stops() {
    let case = Case::new(Scene::cube(), sized(20, 20));
    case.progress.cancel();
    for algorithm in all() {
        let result = draw(algorithm, case.job(), &mut VisibilityBuffer::default());
        assert_eq!(result.err(), Some(Cancelled.into()), "{algorithm:?}");
    }
}

#[test]
fn nothing_is_seen_of_no_faces_or_of_degenerate_ones() {
    let degenerate =
        [[DVec3::X; 3], [DVec3::X, DVec3::Y, DVec3::Y], [DVec3::ZERO, DVec3::Z, -DVec3::Z]];
    for scene in [Scene::default(), Scene::of_polygons(degenerate)] {
        let case = Case::new(scene, sized(8, 6));
        for algorithm in all() {
            assert_eq!(case.faces_seen_by(algorithm), [None; 48], "{algorithm:?}");
        }
    }
}

#[test]
fn pictures_of_no_pixels_and_of_one_are_drawn() {
    for algorithm in all() {
        for (width, height) in [(0, 0), (0, 5), (5, 0)] {
            let case = Case::new(Scene::cube(), sized(width, height));
            assert_eq!(case.faces_seen_by(algorithm), []);
            assert!(case.run(algorithm, Some(1)).0.triangles.is_empty());
        }
        assert_eq!(Case::new(Scene::cube(), sized(1, 1)).faces_seen_by(algorithm), [Some(0)]);
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let sphere = scenes::polygons_of(&Scene::sphere(4));
    let case =
        Case::new(Scene::of_polygons([sphere, scenes::planks(4, 0.6)].concat()), sized(60, 40));
    for algorithm in EXACT {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (buffer, report) = pool.install(|| case.run(algorithm, None));
            (buffer, report.order.map(|order| order.faces.clone()))
        });
        assert_eq!(one, three, "{algorithm:?}");
    }
}

/// Two faces that each fill the picture and pass through each other down its middle column, or
/// lie one over the other.
fn two_walls(slope: f64, lift: f64) -> Case {
    let edge_plane = [dvec3(-9.0, -9.0, 0.0), dvec3(9.0, -9.0, 0.0), dvec3(0.0, 9.0, 0.0)];
    let mut setting =
        Setting { raster: Raster::square(16, 16), ..Setting::from_angles(270.0, 90.0) };
    setting.placement.rho = Some(3.0);
    Case::new(
        Scene::of_polygons([edge_plane, edge_plane.map(|at| at.with_z(at.x * slope + lift))]),
        setting,
    )
}

#[test]
fn a_span_is_split_once_where_two_faces_pass_through_each_other() {
    let report = two_walls(0.1, 0.0).run(Algorithm::Scanline, None).1;
    assert_eq!([count(&report, "spans"), count(&report, "spans split")], [32, 16]);
}

#[test]
fn a_square_is_divided_only_while_it_is_in_doubt() {
    let squares = |case: Case| count(&case.run(Algorithm::Warnock, None).1, "squares");
    assert_eq!(squares(two_walls(0.0, 0.5)), 1);
    assert_eq!(squares(two_walls(0.1, 0.0)), 5);
    // The diagonals of the faces' triangles are no reason to divide.
    let quadrilaterals = [0.0, 0.5].map(|z| square(DVec3::Z * z, 9.0));
    assert_eq!(
        squares(Case::new(Scene::of_polygons(quadrilaterals), two_walls(0.0, 0.5).setting)),
        1
    );
}

#[test]
fn the_hierarchy_spares_most_triangle_tests() {
    let report = Case::new(Scene::sphere(5), sized(40, 30)).run(Algorithm::Raycast, None).1;
    assert_eq!(count(&report, "rays"), 1200);
    assert!(
        (count(&report, "rays that hit")..1200 * 8192 / 100)
            .contains(&count(&report, "triangle tests"))
    );
}

#[test]
fn a_heap_of_copies_is_refused_past_the_limit_and_shows_its_first_below_it() {
    let copies = vec![square(DVec3::ZERO, 1.0)[..3].to_vec(); 800];
    let setting = Setting { raster: Raster::square(16, 12), ..Setting::from_angles(20.0, 70.0) };
    let case = Case::new(Scene::of_polygons(copies), setting);
    let none = ComparisonLimit { millions: 0 };
    for algorithm in [Algorithm::Painter, Algorithm::Warnock, Algorithm::Raycast] {
        let job = Job { max_comparisons: none, ..case.job() };
        let stopped = draw(algorithm, job, &mut VisibilityBuffer::default()).err();
        assert_eq!(stopped, Some(Stopped::OverLimit(none)), "{algorithm:?}");
    }
    for algorithm in EXACT {
        assert_eq!(case.faces_seen_by(algorithm).into_iter().flatten().max(), Some(0));
    }
}
