//! What the properties of a PLY element mean, and one record of them.

use std::ops::Index;

use glam::DVec3;

use super::body::{Body, RecordSource};
use super::header::{Element, Property};
use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic, with_place};
use crate::formats::input::scalar::Scalar;
use crate::formats::limits::reserve;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Semantic {
    X,
    Y,
    Z,
    NormalX,
    NormalY,
    NormalZ,
    U,
    V,
    Red,
    Green,
    Blue,
    Alpha,
    /// The constant term of a Gaussian splat's spherical harmonics.
    SplatRed,
    SplatGreen,
    SplatBlue,
    /// The ranges of the positions and colours in a chunk of compressed splats.
    MinX,
    MinY,
    MinZ,
    MaxX,
    MaxY,
    MaxZ,
    MinRed,
    MinGreen,
    MinBlue,
    MaxRed,
    MaxGreen,
    MaxBlue,
    PackedPosition,
    PackedColor,
    EdgeStart,
    EdgeEnd,
    Texture,
    Vertices,
    CornerUvs,
    Unknown,
}

impl Semantic {
    fn of(property: &Property) -> Self {
        let name = property.name.as_str();
        if property.list.is_some() {
            return match name {
                "vertex_indices" | "vertex_index" => Self::Vertices,
                "texcoord" => Self::CornerUvs,
                _ => Self::Unknown,
            };
        }
        match name.strip_prefix("diffuse_").unwrap_or(name) {
            "x" => Self::X,
            "y" => Self::Y,
            "z" => Self::Z,
            "nx" | "normal_x" => Self::NormalX,
            "ny" | "normal_y" => Self::NormalY,
            "nz" | "normal_z" => Self::NormalZ,
            "u" | "s" | "texture_u" | "texture_s" => Self::U,
            "v" | "t" | "texture_v" | "texture_t" => Self::V,
            "red" | "r" => Self::Red,
            "green" | "g" => Self::Green,
            "blue" | "b" => Self::Blue,
            "alpha" | "a" => Self::Alpha,
            "f_dc_0" => Self::SplatRed,
            "f_dc_1" => Self::SplatGreen,
            "f_dc_2" => Self::SplatBlue,
            "min_x" => Self::MinX,
            "min_y" => Self::MinY,
            "min_z" => Self::MinZ,
            "max_x" => Self::MaxX,
            "max_y" => Self::MaxY,
            "max_z" => Self::MaxZ,
            "min_r" => Self::MinRed,
            "min_g" => Self::MinGreen,
            "min_b" => Self::MinBlue,
            "max_r" => Self::MaxRed,
            "max_g" => Self::MaxGreen,
            "max_b" => Self::MaxBlue,
            "packed_position" => Self::PackedPosition,
            "packed_color" => Self::PackedColor,
            "vertex1" => Self::EdgeStart,
            "vertex2" => Self::EdgeEnd,
            "texnumber" => Self::Texture,
            _ => Self::Unknown,
        }
    }
}

/// How one property is read, and where its value goes.
struct Slot {
    semantic: Semantic,
    scalar: Scalar,
    list: Option<Scalar>,
    /// The place of its value among the record's extras.
    extra: Option<usize>,
}

pub(super) struct Record {
    slots: Vec<Slot>,
    values: [f64; Semantic::Unknown as usize + 1],
    pub vertices: Vec<f64>,
    pub corner_uvs: Vec<f64>,
    /// The values of the properties that become the scene's fields.
    pub extras: Vec<f64>,
}

impl Index<Semantic> for Record {
    type Output = f64;

    #[inline(always)]
    fn index(&self, semantic: Semantic) -> &f64 {
        &self.values[semantic as usize]
    }
}

impl Record {
    pub fn new(element: &Element) -> Self {
        let slot = |property: &Property| Slot {
            semantic: Semantic::of(property),
            scalar: property.scalar,
            list: property.list,
            extra: None,
        };
        let slots = element.properties.iter().map(slot).collect();
        Self {
            slots,
            values: [0.0; _],
            vertices: Vec::new(),
            corner_uvs: Vec::new(),
            extras: Vec::new(),
        }
    }

    /// The index of the property whose value counts, which is the last with this meaning.
    pub fn place_of(&self, semantic: Semantic) -> Option<usize> {
        self.slots.iter().rposition(|slot| slot.semantic == semantic)
    }

    /// Keeps each single number whose meaning is not `used` as an extra, and gives their indices.
    pub fn keep_extras(&mut self, used: &[Semantic]) -> Vec<usize> {
        let mut kept = Vec::new();
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if slot.list.is_none() && !used.contains(&slot.semantic) {
                slot.extra = Some(kept.len());
                kept.push(index);
            }
        }
        self.extras = vec![0.0; kept.len()];
        kept
    }

    pub fn scalar(&self, semantic: Semantic) -> Option<Scalar> {
        self.slots.iter().find(|slot| slot.semantic == semantic).map(|slot| slot.scalar)
    }

    pub fn has(&self, semantic: Semantic) -> bool {
        self.scalar(semantic).is_some()
    }

    #[inline(always)]
    pub fn triple(&self, first: Semantic) -> DVec3 {
        DVec3::from_slice(&self.values[first as usize..])
    }

    /// Red, green, blue and alpha, as the file has them.
    #[inline(always)]
    pub fn channels(&self) -> &[f64] {
        &self.values[Semantic::Red as usize..=Semantic::Alpha as usize]
    }

    /// Reads the next record, and gives its place, or `None` at the end of the file.
    #[inline]
    pub fn read_next(&mut self, body: &mut Body) -> Result<Option<Place>> {
        match body {
            Body::Binary(body) => self.read(body),
            Body::Text(body) => self.read(body),
        }
    }

    fn read(&mut self, body: &mut impl RecordSource) -> Result<Option<Place>> {
        let place = body.begin_record()?;
        if place.is_some() {
            self.read_properties(body).map_err(|error| with_place(place, error))?;
        }
        Ok(place)
    }

    #[inline(always)]
    fn read_properties(&mut self, body: &mut impl RecordSource) -> Result<()> {
        for slot in &self.slots {
            let Some(length) = slot.list else {
                let value = body.number(slot.scalar)?;
                self.values[slot.semantic as usize] = value;
                if let Some(extra) = slot.extra {
                    self.extras[extra] = value;
                }
                continue;
            };
            let length = body.number(length)?;
            if f64::from(length as u32) != length {
                return Err(diagnostic(format!("a list cannot have {length} items")));
            }
            let mut list = match slot.semantic {
                Semantic::Vertices => Some(&mut self.vertices),
                Semantic::CornerUvs => Some(&mut self.corner_uvs),
                _ => None,
            };
            if let Some(list) = &mut list {
                list.clear();
            }
            for _ in 0..length as u32 {
                let item = body.number(slot.scalar)?;
                if let Some(list) = &mut list {
                    reserve(list, 1)?;
                    list.push(item);
                }
            }
        }
        body.end_record()
    }
}
