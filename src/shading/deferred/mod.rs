//! Deferred shading: lighting the triangle that each sample sees, sixteen samples of a row at once.

mod finished;
mod fragments;
mod layer;
mod packet_tracer;
mod shader;
mod span;
mod transparency;

use std::ops::Range;

use fearless_simd::{Level, dispatch, mask32x16, prelude::*, u32x16};
use rayon::prelude::*;

use self::fragments::NewTriangles;
pub(crate) use self::shader::DeferredShader;
use self::span::{SPAN, Span};
use super::gbuffer::{GBuffer, GBufferRow};
use super::srgb;
use crate::color::Rgba;
use crate::geometry::simd::LANES;
use crate::visibility::buffer::VisibilityBuffer;

/// Fewer samples than this are not worth handing to another thread.
const TASK_SAMPLES: usize = 2048;
/// Neighbouring rows share triangles, so a large picture is not cut finer than this.
const MAX_TASKS: usize = 64;
/// A packet with fewer triangles than this has mostly the same ones as the row above it.
const PREFETCH_FROM: usize = 4;

impl DeferredShader<'_> {
    /// Colours every sample, and fills the G-buffer if there is one.
    pub fn shade(
        &self,
        buffer: &VisibilityBuffer,
        samples: &mut [Rgba],
        gbuffer: Option<&mut GBuffer>,
    ) {
        let (width, level) = (buffer.width.max(1), Level::new());
        let rows = TASK_SAMPLES.max(samples.len() / MAX_TASKS).div_ceil(width);
        let mut gbuffer_rows = match gbuffer {
            Some(gbuffer) => Vec::from_iter(gbuffer.rows_mut().map(Some)),
            None => Vec::from_iter((0..buffer.height).map(|_| None)),
        };
        let tasks = samples.par_chunks_mut(rows * width).zip(gbuffer_rows.par_chunks_mut(rows));
        tasks.enumerate().for_each(|(task, (samples, gbuffer_rows))| {
            let mut span = Span::new();
            for (y, (samples, gbuffer)) in (task * rows..).zip(samples.chunks_mut(width).zip(gbuffer_rows)) {

                dispatch!(level, simd => self.shade_row(simd, &mut span, y, buffer, samples, gbuffer.as_mut()));
            }
        });
    }

    #[inline(always)]
    fn shade_row<S: Simd>(
        &self,
        simd: S,
        span: &mut Span,
        y: usize,
        buffer: &VisibilityBuffer,
        samples: &mut [Rgba],
        mut gbuffer: Option<&mut GBufferRow>,
    ) {
        let stale = gbuffer.as_mut().map_or(0..samples.len(), |row| row.clear());
        let (ids, below) = buffer.triangles[y * buffer.width..].split_at(buffer.width);
        for (index, (ids, samples)) in ids.chunks(SPAN).zip(samples.chunks_mut(SPAN)).enumerate() {
            let overlaps = |columns: &Range<usize>| {
                index * SPAN < columns.end && columns.start < (index + 1) * SPAN
            };
            if !(overlaps(&buffer.columns) && span.load(simd, self, ids)) {
                if overlaps(&stale) {
                    samples.fill(Rgba::CLEAR);
                }
                continue;
            }
            for (place, samples) in samples.chunks_mut(LANES).enumerate() {
                let x = index * SPAN + place * LANES;
                let packet = span.packet(simd, place, x, y);
                let mut colors = u32x16::splat(simd, 0);
                if packet.triangles.len() >= PREFETCH_FROM
                    && let Some(two_down) = below.get(buffer.width + x..buffer.width + x + LANES)
                {
                    let (own, one_down) =
                        (&buffer.triangles[y * buffer.width + x..][..LANES], &below[x..x + LANES]);
                    self.prefetch(
                        NewTriangles::below(simd, own, one_down),
                        NewTriangles::below(simd, one_down, two_down),
                    );
                }
                if packet.chosen != 0 {
                    let mut layer = self.layer(simd, &packet);
                    self.blend_layers(simd, &packet, f64::INFINITY, &mut layer);
                    if let Some(row) = &mut gbuffer {
                        layer.write_gbuffer(simd, row, x);
                    }
                    let is_drawn = mask32x16::from_bitmask(simd, packet.chosen);
                    colors = is_drawn.select(srgb::encode(layer.light, layer.alpha), colors);
                }
                srgb::store(colors, samples);
            }
        }
    }
}
