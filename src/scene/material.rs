//! Materials: a surface's colour, textures and transparency.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use super::texture::{Channels, Texture};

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
        }
    }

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
