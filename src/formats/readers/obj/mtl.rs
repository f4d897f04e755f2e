//! MTL, the material libraries of OBJ files.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

use super::finish::{Dialect, FinishDefinition, rgb};
use super::texture_map::TextureMap;
use crate::diagnostic::Place;
use crate::formats::context::Context;
use crate::formats::convert::colors;
use crate::formats::convert::unscaled_colors::{Spelling, UnscaledColors};
use crate::formats::diagnostics::{Result, in_file, with_prefix};
use crate::formats::input::Input;
use crate::formats::text::{self, Scanner};
use crate::scene::material::Material;
use crate::scene::texture::Channels;

/// A material as its library states it. Its textures are read only if the model uses it.
#[derive(Default)]
pub(super) struct MaterialDefinition {
    diffuse: Option<Vec3>,
    emissive: Option<Vec3>,
    dissolve: Option<f64>,
    transparency: Option<f64>,
    diffuse_map: Option<TextureMap>,
    emissive_map: Option<TextureMap>,
    opacity_map: Option<TextureMap>,
    finish: FinishDefinition,
    has_ambient_map: bool,
    /// Whether a transmission filter is given that is neither black nor white.
    has_filter: bool,
    omitted: BTreeSet<&'static str>,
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
        let (mut current, dialect) = (None, Dialect::of(library));
        while scanner.find_word() {
            match scanner.keyword(&mut [0; 16]) {
                b"newmtl" => {
                    let name = text::decode(scanner.phrase()).into_owned();
                    // The first definition of a name wins.
                    current = match self.definitions.entry(name) {
                        Entry::Vacant(entry) => Some(entry.insert(MaterialDefinition {
                            finish: FinishDefinition::new(dialect),
                            ..MaterialDefinition::default()
                        })),
                        Entry::Occupied(_) => None,
                    };
                }
                keyword => {
                    if let Some(definition) = &mut current
                        && let Err(error) = definition.set(keyword, &mut scanner, path)
                    {
                        let warning = with_prefix("left out this line", error);
                        context.warn(in_file(&context.name_of(path), warning));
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
        if self.finish.set(keyword, scanner, library)? {
            return Ok(());
        }
        match keyword {
            b"kd" => self.diffuse = Some(color(scanner, BYTE_LEVEL)?),
            b"ke" => self.emissive = Some(color(scanner, f64::INFINITY)?),
            b"d" => self.dissolve = Some(scanner.number("an opacity")?),
            b"tr" => self.transparency = Some(scanner.number("a transparency")?),
            b"map_kd" => self.diffuse_map = TextureMap::parse(scanner, library),
            b"map_ke" => self.emissive_map = TextureMap::parse(scanner, library),
            b"map_d" => self.opacity_map = TextureMap::parse(scanner, library),
            b"map_ka" => self.has_ambient_map = true,
            // Exporters write both black and white for a surface that lets no light through.
            b"tf" | b"kt" => {
                self.has_filter = color(scanner, BYTE_LEVEL)
                    .is_ok_and(|filter| filter != Vec3::ZERO && filter != Vec3::ONE)
            }
            b"map_tr" => _ = self.omitted.insert("map_Tr"),
            b"decal" => _ = self.omitted.insert("decal"),
            b"disp" | b"map_disp" => _ = self.omitted.insert("disp"),
            b"refl" | b"map_refl" => _ = self.omitted.insert("refl"),
            b"ps" => self.leave_out_unless_zero("Ps", scanner),
            b"pc" => self.leave_out_unless_zero("Pc", scanner),
            b"aniso" => self.leave_out_unless_zero("aniso", scanner),
            b"map_ps" => _ = self.omitted.insert("map_Ps"),
            _ => {}
        }
        Ok(())
    }

    /// Exporters write each term of the PBR extension, even if it is 0.
    fn leave_out_unless_zero(&mut self, name: &'static str, scanner: &mut Scanner) {
        if scanner.try_number() != Some(0.0) {
            self.omitted.insert(name);
        }
    }

    /// Adds the statements and options that change the material's look, and that the picture lacks.
    pub fn list_omitted(&self, omitted: &mut BTreeSet<&'static str>) {
        omitted.extend(&self.omitted);
        let maps = [&self.diffuse_map, &self.emissive_map, &self.opacity_map];
        for map in maps.into_iter().chain(self.finish.maps()).flatten() {
            omitted.extend(map.omitted());
        }
        if self.has_ambient_map && self.diffuse_map.is_none() {
            omitted.insert("map_Ka");
        }
        // With an opacity below 1, the filter mostly repeats it.
        if self.has_filter && self.opacity() == 1.0 {
            omitted.insert("Tf");
        }
    }

    fn opacity(&self) -> f32 {
        // `Tr 1` comes from exporters that take it for opacity.
        let from_transparency = self.transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr);
        match colors::fraction(self.dissolve.or(from_transparency).unwrap_or(1.0)) {
            // Some exporters write 0 for "the map alone".
            0.0 if self.opacity_map.is_some() => 1.0,
            opacity => opacity,
        }
    }

    fn add_opacity_map(&self, material: &mut Material, context: &mut Context) {
        if let Some(map) = &self.opacity_map
            && let Some(mask) = map.load(context)
        {
            material.set_opacity_map(mask, map.channel());
        }
    }

    pub fn material(&self, context: &mut Context) -> Material {
        let mut texture = self.diffuse_map.as_ref().and_then(|map| map.load(context));
        let emissive_texture = self.emissive_map.as_ref().and_then(|map| map.load(context));
        let diffuse = match self.diffuse {
            // Some exporters write black for "the texture alone".
            Some(Vec3::ZERO) | None if texture.is_some() => Vec3::ONE,
            Some(Vec3::ZERO) if self.diffuse_map.is_some() => colors::NEUTRAL,
            other => other.unwrap_or(colors::NEUTRAL),
        };
        if let Some(texture) = &mut texture
            && self.opacity() < 1.0
            && self.opacity_map.is_none()
            && texture.texture.has_alpha
        {
            texture.channels = Channels::ColorAndAlpha;
        }
        let emissive = match (&self.emissive_map, &emissive_texture) {
            (None, _) => self.emissive.unwrap_or(Vec3::ZERO),
            (Some(_), Some(_)) => self.emissive.filter(|&ke| ke != Vec3::ZERO).unwrap_or(Vec3::ONE),
            (Some(_), None) => Vec3::ZERO,
        };
        let plain = Material::plain(diffuse.extend(self.opacity()));
        let mut material = Material { texture, emissive, emissive_texture, ..plain };
        self.add_opacity_map(&mut material, context);
        material.with_finish(self.finish.load(context))
    }
}

/// A diffuse channel this high means that the exporter counts to 255. A lamp may be any strength.
const BYTE_LEVEL: f64 = 16.0;

/// A colour that is too bright keeps its hue. The result is linear.
fn color(scanner: &mut Scanner, byte_level: f64) -> Result<Vec3> {
    let color = rgb(scanner)?;
    let brightest = color.max_element();
    let color = if (1.0..byte_level).contains(&brightest) { color / brightest } else { color };
    let mut unscaled = UnscaledColors::default();
    unscaled.set(0, &color.to_array(), Spelling::Integers);
    Ok(unscaled.finish().get(0).unwrap_or_default().to_linear().truncate())
}
