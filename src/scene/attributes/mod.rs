//! Named values on a scene's elements: normals, texture coordinates, colours and fields of numbers.
//!
//! An attribute's *domain* is the kind of element that it gives values to. One name may have an
//! array on several domains. An element may have no value, and zero is a value like any other.

mod array;
mod lookup;
mod values;

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, Vec2, Vec3};

pub(crate) use self::array::Array;
pub(crate) use self::lookup::Lookup;
pub(crate) use self::values::Value;
pub(super) use self::values::Values;
use super::cells::Cells;
use crate::color::Rgba;

/// The unit shading normal.
pub(crate) const NORMAL: Key<Vec3> = Key::new("normal", TransformRule::Normal);
/// The texture coordinates.
pub(crate) const UV: Key<Vec2> = Key::new("uv", TransformRule::Invariant);
/// The sets of texture coordinates, for a material whose textures do not share one.
pub(crate) const UV_SETS: [Key<Vec2>; 3] =
    [UV, Key::new("uv2", TransformRule::Invariant), Key::new("uv3", TransformRule::Invariant)];
/// The colour that multiplies the material's.
pub(crate) const COLOR: Key<Rgba> = Key::new("color", TransformRule::Invariant);

/// Names an attribute whose values have the type `T`.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a, T> {
    name: &'a str,
    rule: TransformRule,
    value: PhantomData<T>,
}

impl<'a, T> Key<'a, T> {
    pub const fn new(name: &'a str, rule: TransformRule) -> Self {
        Self { name, rule, value: PhantomData }
    }
}

/// How a transform of the scene acts on the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TransformRule {
    Invariant,
    /// A `Vec3` that stays perpendicular to the surface. The zero vector is no value.
    Normal,
}

/// The matrix that transforms normals, up to their length. The cofactor matrix acts as the inverse
/// transpose does, even if that is singular.
#[inline]
pub(super) fn normal_matrix(matrix: DMat3) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * matrix.determinant().signum()
}

/// The kind of element that an attribute gives values to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Vertex,
    /// One use of a vertex by a face, in the order of `Faces::corners`.
    Corner,
    Face,
    Line,
    Cell,
    /// A node of a lattice. Those of other meshes are vertices.
    Node,
}

impl Domain {
    pub fn plural(self) -> &'static str {
        match self {
            Self::Vertex | Self::Node => "vertices",
            Self::Corner => "corners",
            Self::Face => "faces",
            Self::Line => "lines",
            Self::Cell => "cells",
        }
    }
}

#[derive(Clone, Debug)]
struct Attribute {
    name: Arc<str>,
    rule: TransformRule,
    domain: Domain,
    values: Values,
}

impl Attribute {
    fn is(&self, name: &str, domain: Domain) -> bool {
        self.domain == domain && *self.name == *name
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes(Vec<Attribute>);

impl Attributes {
    pub fn get<T: Value>(&self, key: Key<T>, domain: Domain) -> Option<&Array<T>> {
        let mut named = self.0.iter().filter(|attribute| attribute.is(key.name, domain));
        named.find_map(|attribute| T::downcast(&attribute.values))
    }

    /// Replaces the attribute on this domain. An empty array removes it.
    pub fn set<T: Value>(&mut self, key: Key<T>, domain: Domain, array: impl Into<Array<T>>) {
        self.0.retain(|attribute| !attribute.is(key.name, domain));
        let array = array.into();
        if !array.is_empty() {
            let values = T::wrap(array.into());
            self.0.push(Attribute { name: key.name.into(), rule: key.rule, domain, values });
        }
    }

    /// Each array with its name and its domain, in the order in which they were set.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, Domain, &Values)> {
        self.0.iter().map(|attribute| (&*attribute.name, attribute.domain, &attribute.values))
    }

    /// Removes the attribute from every domain.
    pub fn remove<T>(&mut self, key: Key<T>) {
        self.0.retain(|attribute| *attribute.name != *key.name);
    }

    /// Takes away the vectors that are not finite and the normals that have no direction.
    pub fn remove_invalid_values(&mut self) {
        for Attribute { rule, values, .. } in &mut self.0 {
            if let Some(array) = Vec2::downcast_mut(values) {
                array.update(|value| value.is_finite().then_some(value));
            } else if let Some(array) = Vec3::downcast_mut(values) {
                let is_normal = *rule == TransformRule::Normal;
                array.update(|value| {
                    (value.is_finite() && !(is_normal && value == Vec3::ZERO)).then_some(value)
                });
            }
        }
    }

    pub(super) fn lookup<'a, T: Value>(&'a self, key: Key<T>, cells: &'a Cells) -> Lookup<'a, T> {
        Lookup {
            corner: self.get(key, Domain::Corner),
            face: self.get(key, Domain::Face),
            cell: self.get(key, Domain::Cell),
            line: self.get(key, Domain::Line),
            vertex: self.get(key, Domain::Vertex),
            cells,
        }
    }

    pub(super) fn transform(&mut self, matrix: DMat3) {
        let normal_matrix = normal_matrix(matrix);
        for attribute in &mut self.0 {
            match attribute.rule {
                TransformRule::Invariant => {}
                TransformRule::Normal => {
                    let Some(normals) = Vec3::downcast_mut(&mut attribute.values) else { continue };
                    normals.update(|normal| {
                        Some((normal_matrix * normal.as_dvec3()).try_normalize()?.as_vec3())
                    });
                }
            }
        }
    }

    /// Reverses the order of the values within each of these ranges of corners.
    pub(super) fn reverse_corners(&mut self, ranges: impl Iterator<Item = Range<usize>> + Clone) {
        self.on(Domain::Corner).for_each(|values| values.reverse(ranges.clone()));
    }

    /// Drops the values of the domain's elements that are not `kept`.
    pub(super) fn retain(&mut self, domain: Domain, kept: &[bool]) {
        self.on(domain).for_each(|values| *values = values.filtered(kept));
    }

    /// Adds the values of another scene, whose elements are numbered from `first` here.
    pub(super) fn append(&mut self, other: &Self, first: impl Fn(Domain) -> usize) {
        'attributes: for more in &other.0 {
            let first = first(more.domain);
            for own in &mut self.0 {
                if own.is(&more.name, more.domain) && own.values.try_append(first, &more.values) {
                    continue 'attributes;
                }
            }
            let mut values = more.values.emptied();
            values.try_append(first, &more.values);
            self.0.push(Attribute { values, ..more.clone() });
        }
    }

    fn on(&mut self, domain: Domain) -> impl Iterator<Item = &mut Values> {
        let on_domain = self.0.iter_mut().filter(move |attribute| attribute.domain == domain);
        on_domain.map(|attribute| &mut attribute.values)
    }
}
