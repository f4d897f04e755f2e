//! Colours as files write them.

use glam::{Vec3, Vec4};

use crate::color::Rgba;
use crate::formats::diagnostics::Result;
use crate::formats::limits::extend;
use crate::scene::attributes::Array;

/// A linear grey, for a material that has lost its texture or never had a colour.
pub(crate) const NEUTRAL: Vec3 = Vec3::splat(0.6);

/// Clamps to the range from 0 to 1, where not a number is 1.
pub(crate) fn fraction(value: f64) -> f32 {
    if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) as f32 }
}

/// A colour for a number, unlike those of its neighbours: hues a golden angle apart.
pub(crate) fn categorical(number: u32) -> Rgba {
    let turns = (f64::from(number) * 0.381_966).fract() as f32;
    let channel = |third: f32| 0.6 + 0.3 * ((turns - third / 3.0) * std::f32::consts::TAU).cos();
    from_fractions(Vec4::new(channel(0.0), channel(1.0), channel(2.0), 1.0))
}

/// Where every alpha is 0, the exporter meant to give none.
pub(crate) fn opaque_if_all_clear(mut colors: Vec<Rgba>) -> Array<Rgba> {
    if colors.iter().all(|color| color.a == 0) {
        colors.iter_mut().for_each(|color| color.a = 255);
    }
    colors.into()
}

/// Converts sRGB channels and alpha between 0 and 1.
pub(crate) fn from_fractions(channels: Vec4) -> Rgba {
    let [r, g, b, a] = (channels * 255.0 + 0.5).to_array().map(|level| level as u8);
    Rgba::new(r, g, b, a)
}

/// Colours from a format that does not say whether they run to 1, 255 or 65535. The largest
/// decides for all, since (1, 1, 0) alone could be either.
#[derive(Default)]
pub(crate) struct UnscaledColors {
    colors: Vec<Option<[f32; 4]>>,
}

impl UnscaledColors {
    /// `index` must be past all that were set. `channels` are red, green, blue and perhaps alpha.
    pub fn set(&mut self, index: usize, channels: &[f64]) {
        self.colors.resize(index, None);
        self.push(channels);
    }

    pub fn push(&mut self, channels: &[f64]) {
        let channel = |at| channels.get(at).map_or(f32::INFINITY, |&value: &f64| value as f32);
        self.colors.push(Some(std::array::from_fn(channel)));
    }

    pub fn append(&mut self, first_index: usize, other: &Self) -> Result<()> {
        if !other.colors.is_empty() {
            self.colors.resize(first_index, None);
            extend(&mut self.colors, &other.colors)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Array<Rgba> {
        self.scaled().collect()
    }

    pub fn scaled(&self) -> impl Iterator<Item = Option<Rgba>> {
        let largest = |channels: std::ops::Range<usize>| {
            let values = self.colors.iter().flatten().flat_map(|color| &color[channels.clone()]);
            values.copied().filter(|value| value.is_finite()).reduce(f32::max)
        };
        // The thresholds are generous, as computed colours overshoot a little.
        let full_scale = |largest: Option<f32>| match largest.unwrap_or(0.0) {
            ..2.0 => 1.0,
            2.0..512.0 => 255.0,
            _ => 65535.0,
        };
        let scales = Vec3::splat(full_scale(largest(0..3))).extend(full_scale(largest(3..4)));
        let is_all_clear = largest(3..4) == Some(0.0);
        let convert = move |channels: [f32; 4]| {
            let color = from_fractions(Vec4::from(channels) / scales);
            if is_all_clear { Rgba { a: 255, ..color } } else { color }
        };
        self.colors.iter().map(move |color| color.map(convert))
    }
}
