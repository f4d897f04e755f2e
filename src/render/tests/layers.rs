//! Faces that are seen through.

use glam::{DQuat, Vec3};
use proptest::prelude::*;

use super::*;
use crate::scene::material::Sides;

const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);
const GREEN: Vec4 = Vec4::new(0.0, 1.0, 0.0, 1.0);

fn colored(scene: Scene, color: Vec4) -> Scene {
    unlit(scene, Material::plain(color))
}

fn joined(scenes: impl IntoIterator<Item = Scene>) -> Scene {
    let mut all = Scene::default();
    scenes.into_iter().for_each(|scene| all.append(&scene));
    all
}

fn single_sided(mut scene: Scene) -> Scene {
    scene.materials.push(Material { sides: Sides::Front, ..Material::plain(RED) });
    scene.face_styles.set_from(0, Style { material: Some(0), ..Style::default() });
    scene
}

/// A single-sided square that faces away from +x.
fn turned_away(x: f64, half: f64) -> Scene {
    let mut scene = single_sided(pane(-x, half));
    scene.transform(DAffine3::from_rotation_z(std::f64::consts::PI));
    scene
}

fn in_perspective(mesh: &Mesh, eye: DVec3, settings: Settings) -> Picture {
    draw(mesh, camera(eye, Projection::Perspective), settings, &Overlays::default())
}

#[test]
fn each_of_many_panes_is_blended_once_even_on_its_diagonal() {
    let glass = |layer: u32| colored(pane(f64::from(layer) / 300.0, 1.0), RED.with_w(0.004));
    let scene = joined((1..=300).map(glass).chain([colored(pane(0.0, 1.0), GREEN)]));
    let picture = from_front(scene, one_sample(Shading::Flat));
    let expected = RED.lerp(GREEN, 0.996_f32.powi(300));
    for (x, y) in (10..30).flat_map(|x| (10..30).map(move |y| (x, y))) {
        assert_eq!(at(&picture, x, y), at(&picture, 12, 20), "at {x}, {y}");
    }
    assert!(at(&picture, 12, 20).to_linear().abs_diff_eq(expected, 0.005));
}

#[test]
fn a_glass_ball_has_two_layers_everywhere() {
    let mesh = Mesh::of(colored(Scene::sphere(4), RED.with_w(0.5)));
    for eye in [DVec3::X * 1.5, dvec3(1.0, 0.7, 0.9)] {
        let picture = in_perspective(&mesh, eye, one_sample(Shading::Flat));
        assert!(picture.pixels.iter().all(|pixel| matches!(pixel.a, 0 | 191)));
        assert_eq!(at(&picture, 20, 20).a, 191);
    }
    let inside = in_perspective(&mesh, DVec3::X * 0.5, one_sample(Shading::Flat));
    assert!(inside.pixels.iter().all(|pixel| pixel.a == 128));
}

#[test]
fn a_decal_lies_on_its_wall_in_either_order_by_every_algorithm() {
    let turn = DQuat::from_scaled_axis(dvec3(0.3, 0.5, 0.4));
    let (decal, wall) = (colored(pane(0.0, 2.0), RED.with_w(0.5)), colored(pane(0.0, 3.0), GREEN));
    for scenes in [[decal.clone(), wall.clone()], [wall, decal]] {
        let mut scene = joined(scenes);
        scene.transform(DAffine3::from_quat(turn));
        let mesh = Mesh::of(scene);
        for &algorithm in <Algorithm as strum::VariantArray>::VARIANTS {
            let settings = Settings { algorithm, ..one_sample(Shading::Flat) };
            let picture = in_perspective(&mesh, DVec3::X * 2.0, settings);
            for (x, y) in (13..27).flat_map(|x| (13..27).map(move |y| (x, y))) {
                assert_eq!(
                    at(&picture, x, y),
                    Rgba::opaque(188, 188, 0),
                    "{algorithm:?} at {x}, {y}"
                );
            }
        }
    }
}

