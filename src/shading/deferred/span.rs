//! A span of a row, with its triangles fetched ahead of the arithmetic.

use fearless_simd::{prelude::*, u32x16};

use super::fragments::{Corners, Packet};
use super::shader::DeferredShader;
use crate::geometry::simd::{LANES, columns_from};
use crate::visibility::buffer::NOTHING;

/// The length of a span in samples.
pub(crate) const SPAN: usize = PACKETS * LANES;
const PACKETS: usize = 8;

pub(crate) struct Span {
    ids: [u32; SPAN],
    /// There is one triangle for each run of samples that see the same triangle, packet after
    /// packet.
    triangles: [u32; SPAN],
    corners: [Corners; SPAN],
    /// Where each packet's runs begin.
    starts: [usize; PACKETS + 1],
    /// The lanes at which they begin.
    run_starts: [u64; PACKETS],
}

impl Span {
    pub fn new() -> Self {
        Self {
            ids: [NOTHING; SPAN],
            triangles: [0; SPAN],
            corners: [Corners::default(); SPAN],
            starts: [0; PACKETS + 1],
            run_starts: [0; PACKETS],
        }
    }

    /// Takes up to [`SPAN`] samples, and says whether any sees a triangle.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, shader: &DeferredShader, ids: &[u32]) -> bool {
        if ids.iter().fold(NOTHING, |all, id| all & id) == NOTHING {
            return false;
        }
        // A copy of a known length needs no call.
        if let Some(whole) = ids.first_chunk() {
            self.ids = *whole;
        } else {
            self.ids[..ids.len()].copy_from_slice(ids);
            self.ids[ids.len()..].fill(NOTHING);
        }
        let mut count = 0;
        for (place, packet) in self.ids.chunks(LANES).enumerate() {
            let ids = u32x16::from_slice(simd, packet);
            let begins = ids.simd_ne(NOTHING) & ids.simd_ne(ids.shift_elements_right::<1>(NOTHING));
            ids.compress(begins).store_slice(&mut self.triangles[count..][..LANES]);
            self.run_starts[place] = begins.to_bitmask();
            count += self.run_starts[place].count_ones() as usize;
            self.starts[place + 1] = count;
        }
        shader.fetch(&self.triangles[..count], &mut self.corners);
        true
    }

    /// The packet at this place in the span, whose first sample is at (x, y).
    #[inline(always)]
    pub fn packet<S: Simd>(&self, simd: S, place: usize, x: usize, y: usize) -> Packet<'_, S> {
        let ids = u32x16::from_slice(simd, &self.ids[place * LANES..][..LANES]);
        let runs = self.starts[place]..self.starts[place + 1];
        Packet {
            ids,
            chosen: ids.simd_ne(NOTHING).to_bitmask(),
            x: columns_from(simd, x),
            y: y as f32,
            run_starts: self.run_starts[place],
            triangles: &self.triangles[runs.clone()],
            corners: &self.corners[runs],
        }
    }
}
