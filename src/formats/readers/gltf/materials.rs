//! A glTF file's materials, and the images that they use.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::buffers::{Buffers, Uri};
use super::finish;
use super::schema::{self, Pbr, TextureInfo, item};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, with_prefix};
use crate::scene::attributes::UV_SETS;
use crate::scene::material::{
    Alpha, Filter, Finish, Lighting, Material, ScalarMap, Sides, TextureUse, Wrap,
};
use crate::scene::texture::{Channels, Texture};

/// These only adjust the strength of a non-metal's highlights, and most exporters write them.
const HIGHLIGHT_EXTENSIONS: [&str; 2] = ["KHR_materials_specular", "KHR_materials_ior"];

fn pbr(material: &schema::Material) -> &Pbr {
    material.extensions.glossy.as_ref().unwrap_or(&material.pbr_metallic_roughness)
}

/// The file's numbers of the sets of texture coordinates that a material's textures use, in
/// the order in which the scene keeps them.
pub(super) fn uv_sets(material: &schema::Material) -> Vec<u32> {
    let textures = [
        &pbr(material).base_color_texture,
        &material.emissive_texture,
        &material.extensions.glass.transmission_texture,
    ];
    let mut sets = Vec::new();
    for set in textures.into_iter().chain(finish::textures(material)).flatten().map(uv_set_of) {
        if !sets.contains(&set) {
            sets.push(set);
        }
    }
    sets
}

pub(super) fn uv_set_of(info: &TextureInfo) -> u32 {
    info.extensions.transform.tex_coord.unwrap_or(info.tex_coord)
}

/// Converts materials as they are first used, so that unused images are never decoded.
#[derive(Default)]
pub(super) struct Materials {
    pub list: Vec<Material>,
    numbers: HashMap<usize, u32>,
    images: HashMap<usize, Result<Arc<Texture>>>,
    /// The extensions of those materials that are not read.
    pub omitted_extensions: BTreeSet<String>,
}

impl Materials {
    pub fn number(
        &mut self,
        index: usize,
        buffers: &Buffers,
        context: &mut Context,
    ) -> Option<u32> {
        if let Some(&number) = self.numbers.get(&index) {
            return Some(number);
        }
        let source = item(&buffers.document.materials, index, "material");
        let source =
            source.map_err(|error| context.warn(with_prefix("left out a material", error))).ok()?;
        let material = self.convert(source, buffers, context);
        let number = self.list.len() as u32;
        self.list.push(material);
        self.numbers.insert(index, number);
        Some(number)
    }

    fn convert(
        &mut self,
        source: &schema::Material,
        buffers: &Buffers,
        context: &mut Context,
    ) -> Material {
        let (extensions, sets) = (&source.extensions, uv_sets(source));
        let omitted =
            extensions.others.keys().filter(|name| !HIGHLIGHT_EXTENSIONS.contains(&name.as_str()));
        self.omitted_extensions.extend(omitted.cloned());
        let mut load = |info: &Option<TextureInfo>| {
            let info = info.as_ref()?;
            let uv_set = sets.iter().position(|&set| set == uv_set_of(info))?;
            let texture = if uv_set < UV_SETS.len() {
                self.texture(info, buffers, context)
            } else {
                Err(diagnostic(format!(
                    "its material uses more than {} sets of texture coordinates",
                    UV_SETS.len()
                )))
            };
            let texture =
                texture.map_err(|error| context.warn(with_prefix("left out a texture", error)));
            Some(TextureUse { uv_set, ..texture.ok()? })
        };
        let mut texture = load(&pbr(source).base_color_texture);
        let emissive_texture = load(&source.emissive_texture);
        let transmission_map = load(&extensions.glass.transmission_texture)
            .map(|texture| ScalarMap::new(texture, Vec4::X));
        let finish =
            if extensions.unlit.is_some() { Finish::default() } else { finish::read(source, load) };

        let mut color = pbr(source)
            .base_color_factor
            .map_or(Vec4::ONE, Vec4::from)
            .clamp(Vec4::ZERO, Vec4::ONE);
        let alpha = match source.alpha_mode.as_str() {
            "MASK" => Alpha::Cutout(source.alpha_cutoff.unwrap_or(0.5)),
            "BLEND" => Alpha::Blend,
            _ => {
                color.w = 1.0;
                Alpha::Opaque
            }
        };
        if let Some(texture) = &mut texture
            && alpha != Alpha::Opaque
        {
            texture.channels = Channels::ColorAndAlpha;
        }
        // Without its texture, a glow meant for a few spots would cover everything.
        let lost_mask = source.emissive_texture.is_some() && emissive_texture.is_none();
        let strength =
            if lost_mask { 0.0 } else { extensions.emission.emissive_strength.unwrap_or(1.0) };
        let emissive =
            (Vec3::from(source.emissive_factor) * strength).clamp(Vec3::ZERO, Vec3::splat(1e3));
        let lighting = if extensions.unlit.is_some() { Lighting::Unlit } else { Lighting::Lit };
        Material {
            texture,
            emissive,
            emissive_texture,
            lighting,
            alpha,
            transmission: extensions.glass.transmission_factor.clamp(0.0, 1.0),
            transmission_map,
            sides: if source.double_sided { Sides::Both } else { Sides::Front },
            ..Material::plain(color)
        }
        .with_finish(finish)
    }

