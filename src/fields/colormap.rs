//! The colour maps, under the names that matplotlib and ParaView have made usual.

use glam::Vec3;
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::color::Rgba;

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Colormap {
    /// Purple through green to yellow
    Viridis,
    /// Blue through magenta to yellow
    Plasma,
    /// Black through red to yellow
    Inferno,
    /// Black through purple to white
    Magma,
    /// Blue to yellow, for colour-blind eyes
    Cividis,
    /// An even rainbow
    Turbo,
    /// Diverging: blue through grey to red
    Coolwarm,
    /// Diverging: red through white to blue
    Rdbu,
    /// Diverging: red through yellow to blue
    Spectral,
    /// Dark to light
    Gray,
    /// A distinct colour for each whole number
    Labels,
}

impl Colormap {
    /// The ends of the grey map. The low end is not black, which would be lost on a dark terminal.
    pub const GRAY_LEVELS: [u8; 2] = [50, 250];

    /// Whether its middle means zero, so that a range about zero should be symmetric.
    pub fn is_diverging(self) -> bool {
        matches!(self, Self::Coolwarm | Self::Rdbu | Self::Spectral)
    }

    /// The colour at a fraction of the map, from 0 to 1.
    pub(super) fn at(self, fraction: f64) -> Rgba {
        let gradient = match self {
            Self::Viridis | Self::Labels => colorous::VIRIDIS,
            Self::Plasma => colorous::PLASMA,
            Self::Inferno => colorous::INFERNO,
            Self::Magma => colorous::MAGMA,
            Self::Cividis => colorous::CIVIDIS,
            Self::Turbo => colorous::TURBO,
            Self::Rdbu => colorous::RED_BLUE,
            Self::Spectral => colorous::SPECTRAL,
            Self::Coolwarm => return cool_to_warm(fraction as f32),
            Self::Gray => {
                let [darkest, lightest] = Self::GRAY_LEVELS.map(f64::from);
                let level = (darkest + (lightest - darkest) * fraction).round() as u8;
                return Rgba::opaque(level, level, level);
            }
        };
        let (r, g, b) = gradient.eval_continuous(fraction).into_tuple();
        Rgba::opaque(r, g, b)
    }

    /// The colour of NaN and of a missing value, which the map itself does not have.
    pub(super) fn no_value(self) -> Rgba {
        match self {
            Self::Cividis | Self::Coolwarm | Self::Rdbu | Self::Gray => Rgba::opaque(40, 170, 70),
            _ => Rgba::opaque(128, 128, 128),
        }
    }
}

/// Moreland's diverging map, interpolated between its colours at every eighth.
fn cool_to_warm(fraction: f32) -> Rgba {
    const EIGHTHS: [[u8; 3]; 9] = [
        [59, 76, 192],
        [98, 130, 234],
        [141, 176, 254],
        [184, 208, 249],
        [221, 221, 221],
        [245, 196, 173],
        [244, 154, 123],
        [222, 96, 77],
        [180, 4, 38],
    ];
    let place = ((fraction * 8.0) as usize).min(7);
    let [from, to] = [place, place + 1].map(|at| Vec3::from(EIGHTHS[at].map(f32::from)));
    let [r, g, b] =
        from.lerp(to, fraction * 8.0 - place as f32).round().to_array().map(|level| level as u8);
    Rgba::opaque(r, g, b)
}

/// A label's colour depends on the label alone, so that it is the same in every file.
pub(super) fn label_color(label: i64) -> Rgba {
    let listed = usize::try_from(label).ok().and_then(|index| colorous::TABLEAU10.get(index));
    if let Some(color) = listed {
        return Rgba::opaque(color.r, color.g, color.b);
    }
    // Steps of the golden ratio keep neighbouring labels apart in hue.
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let color = colorous::SINEBOW.eval_continuous((label as f64 * GOLDEN_RATIO).rem_euclid(1.0));
    Rgba::opaque(color.r, color.g, color.b).scaled([1.0, 0.65, 0.4][label.rem_euclid(3) as usize])
}
