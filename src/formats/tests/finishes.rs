//! The terms of glTF and MTL materials that shape reflections.

use glam::{Vec3, Vec4};
use serde_json::json;

use super::gltf::{FLOAT, Gltf, PRIMITIVE};
use super::*;
use crate::color::LUMINANCE;
use crate::scene::attributes::UV_SETS;
use crate::scene::material::{Bump, Factor, Finish, Reflectance, Roughness};
use crate::scene::tangents::{TANGENT, UvFrame};
use crate::scene::texture::Channels;

/// Texture 0 is an image, and the image of texture 1 is missing.
fn with_material(gltf: &mut Gltf, material: serde_json::Value) -> Scene {
    gltf.set(PRIMITIVE, json!({"material": 0})).set(
        "",
        json!({
            "materials": [material],
            "textures": [{"source": 0}, {"source": 1}],
            "images": [{"uri": "a.png"}, {"uri": "absent.png"}],
        }),
    );
    load_files(&[("m.gltf", gltf.text().as_bytes()), ("a.png", RED_OVER_BLUE)])
}

fn finish(scene: &Scene) -> Option<Finish> {
    material(scene, 0).finish.as_deref().cloned()
}

fn gltf_finish(material: serde_json::Value) -> Option<Finish> {
    finish(&with_material(&mut Gltf::triangle(), material))
}

fn mtl_finish(heading: &str, statements: &str) -> Option<Finish> {
    let ppm = |texel: [u8; 3]| [&b"P6 1 1 255\n"[..], &texel].concat();
    let scene = load_files(&[
        ("m.obj", b"mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"),
        ("m.mtl", format!("{heading}\nnewmtl a\n{statements}").as_bytes()),
        ("grey", &ppm([200; 3])),
        ("lilac", &ppm([140, 120, 250])),
    ]);
    assert_eq!(scene.warnings, []);
    finish(&scene)
}

/// The number, and the channels that its map reads.
fn parts(factor: &Factor) -> (f32, Option<Vec4>) {
    (factor.value, factor.map.as_ref().map(|map| map.weights))
}

#[track_caller]
fn metallic(finish: &Finish) -> (f32, Option<Vec4>) {
    let Reflectance::Metallic(factor) = &finish.reflectance else { panic!("{finish:?}") };
    parts(factor)
}

#[track_caller]
fn specular(finish: &Finish) -> (Vec3, bool) {
    let Reflectance::Specular { color, texture } = &finish.reflectance else {
        panic!("{finish:?}")
    };
    (*color, texture.is_some())
}

fn roughness(finish: &Finish) -> f32 {
    finish.roughness.perceptual(finish.roughness.factor().value)
}

#[test]
fn a_material_that_is_matte_or_says_nothing_has_no_finish() {
    for material in [
        json!({}),
        json!({"pbrMetallicRoughness": {"metallicFactor": 0}}),
        json!({"pbrMetallicRoughness": {"roughnessFactor": 0, "metallicRoughnessTexture": {"index": 1}}}),
        json!({"normalTexture": {"index": 0}, "extensions": {"KHR_materials_unlit": {}}}),
        json!({"normalTexture": {"index": -1}, "occlusionTexture": {}}),
        json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": {}}}),
    ] {
        assert!(gltf_finish(material.clone()).is_none(), "{material}");
    }
    for statements in
        ["Kd 1 0 0", "Ks 0 0 0\nNs 400", "Ks 1\nNs 0", "Ks 1\nNs 50\nillum 1", "Pr 1\nPc 0"]
    {
        assert!(mtl_finish("", statements).is_none(), "{statements}");
    }
}

#[test]
fn gltf_terms_have_the_defaults_and_the_channels_of_the_specification() {
    let polished = gltf_finish(json!({"pbrMetallicRoughness": {"roughnessFactor": 0.25}})).unwrap();
    assert_eq!((metallic(&polished), roughness(&polished)), ((1.0, None), 0.25));

    let mapped = gltf_finish(json!({
        "pbrMetallicRoughness": {"metallicFactor": 0.5, "metallicRoughnessTexture": {"index": 0}},
        "normalTexture": {"index": 0, "scale": 2},
        "occlusionTexture": {"index": 0, "strength": 0.75},
    }))
    .unwrap();
    assert_eq!(metallic(&mapped), (0.5, Some(Vec4::Z)));
    assert_eq!(parts(mapped.roughness.factor()), (1.0, Some(Vec4::Y)));
    assert!(mapped.textures().all(|texture| texture.channels == Channels::Data));
    assert!(matches!(mapped.bump, Some(Bump::Normals { scale: 2.0, .. })));
    assert_eq!(mapped.occlusion.map(|it| (it.strength, it.map.weights)), Some((0.75, Vec4::X)));

    let glossy = json!({"glossinessFactor": 0.75, "specularGlossinessTexture": {"index": 0}});
    let glossy =
        gltf_finish(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}}))
            .unwrap();
    assert_eq!((specular(&glossy), roughness(&glossy)), ((Vec3::ONE, true), 0.25));
    assert_eq!(parts(glossy.roughness.factor()).1, Some(Vec4::W));
}

