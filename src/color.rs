//! Colours as files and terminals hold them, and the linear light that shading works in.

use std::sync::LazyLock;

use glam::{Vec3, Vec4};

/// The weights of linear red, green and blue in brightness.
pub(crate) const LUMINANCE: Vec4 = Vec4::new(0.2126, 0.7152, 0.0722, 0.0);

/// An sRGB colour with straight (not premultiplied) alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, align(4))]
pub(crate) struct Rgba {
    pub r: u8,
    pub g: u8,
    pub b: u8,
    pub a: u8,
}

impl Rgba {
    pub const CLEAR: Self = Self::new(0, 0, 0, 0);

    pub const fn new(r: u8, g: u8, b: u8, a: u8) -> Self {
        Self { r, g, b, a }
    }

    pub const fn opaque(r: u8, g: u8, b: u8) -> Self {
        Self::new(r, g, b, 255)
    }

    /// Red is the lowest byte.
    #[inline(always)]
    pub const fn from_bits(bits: u32) -> Self {
        let [r, g, b, a] = bits.to_le_bytes();
        Self { r, g, b, a }
    }

    #[inline(always)]
    pub const fn to_bits(self) -> u32 {
        u32::from_le_bytes(self.to_array())
    }

    /// Whether it counts as drawn where a pixel can only be on or off.
    #[inline]
    pub const fn is_mostly_opaque(self) -> bool {
        self.a >= 128
    }

    #[inline(always)]
    pub const fn to_array(self) -> [u8; 4] {
        [self.r, self.g, self.b, self.a]
    }

    /// The channels as they are, from 0 to 1.
    pub fn to_fractions(self) -> Vec4 {
        Vec4::from(self.to_array().map(f32::from)) / 255.0
    }

    /// Converts sRGB channels and alpha between 0 and 1.
    pub fn from_fractions(channels: Vec4) -> Self {
        let [r, g, b, a] = (channels * 255.0 + 0.5).to_array().map(|level| level as u8);
        Self::new(r, g, b, a)
    }

    /// Linear red, green and blue, and alpha from 0 to 1.
    pub fn to_linear(self) -> Vec4 {
        let table = &*TO_LINEAR;
        let [r, g, b] = [self.r, self.g, self.b].map(|channel| table[usize::from(channel)]);
        Vec4::new(r, g, b, f32::from(self.a) / 255.0)
    }

    pub fn from_linear(color: Vec4) -> Self {
        let table = &*FROM_LINEAR;
        let steps = color.truncate().clamp(Vec3::ZERO, Vec3::ONE) * LINEAR_STEPS as f32 + 0.5;
        let [r, g, b] = steps.to_array().map(|step| table[step as usize]);
        Self::new(r, g, b, (color.w * 255.0 + 0.5) as u8)
    }

    /// This colour with its light multiplied by `factor`.
    pub fn scaled(self, factor: f32) -> Self {
        let linear = self.to_linear();
        Self::from_linear((linear.truncate() * factor).extend(linear.w))
    }

    /// This colour laid over an opaque one, mixed in linear light.
    pub fn over(self, background: Self) -> Self {
        match self.a {
            255 => self,
            0 => background,
            _ => {
                let top = self.to_linear();
                Self::from_linear(background.to_linear().lerp(top, top.w).with_w(1.0))
            }
        }
    }

    /// Linear brightness, from 0 to 1.
    pub fn luminance(self) -> f32 {
        self.to_linear().dot(LUMINANCE)
    }
}

/// The table has enough steps that all 256 sRGB levels survive a round trip.
const LINEAR_STEPS: usize = 4095;

static TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|level| srgb_to_linear(level as f32 / 255.0)));

/// The sRGB level of each step of linear light.
static FROM_LINEAR: LazyLock<[u8; LINEAR_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        (linear_to_srgb(step as f32 / LINEAR_STEPS as f32) * 255.0 + 0.5) as u8
    })
});

pub(crate) fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_survives_a_trip_through_linear_light() {
        for level in 0..=255 {
            let color = Rgba::new(level, level, level, level);
            assert_eq!(Rgba::from_linear(color.to_linear()), color);
        }
    }

    #[test]
    fn half_white_over_black_is_level_188() {
        let mixed = Rgba::new(255, 255, 255, 128).over(Rgba::opaque(0, 0, 0));
        assert_eq!(mixed, Rgba::opaque(188, 188, 188));
    }
}
