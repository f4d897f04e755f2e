//! MTL, the material libraries of OBJ files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, DVec2, DVec3, Vec3};

use crate::diagnostic::Place;
use crate::formats::context::Context;
use crate::formats::context::images;
use crate::formats::convert::colors;
use crate::formats::diagnostics::{Result, in_file, with_prefix};
use crate::formats::input::Input;
use crate::formats::text::{self, Scanner};
use crate::scene::material::{Alpha, Material, TextureUse, Wrap};

/// A material as its library states it. Its textures are read only if the model uses it.
#[derive(Default)]
pub(super) struct MaterialDefinition {
    diffuse: Option<Vec3>,
    emissive: Option<Vec3>,
    dissolve: Option<f64>,
    transparency: Option<f64>,
    diffuse_map: Option<TextureMap>,
    emissive_map: Option<TextureMap>,
    has_alpha_map: bool,
}

struct TextureMap {
    name: String,
    library: Arc<Path>,
    place: Place,
    transform: Affine2,
    wrap: Wrap,
}

#[derive(Default)]
pub(super) struct Libraries {
    pub definitions: HashMap<String, MaterialDefinition>,
    read: Vec<PathBuf>,
    pub any_missing: bool,
}

impl Libraries {
    /// Reads what one `mtllib` line names: one file whose name may hold blanks, or several.
    pub fn add(&mut self, line: &str, place: Place, context: &mut Context) {
        let names = match context.find_companion(line, None) {
            Ok(_) => vec![line],
            Err(_) => split_names(line),
        };
        for name in names {
            let found = context.find_companion(name, None);
            if let Err(error) = found.and_then(|path| self.read(path, context)) {
                self.any_missing = true;
                context.warn(with_prefix("left out a material library", error).at(place));
            }
        }
    }

    fn read(&mut self, path: PathBuf, context: &mut Context) -> Result<()> {
        if self.read.contains(&path) {
            return Ok(());
        }
        let bytes = context.read_companion(&path)?;
        let mut input = Input::of_bytes(bytes.into(), *context.limits(), context.progress());
        text::to_ascii_compatible(&mut input)?;
        self.parse(&input.rest()?, &path.as_path().into(), context);
        self.read.push(path);
        Ok(())
    }

    fn parse(&mut self, library: &[u8], path: &Arc<Path>, context: &mut Context) {
        let mut scanner = Scanner::new(library);
        let mut current = None;
        while scanner.find_word() {
            match scanner.keyword(&mut [0; 16]) {
                b"newmtl" => {
                    let name = text::decode(scanner.phrase()).into_owned();
                    current = Some(self.definitions.entry(name).or_default());
                }
                keyword => {
                    if let Some(definition) = &mut current
                        && let Err(error) = definition.set(keyword, &mut scanner, path)
                    {
                        let warning = with_prefix("left out this line", error);
                        context.warn(in_file(&path.display().to_string(), warning));
                    }
                }
            }
            scanner.next_line();
        }
    }
}

fn split_names(line: &str) -> Vec<&str> {
    let lower = line.to_ascii_lowercase();
    let ends = lower.match_indices(".mtl").map(|(at, found)| at + found.len());
    let ends = ends.filter(|&end| line[end..].starts_with([' ', '\t'])).chain([line.len()]);
    ends.scan(0, |start, end| Some(line[std::mem::replace(start, end)..end].trim())).collect()
}

impl MaterialDefinition {
    fn set(&mut self, keyword: &[u8], scanner: &mut Scanner, library: &Arc<Path>) -> Result<()> {
        match keyword {
            b"kd" => self.diffuse = Some(color(scanner, BYTE_LEVEL)?),
            b"ke" => self.emissive = Some(color(scanner, f64::INFINITY)?),
            b"d" => self.dissolve = Some(scanner.number("an opacity")?),
            b"tr" => self.transparency = Some(scanner.number("a transparency")?),
            b"map_kd" => self.diffuse_map = TextureMap::parse(scanner, library),
            b"map_ke" => self.emissive_map = TextureMap::parse(scanner, library),
            b"map_d" => self.has_alpha_map = true,
            _ => {}
        }
        Ok(())
    }

