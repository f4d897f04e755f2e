//! Normal maps, metals and baked occlusion.

use glam::{Affine2, DQuat, Vec3, vec2, vec3};

use super::*;
use crate::color::LUMINANCE;
use crate::scene::material::{
    Bump, Factor, Finish, OcclusionMap, Reflectance, Roughness, ScalarMap,
};

const GOLD: Vec4 = Vec4::new(1.0, 0.77, 0.34, 1.0);
/// The top of the image is at the top of the pane, as seen from its front.
const UPRIGHT: [Vec2; 4] = [Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO];

fn finish(metallic: f32, roughness: f32) -> Finish {
    Finish {
        reflectance: Reflectance::Metallic(Factor::constant(metallic)),
        roughness: Roughness::Perceptual(Factor::constant(roughness)),
        ..Finish::default()
    }
}

fn image(width: usize, texels: Vec<Rgba>) -> TextureUse {
    let texture = Arc::new(Texture::new(width, texels.len() / width, texels).unwrap());
    TextureUse { wrap: [Wrap::Clamp; 2], ..TextureUse::new(texture) }
}

fn pane_of(material: Material, uvs: [Vec2; 4]) -> Scene {
    let mut scene = pane(0.0, 1.0);
    scene.attributes.set(UV, Domain::Vertex, uvs.to_vec());
    scene.materials.push(material);
    scene.face_styles.set_from(0, Style { material: Some(0), ..Style::default() });
    scene
}

fn gold(finish: Finish) -> Material {
    Material::plain(GOLD).with_finish(finish)
}

fn middle(scene: Scene) -> Rgba {
    at(&from_front(scene, one_sample(Shading::Flat)), 20, 20)
}

/// The colour of a face whose normal leans to the observer's right and up.
fn turned(material: Material, normal: Vec3) -> Rgba {
    let normal = vec3(normal.z, normal.x, normal.y).normalize().as_dvec3();
    let mut scene = pane_of(material, UPRIGHT);
    scene.transform(DAffine3::from_quat(DQuat::from_rotation_arc(DVec3::X, normal)));
    middle(scene)
}

#[track_caller]
fn assert_looks_turned(scene: Scene, normal: Vec3) {
    let (found, expected) = (middle(scene), turned(gold(finish(0.5, 0.5)), normal));
    let difference = (found.to_fractions() - expected.to_fractions()).abs().max_element();
    assert!(difference < 2.5 / 255.0, "{found:?} for {expected:?}");
}

fn bumpy(bump: Bump, uvs: [Vec2; 4]) -> Scene {
    pane_of(gold(Finish { bump: Some(bump), ..finish(0.5, 0.5) }), uvs)
}

#[test]
fn a_normal_map_lights_a_face_as_if_it_were_turned() {
    // The texel stands for (0.6, 0.2, 0.6).
    let map = image(1, vec![Rgba::opaque(204, 153, 204)]);
    let mapped = |uvs| bumpy(Bump::normals(map.clone(), 1.0), uvs);
    assert_looks_turned(mapped(UPRIGHT), vec3(3.0, 1.0, 3.0));
    assert_looks_turned(mapped(UPRIGHT.map(|uv| uv * vec2(-1.0, 1.0))), vec3(-3.0, 1.0, 3.0));
    assert_looks_turned(mapped(UPRIGHT.map(|uv| uv * vec2(5.0, -1.0))), vec3(3.0, -1.0, 3.0));
    assert_looks_turned(mapped([Vec2::ONE; 4]), Vec3::Z);
    assert_looks_turned(bumpy(Bump::normals(map.clone(), -0.5), UPRIGHT), vec3(-3.0, -1.0, 6.0));

    // The image's right is at the pane's top, and so its top is at the pane's left.
    let transform = Affine2::from_cols(Vec2::Y, Vec2::NEG_X, Vec2::X);
    let quarter_turn = Bump::normals(TextureUse { transform, ..map.clone() }, 1.0);
    assert_looks_turned(bumpy(quarter_turn, UPRIGHT), vec3(-1.0, 3.0, 3.0));

    let moved = |scale| {
        let mut scene = mapped(UPRIGHT);
        scene.transform(DAffine3::from_scale(scale));
        scene
    };
    assert_looks_turned(moved(dvec3(1.0, -1.0, 1.0)), vec3(-3.0, 1.0, 3.0));
    // After a half turn about the vertical the back is seen, whose normal is the front's reversed.
    assert_looks_turned(moved(dvec3(-1.0, -1.0, 1.0)), vec3(3.0, -1.0, 3.0));
}

