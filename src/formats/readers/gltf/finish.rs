//! A glTF material's finish: its metallic-roughness or specular-glossiness terms, and its normal
//! and occlusion maps.

use glam::{Vec3, Vec4};

use super::schema::{Material, Pbr, TextureInfo};
use crate::scene::material::{
    Bump, Factor, Finish, OcclusionMap, Reflectance, Roughness, ScalarMap, TextureUse,
};

/// The textures that [`read`] loads.
pub(super) fn textures(material: &Material) -> [&Option<TextureInfo>; 3] {
    let reflections = match &material.extensions.glossy {
        Some(pbr) => &pbr.specular_glossiness_texture,
        None => &material.pbr_metallic_roughness.metallic_roughness_texture,
    };
    [&material.normal_texture, reflections, &material.occlusion_texture]
}

pub(super) fn read(
    material: &Material,
    load: impl FnMut(&Option<TextureInfo>) -> Option<TextureUse>,
) -> Finish {
    let infos @ [normal_info, reflections_info, occlusion_info] = textures(material);
    let [normals, reflections, occlusion] = infos.map(load);
    let finish = match &material.extensions.glossy {
        // Without their texture, factors meant for a few spots would cover everything.
        _ if reflections_info.is_some() && reflections.is_none() => None,
        Some(pbr) => specular_glossiness(pbr, reflections),
        None => metallic_roughness(&material.pbr_metallic_roughness, reflections),
    };
    let scale = normal_info.as_ref().and_then(|info| info.scale).unwrap_or(1.0);
    let strength = fraction(occlusion_info.as_ref().and_then(|info| info.strength));
    Finish {
        bump: normals.map(|texture| Bump::normals(texture, scale)),
        occlusion: occlusion
            .map(|texture| OcclusionMap { map: ScalarMap::new(texture, Vec4::X), strength }),
        ..finish.unwrap_or_default()
    }
}

/// It is `None` where the file gives none of the terms. By the specification that is a rough metal,
/// but mostly the exporter had only a colour to write.
fn metallic_roughness(pbr: &Pbr, texture: Option<TextureUse>) -> Option<Finish> {
    let is_given = pbr.metallic_factor.or(pbr.roughness_factor).is_some() || texture.is_some();
    is_given.then(|| Finish {
        reflectance: Reflectance::Metallic(factor(pbr.metallic_factor, &texture, Vec4::Z)),
        roughness: Roughness::Perceptual(factor(pbr.roughness_factor, &texture, Vec4::Y)),
        ..Finish::default()
    })
}

/// It is `None` where the file gives none of the terms, whose defaults would hide the colour.
fn specular_glossiness(pbr: &Pbr, texture: Option<TextureUse>) -> Option<Finish> {
    let is_given =
        pbr.specular_factor.is_some() || pbr.glossiness_factor.is_some() || texture.is_some();
    let color = pbr.specular_factor.map_or(Vec3::ONE, Vec3::from).clamp(Vec3::ZERO, Vec3::ONE);
    is_given.then(|| Finish {
        roughness: Roughness::Glossiness(factor(pbr.glossiness_factor, &texture, Vec4::W)),
        reflectance: Reflectance::Specular { color, texture },
        ..Finish::default()
    })
}

fn factor(value: Option<f32>, texture: &Option<TextureUse>, channel: Vec4) -> Factor {
    let map = texture.clone().map(|texture| ScalarMap::new(texture, channel));
    Factor { value: fraction(value), map }
}

fn fraction(value: Option<f32>) -> f32 {
    value.unwrap_or(1.0).clamp(0.0, 1.0)
}
