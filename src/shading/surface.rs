//! Lighting the triangle that each sample sees, sixteen samples of a row at once.
//!
//! Each sample's ray is met with its triangle's plane, which gives weights that are right in
//! perspective and costs by the sample, whatever the size of the model.

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*, u32x16};
use glam::{DVec2, DVec3, Vec3};
use rayon::prelude::*;

use super::paint::{self, CLAY, Paint};
use super::relief::{Direction, Grain, Spot};
use super::{Shading, light};
use crate::color::{FROM_LINEAR, LINEAR_STEPS, Rgba};
use crate::geometry::bvh::{LANES, Vec3Lanes, lane, set_lane};
use crate::geometry::lanes::{Vec3x16, lanes_in};
use crate::geometry::trace::Tracer;
use crate::scene::mesh::Mesh;
use crate::scene::normals::PackedNormal;
use crate::visibility::buffer::{NOTHING, VisibilityBuffer};
use crate::visibility::job::{COINCIDENT, Cull};
use crate::visibility::view::View;

const FRONT_COLOR: Vec3 = Vec3::new(0.16, 0.42, 0.95);
const BACK_COLOR: Vec3 = Vec3::new(0.95, 0.16, 0.1);
/// What is behind this many see-through faces is left out.
const MOST_LAYERS: usize = 24;
/// A triangle whose longest side spans this many samples has edges that can be seen as creases.
const COARSE_SAMPLES: f32 = 5.0;
/// Fewer samples than this are not worth handing to another thread.
const TASK_SAMPLES: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Normals<'a> {
    Flat,
    ByVertex(&'a [Vec3]),
    /// The file's, and these where it gives none.
    Creased(&'a [PackedNormal]),
}

impl<'a> Normals<'a> {
    pub fn of(mesh: &'a Mesh, shading: Shading) -> Self {
        match shading {
            Shading::Smooth => Self::ByVertex(mesh.smooth_normals()),
            Shading::Auto | Shading::Normals => Self::Creased(mesh.creased_normals()),
            _ => Self::Flat,
        }
    }
}

pub(crate) struct Surface<'a> {
    mesh: &'a Mesh,
    view: &'a View,
    shading: Shading,
    cull: Cull,
    normals: Normals<'a>,
    /// False where every face is plain clay.
    painted: bool,
    /// Finds what is behind see-through faces, if there are any.
    tracer: Option<Tracer<'a>>,
    /// Where a sample's ray crosses the pivot's plane, and its direction: each is `[0]` plus
    /// x times `[1]` plus y times `[2]`.
    rays: [[Vec3; 3]; 2],
    /// Right, up and toward the observer.
    frame: [Vec3; 3],
}

/// One triangle for each lane, as its sample sees it.
struct Layer<S: Simd> {
    light: Vec3x16<S>,
    alpha: f32x16<S>,
    /// How far beyond the pivot.
    depth: f32x16<S>,
    facing: Vec3x16<S>,
    normal: Vec3x16<S>,
    takes_light: u64,
    coarse: u64,
}

