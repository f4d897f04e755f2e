//! A mesh or a line curve as a scene of its own, in its own coordinates.
//!
//! The parser has kept every index in range. Its *indices* are our corners.

use super::math;
use crate::color::Rgba;
use crate::formats::diagnostics::Result;
use crate::formats::limits::collect;
use crate::scene::attributes::{Array, COLOR, Domain, NORMAL, UV_SETS};
use crate::scene::{Scene, Style};

/// `materials` has the scene's number for each of the node's materials.
pub(super) fn of_mesh(mesh: &ufbx::Mesh, materials: &[u32], shows_colors: bool) -> Result<Scene> {
    let mut scene = Scene {
        positions: collect(mesh.vertices.iter().map(math::vec3))?.into(),
        ..Scene::default()
    };
    let (mut corners, mut sizes) = (Vec::new(), Vec::new());
    for (index, face) in mesh.faces.iter().enumerate() {
        let range = face.index_begin as usize..(face.index_begin + face.num_indices) as usize;
        let slot = mesh.face_material.get(index).map_or(0, |&slot| slot as usize);
        let style = Style { material: materials.get(slot).copied(), ..Style::default() };
        let vertices = mesh.vertex_indices.get(range.clone()).unwrap_or_default();
        if vertices.iter().any(|&vertex| vertex as usize >= scene.positions.len()) {
            continue;
        }
        match *vertices {
            [] => {}
            [point] => {
                scene.point_styles.set_from(scene.points.len(), style);
                scene.points.extend([point]);
            }
            [from, to] => {
                scene.line_styles.set_from(scene.lines.len(), style);
                scene.lines.to_mut().push([from, to]);
            }
            _ => {
                scene.face_styles.set_from(sizes.len(), style);
                sizes.push(face.num_indices);
                corners.extend(range);
            }
        }
    }
    scene
        .faces
        .extend(&collect(corners.iter().map(|&corner| mesh.vertex_indices[corner]))?, &sizes);

    let ufbx::VertexVec3 { values, indices, .. } = &mesh.vertex_normal;
    let normal = |normal: &_| Some(math::vec3(normal).try_normalize()?.as_vec3());
    scene.attributes.set(NORMAL, Domain::Corner, at_corners(&corners, indices, values, normal));
    // Without a material, nothing would read the texture coordinates.
    let uv_sets = if materials.is_empty() { &[] } else { &*mesh.uv_sets };
    for (key, set) in UV_SETS.into_iter().zip(uv_sets) {
        let ufbx::VertexVec2 { values, indices, .. } = &set.vertex_uv;
        let uv = |uv: &_| Some(math::vec2(uv).as_vec2());
        scene.attributes.set(key, Domain::Corner, at_corners(&corners, indices, values, uv));
    }
    if shows_colors {
        let ufbx::VertexVec4 { values, indices, .. } = &mesh.vertex_color;
        let color = |color: &_| Some(Rgba::from_fractions(math::vec4(color).as_vec4().with_w(1.0)));
        scene.attributes.set(COLOR, Domain::Corner, at_corners(&corners, indices, values, color));
    }
    Ok(scene)
}

fn at_corners<From, To: Copy + Default>(
    corners: &[usize],
    indices: &[u32],
    values: &[From],
    convert: impl Fn(&From) -> Option<To>,
) -> Array<To> {
    corners.iter().map(|&corner| convert(values.get(*indices.get(corner)? as usize)?)).collect()
}

pub(super) fn curves_of(node: &ufbx::Node) -> impl Iterator<Item = &ufbx::LineCurve> {
    node.all_attribs.iter().filter_map(|attribute| ufbx::as_line_curve(attribute))
}

pub(super) fn of_curve(curve: &ufbx::LineCurve) -> Scene {
    let mut lines = Vec::new();
    for segment in &curve.segments {
        let (first, count) = (segment.index_begin as usize, segment.num_indices as usize);
        for &ends in
            curve.point_indices.get(first..first + count).unwrap_or_default().array_windows()
        {
            if ends.iter().all(|&end| (end as usize) < curve.control_points.len()) {
                lines.push(ends);
            }
        }
    }
    Scene {
        positions: curve.control_points.iter().map(math::vec3).collect(),
        lines: lines.into(),
        ..Scene::default()
    }
}
