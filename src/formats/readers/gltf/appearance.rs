//! A primitive's vertex colours and texture coordinates, morphed to its default pose, and its tangents.

use glam::{Vec2, Vec4};

use super::accessor::{vec2, vec3, vec4};
use super::buffers::Buffers;
use super::materials::{uv_set_of, uv_sets};
use super::schema::Primitive;
use super::tangents;
use super::vertices::VertexData;
use crate::color::Rgba;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, with_prefix};
use crate::scene::Scene;
use crate::scene::attributes::{COLOR, Domain, UV_SETS};
use crate::scene::tangents::TANGENT;

pub(super) struct Appearance<'a> {
    pub primitive: &'a Primitive,
    pub vertices: &'a VertexData<'a>,
    pub morph_weights: &'a [f32],
    pub buffers: &'a Buffers<'a>,
}

impl Appearance<'_> {
    /// A shape can be shown without these attributes, so an error is only a warning.
    pub fn add_to(&self, scene: &mut Scene, context: &mut Context) {
        let material =
            self.primitive.material.and_then(|index| self.buffers.document.materials.get(index));
        let mut sets = material.map(uv_sets).unwrap_or_default();
        if sets.is_empty() {
            sets.push(0);
        }
        for (key, set) in UV_SETS.into_iter().zip(sets) {
            match self.uvs(&format!("TEXCOORD_{set}"), context) {
                Ok(uvs) => scene.attributes.set(key, Domain::Vertex, uvs),
                Err(error) => context.warn(with_prefix("left out texture coordinates", error)),
            }
        }
        if let Some(normal_map) = material.and_then(|material| material.normal_texture.as_ref()) {
            match tangents::read(self.vertices, &scene.faces, uv_set_of(normal_map)) {
                Ok(tangents) => scene.attributes.set(TANGENT, Domain::Corner, tangents),
                Err(error) => context.warn(with_prefix("left out tangents", error)),
            }
        }
        // The default material is opaque.
        let encode = |color: Vec4| {
            Rgba::from_linear(if material.is_some() { color } else { color.with_w(1.0) })
        };
        match self.colors(encode, context) {
            Ok(colors) => scene.attributes.set(COLOR, Domain::Vertex, colors),
            Err(error) => context.warn(with_prefix("left out colours", error)),
        }
    }

    /// The accessor and the weight of each morph target that changes an attribute.
    fn targets(&self, name: &str) -> impl Iterator<Item = (usize, f32)> {
        let weighted = self.primitive.targets.iter().zip(self.morph_weights);
        let active = weighted.filter(|&(_, &weight)| weight != 0.0);
        active.filter_map(move |(target, &weight)| Some((*target.get(name)?, weight)))
    }

    fn uvs(&self, name: &str, context: &Context) -> Result<Vec<Vec2>> {
        let mut uvs = self.vertices.attribute(name, vec2)?;
        for (accessor, weight) in self.targets(name) {
            context.progress().check()?;
            let shifts = self.vertices.read(accessor, vec2)?;
            uvs.iter_mut().zip(shifts).for_each(|(uv, shift)| *uv += shift * weight);
        }
        Ok(uvs)
    }

    fn colors(&self, encode: impl Fn(Vec4) -> Rgba, context: &Context) -> Result<Vec<Rgba>> {
        const NAME: &str = "COLOR_0";
        if self.targets(NAME).next().is_none() {
            return self.vertices.attribute(NAME, |color| encode(vec4(color)));
        }
        let mut colors = self.vertices.attribute(NAME, vec4)?;
        for (accessor, weight) in self.targets(NAME) {
            context.progress().check()?;
            let shifts = if self.buffers.accessor(accessor)?.shape == "VEC3" {
                self.vertices.read(accessor, vec3)?.iter().map(|shift| shift.extend(0.0)).collect()
            } else {
                self.vertices.read(accessor, vec4)?
            };
            colors.iter_mut().zip(shifts).for_each(|(color, shift)| *color += shift * weight);
        }
        Ok(colors.into_iter().map(encode).collect())
    }
}
