//! Trilinear texture filtering: bilinear within a mip level, and linear between two levels.

use glam::{Vec2, Vec4};

use crate::scene::material::{TextureUse, Wrap};
use crate::scene::texture::Level;

/// The linear colour about `uv`, over a patch whose area is `footprint` in texture coordinates.
pub(crate) fn sample(texture: &TextureUse, uv: Vec2, footprint: f32) -> Vec4 {
    let uv = texture.transform.transform_point2(uv);
    let uv = if uv.is_finite() { uv } else { Vec2::ZERO };
    let texels = footprint
        * texture.transform.matrix2.determinant().abs()
        * texture.texture.level(0).texels.len() as f32;
    let level = (texels.max(1.0).log2() / 2.0).min(32.0);
    let read = |level: usize| bilinear(texture.texture.level(level), texture.wrap, uv);
    let finer = read(level as usize);
    if level.fract() > 0.0 { finer.lerp(read(level as usize + 1), level.fract()) } else { finer }
}

fn bilinear(level: &Level, [wrap_x, wrap_y]: [Wrap; 2], uv: Vec2) -> Vec4 {
    let at = uv * Vec2::new(level.width as f32, level.height as f32) - 0.5;
    let first = at.floor();
    let columns = [0, 1].map(|step| wrapped(i64::from(first.x as i32) + step, level.width, wrap_x));
    let [upper, lower] = [0, 1].map(|step| {
        let row = wrapped(i64::from(first.y as i32) + step, level.height, wrap_y) * level.width;
        let [left, right] = columns.map(|column| level.texels[row + column].to_linear());
        left.lerp(right, at.x - first.x)
    });
    upper.lerp(lower, at.y - first.y)
}

fn wrapped(texel: i64, size: usize, wrap: Wrap) -> usize {
    let size = size as i64;
    let inside = match wrap {
        _ if (0..size).contains(&texel) => texel,
        Wrap::Repeat => texel.rem_euclid(size),
        Wrap::Clamp => texel.clamp(0, size - 1),
        Wrap::Mirror => texel.rem_euclid(2 * size).min((-1 - texel).rem_euclid(2 * size)),
    };
    inside as usize
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::{Affine2, vec2};

    use super::*;
    use crate::color::Rgba;
    use crate::scene::texture::Texture;

    #[test]
    fn each_wrap_continues_the_image_its_own_way() {
        let row = |wrap| (-3..6).map(|texel| wrapped(texel, 3, wrap)).collect::<Vec<_>>();
        assert_eq!(row(Wrap::Repeat), [0, 1, 2, 0, 1, 2, 0, 1, 2]);
        assert_eq!(row(Wrap::Mirror), [2, 1, 0, 0, 1, 2, 2, 1, 0]);
        assert_eq!(row(Wrap::Clamp), [0, 0, 0, 0, 1, 2, 2, 2, 2]);
    }

    #[test]
    fn a_small_footprint_reads_a_texel_and_a_large_one_the_mean() {
        let texture =
            Texture::new(2, 1, vec![Rgba::opaque(0, 0, 0), Rgba::opaque(255, 255, 255)]).unwrap();
        let stripes = TextureUse {
            texture: Arc::new(texture),
            transform: Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
        };
        assert_eq!(sample(&stripes, vec2(0.75, 0.5), 0.01).x, 1.0);
        assert!((sample(&stripes, vec2(0.75, 0.5), 100.0).x - 0.5).abs() < 0.01);
    }
}