impl<'a> Surface<'a> {
    pub fn new(mesh: &'a Mesh, view: &'a View, shading: Shading, cull: Cull) -> Self {
        let scene = &mesh.scene;
        let colored = matches!(shading, Shading::Auto | Shading::Smooth | Shading::Flat);
        let see_through = colored && scene.materials.iter().any(paint::is_see_through);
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
                && !(scene.materials.is_empty() && scene.colors.is_empty() && mesh.rim.is_empty()),
            tracer: see_through.then(|| Tracer::new(mesh.bvh(), COINCIDENT)),
            rays: [
                steps([first, right, down].map(|ray| ray.at(view.pivot))),
                steps([first, right, down].map(|ray| ray.direction)),
            ],
            frame: [view.frame[0], view.frame[1], -view.frame[2]].map(DVec3::as_vec3),
        }
    }

    /// Colours every sample. `spots` is either as long as `samples`, and filled too, or empty.
    pub(super) fn shade(
        &self,
        buffer: &VisibilityBuffer,
        samples: &mut [Rgba],
        spots: &mut [Spot],
    ) {
        let (width, level) = (buffer.width.max(1), Level::new());
        let task = TASK_SAMPLES.div_ceil(width) * width;
        let run = |index: usize, samples: &mut [Rgba], spots: &mut [Spot]| {
            let ids = &buffer.triangles[index * task..][..samples.len()];
            dispatch!(level, simd => self.shade_rows(simd, index * task / width, ids, samples, spots));
        };
        let tasks = samples.par_chunks_mut(task).enumerate();
        if spots.is_empty() {
            tasks.for_each(|(index, samples)| run(index, samples, &mut []));
        } else {
            tasks
                .zip(spots.par_chunks_mut(task))
                .for_each(|((index, samples), spots)| run(index, samples, spots));
        }
    }

    /// The colour of one triangle at a point of it in mesh space, with nothing behind it.
    pub fn color_at(&self, triangle: u32, point: DVec3) -> Rgba {
        let screen = (self.view.project(point).truncate() - 0.5).as_vec2();
        dispatch!(Level::new(), simd => {
            let layer = self.layer(simd, &[triangle; LANES], 1, f32x16::splat(simd, screen.x), screen.y);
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
        spots: &mut [Spot],
    ) {
        let (width, levels) = (self.view.raster.width, &*FROM_LINEAR);
        let columns = f32x16::from_fn(simd, |lane| lane as f32);
        samples.fill(Rgba::CLEAR);
        spots.fill(Spot::default());
        for (row, ids) in ids.chunks(width).enumerate() {
            for (group, ids) in ids.chunks(LANES).enumerate() {
                let ids = ids.try_into().unwrap_or_else(|_| {
                    std::array::from_fn(|lane| ids.get(lane).copied().unwrap_or(NOTHING))
                });
                let covered = u32x16::load_array(simd, ids).simd_ne(NOTHING).to_bitmask();
                if covered == 0 {
                    continue;
                }
                let (x, y) = (columns + (group * LANES) as f32, (top + row) as f32);
                let start = row * width + group * LANES;
                let mut layer = self.layer(simd, &ids, covered, x, y);
                if !spots.is_empty() {
                    layer.describe(covered, &mut spots[start..]);
                }
                if let Some(tracer) = &self.tracer {
                    simd.vectorize(
                        #[inline(always)]
                        || {
                            self.look_through(
                                simd,
                                tracer.clone(),
                                &mut layer,
                                (ids, covered),
                                (x, y),
                            )
                        },
                    );
                }
                let (red, green, blue) =
                    (steps(layer.light.x), steps(layer.light.y), steps(layer.light.z));
                let alpha: i32x16<S> = (layer.alpha * 255.0 + 0.5).to_int();
                for lane in lanes_in(covered) {
                    let [r, g, b] = [red[lane], green[lane], blue[lane]]
                        .map(|step| levels[step as usize & LINEAR_STEPS]);
                    samples[start + lane] = Rgba::new(r, g, b, alpha[lane] as u8);
                }
            }
        }
    }

    /// Lays the first layer over those behind it, nearest first, until nothing more can show.
    #[inline(always)]
    fn look_through<S: Simd>(
        &self,
        simd: S,
        mut tracer: Tracer,
        first: &mut Layer<S>,
        (mut ids, mut open): ([u32; LANES], u64),
        (x, y): (f32x16<S>, f32),
    ) {
        let (mut light, mut clear, mut depth) =
            (first.light * first.alpha, -first.alpha + 1.0, first.depth);
        for _ in 1..MOST_LAYERS {
            open &= clear.simd_gt(1.0 / 255.0).to_bitmask();
            for lane in lanes_in(open) {
                let ray = self.view.ray(DVec2::new(f64::from(x[lane]), f64::from(y)) + 0.5);
                let beyond = self.view.pivot + f64::from(depth[lane]) + 20.0 * COINCIDENT;
                match tracer.nearest(ray, beyond, |triangle, side| {
                    triangle != ids[lane] && self.cull.keeps(side)
                }) {
                    Some(hit) => ids[lane] = hit.triangle,
                    None => open &= !(1 << lane),
                }
            }
            if open == 0 {
                break;
            }
            let next = self.layer(simd, &ids, open, x, y);
            let alpha = fearless_simd::mask32x16::from_bitmask(simd, open)
                .select(next.alpha, f32x16::splat(simd, 0.0));
            (light, clear, depth) =
                (light + next.light * (alpha * clear), clear * (-alpha + 1.0), next.depth);
        }
        first.alpha = -clear + 1.0;
        first.light = light * first.alpha.max(1e-6).recip();
    }

    /// The three corners of each lane's triangle, and the normals there.
    #[inline(never)]
    fn gather(&self, ids: &[u32; LANES], chosen: u64) -> [[Vec3Lanes; 3]; 2] {
        let (mesh, scene) = (self.mesh, &*self.mesh.scene);
        let [mut points, mut normals] = [[[[0.0; LANES]; 3]; 3]; 2];
        for lane in lanes_in(chosen & 0xffff) {
            let lane = lane % LANES;
            let Some(corners) = mesh.spanning_corners(ids[lane]) else {
                points
                    .iter_mut()
                    .zip(mesh.triangle(ids[lane]))
                    .for_each(|(lanes, point)| set_lane(lanes, lane, point));
                continue;
            };
            for (index, corner) in corners.into_iter().enumerate() {
                let (corner, vertex) =
                    (corner as usize, scene.faces.corners()[corner as usize] as usize);
                set_lane(&mut points[index], lane, mesh.points[vertex]);
                let normal = match self.normals {
                    Normals::Flat => continue,
                    Normals::ByVertex(normals) => normals[vertex],
                    Normals::Creased(normals) => {
                        scene.normals.at(corner, vertex).unwrap_or_else(|| normals[corner].get())
                    }
                };
                set_lane(&mut normals[index], lane, normal);
            }
        }
        [points, normals]
    }

    #[inline(always)]
    fn ray_part<S: Simd>(&self, simd: S, part: usize, x: f32x16<S>, y: f32) -> Vec3x16<S> {
        let [first, right, down] = self.rays[part];
        Vec3x16::splat(simd, first + down * y) + Vec3x16::splat(simd, right) * x
    }

    #[inline(always)]
    fn as_seen<S: Simd>(&self, vector: Vec3x16<S>) -> Vec3x16<S> {
        Vec3x16 {
            x: vector.along(self.frame[0]),
            y: vector.along(self.frame[1]),
            z: vector.along(self.frame[2]),
        }
    }

    /// Compiled once for each level. Inlined into its callers, it would triple the build's time.
    #[inline(never)]
    fn layer<S: Simd>(
        &self,
        simd: S,
        ids: &[u32; LANES],
        chosen: u64,
        x: f32x16<S>,
        y: f32,
    ) -> Layer<S> {
        simd.vectorize(
            #[inline(always)]
            || self.light_layer(simd, ids, chosen, x, y),
        )
    }

    #[inline(always)]
    fn light_layer<S: Simd>(
        &self,
        simd: S,
        ids: &[u32; LANES],
        chosen: u64,
        x: f32x16<S>,
        y: f32,
    ) -> Layer<S> {
        let [points, normals] = self.gather(ids, chosen);
        let a = Vec3x16::load(simd, &points[0]);
        let (to_b, to_c) =
            (Vec3x16::load(simd, &points[1]) - a, Vec3x16::load(simd, &points[2]) - a);
        let (offset, direction) = (self.ray_part(simd, 0, x, y) - a, self.ray_part(simd, 1, x, y));
        let area = to_b.cross(to_c);
        let toward = -direction.dot(area);
        let inverse = toward.abs().max(1e-30).copysign(toward).recip();
        let across = offset.cross(direction);
        // The limits only tame a triangle seen edge-on.
        let (u, v) = (
            (to_c.dot(across) * inverse).clamp(-8.0, 8.0),
            (-to_b.dot(across) * inverse).clamp(-8.0, 8.0),
        );
        let depth = (offset - to_b * u - to_c * v).along(self.frame[2]);

        let one = f32x16::splat(simd, 1.0);
        let facing = area.normalized() * one.copysign(toward);
        let mut normal = facing;
        if !matches!(self.normals, Normals::Flat) {
            let given = Vec3x16::load(simd, &normals[0]) * (one - u - v)
                + Vec3x16::load(simd, &normals[1]) * u
                + Vec3x16::load(simd, &normals[2]) * v;
            let given = given.normalized();
            let agreement = given.dot(facing);
            // A normal that is missing, or lies in the face, is of no use.
            normal =
                (given * one.copysign(agreement)).choose(agreement.abs().simd_gt(0.05), facing);
        }

        let sample_size = (depth * self.view.convergence() as f32 + 1.0)
            * self.view.pixels_per_unit.y.abs().recip() as f32;
        let longest = to_b.dot(to_b).max(to_c.dot(to_c));
        let mut layer = Layer {
            light: Vec3x16::splat(simd, CLAY),
            alpha: one,
            depth,
            facing: self.as_seen(facing),
            normal: self.as_seen(normal),
            takes_light: chosen,
            coarse: longest
                .simd_gt(sample_size * sample_size * COARSE_SAMPLES.powi(2))
                .to_bitmask(),
        };
        let mut glow = Vec3x16::splat(simd, Vec3::ZERO);
        if self.painted {
            let share = sample_size
                * sample_size
                * inverse.abs()
                * 2.0
                * self.view.raster.pixel_aspect as f32;
            let (mut colors, mut glows) = ([[0.0; LANES]; 3], [[0.0; LANES]; 3]);
            for lane in lanes_in(chosen) {
                let weights = Vec3::new(1.0 - u[lane] - v[lane], u[lane], v[lane]);
                let Paint { color, glow, alpha } =
                    paint::paint(self.mesh, ids[lane], weights, share[lane]);
                set_lane(&mut colors, lane, color);
                set_lane(&mut glows, lane, glow);
                layer.alpha[lane] = alpha;
                if alpha < 0.5 || (color == Vec3::ZERO && glow != Vec3::ZERO) {
                    layer.takes_light &= !(1 << lane);
                }
            }
            (layer.light, glow) = (Vec3x16::load(simd, &colors), Vec3x16::load(simd, &glows));
        } else if self.shading == Shading::Sides {
            layer.light = Vec3x16::splat(simd, FRONT_COLOR)
                .choose(toward.simd_ge(0.0), Vec3x16::splat(simd, BACK_COLOR));
        }
        layer.light = if self.shading == Shading::Normals {
            let level =
                (normal * one.copysign(toward) + Vec3x16::splat(simd, Vec3::ONE)) * (one * 0.5);
            level.times(level)
        } else {
            let unlit = layer.light.dot(layer.light).simd_eq(0.0) & glow.dot(glow).simd_gt(0.0);
            glow.choose(unlit, light::lit(simd, layer.light, layer.normal) + glow)
        };
        layer
    }
}

/// Indices into [`FROM_LINEAR`].
#[inline(always)]
fn steps<S: Simd>(light: f32x16<S>) -> i32x16<S> {
    (light.clamp(0.0, 1.0) * LINEAR_STEPS as f32 + 0.5).to_int()
}

impl<S: Simd> Layer<S> {
    #[inline(always)]
    fn describe(&self, covered: u64, spots: &mut [Spot]) {
        let (facing, normal) = (self.facing.store(), self.normal.store());
        for index in lanes_in(covered & self.takes_light) {
            spots[index] = Spot {
                height: -self.depth[index],
                facing: Direction::new(lane(&facing, index)),
                normal: Direction::new(lane(&normal, index)),
                grain: if self.coarse >> index & 1 == 1 { Grain::Coarse } else { Grain::Fine },
            };
        }
    }
}