#[test]
fn a_height_map_lights_a_face_as_its_slope_at_any_resolution() {
    for side in [8, 64] {
        // It rises by half the range toward the right, and by a quarter toward the bottom.
        let level = |at: usize| ((at % side * 128 + at / side * 64) / side) as u8;
        let texels = (0..side * side).map(|at| Rgba::opaque(level(at), level(at), level(at)));
        let map = ScalarMap::new(image(side, texels.collect()), LUMINANCE);
        let heights = Bump::Heights { map, scale: 100.0 };
        assert_looks_turned(bumpy(heights, UPRIGHT), vec3(-0.5, 0.25, 1.0));
    }
}

#[test]
fn baked_occlusion_takes_its_share_of_the_light_and_none_of_the_glow() {
    let light = |strength, emissive| {
        let map = ScalarMap::new(image(1, vec![Rgba::opaque(51, 255, 255)]), Vec4::X);
        let finish =
            Finish { occlusion: Some(OcclusionMap { map, strength }), ..Finish::default() };
        let grey = Material { emissive, ..Material::plain(Vec4::splat(0.5).with_w(1.0)) };
        middle(pane_of(grey.with_finish(finish), UPRIGHT)).to_linear().x
    };
    let open = light(0.0, Vec3::ZERO);
    assert!((light(1.0, Vec3::ZERO) / open - 0.2).abs() < 0.01);
    assert!((light(0.5, Vec3::ZERO) / open - 0.6).abs() < 0.01);
    assert!((light(1.0, Vec3::splat(0.3)) - 0.2 * open - 0.3).abs() < 0.01);
}

#[test]
fn a_flat_metal_face_keeps_its_hue_and_is_never_black_and_a_rough_one_is_near_matte() {
    for step in 0..40 {
        let normal = (Vec2::from_angle(step as f32 * 2.4) * step as f32 / 20.0).extend(1.0);
        let mirror = turned(gold(finish(1.0, 0.0)), normal);
        assert!(
            mirror.r > 45 && mirror.r >= mirror.g && mirror.g >= mirror.b,
            "{normal}: {mirror:?}"
        );
        let [matte, rough] =
            [0.0, 1.0].map(|metallic| turned(gold(finish(metallic, 1.0)), normal).r);
        assert!(matte.abs_diff(rough) < 45, "{normal}: {rough} for {matte}");
    }
}

#[test]
fn a_plain_material_looks_the_same_beside_one_with_a_finish() {
    let picture = |neighbour: Material| {
        let mut scene = pane_of(neighbour, UPRIGHT);
        scene.transform(DAffine3::from_translation(dvec3(-0.5, 0.5, 0.0)));
        scene.append(&pane_of(Material::plain(GOLD), UPRIGHT));
        from_front(scene, one_sample(Shading::Flat))
    };
    let (plain, mixed) = (picture(Material::plain(GOLD)), picture(gold(finish(1.0, 0.2))));
    assert!((10..30).all(|x| at(&plain, x, 20) == at(&mixed, x, 20)));
    assert_ne!(at(&plain, 31, 20), at(&mixed, 31, 20));
}

#[test]
fn a_metal_is_the_same_through_clear_glass() {
    let mut behind = pane_of(gold(finish(1.0, 0.2)), UPRIGHT);
    let alone = middle(behind.clone());
    behind.append(&unlit(pane(0.5, 1.0), Material::plain(Vec4::ZERO)));
    assert_eq!(middle(behind), alone);
}
