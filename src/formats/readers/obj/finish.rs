//! The statements of an MTL material that make its finish: Phong's specular terms, the PBR extension,
//! and bump maps.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::texture_map::TextureMap;
use crate::color::LUMINANCE;
use crate::formats::context::Context;
use crate::formats::convert::colors;
use crate::formats::diagnostics::Result;
use crate::formats::text::Scanner;
use crate::scene::material::{Bump, Factor, Finish, Reflectance, Roughness, ScalarMap};

/// The exponent of a highlight for which the file gives none.
const DEFAULT_EXPONENT: f32 = 30.0;

/// Blender gives some of Phong's terms the meanings of its own materials.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    #[default]
    Wavefront,
    Blender,
}

impl Dialect {
    pub fn of(library: &[u8]) -> Self {
        if library.starts_with(b"# Blender") { Self::Blender } else { Self::Wavefront }
    }
}

/// What `illum` says of reflections.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Illumination {
    Diffuse,
    #[default]
    Highlight,
    Mirror,
}

/// A number and its map, of which either may be missing.
#[derive(Default)]
struct Term {
    value: Option<f32>,
    map: Option<TextureMap>,
}

impl Term {
    /// The map multiplies the number, or `full` if that is missing or 0.
    fn load(&self, full: f32, context: &mut Context) -> Option<Factor> {
        match load_scalar(&self.map, context) {
            None => self.value.map(Factor::constant),
            map => {
                Some(Factor { value: self.value.filter(|&value| value > 0.0).unwrap_or(full), map })
            }
        }
    }
}

#[derive(Default)]
pub(super) struct FinishDefinition {
    dialect: Dialect,
    illumination: Illumination,
    specular: Option<Vec3>,
    specular_map: Option<TextureMap>,
    exponent: Term,
    roughness: Term,
    metallic: Term,
    /// Blender writes its metallic term as `Ka` and `map_refl`, unless it uses the PBR extension.
    blender_metallic: Term,
    normal_map: Option<TextureMap>,
    bump_map: Option<TextureMap>,
}