    fn texture(
        &mut self,
        info: &TextureInfo,
        buffers: &Buffers,
        context: &mut Context,
    ) -> Result<TextureUse> {
        let document = buffers.document;
        let index = info.index.and_then(|index| usize::try_from(index).ok());
        let index = index.ok_or_else(|| diagnostic("its index is missing or negative"))?;
        let source = item(&document.textures, index, "texture")?;
        let alternatives = [&source.extensions.webp, &source.extensions.basisu];
        let alternatives = alternatives.into_iter().flatten().map(|alternative| alternative.source);
        let mut images = alternatives.chain(source.source).map(|image| {
            self.images.entry(image).or_insert_with(|| read_image(image, buffers, context)).clone()
        });
        let preferred = images.next().ok_or_else(|| {
            diagnostic(format!("texture {index} has no PNG, JPEG, WebP or KTX2 image"))
        })?;
        let texture = preferred.or_else(|error| images.find_map(Result::ok).ok_or(error))?;

        let wrap = |mode| match mode {
            33071 => Wrap::Clamp,
            33648 => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let sampler = source.sampler.and_then(|index| document.samplers.get(index));
        let filter = match sampler.and_then(|sampler| sampler.mag_filter.or(sampler.min_filter)) {
            // These are NEAREST and its two forms with mipmaps.
            Some(9728 | 9984 | 9986) => Filter::Nearest,
            _ => Filter::Linear,
        };
        let moved = &info.extensions.transform;
        let scale = moved.scale.map_or(Vec2::ONE, Vec2::from);
        // The angle is counter-clockwise in a picture whose v runs downward.
        let transform =
            Affine2::from_scale_angle_translation(scale, -moved.rotation, moved.offset.into());
        Ok(TextureUse {
            filter,
            transform: if transform.is_finite() { transform } else { Affine2::IDENTITY },
            wrap: sampler
                .map_or([Wrap::Repeat; 2], |sampler| [sampler.wrap_s, sampler.wrap_t].map(wrap)),
            ..TextureUse::new(texture)
        })
    }
}

fn read_image(index: usize, buffers: &Buffers, context: &mut Context) -> Result<Arc<Texture>> {
    let image = item(&buffers.document.images, index, "image")?;
    let embedded = match (image.buffer_view, &image.uri) {
        (Some(view), _) => buffers.view(view).and_then(|bytes| context.texture(bytes)),
        (None, Some(uri)) => match Uri::parse(uri, context) {
            Ok(Uri::File(name)) => return context.texture_file(&name, None),
            Ok(Uri::Data(bytes)) => context.texture(&bytes),
            Err(error) => Err(error),
        },
        (None, None) => Err(diagnostic("it has no data")),
    };
    embedded.map_err(|error| with_prefix(&format!("image {index}"), error))
}
