//! A surface's own colour at a point, before any light: material, texture and vertex colours.

use glam::{Vec2, Vec3, Vec4};

use super::sampler::{self, Mapping};
use crate::color::{Rgba, srgb_to_linear};
use crate::geometry::simd::{LANES, Vec3Lanes, lanes_in, set_lane};
use crate::mesh::Mesh;
use crate::scene::attributes::{COLOR, Lookup, UV_SETS};
use crate::scene::material::{Alpha, BlendMode, Lighting, Material, Paint, ScalarMap, TextureUse};

/// The linear colour of a surface that the file gives none.
pub(super) const DEFAULT_COLOR: Vec3 = Vec3::splat(0.68);
/// How much of clear glass is drawn, there being no refraction to show it by.
const GLASS_OPACITY: f32 = 0.3;
/// An unlit black gives off this light, too faint to see, so that it is not taken for a lit black.
const FAINTEST: Vec3 = Vec3::splat(1e-6);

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

/// The base colours of sixteen samples.
#[derive(Default)]
pub(super) struct BaseColorLanes {
    pub albedo: Vec3Lanes,
    pub emissive: Vec3Lanes,
    pub alpha: [f32; LANES],
}

/// Where sixteen samples fall, as [`BaseColors::at`] takes it.
pub(super) struct SampleLanes {
    pub triangles: [u32; LANES],
    /// The barycentric coordinates of the second and third corners.
    pub barycentric: [[f32; LANES]; 2],
    pub footprint: [f32; LANES],
}

impl SampleLanes {
    /// Each run of chosen lanes that see one triangle: the triangle, and those lanes.
    #[inline(always)]
    pub fn runs(&self, mut chosen: u64) -> impl Iterator<Item = (u32, u64)> {
        std::iter::from_fn(move || {
            let first = lanes_in(chosen).next()?;
            let (triangle, rest) = (self.triangles[first], &self.triangles[first..]);
            let length = rest.iter().take_while(|&&other| other == triangle).count();
            let run = chosen & ((1 << (first + length)) - 1);
            chosen &= !run;
            Some((triangle, run))
        })
    }

    #[inline(always)]
    pub fn barycentric_of(&self, lane: usize) -> Vec3 {
        let [u, v] = &self.barycentric;
        Vec3::new(1.0 - u[lane] - v[lane], u[lane], v[lane])
    }
}

/// A mesh with the attributes that colour it.
#[derive(Clone, Copy)]
pub(super) struct BaseColors<'a> {
    mesh: &'a Mesh,
    colors: Lookup<'a, Rgba>,
    uv_sets: [Lookup<'a, Vec2>; UV_SETS.len()],
}

impl<'a> BaseColors<'a> {
    /// It is `None` where every triangle has the default colour.
    pub fn of(mesh: &'a Mesh) -> Option<Self> {
        let colors = mesh.scene.attribute(COLOR);
        let uv_sets = UV_SETS.map(|key| mesh.scene.attribute(key));
        let is_plain =
            mesh.scene.materials.is_empty() && colors.is_empty() && mesh.section.is_none();
        (!is_plain).then_some(Self { mesh, colors, uv_sets })
    }

    /// The colour at barycentric coordinates of a triangle's spanning corners. The sample covers
    /// the fraction `footprint` of the triangle that those corners make.
    pub fn at(&self, triangle: u32, barycentric: Vec3, footprint: f32) -> BaseColor {
        self.appearance(triangle)
            .map_or(BaseColor::CAP, |appearance| appearance.at(barycentric, footprint))
    }

    /// The colours of the chosen lanes. The others are clear.
    #[inline(never)]
    pub fn at_lanes(&self, samples: &SampleLanes, chosen: u64) -> BaseColorLanes {
        let mut colors = BaseColorLanes::default();
        let mut set = |lane: usize, color: BaseColor| {
            set_lane(&mut colors.albedo, lane, color.albedo);
            set_lane(&mut colors.emissive, lane, color.emissive);
            colors.alpha[lane] = color.alpha;
        };
        for (triangle, run) in samples.runs(chosen) {
            match self.appearance(triangle) {
                Some(appearance) if !appearance.is_uniform() => {
                    for lane in lanes_in(run) {
                        set(
                            lane,
                            appearance.at(samples.barycentric_of(lane), samples.footprint[lane]),
                        );
                    }
                }
                uniform => {
                    let color =
                        uniform.map_or(BaseColor::CAP, |appearance| appearance.at(Vec3::X, 0.0));
                    lanes_in(run).for_each(|lane| set(lane, color));
                }
            }
        }
        colors
    }

