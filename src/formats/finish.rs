//! What every reader's scene goes through: it leaves with finite positions and something to draw.

use glam::{DVec3, Vec2};

use super::fault::{Result, Tally, fault, placed};
use crate::scene::Scene;
use crate::scene::Style;
use crate::scene::runs::Runs;

/// The length of a plane's normal takes a coordinate to the fourth power, which must not overflow.
const LARGEST_COORDINATE: f64 = 1e60;

fn is_usable(position: DVec3) -> bool {
    position.abs().cmplt(DVec3::splat(LARGEST_COORDINATE)).all()
}

pub(super) fn finish(scene: &mut Scene) -> Result<()> {
    if !scene.positions.iter().all(|&position| is_usable(position)) {
        drop_unusable(scene)?;
    }
    for uv in scene.uvs.by_vertex.iter_mut().chain(&mut scene.uvs.by_corner) {
        *uv = if uv.is_finite() { *uv } else { Vec2::ZERO };
    }
    if is_bare(scene) {
        return Err(fault("nothing to draw: no faces, lines or points"));
    }
    Ok(())
}

fn is_bare(scene: &Scene) -> bool {
    scene.faces.is_empty() && scene.lines.is_empty() && scene.points.is_empty()
}

/// Vertices that nothing joins are a point cloud.
pub(super) fn show_lone_vertices(scene: &mut Scene) {
    if is_bare(scene) {
        scene.points = (0..scene.positions.len() as u32).collect();
    }
}

/// Unusable vertices keep their numbers, and move onto a usable one.
fn drop_unusable(scene: &mut Scene) -> Result<()> {
    const REASON: &str = "with a coordinate that is not finite or is beyond 1e60";
    let usable: Vec<bool> = scene.positions.iter().map(|&position| is_usable(position)).collect();
    let all_usable = |vertices: &[u32]| vertices.iter().all(|&vertex| usable[vertex as usize]);
    let stand_in = scene.positions.iter().copied().find(|&position| is_usable(position));
    for position in scene.positions.iter_mut().filter(|position| !is_usable(**position)) {
        *position = stand_in.unwrap_or_default();
    }

    let faces = keep_faces(scene, all_usable);
    let lines = keep(&mut scene.lines, &mut scene.line_styles, |line| all_usable(line));
    let points = keep(&mut scene.points, &mut scene.point_styles, |&point| all_usable(&[point]));
    let mut warnings: Vec<_> = [(faces, "face"), (lines, "line"), (points, "point")]
        .into_iter()
        .filter_map(|(tally, noun)| tally.left_out(noun, REASON))
        .collect();
    if is_bare(scene) {
        let place = warnings.first().and_then(|warning| warning.place);
        return Err(placed(place, fault(format!("nothing to draw but geometry {REASON}"))));
    }
    if warnings.is_empty() {
        warnings.push(fault(format!("left out unused vertices {REASON}")));
    }
    scene.warnings.extend(warnings);
    Ok(())
}

fn keep<T>(list: &mut Vec<T>, styles: &mut Runs<Style>, wanted: impl Fn(&T) -> bool) -> Tally {
    let old_styles = std::mem::take(styles);
    let mut dropped = Tally::default();
    for (index, item) in std::mem::take(list).into_iter().enumerate() {
        if wanted(&item) {
            styles.set_from(list.len(), old_styles.get(index));
            list.push(item);
        } else {
            dropped.add(None);
        }
    }
    dropped
}

fn keep_faces(scene: &mut Scene, wanted: impl Fn(&[u32]) -> bool) -> Tally {
    fn keep_corners<T>(by_corner: &mut Vec<T>, kept: &[bool]) {
        let mut kept = kept.iter();
        by_corner.retain(|_| kept.next() == Some(&true));
    }
    let faces = std::mem::take(&mut scene.faces);
    let styles = std::mem::take(&mut scene.face_styles);
    let origins = std::mem::take(&mut scene.origins);
    let mut kept = Vec::with_capacity(faces.corners().len());
    let mut dropped = Tally::default();
    for (face, vertices) in faces.iter().enumerate() {
        let is_wanted = wanted(vertices);
        kept.extend(vertices.iter().map(|_| is_wanted));
        if is_wanted {
            scene.face_styles.set_from(scene.faces.len(), styles.get(face));
            scene.origins.copy(scene.faces.len(), &origins, face);
            scene.faces.push(vertices);
        } else {
            dropped.add(origins.place(face));
        }
    }
    keep_corners(&mut scene.normals.by_corner, &kept);
    keep_corners(&mut scene.uvs.by_corner, &kept);
    keep_corners(&mut scene.colors.by_corner, &kept);
    dropped
}
