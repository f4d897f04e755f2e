//! Objects whose vertices are written out: a polygon, and a mesh by vertex or by edge lists.

use super::values::{Table, Value};
use crate::formats::diagnostics::Result;
use crate::scene::positions::Positions;
use crate::scene::{Parameter, Scene};

pub(super) fn polygon(table: &Table, parameters: &[Parameter]) -> Result<Scene> {
    let vertices = table.require("vertices")?;
    let mut scene = Scene { positions: positions(vertices, parameters)?, ..Scene::default() };
    if scene.positions.len() < 3 {
        return Err(vertices.error("a polygon needs at least 3 vertices"));
    }
    scene.faces.push(&Vec::from_iter(0..scene.positions.len() as u32));
    scene.source_map.record(0, vertices.place());
    Ok(scene)
}

/// An edge that no face uses becomes a line.
pub(super) fn mesh(table: &Table, parameters: &[Parameter]) -> Result<Scene> {
    let positions = positions(table.require("vertices")?, parameters)?;
    let index = |value: Value, noun: &str, count: usize| {
        let too_large = || format!("there is no such {noun}: this mesh has {count}");
        value.count(parameters, count, too_large).map(|number| number as u32 - 1)
    };
    let vertex = |value: Value| index(value, "vertex", positions.len());
    let edge = |value: Value| match value.array("two vertices, [from, to],", vertex)? {
        [from, to] if from == to => Err(value.error("an edge needs two different vertices")),
        ends => Ok(ends),
    };
    let edges = table.optional("edges", |list| {
        let mut edges = Vec::new();
        list.for_each_item(|item| edge(item).map(|ends| edges.push(ends)))?;
        Ok(edges)
    })?;
    let faces = if edges.is_some() { table.get("faces") } else { Some(table.require("faces")?) };

    let mut scene = Scene::default();
    let mut unused = vec![true; edges.as_ref().map_or(0, Vec::len)];
    let add_face = |face: Value| {
        let items = face.list()?;
        if items.len() < 3 {
            let noun = if edges.is_some() { "edges" } else { "vertices" };
            return Err(face.error(format!("a face needs at least 3 {noun}")));
        }
        let vertices = if let Some(edges) = &edges {
            let listed: Vec<_> =
                items.map(|item| index(item, "edge", edges.len())).collect::<Result<_>>()?;
            listed.iter().for_each(|&edge| unused[edge as usize] = false);
            chain(&listed, edges).map_err(|message| face.error(message))?
        } else {
            items.map(vertex).collect::<Result<_>>()?
        };
        scene.source_map.record(scene.faces.len(), face.place());
        scene.faces.push(&vertices);
        Ok(())
    };
    if let Some(faces) = faces {
        faces.for_each_item(add_face)?;
    }
    let edges = edges.into_iter().flatten().zip(unused);
    let lines = edges.filter_map(|(edge, unused)| unused.then_some(edge)).collect();
    Ok(Scene { positions, lines, ..scene })
}

fn positions(list: Value, parameters: &[Parameter]) -> Result<Positions> {
    let mut positions = Positions::default();
    list.for_each_item(|vertex| vertex.vec3(parameters).map(|position| positions.push(position)))?;
    Ok(positions)
}

/// The vertex at which each of a face's edges starts: the one that it shares with the edge before.
fn chain(listed: &[u32], edges: &[[u32; 2]]) -> Result<Vec<u32>, String> {
    let n = listed.len();
    let start = |index: usize| {
        let [before, edge] = [listed[(index + n - 1) % n], listed[index % n]];
        let pair = || format!("edges {} and {}", before + 1, edge + 1);
        let ends = edges[edge as usize];
        match ends.map(|end| edges[before as usize].contains(&end)) {
            [true, false] => Ok(ends[0]),
            [false, true] => Ok(ends[1]),
            [true, true] => Err(format!("{} join the same two vertices", pair())),
            [false, false] => Err(format!("{} share no vertex; list edges in order", pair())),
        }
    };
    // The search starts at the second edge, so that the first break in the list is the one
    // reported.
    let mut vertices: Vec<_> = (1..=n).map(start).collect::<Result<_, _>>()?;
    vertices.rotate_right(1);
    match (0..n).find(|&index| vertices[index] == vertices[(index + 1) % n]) {
        Some(index) => Err(format!(
            "edge {} and the edges before and after it all meet at vertex {}, so they make no loop",
            listed[index] + 1,
            vertices[index] + 1
        )),
        None => Ok(vertices),
    }
}
