//! A scene as a surface to measure from and to.

use crate::geometry::fill::FillRule;
use crate::geometry::obb_tree::ObbTree;
use crate::scene::Scene;
use crate::scene::distance::Surface;
use crate::scene::triangulated::Triangulated;

/// The triangles, lines and points. Each takes about as much memory to compare.
pub(crate) fn primitive_count(scene: &Scene) -> u64 {
    (scene.faces.triangle_count() + scene.lines.len() + scene.points.len()) as u64
}

pub(crate) fn surface_of(scene: &Scene, fill: FillRule) -> Surface {
    with_triangles(scene, &Triangulated::of(scene, fill))
}

/// The tree is given the triangles first, and then the lines and the points.
pub(super) fn with_triangles(scene: &Scene, triangulated: &Triangulated) -> Surface {
    let lines = scene.lines.iter().map(|&[from, to]| [from, to, to]);
    let points = scene.points.iter().map(|vertex| [vertex; 3]);
    let mut all = triangulated.triangles().to_vec();
    all.extend(lines.chain(points));
    if all.is_empty() {
        // A fill rule may leave nothing of the faces but their corners.
        all.extend(scene.faces.corners().iter().map(|&vertex| [vertex; 3]));
    }
    let (origin, diagonal) = scene
        .drawn_bounds()
        .map(|bounds| (bounds.centre(), bounds.size().length()))
        .unwrap_or_default();
    let positions = &triangulated.scene.positions;
    Surface {
        origin,
        diagonal,
        tree: ObbTree::build(&all, |vertex| positions.get(vertex) - origin),
    }
}