#[test]
fn a_dropped_back_changes_nothing_of_what_is_behind_it() {
    let behind = joined([Scene::sphere(2), pane(-0.5, 1.5)])
        .with_line([dvec3(0.0, -1.5, 1.25), dvec3(0.0, 1.5, 1.25)]);
    // The square beside the view gives both scenes the same bounds.
    let beside = |x| {
        let mut square = turned_away(x, 1.9);
        square.transform(DAffine3::from_translation(DVec3::Y * 5.0));
        square.append(&Scene::default().with_points([dvec3(0.0, -2.5, 0.0)]));
        square
    };
    let with = joined([behind.clone(), beside(1.5), turned_away(1.5, 1.9)]);
    let without = joined([behind, beside(1.5)]);
    let [with, without] = [with, without].map(|scene| from_front(scene, one_sample(Shading::Auto)));
    for (index, (a, b)) in with.pixels.iter().zip(&without.pixels).enumerate() {
        assert!(a.to_fractions().abs_diff_eq(b.to_fractions(), 0.01), "{a:?} and {b:?} at {index}");
    }
}

#[test]
fn a_back_is_drawn_where_materials_are_not_shown_or_fronts_are_culled() {
    let alpha = |settings| at(&from_front(turned_away(0.0, 1.0), settings), 20, 20).a;
    let backs_only =
        Settings { cull: crate::visibility::job::Cull::Front, ..one_sample(Shading::Auto) };
    let all = [
        one_sample(Shading::Auto),
        one_sample(Shading::Sides),
        one_sample(Shading::Id),
        backs_only,
    ];
    assert_eq!(all.map(alpha), [0, 255, 255, 255]);
}

#[test]
fn a_closed_single_sided_model_needs_no_bvh() {
    let mesh = Mesh::of(single_sided(Scene::sphere(4)));
    for step in 0..8 {
        let eye = dvec3(1.5, 0.3 * f64::from(step), 0.4);
        in_perspective(&mesh, eye, Settings { samples: Some(3), ..one_sample(Shading::Flat) });
    }
    assert!(mesh.bvh_if_built().is_none());
}

#[test]
fn vertex_alpha_is_interpolated_on_a_face_with_no_material() {
    let mut scene = pane(0.0, 1.0);
    let alphas = [0, 200, 200, 0].map(|alpha| Rgba::new(255, 0, 0, alpha));
    scene.attributes.set(COLOR, Domain::Vertex, alphas.to_vec());
    let picture = from_front(scene, one_sample(Shading::Flat));
    assert_eq!([10, 19, 29].map(|x| at(&picture, x, 20).a), [5, 95, 195]);
}

proptest! {
    #![proptest_config(crate::testing::seeded(8))]

    #[test]
    fn layers_are_blended_as_sorting_every_hit_blends_them(
        triangles in prop::collection::vec((any::<[i8; 9]>(), any::<[u8; 3]>(), 0..12_u8), 1..300),
    ) {
        let color = |rgb: [u8; 3], kind: u8| {
            (Vec3::from(rgb.map(f32::from)) / 255.0).extend(if kind == 0 { 1.0 } else { 0.15 })
        };
        let corners = |at: &[i8; 9]| {
            [0, 3, 6].map(|first| DVec3::from([0, 1, 2].map(|axis| f64::from(at[first + axis]) / 128.0)))
        };
        let scenes = triangles.iter().map(|(at, rgb, kind)| colored(Scene::of_polygons([corners(at)]), color(*rgb, *kind)));
        let (mesh, eye) = (Mesh::of(joined(scenes)), dvec3(1.7, 0.31, 0.23));
        let picture = in_perspective(&mesh, eye, one_sample(Shading::Flat));
        let view = crate::visibility::view::View::new(&camera(eye, Projection::Perspective), mesh.space, Raster::square(SIDE, SIDE));
        let mut wrong = 0;
        for (index, pixel) in picture.pixels.iter().enumerate() {
            let ray = view.ray(crate::visibility::view::pixel_centre(index % SIDE, index / SIDE));
            let mut hits = Vec::from_iter((0..mesh.triangles().len() as u32).filter_map(|triangle| {
                let hit = ray.intersect(mesh.triangle(triangle).map(Vec3::as_dvec3))?;
                let (_, rgb, kind) = triangles[mesh.face_of(triangle)?];
                Some((hit.t, color(rgb, kind)))
            }));
            hits.sort_by(|a, b| b.0.total_cmp(&a.0));
            let expected = hits.iter().fold(Vec4::ZERO, |under, (_, top)| under.lerp(top.with_w(1.0), top.w));
            let seen = pixel.to_linear();
            wrong += usize::from(!(seen.with_w(1.0) * seen.w).abs_diff_eq(expected, 0.012));
        }
        // A sample may fall within rounding of an edge or a crossing.
        prop_assert!(wrong <= 2, "{wrong} pixels differ");
    }
}
