//! The five exact algorithms see what the oracle sees.

use glam::{DVec3, Vec3};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::oracle::Oracle;
use super::scenes::{self, Polygons, settings};
use super::{Case, EXACT, Setting};
use crate::choice::Choice;
use crate::geometry::plane::Plane;
use crate::geometry::ray::Ray;
use crate::geometry::trace::Tracer;
use crate::scene::Scene;
use crate::testing::seeded;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::Cull;
use crate::visibility::view::Raster;
use crate::visibility::{pieces, zbuffer};

/// What the algorithms get wrong, the z-buffer by each of its paths.
fn faults(case: &Case) -> Vec<String> {
    let oracle = Oracle::new(case);
    let mut scalar = VisibilityBuffer::default();
    zbuffer::scalar::draw(case.job(), &mut scalar);
    let mut masks = vec![("scalar zbuffer".to_owned(), case.face_mask(&scalar))];
    for route in ["in file order", "through the hierarchy"] {
        for level in zbuffer::levels() {
            let mut buffer = VisibilityBuffer::default();
            zbuffer::draw_at(level, case.job(), &mut buffer).unwrap();
            masks.push((format!("zbuffer {route}, {level:?}"), case.face_mask(&buffer)));
        }
        case.mesh.bvh();
    }
    masks.extend(
        EXACT.map(|algorithm| (algorithm.name().to_owned(), case.faces_seen_by(algorithm))),
    );
    let fault =
        |(name, mask): &(String, Vec<_>)| Some(format!("{name}: {}", oracle.first_fault(mask)?));
    masks.iter().filter_map(fault).collect()
}

/// Where a file has the model, and what it keeps of a coordinate.
#[derive(Clone, Copy, Debug)]
struct Rounding {
    scale: f64,
    shift: f64,
    write: fn(f64) -> f64,
}

const ROUNDINGS: [Rounding; 4] = [
    Rounding { scale: 1.0, shift: 0.0, write: |value| (value * 1e6).round() / 1e6 },
    Rounding { scale: 0.05, shift: 0.0, write: |value| (value * 1e6).round() / 1e6 },
    Rounding { scale: 20.0, shift: 5e6, write: |value| (value * 1e3).round() / 1e3 },
    Rounding { scale: 1.0, shift: 300.0, write: |value| value as f32 as f64 },
];

fn all_agree(polygons: Polygons, setting: Setting) -> Result<(), TestCaseError> {
    let faults = faults(&Case::new(Scene::of_polygons(polygons), setting));
    prop_assert!(faults.is_empty(), "{faults:#?}");
    Ok(())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn all_agree_on_triangles_that_pierce_each_other(polygons in scenes::soups(), setting in settings()) {
        all_agree(polygons, setting)?;
    }

    #[test]
    fn all_agree_on_triangles_that_touch(polygons in scenes::lattice_soups(), setting in settings()) {
        all_agree(polygons, setting)?;
    }

    #[test]
    fn all_agree_on_cycles(polygons in scenes::cycles(), setting in settings()) {
        all_agree(polygons, setting)?;
    }

    #[test]
    fn all_agree_on_concave_faces(polygons in scenes::concave_faces(), setting in settings()) {
        all_agree(polygons, setting)?;
    }

    #[test]
    fn all_agree_on_self_crossing_faces(polygons in scenes::self_crossing_faces(), setting in settings()) {
        all_agree(polygons, setting)?;
    }

    #[test]
    fn all_see_the_front_where_a_back_coincides(polygons in scenes::two_sided_faces(), setting in settings()) {
        all_agree(polygons, setting)?;
    }

    #[test]
    fn all_agree_on_the_house_from_anywhere(setting in settings()) {
        all_agree(scenes::moved(scenes::polygons_of(&scenes::house()), |corner| corner / 8.0), setting)?;
    }


    #[test]
    fn of_coincident_faces_that_face_one_way_the_first_is_seen(
        polygons in scenes::coplanar_faces(),
        setting in settings(),
    ) {
        all_agree(polygons, setting)?;
}

/// The oracle is given the faces as they were meant, and the algorithms as a file holds them.
#[test]
fn faces_that_a_file_rounds_apart_still_coincide(
    polygons in scenes::coplanar_faces(),
    setting in settings(),
    rounding in prop::sample::select(&ROUNDINGS[..]),
) {
    let meant = Case::new(Scene::of_polygons(&polygons), setting);
    let Rounding { scale, shift, write } = rounding;
    let written = scenes::moved(polygons, |corner| (corner * scale + shift).map(write));
    let mut placed = setting;
    placed.placement.rho = setting.placement.rho.map(|rho| rho * scale);
    let case = Case::new(Scene::of_polygons(written), placed);
    let oracle = Oracle::new(&meant);
    // Rounding shifts the outline of a face that is seen nearly edge-on, and may turn it over.
    let corners = case.mesh.triangle(0).map(Vec3::as_dvec3);
    let sight = case.view.view_direction(corners[0]).normalize();
    prop_assume!(Plane::through(corners).unit_normal().dot(sight).abs() > 0.05);
    for algorithm in EXACT {
        prop_assert_eq!(oracle.first_fault(&case.faces_seen_by(algorithm)), None, "{:?}", algorithm);
    }
}

#[test]
fn all_order_faces_that_are_a_hair_apart_by_depth(turn in scenes::rotation(), setting in settings()) {
    let layers = [0.0, 3e-5, -3e-5].map(|z| scenes::square(DVec3::Z * z, 0.8)).to_vec();
    all_agree(scenes::moved(layers, |corner| turn * corner), setting)?;
}

    /// Here no pixel is excused, so a crack between neighbours shows.
    #[test]
    fn no_pixel_sees_out_of_a_closed_mesh(mut setting in settings(), inner in scenes::soups(), round: bool) {
        let shell = if round { Scene::sphere(2) } else { Scene::cube() };
        let polygons = [scenes::polygons_of(&shell), scenes::moved(inner, |corner| corner * 0.5)];
        // Narrow enough that the parallel view starts wholly inside too.
        (setting.placement.rho, setting.placement.fov) = (Some(0.2), Some(60.0));
        setting.cull = Cull::None;
        let case = Case::new(Scene::of_polygons(polygons.concat()), setting);
        for algorithm in EXACT {
            prop_assert!(case.faces_seen_by(algorithm).iter().all(Option::is_some), "{:?}", algorithm);
        }
    }
}

