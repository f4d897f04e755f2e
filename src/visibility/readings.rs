//! The value of every field at a picked point.

use super::pick::{Element, NodeWeights, Pick};
use crate::diagnostic::printable;
use crate::notation;
use crate::scene::Scene;
use crate::scene::fields::{Component, Field};

/// One field at one point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub name: String,
    /// One value for each component. A missing one is NaN.
    pub values: Vec<f64>,
}

impl Reading {
    /// The name and the values, safe to print.
    pub fn describe(&self, digits: usize) -> String {
        let values =
            Vec::from_iter(self.values.iter().map(|&value| notation::number(value, digits)))
                .join(", ");
        format!("{} = {values}", printable(&self.name))
    }
}

/// The file's own fields that have a value there. Integers are those of the nearest vertex, and
/// the rest are interpolated.
pub(crate) fn at(scene: &Scene, pick: Pick) -> Vec<Reading> {
    let read = |field: &Field| {
        let values = Vec::from_iter(
            (0..field.components()).map(|index| value(scene, field, pick, Component::Index(index))),
        );
        let is_given = values.iter().any(Option::is_some);
        is_given.then(|| Reading {
            name: field.name.into(),
            values: values.iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
        })
    };
    scene.fields().iter().filter_map(read).collect()
}

fn value(scene: &Scene, field: &Field, pick: Pick, component: Component) -> Option<f64> {
    if let Some(own) = pick.cell.and_then(|cell| field.at_cell(cell, component)) {
        return Some(own);
    }
    let between = |vertices: &[u32], weights: &[f64]| {
        mean(field, vertices, weights, |vertex| field.at_vertex(vertex, component))
    };
    match pick.element {
        Element::Interior(NodeWeights { nodes, weights }, _) => {
            mean(field, &nodes, &weights, |node| field.at_node(node, component))
        }
        Element::Face(on, _) if let Some(distance) = field.as_distance() => {
            Some(distance.at(on.face, scene.point_between(on.vertices, on.barycentric)))
        }
        Element::Face(on, _) => field
            .at_face(on.face, component)
            .or_else(|| between(&on.vertices, &on.barycentric.to_array())),
        Element::Cap(_) => None,
        Element::Line { vertices } => {
            let [from, to] = vertices.map(|end| scene.positions.get(end));
            let along =
                if from == to { 0.0 } else { from.distance(pick.point) / from.distance(to) };
            between(&vertices, &[1.0 - along, along])
        }
        Element::Point { vertex } => field.at_vertex(vertex, component),
    }
}

/// The weighted mean of the values, or for integers that of the place with the most weight.
fn mean<T: Copy + PartialEq>(
    field: &Field,
    places: &[T],
    weights: &[f64],
    value: impl Fn(T) -> Option<f64>,
) -> Option<f64> {
    let weighted = || places.iter().copied().zip(weights);
    if field.is_integer() {
        let total = |place: T| {
            weighted().filter(|other| other.0 == place).map(|other| other.1).sum::<f64>()
        };
        return value(*places.iter().max_by(|&&a, &&b| total(a).total_cmp(&total(b)))?);
    }
    weighted().map(|(place, weight)| Some(value(place)? * weight)).sum()
}
