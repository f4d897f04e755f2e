//! The triangles that can be seen through.

use super::Mesh;
use crate::geometry::bvh::Bvh;
use crate::parallel;
use crate::scene::attributes::COLOR;
use crate::scene::material::{Material, Sides};

impl Mesh {
    /// Whether what is behind a triangle may show through it, from either side.
    pub fn is_transparent(&self, triangle: u32) -> bool {
        let Some(face) = self.face_of(triangle) else { return false };
        match self.material_of(face) {
            Some(material) => material.is_transparent(),
            None => self.has_translucent_colors && self.has_translucent_corner(triangle, face),
        }
    }

    fn has_translucent_corner(&self, triangle: u32, face: usize) -> bool {
        let (colors, vertices) = (self.scene.attribute(COLOR), self.scene.faces.corners());
        let color =
            |corner: u32| colors.at_corner(face, corner as usize, vertices[corner as usize]);
        let corners = self.spanning_corners(triangle).into_iter().flatten();
        corners.filter_map(color).any(|color| color.a < u8::MAX)
    }

    pub fn has_transparency(&self) -> bool {
        self.has_translucent_colors || self.scene.materials.iter().any(Material::is_transparent)
    }

    pub fn is_single_sided(&self, triangle: u32) -> bool {
        let material = self.face_of(triangle).and_then(|face| self.material_of(face));
        material.is_some_and(|material| material.sides == Sides::Front)
    }

    pub fn has_single_sided_faces(&self) -> bool {
        self.scene.materials.iter().any(|material| material.sides == Sides::Front)
    }

    /// The BVH of the transparent triangles, any of which may lie on an opaque one as a decal. It
    /// is empty if no triangle is opaque.
    pub fn decal_bvh(&self) -> &Bvh<3> {
        self.primitive_caches.decal_bvh.get_or_init(|| {
            let count = self.triangles().len();
            let is_opaque = |triangle: u32| !self.is_transparent(triangle);
            let mut decals = Vec::new();
            if self.has_transparency() && (0..count as u32).any(is_opaque) {
                decals = parallel::gather(count, 1, |triangle, decals| {
                    if self.is_transparent(triangle as u32) {
                        decals.push(triangle as u32);
                    }
                });
            }
            let mut bvh = Bvh::build(decals.len(), |decal| self.triangle(decals[decal as usize]));
            for block in &mut bvh.blocks {
                let used = block.len();
                block.primitives[..used]
                    .iter_mut()
                    .for_each(|index| *index = decals[*index as usize]);
            }
            bvh
        })
    }
}
