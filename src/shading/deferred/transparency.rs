//! Transparent faces. A ray is traced on from each, and the layers that it meets are composited
//! from front to back.

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*, u32x16};
use glam::{DVec2, Vec2};
use rayon::prelude::*;

use super::fragments::{Corners, Packet};
use super::layer::Layer;
use super::shader::DeferredShader;
use crate::color::Rgba;
use crate::geometry::simd::{LANES, lane, lanes_in};
use crate::geometry::trace::Tracer;
use crate::mesh::precision::MIN_COINCIDENT;
use crate::visibility::buffer::{NOTHING, VisibilityBuffer};
use crate::visibility::job::Job;
use crate::visibility::strokes::{DepthTest, Relation, depth_bias};
use crate::visibility::view::pixel_centre;

/// What is behind this many transparent faces is left out.
const MAX_LAYERS: usize = 24;

impl DeferredShader<'_> {
    /// Composites the first layer over those behind it, up to the eye depth `max_depth`.
    #[inline(always)]
    pub(super) fn blend_layers<S: Simd>(
        &self,
        simd: S,
        mut tracer: Tracer,
        mut packet: Packet<S>,
        max_depth: f64,
        first: &mut Layer<S>,
    ) {
        let (mut light, mut depth) = (first.light * first.alpha, first.depth);
        let mut transmittance = -first.alpha + 1.0;
        for _ in 1..MAX_LAYERS {
            packet.chosen &= transmittance.simd_gt(1.0 / 255.0).to_bitmask();
            for lane in lanes_in(packet.chosen) {
                let sample = Vec2::new(packet.x[lane], packet.y);
                match self.behind(&mut tracer, packet.ids[lane], sample, depth[lane], max_depth) {
                    Some(triangle) => packet.ids[lane] = triangle,
                    None => packet.chosen &= !(1 << lane),
                }
            }
            if packet.chosen == 0 {
                break;
            }
            let mut corners = [Corners::default(); LANES];
            let active = mask32x16::from_bitmask(simd, packet.chosen);
            let triangles = packet.ids.compress(active).to_array();
            let triangles = &triangles[..packet.chosen.count_ones() as usize];
            self.fetch(triangles, &mut corners);
            let next = self.layer(simd, &Packet { triangles, corners: &corners, ..packet });
            light = (light + next.light * (next.alpha * transmittance)).select(active, light);
            transmittance = active.select(transmittance * (-next.alpha + 1.0), transmittance);
            depth = next.depth;
        }
        first.alpha = -transmittance + 1.0;
        first.light = light * first.alpha.max(1e-6).recip();
    }

    /// The next triangle along a sample's ray.
    #[inline(never)]
    fn behind(
        &self,
        tracer: &mut Tracer,
        triangle: u32,
        sample: Vec2,
        depth: f32,
        max_depth: f64,
    ) -> Option<u32> {
        let t_min = self.view.reference_depth + f64::from(depth) + 20.0 * MIN_COINCIDENT;
        let is_next = |other, side| other != triangle && self.cull.keeps(side);
        let hit = tracer.nearest(self.view.ray(sample.as_dvec2() + 0.5), t_min, is_next)?;
        (hit.t < max_depth).then_some(hit.triangle)
    }

    /// The colour of a triangle at a point of the screen. With `max_depth`, the transparent layers
    /// down to that eye depth are composited under it.
    pub fn color_at(&self, triangle: u32, screen: DVec2, max_depth: Option<f64>) -> Rgba {
        let sample = (screen - 0.5).as_vec2();
        let corners = &mut [Corners::default()];
        self.fetch(&[triangle], corners);
        dispatch!(Level::new(), simd => {
            let (ids, x) = (u32x16::splat(simd, triangle), f32x16::splat(simd, sample.x));
            let packet = Packet { ids, chosen: 1, x, y: sample.y, triangles: &[triangle], corners };
            let mut layer = self.layer(simd, &packet);
            if let (Some(tracer), Some(max_depth)) = (&self.tracer, max_depth) {
                self.blend_layers(simd, tracer.clone(), packet, max_depth, &mut layer);
            }
            Rgba::from_linear(lane(&layer.light.store(), 0).extend(layer.alpha[0]))
        })
    }

    /// Composites transparent faces over the strokes that are seen through them.
    pub fn blend_over_strokes(&self, job: Job, buffer: &VisibilityBuffer, samples: &mut [Rgba]) {
        if self.tracer.is_none() {
            return;
        }
        let (width, depth_test) = (buffer.width.max(1), DepthTest::new(job));
        let rows = samples.par_chunks_mut(width).zip(buffer.strokes.par_chunks(width));
        rows.enumerate().for_each(|(y, (samples, strokes))| {
            let mut depth_test = depth_test.clone();
            for (x, (sample, seen)) in samples.iter_mut().zip(strokes).enumerate() {
                let (Some(stroke), triangle) = (seen.stroke(), buffer.triangles[y * width + x])
                else {
                    continue;
                };
                if triangle == NOTHING || !self.mesh.is_transparent(triangle) {
                    continue;
                }
                let (ray, bias) =
                    (self.view.ray(pixel_centre(x, y)), depth_bias(self.mesh, stroke));
                let position = ray.closest_approach(self.mesh.stroke_ends(stroke)).position;
                if depth_test.relation(triangle, ray, position, bias) == Relation::Behind {
                    // The margin leaves out the face that the stroke lies on.
                    let margin = bias + 4.0 * self.view.pixel_size(position);
                    let max_depth = self.view.to_eye(position).z - margin;
                    *sample =
                        self.color_at(triangle, pixel_centre(x, y), Some(max_depth)).over(*sample);
                }
            }
        });
    }
}
