//! The value of every field at a picked point.

use super::pick::{Element, Pick};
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
    let between = |vertices: &[u32], weights: &[f64]| {
        let weighted = vertices.iter().zip(weights);
        if field.is_integer() {
            return field.at_vertex(*weighted.max_by(|a, b| a.1.total_cmp(b.1))?.0, component);
        }
        weighted.map(|(&vertex, weight)| Some(field.at_vertex(vertex, component)? * weight)).sum()
    };
    match pick.element {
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
