//! Seams: the walls where solid cells touch without sharing nodes, which are no part of the surface.

use rayon::prelude::*;

use crate::geometry::weld;
use crate::scene::Scene;
use crate::scene::cells::boundary::face_hash;

/// A face of solid cells that may be one side of a seam.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    hash: u64,
    /// Whether the corner after the lowest is lower than the one before it. The two sides differ.
    is_ascending: bool,
    face: u32,
}

/// Moves the pairs of faces that lie back to back from the scene's faces to its seams.
pub(super) fn remove(scene: &mut Scene) {
    let faces =
        Vec::from_iter((0..scene.faces.len()).filter(|&face| scene.cells.bounds_solid(face)));
    // Only the vertices of the surface are welded, which are few beside those of a volume.
    let (mut place_of, mut used) = (vec![u32::MAX; scene.positions.len()], Vec::new());
    for &vertex in faces.iter().flat_map(|&face| scene.faces.vertices(face)) {
        if place_of[vertex as usize] == u32::MAX {
            place_of[vertex as usize] = used.len() as u32;
            used.push(vertex);
        }
    }
    if used.is_empty() {
        return;
    }
    let welded = weld::representatives_despite_noise(used.len(), |place| {
        scene.positions.get(used[place as usize])
    });
    let side = |outline: &mut Vec<u32>, &face: &usize| {
        outline.clear();
        outline.extend(
            scene
                .faces
                .vertices(face)
                .iter()
                .map(|&vertex| welded[place_of[vertex as usize] as usize]),
        );
        let lowest = (0..outline.len()).min_by_key(|&corner| outline[corner]).unwrap_or(0);
        outline.rotate_left(lowest);
        Side {
            hash: face_hash(outline),
            is_ascending: outline.get(1) < outline.last(),
            face: face as u32,
        }
    };
    let mut sides: Vec<Side> = faces.par_iter().map_init(Vec::new, side).collect();
    sides.par_sort_unstable();

    let mut pairs = Vec::new();
    for same in sides.chunk_by(|a, b| a.hash == b.hash) {
        let (descending, ascending) =
            same.split_at(same.partition_point(|side| !side.is_ascending));
        for (a, b) in descending.iter().zip(ascending) {
            pairs.extend([[a.face, b.face], [b.face, a.face]]);
        }
    }
    pairs.sort_unstable();
    let mut kept = vec![true; scene.faces.len()];
    for faces @ [face, _] in pairs {
        kept[face as usize] = false;
        let cells = &mut scene.cells;
        cells.seams.push(scene.faces.vertices(face as usize));
        cells.seam_cells.to_mut().push(faces.map(|face| cells.by_face[face as usize]));
    }
    if kept.contains(&false) {
        scene.retain_faces(&kept);
    }
}
