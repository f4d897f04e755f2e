//! Trilinear texture filtering: bilinear within a mip level, and linear between two levels.
//! A texture may ask for the nearest texel instead, where it is magnified.

use glam::{Vec2, Vec3, Vec4};

use crate::scene::material::{Filter, ScalarMap, TextureUse, Wrap};
use crate::scene::texture::MipLevel;

/// The texture coordinates of a triangle's corners.
#[derive(Clone, Copy)]
pub(super) struct Mapping(pub [Vec2; 3]);

impl Mapping {
    /// The patch of a sample that covers the fraction `footprint` of the triangle.
    #[inline(always)]
    pub fn patch(self, barycentric: Vec3, footprint: f32) -> Patch {
        let [a, b, c] = self.0;
        Patch {
            uv: a * barycentric.x + b * barycentric.y + c * barycentric.z,
            area: (b - a).perp_dot(c - a).abs() / 2.0 * footprint,
        }
    }
}

/// What one sample covers, in texture coordinates.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub uv: Vec2,
    pub area: f32,
}

/// The mean linear colour over a patch.
pub(super) fn sample(texture: &TextureUse, patch: Patch) -> Vec4 {
    let (uv, texels) = in_image(texture, patch);
    trilinear(texture, uv, texels)
}

/// How much a map's value grows over the image's width, toward its right and toward its top. It is
/// found by central differences, no finer than a texel or the patch.
pub(super) fn gradient(map: &ScalarMap, patch: Patch) -> Vec2 {
    let (texture, image) = (&map.texture, &map.texture.texture.image);
    let (uv, texels) = in_image(texture, patch);
    let size = Vec2::new(image.width as f32, image.height as f32);
    let step = texels.max(1.0).sqrt().min(size.max_element());
    let difference = |direction: Vec2| {
        let offset = direction * step / 2.0 / size;
        let [ahead, behind] = [uv + offset, uv - offset].map(|uv| trilinear(texture, uv, texels));
        (ahead - behind).dot(map.weights)
    };
    Vec2::new(difference(Vec2::X), difference(Vec2::NEG_Y)) * size.x / step
}

/// A patch's middle in the image's coordinates, and its area in texels.
#[inline(always)]
fn in_image(texture: &TextureUse, patch: Patch) -> (Vec2, f32) {
    let uv = texture.transform.transform_point2(patch.uv);
    let texels = patch.area
        * texture.transform.matrix2.determinant().abs()
        * texture.texture.image.texels.len() as f32;
    (if uv.is_finite() { uv } else { Vec2::ZERO }, texels)
}

fn trilinear(texture: &TextureUse, uv: Vec2, texels: f32) -> Vec4 {
    let level = (texels.max(1.0).log2() / 2.0).min(32.0);
    let read = |level: usize| match (level, texture.filter) {
        (0, Filter::Nearest) => nearest(texture, uv),
        _ => bilinear(texture, texture.texture.level(level, texture.channels), uv),
    };
    let is_outside =
        |axis: usize| texture.wrap[axis] == Wrap::Border && !(0.0..=1.0).contains(&uv[axis]);
    if is_outside(0) || is_outside(1) {
        return Vec4::ZERO;
    }
    let finer = read(level as usize);
    if level.fract() > 0.0 { finer.lerp(read(level as usize + 1), level.fract()) } else { finer }
}

fn nearest(texture: &TextureUse, uv: Vec2) -> Vec4 {
    let image = &texture.texture.image;
    let index = |axis: usize, size: usize| {
        wrapped(i64::from((uv[axis] * size as f32).floor() as i32), size, texture.wrap[axis])
    };
    texture
        .channels
        .decode(image.texels[index(1, image.height) * image.width + index(0, image.width)])
}

fn bilinear(texture: &TextureUse, level: &MipLevel, uv: Vec2) -> Vec4 {
    let [wrap_x, wrap_y] = texture.wrap;
    let at = uv * Vec2::new(level.width as f32, level.height as f32) - 0.5;
    let first = at.floor();
    let columns = [0, 1].map(|step| wrapped(i64::from(first.x as i32) + step, level.width, wrap_x));
    let [upper, lower] = [0, 1].map(|step| {
        let row = wrapped(i64::from(first.y as i32) + step, level.height, wrap_y) * level.width;
        let [left, right] =
            columns.map(|column| texture.channels.decode(level.texels[row + column]));
        left.lerp(right, at.x - first.x)
    });
    upper.lerp(lower, at.y - first.y)
}

fn wrapped(texel: i64, size: usize, wrap: Wrap) -> usize {
    let size = size as i64;
    let inside = match wrap {
        _ if (0..size).contains(&texel) => texel,
        Wrap::Repeat => texel.rem_euclid(size),
        Wrap::Clamp | Wrap::Border => texel.clamp(0, size - 1),
        Wrap::Mirror => texel.rem_euclid(2 * size).min((-1 - texel).rem_euclid(2 * size)),
    };
    inside as usize
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::vec2;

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
        let stripes = TextureUse::new(Arc::new(texture));
        let patch = |u, area| Patch { uv: vec2(u, 0.5), area };
        assert_eq!(sample(&stripes, patch(0.75, 0.01)).x, 1.0);
        assert!((sample(&stripes, patch(0.75, 100.0)).x - 0.5).abs() < 0.01);
        let blocks = TextureUse { filter: Filter::Nearest, wrap: [Wrap::Border; 2], ..stripes };
        let read = |u: f32| sample(&blocks, patch(u, 0.01));
        assert_eq!([0.49, 0.51, 1.01].map(read), [Vec4::W, Vec4::ONE, Vec4::ZERO]);
    }
}
