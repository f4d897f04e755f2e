//! A texture and its mipmap, which is made by a box filter when first needed.

use std::sync::OnceLock;

use glam::{Vec3, Vec4};

use crate::color::Rgba;

#[derive(Debug)]
pub(crate) struct Level {
    pub width: usize,
    pub height: usize,
    /// The texels run row by row from the top.
    pub texels: Vec<Rgba>,
}

#[derive(Debug)]
pub(crate) struct Texture {
    full: Level,
    reduced: OnceLock<Vec<Level>>,
}

impl Texture {
    /// Returns `None` unless the texels fill a rectangle that is not empty.
    pub fn new(width: usize, height: usize, texels: Vec<Rgba>) -> Option<Self> {
        (!texels.is_empty() && width.checked_mul(height) == Some(texels.len()))
            .then(|| Self { full: Level { width, height, texels }, reduced: OnceLock::new() })
    }

    /// Level 0 is the image itself; a level past the last gives the last, which is one texel.
    pub fn level(&self, level: usize) -> &Level {
        if level == 0 {
            return &self.full;
        }
        let reduced = self
            .reduced
            .get_or_init(|| std::iter::successors(self.full.halved(), Level::halved).collect());
        reduced.get(level - 1).or(reduced.last()).unwrap_or(&self.full)
    }
}

impl Level {
    fn halved(&self) -> Option<Self> {
        let (width, height) = (self.width.div_ceil(2), self.height.div_ceil(2));
        let mean = |index: usize| {
            let (x, y) = (index % width * 2, index / width * 2);
            let (right, below) = ((x + 1).min(self.width - 1), (y + 1).min(self.height - 1));
            let four = [(x, y), (right, y), (x, below), (right, below)]
                .map(|(x, y)| self.texels[y * self.width + x].to_linear());
            // The mean is weighted by alpha, so that the colour of clear texels does not bleed in;
            // the small floor keeps the colour where a material ignores alpha.
            let weight = |texel: &Vec4| texel.w + 1e-3;
            let color: Vec3 = four.iter().map(|texel| texel.truncate() * weight(texel)).sum();
            let alpha = four.iter().map(|texel| texel.w).sum::<f32>() / 4.0;
            Rgba::from_linear((color / four.iter().map(weight).sum::<f32>()).extend(alpha))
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
        assert_eq!(texture.level(9).texels, [Rgba::opaque(188, 188, 188)]);
    }
}
