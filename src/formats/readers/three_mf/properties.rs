//! The groups of materials, colours and texture coordinates that 3MF triangles refer to.

use foldhash::{HashMap, HashSet};
use glam::{DVec2, Vec2, Vec4};
use smallvec::SmallVec;

use super::package::Package;
use super::xml::{self, Tag};
use crate::color::Rgba;
use crate::formats::context::{Context, images};
use crate::formats::convert::colors::NEUTRAL;
use crate::formats::diagnostics::{Result, with_prefix};
use crate::notation::parse_hex;
use crate::scene::attributes::UV_SETS;
use crate::scene::material::{BlendMode, Coat, Filter, Material, Paint, TextureUse, Wrap};
use crate::scene::texture::Channels;

/// A material, a colour, and as many textures as there are sets of texture coordinates.
const MAX_LAYERS: usize = 2 + UV_SETS.len();

/// An entry of a group.
#[derive(Clone, Copy)]
pub(super) struct PropertyIndex {
    pub group: u32,
    pub index: u32,
}

/// What a triangle's properties give it.
#[derive(Default)]
pub(super) struct Appearance {
    pub material: Option<u32>,
    pub colors: [Option<Rgba>; 3],
    pub uv_sets: [[Option<Vec2>; 3]; UV_SETS.len()],
    /// Whether it has layers that are left out.
    pub has_excess_layers: bool,
}

/// An entry of the materials or the colours is `None` where its colour cannot be read.
enum Group {
    Materials(Vec<Option<u32>>),
    Colors(Vec<Option<Rgba>>),
    Uvs { texture: Option<u32>, uvs: Vec<Vec2> },
    Layered { layers: Vec<Layer>, entries: Vec<[u32; MAX_LAYERS]> },
}

#[derive(Clone, Copy)]
struct Layer {
    group: u32,
    blend: BlendMode,
}

/// What a material with coats is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Coated {
    group: u32,
    base: Option<u32>,
    /// The object's colour, which shows beyond a texture that does not tile.
    backdrop: Option<Rgba>,
}

/// The groups of one model part, whose ids mean nothing in another.
#[derive(Default)]
pub(super) struct Properties {
    groups: HashMap<u32, Group>,
    textures: HashMap<u32, TextureUse>,
    /// The ids of the translucent display properties.
    translucent: HashSet<u32>,
    coated: HashMap<Coated, u32>,
    open: OpenGroup,
}

/// The group that is being read.
#[derive(Default)]
struct OpenGroup {
    id: u32,
    is_translucent: bool,
    /// The linear colours of the materials that a composite mixes.
    constituents: Vec<Vec4>,
}

/// `#RRGGBB` or `#RRGGBBAA`.
fn parse_color_and_alpha(text: &str) -> Option<Rgba> {
    let digits = text.trim().strip_prefix('#')?;
    let [r, g, b, a] = match digits.len() {
        6 => parse_hex(digits)? << 8 | 0xFF,
        8 => parse_hex(digits)?,
        _ => return None,
    }
    .to_be_bytes();
    Some(Rgba::new(r, g, b, a))
}

/// A material's colour. An alpha of 0 comes from exporters that mean to give none.
pub(super) fn parse_color(text: &str) -> Option<Rgba> {
    parse_color_and_alpha(text)
        .map(|color| if color.a == 0 { Rgba { a: 255, ..color } } else { color })
}

pub(super) fn add(materials: &mut Vec<Material>, material: Material) -> u32 {
    materials.push(material);
    materials.len() as u32 - 1
}

fn indices(tag: &Tag, name: &str) -> Vec<u32> {
    let list = tag.text(name).unwrap_or_default();
    list.split_whitespace().map_while(|index| index.parse().ok()).collect()
}

