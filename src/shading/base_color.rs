//! A surface's own colour at a point, before any light: material, texture and vertex colours.

use glam::{Vec2, Vec3, Vec4};

use super::sampler;
use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::scene::attributes::{COLOR, Lookup, UV};
use crate::scene::material::{Alpha, Lighting};

/// The linear colour of a surface that the file gives none.
pub(super) const DEFAULT_COLOR: Vec3 = Vec3::splat(0.68);

#[derive(Clone, Copy)]
pub(super) struct BaseColor {
    /// The linear colour that reflects light.
    pub albedo: Vec3,
    /// The linear light that the surface gives off.
    pub emissive: Vec3,
    pub alpha: f32,
}

impl BaseColor {
    /// The colour of a section's cap.
    const CAP: Self = Self {
        albedo: Vec3::new(0.42, 0.15, 0.06),
        emissive: Vec3::new(0.2, 0.07, 0.03),
        alpha: 1.0,
    };
}

/// A mesh with the attributes that colour it.
#[derive(Clone, Copy)]
pub(super) struct BaseColors<'a> {
    mesh: &'a Mesh,
    colors: Lookup<'a, Rgba>,
    uvs: Lookup<'a, Vec2>,
}

impl<'a> BaseColors<'a> {
    /// It is `None` where every triangle has the default colour.
    pub fn of(mesh: &'a Mesh) -> Option<Self> {
        let (colors, uvs) = (mesh.scene.attribute(COLOR), mesh.scene.attribute(UV));
        let is_plain =
            mesh.scene.materials.is_empty() && colors.is_empty() && mesh.section.is_none();
        (!is_plain).then_some(Self { mesh, colors, uvs })
    }

    /// The colour at barycentric coordinates of a triangle's spanning corners. The sample covers
    /// the fraction `footprint` of the triangle that those corners make.
    #[inline(never)]
    pub fn at(&self, triangle: u32, barycentric: Vec3, footprint: f32) -> BaseColor {
        let Self { mesh, colors, uvs } = self;
        let (Some(face), Some(corners)) = (mesh.face_of(triangle), mesh.spanning_corners(triangle))
        else {
            return BaseColor::CAP;
        };
        let scene = &mesh.scene;
        let corners =
            corners.map(|corner| (corner as usize, scene.faces.corners()[corner as usize]));
        let material = scene.material(scene.face_styles.get(face));
        let mut color = material.map_or(Vec4::ONE, |material| material.color);
        let uncolored = if material.is_some() { Vec4::ONE } else { DEFAULT_COLOR.extend(1.0) };
        let [a, b, c] = corners.map(|(corner, vertex)| {
            colors.at_corner(face, corner, vertex).map_or(uncolored, Rgba::to_linear)
        });
        color *= (a * barycentric.x + b * barycentric.y + c * barycentric.z).max(Vec4::ZERO);
        let Some(material) = material else {
            return BaseColor { albedo: color.truncate(), emissive: Vec3::ZERO, alpha: 1.0 };
        };

        let mut emissive = material.emissive;
        if material.texture.is_some() || material.emissive_texture.is_some() {
            let [a, b, c] = corners
                .map(|(corner, vertex)| uvs.at_corner(face, corner, vertex).unwrap_or_default());
            let uv = a * barycentric.x + b * barycentric.y + c * barycentric.z;
            let uv_area = (b - a).perp_dot(c - a).abs() / 2.0 * footprint;
            let read = |texture: &Option<_>| {
                texture.as_ref().map_or(Vec4::ONE, |texture| sampler::sample(texture, uv, uv_area))
            };
            color *= read(&material.texture);
            emissive *= read(&material.emissive_texture).truncate();
        }
        let alpha = match material.alpha {
            Alpha::Opaque => 1.0,
            Alpha::Cutout(cutoff) => f32::from(color.w >= cutoff),
            Alpha::Blend => color.w.clamp(0.0, 1.0),
        };
        match material.lighting {
            Lighting::Lit => BaseColor { albedo: color.truncate(), emissive, alpha },
            Lighting::Unlit => BaseColor { albedo: Vec3::ZERO, emissive: color.truncate(), alpha },
            Lighting::Outline => BaseColor { albedo: Vec3::ZERO, emissive: Vec3::ZERO, alpha: 0.0 },
        }
    }
}