    pub fn material(&self, context: &mut Context) -> Material {
        let texture = self.diffuse_map.as_ref().and_then(|map| map.load(context));
        let emissive_texture = self.emissive_map.as_ref().and_then(|map| map.load(context));
        let diffuse = match self.diffuse {
            // Some exporters write black for "the texture alone".
            Some(Vec3::ZERO) | None if texture.is_some() => Vec3::ONE,
            Some(Vec3::ZERO) if self.diffuse_map.is_some() => colors::NEUTRAL,
            other => other.unwrap_or(colors::NEUTRAL),
        };
        // `Tr 1` comes from exporters that take it for opacity.
        let from_transparency = self.transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr);
        let opacity = self.dissolve.or(from_transparency).unwrap_or(1.0);
        let mut material = Material::plain(diffuse.extend(colors::fraction(opacity)));
        if self.has_alpha_map && texture.is_some() && material.alpha == Alpha::Opaque {
            material.alpha = Alpha::Cutout(0.5);
        }
        let emissive = match (&self.emissive_map, &emissive_texture) {
            (None, _) => self.emissive.unwrap_or(Vec3::ZERO),
            (Some(_), Some(_)) => self.emissive.filter(|&ke| ke != Vec3::ZERO).unwrap_or(Vec3::ONE),
            (Some(_), None) => Vec3::ZERO,
        };
        Material { texture, emissive, emissive_texture, ..material }
    }
}

/// A diffuse channel this high means that the exporter counts to 255. A lamp may be any strength.
const BYTE_LEVEL: f64 = 16.0;

/// One number is a grey. A colour that is too bright keeps its hue. The result is linear.
fn color(scanner: &mut Scanner, byte_level: f64) -> Result<Vec3> {
    let red = scanner.number("a colour")?;
    let color =
        DVec3::new(red, scanner.try_number().unwrap_or(red), scanner.try_number().unwrap_or(red));
    let brightest = color.max_element();
    let color = if (1.0..byte_level).contains(&brightest) { color / brightest } else { color };
    let mut unscaled = colors::UnscaledColors::default();
    unscaled.set(0, &color.to_array(), colors::Spelling::Integers);
    Ok(unscaled.finish().get(0).unwrap_or_default().to_linear().truncate())
}

impl TextureMap {
    /// Parses the options, and then a file name that may hold blanks.
    fn parse(scanner: &mut Scanner, library: &Arc<Path>) -> Option<Self> {
        let (mut scale, mut offset, mut wrap) = (DVec2::ONE, DVec2::ZERO, Wrap::Repeat);
        let pair = |scanner: &mut Scanner, default: DVec2| {
            let [u, v, _] = [(); 3].map(|()| scanner.try_number());
            let pair = DVec2::new(u.unwrap_or(default.x), v.unwrap_or(default.y));
            if pair.as_vec2().is_finite() { pair } else { default }
        };
        loop {
            let mut ahead = *scanner;
            match ahead.keyword(&mut [0; 16]) {
                b"-s" => scale = pair(&mut ahead, DVec2::ONE),
                b"-o" => offset = pair(&mut ahead, DVec2::ZERO),
                b"-t" | b"-mm" => _ = pair(&mut ahead, DVec2::ZERO),
                b"-clamp" => {
                    if ahead.keyword(&mut [0; 16]) == b"on" {
                        wrap = Wrap::Clamp;
                    }
                }
                b"-blendu" | b"-blendv" | b"-bm" | b"-boost" | b"-cc" | b"-colorspace"
                | b"-imfchan" | b"-texres" | b"-type" => _ = ahead.word(),
                _ => break,
            }
            *scanner = ahead;
        }
        let name = text::decode(scanner.phrase()).into_owned();
        let transform =
            Affine2::from_scale_angle_translation(scale.as_vec2(), 0.0, offset.as_vec2());
        let (library, place) = (library.clone(), scanner.place());
        (!name.is_empty()).then_some(Self { name, library, place, transform, wrap })
    }

    fn load(&self, context: &mut Context) -> Option<TextureUse> {
        match context.texture_file(&self.name, Some(&self.library)) {
            Ok(texture) => {
                let upright = images::from_bottom_left(texture);
                let transform = upright.transform * self.transform;
                Some(TextureUse { transform, wrap: [self.wrap; 2], ..upright })
            }
            Err(error) => {
                let warning = with_prefix("left out a texture", error).at(self.place);
                context.warn(in_file(&self.library.display().to_string(), warning));
                None
            }
        }
    }
}
