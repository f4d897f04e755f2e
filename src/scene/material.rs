//! Materials: a surface's colour, textures, transparency and finish.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use super::texture::{Channels, Texture};
use crate::color::LUMINANCE;

#[derive(Clone, Debug)]
pub(crate) struct Material {
    /// Linear colour and alpha. The texture multiplies it, and so do the vertex colours if there
    /// are no coats.
    pub color: Vec4,
    pub texture: Option<TextureUse>,
    /// These are laid on the colour in turn, and leave its alpha as it is.
    pub coats: Vec<Coat>,
    /// Linear light that the surface gives off. The emissive texture multiplies it.
    pub emissive: Vec3,
    pub emissive_texture: Option<TextureUse>,
    pub lighting: Lighting,
    pub alpha: Alpha,
    /// This multiplies the alpha.
    pub opacity_map: Option<ScalarMap>,
    /// How much the surface is like clear glass, from 0 to 1. The map multiplies it.
    pub transmission: f32,
    pub transmission_map: Option<ScalarMap>,
    pub sides: Sides,
    /// A material without a finish takes the plain lighting, which is faster.
    pub finish: Option<Box<Finish>>,
}

impl Material {
    /// A lit material of one linear colour, blended if its alpha is below 1.
    pub fn plain(color: Vec4) -> Self {
        Self {
            color,
            texture: None,
            coats: Vec::new(),
            emissive: Vec3::ZERO,
            emissive_texture: None,
            lighting: Lighting::Lit,
            alpha: if color.w < 1.0 { Alpha::Blend } else { Alpha::Opaque },
            opacity_map: None,
            transmission: 0.0,
            transmission_map: None,
            sides: Sides::Both,
            finish: None,
        }
    }

    /// The material with this finish, unless the plain lighting shows all that it has.
    pub fn with_finish(self, finish: Finish) -> Self {
        let is_shown = self.lighting == Lighting::Lit && !finish.is_matte();
        Self { finish: is_shown.then(|| Box::new(finish)), ..self }
    }

    /// Unless a channel's weights are given, the image's alpha is used, or else its brightness.
    pub fn set_opacity_map(&mut self, mask: TextureUse, channel: Option<Vec4>) {
        let is_mask = |texture: &&mut TextureUse| {
            Arc::ptr_eq(&texture.texture, &mask.texture) && texture.transform == mask.transform
        };
        match (self.texture.as_mut().filter(is_mask), channel) {
            // Exporters name the colour's own image for its alpha, even if it has none.
            (Some(_), None) if !mask.texture.has_alpha => return,
            (Some(texture), None) => texture.channels = Channels::ColorAndAlpha,
            (_, channel) => {
                let default = if mask.texture.has_alpha { Vec4::W } else { LUMINANCE };
                self.opacity_map = Some(ScalarMap::new(mask, channel.unwrap_or(default)));
            }
        }
        self.alpha = Alpha::Blend;
    }

    /// Whether a texture changes the colour, the glow or the alpha.
    pub fn has_textures(&self) -> bool {
        self.texture.is_some()
            || self.emissive_texture.is_some()
            || self.opacity_map.is_some()
            || self.transmission_map.is_some()
            || self.coats.iter().any(|coat| matches!(coat.paint, Paint::Texture(_)))
    }

    /// Whether what is behind the surface may show through it.
    pub fn is_transparent(&self) -> bool {
        self.alpha != Alpha::Opaque || self.transmission > 0.0 || self.lighting == Lighting::Outline
    }
}

/// What shapes a surface's reflections, beside its colour. The default is a matte non-metal.
#[derive(Clone, Debug)]
pub(crate) struct Finish {
    pub reflectance: Reflectance,
    pub roughness: Roughness,
    pub bump: Option<Bump>,
    pub occlusion: Option<OcclusionMap>,
}

impl Default for Finish {
    fn default() -> Self {
        Self {
            reflectance: Reflectance::Metallic(Factor::constant(0.0)),
            roughness: Roughness::Perceptual(Factor::constant(1.0)),
            bump: None,
            occlusion: None,
        }
    }
}

impl Finish {
    pub fn textures(&self) -> impl Iterator<Item = &TextureUse> {
        let reflectance = match &self.reflectance {
            Reflectance::Metallic(metallic) => metallic.texture(),
            Reflectance::Specular { texture, .. } => texture.as_ref(),
        };
        let occlusion = self.occlusion.as_ref().map(|occlusion| &occlusion.map.texture);
        let bump = self.bump.as_ref().map(Bump::texture);
        [reflectance, self.roughness.factor().texture(), bump, occlusion].into_iter().flatten()
    }

    /// Whether the surface is an even non-metal with no highlight of its own.
    fn is_matte(&self) -> bool {
        let is_rough = self.roughness.perceptual(self.roughness.factor().value) >= 1.0;
        let is_dull = match &self.reflectance {
            Reflectance::Metallic(metallic) => metallic.value == 0.0 && is_rough,
            Reflectance::Specular { color, .. } => {
                *color == Vec3::ZERO || (color.max_element() <= MAX_DIELECTRIC && is_rough)
            }
        };
        is_dull && self.textures().next().is_none()
    }
}

/// Few non-metals reflect more than this share of the light that meets them head-on.
const MAX_DIELECTRIC: f32 = 0.08;

/// How much light a surface mirrors.
#[derive(Clone, Debug)]
pub(crate) enum Reflectance {
    /// The share that is metal, from 0 to 1. Metal mirrors light in the material's colour.
    Metallic(Factor),
    /// The linear reflectance at normal incidence. The texture multiplies it.
    Specular { color: Vec3, texture: Option<TextureUse> },
}