    /// It is `None` for a triangle of a section's cap.
    #[inline(always)]
    pub fn appearance(&self, triangle: u32) -> Option<Appearance<'_>> {
        let (scene, face) = (&self.mesh.scene, self.mesh.face_of(triangle)?);
        let corners = self.mesh.spanning_corners(triangle)?;
        let corners =
            corners.map(|corner| (corner as usize, scene.faces.corners()[corner as usize]));
        Some(Appearance {
            material: scene.material(scene.face_styles.get(face)),
            colors: corners.map(|(corner, vertex)| self.colors.at_corner(face, corner, vertex)),
            uv_sets: &self.uv_sets,
            face,
            corners,
        })
    }
}

/// What colours one triangle.
pub(super) struct Appearance<'a> {
    pub material: Option<&'a Material>,
    colors: [Option<Rgba>; 3],
    uv_sets: &'a [Lookup<'a, Vec2>],
    face: usize,
    /// Each corner's index, and its vertex.
    corners: [(usize, u32); 3],
}

impl Appearance<'_> {
    fn is_uniform(&self) -> bool {
        let [a, b, c] = self.colors;
        a == b && b == c && !self.material.is_some_and(Material::has_textures)
    }

    fn at(&self, barycentric: Vec3, footprint: f32) -> BaseColor {
        let Some(material) = self.material else {
            let color = self.vertex_color(barycentric, DEFAULT_COLOR.extend(1.0), Rgba::to_linear);
            return BaseColor {
                albedo: color.truncate(),
                emissive: Vec3::ZERO,
                alpha: color.w.min(1.0),
            };
        };
        let sample = |texture: &TextureUse| self.sample(texture, barycentric, footprint);
        let factor = |texture: &Option<TextureUse>| texture.as_ref().map_or(Vec4::ONE, sample);
        let scalar = |map: &Option<ScalarMap>| {
            map.as_ref().map_or(1.0, |map| sample(&map.texture).dot(map.weights))
        };

        let mut color = material.color * factor(&material.texture);
        if material.coats.is_empty() {
            color *= self.vertex_color(barycentric, Vec4::ONE, Rgba::to_linear);
        }
        let (mut albedo, opacity) = (color.truncate(), color.w * scalar(&material.opacity_map));
        for coat in &material.coats {
            let paint = match &coat.paint {
                Paint::Texture(texture) => sample(texture),
                Paint::VertexColors => {
                    let srgb = self.vertex_color(barycentric, Vec4::ZERO, Rgba::to_fractions);
                    srgb.truncate().map(srgb_to_linear).extend(srgb.w.min(1.0))
                }
            };
            albedo = match coat.blend {
                BlendMode::Mix => albedo.lerp(paint.truncate(), paint.w),
                BlendMode::Multiply => albedo * paint.truncate(),
            };
        }
        let coverage = match material.alpha {
            Alpha::Opaque => 1.0,
            Alpha::Cutout(cutoff) => f32::from(opacity >= cutoff),
            Alpha::Blend => opacity.clamp(0.0, 1.0),
        };
        let transmission = material.transmission * scalar(&material.transmission_map);
        let alpha = coverage * (1.0 - (1.0 - GLASS_OPACITY) * transmission);
        match material.lighting {
            Lighting::Lit => {
                let emissive = material.emissive * factor(&material.emissive_texture).truncate();
                BaseColor { albedo, emissive, alpha }
            }
            Lighting::Unlit => {
                BaseColor { albedo: Vec3::ZERO, emissive: albedo.max(FAINTEST), alpha }
            }
            Lighting::Outline => BaseColor { albedo: Vec3::ZERO, emissive: Vec3::ZERO, alpha: 0.0 },
        }
    }

    #[inline(always)]
    fn vertex_color(
        &self,
        barycentric: Vec3,
        missing: Vec4,
        decode: impl Fn(Rgba) -> Vec4,
    ) -> Vec4 {
        let [a, b, c] = self.colors.map(|color| color.map_or(missing, &decode));
        // In this form a channel that the corners share is kept exactly.
        (a + (b - a) * barycentric.y + (c - a) * barycentric.z).max(Vec4::ZERO)
    }

    pub fn vertices(&self) -> [u32; 3] {
        self.corners.map(|(_, vertex)| vertex)
    }

    #[inline(always)]
    pub fn at_corners<T: Copy + Default>(&self, attribute: &Lookup<T>) -> [Option<T>; 3] {
        self.corners.map(|(corner, vertex)| attribute.at_corner(self.face, corner, vertex))
    }

    #[inline(always)]
    pub fn mapping(&self, texture: &TextureUse) -> Mapping {
        Mapping(self.at_corners(&self.uv_sets[texture.uv_set]).map(Option::unwrap_or_default))
    }

    pub fn sample(&self, texture: &TextureUse, barycentric: Vec3, footprint: f32) -> Vec4 {
        sampler::sample(texture, self.mapping(texture).patch(barycentric, footprint))
    }
}
