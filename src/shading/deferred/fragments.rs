//! Where on its triangle each sample falls.
//!
//! The sample's ray is met with the triangle's plane, which gives barycentric that are right in
//! perspective and costs by the sample, whatever the size of the model.

use fearless_simd::{f32x16, prelude::*, u32x16};
use glam::Vec3;

use super::{DeferredShader, Normals};
use crate::geometry::simd::Vec3x16;
use crate::scene::attributes::NORMAL;

/// Sixteen samples of a row, and the triangle that each sees.
#[derive(Clone, Copy)]
pub(crate) struct Packet<'a, S: Simd> {
    pub ids: u32x16<S>,
    /// The lanes that count.
    pub chosen: u64,
    pub x: f32x16<S>,
    pub y: f32,
    /// Each of those triangles, at least once.
    pub triangles: &'a [u32],
    pub corners: &'a [Corners],
}

pub(crate) struct Fragments<S: Simd> {
    /// Of the triangle's second and third corners.
    pub barycentric: [f32x16<S>; 2],
    /// How far beyond the reference_depth.
    pub depth: f32x16<S>,
    /// 1 for a front and −1 for a back.
    pub side: f32x16<S>,
    /// The triangle's unit normal and the one that takes the light, both on the side that is seen.
    pub geometric_normal: Vec3x16<S>,
    pub normal: Vec3x16<S>,
    /// The part of the triangle that one sample covers.
    pub share: f32x16<S>,
    /// The square of the length of the triangle, in samples.
    pub extent: f32x16<S>,
}

/// A triangle's corners, and then the normals there.
pub(crate) type Corners = [Vec3; 6];

impl DeferredShader<'_> {
    /// The time goes in waiting for memory. In a loop of its own, with no branch to mispredict, the
    /// processor waits for many triangles at once.
    #[inline(never)]
    pub(crate) fn fetch(&self, triangles: &[u32], fetched: &mut [Corners]) {
        let (mesh, scene) = (self.mesh, &*self.mesh.scene);
        let (vertices, points) = (scene.faces.corners(), &mesh.positions[..]);
        let given = scene.attribute(NORMAL);
        let first_vertex = |&triangle: &u32| {
            mesh.spanning_corners(triangle).map_or(0, |corners| vertices[corners[0] as usize])
        };
        // A shorter loop keeps more reads in flight, so the first link of each chain is read ahead.
        std::hint::black_box(triangles.iter().map(first_vertex).fold(0, u32::wrapping_add));
        for (&triangle, found) in triangles.iter().zip(fetched) {
            let Some(corners) = mesh.spanning_corners(triangle) else {
                let [a, b, c] = mesh.triangle(triangle);
                *found = [a, b, c, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO];
                continue;
            };
            for index in 0..3 {
                let corner = corners[index] as usize;
                let vertex = vertices[corner] as usize;
                found[index] = points[vertex];
                found[3 + index] = match self.normals {
                    Normals::Flat => Vec3::ZERO,
                    Normals::ByVertex(normals) => normals[vertex],
                    Normals::Creased(normals) => given
                        .at_corner(mesh.face_of(triangle).unwrap_or(0), corner, vertex as u32)
                        .unwrap_or_else(|| normals[corner].get()),
                };
            }
        }
    }

    #[inline(always)]
    fn ray_part<S: Simd>(&self, simd: S, part: usize, packet: &Packet<S>) -> Vec3x16<S> {
        let [first, right, down] = self.rays[part];
        Vec3x16::splat(simd, first + down * packet.y) + Vec3x16::splat(simd, right) * packet.x
    }

    #[inline(always)]
    pub(crate) fn fragments<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Fragments<S> {
        let mut gathered = [Vec3x16::splat(simd, Vec3::ZERO); 6];
        for (&triangle, corners) in packet.triangles.iter().zip(packet.corners) {
            let sees = packet.ids.simd_eq(triangle);
            for (lanes, &value) in gathered.iter_mut().zip(corners) {
                *lanes = Vec3x16::splat(simd, value).select(sees, *lanes);
            }
        }
        let [a, b, c, at_a, at_b, at_c] = gathered;
        let (to_b, to_c) = (b - a, c - a);
        let (offset, direction) =
            (self.ray_part(simd, 0, packet) - a, self.ray_part(simd, 1, packet));
        let area = to_b.cross(to_c);
        let toward = -direction.dot(area);
        let inverse = toward.abs().max(1e-30).copysign(toward).recip();
        let across = offset.cross(direction);
        // The limits only tame a triangle seen edge-on.
        let u = (to_c.dot(across) * inverse).clamp(-8.0, 8.0);
        let v = (-to_b.dot(across) * inverse).clamp(-8.0, 8.0);
        let depth = (offset - to_b * u - to_c * v).dot_splat(self.basis[2]);

        let one = f32x16::splat(simd, 1.0);
        let side = one.copysign(toward);
        let geometric_normal = area.normalized() * side;
        let given = (at_a * (one - u - v) + at_b * u + at_c * v).normalized();
        let agreement = given.dot(geometric_normal);
        // A normal that is missing, or lies in the face, is of no use.
        let normal = (given * one.copysign(agreement))
            .select(agreement.abs().simd_gt(0.05), geometric_normal);

        let sample = depth * self.sample_size[1] + self.sample_size[0];
        let share = sample * sample * inverse.abs() * (2.0 * self.view.raster.pixel_aspect as f32);
        let extent = to_b.dot(to_b).max(to_c.dot(to_c)) / (sample * sample);
        Fragments { barycentric: [u, v], depth, side, geometric_normal, normal, share, extent }
    }
}
