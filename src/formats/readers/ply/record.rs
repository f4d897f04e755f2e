//! What the properties of a PLY element mean, and one record of them.

use std::ops::Index;

use glam::{DVec3, DVec4};

use super::body::{Body, Encoding};
use super::header::{Element, Property};
use crate::color::Rgba;
use crate::diagnostic::Place;
use crate::formats::convert::colors::{self, Spelling, UnscaledColors};
use crate::formats::diagnostics::{Result, diagnostic, with_place};
use crate::formats::input::scalar::Scalar;
use crate::formats::limits::reserve;
use crate::scene::attributes::Array;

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

struct Field {
    semantic: Semantic,
    scalar: Scalar,
    list: Option<Scalar>,
    /// The place of its value among the record's extras.
    extra: Option<usize>,
}

pub(super) struct Record {
    fields: Vec<Field>,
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
        let field = |property: &Property| Field {
            semantic: Semantic::of(property),
            scalar: property.scalar,
            list: property.list,
            extra: None,
        };
        let fields = element.properties.iter().map(field).collect();
        Self {
            fields,
            values: [0.0; _],
            vertices: Vec::new(),
            corner_uvs: Vec::new(),
            extras: Vec::new(),
        }
    }

    /// The index of the property whose value counts, which is the last with this meaning.
    pub fn place_of(&self, semantic: Semantic) -> Option<usize> {
        self.fields.iter().rposition(|field| field.semantic == semantic)
    }

    /// Keeps each single number whose meaning is not `used` as an extra, and gives their indices.
    pub fn keep_extras(&mut self, used: &[Semantic]) -> Vec<usize> {
        let mut kept = Vec::new();
        for (index, field) in self.fields.iter_mut().enumerate() {
            if field.list.is_none() && !used.contains(&field.semantic) {
                field.extra = Some(kept.len());
                kept.push(index);
            }
        }
        self.extras = vec![0.0; kept.len()];
        kept
    }

    pub fn scalar(&self, semantic: Semantic) -> Option<Scalar> {
        self.fields.iter().find(|field| field.semantic == semantic).map(|field| field.scalar)
    }

    pub fn has(&self, semantic: Semantic) -> bool {
        self.scalar(semantic).is_some()
    }

    #[inline(always)]
    pub fn triple(&self, first: Semantic) -> DVec3 {
        DVec3::from_slice(&self.values[first as usize..])
    }

    /// Reads the next record, and gives its place, or `None` at the end of the file.
    #[inline]
    pub fn read_next(&mut self, body: &mut Body) -> Result<Option<Place>> {
        match body {
            Body::Binary(body) => self.read(body),
            Body::Text(body) => self.read(body),
        }
    }

    fn read(&mut self, body: &mut impl Encoding) -> Result<Option<Place>> {
        let place = body.begin_record()?;
        if place.is_some() {
            self.read_properties(body).map_err(|error| with_place(place, error))?;
        }
        Ok(place)
    }

    #[inline(always)]
    fn read_properties(&mut self, body: &mut impl Encoding) -> Result<()> {
        for field in &self.fields {
            let Some(length) = field.list else {
                let value = body.number(field.scalar)?;
                self.values[field.semantic as usize] = value;
                if let Some(extra) = field.extra {
                    self.extras[extra] = value;
                }
                continue;
            };
            let length = body.number(length)?;
            if f64::from(length as u32) != length {
                return Err(diagnostic(format!("a list cannot have {length} items")));
            }
            let mut list = match field.semantic {
                Semantic::Vertices => Some(&mut self.vertices),
                Semantic::CornerUvs => Some(&mut self.corner_uvs),
                _ => None,
            };
            if let Some(list) = &mut list {
                list.clear();
            }
            for _ in 0..length as u32 {
                let item = body.number(field.scalar)?;
                if let Some(list) = &mut list {
                    reserve(list, 1)?;
                    list.push(item);
                }
            }
        }
        body.end_record()
    }
}

/// Gathers one colour for each record, if the element has any.
pub(super) enum Colors {
    None,
    Bytes { colors: Vec<Rgba>, has_alpha: bool },
    Unscaled { colors: UnscaledColors, channels: usize, spelling: Spelling },
    Splat(Vec<Rgba>),
}

impl Colors {
    pub fn of(record: &Record) -> Self {
        let has_alpha = record.has(Semantic::Alpha);
        let red = if record.has(Semantic::Green) { record.scalar(Semantic::Red) } else { None };
        match red {
            Some(Scalar::U8) => Self::Bytes { colors: Vec::new(), has_alpha },
            Some(scalar) => Self::Unscaled {
                spelling: if matches!(scalar, Scalar::F32 | Scalar::F64) {
                    Spelling::Floats
                } else {
                    Spelling::Integers
                },
                colors: UnscaledColors::default(),
                channels: 3 + usize::from(has_alpha),
            },
            None if record.has(Semantic::SplatRed) => Self::Splat(Vec::new()),
            None => Self::None,
        }
    }

    /// The properties that the colours are made from.
    pub fn semantics(&self) -> &'static [Semantic] {
        match self {
            Self::None => &[],
            Self::Bytes { .. } | Self::Unscaled { .. } => {
                &[Semantic::Red, Semantic::Green, Semantic::Blue, Semantic::Alpha]
            }
            Self::Splat(_) => &[Semantic::SplatRed, Semantic::SplatGreen, Semantic::SplatBlue],
        }
    }

    pub fn reserve(&mut self, more: usize) -> Result<()> {
        match self {
            Self::None => Ok(()),
            Self::Bytes { colors, .. } | Self::Splat(colors) => reserve(colors, more),
            Self::Unscaled { colors, .. } => colors.reserve(more),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, record: &Record) {
        /// The spherical harmonic of degree 0, which is 1 / (2 √π).
        const HARMONIC: f64 = std::f64::consts::FRAC_2_SQRT_PI / 4.0;
        let channels = &record.values[Semantic::Red as usize..=Semantic::Alpha as usize];
        match self {
            Self::None => {}
            Self::Bytes { colors, has_alpha } => {
                let [r, g, b, a] = DVec4::from_slice(channels).to_array().map(|level| level as u8);
                colors.push(Rgba::new(r, g, b, if *has_alpha { a } else { 255 }));
            }
            Self::Unscaled { colors, channels: count, spelling } => {
                colors.push(&channels[..*count], *spelling)
            }
            Self::Splat(colors) => {
                let color = record.triple(Semantic::SplatRed) * HARMONIC + 0.5;
                colors.push(Rgba::from_fractions(color.as_vec3().extend(1.0)));
            }
        }
    }

    pub fn finish(self) -> Array<Rgba> {
        match self {
            Self::None => Array::default(),
            Self::Bytes { colors, .. } | Self::Splat(colors) => colors::opaque_if_all_clear(colors),
            Self::Unscaled { colors, .. } => colors.finish(),
        }
    }
}
