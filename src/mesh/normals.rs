//! Normals for smooth shading, worked out from the faces when they are first needed.

use glam::Vec3;
use rayon::prelude::*;

use super::Mesh;
use crate::geometry::weld;

/// Faces that meet at more than this angle keep a sharp edge. A twelve-sided cylinder turns 30° at
/// each edge and should look round; a dodecahedron turns 63° and should not.
pub(crate) const CREASE_DEGREES: f32 = 35.0;

/// At a vertex with more faces than this, such as a cone's tip, a sample of them is enough.
const MAX_NEIGHBOURS: usize = 64;

/// A direction in a third of the memory: ten bits a coordinate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PackedNormal(u32);

impl PackedNormal {
    fn new(unit: Vec3) -> Self {
        let [x, y, z] = (unit * 511.0 + 512.5).as_uvec3().to_array();
        Self(x | y << 10 | z << 20)
    }

    #[inline(always)]
    pub fn get(self) -> Vec3 {
        let part = |shift: u32| ((self.0 >> shift & 1023) as i32 - 512) as f32 * (1.0 / 511.0);
        Vec3::new(part(0), part(10), part(20))
    }
}

impl Mesh {
    pub fn has_vertex_normals(&self) -> bool {
        self.shared.vertex_normals.get().is_some()
    }

    pub fn has_corner_normals(&self) -> bool {
        self.shared.corner_normals.get().is_some()
    }

    /// By vertex: the mean over all faces that meet at its position.
    pub fn vertex_normals(&self) -> &[Vec3] {
        self.shared.vertex_normals.get_or_init(|| {
            let welded =
                weld::representatives_despite_noise(self.scene.positions.len(), |vertex| {
                    self.scene.positions.get(vertex)
                });
            let mut sums = vec![Vec3::ZERO; welded.len()];
            for vertices in self.scene.faces.iter() {
                let normal = self.area_vector(vertices);
                for (corner, &vertex) in vertices.iter().enumerate() {
                    sums[welded[vertex as usize] as usize] += normal * self.angle(vertices, corner);
                }
            }
            welded.iter().map(|&vertex| sums[vertex as usize].normalize_or_zero()).collect()
        })
    }

    /// By corner: the mean over the faces there that meet this one gently.
    pub fn corner_normals(&self) -> &[PackedNormal] {
        self.shared.corner_normals.get_or_init(|| {
            let faces = &self.scene.faces;
            let welded =
                weld::representatives_despite_noise(self.scene.positions.len(), |vertex| {
                    self.scene.positions.get(vertex)
                });
            let facing: Vec<_> = (0..faces.len())
                .into_par_iter()
                .map(|face| self.area_vector(faces.vertices(face)).normalize_and_length())
                .collect();
            // Each position's faces, with their weights, in one flat list.
            let mut starts = vec![0u32; welded.len() + 2];
            faces
                .corners()
                .iter()
                .for_each(|&vertex| starts[welded[vertex as usize] as usize + 2] += 1);
            (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
            let mut around = vec![(0u32, 0f32); faces.corners().len()];
            for (face, vertices) in faces.iter().enumerate() {
                for (corner, &vertex) in vertices.iter().enumerate() {
                    let next = &mut starts[welded[vertex as usize] as usize + 1];
                    around[*next as usize] =
                        (face as u32, facing[face].1 * self.angle(vertices, corner));
                    *next += 1;
                }
            }
            let gentle = CREASE_DEGREES.to_radians().cos();
            let at_corner = |own: Vec3, vertex: u32| {
                let position = welded[vertex as usize] as usize;
                let neighbours = &around[starts[position] as usize..starts[position + 1] as usize];
                let sample = neighbours.iter().step_by(neighbours.len() / MAX_NEIGHBOURS + 1);
                let weighted = sample.map(|&(face, weight)| (facing[face as usize].0, weight));
                let sum: Vec3 = weighted
                    .filter(|(normal, _)| normal.dot(own) > gentle)
                    .map(|(normal, weight)| normal * weight)
                    .sum();
                PackedNormal::new(sum.normalize_or(own))
            };
            let of_face = |face: usize| {
                let (own, at_corner) = (facing[face].0, &at_corner);
                faces.vertices(face).iter().map(move |&vertex| at_corner(own, vertex))
            };
            (0..faces.len()).into_par_iter().flat_map_iter(of_face).collect()
        })
    }

    /// Weighting by area lets a wide flat face stay flat beside a narrow fillet.
    fn area_vector(&self, vertices: &[u32]) -> Vec3 {
        let offset =
            |vertex: u32| self.positions[vertex as usize] - self.positions[vertices[0] as usize];
        vertices[1..].windows(2).map(|edge| offset(edge[0]).cross(offset(edge[1]))).sum()
    }

    /// Weighting by angle makes the result independent of how a flat region was triangulated.
    fn angle(&self, vertices: &[u32], corner: usize) -> f32 {
        let before = corner.checked_sub(1).unwrap_or(vertices.len() - 1);
        let after = if corner + 1 == vertices.len() { 0 } else { corner + 1 };
        let [a, b] = [before, after].map(|other| {
            self.positions[vertices[other] as usize] - self.positions[vertices[corner] as usize]
        });
        let lengths = (a.length_squared() * b.length_squared()).sqrt();
        if lengths > 0.0 { a.angle_between(b) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn a_cube_keeps_its_creases_unless_all_is_smoothed() {
        let mesh = Mesh::of(Scene::cube());
        assert!(mesh.corner_normals()[..4].iter().all(|normal| normal.get() == Vec3::X));
        assert!(mesh.vertex_normals()[7].abs_diff_eq(Vec3::ONE.normalize(), 1e-4));
    }

    #[test]
    fn a_sphere_of_separate_triangles_gets_radial_normals() {
        let mesh = Mesh::of(Scene::sphere(4));
        for (vertex, position) in mesh.scene.positions.iter().enumerate() {
            assert!(mesh.corner_normals()[vertex].get().distance(position.as_vec3()) < 0.03);
            assert!(mesh.vertex_normals()[vertex].distance(position.as_vec3()) < 0.03);
        }
    }
}
