//! What a mesh must have built before its frames are fast.

use crate::mesh::Mesh;
use crate::shading::Shading;
use crate::shading::mode::NormalSource;
use crate::visibility::strokes::Edges;

/// Builds what later frames of this mesh will use, so that none of them has to.
pub(crate) fn prepare(mesh: &Mesh, shading: Shading) {
    let needs = shading.needs();
    mesh.bvh();
    mesh.stroke_bvhs();
    match needs.normals {
        NormalSource::Flat => {}
        NormalSource::Smooth => _ = mesh.vertex_normals(),
        NormalSource::FileOrCreased => _ = mesh.corner_normals(),
    }
    if needs.edges != Edges::None {
        mesh.edge_bvh();
    }
}

pub(crate) fn is_prepared(mesh: &Mesh, shading: Shading) -> bool {
    mesh.has_bvhs() && can_shade_at_once(mesh, shading)
}

/// The shading to draw in until the mesh is prepared.
pub(crate) fn interim_shading(mesh: &Mesh, shading: Shading) -> Shading {
    if can_shade_at_once(mesh, shading) { shading } else { Shading::Flat }
}

fn can_shade_at_once(mesh: &Mesh, shading: Shading) -> bool {
    let needs = shading.needs();
    let has_normals = match needs.normals {
        NormalSource::Flat => true,
        NormalSource::Smooth => mesh.has_vertex_normals(),
        NormalSource::FileOrCreased => mesh.has_corner_normals(),
    };
    has_normals && (needs.edges == Edges::None || mesh.edge_bvh_if_built().is_some())
}
