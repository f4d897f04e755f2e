//! Walking a BVH from front to back, with occlusion culling: a branch is skipped if everything
//! drawn so far in its screen box is nearer than all of it. That changes no pixel.

use fearless_simd::Simd;
use glam::Vec3;

use super::buffer::ordered_bits;
use super::projection::{Culling, SimdProjection};
use crate::geometry::bvh::{Block, Bvh};
use crate::geometry::simd::{LANES, lanes_in};
use crate::progress::{Cancelled, Progress};

/// The pixels that a branch may cover, as inclusive x and y, and the reversed Z of its nearest
/// point.
#[derive(Clone, Copy, Default)]
pub(super) struct ScreenBox {
    pub first: [i32; 2],
    pub last: [i32; 2],
    pub max_z: f32,
}

/// A z-buffer that takes blocks of primitives with `N` corners.
pub(super) trait BlockTarget<const N: usize> {
    /// This many blocks are prefetched together, so that the waits for memory overlap. They cannot
    /// hide each other from the occlusion test. It is at most [`LANES`].
    const BATCH: usize;

    fn hides<S: Simd>(&self, simd: S, screen_box: ScreenBox) -> bool;

    fn draw_block<S: Simd>(&mut self, simd: S, block: &Block<N>);

    /// Draws primitives that each stand in for a branch of about a pixel.
    fn draw_stand_ins<S: Simd>(&mut self, simd: S, block: &Block<N>) {
        self.draw_block(simd, block);
    }
}

/// A node, or a block if its height is 0.
#[derive(Clone, Copy, Default)]
struct Branch {
    height: u32,
    index: u32,
    screen_box: ScreenBox,
}

/// It is always inlined, so that its vector code gets the instructions of the caller's level.
#[inline(always)]
pub(super) fn front_to_back<S: Simd, const N: usize, T: BlockTarget<N>>(
    simd: S,
    bvh: &Bvh<N>,
    corners: impl Fn(u32) -> [Vec3; N],
    projection: &SimdProjection,
    culling: Culling,
    progress: &Progress,
    target: &mut T,
) -> Result<(), Cancelled> {
    /// Sixteen siblings wait on each of the eight levels that 2³² primitives need.
    const STACK: usize = 8 * LANES;
    let screen_box = ScreenBox { max_z: f32::INFINITY, ..ScreenBox::default() };
    let mut stack = [Branch { height: bvh.levels.len() as u32, index: 0, screen_box }; STACK];
    let mut waiting = usize::from(!bvh.levels.is_empty());
    let (mut batch, mut batched) = ([0; LANES], 0);
    while waiting > 0 {
        waiting -= 1;
        let Branch { height, index, screen_box } = stack[waiting];
        let is_hidden = screen_box.max_z.is_finite() && target.hides(simd, screen_box);
        if !is_hidden && height == 0 {
            batch[batched] = index as usize;
            batched += 1;
        } else if !is_hidden {
            progress.check()?;
            let boxes = projection.children(
                simd,
                &bvh.levels[height as usize - 1][index as usize],
                culling,
            );
            let small = if N < 3 { boxes.small } else { 0 };
            if small != 0 {
                target.draw_stand_ins(
                    simd,
                    &bvh.stand_ins(height as usize - 1, index as usize, small),
                );
            }
            // The bits of each key hold a depth above a lane, so that sorting is by whole numbers.
            let (mut keys, mut count) = ([0; LANES], 0);
            for lane in lanes_in(boxes.kept & !small) {
                keys[count] = ordered_bits(boxes.max_z[lane]) & !(LANES as u32 - 1) | lane as u32;
                count += 1;
            }
            if height > 1 || T::BATCH < LANES {
                keys[..count].sort_unstable();
            }
            for key in &keys[..count] {
                let lane = *key as usize % LANES;
                let pixel = |[x, y]: &[[f32; LANES]; 2]| [x[lane] as i32, y[lane] as i32];
                stack[waiting] = Branch {
                    height: height - 1,
                    index: index * LANES as u32 + lane as u32,
                    screen_box: ScreenBox {
                        first: pixel(&boxes.first),
                        last: pixel(&boxes.last),
                        max_z: boxes.max_z[lane],
                    },
                };
                waiting += 1;
            }
        }
        if batched == T::BATCH || waiting == 0 {
            let ready = &batch[..std::mem::take(&mut batched)];
            ready.iter().filter_map(|&block| bvh.blocks.get(block)).for_each(Block::prefetch);
            for &block in ready {
                target.draw_block(simd, &bvh.block(block, &corners));
            }
        }
    }
    Ok(())
}
