//! Colours as files write them.

use glam::Vec4;

use crate::color::Rgba;

/// From sRGB channels and alpha between 0 and 1.
pub(super) fn from_fractions(channels: Vec4) -> Rgba {
    let [r, g, b, a] = (channels * 255.0 + 0.5).to_array().map(|level| level as u8);
    Rgba::new(r, g, b, a)
}

/// Colours from a format that does not say whether they run to 1 or to 255. The largest decides
/// for all, since (1, 1, 0) alone could be either.
#[derive(Default)]
pub(super) struct Unscaled {
    colors: Vec<Option<[f32; 4]>>,
}

impl Unscaled {
    /// `index` must be past all that were set. `channels` are red, green, blue and perhaps alpha.
    pub fn set(&mut self, index: usize, channels: &[f64]) {
        // An alpha that is not given must be opaque on either scale.
        let channel = |at| channels.get(at).map_or(255.0, |&value: &f64| value as f32);
        self.colors.resize(index, None);
        self.colors.push(Some(std::array::from_fn(channel)));
    }

    pub fn append(&mut self, first_index: usize, other: &Self) {
        if !other.colors.is_empty() {
            self.colors.resize(first_index, None);
            self.colors.extend_from_slice(&other.colors);
        }
    }

    pub fn finish(self) -> Vec<Rgba> {
        let given = || self.colors.iter().flatten();
        // Some slack, as computed colours overshoot 1 a little.
        let scale = |is_bytes: bool| if is_bytes { 1.0 / 255.0 } else { 1.0 };
        let color = scale(given().any(|color| color[..3].iter().any(|&channel| channel >= 2.0)));
        let alpha = scale(given().any(|color| (2.0..255.0).contains(&color[3])));
        let scales = Vec4::new(color, color, color, alpha);
        let convert = |channels: [f32; 4]| from_fractions(Vec4::from(channels) * scales);
        self.colors.iter().map(|color| color.map_or(Rgba::CLEAR, convert)).collect()
    }
}
