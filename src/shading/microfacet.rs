//! The microfacet model of glTF's specification: the Trowbridge–Reitz (GGX) distribution, Smith's
//! height-correlated masking and Schlick's approximation of the Fresnel term.
//!
//! A surface's `alpha` is the square of its perceptual roughness. All vectors have unit length.

use fearless_simd::{f32x16, prelude::*};

use crate::geometry::simd::Vec3x16;

/// A normal map can turn a normal away from the observer. It then counts as grazing.
const MIN_COSINE: f32 = 0.02;

/// Sixteen points of a surface.
#[derive(Clone, Copy)]
pub(super) struct Microfacets<S: Simd> {
    pub normal: Vec3x16<S>,
    pub albedo: Vec3x16<S>,
    /// The reflectance at normal incidence of the part that is not metal.
    pub specular: Vec3x16<S>,
    pub metallic: f32x16<S>,
    pub roughness: f32x16<S>,
}

/// The shares of light from all around that leave toward the observer.
pub(super) struct Shares<S: Simd> {
    /// This share is mirrored by one microfacet.
    pub mirrored: Vec3x16<S>,
    /// This share is scattered under the surface or among several microfacets, and leaves
    /// diffusely.
    pub scattered: Vec3x16<S>,
}

impl<S: Simd> Microfacets<S> {
    #[inline(always)]
    pub fn cosine(&self, direction: Vec3x16<S>) -> f32x16<S> {
        self.normal.dot(direction).clamp(MIN_COSINE, 1.0)
    }

    #[inline(always)]
    fn head_on(&self) -> Vec3x16<S> {
        self.specular.lerp(self.albedo, self.metallic)
    }

    /// The reflectance at a grazing angle. It is 1 for all real matter, but a specular colour under
    /// 2% is a file's way of turning reflections off.
    #[inline(always)]
    fn grazing(&self) -> Vec3x16<S> {
        Vec3x16::repeat((self.specular.max_element() * 50.0).min(1.0))
    }

    /// The specular BRDF times π, for a light whose own size adds `spread` to alpha squared.
    #[inline(always)]
    pub fn brdf(&self, view: Vec3x16<S>, light: Vec3x16<S>, spread: f32) -> Vec3x16<S> {
        let alpha = self.roughness * self.roughness;
        let alpha_squared = (alpha * alpha + spread).min(1.0);
        let smoothness = -alpha_squared + 1.0;
        let half = (view + light).normalized();
        let (to_view, to_light, to_half) =
            (self.cosine(view), self.cosine(light), self.cosine(half));
        let denominator = -to_half * to_half * smoothness + 1.0;
        let distribution = alpha_squared / (denominator * denominator);
        let masking = to_light * (to_view * to_view * smoothness + alpha_squared).sqrt()
            + to_view * (to_light * to_light * smoothness + alpha_squared).sqrt();
        let slant = -view.dot(half) + 1.0;
        let fresnel = self.head_on().lerp(self.grazing(), slant * slant * slant * slant * slant);
        fresnel * (distribution / masking * 0.5)
    }

    /// The BRDF's half of the split-sum approximation (Karis 2013). The light that it loses by
    /// following only one bounce comes back as diffuse light, after Kulla and Conty (2017).
    #[inline(always)]
    pub fn shares(&self, view: Vec3x16<S>) -> Shares<S> {
        /// A least-squares fit to the integral, as rows for the powers of the slant and columns for
        /// those of the roughness. It is within 0.05 up to 84° from the normal.
        const LOSS: [[f32; 3]; 3] =
            [[-0.875, 3.321, -1.755], [0.21, 1.66, -1.99], [3.271, -10.678, 7.041]];
        /// This fits how roughness flattens the Fresnel term, to within 0.02.
        const FLATTENING: f32 = 34.0;
        let (slant, roughness) = (-self.cosine(view) + 1.0, self.roughness);
        let (alpha, slant_fourth) = (roughness * roughness, slant * slant * slant * slant);
        let by_roughness = [
            quadratic(LOSS[0], roughness),
            quadratic(LOSS[1], roughness),
            quadratic(LOSS[2], roughness),
        ];
        let lost = (((by_roughness[2] * slant + by_roughness[1]) * slant + by_roughness[0])
            * alpha)
            .max(0.0);
        let kept = -lost + 1.0;
        let schlick = slant_fourth * slant / (slant_fourth * alpha * roughness * FLATTENING + 1.0);
        // What the surface of a non-metal reflects does not reach the pigment under it.
        let on_top = self.specular.lerp(self.grazing(), schlick * kept).max_element();
        Shares {
            mirrored: self.head_on().lerp(self.grazing(), schlick) * kept,
            scattered: self.head_on() * lost
                + self.albedo * ((-self.metallic + 1.0) * (-on_top + 1.0)),
        }
    }
}

#[inline(always)]
fn quadratic<S: Simd>([constant, linear, square]: [f32; 3], x: f32x16<S>) -> f32x16<S> {
    (x * square + linear) * x + constant
}

#[cfg(test)]
mod tests {
    use std::f32::consts::{PI, TAU};

    use fearless_simd::{Level, dispatch};
    use glam::{Vec3, vec3};

    use super::*;
    use crate::geometry::simd::lane;