#[test]
fn all_agree_on_the_six_views_of_the_house() {
    for setting in scenes::house_views() {
        let case = Case::new(scenes::house(), setting);
        assert!(Oracle::new(&case).pixels_covered() > 1500);
        assert_eq!(faults(&case), [""; 0], "{setting:?}");
    }
}

#[test]
fn all_agree_on_faces_smaller_than_a_pixel() {
    let sphere = scenes::polygons_of(&Scene::sphere(4));
    let beside = scenes::moved(sphere.clone(), |corner| corner * 0.7 + DVec3::new(0.5, 0.4, 0.1));
    let setting = Setting { raster: Raster::square(24, 20), ..Setting::from_angles(100.0, 20.0) };
    all_agree([sphere, beside].concat(), setting).unwrap();
}

#[test]
fn all_agree_on_the_triangles_of_warped_faces() {
    let saddle = |corner: DVec3| corner.with_z(corner.x * corner.y);
    let squares = [0.0, 0.3].map(|x| scenes::square(DVec3::X * x, 1.0)).to_vec();
    let warped = Scene::of_polygons(scenes::moved(squares, saddle));
    for theta in [10.0, 100.0, 230.0] {
        let case = Case::new(warped.clone(), Setting::from_angles(theta, 15.0));
        let [first, others @ ..] = EXACT.map(|algorithm| case.run(algorithm, None).0);
        assert!(others.iter().all(|buffer| *buffer == first));
    }
}

fn painted_by_centroid_depth(case: &Case) -> Vec<Option<usize>> {
    let pieces = pieces::project(case.job(), &|_| true).unwrap();
    let depth = |piece: &pieces::Piece| {
        let face = case.mesh.face_of(piece.plane.triangle).unwrap();
        let corners = Vec::from_iter(case.mesh.scene.face_positions(face));
        corners.iter().sum::<DVec3>().dot(case.camera.basis()[2]) / corners.len() as f64
    };
    let mut sorted = Vec::from_iter(&pieces);
    sorted.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
    let mut buffer = VisibilityBuffer::default();
    pieces::paint_in_order(case.job(), &sorted, &mut buffer).unwrap();
    case.face_mask(&buffer)
}

#[test]
fn a_painter_that_only_sorts_by_depth_fails_these_tests() {
    let is_caught = |scene: Scene, setting: Setting| {
        let case = Case::new(scene, setting);
        Oracle::new(&case).first_fault(&painted_by_centroid_depth(&case)).is_some()
    };
    assert!(!is_caught(Scene::sphere(2), Setting::from_angles(20.0, 30.0)));
    assert!(is_caught(Scene::of_polygons(scenes::planks(3, 0.2)), Setting::from_angles(0.0, 90.0)));
    let mut runner = TestRunner::new(seeded(0));
    for kind in [scenes::soups().boxed(), scenes::cycles().boxed(), scenes::concave_faces().boxed()]
    {
        let cases = (0..30).map(|_| (&kind, settings()).new_tree(&mut runner).unwrap().current());
        let caught =
            cases.filter(|(faces, setting)| is_caught(Scene::of_polygons(faces), *setting));
        assert!(caught.count() >= 10);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn no_ray_escapes_through_an_edge_or_a_vertex(
        precedence in scenes::rotation(),
        origin in prop_oneof![Just([0.0; 3]), prop::array::uniform3(-0.2..0.2)],
        along in 0.0..1.0,
    ) {
        let turned = scenes::moved(scenes::polygons_of(&Scene::sphere(3)), |corner| precedence * corner);
        for scene in [Scene::cube(), Scene::sphere(2), Scene::of_polygons(turned)] {
            let mesh = Case::new(scene, Setting::from_angles(0.0, 0.0)).mesh;
            let mut tracer = Tracer::new(mesh.bvh(), mesh.coincident);
            for triangle in 0..mesh.triangles().len() as u32 {
                let [a, b, c] = mesh.triangle(triangle).map(Vec3::as_dvec3);
                for aim in [a, b, c, a.midpoint(b), b.lerp(c, along), c.lerp(a, along)] {
                    let ray = Ray { origin: origin.into(), direction: aim - DVec3::from(origin) };
                    let t = tracer.nearest(ray, 0.0, |_, _| true).map(|hit| hit.t);
                    prop_assert!(t.is_some_and(|t| (t - 1.0).abs() < 1e-9), "{:?} at {}", t, aim);
                }
            }
        }
    }
}