impl Reflectance {
    /// A Phong material's specular colour, as the file writes it. It spans the range of non-metals,
    /// as in Burley's model, so the 0.5 that exporters write by default is the usual 4%.
    pub fn phong(color: Vec3, texture: Option<TextureUse>) -> Self {
        Self::Specular { color: color.clamp(Vec3::ZERO, Vec3::ONE) * MAX_DIELECTRIC, texture }
    }
}

/// How widely reflections are spread, in the terms that the file uses.
#[derive(Clone, Debug)]
pub(crate) enum Roughness {
    /// It runs from 0 for a mirror to 1, as in glTF.
    Perceptual(Factor),
    /// This is 1 minus the perceptual roughness.
    Glossiness(Factor),
    /// The exponent of a Blinn–Phong highlight.
    Exponent(Factor),
}

impl Roughness {
    pub fn factor(&self) -> &Factor {
        let (Self::Perceptual(factor) | Self::Glossiness(factor) | Self::Exponent(factor)) = self;
        factor
    }

    /// The perceptual roughness where the factor has this value.
    pub fn perceptual(&self, value: f32) -> f32 {
        match self {
            Self::Perceptual(_) => value.clamp(0.0, 1.0),
            Self::Glossiness(_) => 1.0 - value.clamp(0.0, 1.0),
            // Walter et al. (2007) match the exponent to a width, which is the roughness squared.
            Self::Exponent(_) => (2.0 / (value.max(0.0) + 2.0)).sqrt().sqrt(),
        }
    }
}

/// A number, which its map multiplies.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub value: f32,
    pub map: Option<ScalarMap>,
}

impl Factor {
    pub fn constant(value: f32) -> Self {
        Self { value, map: None }
    }

    fn texture(&self) -> Option<&TextureUse> {
        self.map.as_ref().map(|map| &map.texture)
    }
}

/// A texture that tilts the shading normal. The scale multiplies its slopes.
#[derive(Clone, Debug)]
pub(crate) enum Bump {
    /// Normals in tangent space: red points to the image's right, and green to its top.
    Normals {
        texture: TextureUse,
        scale: f32,
    },
    Heights {
        map: ScalarMap,
        scale: f32,
    },
}

impl Bump {
    pub fn normals(texture: TextureUse, scale: f32) -> Self {
        Self::Normals { texture: TextureUse { channels: Channels::Data, ..texture }, scale }
    }

    /// Normals or heights, whichever the image holds, since exporters give both as a bump map.
    pub fn of_image(texture: TextureUse, scale: f32) -> Self {
        if texture.texture.holds_normals() {
            Self::normals(texture, scale)
        } else {
            Self::Heights { map: ScalarMap::new(texture, LUMINANCE), scale }
        }
    }

    pub fn texture(&self) -> &TextureUse {
        match self {
            Self::Normals { texture, .. } => texture,
            Self::Heights { map, .. } => &map.texture,
        }
    }
}

/// Baked ambient occlusion: the share of the surrounding light that reaches each point.
#[derive(Clone, Debug)]
pub(crate) struct OcclusionMap {
    pub map: ScalarMap,
    /// It runs from 0, where the map does nothing, to 1.
    pub strength: f32,
}

/// The sides of a face that are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sides {
    Both,
    Front,
}

/// One layer of a layered material.
#[derive(Clone, Debug)]
pub(crate) struct Coat {
    pub paint: Paint,
    pub blend: BlendMode,
}

#[derive(Clone, Debug)]
pub(crate) enum Paint {
    /// The vertex colours, interpolated in sRGB as 3MF asks.
    VertexColors,
    Texture(TextureUse),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlendMode {
    /// The coat covers what is under it by its alpha.
    Mix,
    Multiply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lighting {
    Lit,
    Unlit,
    /// Only the outline is drawn, as for a slicer's modifier volume.
    Outline,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    /// The surface is opaque where alpha reaches this value, and absent elsewhere.
    Cutout(f32),
    Blend,
}

#[derive(Clone, Debug)]
pub(crate) struct TextureUse {
    pub texture: Arc<Texture>,
    /// This maps the mesh's coordinates to the image's, where (0, 0) is the top left and (1, 1) the
    /// bottom right.
    pub transform: Affine2,
    pub wrap: [Wrap; 2],
    pub filter: Filter,
    pub channels: Channels,
    /// An index into [`UV_SETS`](super::attributes::UV_SETS).
    pub uv_set: usize,
}

impl TextureUse {
    /// Opaque colours that repeat, at the first set of texture coordinates.
    pub fn new(texture: Arc<Texture>) -> Self {
        Self {
            texture,
            transform: Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            filter: Filter::Linear,
            channels: Channels::Color,
            uv_set: 0,
        }
    }

    /// Whether the two give the same value at every point of a surface.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture)
            && (self.transform, self.wrap, self.filter, self.channels, self.uv_set)
                == (other.transform, other.wrap, other.filter, other.channels, other.uv_set)
    }
}

/// A texture that gives one number: the weighted sum of its channels.
#[derive(Clone, Debug)]
pub(crate) struct ScalarMap {
    pub texture: TextureUse,
    pub weights: Vec4,
}

impl ScalarMap {
    pub fn new(texture: TextureUse, weights: Vec4) -> Self {
        Self { texture: TextureUse { channels: Channels::Data, ..texture }, weights }
    }
}

/// How a texture is magnified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Filter {
    Linear,
    Nearest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
    /// Beyond the image the texture is clear.
    Border,
}
