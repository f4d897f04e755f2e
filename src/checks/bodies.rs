//! Which faces bound which bodies, for a section to fill. A *body* is a solid with its cavities.

use super::shells::{ShellKind, Shells};
use super::topology::Topology;
use crate::scene::Scene;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BodyFace {
    /// The shells that have no hole but are no solids either count as one more body.
    pub body: u32,
    /// Whether the face looks into the body.
    pub reversed: bool,
}

/// For each face, its place in a body, unless its shell is open.
pub(crate) fn body_faces(scene: &Scene) -> Vec<Option<BodyFace>> {
    let edges = Topology::of(scene).edges;
    let shells = Shells::of(scene, &edges);
    let mut faces = vec![None; scene.faces.len()];
    for shell in shells.iter().filter(|shell| shells.kind(shell[0].face) != ShellKind::Open) {
        let solid = shells.solid_of(shell[0].face);
        let body = solid.map_or(u32::MAX, |solid| solid.body);
        let inside_out = solid.is_some_and(|solid| solid.inside_out);
        for member in shell {
            let reversed = member.reversed != inside_out;
            faces[member.face as usize] = Some(BodyFace { body, reversed });
        }
    }
    faces
}
