//! Normals for smooth shading, worked out from the faces.
//!
//! Each face is weighted by its area and by its angle at the vertex (after Thürmer and Wüthrich).

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};
use glam::{Vec3, Vec3A};

use super::positions::MeshPositions;
use crate::geometry::simd::Vec3x16;
use crate::parallel;
use crate::scene::Scene;
use crate::scene::attributes::NORMAL;
use crate::scene::faces::Faces;

/// Faces that meet at more than this angle keep a sharp edge. A twelve-sided cylinder turns 30° at
/// each edge and should look round; a dodecahedron turns 63° and should not.
pub(crate) const CREASE_DEGREES: f32 = 35.0;

/// At a vertex with more faces than this, such as a cone's tip, a sample of them is enough.
const MAX_NEIGHBOURS: usize = 64;

/// A direction in a third of the memory: ten bits a coordinate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PackedNormal(pub u32);

impl PackedNormal {
    pub const ZERO: Self = Self(512 | 512 << 10 | 512 << 20);

    /// Packs a vector whose length is at most 1.
    #[inline(always)]
    pub fn new(unit: Vec3) -> Self {
        let [x, y, z] = (unit * 511.0 + 512.5).as_ivec3().to_array();
        Self((x | y << 10 | z << 20).cast_unsigned())
    }

    /// Unpacks sixteen normals. Bits above the thirtieth are ignored.
    #[inline(always)]
    pub fn unpack<S: Simd>(bits: u32x16<S>) -> Vec3x16<S> {
        let (x, y, z) = (bits & 1023, bits >> 10 & 1023, bits >> 20 & 1023);
        let (x, y, z): (f32x16<S>, f32x16<S>, f32x16<S>) =
            (x.cast_signed().to_float(), y.cast_signed().to_float(), z.cast_signed().to_float());
        let scale = 1.0 / 511.0;
        Vec3x16 { x: (x - 512.0) * scale, y: (y - 512.0) * scale, z: (z - 512.0) * scale }
    }

    /// Packs sixteen vectors whose lengths are at most 1.
    #[inline(always)]
    pub fn pack<S: Simd>(Vec3x16 { x, y, z }: Vec3x16<S>) -> u32x16<S> {
        let (x, y, z): (i32x16<S>, i32x16<S>, i32x16<S>) = (
            (x * 511.0 + 512.5).to_int(),
            (y * 511.0 + 512.5).to_int(),
            (z * 511.0 + 512.5).to_int(),
        );
        (x | y << 10 | z << 20).cast_unsigned()
    }
}

pub(super) fn are_all_given(scene: &Scene) -> bool {
    let (given, faces) = (scene.attribute(NORMAL), &scene.faces);
    (0..faces.len()).all(|face| {
        let mut corners = faces.corner_range(face);
        corners.all(|corner| given.at_corner(face, corner, faces.corners()[corner]).is_some())
    })
}

/// For each vertex, the mean normal of all faces that meet at its position.
pub(super) fn by_vertex(scene: &Scene, positions: &MeshPositions) -> Vec<PackedNormal> {
    let welded = scene.welded_vertices();
    let (faces, angles) = (&scene.faces, corner_angles(&scene.faces, positions));
    let mut sums = vec![Vec3::ZERO; welded.len()];
    for face in 0..faces.len() {
        let normal = area_vector(positions, faces.vertices(face));
        for corner in faces.corner_range(face) {
            sums[welded[faces.corners()[corner] as usize] as usize] += normal * angles[corner];
        }
    }
    parallel::map(welded.len(), |vertex| {
        PackedNormal::new(sums[welded[vertex] as usize].normalize_or_zero())
    })
}

/// A face at a vertex, with the weight of its normal there.
#[derive(Clone, Copy, Default)]
struct Neighbour {
    face: u32,
    weight: f32,
}

/// For each corner, the mean normal of the faces there that meet its own face at no crease.
pub(super) fn by_corner(scene: &Scene, positions: &MeshPositions) -> Vec<PackedNormal> {
    let faces = &scene.faces;
    let welded = scene.welded_vertices();
    let normals_and_areas = parallel::map(faces.len(), |face| {
        area_vector(positions, faces.vertices(face)).normalize_and_length()
    });

    // A counting sort lists the faces at each position.
    let mut starts = vec![0u32; welded.len() + 2];
    for &vertex in faces.corners() {
        starts[welded[vertex as usize] as usize + 2] += 1;
    }
    for index in 2..starts.len() {
        starts[index] += starts[index - 1];
    }
    let mut neighbours = vec![Neighbour::default(); faces.corners().len()];
    let angles = corner_angles(faces, positions);
    for (face, &(_, area)) in normals_and_areas.iter().enumerate() {
        for corner in faces.corner_range(face) {
            let next = &mut starts[welded[faces.corners()[corner] as usize] as usize + 1];
            neighbours[*next as usize] =
                Neighbour { face: face as u32, weight: area * angles[corner] };
            *next += 1;
        }
    }
    drop(angles);

    let crease_cosine = CREASE_DEGREES.to_radians().cos();
    let at_corner = |own: Vec3, vertex: u32| {
        let position = welded[vertex as usize] as usize;
        let around = &neighbours[starts[position] as usize..starts[position + 1] as usize];
        let mut sum = Vec3::ZERO;
        let mut add = |&Neighbour { face, weight }: &Neighbour| {
            let (normal, _) = normals_and_areas[face as usize];
            if normal.dot(own) > crease_cosine {
                sum += normal * weight;
            }
        };
        if around.len() < MAX_NEIGHBOURS {
            around.iter().for_each(&mut add);
        } else {
            around.iter().step_by(around.len() / MAX_NEIGHBOURS + 1).for_each(&mut add);
        }
        PackedNormal::new(sum.normalize_or(own))
    };
    for_each_corner(faces, PackedNormal::ZERO, |face, normals| {
        for (normal, &vertex) in normals.iter_mut().zip(faces.vertices(face)) {
            *normal = at_corner(normals_and_areas[face].0, vertex);
        }
    })
}

