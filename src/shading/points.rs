//! Deferred shading of points, sixteen samples at once.
//!
//! A cloud's shape is brought out by a depth cue and by eye-dome lighting (Boucheny), in which a
//! point is darkened by the nearer points beside it. Neither needs normals.

use fearless_simd::{Level, dispatch, f32x16, mask32x16, prelude::*};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::base_color::DEFAULT_COLOR;
use super::mode::{Coloring, Shading};
use super::strokes::{StrokeShader, at_least};
use super::{Theme, field_color, light, srgb};
use crate::color::Rgba;
use crate::geometry::simd::LANES;
use crate::mesh::Mesh;
use crate::mesh::primitives::Stroke;
use crate::scene::attributes::{COLOR, Lookup, NORMAL};
use crate::visibility::buffer::{StrokeSample, VisibilityBuffer};
use crate::visibility::view::View;

/// A neighbour has its full effect in eye-dome lighting once it is this many radii nearer.
const FULL_STEP: f64 = 10.0;
/// The effect of the neighbours to the left, to the right, above and below. Those on the key
/// light's side count for more, so that walls which face different ways differ.
const EYE_DOME_WEIGHTS: [f32; 4] = [2.0, 0.5, 1.8, 0.4];
/// The brightness that the depth cue leaves to a far point, in grey and in colour.
const FAR_GREY: f32 = 0.25;
const FAR_COLOR: f32 = 0.7;
/// The brightness of a point that the key light only grazes.
const AMBIENT: f32 = 0.3;
/// Grey points are darkened by this factor on a light background.
const ON_LIGHT: f32 = 0.4;

pub(crate) struct PointShader<'a> {
    mesh: &'a Mesh,
    view: &'a View,
    strokes: StrokeShader<'a>,
    theme: Theme,
    shows_normals: bool,
    normals: Lookup<'a, Vec3>,
    /// The points' colours, where nothing else has a say in them.
    plain_colors: Option<Lookup<'a, Rgba>>,
    /// The direction of the key light in mesh space.
    key_light: Vec3,
    /// The samples from a point to the neighbours that it is compared with.
    radius: usize,
}

impl<'a> PointShader<'a> {
    pub fn new(
        mesh: &'a Mesh,
        view: &'a View,
        shading: Shading,
        theme: Theme,
        radius: usize,
    ) -> Self {
        let [right, up, forward] = view.basis.map(DVec3::as_vec3);
        let shows_normals = shading.needs().coloring == Coloring::Normal;
        let is_plain = mesh.field.is_none() && mesh.scene.materials.is_empty() && !shows_normals;
        Self {
            mesh,
            view,
            strokes: StrokeShader::new(mesh, view, shading, theme),
            theme,
            shows_normals,
            normals: mesh.scene.attribute(NORMAL),
            plain_colors: is_plain.then(|| mesh.scene.attribute(COLOR)),
            key_light: right * light::KEY.x + up * light::KEY.y - forward * light::KEY.z,
            radius,
        }
    }

    /// Colours the samples that see a point.
    pub fn shade(&self, buffer: &VisibilityBuffer, samples: &mut [Rgba]) {
        let (width, level) = (buffer.width.max(1), Level::new());
        let row = |y: usize| buffer.stroke_row(y);
        let rows = samples.par_chunks_mut(width).enumerate();
        rows.for_each_init(RowBuffers::default, |buffers, (y, samples)| {
            let is_point = |seen: &StrokeSample| matches!(seen.stroke(), Some(Stroke::Point(_)));
            let (Some(first), Some(last)) =
                (row(y).iter().position(is_point), row(y).iter().rposition(is_point))
            else {
                return;
            };
            let columns = first..last + 1;
            self.color_row(
                &row(y)[columns.clone()],
                &mut samples[columns.clone()],
                &mut buffers.factors,
            );
            let start = first.wrapping_sub(self.radius);
            for (depths, y) in
                buffers.depths.iter_mut().zip([y.wrapping_sub(self.radius), y, y + self.radius])
            {
                let depth = |offset: usize| match row(y).get(start.wrapping_add(offset)) {
                    Some(seen) if is_point(seen) => seen.reversed_z(),
                    _ => f32::MIN,
                };
                depths.clear();
                depths.extend((0..columns.len() + 2 * self.radius + LANES).map(depth));
            }
            dispatch!(level, simd => self.darken_row(simd, buffers, &mut samples[columns]));
        });
    }

