//! The terminal's 256 and 16 colours, matched in Oklab, where distance follows the eye.

use std::ops::RangeInclusive;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU16, Ordering};

use glam::{Mat3, Vec3};
use ratatui::style::Color;

use super::options::ColorDepth;
use crate::color::Rgba;

/// Two of the 16 colours, mixed by a shade character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShadeMix {
    pub bg: u8,
    pub fg: u8,
    /// How many quarters of the cell are ink, from 0 to 2.
    pub quarters: u8,
}

/// Themes change these, so they lie between the VGA's and xterm's.
const SIXTEEN: [u32; 16] = [
    0x000000, 0xbb1111, 0x11aa11, 0xbb9911, 0x1133cc, 0xbb22bb, 0x11aabb, 0xbbbbbb, //
    0x666666, 0xff5555, 0x55ff55, 0xffff55, 0x5c6cff, 0xff55ff, 0x55ffff, 0xffffff,
];

const NAMED: [Color; 16] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
    Color::DarkGray,
    Color::LightRed,
    Color::LightGreen,
    Color::LightYellow,
    Color::LightBlue,
    Color::LightMagenta,
    Color::LightCyan,
    Color::White,
];

pub(crate) fn indexed_color(index: u8) -> Rgba {
    match index {
        0..16 => {
            let [_, r, g, b] = SIXTEEN[usize::from(index)].to_be_bytes();
            Rgba::opaque(r, g, b)
        }
        16..232 => {
            let level =
                |place: u8| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / place % 6)];
            Rgba::opaque(level(36), level(6), level(1))
        }
        232.. => {
            let level = 8 + 10 * (index - 232);
            Rgba::opaque(level, level, level)
        }
    }
}

pub(crate) fn true_color(color: Rgba) -> Color {
    Color::Rgb(color.r, color.g, color.b)
}

/// The colour as the terminal can show it: `Reset`, `Indexed` or `Rgb`.
pub(crate) fn reduce(color: Color, depth: ColorDepth) -> Color {
    match (color, depth) {
        (Color::Reset, _) | (_, ColorDepth::None) => Color::Reset,
        (Color::Rgb(r, g, b), ColorDepth::Ansi256) => nearest_of_256(Rgba::opaque(r, g, b)),
        (Color::Rgb(r, g, b), ColorDepth::Ansi16) => nearest_of_16(Rgba::opaque(r, g, b)),
        (Color::Indexed(index @ 16..), ColorDepth::Ansi16) => nearest_of_16(indexed_color(index)),
        (Color::Rgb(..) | Color::Indexed(_), _) => color,
        (named, _) => {
            let index = NAMED.iter().position(|&other| other == named);
            index.map_or(Color::Reset, |index| Color::Indexed(index as u8))
        }
    }
}

/// Leaves out the first 16, which themes change.
pub(crate) fn nearest_of_256(color: Rgba) -> Color {
    static MATCHER: LazyLock<NearestColor> =
        LazyLock::new(|| NearestColor::among_indexed(16..=255));
    Color::Indexed(16 + MATCHER.nearest(color) as u8)
}

fn nearest_of_16(color: Rgba) -> Color {
    static MATCHER: LazyLock<NearestColor> = LazyLock::new(|| NearestColor::among_indexed(0..=15));
    Color::Indexed(MATCHER.nearest(color) as u8)
}

/// Mixing gives 13 greys in the place of 4, which is what keeps a lit model's shape.
pub(super) fn nearest_mix(color: Rgba) -> ShadeMix {
    static MIXES: LazyLock<Vec<ShadeMix>> = LazyLock::new(|| {
        let mut mixes = Vec::new();
        for bg in 0..16 {
            for fg in 0..16 {
                let shades = if bg == fg { 0..1 } else { 1..3 };
                mixes.extend(shades.map(|quarters| ShadeMix { bg, fg, quarters }));
            }
        }
        mixes
    });
    static MATCHER: LazyLock<NearestColor> = LazyLock::new(|| {
        NearestColor::new(MIXES.iter().map(|mix| (oklab(mix.color()), mix.graininess())).collect())
    });
    MIXES[MATCHER.nearest(color)]
}

impl ShadeMix {
    pub fn color(self) -> Rgba {
        let [bg, fg] = [self.bg, self.fg].map(indexed_color);
        let share = u16::from(self.quarters);
        let mix = |a: u8, b: u8| ((u16::from(a) * (4 - share) + u16::from(b) * share) / 4) as u8;
        Rgba::opaque(mix(bg.r, fg.r), mix(bg.g, fg.g), mix(bg.b, fg.b))
    }

    /// Colours far apart, above all in hue, look like a pattern and not like their mean.
    fn graininess(self) -> f32 {
        let apart = oklab(indexed_color(self.bg)) - oklab(indexed_color(self.fg));
        (apart * apart).dot(Vec3::new(0.006, 0.06, 0.06))
    }
}

/// Finds the nearest of some colours, and remembers it for six bits a channel.
struct NearestColor {
    /// The colours in Oklab, each with a penalty that is added to its squared distance.
    candidates: Vec<(Vec3, f32)>,
    /// A candidate's place plus one, or 0 until asked for.
    known: Vec<AtomicU16>,
}

