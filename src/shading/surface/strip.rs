//! A stretch of a row, with its triangles fetched ahead of the arithmetic.

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::Surface;
use super::fragments::{Corners, Group};
use crate::geometry::bvh::LANES;
use crate::visibility::buffer::NOTHING;

/// In samples.
pub(crate) const STRIP: usize = GROUPS * LANES;
const GROUPS: usize = 8;

pub(crate) struct Strip {
    ids: [u32; STRIP],
    /// One for each run of samples that see the same triangle, group after group.
    triangles: [u32; STRIP],
    corners: [Corners; STRIP],
    /// Where each group's runs begin.
    starts: [usize; GROUPS + 1],
}

impl Strip {
    pub fn new() -> Self {
        Self {
            ids: [NOTHING; STRIP],
            triangles: [0; STRIP],
            corners: [Corners::default(); STRIP],
            starts: [0; GROUPS + 1],
        }
    }

    /// Takes up to [`STRIP`] samples, and says whether any sees a triangle.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, surface: &Surface, ids: &[u32]) -> bool {
        if ids.iter().fold(NOTHING, |all, id| all & id) == NOTHING {
            return false;
        }
        self.ids[..ids.len()].copy_from_slice(ids);
        self.ids[ids.len()..].fill(NOTHING);
        let mut count = 0;
        for (place, group) in self.ids.chunks(LANES).enumerate() {
            let ids = u32x16::from_slice(simd, group);
            let begins = ids.simd_ne(NOTHING) & ids.simd_ne(ids.shift_elements_right::<1>(NOTHING));
            ids.compress(begins).store_slice(&mut self.triangles[count..][..LANES]);
            count += begins.to_bitmask().count_ones() as usize;
            self.starts[place + 1] = count;
        }
        surface.fetch(&self.triangles[..count], &mut self.corners);
        true
    }

    /// The group at this place in the strip, whose first sample is at (x, y).
    #[inline(always)]
    pub fn group<S: Simd>(&self, simd: S, place: usize, x: usize, y: usize) -> Group<'_, S> {
        let ids = u32x16::from_slice(simd, &self.ids[place * LANES..][..LANES]);
        let runs = self.starts[place]..self.starts[place + 1];
        Group {
            ids,
            chosen: ids.simd_ne(NOTHING).to_bitmask(),
            x: f32x16::from_fn(simd, |lane| lane as f32) + x as f32,
            y: y as f32,
            triangles: &self.triangles[runs.clone()],
            corners: &self.corners[runs],
        }
    }
}
