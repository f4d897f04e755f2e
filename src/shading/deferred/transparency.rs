//! Faces that are seen through. The rays of their samples are traced on, and the layers that they
//! meet are composited from front to back.

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*, u32x16};
use glam::{DVec2, Vec2, Vec3};

use super::fragments::{Corners, Packet};
use super::layer::{Layer, SOLID_ALPHA};
use super::packet_tracer::{MIN_COSINE, Opacity, PacketTracer, RayIntervals, RayPacket};
use super::shader::{DeferredShader, LayerBvhs};
use crate::color::Rgba;
use crate::geometry::bvh::Bvh;
use crate::geometry::plane::Side;
use crate::geometry::simd::{LANES, Vec3x16, lane, lanes_in};
use crate::parallel;
use crate::visibility::buffer::{NOTHING, VisibilityBuffer};
use crate::visibility::job::Job;
use crate::visibility::strokes::{DepthTest, Relation, depth_bias};
use crate::visibility::view::pixel_centre;

/// What gives less than this share of a sample's light is left out.
const MIN_TRANSMITTANCE: f32 = 1.0 / 1024.0;
/// Rounding may move a depth that is computed in f32 by this much.
const DEPTH_ROUNDING: f32 = 4e-6;

impl DeferredShader<'_> {
    /// Composites the first layer with those on it and behind it, up to the eye depth `max_depth`.
    /// Its surface becomes that of the first layer that is solid.
    #[inline(always)]
    pub(super) fn blend_layers<S: Simd>(
        &self,
        simd: S,
        packet: &Packet<S>,
        max_depth: f64,
        first: &mut Layer<S>,
    ) {
        let Some(bvhs) = self.layer_bvhs else { return };
        let clear = packet.chosen & first.alpha.simd_lt(1.0 - MIN_TRANSMITTANCE).to_bitmask();
        if clear != 0 || !bvhs.decals.blocks.is_empty() {
            self.trace_layers(simd, bvhs, packet, clear, max_depth, first);
        }
    }

    /// This is compiled once for each level, and kept out of the loop that opaque models run.
    #[inline(never)]
    fn trace_layers<S: Simd>(
        &self,
        simd: S,
        bvhs: LayerBvhs,
        packet: &Packet<S>,
        clear: u64,
        max_depth: f64,
        first: &mut Layer<S>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let rays =
                    RayPacket::new(self.view, Vec2::new(packet.x[0], packet.y).as_dvec2() + 0.5);
                let slope = first.facing().max(MIN_COSINE).recip();
                let tolerance = slope * self.coincident();
                let on_first = RayIntervals {
                    lanes: packet.chosen & !clear,
                    near: first.depth - tolerance,
                    far: first.depth + tolerance,
                };
                let lanes = clear | self.under_decals(simd, bvhs, &rays, packet, on_first);
                if lanes == 0 {
                    return;
                }
                // The first layer is traced again, from a sample's width before it. Along an edge
                // the visibility buffer may hold its neighbour, and the two must not both be
                // blended.
                let sample_size = first.depth * self.sample_growth + self.sample_size;
                let reference = self.view.reference_depth;
                let near =
                    (on_first.near - sample_size * slope).max((self.view.near - reference) as f32);
                let far = on_first.far.max((max_depth - reference) as f32);
                self.composite(simd, bvhs, &rays, packet, RayIntervals { lanes, near, far }, first);
            },
        );
    }

    /// Layers that are this close in mesh space coincide.
    fn coincident(&self) -> f32 {
        self.mesh.coincident as f32 + DEPTH_ROUNDING
    }

    #[inline(always)]
    fn tracer<'a, S: Simd>(
        &'a self,
        simd: S,
        bvh: &'a Bvh<3>,
        rays: &'a RayPacket,
        intervals: RayIntervals<S>,
    ) -> PacketTracer<'a, S, impl Fn(u32, Side) -> Option<Opacity>> {
        PacketTracer::new(simd, bvh, rays, intervals, self.coincident(), |triangle, side| {
            if !self.cull.keeps(side)
                || (side == Side::Back && self.see_through.drops_back_of(triangle))
            {
                None
            } else if self.mesh.is_transparent(triangle) {
                Some(Opacity::Transparent)
            } else {
                Some(Opacity::Opaque)
            }
        })
    }

    /// The lanes in which a transparent face lies on the opaque one that the visibility buffer
    /// holds.
    #[inline(always)]
    fn under_decals<S: Simd>(
        &self,
        simd: S,
        bvhs: LayerBvhs,
        rays: &RayPacket,
        packet: &Packet<S>,
        mut intervals: RayIntervals<S>,
    ) -> u64 {
        if intervals.lanes == 0 || bvhs.decals.blocks.is_empty() {
            return 0;
        }
        for &triangle in packet.triangles {
            if self.mesh.is_transparent(triangle) {
                intervals.lanes &= !packet.ids.simd_eq(triangle).to_bitmask();
            }
        }
        self.tracer(simd, bvhs.decals, rays, intervals)
            .next_layer(intervals.lanes, &mut [NOTHING; LANES])
    }

    /// Replaces the lanes of `result` that `intervals` names.
    #[inline(always)]
    fn composite<S: Simd>(
        &self,
        simd: S,
        bvhs: LayerBvhs,
        rays: &RayPacket,
        packet: &Packet<S>,
        intervals: RayIntervals<S>,
        result: &mut Layer<S>,
    ) {
        let mut tracer = self.tracer(simd, bvhs.triangles, rays, intervals);
        let mut light = Vec3x16::splat(simd, Vec3::ZERO);
        let mut transmittance = f32x16::splat(simd, 1.0);
        let (mut chosen, mut without_surface) = (intervals.lanes, intervals.lanes);
        let (mut ids, mut corners) = ([NOTHING; LANES], [Corners::default(); LANES]);
        loop {
            chosen = tracer.next_layer(chosen, &mut ids);
            if chosen == 0 {
                break;
            }
            let (mut triangles, mut count, mut run_starts) = ([NOTHING; LANES], 0, 0);
            for lane in lanes_in(chosen) {
                if count == 0 || triangles[count - 1] != ids[lane] {
                    triangles[count] = ids[lane];
                    run_starts |= 1 << lane;
                    count += 1;
                }
            }
            let (ids, triangles) = (u32x16::load_array(simd, ids), &triangles[..count]);
            self.fetch(triangles, &mut corners);
            let corners = &corners[..count];
            let next = self
                .layer(simd, &Packet { ids, chosen, run_starts, triangles, corners, ..*packet });

            let active = mask32x16::from_bitmask(simd, chosen);
            light = (light + next.light * (next.alpha * transmittance)).select(active, light);
            transmittance = active.select(transmittance * (-next.alpha + 1.0), transmittance);
            let solid = without_surface & chosen & next.alpha.simd_ge(SOLID_ALPHA).to_bitmask();
            if solid != 0 {
                result.take_surface(simd, &next, solid);
                without_surface &= !solid;
            }
            chosen &= transmittance.simd_gt(MIN_TRANSMITTANCE).to_bitmask();
        }
        let (traced, alpha) =
            (mask32x16::from_bitmask(simd, intervals.lanes), -transmittance + 1.0);
        result.light = (light * alpha.max(1e-6).recip()).select(traced, result.light);
        result.alpha = traced.select(alpha, result.alpha);
    }

    /// The colour of a triangle at a point of the screen. With `max_depth`, the transparent layers
    /// down to that eye depth are composited under it.
    pub fn color_at(&self, triangle: u32, screen: DVec2, max_depth: Option<f64>) -> Rgba {
        let sample = (screen - 0.5).as_vec2();
        let corners = &mut [Corners::default()];
        self.fetch(&[triangle], corners);
        dispatch!(Level::new(), simd => {
            let (ids, x) = (u32x16::splat(simd, triangle), f32x16::splat(simd, sample.x));
            let packet = Packet { ids, chosen: 1, run_starts: 1, x, y: sample.y, triangles: &[triangle], corners };
            let mut layer = self.layer(simd, &packet);
            if let Some(max_depth) = max_depth {
                self.blend_layers(simd, &packet, max_depth, &mut layer);
            }
            Rgba::from_linear(lane(&layer.light.store(), 0).extend(layer.alpha[0]))
        })
    }

    /// Composites transparent faces over the strokes that are seen through them.
    pub fn blend_over_strokes(&self, job: Job, buffer: &VisibilityBuffer, samples: &mut [Rgba]) {
        if self.layer_bvhs.is_none() {
            return;
        }
        let (width, depth_test) = (buffer.width.max(1), DepthTest::new(job));
        parallel::for_each_chunk(samples, width, &|y, samples| {
            let mut depth_test = depth_test.clone();
            for (x, (sample, seen)) in samples.iter_mut().zip(buffer.stroke_row(y)).enumerate() {
                let (Some(stroke), triangle) = (seen.stroke(), buffer.triangles[y * width + x])
                else {
                    continue;
                };
                if triangle == NOTHING || !self.see_through.includes(triangle) {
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
