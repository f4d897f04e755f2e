//! What a mesh must have built before its frames are fast.

use super::settings::Settings;
use crate::mesh::Mesh;
use crate::shading::Shading;
use crate::shading::mode::{Needs, NormalSource};
use crate::visibility::strokes::Edges;

/// Builds what later frames of this mesh will use, so that none of them has to.
pub(crate) fn prepare(mesh: &Mesh, needs: Needs) {
    mesh.bvh();
    mesh.decal_bvh();
    mesh.stroke_bvhs();
    mesh.prepare_ghost();
    match needs.normals {
        NormalSource::Flat => {}
        NormalSource::Smooth => _ = mesh.vertex_normals(),
        NormalSource::FileOrCreased => _ = mesh.corner_normals(),
    }
    if needs.edges != Edges::None {
        mesh.edge_bvh();
    }
}

pub(crate) fn is_prepared(mesh: &Mesh, settings: &Settings) -> bool {
    mesh.has_bvhs() && can_shade_at_once(mesh, settings)
}

/// The settings to draw with until the mesh is prepared.
pub(crate) fn interim_settings(mesh: &Mesh, settings: &Settings) -> Settings {
    if can_shade_at_once(mesh, settings) {
        *settings
    } else {
        Settings { shading: Shading::Flat, edges: Edges::None, ..*settings }
    }
}

fn can_shade_at_once(mesh: &Mesh, settings: &Settings) -> bool {
    let needs = settings.needs();
    let has_normals = match needs.normals {
        NormalSource::Flat => true,
        NormalSource::Smooth => mesh.has_vertex_normals(),
        NormalSource::FileOrCreased => mesh.has_corner_normals(),
    };
    has_normals && (needs.edges == Edges::None || mesh.edge_bvh_if_built().is_some())
}