impl Properties {
    /// Takes a tag if it belongs to a property group.
    pub fn read(&mut self, tag: &Tag, materials: &mut Vec<Material>) -> Result<()> {
        let group = match tag.name() {
            "basematerials" | "compositematerials" => Group::Materials(Vec::new()),
            "colorgroup" => Group::Colors(Vec::new()),
            "texture2dgroup" => Group::Uvs { texture: tag.index("texid"), uvs: Vec::new() },
            "multiproperties" => Group::Layered { layers: layers(tag), entries: Vec::new() },
            "translucentdisplayproperties" => {
                self.translucent.extend(tag.index("id"));
                return Ok(());
            }
            _ => return self.read_entry(tag, materials),
        };
        let color_of = |index: u32| {
            let property = PropertyIndex { group: tag.index("matid")?, index };
            Some(self.color_of(property, materials)?.to_linear())
        };
        let constituents = indices(tag, "matindices").into_iter().map(color_of);
        self.open = OpenGroup {
            id: tag.required_index("id")?,
            is_translucent: tag
                .index("displaypropertiesid")
                .is_some_and(|id| self.translucent.contains(&id)),
            constituents: constituents.collect::<Option<_>>().unwrap_or_default(),
        };
        self.groups.entry(self.open.id).or_insert(group);
        Ok(())
    }