impl FinishDefinition {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, ..Self::default() }
    }

    /// Reads a statement, and says whether it is one of the finish's.
    pub fn set(
        &mut self,
        keyword: &[u8],
        scanner: &mut Scanner,
        library: &Arc<Path>,
    ) -> Result<bool> {
        let is_blender = self.dialect == Dialect::Blender;
        let fraction = |scanner: &mut Scanner| scanner.number("a fraction").map(colors::fraction);
        match keyword {
            b"illum" => {
                self.illumination = match scanner.number("an illumination model")? as u8 {
                    0 | 1 => Illumination::Diffuse,
                    3 | 5 | 8 => Illumination::Mirror,
                    6 if is_blender => Illumination::Mirror,
                    // The other models that reflect are glass, and Maya writes 4 for everything.
                    _ => Illumination::Highlight,
                }
            }
            b"ks" => self.specular = Some(specular(scanner)?),
            b"ns" => self.exponent.value = Some((scanner.number("an exponent")? as f32).max(0.0)),
            b"pr" => self.roughness.value = Some(fraction(scanner)?),
            b"pm" => self.metallic.value = Some(fraction(scanner)?),
            b"ka" if is_blender => self.blender_metallic.value = Some(fraction(scanner)?),
            b"map_ks" => self.specular_map = TextureMap::parse(scanner, library),
            b"map_ns" => self.exponent.map = TextureMap::parse(scanner, library),
            b"map_pr" => self.roughness.map = TextureMap::parse(scanner, library),
            b"map_pm" => self.metallic.map = TextureMap::parse(scanner, library),
            b"refl" | b"map_refl" if is_blender => {
                self.blender_metallic.map = TextureMap::parse(scanner, library)
            }
            b"norm" | b"map_kn" => self.normal_map = TextureMap::parse(scanner, library),
            b"bump" | b"map_bump" => self.bump_map = TextureMap::parse(scanner, library),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn maps(&self) -> [&Option<TextureMap>; 7] {
        let [exponent, roughness, metallic, blender_metallic] =
            [&self.exponent, &self.roughness, &self.metallic, &self.blender_metallic]
                .map(|term| &term.map);
        [
            exponent,
            roughness,
            metallic,
            blender_metallic,
            &self.specular_map,
            &self.normal_map,
            &self.bump_map,
        ]
    }

    pub fn load(&self, context: &mut Context) -> Finish {
        Finish {
            reflectance: self.reflectance(context),
            roughness: self.roughness(context),
            bump: self.bump(context),
            occlusion: None,
        }
    }

    fn reflectance(&self, context: &mut Context) -> Reflectance {
        let blender = &self.blender_metallic;
        let is_mirror = self.illumination == Illumination::Mirror;
        let mut metallic = self.metallic.load(1.0, context);
        if metallic.is_none() && (is_mirror || blender.map.is_some()) {
            metallic = blender.load(1.0, context);
        }
        if metallic.is_some() || self.roughness.value.is_some() || self.roughness.map.is_some() {
            return Reflectance::Metallic(metallic.unwrap_or(Factor::constant(0.0)));
        }
        if self.illumination == Illumination::Diffuse {
            return Reflectance::phong(Vec3::ZERO, None);
        }
        let texture = self.specular_map.as_ref().and_then(|map| map.load(context));
        let color = match self.specular {
            Some(Vec3::ZERO) | None if texture.is_some() => Vec3::ONE,
            other => other.unwrap_or(Vec3::ZERO),
        };
        if is_mirror {
            Reflectance::Specular { color, texture }
        } else {
            Reflectance::phong(color, texture)
        }
    }

    fn roughness(&self, context: &mut Context) -> Roughness {
        /// MTL's exponents run to this.
        const MAX_EXPONENT: f32 = 1000.0;
        if let Some(roughness) = self.roughness.load(1.0, context) {
            return Roughness::Perceptual(roughness);
        }
        let exponent = self.exponent.load(MAX_EXPONENT, context);
        let exponent = exponent.unwrap_or(Factor::constant(DEFAULT_EXPONENT));
        match (self.dialect, &exponent.map) {
            (Dialect::Wavefront, _) => Roughness::Exponent(exponent),
            (Dialect::Blender, Some(_)) => Roughness::Perceptual(Factor { value: 1.0, ..exponent }),
            (Dialect::Blender, None) => {
                Roughness::Glossiness(Factor::constant((exponent.value / MAX_EXPONENT).sqrt()))
            }
        }
    }

    fn bump(&self, context: &mut Context) -> Option<Bump> {
        if let Some(map) = &self.normal_map
            && let Some(texture) = map.load(context)
        {
            return Some(Bump::normals(texture, map.bump_multiplier()));
        }
        let map = self.bump_map.as_ref()?;
        let (texture, scale) = (map.load(context)?, map.bump_multiplier());
        Some(match (Bump::of_image(texture, scale), map.channel()) {
            (Bump::Heights { map, scale }, Some(weights)) => {
                Bump::Heights { map: ScalarMap { weights, ..map }, scale }
            }
            (bump, _) => bump,
        })
    }
}

/// The map reads the channel that it names, or else the image's brightness.
fn load_scalar(map: &Option<TextureMap>, context: &mut Context) -> Option<ScalarMap> {
    let map = map.as_ref()?;
    Some(ScalarMap::new(map.load(context)?, map.channel().unwrap_or(LUMINANCE)))
}

/// A colour as it is written. One number is a grey.
pub(super) fn rgb(scanner: &mut Scanner) -> Result<DVec3> {
    let red = scanner.number("a colour")?;
    Ok(DVec3::new(red, scanner.try_number().unwrap_or(red), scanner.try_number().unwrap_or(red)))
}

/// Unlike `Kd` it is a strength, and so is not decoded from sRGB.
fn specular(scanner: &mut Scanner) -> Result<Vec3> {
    let color = rgb(scanner)?;
    Ok(Vec3::from_array((color / color.max_element().max(1.0)).to_array().map(colors::fraction)))
}