    /// A point whose normal is +z.
    #[derive(Clone, Copy, Debug)]
    struct Point {
        albedo: Vec3,
        metallic: f32,
        roughness: f32,
    }

    impl Point {
        fn lanes<S: Simd>(self, simd: S) -> Microfacets<S> {
            Microfacets {
                normal: Vec3x16::splat(simd, Vec3::Z),
                albedo: Vec3x16::splat(simd, self.albedo),
                specular: Vec3x16::splat(simd, Vec3::splat(0.04)),
                metallic: f32x16::splat(simd, self.metallic),
                roughness: f32x16::splat(simd, self.roughness),
            }
        }

        fn brdf(self, view: Vec3, light: Vec3) -> Vec3 {
            dispatch!(Level::new(), simd => {
                let (view, light) = (Vec3x16::splat(simd, view), Vec3x16::splat(simd, light));
                lane(&self.lanes(simd).brdf(view, light, 0.0).store(), 0) / PI
            })
        }

        /// The mirrored share and the scattered one.
        fn shares(self, view: Vec3) -> [Vec3; 2] {
            dispatch!(Level::new(), simd => {
                let shares = self.lanes(simd).shares(Vec3x16::splat(simd, view));
                [shares.mirrored, shares.scattered].map(|share| lane(&share.store(), 0))
            })
        }
    }

    fn direction(cosine: f32, azimuth: f32) -> Vec3 {
        (glam::Vec2::from_angle(azimuth) * (1.0 - cosine * cosine).sqrt()).extend(cosine)
    }

    #[test]
    fn the_brdf_has_the_values_of_the_gltf_specification() {
        let albedo = vec3(1.0, 0.5, 0.25);
        let at =
            |metallic, view, light| Point { albedo, metallic, roughness: 0.5 }.brdf(view, light);
        // Head-on, D = 1/(π α²) = 16/π and V = 1/4.
        assert!(at(1.0, Vec3::Z, Vec3::Z).abs_diff_eq(albedo * 4.0 / PI, 1e-5));
        assert!(at(0.0, Vec3::Z, Vec3::Z).abs_diff_eq(Vec3::splat(0.16 / PI), 1e-6));
        // Mirrored at 60°, V = 1/(2 √(19/64)) and F = 0.04 + 0.96/32.
        let found = at(0.0, direction(0.5, 0.0), direction(0.5, PI));
        assert!(found.abs_diff_eq(Vec3::splat(16.0 / PI * 4.0 / 19_f32.sqrt() * 0.07), 1e-5));
        // With the light at 60° and the view head-on, D = (1/16)/(π (19/64)²) and
        // V = 1/(1 + 2 √(19/64)).
        let found = at(1.0, Vec3::Z, direction(0.5, 1.0)).x;
        assert!((found - 256.0 / 361.0 / PI / (1.0 + 19_f32.sqrt() / 4.0)).abs() < 1e-5);
    }

    #[test]
    fn the_light_and_the_observer_can_change_places() {
        for index in 0..100 {
            let fraction = |step: f32| (index as f32 * step).fract();
            let point = Point {
                albedo: vec3(0.9, 0.6, 0.2),
                metallic: fraction(0.31),
                roughness: 0.2 + 0.8 * fraction(0.57),
            };
            let (a, b) =
                (direction(fraction(0.618), 0.0), direction(fraction(0.414), index as f32));
            let (there, back) = (point.brdf(a, b), point.brdf(b, a));
            assert!(there.abs_diff_eq(back, 1e-4 * there.max_element()), "{point:?}");
        }
    }

    #[test]
    fn the_mirrored_share_is_the_integral_of_the_brdf() {
        const STEPS: usize = 48;
        for (roughness, cosine) in [(0.5, 1.0), (0.5, 0.5), (0.7, 0.2), (0.8, 0.7), (1.0, 0.4)] {
            let point = Point { albedo: vec3(1.0, 0.5, 0.0), metallic: 1.0, roughness };
            let view = direction(cosine, 0.0);
            let middle = |step: usize| (step as f32 + 0.5) / STEPS as f32;
            let lights =
                (0..STEPS * STEPS).map(|at| direction(middle(at / STEPS), PI * middle(at % STEPS)));
            let sum: Vec3 = lights.map(|light| point.brdf(view, light) * light.z).sum();
            let (integral, [mirrored, _]) =
                (sum * TAU / (STEPS * STEPS) as f32, point.shares(view));
            assert!(integral.x <= 1.0, "{point:?}");
            assert!(mirrored.abs_diff_eq(integral, 0.04), "{point:?}: {mirrored} for {integral}");
        }
    }

    #[test]
    fn a_white_surface_in_a_white_furnace_neither_gains_nor_loses_light() {
        for index in 0..125 {
            let [metallic, roughness, cosine] =
                [1, 5, 25].map(|step| (index / step % 5) as f32 / 4.0);
            let point = Point { albedo: Vec3::ONE, metallic, roughness };
            let [mirrored, scattered] = point.shares(direction(cosine, 0.0));
            assert!(mirrored.min(scattered).min_element() >= 0.0, "{point:?} at {cosine}");
            assert!((mirrored + scattered).abs_diff_eq(Vec3::ONE, 1e-5), "{point:?} at {cosine}");
        }
    }
}
