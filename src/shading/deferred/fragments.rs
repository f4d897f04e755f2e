//! Where on its triangle each sample falls.
//!
//! The sample's ray is intersected with the triangle by the Möller–Trumbore formula. That gives
//! perspective-correct barycentric coordinates, at a cost that does not depend on the model's size.

use fearless_simd::{f32x16, prelude::*, u32x16};
use glam::{Vec3, Vec3A};

use super::shader::{DeferredShader, Gradient, Normals};
use crate::geometry::simd::Vec3x16;
use crate::mesh::normals::PackedNormal;

/// Sixteen samples of a row, and the triangle that each sees.
#[derive(Clone, Copy)]
pub(super) struct Packet<'a, S: Simd> {
    pub ids: u32x16<S>,
    /// The lanes that are to be shaded.
    pub chosen: u64,
    pub x: f32x16<S>,
    pub y: f32,
    /// Each of those triangles, at least once.
    pub triangles: &'a [u32],
    pub corners: &'a [Corners],
}

pub(super) struct Fragments<S: Simd> {
    /// The barycentric coordinates of the triangle's second and third corners.
    pub barycentric: [f32x16<S>; 2],
    /// The distance beyond the reference depth.
    pub depth: f32x16<S>,
    /// It is 1 for a front face and −1 for a back face.
    pub side: f32x16<S>,
    /// The triangle's unit normal, on the side that is seen.
    pub geometric_normal: Vec3x16<S>,
    /// The shading normal, on the side that is seen.
    pub normal: Vec3x16<S>,
    /// The fraction of the triangle that one sample covers.
    pub footprint: f32x16<S>,
    /// The square of the triangle's length in samples.
    pub length_squared: f32x16<S>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Corners {
    positions: [Vec3A; 3],
    /// The bits of a [`PackedNormal`] for each corner.
    normals: [u32; 3],
}

impl Gradient {
    #[inline(always)]
    fn at<S: Simd>(self, simd: S, packet: &Packet<S>) -> Vec3x16<S> {
        Vec3x16::splat(simd, self.at_first_sample + self.per_row * packet.y)
            + Vec3x16::splat(simd, self.per_column) * packet.x
    }
}

impl DeferredShader<'_> {
    /// Fetches the triangles' vertices. The time goes in waiting for memory, and in a loop of its
    /// own, with no branch to mispredict, the processor waits for many triangles at once.
    #[inline(never)]
    pub(super) fn fetch(&self, triangles: &[u32], fetched: &mut [Corners]) {
        match &self.normals {
            Normals::Flat => self.fetch_with(triangles, fetched, |_, _, _| PackedNormal::ZERO),
            Normals::ByVertex(normals) => {
                self.fetch_with(triangles, fetched, |_, _, vertex| normals[vertex as usize])
            }
            Normals::ByCorner(given, computed) if given.is_empty() => {
                self.fetch_with(triangles, fetched, |_, corner, _| computed[corner])
            }
            Normals::ByCorner(given, computed) => {
                self.fetch_with(triangles, fetched, |triangle, corner, vertex| {
                    let face = self.mesh.face_of(triangle).unwrap_or_default();
                    given
                        .at_corner(face, corner, vertex)
                        .map_or_else(|| computed[corner], PackedNormal::new)
                })
            }
        }
    }

    /// `normal` gives the normal for a triangle, a corner and its vertex.
    #[inline(always)]
    fn fetch_with(
        &self,
        triangles: &[u32],
        fetched: &mut [Corners],
        normal: impl Fn(u32, usize, u32) -> PackedNormal,
    ) {
        let (mesh, vertices) = (self.mesh, self.mesh.scene.faces.corners());
        let position = mesh.positions.of_scene();
        let first_vertex = |&triangle: &u32| {
            mesh.spanning_corners(triangle).map_or(0, |corners| vertices[corners[0] as usize])
        };
        // A shorter loop keeps more reads in flight, so the indices are prefetched in one.
        std::hint::black_box(triangles.iter().map(first_vertex).fold(0, u32::wrapping_add));
        for (&triangle, found) in triangles.iter().zip(fetched) {
            let Some(corners) = mesh.spanning_corners(triangle) else {
                *found = Corners {
                    positions: mesh.triangle(triangle).map(Vec3A::from),
                    normals: [PackedNormal::ZERO.0; 3],
                };
                continue;
            };
            for (index, corner) in corners.into_iter().enumerate() {
                let vertex = vertices[corner as usize];
                found.positions[index] = position(vertex);
                found.normals[index] = normal(triangle, corner as usize, vertex).0;
            }
        }
    }

    #[inline(always)]
    pub(super) fn fragments<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Fragments<S> {
        /// This bound only matters for a triangle that is seen edge-on.
        const MAX_BARYCENTRIC: f32 = 8.0;
        /// A shading normal that is missing, or lies this near the face's plane, is of no use.
        const MIN_COSINE: f32 = 0.05;
        let mut positions = [Vec3x16::splat(simd, Vec3::ZERO); 3];
        let mut normals = [u32x16::splat(simd, 0); 3];
        for (&triangle, corners) in packet.triangles.iter().zip(packet.corners) {
            let sees = packet.ids.simd_eq(triangle);
            for index in 0..3 {
                positions[index] = Vec3x16::splat(simd, corners.positions[index].into())
                    .select(sees, positions[index]);
                normals[index] =
                    sees.select(u32x16::splat(simd, corners.normals[index]), normals[index]);
            }
        }
        let [a, b, c] = positions;
        let (normal_a, normal_b, normal_c) = (
            PackedNormal::unpack(normals[0]),
            PackedNormal::unpack(normals[1]),
            PackedNormal::unpack(normals[2]),
        );

        let (to_b, to_c) = (b - a, c - a);
        let offset = self.ray_origin.at(simd, packet) - a;
        let direction = self.ray_direction.at(simd, packet);
        let area = to_b.cross(to_c);
        let determinant = -direction.dot(area);
        let inverse = determinant.abs().max(1e-30).copysign(determinant).recip();
        let across = offset.cross(direction);
        let u = (to_c.dot(across) * inverse).clamp(-MAX_BARYCENTRIC, MAX_BARYCENTRIC);
        let v = (-to_b.dot(across) * inverse).clamp(-MAX_BARYCENTRIC, MAX_BARYCENTRIC);
        let depth = (offset - to_b * u - to_c * v).dot_splat(self.basis[2]);

        let one = f32x16::splat(simd, 1.0);
        let side = one.copysign(determinant);
        let geometric_normal = area.normalized() * side;
        let interpolated = (normal_a * (one - u - v) + normal_b * u + normal_c * v).normalized();
        let cosine = interpolated.dot(geometric_normal);
        let normal = (interpolated * one.copysign(cosine))
            .select(cosine.abs().simd_gt(MIN_COSINE), geometric_normal);

        let size = depth * self.sample_growth + self.sample_size;
        let footprint = size * size * inverse.abs() * (2.0 * self.view.raster.pixel_aspect as f32);
        let length_squared = to_b.dot(to_b).max(to_c.dot(to_c)) / (size * size);
        Fragments {
            barycentric: [u, v],
            depth,
            side,
            geometric_normal,
            normal,
            footprint,
            length_squared,
        }
    }
}
