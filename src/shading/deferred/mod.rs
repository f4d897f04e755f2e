//! Lighting the triangle that each sample sees, sixteen samples of a row at once.

mod fragments;
mod layer;
mod span;

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*, u32x16};
use glam::{DVec2, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use self::fragments::{Corners, Packet};
use self::layer::Layer;
use self::span::{SPAN, Span};
use super::gbuffer::GBufferSample;
use super::{Shading, base_color};
use crate::color::Rgba;
use crate::geometry::bvh::{LANES, lane};
use crate::geometry::simd::lanes_in;
use crate::geometry::trace::Tracer;
use crate::mesh::Mesh;
use crate::mesh::normals::PackedNormal;
use crate::scene::attributes::COLOR;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::{COINCIDENT, Cull};
use crate::visibility::view::View;

/// What is behind this many see-through faces is left out.
const MAX_LAYERS: usize = 24;
/// Fewer samples than this are not worth handing to another thread.
const TASK_SAMPLES: usize = 2048;
/// Neighbouring rows share triangles, so a large picture is not cut finer than this.
const MAX_TASKS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) enum Normals<'a> {
    Flat,
    ByVertex(&'a [Vec3]),
    /// The file's, and these where it gives none.
    Creased(&'a [PackedNormal]),
}

impl<'a> Normals<'a> {
    pub fn of(mesh: &'a Mesh, shading: Shading) -> Self {
        match shading {
            Shading::Smooth => Self::ByVertex(mesh.vertex_normals()),
            Shading::Auto | Shading::Normals => Self::Creased(mesh.corner_normals()),
            _ => Self::Flat,
        }
    }
}

pub(crate) struct DeferredShader<'a> {
    mesh: &'a Mesh,
    view: &'a View,
    shading: Shading,
    cull: Cull,
    normals: Normals<'a>,
    /// False where every face is plain clay.
    painted: bool,
    /// Finds what is behind see-through faces, if there are any.
    tracer: Option<Tracer<'a>>,
    /// Where a sample's ray crosses the reference_depth's plane, and its direction: each is `[0]` plus
    /// x times `[1]` plus y times `[2]`.
    rays: [[Vec3; 3]; 2],
    /// A sample's height at the reference_depth, and its growth with each unit of depth.
    sample_size: [f32; 2],
    /// Right, up and toward the observer.
    basis: [Vec3; 3],
}

impl<'a> DeferredShader<'a> {
    pub fn new(mesh: &'a Mesh, view: &'a View, shading: Shading, cull: Cull) -> Self {
        let scene = &mesh.scene;
        let colored = matches!(shading, Shading::Auto | Shading::Smooth | Shading::Flat);
        let transparent = colored && scene.materials.iter().any(base_color::is_transparent);
        let [first, right, down] =
            [DVec2::ZERO, DVec2::X, DVec2::Y].map(|step| view.ray(step + 0.5));
        let steps = |[first, right, down]: [DVec3; 3]| {
            [first, right - first, down - first].map(DVec3::as_vec3)
        };
        Self {
            mesh,
            view,
            shading,
            cull,
            normals: Normals::of(mesh, shading),
            painted: colored
                && !(scene.materials.is_empty()
                    && scene.attribute(COLOR).is_empty()
                    && mesh.section_outline.is_empty()),
            tracer: transparent.then(|| Tracer::new(mesh.bvh(), COINCIDENT)),
            rays: [
                steps([first, right, down].map(|ray| ray.at(view.reference_depth))),
                steps([first, right, down].map(|ray| ray.direction)),
            ],
            sample_size: [1.0, view.convergence()]
                .map(|factor| (factor / view.pixels_per_unit.y.abs()) as f32),
            basis: [view.basis[0], view.basis[1], -view.basis[2]].map(DVec3::as_vec3),
        }
    }

    /// Colours every sample. `gbuffer_samples` is either as long as `samples`, and filled too, or empty.
    pub(crate) fn shade(
        &self,
        buffer: &VisibilityBuffer,
        samples: &mut [Rgba],
        gbuffer_samples: &mut [GBufferSample],
    ) {
        let (width, level) = (buffer.width.max(1), Level::new());
        let task = TASK_SAMPLES.max(samples.len() / MAX_TASKS).div_ceil(width) * width;
        let run = |index: usize, samples: &mut [Rgba], gbuffer_samples: &mut [GBufferSample]| {
            let ids = &buffer.triangles[index * task..][..samples.len()];
            dispatch!(level, simd => self.shade_rows(simd, index * task / width, ids, samples, gbuffer_samples));
        };
        let tasks = samples.par_chunks_mut(task).enumerate();
        if gbuffer_samples.is_empty() {
            tasks.for_each(|(index, samples)| run(index, samples, &mut []));
        } else {
            tasks.zip(gbuffer_samples.par_chunks_mut(task)).for_each(
                |((index, samples), gbuffer_samples)| run(index, samples, gbuffer_samples),
            );
        }
    }

