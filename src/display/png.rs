//! PNG.

use std::io;

use png::{BitDepth, ColorType, Compression, Encoder};

use crate::shading::picture::Picture;

/// RGB if every pixel is opaque, and RGBA if not.
pub(crate) fn encode(picture: &Picture) -> io::Result<Vec<u8>> {
    let side = |pixels: usize| u32::try_from(pixels).map_err(io::Error::other);
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, side(picture.width)?, side(picture.height)?);
    let pixels = picture.pixels.iter();
    let samples = if pixels.clone().all(|pixel| pixel.a == 255) {
        encoder.set_color(ColorType::Rgb);
        pixels.map(|pixel| [pixel.r, pixel.g, pixel.b]).collect::<Vec<_>>().into_flattened()
    } else {
        encoder.set_color(ColorType::Rgba);
        pixels.map(|pixel| pixel.to_array()).collect::<Vec<_>>().into_flattened()
    };
    encoder.set_depth(BitDepth::Eight);
    encoder.set_compression(Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&samples)?;
    writer.finish()?;
    Ok(file)
}

/// Reads back what [`encode`] wrote.
pub(crate) fn decode(file: &[u8]) -> io::Result<Picture> {
    let image = image::load_from_memory(file).map_err(io::Error::other)?.into_rgba8();
    let pixels =
        image.as_chunks().0.iter().map(|&[r, g, b, a]| crate::color::Rgba::new(r, g, b, a));
    Ok(Picture {
        width: image.width() as usize,
        height: image.height() as usize,
        pixels: pixels.collect(),
        ..Picture::default()
    })
}
