use glam::{DAffine3, DVec3, dvec3};
use proptest::prelude::*;

use super::*;
use crate::camera::{Axis, Placement, Projection};
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::visibility::buffer::NOTHING;
use crate::visibility::job::Cull;
use crate::visibility::view::{Raster, View};

fn drawn(level: Level, mesh: &Mesh, view: &View, cull: Cull) -> VisibilityBuffer {
    let mut buffer = VisibilityBuffer::default();
    let progress = &Progress::default();
    let job = Job::whole(mesh, view, cull, progress);
    draw_at(level, job, &mut buffer).unwrap();
    buffer
}

/// A parallel view down the z axis, at one pixel a unit.
fn from_above(mesh: &Mesh, side: usize) -> View {
    View {
        raster: Raster::square(side, side),
        projection: Projection::Parallel,
        eye: mesh.space.to_mesh(DVec3::ZERO).with_z(2.0),
        basis: [DVec3::X, DVec3::Y, DVec3::NEG_Z],
        near: 1e-3,
        reference_depth: 2.0,
        pixels_per_unit: glam::dvec2(1.0, -1.0) / mesh.space.scale,
    }
}

fn drawn_by_scalar(mesh: &Mesh, view: &View, cull: Cull) -> VisibilityBuffer {
    let mut buffer = VisibilityBuffer::default();
    scalar::draw(Job::whole(mesh, view, cull, &Progress::default()), &mut buffer);
    buffer
}

/// Polygons given in screen coordinates of a 6 × 6 picture, drawn as their face numbers.
fn picture(polygons: &[&[[f64; 2]]]) -> Vec<String> {
    let lift = |polygon: &&[[f64; 2]]| {
        polygon.iter().map(|&[x, y]| dvec3(x - 3.0, 3.0 - y, 0.0)).collect::<Vec<_>>()
    };
    let mesh = Mesh::of(Scene::of_polygons(polygons.iter().map(lift)));
    let view = from_above(&mesh, 6);
    let buffer = drawn(Level::new(), &mesh, &view, Cull::None);
    let symbol = |&triangle: &u32| match triangle {
        NOTHING => '.',
        _ => char::from(b'1' + mesh.face_of(triangle).unwrap() as u8),
    };
    buffer.triangles.chunks(6).map(|row| row.iter().map(symbol).collect()).collect()
}

#[test]
fn a_centre_on_an_edge_goes_to_the_triangle_whose_top_or_left_edge_it_is() {
    let upper: &[_] = &[[0.5, 0.5], [0.5, 4.5], [4.5, 0.5]];
    let lower: &[_] = &[[4.5, 0.5], [0.5, 4.5], [4.5, 4.5]];
    assert_eq!(picture(&[upper]), ["1111..", "111...", "11....", "1.....", "......", "......"]);
    assert_eq!(picture(&[lower]), ["......", "...1..", "..11..", ".111..", "......", "......"]);
    let lower_from_behind: &[_] = &[[4.5, 4.5], [0.5, 4.5], [4.5, 0.5]];
    assert_eq!(picture(&[lower_from_behind]), picture(&[lower]));
}

#[test]
fn a_triangle_smaller_than_a_pixel_is_drawn_if_it_covers_the_centre() {
    let hit: &[_] = &[[1.49, 1.49], [1.49, 1.52], [1.52, 1.49]];
    let miss: &[_] = &[[3.6, 3.6], [3.6, 4.4], [4.4, 3.6]];
    assert_eq!(picture(&[hit, miss]), ["......", ".1....", "......", "......", "......", "......"]);
}

#[test]
fn a_concave_face_leaves_its_notch_open() {
    let u: &[_] = &[[0., 0.], [0., 4.], [5., 4.], [5., 0.], [4., 0.], [4., 3.], [1., 3.], [1., 0.]];
    assert_eq!(picture(&[u]), ["1...1.", "1...1.", "1...1.", "11111.", "......", "......"]);
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    /// On a grid of half pixels f32 and f64 compute the same edge functions, and edges often pass
    /// through pixel centres. Each triangle is at one of a few depths, so that ties are common.
    #[test]
    fn the_vector_z_buffer_equals_the_scalar_one_at_every_pixel(
        triangles in prop::collection::vec((prop::array::uniform3((-30..30, -30..30)), 0..3), 1..40),
        cull in prop::sample::select(&[Cull::None, Cull::Back, Cull::Front][..]),
    ) {
        let polygons = triangles.iter().map(|&(corners, z)| {
            corners.map(|(x, y)| glam::ivec3(x, y, 2 * z).as_dvec3() / 2.0)
        });
        let mesh = Mesh::of(Scene::of_polygons(polygons));
        let view = from_above(&mesh, 32);
        let expected = drawn_by_scalar(&mesh, &view, cull);
        for _ in ["in file order", "through the BVH"] {
            for level in levels() {
                prop_assert_eq!(&drawn(level, &mesh, &view, cull), &expected);
            }
            mesh.bvh();
        }
    }
}

#[test]
fn the_vector_z_buffer_equals_the_scalar_one_in_perspective_from_outside_and_inside() {
    let mut scene = Scene::sphere(3);
    scene.transform(DAffine3::from_scale(dvec3(1.3, 0.6, 1.2)));
    scene.append(&Scene::cube());
    let mesh = Mesh::of(scene);
    for eye in [[3.1, 1.7, 1.3], [1.1, 0.9, 0.7], [0.3, 0.1, -0.2]] {
        let view = view_from(&mesh, eye, 70.0, Raster::square(97, 61));
        let expected = drawn_by_scalar(&mesh, &view, Cull::None);
        assert!(expected.triangles.iter().filter(|&&seen| seen != NOTHING).count() > 500);
        assert!(drawn(Level::new(), &mesh, &view, Cull::None) == expected, "from {eye:?}");
    }
}

fn view_from(mesh: &Mesh, eye: [f64; 3], fov: f64, raster: Raster) -> View {
    let placement = Placement { eye: Some(eye.into()), fov: Some(fov), ..Placement::default() };
    View::new(&placement.camera(Axis::Z, DVec3::ZERO, 1.0, 1.0), mesh.space, raster)
}

proptest! {
    #![proptest_config(crate::testing::seeded(24))]

    #[test]
    fn from_inside_a_closed_body_no_pixel_is_empty(eye in prop::array::uniform3(-0.5..0.5), fov in 5.0..170.0) {
        for mesh in [Scene::cube(), Scene::sphere(3)].map(Mesh::of) {
            let buffer = drawn(Level::new(), &mesh, &view_from(&mesh, eye, fov, Raster::square(161, 97)), Cull::None);
            prop_assert!(!buffer.triangles.contains(&NOTHING));
        }
    }

    #[test]
    fn threads_vector_levels_and_the_hierarchy_change_no_pixel(
        eye in prop::array::uniform3(-3.0..3.0),
        (width, height) in (1..150usize, 1..90usize),
        cull in prop::sample::select(&[Cull::None, Cull::Back, Cull::Front][..]),
    ) {
        let mut scene = Scene::sphere(4);
        scene.transform(DAffine3::from_scale(dvec3(1.3, 0.6, 1.2)));
        scene.append(&Scene::cube());
        let mesh = Mesh::of(scene);
        let view = view_from(&mesh, eye, 60.0, Raster::square(width, height));
        let expected = drawn(Level::baseline(), &mesh, &view, cull);
        mesh.bvh();
        for (level, threads) in levels().into_iter().zip([1, 2, 3, 7]) {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            prop_assert!(pool.install(|| drawn(level, &mesh, &view, cull)) == expected);
        }
    }
}
