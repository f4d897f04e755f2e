//! FBX materials. The parser gives the terms of every modeller's shaders one set of names.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine2, Vec3};
use ufbx::MaterialMap;

use super::math;
use crate::color::LUMINANCE;
use crate::formats::context::{Context, images};
use crate::formats::convert::colors;
use crate::formats::diagnostics::{Result, quoted, with_prefix};
use crate::scene::attributes::UV_SETS;
use crate::scene::material::{
    Bump, Factor, Finish, Lighting, Material, OcclusionMap, Reflectance, Roughness, ScalarMap,
    TextureUse, Wrap,
};
use crate::scene::texture::Texture;

#[derive(Default)]
pub(super) struct Materials {
    pub list: Vec<Material>,
    /// What the materials ask for and do not get.
    pub omitted: BTreeSet<&'static str>,
    numbers: HashMap<u32, u32>,
    /// Each image is decoded once, though many textures may name it.
    images: HashMap<u32, Option<Arc<Texture>>>,
}

impl Materials {
    /// The scene's number for a material. Its textures name their coordinates as `mesh` does.
    pub fn number(
        &mut self,
        source: &ufbx::Material,
        mesh: &ufbx::Mesh,
        context: &mut Context,
    ) -> u32 {
        if let Some(&number) = self.numbers.get(&source.element.element_id) {
            return number;
        }
        let material = MaterialReader { source, mesh, materials: self, context }.material();
        let number = self.list.len() as u32;
        self.list.push(material);
        self.numbers.insert(source.element.element_id, number);
        number
    }
}

struct MaterialReader<'a, 'context> {
    source: &'a ufbx::Material,
    mesh: &'a ufbx::Mesh,
    materials: &'a mut Materials,
    context: &'a mut Context<'context>,
}

fn number(map: &MaterialMap) -> Option<f32> {
    let value = map.value_vec4.x as f32;
    (map.has_value && !map.feature_disabled && value.is_finite()).then_some(value)
}

fn color(map: &MaterialMap) -> Option<Vec3> {
    let value = math::vec4(&map.value_vec4).truncate().as_vec3();
    let value = if map.value_components == 1 { Vec3::splat(value.x) } else { value };
    (map.has_value && value.is_finite()).then(|| value.max(Vec3::ZERO))
}

impl MaterialReader<'_, '_> {
    fn material(&mut self) -> Material {
        let ufbx::Material { pbr, features, .. } = self.source;
        let (base, texture) = self.tint(&pbr.base_color, &pbr.base_factor, colors::NEUTRAL);
        let (emissive, emissive_texture) =
            self.tint(&pbr.emission_color, &pbr.emission_factor, Vec3::ZERO);
        let is_clear = features.pbr.enabled && features.transmission.enabled;
        let mut material = Material {
            texture,
            emissive,
            emissive_texture,
            lighting: if features.unlit.enabled { Lighting::Unlit } else { Lighting::Lit },
            transmission: if is_clear {
                number(&pbr.transmission_factor).unwrap_or(0.0).clamp(0.0, 1.0)
            } else {
                0.0
            },
            ..Material::plain(base.min(Vec3::ONE).extend(self.opacity()))
        };
        self.add_opacity_map(&mut material);
        let is_used = |map: &MaterialMap| number(map).is_some_and(|factor| factor > 0.0);
        for (is_asked_for, name) in [
            (pbr.displacement_map.texture.is_some(), "displacement"),
            (features.coat.enabled && is_used(&pbr.coat_factor), "coat"),
            (features.sheen.enabled && is_used(&pbr.sheen_factor), "sheen"),
            (is_used(&pbr.subsurface_factor), "subsurface scattering"),
        ] {
            self.materials.omitted.extend(is_asked_for.then_some(name));
        }
        material.with_finish(self.finish())
    }

    /// A texture takes the place of the colour that it is connected to, and the factor scales either.
    fn tint(
        &mut self,
        map: &MaterialMap,
        factor: &MaterialMap,
        default: Vec3,
    ) -> (Vec3, Option<TextureUse>) {
        let texture = self.texture(map);
        let own = match color(map) {
            _ if texture.is_some() => Vec3::ONE,
            // The colour under a missing texture is often black.
            Some(Vec3::ZERO) if map.texture.is_some() => default,
            own => own.unwrap_or(default),
        };
        (own * number(factor).unwrap_or(1.0).max(0.0), texture)
    }

    /// Exporters disagree on the sense of transparency, so a wholly clear material counts as opaque.
    fn opacity(&self) -> f32 {
        let ufbx::Material { pbr, fbx, element, features, .. } = self.source;
        let stated =
            ufbx::find_prop(&element.props, "Opacity").map(|prop| prop.value_vec4.x as f32);
        let opacity = if features.pbr.enabled {
            number(&pbr.opacity)
        } else {
            let clear = color(&fbx.transparency_color).map(|color| color.element_sum() / 3.0);
            stated.or_else(|| Some(1.0 - clear? * number(&fbx.transparency_factor)?))
        };
        opacity.filter(|&opacity| opacity > 0.0).unwrap_or(1.0).min(1.0)
    }

