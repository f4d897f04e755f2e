//! A volume may hide the greatest value of its field, so the viewer finds where that lies.

use glam::DVec3;

use crate::fields::FieldColoring;
use crate::mesh::Mesh;
use crate::parallel;
use crate::scene::Scene;
use crate::scene::attributes::Domain;

const ELEMENTS_PER_TASK: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Maximum {
    /// The point is a node, or the centre of a cell.
    pub point: DVec3,
    /// No node or cell of the surface has the value.
    pub is_inside: bool,
}

impl Maximum {
    /// Returns `None` unless the mesh is a volume, and is coloured by a quantity that varies.
    pub fn of(mesh: &Mesh) -> Option<Self> {
        let (scene, cells) = (&mesh.scene, &mesh.scene.cells);
        let (coloring, field) = mesh.field_values().filter(|_| !cells.blocks.is_empty())?;
        let max = greatest_value(coloring)?;
        field.domains().find_map(|domain| {
            let has_max = |at: usize| field.get(domain, at, coloring.component) == Some(max);
            let surface: &[u32] = match domain {
                Domain::Vertex => scene.faces.corners(),
                Domain::Node => &cells.node_by_vertex,
                Domain::Cell => &cells.by_face,
                Domain::Corner | Domain::Face | Domain::Line => return None,
            };
            let count = scene.count(domain);
            let on_surface =
                surface.iter().map(|&at| at as usize).find(|&at| at < count && has_max(at));
            let element = on_surface.or_else(|| {
                let found = parallel::map_chunks(count, ELEMENTS_PER_TASK, &|mut elements| {
                    elements.find(|&at| has_max(at))
                });
                found.into_iter().flatten().next()
            })?;
            let point = position(scene, domain, element)?;
            // A node that no cell uses may lie anywhere.
            Some(Self { point, is_inside: on_surface.is_none() && mesh.bounds?.contains(point) })
        })
    }
}

fn greatest_value(coloring: &FieldColoring) -> Option<f64> {
    let [min, max] = coloring.statistics.range?;
    (min < max && !coloring.shows_labels()).then_some(max)
}

fn position(scene: &Scene, domain: Domain, element: usize) -> Option<DVec3> {
    match domain {
        Domain::Node => scene.cells.node_position(element),
        Domain::Cell => {
            let (block, cell) = scene.cells.solid(element)?;
            let (mut sum, mut corners) = (DVec3::ZERO, 0.0);
            block.topology.for_each_corner(cell, |node| {
                sum += block.position(node, &scene.positions);
                corners += 1.0;
            });
            Some(sum / corners)
        }
        _ => Some(scene.positions.get(element as u32)),
    }
}
