//! The limit on polygons that cross themselves: n corners can make about n²/2 triangles.

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, in_file, with_place};
use crate::formats::limits::Limits;
use crate::geometry::fill;
use crate::progress::Progress;
use crate::scene::Scene;

/// A polygon of up to this many corners has no more crossings than corners.
const FEW_CORNERS: usize = 5;

/// Refuses a scene whose polygons cross themselves too often, before anything fills them.
pub(super) fn limit(scene: Scene, limits: &Limits, progress: &Progress) -> Result<Scene> {
    check(&scene, limits, progress).map_err(|error| in_file(&scene.name, error))?;
    Ok(Scene { max_crossings: Some(limits.max_crossings), ..scene })
}

fn check(scene: &Scene, limits: &Limits, progress: &Progress) -> Result<()> {
    if scene.faces.as_triangles().is_some() {
        return Ok(());
    }
    let triangles = (scene.faces.triangle_count() + scene.lines.len()) as u64;
    let allowed = limits.max_crossings.min(limits.max_triangles.saturating_sub(triangles));
    let corners = |face: usize| scene.faces.vertices(face).len();
    let large = (0..scene.faces.len()).filter(|&face| corners(face) > FEW_CORNERS);
    let possible = large.clone().map(|face| fill::most_crossings(corners(face)));
    if possible.fold(0, u64::saturating_add) <= allowed {
        return Ok(());
    }
    let (mut count, mut outline) = (0, Vec::new());
    for face in large {
        progress.check()?;
        outline.clear();
        outline.extend(scene.face_positions(face));
        count += fill::count_crossings(&outline, allowed - count);
        let fits = limits.check_crossings(count).and(limits.check_triangles(triangles + count));
        fits.map_err(|error| at_face(scene, face, error))?;
    }
    Ok(())
}

fn at_face(scene: &Scene, face: usize, error: Diagnostic) -> Diagnostic {
    let file = scene.source_map.file(face).unwrap_or(&scene.name);
    with_place(scene.source_map.place(face), in_file(file, error))
}
