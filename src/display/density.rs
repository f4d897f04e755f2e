//! Light and shade as density of ink, for displays that draw with dots and letters.

use ratatui::style::Color;

use super::options::ColorDepth;
use super::palette::true_color;
use super::profile::DisplayProfile;
use crate::color::Rgba;
use crate::shading::picture::{Content, Picture};

/// The narrowest range of levels to stretch over all densities, or noise would become form.
const LEAST_RANGE: f32 = 110.0;

pub(super) struct DensityMap {
    pub content: Content,
    /// The levels that get the least and the most ink. On a light background the most is the
    /// darker.
    ends: (f32, f32),
    light_background: bool,
    depth: ColorDepth,
}

impl DensityMap {
    /// There are few densities, so the picture's own range of tones is spread over all of them.
    pub fn new(picture: &Picture, profile: &DisplayProfile) -> Self {
        let mut counts = [0_usize; 256];
        for &pixel in picture.pixels.iter().filter(|pixel| pixel.is_mostly_opaque()) {
            counts[usize::from(luma(pixel))] += 1;
        }
        let total: usize = counts.iter().sum();
        let [dark, bright] = [total / 50, total - total / 50].map(|rank| {
            let mut seen = 0;
            let reached = counts.iter().position(|count| {
                seen += count;
                seen >= rank.max(1)
            });
            reached.unwrap_or(0) as f32
        });
        let widening = (LEAST_RANGE - (bright - dark)).max(0.0) / 2.0;
        let (dark, bright) = (dark - widening, bright + widening);
        let light_background = profile.has_light_background();
        let ends = if light_background { (bright, dark) } else { (dark, bright) };
        Self { content: picture.content, ends, light_background, depth: profile.depth }
    }

    /// The ink density from 0 to 1, whatever the pixel's coverage.
    pub fn density(&self, pixel: Rgba) -> f32 {
        let (least, most) = self.ends;
        ((f32::from(luma(pixel)) - least) / (most - least)).clamp(0.0, 1.0)
    }

    /// The share of dots to turn on. A few bright dots on black already look like a middle tone.
    pub fn dot_share(&self, pixel: Rgba) -> f32 {
        let density = self.density(pixel);
        if self.light_background { density } else { density.powi(2) }
    }

    /// The colour to draw a cell's pixels in.
    pub fn foreground(&self, pixels: &[Rgba]) -> Color {
        let color = mean_color(pixels);
        let peak = f32::from(color.r.max(color.g).max(color.b).max(1));
        // Thin glyphs and sparse dots already fade into the background, so move the ink away from
        // it.
        let wanted_peak = match (self.content, self.light_background) {
            (Content::Lines, _) if self.depth != ColorDepth::Ansi16 => peak,
            (_, true) => peak * 0.6,
            (_, false) => 110.0 + peak * (145.0 / 255.0),
        };
        let [r, g, b] = [color.r, color.g, color.b]
            .map(|channel| (f32::from(channel.max(1)) * wanted_peak / peak) as u8);
        true_color(Rgba::opaque(r, g, b))
    }
}

/// The mean colour weighted by coverage, with the mean coverage as its alpha.
pub(super) fn mean_color(pixels: &[Rgba]) -> Rgba {
    let cover: u32 = pixels.iter().map(|pixel| u32::from(pixel.a)).sum();
    let [r, g, b] = [0, 1, 2].map(|channel| {
        let weighted = |pixel: &Rgba| u32::from(pixel.to_array()[channel]) * u32::from(pixel.a);
        (pixels.iter().map(weighted).sum::<u32>() / cover.max(1)) as u8
    });
    Rgba::new(r, g, b, (cover / pixels.len().max(1) as u32) as u8)
}

/// Luma, which is near enough to lightness as the eye has it.
fn luma(pixel: Rgba) -> u8 {
    ((54 * u32::from(pixel.r) + 183 * u32::from(pixel.g) + 19 * u32::from(pixel.b)) >> 8) as u8
}