    /// The colour of one triangle at a point of it in mesh space, with nothing behind it.
    pub fn color_at(&self, triangle: u32, point: DVec3) -> Rgba {
        let screen = (self.view.project(point).truncate() - 0.5).as_vec2();
        let corners = &mut [Corners::default()];
        self.fetch(&[triangle], corners);
        dispatch!(Level::new(), simd => {
            let (ids, x) = (u32x16::splat(simd, triangle), f32x16::splat(simd, screen.x));
            let packet = Packet { ids, chosen: 1, x, y: screen.y, triangles: &[triangle], corners };
            let layer = self.layer(simd, &packet);
            Rgba::from_linear(lane(&layer.light.store(), 0).extend(layer.alpha[0]))
        })
    }

    #[inline(always)]
    fn shade_rows<S: Simd>(
        &self,
        simd: S,
        top: usize,
        ids: &[u32],
        samples: &mut [Rgba],
        gbuffer_samples: &mut [GBufferSample],
    ) {
        let width = self.view.raster.width;
        let mut span = Span::new();
        gbuffer_samples.fill(GBufferSample::default());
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
                    let gbuffer_samples =
                        gbuffer_samples.get_mut(row * width + left..).unwrap_or_default();
                    let colors = self
                        .shade_packet(simd, packet, gbuffer_samples)
                        .to_array()
                        .map(Rgba::from_bits);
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
        gbuffer_samples: &mut [GBufferSample],
    ) -> u32x16<S> {
        let clear = u32x16::splat(simd, 0);
        if packet.chosen == 0 {
            return clear;
        }
        let mut layer = self.layer(simd, &packet);
        if !gbuffer_samples.is_empty() {
            layer.describe(gbuffer_samples);
        }
        if let Some(tracer) = &self.tracer {
            self.blend_layers(simd, tracer.clone(), packet, &mut layer);
        }
        mask32x16::from_bitmask(simd, packet.chosen).select(layer.encode(), clear)
    }

    /// Lays the first layer over those behind it, nearest first, until nothing more can show.
    #[inline(always)]
    fn blend_layers<S: Simd>(
        &self,
        simd: S,
        mut tracer: Tracer,
        mut packet: Packet<S>,
        first: &mut Layer<S>,
    ) {
        let (mut light, mut clear, mut depth) =
            (first.light * first.alpha, -first.alpha + 1.0, first.depth);
        for _ in 1..MAX_LAYERS {
            packet.chosen &= clear.simd_gt(1.0 / 255.0).to_bitmask();
            for lane in lanes_in(packet.chosen) {
                match self.behind(
                    &mut tracer,
                    packet.ids[lane],
                    Vec2::new(packet.x[lane], packet.y),
                    depth[lane],
                ) {
                    Some(triangle) => packet.ids[lane] = triangle,
                    None => packet.chosen &= !(1 << lane),
                }
            }
            if packet.chosen == 0 {
                break;
            }
            let mut corners = [Corners::default(); LANES];
            let open = mask32x16::from_bitmask(simd, packet.chosen);
            let triangles = packet.ids.compress(open).to_array();
            let triangles = &triangles[..packet.chosen.count_ones() as usize];
            self.fetch(triangles, &mut corners);
            let next = self.layer(simd, &Packet { triangles, corners: &corners, ..packet });
            light = (light + next.light * (next.alpha * clear)).select(open, light);
            (clear, depth) = (open.select(clear * (-next.alpha + 1.0), clear), next.depth);
        }
        first.alpha = -clear + 1.0;
        first.light = light * first.alpha.max(1e-6).recip();
    }

    /// The next triangle along a sample's ray.
    #[inline(never)]
    fn behind(&self, tracer: &mut Tracer, triangle: u32, sample: Vec2, depth: f32) -> Option<u32> {
        let beyond = self.view.reference_depth + f64::from(depth) + 20.0 * COINCIDENT;
        let is_next = |other, side| other != triangle && self.cull.keeps(side);
        Some(tracer.nearest(self.view.ray(sample.as_dvec2() + 0.5), beyond, is_next)?.triangle)
    }
}