#[test]
fn each_map_has_its_own_coordinates_up_to_three_sets() {
    let mut gltf = Gltf::triangle();
    for set in 0..4 {
        let uvs = gltf.accessor(&floats(&[set as f32; 6]), FLOAT, "VEC2", 3);
        gltf.set(&format!("{PRIMITIVE}/attributes"), json!({format!("TEXCOORD_{set}"): uvs}));
    }
    let at = |set: u32| json!({"index": 0, "texCoord": set});
    let scene = with_material(
        &mut gltf,
        json!({
            "pbrMetallicRoughness": {"baseColorTexture": at(1), "metallicRoughnessTexture": at(0)},
            "normalTexture": at(3),
            "occlusionTexture": at(2),
        }),
    );
    let finish = finish(&scene).unwrap();
    let sets = finish.textures().map(|map| at_corner(&scene, UV_SETS[map.uv_set], 0, 0).unwrap().x);
    assert_eq!(Vec::from_iter(sets), [0.0, 0.0, 3.0]);
    assert_says(&scene.warnings[0], "left out a texture: its material uses more than 3 sets");
}

#[test]
fn a_files_tangents_overrule_its_coordinates_also_under_a_mirror() {
    for (handedness, mirror) in [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)] {
        let mut gltf = Gltf::triangle();
        let uvs = gltf.accessor(&floats(&[0.0, 1.0, 1.0, 1.0, 0.0, 0.0]), FLOAT, "VEC2", 3);
        let normals = gltf.accessor(&floats(&[0.0, 0.0, 1.0].repeat(3)), FLOAT, "VEC3", 3);
        let tangents =
            gltf.accessor(&floats(&[0.6, 0.8, 0.0, handedness].repeat(3)), FLOAT, "VEC4", 3);
        let attributes = json!({"TEXCOORD_0": uvs, "NORMAL": normals, "TANGENT": tangents});
        gltf.set(&format!("{PRIMITIVE}/attributes"), attributes);
        gltf.set("/nodes/0", json!({"scale": [mirror, 1, 1]}));
        let scene = with_material(&mut gltf, json!({"normalTexture": {"index": 0}}));

        let positions = [0, 1, 2].map(|corner| outlines(&scene)[0][corner].as_vec3());
        let uvs = [0, 1, 2].map(|corner| at_corner(&scene, UV, 0, corner).unwrap());
        let relative = at_corner(&scene, TANGENT, 0, 0).unwrap();
        let [tangent, bitangent] = UvFrame::of(positions, uvs).unwrap().tangents(relative, Vec3::Z);
        assert!(tangent.abs_diff_eq(Vec3::new(0.6 * mirror, 0.8, 0.0), 1e-6));
        assert!(bitangent.abs_diff_eq(Vec3::new(-0.8 * mirror, 0.6, 0.0) * handedness, 1e-6));
    }
}

#[test]
fn a_specular_colour_is_a_non_metals_unless_the_illumination_is_a_mirrors() {
    for (illumination, reflectance) in [(2, 0.04), (4, 0.04), (3, 0.5)] {
        let finish = mtl_finish("", &format!("Ks .5 .5 .5\nNs 510\nillum {illumination}")).unwrap();
        assert_eq!(
            (specular(&finish), roughness(&finish)),
            ((Vec3::splat(reflectance), false), 0.25)
        );
    }
    let mapped = mtl_finish("", "Ks 0 0 0\nmap_Ks grey\nNs 80\nmap_Ns -imfchan g grey").unwrap();
    assert_eq!(specular(&mapped), (Vec3::splat(0.08), true));
    assert!(
        matches!(&mapped.roughness, Roughness::Exponent(it) if parts(it) == (80.0, Some(Vec4::Y)))
    );
}

#[test]
fn the_pbr_extension_and_blenders_own_meanings_overrule_phongs() {
    let finish = mtl_finish("", "Ks 1\nNs 10\nPr 0.25\nmap_Pm grey").unwrap();
    assert_eq!((metallic(&finish), roughness(&finish)), ((1.0, Some(LUMINANCE)), 0.25));

    let heading = "# Blender 4.2.0 MTL File: 'None'";
    let metal = mtl_finish(heading, "Ns 250\nKa 0.75 0.75 0.75\nKs 0.5 0.5 0.5\nillum 3").unwrap();
    assert_eq!((metallic(&metal), roughness(&metal)), ((0.75, None), 0.5));
    let plastic = mtl_finish(heading, "Ka 1 1 1\nKs 0.5 0.5 0.5\nillum 2\nmap_Ns grey").unwrap();
    assert_eq!(specular(&plastic), (Vec3::splat(0.04), false));
    assert!(matches!(
        plastic.roughness,
        Roughness::Perceptual(Factor { value: 1.0, map: Some(_) })
    ));
}

#[test]
fn a_bump_map_holds_normals_or_heights_as_its_image_shows() {
    let bump = |statements| mtl_finish("", statements).unwrap().bump.unwrap();
    assert!(matches!(bump("map_Bump -bm 0.5 lilac"), Bump::Normals { scale: 0.5, .. }));
    assert!(matches!(bump("bump grey -bm 2"), Bump::Heights { scale: 2.0, .. }));
    assert!(matches!(bump("bump grey\nnorm lilac"), Bump::Normals { scale: 1.0, .. }));
}
