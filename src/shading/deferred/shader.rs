//! What the deferred shader knows of a frame.

use fearless_simd::Simd;
use glam::{DVec2, DVec3, Vec3};

use crate::geometry::bvh::Bvh;
use crate::geometry::simd::Vec3x16;
use crate::mesh::Mesh;
use crate::mesh::normals::PackedNormal;
use crate::scene::attributes::{Lookup, NORMAL};
use crate::shading::Theme;
use crate::shading::base_color::BaseColors;
use crate::shading::exposure::Exposure;
use crate::shading::field_color::FieldColors;
use crate::shading::finish::Finishes;
use crate::shading::mode::{Coloring, NormalSource, Shading};
use crate::visibility::job::Cull;
use crate::visibility::see_through::SeeThrough;
use crate::visibility::view::View;

#[derive(Clone, Copy)]
pub(super) enum Normals<'a> {
    Flat,
    ByVertex(&'a [PackedNormal]),
    /// The file's normals, and the computed ones where it gives none.
    ByCorner(Lookup<'a, Vec3>, &'a [PackedNormal]),
}

/// A vector that changes linearly across the screen.
#[derive(Clone, Copy)]
pub(super) struct Gradient {
    pub at_first_sample: Vec3,
    pub per_column: Vec3,
    pub per_row: Vec3,
}

/// The BVHs in which the layers along a ray are found.
#[derive(Clone, Copy)]
pub(super) struct LayerBvhs<'a> {
    pub triangles: &'a Bvh<3>,
    pub decals: &'a Bvh<3>,
}

pub(crate) struct DeferredShader<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) view: &'a View,
    pub(super) coloring: Coloring,
    pub(super) cull: Cull,
    pub(super) field_colors: Option<FieldColors<'a>>,
    pub(super) exposure: Exposure,
    pub(super) normals: Normals<'a>,
    /// It is `None` where no material or colour of the file is shown.
    pub(super) base_colors: Option<BaseColors<'a>>,
    /// It is `None` where every surface takes the plain lighting.
    pub(super) finishes: Option<Finishes<'a>>,
    pub(super) see_through: SeeThrough<'a>,
    /// It is `None` where the picture sees through no triangle.
    pub(super) layer_bvhs: Option<LayerBvhs<'a>>,
    /// The position of a sample's ray at the reference depth.
    pub(super) ray_origin: Gradient,
    pub(super) ray_direction: Gradient,
    /// A sample's height at the reference depth, and its growth with each unit of depth.
    pub(super) sample_size: f32,
    pub(super) sample_growth: f32,
    /// The directions right, up and toward the observer.
    pub(super) basis: [Vec3; 3],
}

impl<'a> DeferredShader<'a> {
    /// The shader with the exposure that keeps the model readable against a background.
    pub fn against(self, theme: Theme) -> Self {
        if self.field_colors.is_some() {
            return self;
        }
        let exposure =
            self.base_colors.as_ref().map(|colors| Exposure::of(self.mesh, colors, theme));
        Self { exposure: exposure.unwrap_or(Exposure::NEUTRAL), ..self }
    }

    /// A vector in view space, with x to the right, y up and z toward the observer.
    #[inline(always)]
    pub(super) fn to_view_space<S: Simd>(&self, vector: Vec3x16<S>) -> Vec3x16<S> {
        let [right, up, toward] = self.basis;
        Vec3x16 { x: vector.dot_splat(right), y: vector.dot_splat(up), z: vector.dot_splat(toward) }
    }

    pub fn new(mesh: &'a Mesh, view: &'a View, shading: Shading, cull: Cull) -> Self {
        let needs = shading.needs();
        let shows_materials = needs.coloring == Coloring::Material;
        let see_through = SeeThrough::new(mesh, view, cull);
        let rays = [DVec2::ZERO, DVec2::X, DVec2::Y].map(|step| view.ray(step + 0.5));
        let gradient = |[first, right, down]: [DVec3; 3]| Gradient {
            at_first_sample: first.as_vec3(),
            per_column: (right - first).as_vec3(),
            per_row: (down - first).as_vec3(),
        };
        let samples_per_unit = view.pixels_per_unit.y.abs();
        Self {
            mesh,
            view,
            coloring: needs.coloring,
            exposure: Exposure::NEUTRAL,
            field_colors: if shows_materials { FieldColors::of(mesh) } else { None },
            cull,
            normals: match needs.normals {
                NormalSource::Flat => Normals::Flat,
                NormalSource::Smooth => Normals::ByVertex(mesh.vertex_normals()),
                NormalSource::FileOrCreased => {
                    Normals::ByCorner(mesh.scene.attribute(NORMAL), mesh.corner_normals())
                }
            },
            base_colors: if shows_materials { BaseColors::of(mesh) } else { None },
            // Reflections would change the colours by which a field is read.
            finishes: if shows_materials && mesh.field.is_none() {
                Finishes::of(mesh)
            } else {
                None
            },
            see_through,
            layer_bvhs: (shows_materials && see_through.is_possible())
                .then(|| LayerBvhs { triangles: mesh.bvh(), decals: mesh.decal_bvh() }),
            ray_origin: gradient(rays.map(|ray| ray.at(view.reference_depth))),
            ray_direction: gradient(rays.map(|ray| ray.direction)),
            sample_size: samples_per_unit.recip() as f32,
            sample_growth: (view.convergence() / samples_per_unit) as f32,
            basis: [view.basis[0], view.basis[1], -view.basis[2]].map(DVec3::as_vec3),
        }
    }
}
