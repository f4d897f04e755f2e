//! PlayCanvas's compressed Gaussian splats, whose values are fractions of a chunk's ranges.

use glam::DVec3;

use super::record::{Record, Semantic};
use crate::color::Rgba;

pub(super) const SPLATS_PER_CHUNK: usize = 256;

pub(super) struct Chunk {
    positions: [DVec3; 2],
    colors: [DVec3; 2],
}

impl Chunk {
    pub fn of(record: &Record) -> Self {
        let range = |ends: [Semantic; 2]| ends.map(|end| record.triple(end));
        Self {
            positions: range([Semantic::MinX, Semantic::MaxX]),
            colors: if record.has(Semantic::MaxRed) {
                range([Semantic::MinRed, Semantic::MaxRed])
            } else {
                [DVec3::ZERO, DVec3::ONE]
            },
        }
    }

    pub fn position(&self, record: &Record) -> DVec3 {
        unpack(record[Semantic::PackedPosition] as u32, [11, 10, 11], self.positions)
    }

    /// The last byte is the splat's opacity, which a point does not have.
    pub fn color(&self, record: &Record) -> Rgba {
        let color = unpack(record[Semantic::PackedColor] as u32, [8; 3], self.colors);
        Rgba::from_fractions(color.as_vec3().extend(1.0))
    }
}

/// Takes three fractions of these widths from the highest bits down.
fn unpack(bits: u32, widths: [u32; 3], [min, max]: [DVec3; 2]) -> DVec3 {
    let mut shift = u32::BITS;
    let fractions = widths.map(|width| {
        shift -= width;
        let full = (1_u32 << width) - 1;
        f64::from(bits >> shift & full) / f64::from(full)
    });
    min + (max - min) * DVec3::from(fractions)
}
