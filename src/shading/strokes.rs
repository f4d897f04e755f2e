//! The model's own strokes: polygon edges in the line modes, lines, and point clouds.

use glam::DVec3;

use super::base_color::{self, DEFAULT_COLOR};
use super::pen::{Covered, Pen};
use super::{Shading, Theme, light};
use crate::color::Rgba;
use crate::geometry::polygon;
use crate::mesh::normals::CREASE_DEGREES;
use crate::progress::{Cancelled, Progress};
use crate::scene::attributes::NORMAL;
use crate::scene::material::Lighting;
use crate::visibility::hidden_lines::LINE_DEPTH_BIAS;
use crate::visibility::job::Cull;

const VOLUME_COLOR: Rgba = Rgba::opaque(90, 170, 220);
/// Of a line with no colour of its own, where it lies on a lit surface.
pub(crate) const CURVE_COLOR: Rgba = Rgba::opaque(70, 130, 200);

pub(crate) fn draw(
    pen: &mut Pen,
    shading: Shading,
    cull: Cull,
    theme: Theme,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let (mesh, view) = (pen.mesh, pen.view);
    let scene = &mesh.scene;
    let line_art = shading.is_line_art();
    let covered = if shading == Shading::Wire { Covered::Shown } else { Covered::Hidden };
    let outlined = scene.materials.iter().any(|material| material.lighting == Lighting::Outline);
    if !line_art
        && !outlined
        && scene.lines.is_empty()
        && scene.points.is_empty()
        && mesh.section_outline.is_empty()
    {
        return Ok(());
    }
    pen.reversed_z = vec![f32::NEG_INFINITY; pen.samples.len()];
    // From 1 at the model's near side to 0 at its far side.
    let closeness = |point: DVec3| (0.6 - 0.9 * point.dot(view.basis[2])).clamp(0.0, 1.0) as f32;
    let ink = |point: DVec3| theme.foreground(0.3 + 0.7 * closeness(point));

    if !scene.points.is_empty() {
        draw_points(pen, covered, closeness, theme, progress)?;
    }
    let is_volume = |face: usize| {
        scene
            .material(scene.face_styles.get(face))
            .is_some_and(|material| material.lighting == Lighting::Outline)
    };
    if outlined {
        draw_contours(pen, (0..scene.faces.len()).filter(|&face| is_volume(face)), covered);
    }
    for face in (0..scene.faces.len()).take_while(|_| line_art) {
        progress.check()?;
        if !is_volume(face) && cull.keeps_edges_of(face, mesh, view) {
            mesh.edges_of(face).for_each(|edge| pen.segment(edge, covered, ink));
        }
    }
    for edge in &mesh.section_outline {
        let color = |point| if line_art { ink(point) } else { Rgba::opaque(240, 150, 90) };
        pen.segment(edge.map(|end| mesh.position(end)), covered, color);
    }
    pen.depth_bias = LINE_DEPTH_BIAS;
    for (line, vertex, style) in mesh.lines() {
        progress.check()?;
        let on_surface = !line_art && !scene.faces.is_empty();
        let own =
            base_color::stroke_color(scene, vertex, style).or(on_surface.then_some(CURVE_COLOR));
        pen.segment(line, covered, |point| {
            own.map_or_else(|| ink(point), |own| own.scaled(0.55 + 0.45 * closeness(point)))
        });
    }
    (pen.depth_bias, pen.reversed_z) = (0.0, Vec::new());
    Ok(())
}

/// The creases, silhouettes and borders of some faces. All the edges of a round body would fill it.
fn draw_contours(pen: &mut Pen, faces: impl Iterator<Item = usize>, covered: Covered) {
    let (mesh, view) = (pen.mesh, pen.view);
    let mut edges = Vec::new();
    for face in faces {
        let normal = polygon::newell_normal(&Vec::from_iter(mesh.scene.face_positions(face)))
            .normalize_or_zero();
        edges.extend(mesh.edges_of(face).map(|ends| {
            let [a, b] = ends.map(|end| end.to_array().map(f64::to_bits));
            ((a.min(b), a.max(b)), ends, normal)
        }));
    }
    edges.sort_by_key(|edge| edge.0);
    let gentle = f64::from(CREASE_DEGREES).to_radians().cos();
    for shared in edges.chunk_by(|a, b| a.0 == b.0) {
        let (ends, view_direction) = (shared[0].1, view.view_direction(shared[0].1[0]));
        if !matches!(shared, [(.., a), (.., b)] if a.dot(*b) > gentle && a.dot(view_direction) * b.dot(view_direction) > 0.0)
        {
            pen.segment(ends, covered, |_| VOLUME_COLOR);
        }
    }
}

fn draw_points(
    pen: &mut Pen,
    covered: Covered,
    closeness: impl Fn(DVec3) -> f32,
    theme: Theme,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let (mesh, view) = (pen.mesh, pen.view);
    let scene = &mesh.scene;
    // About as far apart as the points would be if they covered a surface evenly.
    let spacing = 1.6 / (scene.points.len() as f64).sqrt();
    let (least, largest) = ((2 * pen.width).div_ceil(3), 2 * pen.width + view.raster.height / 160);
    let size_at =
        |point: DVec3| ((spacing / view.pixel_size(point)).round() as usize).clamp(least, largest);
    let [right, up, forward] = view.basis.map(DVec3::as_vec3);
    let key = right * light::KEY.x + up * light::KEY.y - forward * light::KEY.z;
    let clay = if theme == Theme::Light { DEFAULT_COLOR * 0.4 } else { DEFAULT_COLOR };
    for (vertex, style) in mesh.dots() {
        progress.check()?;
        let point = mesh.position(vertex);
        let color = match base_color::stroke_color(scene, vertex, style) {
            Some(own) => own.scaled(0.7 + 0.3 * closeness(point)),
            None => {
                let lit = scene
                    .attribute(NORMAL)
                    .at_vertex(vertex)
                    .map_or(1.0, |normal| 0.3 + 0.7 * normal.normalize_or_zero().dot(key).abs());
                Rgba::from_linear((clay * lit * (0.25 + closeness(point))).extend(1.0))
            }
        };
        pen.dot(point, size_at(point), covered, color);
    }
    shade_by_neighbours(pen, size_at(DVec3::ZERO));
    Ok(())
}

/// Eye-dome lighting: a dot is darkened by nearer dots beside it, which brings out a cloud's shape
/// with no need of normals.
fn shade_by_neighbours(pen: &mut Pen, reach: usize) {
    let (width, reversed_z) = (pen.buffer.width, &pen.reversed_z);
    let deep = (12.0 * reach as f64 / pen.view.pixels_per_unit.y.abs()) as f32;
    for (index, sample) in
        pen.samples.iter_mut().enumerate().filter(|(index, _)| reversed_z[*index].is_finite())
    {
        let x = index % width;
        let beside = [
            (x >= reach).then(|| index - reach),
            (x + reach < width).then_some(index + reach),
            index.checked_sub(reach * width),
            Some(index + reach * width),
        ];
        let others = beside.into_iter().flatten().filter_map(|other| reversed_z.get(other));
        let below: f32 =
            others.map(|other| ((other - reversed_z[index]) / deep).clamp(0.0, 1.0)).sum();
        *sample = sample.scaled(1.0 / (1.0 + 0.9 * below));
    }
}