    fn add_opacity_map(&mut self, material: &mut Material) {
        let ufbx::Material { pbr, fbx, .. } = self.source;
        let maps = [&pbr.opacity, &fbx.transparency_color, &fbx.transparency_factor];
        if let Some(mask) = maps.into_iter().find_map(|map| self.texture(map)) {
            material.set_opacity_map(mask, None);
        }
    }

    fn finish(&mut self) -> Finish {
        let ufbx::Material { pbr, fbx, features, .. } = self.source;
        let (reflectance, roughness) = if features.metalness.enabled {
            (Reflectance::Metallic(self.factor(&pbr.metalness, 0.0)), self.roughness())
        } else if features.pbr.enabled {
            let (color, texture) = self.tint(&pbr.specular_color, &pbr.specular_factor, Vec3::ZERO);
            (Reflectance::Specular { color: color.min(Vec3::ONE), texture }, self.roughness())
        } else if features.specular.enabled {
            let (color, texture) = self.tint(&fbx.specular_color, &fbx.specular_factor, Vec3::ZERO);
            let exponent = Factor::constant(number(&fbx.specular_exponent).unwrap_or(0.0));
            (Reflectance::phong(color, texture), Roughness::Exponent(exponent))
        } else {
            let Finish { reflectance, roughness, .. } = Finish::default();
            (reflectance, roughness)
        };
        let bump = [&pbr.normal_map, &fbx.normal_map, &fbx.bump]
            .into_iter()
            .find_map(|map| self.texture(map));
        let scale = number(&fbx.bump_factor).filter(|&scale| scale != 0.0).unwrap_or(1.0);
        let occlusion =
            self.scalar_map(&pbr.ambient_occlusion).map(|map| OcclusionMap { map, strength: 1.0 });
        Finish {
            reflectance,
            roughness,
            bump: bump.map(|texture| Bump::of_image(texture, scale)),
            occlusion,
        }
    }

    fn roughness(&mut self) -> Roughness {
        let ufbx::Material { pbr, features, .. } = self.source;
        if features.roughness_as_glossiness.enabled {
            Roughness::Glossiness(self.factor(&pbr.glossiness, 0.0))
        } else {
            Roughness::Perceptual(self.factor(&pbr.roughness, 1.0))
        }
    }

    fn factor(&mut self, source: &MaterialMap, default: f32) -> Factor {
        let map = self.scalar_map(source);
        let value =
            if map.is_some() { 1.0 } else { number(source).unwrap_or(default).clamp(0.0, 1.0) };
        Factor { value, map }
    }

    fn scalar_map(&mut self, source: &MaterialMap) -> Option<ScalarMap> {
        Some(ScalarMap::new(self.texture(source)?, LUMINANCE))
    }

    fn texture(&mut self, map: &MaterialMap) -> Option<TextureUse> {
        let connected = map.texture.as_ref().filter(|_| map.texture_enabled)?;
        let Some(source) = connected.file_textures.first() else {
            self.materials.omitted.insert("procedural textures");
            return None;
        };
        if connected.file_textures.len() > 1 {
            self.materials.omitted.insert("texture layers beyond the first");
        }
        // A texture that names no file has no index among the files.
        let key = if source.has_file { source.file_index } else { !source.element.element_id };
        let image = self.materials.images.entry(key).or_insert_with(|| {
            let image = image(source, self.context);
            image.map_err(|error| self.context.warn(with_prefix("left out a texture", error))).ok()
        });
        let upright = images::from_bottom_left(image.clone()?);
        let moved = math::affine(&source.uv_to_texture).as_affine3a();
        let [x_axis, y_axis, offset] =
            [moved.x_axis, moved.y_axis, moved.translation].map(|axis| axis.truncate());
        let wrap = |mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat };
        let mut sets = self.mesh.uv_sets.iter().take(UV_SETS.len());
        Some(TextureUse {
            transform: upright.transform * Affine2::from_cols(x_axis, y_axis, offset),
            wrap: [source.wrap_u, source.wrap_v].map(wrap),
            uv_set: sets.position(|set| *set.name == *source.uv_set).unwrap_or(0),
            ..upright
        })
    }
}

/// The embedded image, or else the file that either of its names leads to.
fn image(texture: &ufbx::Texture, context: &mut Context) -> Result<Arc<Texture>> {
    let (relative, absolute) = (&*texture.relative_filename, &*texture.absolute_filename);
    let name = if relative.is_empty() { absolute } else { relative };
    if !texture.content.is_empty() {
        return context
            .texture(&texture.content)
            .map_err(|error| with_prefix(&quoted(name), error));
    }
    context
        .texture_file(name, None)
        .or_else(|error| context.texture_file(absolute, None).map_err(|_| error))
}