    /// Sets each sample that sees a point to its colour, and says how much of that the depth cue
    /// leaves.
    fn color_row(&self, seen: &[StrokeSample], samples: &mut [Rgba], factors: &mut Vec<f32>) {
        factors.clear();
        factors.resize(seen.len() + LANES, 1.0);
        let (points, mut last) = (self.mesh.points(), None::<(StrokeSample, Rgba, f32)>);
        if let Some(colors) = &self.plain_colors {
            // In a short loop of its own the processor waits for many colours at once.
            let color_of = |seen: &StrokeSample| match seen.stroke() {
                Some(Stroke::Point(point)) => {
                    colors.at_vertex(points.vertex(point)).map_or(0, |color| color.r)
                }
                _ => 0,
            };
            std::hint::black_box(seen.iter().map(color_of).fold(0, u8::wrapping_add));
        }
        for ((&seen, sample), factor) in seen.iter().zip(samples).zip(factors) {
            let Some(Stroke::Point(point)) = seen.stroke() else { continue };
            // A point has one colour all over its disc.
            let (_, color, cue) = match last {
                Some(same @ (earlier, ..)) if earlier == seen => same,
                _ => {
                    let (color, cue) = self.color_of(point, seen);
                    *last.insert((seen, color, cue))
                }
            };
            (*sample, *factor) = (self.strokes.legible(color, *sample), cue);
        }
    }

    #[inline]
    fn color_of(&self, point: u32, seen: StrokeSample) -> (Rgba, f32) {
        let (view, vertex) = (self.view, self.mesh.points().vertex(point));
        let cue =
            self.strokes.depth_cue(view.eye + view.basis[2] * view.depth_at(seen.reversed_z()));
        let normal = || self.normals.at_vertex(vertex).map(Vec3::normalize_or_zero);
        if self.shows_normals
            && let Some(normal) = normal()
        {
            return (Rgba::from_linear((normal * 0.5 + 0.5).powf(2.0).extend(1.0)), 1.0);
        }
        let own = match &self.plain_colors {
            Some(colors) => colors.at_vertex(vertex).map(|color| Rgba { a: u8::MAX, ..color }),
            None => self.strokes.base_color(Stroke::Point(point), 0.0),
        };
        if let Some(own) = own {
            return (own, if self.mesh.field.is_some() { 1.0 } else { at_least(FAR_COLOR, cue) });
        }
        // A scan's normals have no agreed sign, so both sides are lit.
        let lit =
            normal().map_or(1.0, |normal| at_least(AMBIENT, normal.dot(self.key_light).abs()));
        let grey =
            if self.theme == Theme::Light { DEFAULT_COLOR * ON_LIGHT } else { DEFAULT_COLOR };
        (Rgba::from_linear((grey * lit * (FAR_GREY + cue)).extend(1.0)), 1.0)
    }

    #[inline(always)]
    fn darken_row<S: Simd>(&self, simd: S, buffers: &RowBuffers, samples: &mut [Rgba]) {
        let per_step =
            (self.view.pixels_per_unit.y.abs() / (FULL_STEP * self.radius as f64)) as f32;
        let darkest = if self.mesh.field.is_some() { field_color::DARKEST } else { 0.0 };
        let ([above, level, below], radius) = (&buffers.depths, self.radius);
        for x in (0..samples.len()).step_by(LANES) {
            let own = f32x16::from_slice(simd, &level[x + radius..][..LANES]);
            let is_point: mask32x16<S> = own.simd_gt(f32::MIN);
            if is_point.all_false() {
                continue;
            }
            let mut obscurance = f32x16::splat(simd, 0.0);
            let neighbours =
                [&level[x..], &level[x + 2 * radius..], &above[x + radius..], &below[x + radius..]];
            for (beside, weight) in neighbours.into_iter().zip(EYE_DOME_WEIGHTS) {
                obscurance += ((f32x16::from_slice(simd, &beside[..LANES]) - own) * per_step)
                    .clamp(0.0, 1.0)
                    * weight;
            }
            let eye_dome = (obscurance + 1.0).recip().max(darkest);
            let factor = eye_dome * f32x16::from_slice(simd, &buffers.factors[x..][..LANES]);
            let colors = srgb::load(simd, &samples[x..]);
            srgb::store(is_point.select(srgb::darken(colors, factor), colors), &mut samples[x..]);
        }
    }
}

#[derive(Default)]
struct RowBuffers {
    factors: Vec<f32>,
    /// The reversed Z of the points above, in and below the row, from one radius before it.
    depths: [Vec<f32>; 3],
}
