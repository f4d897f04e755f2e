//! What every reader's scene goes through: it leaves with finite positions and something to draw.

use glam::Vec3;

use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic, with_place};
use crate::formats::limits::reserve;
use crate::geometry::bvh::Bvh;
use crate::scene::Scene;
use crate::scene::points::Points;
use crate::scene::positions::is_usable;

pub(super) const NOTHING_TO_DRAW: &str = "nothing to draw: no faces, lines or points";

pub(super) fn validate(scene: &mut Scene) -> Result<()> {
    // A fold, unlike `all`, has no exit to test for at each position.
    if !scene.positions.iter().fold(true, |all, position| all & is_usable(position)) {
        drop_unusable(scene)?;
    }
    scene.attributes.remove_invalid_values();
    if has_no_primitives(scene) {
        return Err(diagnostic(NOTHING_TO_DRAW));
    }
    check_room_to_draw(scene)
}

/// Where drawing runs out of memory the process aborts. A cloud is the one kind of model that the
/// limits let grow so large, so the memory for its BVH is tried here, where a failure is a message.
fn check_room_to_draw(scene: &Scene) -> Result<()> {
    let count = scene.points.len();
    let copy = if scene.positions.as_single().is_some() { 0 } else { count * size_of::<Vec3>() };
    let mut room = Vec::<u8>::new();
    reserve(&mut room, Bvh::bytes_to_build(count) + copy)?;
    // The compiler may otherwise drop an allocation that is never used.
    std::hint::black_box(room);
    Ok(())
}

fn has_no_primitives(scene: &Scene) -> bool {
    scene.faces.is_empty() && scene.lines.is_empty() && scene.points.is_empty()
}

/// Vertices that nothing joins are a point cloud.
pub(super) fn show_lone_vertices(scene: &mut Scene) {
    if has_no_primitives(scene) {
        scene.points = Points::every_vertex(scene.positions.len());
    }
}

/// Unusable vertices keep their numbers, and move onto a usable one.
fn drop_unusable(scene: &mut Scene) -> Result<()> {
    const REASON: &str = "with a coordinate that is not finite or is beyond 1e60";
    let usable: Vec<bool> = scene.positions.iter().map(is_usable).collect();
    let all_usable = |vertices: &[u32]| vertices.iter().all(|&vertex| usable[vertex as usize]);
    let replacement =
        scene.positions.iter().find(|&position| is_usable(position)).unwrap_or_default();
    let replace = |position| if is_usable(position) { position } else { replacement };
    scene.positions = scene.positions.iter().map(replace).collect();

    let kept = Vec::from_iter(scene.faces.iter().map(all_usable));
    let faces = dropped(&kept, |face| scene.source_map.place(face));
    scene.retain_faces(&kept);
    let kept = Vec::from_iter(scene.lines.iter().map(|line| all_usable(line)));
    let lines = dropped(&kept, |_| None);
    scene.retain_lines(&kept);
    let kept = Vec::from_iter(scene.points.iter().map(|vertex| all_usable(&[vertex])));
    let points = dropped(&kept, |_| None);
    scene.retain_points(&kept);
    let mut warnings: Vec<_> = [(faces, "face"), (lines, "line"), (points, "point")]
        .into_iter()
        .filter_map(|(counter, noun)| counter.warning(noun, REASON))
        .collect();
    if has_no_primitives(scene) {
        let place = warnings.first().and_then(|warning| warning.place);
        return Err(with_place(
            place,
            diagnostic(format!("nothing to draw but geometry {REASON}")),
        ));
    }
    if warnings.is_empty() {
        warnings.push(diagnostic(format!("left out unused vertices {REASON}")));
    }
    scene.warnings.extend(warnings);
    Ok(())
}

fn dropped(kept: &[bool], place: impl Fn(usize) -> Option<Place>) -> SkipCounter {
    let mut dropped = SkipCounter::default();
    (0..kept.len()).filter(|&index| !kept[index]).for_each(|index| dropped.add(place(index)));
    dropped
}
