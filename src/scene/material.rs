//! Materials: a surface's colour, textures and transparency.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use super::texture::Texture;

#[derive(Clone, Debug)]
pub(crate) struct Material {
    /// Linear colour and alpha. The texture and the vertex colours multiply it.
    pub color: Vec4,
    pub texture: Option<TextureUse>,
    /// Linear light that the surface gives off. The emissive texture multiplies it.
    pub emissive: Vec3,
    pub emissive_texture: Option<TextureUse>,
    pub lighting: Lighting,
    pub alpha: Alpha,
}

impl Material {
    /// A lit material of one linear colour, blended if its alpha is below 1.
    pub fn plain(color: Vec4) -> Self {
        Self {
            color,
            texture: None,
            emissive: Vec3::ZERO,
            emissive_texture: None,
            lighting: Lighting::Lit,
            alpha: if color.w < 1.0 { Alpha::Blend } else { Alpha::Opaque },
        }
    }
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
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}
