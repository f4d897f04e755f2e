//! A scene from a program's own arrays.
//!
//! A reader leaves out what it cannot use, but that would renumber the program's faces. So here
//! every fault is an error. Vertices and faces are counted from 0, as the program counts them.

use glam::DVec3;

use super::crossings;
use super::validate::NOTHING_TO_DRAW;
use crate::formats::diagnostics::{Result, diagnostic, in_file};
use crate::formats::limits::Limits;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::points::Points;
use crate::scene::positions::is_usable;

pub(crate) fn polygons(
    name: &str,
    vertices: &[[f64; 3]],
    faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
) -> Result<Scene> {
    let mut scene = with_vertices(name, vertices)?;
    let mut triangles = 0;
    for face in faces {
        let face = face.as_ref();
        triangles += face.len().saturating_sub(2) as u64;
        let added = Limits::default().check_triangles(triangles).and(check_face(&scene, face));
        added.map_err(|error| in_file(name, error))?;
        scene.faces.push(face);
    }
    within_limits(scene)
}

pub(crate) fn cloud(name: &str, points: &[[f64; 3]]) -> Result<Scene> {
    let scene = with_vertices(name, points)?;
    within_limits(Scene { points: Points::every_vertex(points.len()), ..scene })
}

fn with_vertices(name: &str, vertices: &[[f64; 3]]) -> Result<Scene> {
    Limits::default().check_points(vertices.len() as u64).map_err(|error| in_file(name, error))?;
    let positions = vertices.iter().copied().map(DVec3::from);
    if let Some(vertex) = positions.clone().position(|position| !is_usable(position)) {
        let cause =
            format!("vertex {vertex} has a coordinate that is not finite or is beyond 1e60");
        return Err(in_file(name, diagnostic(cause)));
    }
    Ok(Scene { name: name.into(), positions: positions.collect(), ..Scene::default() })
}

fn check_face(scene: &Scene, vertices: &[u32]) -> Result<()> {
    let (face, count) = (scene.faces.len(), scene.positions.len());
    if vertices.len() < 3 {
        return Err(diagnostic(format!("face {face} has fewer than three vertices")));
    }
    match vertices.iter().find(|&&vertex| vertex as usize >= count) {
        Some(vertex) => Err(diagnostic(format!(
            "face {face} names vertex {vertex}, but there are {count} vertices"
        ))),
        None => Ok(()),
    }
}

fn within_limits(scene: Scene) -> Result<Scene> {
    if scene.faces.is_empty() && scene.points.is_empty() {
        return Err(in_file(&scene.name, diagnostic(NOTHING_TO_DRAW)));
    }
    let limits = Limits::default();
    limits.check_scene(&scene).map_err(|error| in_file(&scene.name, error))?;
    crossings::limit(scene, &limits, &Progress::default())
}
