//! Pictures and decoders for the tests of the displays and the terminal.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{DVec3, dvec2};
use ratatui::style::Color;

use super::png;
use crate::color::Rgba;
use crate::shading::picture::Picture;
use crate::visibility::view::{Raster, pixel_centre};

pub(crate) fn picture(
    width: usize,
    height: usize,
    pixel: impl Fn(usize, usize) -> Rgba,
) -> Picture {
    let pixels = (0..width * height).map(|index| pixel(index % width, index / width)).collect();
    Picture { width, height, pixels, ..Picture::default() }
}

/// An orange ball as high as the picture, lit from the right if `light` is positive.
pub(crate) fn ball(raster: Raster, light: f64) -> Picture {
    picture(raster.width, raster.height, |x, y| {
        let offset = (pixel_centre(x, y) - raster.size() / 2.0) * dvec2(raster.pixel_aspect, 1.0);
        let offset = offset / (raster.height as f64 / 2.0);
        if offset.length() > 1.0 {
            return Rgba::CLEAR;
        }
        let normal = offset.extend((1.0 - offset.length_squared()).sqrt());
        let lit = 0.15 + 0.85 * normal.dot(DVec3::new(light, -0.3, 0.7).normalize()).max(0.0);
        Rgba::opaque((250.0 * lit) as u8, (170.0 * lit) as u8, (90.0 * lit) as u8)
    })
}

/// One command of the kitty protocol, with its chunks joined.
pub(crate) struct KittyCommand {
    keys: String,
    payload: String,
}

impl KittyCommand {
    /// Checks the chunks against the protocol as it goes.
    pub fn all_in(bytes: &[u8]) -> Vec<Self> {
        let mut commands: Vec<Self> = Vec::new();
        let mut continues = false;
        for chunk in String::from_utf8_lossy(bytes).split("\x1b_G").skip(1) {
            let body = chunk.split_once("\x1b\\").unwrap().0;
            let (keys, payload) = body.split_once(';').unwrap_or((body, ""));
            assert!(payload.len() <= 4096 && payload.len() % 4 == 0);
            match commands.last_mut() {
                Some(command) if continues => command.payload += payload,
                _ => commands.push(Self { keys: keys.into(), payload: payload.into() }),
            }
            continues = keys.ends_with("m=1");
        }
        assert!(!continues);
        commands
    }

    pub fn key(&self, name: &str) -> Option<&str> {
        self.keys.split(',').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    pub fn image(&self) -> Picture {
        assert_eq!(self.key("f"), Some("100"));
        png::decode(&STANDARD.decode(&self.payload).unwrap()).unwrap()
    }
}

pub(crate) fn decode_sixel(bytes: &[u8]) -> Picture {
    let image = icy_sixel::SixelImage::decode(bytes).unwrap();
    let pixels = image.pixels.as_chunks().0;
    picture(image.width, image.height, |x, y| match pixels[y * image.width + x] {
        [_, _, _, 0] => Rgba::CLEAR,
        [r, g, b, a] => Rgba::new(r, g, b, a),
    })
}

/// The most that any channel differs. A picture is clear beyond its edges.
pub(crate) fn worst_difference(a: &Picture, b: &Picture) -> u8 {
    let at = |picture: &Picture, x: usize, y: usize| match x < picture.width && y < picture.height {
        true => picture.pixels[y * picture.width + x].to_array(),
        false => [0; 4],
    };
    let places =
        (0..a.height.max(b.height)).flat_map(|y| (0..a.width.max(b.width)).map(move |x| (x, y)));
    let channels = places.flat_map(|(x, y)| at(a, x, y).into_iter().zip(at(b, x, y)));
    channels.map(|(a, b)| a.abs_diff(b)).max().unwrap_or(0)
}

pub(crate) fn vt100_color(color: Color) -> vt100::Color {
    match color {
        Color::Reset => vt100::Color::Default,
        Color::Indexed(index) => vt100::Color::Idx(index),
        Color::Rgb(r, g, b) => vt100::Color::Rgb(r, g, b),
        named => panic!("{named:?} has no number"),
    }
}
