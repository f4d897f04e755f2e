//! An animated GIF with one palette for all its frames, so that no colour flickers.

use std::io;
use std::time::Duration;

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use crate::color::Rgba;
use crate::display::pixel_if_mostly_covered;
use crate::display::png;
use crate::display::quantize::{Histogram, Levels};
use crate::shading::picture::Picture;

const CLEAR: u8 = u8::MAX;

pub(crate) struct Animation {
    /// The time between frames, in hundredths of a second.
    delay: u16,
    background: Option<Rgba>,
    size: Option<(u16, u16)>,
    histogram: Histogram,
    /// The palette must have seen the model's far side too, so frames wait here, as PNG.
    frames: Vec<Vec<u8>>,
}

impl Animation {
    /// Without a background, pixels less than half covered are transparent.
    pub fn new(frame_time: Duration, background: Option<Rgba>) -> Self {
        // Browsers slow anything shorter than two hundredths down to ten.
        let delay = ((frame_time.as_secs_f64() * 100.0).round() as u16).max(2);
        Self { delay, background, size: None, histogram: Histogram::default(), frames: Vec::new() }
    }

    pub fn add_frame(&mut self, picture: &Picture) -> io::Result<()> {
        let size = u16::try_from(picture.width).ok().zip(u16::try_from(picture.height).ok());
        let size =
            size.ok_or_else(|| io::Error::other("a GIF is at most 65535 pixels each way"))?;
        if *self.size.get_or_insert(size) != size {
            return Err(io::Error::other("the frames of a GIF differ in size"));
        }
        self.histogram.add(&colors(picture, self.background));
        self.frames.push(png::encode(picture)?);
        Ok(())
    }

    /// The file, which loops for ever.
    pub fn finish(self) -> io::Result<Vec<u8>> {
        let (width, height) = self.size.ok_or_else(|| io::Error::other("a GIF needs a frame"))?;
        let mut palette = self.histogram.palette(CLEAR.into());
        let mut table = palette.colors.clone();
        table.resize(256, [0; 3]);
        let mut encoder = Encoder::new(Vec::new(), width, height, table.as_flattened())
            .map_err(io::Error::other)?;
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        for stored in &self.frames {
            let indices = palette.indices(&colors(&png::decode(stored)?, self.background), CLEAR);
            let frame = Frame {
                delay: self.delay,
                // Otherwise the last frame would show through this one's transparent pixels.
                dispose: DisposalMethod::Background,
                transparent: indices.contains(&CLEAR).then_some(CLEAR),
                width,
                height,
                buffer: indices.into(),
                ..Frame::default()
            };
            encoder.write_frame(&frame).map_err(io::Error::other)?;
        }
        encoder.into_inner().map_err(io::Error::other)
    }
}

fn colors(picture: &Picture, background: Option<Rgba>) -> Vec<Option<Levels>> {
    let flatten = |pixel: Rgba| match background {
        Some(background) => Some(pixel.over(background)),
        None => pixel_if_mostly_covered(pixel),
    };
    picture.pixels.iter().map(|&pixel| flatten(pixel).map(|c| [c.r, c.g, c.b])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::fixtures::{ball, picture, worst_difference};
    use crate::visibility::view::Raster;

    #[test]
    fn a_gif_has_one_palette_that_suits_its_last_frame_too() {
        let blue = picture(40, 30, |x, y| Rgba::opaque(0, 3 * x as u8, 255 - 3 * y as u8));
        let frames = [ball(Raster::square(40, 30), 1.0), blue];
        let mut animation = Animation::new(Duration::from_millis(40), None);
        frames.iter().for_each(|frame| animation.add_frame(frame).unwrap());
        assert!(animation.add_frame(&picture(3, 3, |_, _| Rgba::CLEAR)).is_err());
        let file = animation.finish().unwrap();

        let mut options = ::gif::DecodeOptions::new();
        options.set_color_output(::gif::ColorOutput::RGBA);
        let mut decoder = options.read_info(&file[..]).unwrap();
        for original in &frames {
            let frame = decoder.read_next_frame().unwrap().unwrap();
            assert_eq!((frame.delay, &frame.palette), (4, &None));
            let decoded = picture(40, 30, |x, y| {
                let [r, g, b, a] = frame.buffer.as_chunks().0[y * 40 + x];
                Rgba::new(r, g, b, a)
            });
            assert!(worst_difference(&decoded, original) <= 8);
        }
        assert!(decoder.read_next_frame().unwrap().is_none());
    }
}
