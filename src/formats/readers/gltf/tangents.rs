//! A primitive's `TANGENT` attribute.

use glam::{DVec3, Vec3};

use super::accessor::{vec2, vec3, vec4};
use super::vertices::VertexData;
use crate::formats::diagnostics::Result;
use crate::scene::faces::Faces;
use crate::scene::tangents::UvFrame;

/// The tangent at each corner of the triangles, relative to this set of texture coordinates. There
/// are none unless the primitive has normals too, as the specification says.
pub(super) fn read(vertices: &VertexData, triangles: &Faces, uv_set: u32) -> Result<Vec<Vec3>> {
    let tangents = vertices.attribute("TANGENT", vec4)?;
    if tangents.is_empty() {
        return Ok(Vec::new());
    }
    let positions = vertices.attribute("POSITION", DVec3::from_array)?;
    let normals = vertices.attribute("NORMAL", vec3)?;
    let uvs = vertices.attribute(&format!("TEXCOORD_{uv_set}"), vec2)?;
    if normals.is_empty() || uvs.is_empty() {
        return Ok(Vec::new());
    }
    let of_triangle = |triangle: &[u32; 3]| {
        let triangle = triangle.map(|vertex| vertex as usize);
        let offsets = triangle.map(|vertex| (positions[vertex] - positions[triangle[0]]).as_vec3());
        match UvFrame::of(offsets, triangle.map(|vertex| uvs[vertex])) {
            Some(frame) => triangle.map(|vertex| frame.relative(tangents[vertex], normals[vertex])),
            None => [UvFrame::ALONG_U; 3],
        }
    };
    Ok(triangles.corners().as_chunks().0.iter().flat_map(of_triangle).collect())
}