/// A value for each corner, which `fill` gives face by face, in parallel.
fn for_each_corner<T: Copy + Send>(
    faces: &Faces,
    blank: T,
    fill: impl Fn(usize, &mut [T]) + Sync,
) -> Vec<T> {
    const TASK_FACES: usize = 4096;
    let mut values = vec![blank; faces.corners().len()];
    let (mut rest, mut tasks) = (&mut values[..], Vec::new());
    for first in (0..faces.len()).step_by(TASK_FACES) {
        let own;
        let chosen = first..faces.len().min(first + TASK_FACES);
        let start = faces.corner_range(first).start;
        (own, rest) = rest.split_at_mut(faces.corner_range(chosen.end - 1).end - start);
        tasks.push((chosen, start, own));
    }
    parallel::for_each(tasks.into_iter(), |(chosen, start, own)| {
        for face in chosen {
            let corners = faces.corner_range(face);
            fill(face, &mut own[corners.start - start..corners.end - start]);
        }
    });
    values
}

/// Newell's normal. Weighting by area lets a wide flat face stay flat beside a narrow fillet.
#[inline]
fn area_vector(positions: &MeshPositions, vertices: &[u32]) -> Vec3 {
    let first = positions.get(vertices[0]);
    let offset = |vertex: u32| positions.get(vertex) - first;
    vertices[1..].windows(2).map(|edge| offset(edge[0]).cross(offset(edge[1]))).sum()
}

/// Weighting by angle makes the result independent of how a flat region was triangulated.
fn corner_angles(faces: &Faces, positions: &MeshPositions) -> Vec<f32> {
    let position = positions.of_scene();
    for_each_corner(faces, 0.0, |face, angles| {
        let vertices = faces.vertices(face);
        let edge = |from: u32, to: u32| (position(to) - position(from)).normalize_or_zero();
        let closing = edge(vertices[vertices.len() - 1], vertices[0]);
        let mut incoming = closing;
        for (corner, angle) in angles.iter_mut().enumerate() {
            let outgoing =
                vertices.get(corner + 1).map_or(closing, |&next| edge(vertices[corner], next));
            if incoming != Vec3A::ZERO && outgoing != Vec3A::ZERO {
                *angle = arccosine(-incoming.dot(outgoing));
            }
            incoming = outgoing;
        }
    })
}

/// Formula 4.4.45 of Abramowitz and Stegun, which is within 7e-5. The library's takes most of the
/// time that a moving mesh's normals cost.
fn arccosine(cosine: f32) -> f32 {
    let x = cosine.abs().min(1.0);
    let acute =
        (1.0 - x).sqrt() * (((-0.018_729_3 * x + 0.074_261) * x - 0.212_114_4) * x + 1.570_728_8);
    if cosine < 0.0 { std::f32::consts::PI - acute } else { acute }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::geometry::simd::lane;
    use crate::mesh::Mesh;

    impl PackedNormal {
        fn get(self) -> Vec3 {
            dispatch!(Level::new(), simd => lane(&Self::unpack(u32x16::splat(simd, self.0)).store(), 0))
        }
    }

    #[test]
    fn the_angles_of_a_right_triangle_and_of_a_rhombus_are_found() {
        let root = 3f64.sqrt();
        let outlines = [
            vec![(0., 0.), (root, 0.), (0., 1.)],
            vec![(0., 0.), (2., 0.), (3., root), (1., root)],
        ];
        let mesh = Mesh::of(Scene::of_polygons(outlines.map(|outline| {
            Vec::from_iter(outline.into_iter().map(|(x, y)| glam::dvec3(x, y, 0.0)))
        })));
        let found = corner_angles(&mesh.scene.faces, &mesh.positions);
        for (found, degrees) in found.into_iter().zip([90f32, 30., 60., 60., 120., 60., 120.]) {
            assert!((found - degrees.to_radians()).abs() < 1e-4, "{degrees}");
        }
    }

    #[test]
    fn a_cube_keeps_its_creases_unless_all_is_smoothed() {
        let mesh = Mesh::of(Scene::cube());
        assert!(mesh.corner_normals()[..4].iter().all(|normal| normal.get() == Vec3::X));
        assert!(mesh.vertex_normals()[7].get().abs_diff_eq(Vec3::ONE.normalize(), 1.0 / 1022.0));
    }

    #[test]
    fn a_sphere_of_separate_triangles_gets_radial_normals() {
        let mesh = Mesh::of(Scene::sphere(4));
        for (vertex, position) in mesh.scene.positions.iter().enumerate() {
            assert!(mesh.corner_normals()[vertex].get().distance(position.as_vec3()) < 0.03);
            assert!(mesh.vertex_normals()[vertex].get().distance(position.as_vec3()) < 0.03);
        }
    }
}
