//! Deferred shading: lighting the triangle that each sample sees, sixteen samples of a row at once.

mod fragments;
mod layer;
mod shader;
mod span;
mod transparency;

use fearless_simd::{Level, dispatch, mask32x16, prelude::*, u32x16};
use rayon::prelude::*;

use self::fragments::Packet;
pub(crate) use self::shader::DeferredShader;
use self::span::{SPAN, Span};
use super::gbuffer::GBufferSample;
use crate::color::Rgba;
use crate::geometry::simd::LANES;
use crate::visibility::buffer::VisibilityBuffer;

/// Fewer samples than this are not worth handing to another thread.
const TASK_SAMPLES: usize = 2048;
/// Neighbouring rows share triangles, so a large picture is not cut finer than this.
const MAX_TASKS: usize = 64;

impl DeferredShader<'_> {
    /// Colours every sample. `gbuffer` is either as long as `samples`, and filled too, or empty.
    pub fn shade(
        &self,
        buffer: &VisibilityBuffer,
        samples: &mut [Rgba],
        gbuffer: &mut [GBufferSample],
    ) {
        let (width, level) = (buffer.width.max(1), Level::new());
        let task = TASK_SAMPLES.max(samples.len() / MAX_TASKS).div_ceil(width) * width;
        let run = |index: usize, samples: &mut [Rgba], gbuffer: &mut [GBufferSample]| {
            let ids = &buffer.triangles[index * task..][..samples.len()];
            dispatch!(level, simd => self.shade_rows(simd, index * task / width, ids, samples, gbuffer));
        };
        let tasks = samples.par_chunks_mut(task).enumerate();
        if gbuffer.is_empty() {
            tasks.for_each(|(index, samples)| run(index, samples, &mut []));
        } else {
            tasks
                .zip(gbuffer.par_chunks_mut(task))
                .for_each(|((index, samples), gbuffer)| run(index, samples, gbuffer));
        }
    }

    #[inline(always)]
    fn shade_rows<S: Simd>(
        &self,
        simd: S,
        top: usize,
        ids: &[u32],
        samples: &mut [Rgba],
        gbuffer: &mut [GBufferSample],
    ) {
        let width = self.view.raster.width;
        let mut span = Span::new();
        gbuffer.fill(GBufferSample::default());
        for (row, (ids, samples)) in ids.chunks(width).zip(samples.chunks_mut(width)).enumerate() {
            for (index, (ids, samples)) in
                ids.chunks(SPAN).zip(samples.chunks_mut(SPAN)).enumerate()
            {
                if !span.load(simd, self, ids) {
                    samples.fill(Rgba::CLEAR);
                    continue;
                }
                for (place, samples) in samples.chunks_mut(LANES).enumerate() {
                    let left = index * SPAN + place * LANES;
                    let packet = span.packet(simd, place, left, top + row);
                    let gbuffer = gbuffer.get_mut(row * width + left..).unwrap_or_default();
                    let colors =
                        self.shade_packet(simd, packet, gbuffer).to_array().map(Rgba::from_bits);
                    match samples.as_mut_array() {
                        Some(whole) => *whole = colors,
                        None => samples.copy_from_slice(&colors[..samples.len()]),
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn shade_packet<S: Simd>(
        &self,
        simd: S,
        packet: Packet<S>,
        gbuffer: &mut [GBufferSample],
    ) -> u32x16<S> {
        let clear = u32x16::splat(simd, 0);
        if packet.chosen == 0 {
            return clear;
        }
        let mut layer = self.layer(simd, &packet);
        if !gbuffer.is_empty() {
            layer.write_gbuffer(gbuffer);
        }
        if let Some(tracer) = &self.tracer {
            self.blend_layers(simd, tracer.clone(), packet, f64::INFINITY, &mut layer);
        }
        mask32x16::from_bitmask(simd, packet.chosen).select(layer.encode(), clear)
    }
}
