//! The groups of materials, colours and texture coordinates that 3MF triangles refer to.

use std::collections::HashMap;

use glam::{DVec2, Vec2};

use super::package::Package;
use super::xml::Tag;
use crate::color::Rgba;
use crate::formats::context::Context;
use crate::formats::context::images;
use crate::formats::diagnostics::{Result, with_prefix};
use crate::scene::material::{Material, TextureUse, Wrap};

/// The material, colour or texture coordinates that one corner of a triangle refers to.
#[derive(Clone, Copy, Default)]
pub(super) struct Property {
    pub material: Option<u32>,
    pub color: Option<Rgba>,
    pub uv: Option<Vec2>,
}

/// The groups of one model part, whose ids mean nothing in another.
#[derive(Default)]
pub(super) struct Properties {
    groups: HashMap<u32, Vec<Property>>,
    /// The material made for each texture.
    textures: HashMap<u32, u32>,
    open: OpenGroup,
}

/// The group that is being read.
#[derive(Default)]
struct OpenGroup {
    id: u32,
    material: Option<u32>,
    layers: Vec<u32>,
}

/// `#RRGGBB` or `#RRGGBBAA`. An alpha of 0 comes from exporters that mean to give none.
pub(super) fn parse_color(text: &str) -> Option<Rgba> {
    let digits = text.trim().strip_prefix('#')?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    let [r, g, b, a] = match digits.len() {
        6 => value << 8,
        8 => value,
        _ => return None,
    }
    .to_be_bytes();
    Some(Rgba::new(r, g, b, if a == 0 { 255 } else { a }))
}

pub(super) fn add(materials: &mut Vec<Material>, material: Material) -> u32 {
    materials.push(material);
    materials.len() as u32 - 1
}

impl Properties {
    pub fn property(&self, group: u32, index: u32) -> Option<Property> {
        self.groups.get(&group)?.get(index as usize).copied()
    }

    /// Takes a tag if it belongs to a property group.
    pub fn read(&mut self, tag: &Tag, materials: &mut Vec<Material>) -> Result<()> {
        let color = |name| tag.text(name).as_deref().and_then(parse_color);
        let indices = |name| -> Vec<u32> {
            let list = tag.text(name).unwrap_or_default();
            list.split_whitespace().map_while(|index| index.parse().ok()).collect()
        };
        let property = match tag.name() {
            "basematerials" | "colorgroup" | "texture2dgroup" | "multiproperties" => {
                let material = tag.index("texid").and_then(|id| self.textures.get(&id).copied());
                self.open =
                    OpenGroup { id: tag.required_index("id")?, material, layers: indices("pids") };
                return Ok(());
            }
            "base" => {
                let plain = |color: Rgba| add(materials, Material::plain(color.to_linear()));
                Property { material: color("displaycolor").map(plain), ..Property::default() }
            }
            "color" => Property { color: color("color"), ..Property::default() },
            "tex2coord" => {
                let uv = DVec2::from(tag.numbers(["u", "v"])?).as_vec2();
                Property { material: self.open.material, color: None, uv: Some(uv) }
            }
            "multi" => self.top_layer(&indices("pindices")),
            _ => return Ok(()),
        };
        self.groups.entry(self.open.id).or_default().push(property);
        Ok(())
    }

    /// Layers are not blended: a texture wins, and otherwise the last layer does.
    fn top_layer(&self, indices: &[u32]) -> Property {
        let layers = self.open.layers.iter().enumerate();
        let properties = layers.filter_map(|(layer, &group)| {
            self.property(group, indices.get(layer).copied().unwrap_or(0))
        });
        properties.max_by_key(|property| property.uv.is_some()).unwrap_or_default()
    }

    pub fn read_texture(
        &mut self,
        tag: &Tag,
        package: &mut Package,
        materials: &mut Vec<Material>,
        context: &mut Context,
    ) -> Result<()> {
        let id = tag.required_index("id")?;
        let wrap = ["tilestyleu", "tilestylev"].map(|name| match tag.text(name).as_deref() {
            Some("mirror") => Wrap::Mirror,
            Some("clamp" | "none") => Wrap::Clamp,
            _ => Wrap::Repeat,
        });
        let bytes = package.bytes(&tag.text("path").unwrap_or_default(), context);
        match bytes.and_then(|bytes| context.texture(&bytes)) {
            Ok(texture) => {
                let texture = TextureUse { wrap, ..images::from_bottom_left(texture) };
                self.textures.insert(id, add(materials, images::material(texture)));
            }
            Err(error) => context.warn(with_prefix("left out a texture", error)),
        }
        Ok(())
    }
}