impl NearestColor {
    fn new(candidates: Vec<(Vec3, f32)>) -> Self {
        Self { candidates, known: (0..1 << 18).map(|_| AtomicU16::new(0)).collect() }
    }

    fn among_indexed(indices: RangeInclusive<u8>) -> Self {
        Self::new(indices.map(|index| (oklab(indexed_color(index)), 0.0)).collect())
    }

    fn nearest(&self, color: Rgba) -> usize {
        let coarse = [color.r, color.g, color.b].map(|channel| channel >> 2);
        let slot = &self.known[coarse.iter().fold(0, |key, &bits| key << 6 | usize::from(bits))];
        if let Some(place) = slot.load(Ordering::Relaxed).checked_sub(1) {
            return place.into();
        }
        let [r, g, b] = coarse.map(|bits| bits << 2 | bits >> 4);
        let wanted = oklab(Rgba::opaque(r, g, b));
        let costs = self.candidates.iter().map(|&(other, extra)| mismatch(wanted, other) + extra);
        let place = costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
        slot.store(place as u16 + 1, Ordering::Relaxed);
        place
    }
}

/// Squared distance, but a tint that the colour lacks counts for more than one that it loses:
/// a grey band on a coloured model reads as shade, and a green band on a grey one as a stain.
fn mismatch(wanted: Vec3, shown: Vec3) -> f32 {
    let [tint, shown_tint] = [wanted, shown].map(|color| color.with_x(0.0));
    let kept = (shown_tint.dot(tint) / tint.length_squared().max(1e-9)).clamp(0.0, 1.0);
    let added_tint = shown_tint.distance_squared(tint * kept);
    wanted.distance_squared(shown) + 8.0 * added_tint
}

/// Lightness, green to red, and blue to yellow, after Björn Ottosson.
fn oklab(color: Rgba) -> Vec3 {
    const TO_CONES: Mat3 = Mat3::from_cols_array_2d(&[
        [0.412_221_46, 0.211_903_5, 0.088_302_46],
        [0.536_332_55, 0.680_699_5, 0.281_718_85],
        [0.051_445_995, 0.107_396_96, 0.629_978_7],
    ]);
    const TO_LAB: Mat3 = Mat3::from_cols_array_2d(&[
        [0.210_454_26, 1.977_998_5, 0.025_904_037],
        [0.793_617_8, -2.428_592_2, 0.782_771_77],
        [-0.004_072_047, 0.450_593_7, -0.808_675_77],
    ]);
    TO_LAB * (TO_CONES * color.to_linear().truncate()).map(f32::cbrt)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(color: Rgba, depth: ColorDepth) -> Rgba {
        match reduce(true_color(color), depth) {
            Color::Indexed(index) => indexed_color(index),
            other => panic!("{other:?} is not in the palette"),
        }
    }

    fn is_grey(color: Rgba) -> bool {
        color.r == color.g && color.g == color.b
    }

    #[test]
    fn oklab_gives_the_published_values_for_white_and_red() {
        assert!(oklab(Rgba::opaque(255, 255, 255)).abs_diff_eq(Vec3::X, 1e-3));
        let red = Vec3::new(0.628, 0.2249, 0.1258);
        assert!(oklab(Rgba::opaque(255, 0, 0)).abs_diff_eq(red, 1e-3));
    }

    #[test]
    fn greys_stay_grey_and_in_order() {
        for (depth, levels) in [(ColorDepth::Ansi256, 26), (ColorDepth::Ansi16, 4)] {
            let mut ramp: Vec<_> = (0..=255).map(|v| shown(Rgba::opaque(v, v, v), depth)).collect();
            ramp.dedup();
            assert!(ramp.iter().copied().all(is_grey) && ramp.is_sorted_by_key(|grey| grey.r));
            assert!(ramp.len() >= levels, "{ramp:?}");
        }
    }

    #[test]
    fn mixes_give_at_least_ten_greys_made_of_greys() {
        let mut ramp: Vec<_> = (0..=255).map(|v| nearest_mix(Rgba::opaque(v, v, v))).collect();
        ramp.dedup();
        assert!(ramp.iter().flat_map(|mix| [mix.bg, mix.fg]).map(indexed_color).all(is_grey));
        assert!(ramp.len() >= 10 && ramp.is_sorted_by_key(|mix| mix.color().r), "{ramp:?}");
    }

    #[test]
    fn the_colour_cube_matches_itself() {
        assert_eq!(indexed_color(208), Rgba::opaque(255, 135, 0));
        for color in (16..232).map(indexed_color).filter(|&color| !is_grey(color)) {
            assert_eq!(shown(color, ColorDepth::Ansi256), color);
        }
    }

    #[test]
    fn named_colours_keep_their_numbers_and_vanish_without_colour() {
        assert_eq!(reduce(Color::DarkGray, ColorDepth::Truecolor), Color::Indexed(8));
        assert_eq!(reduce(Color::Yellow, ColorDepth::Ansi16), Color::Indexed(3));
        assert_eq!(reduce(Color::Yellow, ColorDepth::None), Color::Reset);
    }
}
