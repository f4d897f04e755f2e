//! A texture and its mipmaps, which are made by a box filter when first needed.

use std::sync::OnceLock;

use glam::{Vec3, Vec4};
use strum::EnumCount;

use crate::color::Rgba;

#[derive(Debug)]
pub(crate) struct MipLevel {
    pub width: usize,
    pub height: usize,
    /// The texels run row by row from the top.
    pub texels: Vec<Rgba>,
}

/// What a texture's channels mean, which decides how texels are averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount)]
pub(crate) enum Channels {
    /// The channels are an sRGB colour, and alpha is ignored.
    Color,
    ColorAndAlpha,
    /// The channels are four linear numbers.
    Data,
}

impl Channels {
    #[inline]
    pub fn decode(self, texel: Rgba) -> Vec4 {
        match self {
            Self::Color => texel.to_linear().with_w(1.0),
            Self::ColorAndAlpha => texel.to_linear(),
            Self::Data => texel.to_fractions(),
        }
    }

    fn mean(self, texels: [Rgba; 4]) -> Rgba {
        let four = texels.map(|texel| self.decode(texel));
        let mean = four.iter().sum::<Vec4>() / 4.0;
        match self {
            Self::Color => Rgba::from_linear(mean),
            Self::ColorAndAlpha if mean.w == 0.0 => Rgba::from_linear(mean),
            Self::ColorAndAlpha => {
                // The mean is weighted by alpha, so that the colour of clear texels does not bleed
                // in.
                let color: Vec3 = four.iter().map(|texel| texel.truncate() * texel.w).sum();
                Rgba::from_linear((color / (4.0 * mean.w)).extend(mean.w))
            }
            Self::Data => Rgba::from_fractions(mean),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Texture {
    pub image: MipLevel,
    /// Whether the alpha channel is in use. One that is 0 throughout is only padding.
    pub has_alpha: bool,
    mipmaps: [OnceLock<Vec<MipLevel>>; Channels::COUNT],
}

impl Texture {
    /// Returns `None` unless the texels fill a rectangle that is not empty.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Option<Self> {
        if texels.is_empty() || width.checked_mul(height) != Some(texels.len()) {
            return None;
        }
        let is_all = |alpha: u8| texels.iter().all(|texel| texel.a == alpha);
        let has_alpha = !is_all(0) && !is_all(u8::MAX);
        Some(Self {
            image: MipLevel { width, height, texels },
            has_alpha,
            mipmaps: Default::default(),
        })
    }

    /// Whether the image looks like a tangent-space normal map: its texels, as vectors, point out
    /// of the surface on the whole. Those of a grey image lie along the diagonal.
    pub fn holds_normals(&self) -> bool {
        const SAMPLES: usize = 1021;
        let texels = &self.image.texels;
        // An odd step does not keep to a few columns of an image whose width is a power of two.
        let sampled = texels.iter().step_by((texels.len() / SAMPLES) | 1);
        // Bakers leave the unused parts of an image black.
        let used =
            sampled.map(|texel| texel.to_fractions().truncate()).filter(|&c| c != Vec3::ZERO);
        let (sum, count) = used.fold((Vec3::ZERO, 0.0), |(sum, count), c| (sum + c, count + 1.0));
        let mean = sum / count * 2.0 - 1.0;
        mean.z > 0.5 && mean.z - mean.x.min(mean.y) > 0.3
    }

    /// Level 0 is the image itself; a level past the last gives the last, which is one texel.
    pub fn level(&self, level: usize, channels: Channels) -> &MipLevel {
        if level == 0 {
            return &self.image;
        }
        let halved = |level: &MipLevel| level.halved(channels);
        let reduced = self.mipmaps[channels as usize]
            .get_or_init(|| std::iter::successors(halved(&self.image), halved).collect());
        reduced.get(level - 1).or(reduced.last()).unwrap_or(&self.image)
    }
}

impl MipLevel {
    fn halved(&self, channels: Channels) -> Option<Self> {
        let (width, height) = (self.width.div_ceil(2), self.height.div_ceil(2));
        let mean = |index: usize| {
            let (x, y) = (index % width * 2, index / width * 2);
            let (right, below) = ((x + 1).min(self.width - 1), (y + 1).min(self.height - 1));
            let four = [(x, y), (right, y), (x, below), (right, below)];
            channels.mean(four.map(|(x, y)| self.texels[y * self.width + x]))
        };
        (self.texels.len() > 1).then(|| Self {
            width,
            height,
            texels: (0..width * height).map(mean).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chequerboard_reduces_to_half_the_light() {
        let (black, white) = (Rgba::opaque(0, 0, 0), Rgba::opaque(255, 255, 255));
        let texture = Texture::new(2, 2, vec![black, white, white, black]).unwrap();
        assert_eq!(texture.level(9, Channels::Color).texels, [Rgba::opaque(188, 188, 188)]);
        assert_eq!(texture.level(9, Channels::Data).texels, [Rgba::opaque(128, 128, 128)]);
    }

    #[test]
    fn a_clear_texels_colour_counts_only_where_alpha_is_ignored() {
        let texture =
            Texture::new(2, 1, vec![Rgba::opaque(255, 0, 0), Rgba::new(0, 0, 255, 0)]).unwrap();
        assert_eq!(texture.level(1, Channels::Color).texels, [Rgba::opaque(188, 0, 188)]);
        assert_eq!(texture.level(1, Channels::ColorAndAlpha).texels, [Rgba::new(255, 0, 0, 128)]);
    }
}
