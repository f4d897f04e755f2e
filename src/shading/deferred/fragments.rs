//! Where on its triangle each sample falls.
//!
//! The sample's ray is intersected with the triangle by the Möller–Trumbore formula. That gives
//! perspective-correct barycentric coordinates, at a cost that does not depend on the model's size.

use fearless_simd::{f32x16, prelude::*, u32x4, u32x16};
use glam::{Vec3, Vec3A};

use super::shader::{DeferredShader, Gradient, Normals};
use crate::geometry::prefetch::prefetch;
use crate::geometry::simd::{LANES, Vec3x16, lanes_in};
use crate::mesh::normals::PackedNormal;
use crate::shading::base_color::SampleLanes;
use crate::visibility::buffer::NOTHING;

/// Sixteen samples of a row, and the triangle that each sees.
#[derive(Clone, Copy)]
pub(super) struct Packet<'a, S: Simd> {
    pub ids: u32x16<S>,
    /// The lanes that are to be shaded.
    pub chosen: u64,
    pub x: f32x16<S>,
    pub y: f32,
    /// The lanes at which a run of samples that see the same triangle begins.
    pub run_starts: u64,
    /// Each run's triangle, and its corners.
    pub triangles: &'a [u32],
    pub corners: &'a [Corners],
}

#[derive(Clone, Copy)]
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

impl<S: Simd> Fragments<S> {
    #[inline(always)]
    pub fn sample_lanes(&self, packet: &Packet<S>) -> SampleLanes {
        SampleLanes {
            triangles: packet.ids.to_array(),
            barycentric: [self.barycentric[0].to_array(), self.barycentric[1].to_array()],
            footprint: self.footprint.to_array(),
        }
    }
}

/// For each corner, the bits of its position and of its [`PackedNormal`].
#[derive(Clone, Copy, Default)]
pub(super) struct Corners([[u32; 4]; 3]);

impl Corners {
    #[inline(always)]
    fn set(&mut self, corner: usize, position: Vec3A, normal: PackedNormal) {
        self.0[corner] = position.extend(f32::from_bits(normal.0)).to_array().map(f32::to_bits);
    }
}

impl<S: Simd> Packet<'_, S> {
    /// Each lane's three positions and packed normals. A lane that is not chosen gets any.
    #[inline(always)]
    fn corners_by_lane(&self, simd: S) -> ([Vec3x16<S>; 3], [u32x16<S>; 3]) {
        let mut words = [[u32x16::splat(simd, 0); 4]; 3];
        if let [only] = self.corners {
            for (lanes, &word) in words.as_flattened_mut().iter_mut().zip(only.0.as_flattened()) {
                *lanes = u32x16::splat(simd, word);
            }
        } else {
            // The first run also takes the lanes before it.
            let later_starts = self.run_starts & (self.run_starts - 1);
            let mut by_lane = [&self.corners[0]; LANES];
            for (lane, corners) in by_lane.iter_mut().enumerate() {
                *corners = &self.corners[(later_starts << (63 - lane)).count_ones() as usize];
            }
            for (corner, words) in words.iter_mut().enumerate() {
                let mut quarters = [[u32x4::splat(simd, 0); 4]; 4];
                for (quarter, [a, b, c, d]) in quarters.iter_mut().zip(by_lane.as_chunks().0) {
                    let rows = [a.0[corner], b.0[corner], c.0[corner], d.0[corner]];
                    *quarter = simd.load_four_interleaved_u32x4(&std::array::from_fn(|at| {
                        rows[at / 4][at % 4]
                    }));
                }
                let [a, b, c, d] = quarters;
                for (index, lanes) in words.iter_mut().enumerate() {
                    *lanes = a[index].combine(b[index]).combine(c[index].combine(d[index]));
                }
            }
        }
        let mut positions = [Vec3x16::splat(simd, Vec3::ZERO); 3];
        for (position, [x, y, z, _]) in positions.iter_mut().zip(words) {
            *position = Vec3x16 { x: x.bitcast(), y: y.bitcast(), z: z.bitcast() };
        }
        (positions, [words[0][3], words[1][3], words[2][3]])
    }
}

/// The triangles of a packet that the sample above does not see, nor the one to the left.
#[derive(Clone, Copy)]
pub(super) struct NewTriangles<'a> {
    ids: &'a [u32],
    lanes: u64,
}

impl<'a> NewTriangles<'a> {
    #[inline(always)]
    pub fn below<S: Simd>(simd: S, above: &[u32], ids: &'a [u32]) -> Self {
        let (above, own) = (u32x16::from_slice(simd, above), u32x16::from_slice(simd, ids));
        let is_new = own.simd_ne(NOTHING)
            & own.simd_ne(above)
            & own.simd_ne(own.shift_elements_right::<1>(NOTHING));
        Self { ids, lanes: is_new.to_bitmask() }
    }

    fn iter(self) -> impl Iterator<Item = u32> {
        lanes_in(self.lanes).map(move |lane| self.ids[lane])
    }
}

impl Gradient {
    #[inline(always)]
    pub(super) fn at<S: Simd>(self, simd: S, packet: &Packet<S>) -> Vec3x16<S> {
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

    /// Prefetches for the samples one and two rows down. A position can be asked for only once its
    /// index has come, so the indices go a row further ahead. On a million triangles this saves
    /// most of the time that fetching would wait.
    #[inline(never)]
    pub(super) fn prefetch(&self, one_down: NewTriangles, two_down: NewTriangles) {
        let (mesh, vertices) = (self.mesh, self.mesh.scene.faces.corners());
        let (by_vertex, by_corner): (&[_], &[_]) = match self.normals {
            Normals::Flat => (&[], &[]),
            Normals::ByVertex(normals) => (normals, &[]),
            Normals::ByCorner(_, normals) => (&[], normals),
        };
        let corners_of = |triangle| mesh.spanning_corners(triangle);
        for [first, _, last] in two_down.iter().filter_map(corners_of) {
            for corner in [first, last] {
                prefetch(vertices, corner as usize);
                if !by_corner.is_empty() {
                    prefetch(by_corner, corner as usize);
                }
            }
        }
        for corners in one_down.iter().filter_map(corners_of) {
            for vertex in corners.map(|corner| vertices[corner as usize]) {
                mesh.positions.prefetch(vertex);
                if !by_vertex.is_empty() {
                    prefetch(by_vertex, vertex as usize);
                }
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

        for (&triangle, found) in triangles.iter().zip(fetched) {
            let Some(corners) = mesh.spanning_corners(triangle) else {
                for (index, position) in mesh.triangle(triangle).into_iter().enumerate() {
                    found.set(index, position.into(), PackedNormal::ZERO);
                }
                continue;
            };
            for (index, corner) in corners.into_iter().enumerate() {
                let vertex = vertices[corner as usize];
                found.set(index, position(vertex), normal(triangle, corner as usize, vertex));
            }
        }
    }

    #[inline(always)]
    pub(super) fn fragments<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Fragments<S> {
        /// This bound only matters for a triangle that is seen edge-on.
        const MAX_BARYCENTRIC: f32 = 8.0;
        /// A shading normal that is missing, or lies this near the face's plane, is of no use.
        const MIN_COSINE: f32 = 0.05;
        let ([a, b, c], normals) = packet.corners_by_lane(simd);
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
