//! Image files as textures.

use std::io::Cursor;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec4};
use image::{DynamicImage, GenericImageView, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::ktx2::Ktx2;
use crate::color::Rgba;
use crate::formats::diagnostics::{Result, diagnostic, io_error};
use crate::formats::limits::{Limits, reserve};
use crate::scene::material::{Material, TextureUse};
use crate::scene::texture::Texture;

/// `pixels` counts those of the model's textures so far, which share one limit.
pub(crate) fn decode(bytes: &[u8], limits: &Limits, pixels: &mut u64) -> Result<Arc<Texture>> {
    let mut admit = |width: u32, height: u32, bytes: u64| {
        let count = u64::from(width) * u64::from(height);
        limits.check_texture(pixels.saturating_add(count))?;
        limits.check_data(bytes)?;
        *pixels += count;
        let mut texels = Vec::new();
        reserve(&mut texels, count as usize).map(|()| texels)
    };
    let texture = |width: u32, height: u32, texels| {
        let texture = Texture::new(width as usize, height as usize, texels);
        texture.map(Arc::new).ok_or_else(|| diagnostic("the image is empty"))
    };
    if Ktx2::detect(bytes) {
        let image = Ktx2::open(bytes)?;
        let mut texels = admit(image.width, image.height, image.bytes_to_decode())?;
        image.decode(&mut texels)?;
        return texture(image.width, image.height, texels);
    }

    let damaged = |error| match error {
        ImageError::Unsupported(_) => diagnostic(
            "not a PNG, JPEG, WebP, KTX2, TGA, BMP, GIF, TIFF or PNM image of a supported kind",
        ),
        error => diagnostic(format!("the image is damaged: {error}")),
    };
    let mut reader =
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(io_error)?;
    // TGA has no signature, but only a few values are valid for its colour map and its image type.
    if reader.format().is_none() && matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) {
        reader.set_format(ImageFormat::Tga);
    }
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let mut texels = admit(width, height, decoder.total_bytes())?;
    let texel = |[r, g, b, a]: [u8; 4]| Rgba::new(r, g, b, a);
    match DynamicImage::from_decoder(decoder).map_err(damaged)? {
        DynamicImage::ImageRgb8(image) => {
            texels.extend(image.as_chunks().0.iter().map(|&[r, g, b]| Rgba::opaque(r, g, b)));
        }
        DynamicImage::ImageRgba8(image) => {
            texels.extend(image.as_chunks().0.iter().copied().map(texel));
        }
        image => texels.extend(image.pixels().map(|(_, _, pixel)| texel(pixel.0))),
    }
    texture(width, height, texels)
}

/// Maps a texture for formats whose v runs upward from the bottom of the image, as all but glTF's
/// does.
pub(crate) fn from_bottom_left(texture: Arc<Texture>) -> TextureUse {
    let transform = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
    TextureUse { transform, ..TextureUse::new(texture) }
}

/// A material that shows a texture as it is.
pub(crate) fn material(texture: TextureUse) -> Material {
    Material { texture: Some(texture), ..Material::plain(Vec4::ONE) }
}
