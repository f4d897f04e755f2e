//! A surface's own colour at a point, before any light: material, texture and vertex colours.

use glam::{Vec2, Vec3, Vec4};

use super::sampler;
use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::scene::attributes::{COLOR, UV};
use crate::scene::material::{Alpha, Lighting, Material};

/// Of a surface that the file gives no colour.
pub(crate) const DEFAULT_COLOR: Vec3 = Vec3::splat(0.68);

#[derive(Clone, Copy)]
pub(crate) struct BaseColor {
    /// Takes light.
    pub color: Vec3,
    /// Shows as it is.
    pub emissive: Vec3,
    pub alpha: f32,
}

impl BaseColor {
    pub const fn plain(color: Vec3) -> Self {
        Self { color, emissive: Vec3::ZERO, alpha: 1.0 }
    }

    /// Of the face that a section leaves on a solid.
    pub const CUT: Self = Self {
        color: Vec3::new(0.42, 0.15, 0.06),
        emissive: Vec3::new(0.2, 0.07, 0.03),
        alpha: 1.0,
    };
}

/// Whether what is behind a face of this material may show through.
pub(crate) fn is_transparent(material: &Material) -> bool {
    material.alpha != Alpha::Opaque || material.lighting == Lighting::Outline
}

/// The colour of a line or a point, if the file gives one.
pub(crate) fn stroke_color(scene: &Scene, vertex: u32, style: crate::scene::Style) -> Option<Rgba> {
    let own = scene.attribute(COLOR).at_vertex(vertex).map(Rgba::to_linear);
    let both = [own, scene.material(style).map(|material| material.color)].into_iter().flatten();
    both.reduce(|a, b| a * b).map(|color| Rgba::from_linear(color.with_w(1.0)))
}

/// The paint at these barycentric of a triangle's spanning corners, for a sample that covers the
/// fraction `share` of the triangle that they make.
#[inline(never)]
pub(crate) fn of_triangle(mesh: &Mesh, triangle: u32, barycentric: Vec3, share: f32) -> BaseColor {
    let (Some(face), Some(corners)) = (mesh.face_of(triangle), mesh.spanning_corners(triangle))
    else {
        return BaseColor::CUT;
    };
    let scene = &mesh.scene;
    let corners = corners.map(|corner| (corner as usize, scene.faces.corners()[corner as usize]));
    let material = scene.material(scene.face_styles.get(face));
    let mut color = material.map_or(Vec4::ONE, |material| material.color);
    let unpainted = if material.is_some() { Vec4::ONE } else { DEFAULT_COLOR.extend(1.0) };
    let [a, b, c] = corners.map(|(corner, vertex)| {
        scene.attribute(COLOR).at_corner(face, corner, vertex).map_or(unpainted, Rgba::to_linear)
    });
    color *= (a * barycentric.x + b * barycentric.y + c * barycentric.z).max(Vec4::ZERO);
    let Some(material) = material else { return BaseColor::plain(color.truncate()) };

    let mut emissive = material.emissive;
    if material.texture.is_some() || material.emissive_texture.is_some() {
        let [a, b, c]: [Vec2; 3] = corners.map(|(corner, vertex)| {
            scene.attribute(UV).at_corner(face, corner, vertex).unwrap_or_default()
        });
        let uv = a * barycentric.x + b * barycentric.y + c * barycentric.z;
        let footprint = (b - a).perp_dot(c - a).abs() / 2.0 * share;
        let read = |texture: &Option<_>| {
            texture.as_ref().map_or(Vec4::ONE, |texture| sampler::sample(texture, uv, footprint))
        };
        color *= read(&material.texture);
        emissive *= read(&material.emissive_texture).truncate();
    }
    let alpha = match material.alpha {
        Alpha::Opaque => 1.0,
        Alpha::Cutout(least) => f32::from(color.w >= least),
        Alpha::Blend => color.w.clamp(0.0, 1.0),
    };
    match material.lighting {
        Lighting::Lit => BaseColor { color: color.truncate(), emissive, alpha },
        Lighting::Unlit => BaseColor { color: Vec3::ZERO, emissive: color.truncate(), alpha },
        Lighting::Outline => BaseColor { color: Vec3::ZERO, emissive: Vec3::ZERO, alpha: 0.0 },
    }
}
