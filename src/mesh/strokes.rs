//! What is drawn with a pen: edges, lines and positions, less what the cutaway takes. In mesh space.

use glam::DVec3;

use super::Mesh;
use super::section::ON_PLANE;
use crate::geometry::plane::Plane;
use crate::scene::Style;

/// The part of a segment that is not in front of the section.
fn behind(section: Option<Plane>, [a, b]: [DVec3; 2]) -> Option<[DVec3; 2]> {
    section.map_or(Some([a, b]), |plane| {
        (-Plane { d: plane.d - ON_PLANE, ..plane }).clip_segment([a, b])
    })
}

impl Mesh {
    pub fn position(&self, index: u32) -> DVec3 {
        self.positions[index as usize].as_dvec3()
    }

    /// The polygon's own edges, not its triangulation's.
    pub fn edges_of(&self, face: usize) -> impl Iterator<Item = [DVec3; 2]> {
        let shown = self.cutaway.shows(self.scene.face_styles.get(face));
        let vertices = if shown { self.scene.faces.vertices(face) } else { &[] };
        let (ends, section) =
            (vertices.iter().zip(vertices.iter().cycle().skip(1)), self.section_plane());
        ends.filter_map(move |(&from, &to)| {
            behind(section, [self.position(from), self.position(to)])
        })
    }

    /// The scene's lines, each with its first vertex and its style.
    pub fn lines(&self) -> impl Iterator<Item = ([DVec3; 2], u32, Style)> {
        let section = self.section_plane();
        self.scene.lines.iter().enumerate().filter_map(move |(index, line)| {
            let style = Some(self.scene.line_styles.get(index))
                .filter(|&style| self.cutaway.shows(style))?;
            Some((behind(section, line.map(|end| self.position(end)))?, line[0], style))
        })
    }

    /// A test of whether the section leaves a vertex.
    pub fn survives_section(&self) -> impl Fn(&u32) -> bool {
        let section = self.section_plane().unwrap_or_default();
        move |&vertex| section.value(self.position(vertex)) <= ON_PLANE
    }

    /// The scene's positions, as vertices with their styles.
    pub fn dots(&self) -> impl Iterator<Item = (u32, Style)> {
        let survives = self.survives_section();
        let styled = self
            .scene
            .points
            .iter()
            .enumerate()
            .map(|(index, vertex)| (vertex, self.scene.point_styles.get(index)));
        styled.filter(move |&(vertex, style)| self.cutaway.shows(style) && survives(&vertex))
    }
}
