//! A material's finish at a point: its reflectance, roughness and occlusion, and its tilted normal.

use glam::{Vec3, Vec4};

use super::base_color::{Appearance, BaseColors, SampleLanes};
use super::bump::MappedBump;
use crate::geometry::simd::{LANES, Vec3Lanes, lane, lanes_in, set_lane};
use crate::mesh::Mesh;
use crate::scene::attributes::Lookup;
use crate::scene::material::{Factor, Finish, Reflectance, ScalarMap, TextureUse};
use crate::scene::tangents::TANGENT;

/// The reflectance at normal incidence for an index of refraction of 1.5, which glTF assumes.
const DIELECTRIC: Vec3 = Vec3::splat(0.04);

/// The finishes of sixteen samples.
#[derive(Default)]
pub(super) struct FinishLanes {
    /// The lanes whose material has a finish.
    pub chosen: u64,
    /// The reflectance at normal incidence of the part that is not metal.
    pub specular: Vec3Lanes,
    pub metallic: [f32; LANES],
    pub roughness: [f32; LANES],
    /// The share of the light that baked occlusion lets through.
    pub unoccluded: [f32; LANES],
    /// The shading normals, in mesh space.
    pub normal: Vec3Lanes,
}

/// One lane of [`FinishLanes`], without its normal.
#[derive(Clone, Copy)]
struct PointFinish {
    specular: Vec3,
    metallic: f32,
    roughness: f32,
    unoccluded: f32,
}

/// A mesh of which some material has a finish.
#[derive(Clone, Copy)]
pub(super) struct Finishes<'a> {
    mesh: &'a Mesh,
    base_colors: BaseColors<'a>,
    tangents: Lookup<'a, Vec3>,
}

impl<'a> Finishes<'a> {
    pub fn of(mesh: &'a Mesh) -> Option<Self> {
        if mesh.scene.materials.iter().all(|material| material.finish.is_none()) {
            return None;
        }
        Some(Self {
            mesh,
            base_colors: BaseColors::of(mesh)?,
            tangents: mesh.scene.attribute(TANGENT),
        })
    }

    /// The finishes of the chosen lanes, whose normals and sides are those of their fragments.
    #[inline(never)]
    pub fn at_lanes(
        &self,
        samples: &SampleLanes,
        chosen: u64,
        normal: Vec3Lanes,
        sides: [f32; LANES],
    ) -> FinishLanes {
        let mut lanes = FinishLanes { normal, ..FinishLanes::default() };
        for (triangle, run) in samples.runs(chosen) {
            let Some(appearance) = self.base_colors.appearance(triangle) else { continue };
            let Some(finish) = appearance.material.and_then(|material| material.finish.as_deref())
            else {
                continue;
            };
            lanes.chosen |= run;
            let is_uniform = finish.textures().next().is_none();
            let uniform = is_uniform.then(|| finish_at(finish, &appearance, Vec3::X, 0.0));
            let bump = finish.bump.as_ref().and_then(|bump| {
                let positions = self.mesh.positions.of(appearance.vertices());
                let tangents = appearance.at_corners(&self.tangents);
                MappedBump::new(bump, positions, appearance.mapping(bump.texture()), tangents)
            });
            for index in lanes_in(run) {
                let (barycentric, footprint) =
                    (samples.barycentric_of(index), samples.footprint[index]);
                let found = uniform
                    .unwrap_or_else(|| finish_at(finish, &appearance, barycentric, footprint));
                set_lane(&mut lanes.specular, index, found.specular);
                lanes.metallic[index] = found.metallic;
                lanes.roughness[index] = found.roughness;
                lanes.unoccluded[index] = found.unoccluded;
                if let Some(bump) = &bump {
                    let tilted =
                        bump.tilt(lane(&normal, index), sides[index], barycentric, footprint);
                    set_lane(&mut lanes.normal, index, tilted);
                }
            }
        }
        lanes
    }
}

fn finish_at(
    finish: &Finish,
    appearance: &Appearance,
    barycentric: Vec3,
    footprint: f32,
) -> PointFinish {
    let mut maps = MapReader { appearance, barycentric, footprint, last: None };
    let (specular, metallic) = match &finish.reflectance {
        Reflectance::Metallic(metallic) => (DIELECTRIC, maps.factor(metallic)),
        Reflectance::Specular { color, texture: None } => (*color, 0.0),
        Reflectance::Specular { color, texture: Some(texture) } => {
            (color * maps.texel(texture).truncate(), 0.0)
        }
    };
    let roughness = finish.roughness.perceptual(maps.factor(finish.roughness.factor()));
    let unoccluded = match &finish.occlusion {
        Some(occlusion) => 1.0 + occlusion.strength * (maps.scalar(&occlusion.map) - 1.0),
        None => 1.0,
    };
    PointFinish { specular, metallic, roughness, unoccluded }
}

/// Reads maps at one sample. Several often share the channels of one image, which is read once.
struct MapReader<'a> {
    appearance: &'a Appearance<'a>,
    barycentric: Vec3,
    footprint: f32,
    last: Option<(&'a TextureUse, Vec4)>,
}

impl<'a> MapReader<'a> {
    fn texel(&mut self, texture: &'a TextureUse) -> Vec4 {
        let texel = match self.last {
            Some((last, texel)) if last.is_same(texture) => texel,
            _ => self.appearance.sample(texture, self.barycentric, self.footprint),
        };
        self.last = Some((texture, texel));
        texel
    }

    fn scalar(&mut self, map: &'a ScalarMap) -> f32 {
        self.texel(&map.texture).dot(map.weights)
    }

    fn factor(&mut self, factor: &'a Factor) -> f32 {
        factor.value * factor.map.as_ref().map_or(1.0, |map| self.scalar(map))
    }
}
