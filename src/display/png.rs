//! A picture as a PNG file, in full colour or with a palette.

use std::io;

use png::{BitDepth, ColorType, Compression, Encoder, Filter};

use super::quantize::{Histogram, Levels, Loss, Quality};
use crate::shading::picture::Picture;

/// RGB if every pixel is opaque, and RGBA if not.
pub(crate) fn encode(picture: &Picture) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = encoder_for(picture, &mut file)?;
    let pixels = picture.pixels.iter();
    let samples = if pixels.clone().all(|pixel| pixel.a == 255) {
        encoder.set_color(ColorType::Rgb);
        pixels.map(|pixel| [pixel.r, pixel.g, pixel.b]).collect::<Vec<_>>().into_flattened()
    } else {
        encoder.set_color(ColorType::Rgba);
        pixels.map(|pixel| pixel.to_array()).collect::<Vec<_>>().into_flattened()
    };
    encoder.set_compression(Compression::Fast);
    finish(encoder, &samples)?;
    Ok(file)
}

/// A compact file has a palette, and is about a fifth of the size.
pub(crate) fn encode_at(picture: &Picture, quality: Quality) -> io::Result<(Vec<u8>, Loss)> {
    if quality == Quality::Full {
        return Ok((encode(picture)?, Loss::Least));
    }
    // Colours are premultiplied, so that those which hardly show take few entries.
    let premultiplied = picture.pixels.iter().map(|pixel| {
        let scaled = |level: u8| ((u16::from(level) * u16::from(pixel.a) + 127) / 255) as u8;
        (pixel.a > 0).then(|| [scaled(pixel.r), scaled(pixel.g), scaled(pixel.b), pixel.a])
    });
    let colors: Vec<Option<Levels<4>>> = premultiplied.collect();
    let mut histogram = Histogram::default();
    histogram.add(&colors);
    let mut palette = histogram.compact_palette(u8::MAX.into(), u8::MAX);
    let indices = palette.indices(&colors, palette.colors.len() as u8);
    let (mut straight, mut alphas) = (Vec::new(), Vec::new());
    palette.colors.push([0; 4]);
    for [r, g, b, a] in palette.colors {
        let unscaled = |level: u8| (f32::from(level) * 255.0 / f32::from(a.max(1))).round() as u8;
        straight.extend([r, g, b].map(unscaled));
        alphas.push(a);
    }

    let mut file = Vec::new();
    let mut encoder = encoder_for(picture, &mut file)?;
    encoder.set_color(ColorType::Indexed);
    encoder.set_palette(straight);
    encoder.set_trns(alphas);
    encoder.set_compression(Compression::High);
    encoder.set_filter(Filter::Paeth);
    finish(encoder, &indices)?;
    Ok((file, palette.loss))
}

fn encoder_for<'a>(
    picture: &Picture,
    file: &'a mut Vec<u8>,
) -> io::Result<Encoder<'static, &'a mut Vec<u8>>> {
    let side = |pixels: usize| u32::try_from(pixels).map_err(io::Error::other);
    let mut encoder = Encoder::new(file, side(picture.width)?, side(picture.height)?);
    encoder.set_depth(BitDepth::Eight);
    Ok(encoder)
}

fn finish(encoder: Encoder<&mut Vec<u8>>, samples: &[u8]) -> io::Result<()> {
    let mut writer = encoder.write_header()?;
    writer.write_image_data(samples)?;
    Ok(writer.finish()?)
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