    fn read_entry(&mut self, tag: &Tag, materials: &mut Vec<Material>) -> Result<()> {
        let transmission = f32::from(self.open.is_translucent);
        let mut plain =
            |color: Vec4| add(materials, Material { transmission, ..Material::plain(color) });
        match (tag.name(), self.groups.get_mut(&self.open.id)) {
            ("base", Some(Group::Materials(list))) => {
                let color = tag.text("displaycolor").as_deref().and_then(parse_color);
                list.push(color.map(|color| plain(color.to_linear())));
            }
            ("composite", Some(Group::Materials(list))) => {
                let values = tag.text("values").unwrap_or_default();
                list.push(mixture(&self.open.constituents, &values).map(plain));
            }
            ("color", Some(Group::Colors(list))) => {
                list.push(tag.text("color").as_deref().and_then(parse_color_and_alpha));
            }
            ("tex2coord", Some(Group::Uvs { uvs, .. })) => {
                uvs.push(DVec2::from(tag.numbers(["u", "v"])?).as_vec2());
            }
            ("multi", Some(Group::Layered { entries, .. })) => {
                let given = indices(tag, "pindices");
                entries.push(std::array::from_fn(|layer| given.get(layer).copied().unwrap_or(0)));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn read_texture(
        &mut self,
        tag: &Tag,
        package: &mut Package,
        context: &mut Context,
    ) -> Result<()> {
        let id = tag.required_index("id")?;
        let wrap = ["tilestyleu", "tilestylev"].map(|name| match tag.text(name).as_deref() {
            Some("mirror") => Wrap::Mirror,
            Some("clamp") => Wrap::Clamp,
            Some("none") => Wrap::Border,
            _ => Wrap::Repeat,
        });
        let filter = match tag.text("filter").as_deref() {
            Some("nearest") => Filter::Nearest,
            _ => Filter::Linear,
        };
        let bytes = package.bytes(&tag.text("path").unwrap_or_default(), context);
        match bytes.and_then(|bytes| context.texture(&bytes)) {
            Ok(texture) => {
                self.textures
                    .insert(id, TextureUse { wrap, filter, ..images::from_bottom_left(texture) });
            }
            Err(error) => context.warn(with_prefix("left out a texture", error)),
        }
        Ok(())
    }
}

fn layers(tag: &Tag) -> Vec<Layer> {
    let methods = tag.text("blendmethods").unwrap_or_default();
    let mode = |method| if method == "multiply" { BlendMode::Multiply } else { BlendMode::Mix };
    // The first layer has no method, and the list may stop short.
    let modes = [BlendMode::Mix].into_iter().chain(methods.split_whitespace().map(mode));
    let modes = modes.chain(std::iter::repeat(BlendMode::Mix));
    indices(tag, "pids")
        .into_iter()
        .zip(modes)
        .map(|(group, blend)| Layer { group, blend })
        .collect()
}

/// Mixes colours in the given proportions, or evenly if those are all 0.
fn mixture(colors: &[Vec4], proportions: &str) -> Option<Vec4> {
    let share = |word| {
        xml::number(word).filter(|share| share.is_finite()).unwrap_or(0.0).clamp(0.0, 1e6) as f32
    };
    let (mut sum, mut total) = (Vec4::ZERO, 0.0);
    for (color, share) in colors.iter().zip(proportions.split_whitespace().map(share)) {
        sum += color * share;
        total += share;
    }
    if total == 0.0 {
        (sum, total) = (colors.iter().sum(), colors.len() as f32);
    }
    (total > 0.0).then(|| sum / total)
}

impl Properties {
    fn color_of(&self, property: PropertyIndex, materials: &[Material]) -> Option<Rgba> {
        let index = property.index as usize;
        match self.groups.get(&property.group)? {
            Group::Materials(list) => {
                Some(Rgba::from_linear(materials[(*list.get(index)?)? as usize].color))
            }
            Group::Colors(list) => list.get(index)?.map(|color| Rgba { a: 255, ..color }),
            Group::Uvs { .. } | Group::Layered { .. } => None,
        }
    }

    /// The appearance of a triangle whose corners have these indices into a group. It is `None` if
    /// the group or an entry is missing.
    pub fn appearance(
        &mut self,
        group: u32,
        corners: [u32; 3],
        object_default: Option<PropertyIndex>,
        materials: &mut Vec<Material>,
    ) -> Option<Appearance> {
        let alone = [Layer { group, blend: BlendMode::Mix }];
        let (layers, entries) = match self.groups.get(&group)? {
            Group::Layered { layers, entries } => (&layers[..], at_corners(entries, corners)?),
            _ => (&alone[..], corners.map(|index| [index; MAX_LAYERS])),
        };
        let mut appearance =
            Appearance { has_excess_layers: layers.len() > MAX_LAYERS, ..Appearance::default() };
        let mut coats = SmallVec::<[Coat; MAX_LAYERS]>::new();
        let (mut backdrop, mut uv_sets) = (None, appearance.uv_sets.iter_mut().enumerate());
        for (place, layer) in layers.iter().take(MAX_LAYERS).enumerate() {
            let corners = entries.map(|entry| entry[place]);
            // The lowest layer is opaque, and so is a layer that would multiply a material.
            let is_opaque = coats.is_empty() && (place == 0 || layer.blend == BlendMode::Multiply);
            let blend = if is_opaque { BlendMode::Mix } else { layer.blend };
            match self.groups.get(&layer.group)? {
                Group::Materials(list) => appearance.material = at_corners(list, corners)?[0],
                Group::Colors(list) => {
                    let covering =
                        |color: Rgba| if is_opaque { Rgba { a: 255, ..color } } else { color };
                    appearance.colors = at_corners(list, corners)?.map(|color| color.map(covering));
                    coats.push(Coat { paint: Paint::VertexColors, blend });
                }
                Group::Uvs { texture, uvs } => {
                    let uvs = at_corners(uvs, corners)?;
                    let Some(texture) = texture.and_then(|id| self.textures.get(&id)) else {
                        continue;
                    };
                    let Some((uv_set, slot)) = uv_sets.next() else {
                        appearance.has_excess_layers = true;
                        continue;
                    };
                    *slot = uvs.map(Some);
                    let channels =
                        if is_opaque { Channels::Color } else { Channels::ColorAndAlpha };
                    let paint = Paint::Texture(TextureUse { uv_set, channels, ..texture.clone() });
                    coats.push(Coat { paint, blend });
                    if place == 0 && texture.wrap.contains(&Wrap::Border) {
                        backdrop =
                            object_default.and_then(|property| self.color_of(property, materials));
                    }
                }
                Group::Layered { .. } => return None,
            }
        }
        if !coats.is_empty() {
            let coated = Coated { group, base: appearance.material, backdrop };
            let number = self.coated.entry(coated).or_insert_with(|| {
                let base = match coated.base {
                    Some(base) => materials[base as usize].clone(),
                    None => Material::plain(backdrop.map_or(NEUTRAL.extend(1.0), Rgba::to_linear)),
                };
                add(materials, Material { coats: coats.into_vec(), ..base })
            });
            appearance.material = Some(*number);
        }
        Some(appearance)
    }
}

fn at_corners<T: Copy>(list: &[T], corners: [u32; 3]) -> Option<[T; 3]> {
    let [a, b, c] = corners.map(|index| list.get(index as usize).copied());
    Some([a?, b?, c?])
}
