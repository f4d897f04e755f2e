//! Dropping primitives, with all that the scene holds about them.

use super::attributes::Domain;
use super::contents::{Scene, Style};
use super::runs::Runs;

/// Each method takes one flag for each primitive. Vertices and cells keep their numbers.
impl Scene {
    pub fn retain_faces(&mut self, kept: &[bool]) {
        let faces = std::mem::take(&mut self.faces);
        let source_map = std::mem::take(&mut self.source_map);
        let mut kept_corners = Vec::with_capacity(faces.corners().len());
        for (face, vertices) in faces.iter().enumerate() {
            kept_corners.extend(vertices.iter().map(|_| kept[face]));
            if kept[face] {
                self.source_map.copy(self.faces.len(), &source_map, face);
                self.faces.push(vertices);
            }
        }
        self.face_styles = kept_styles(&self.face_styles, kept);
        self.cells.by_face = kept_items(self.cells.by_face.iter().copied(), kept).collect();
        self.attributes.retain(Domain::Face, kept);
        self.attributes.retain(Domain::Corner, &kept_corners);
    }

    pub fn retain_lines(&mut self, kept: &[bool]) {
        self.lines = kept_items(self.lines.iter().copied(), kept).collect();
        self.line_styles = kept_styles(&self.line_styles, kept);
        self.cells.by_line = kept_items(self.cells.by_line.iter().copied(), kept).collect();
        self.attributes.retain(Domain::Line, kept);
    }

    pub fn retain_points(&mut self, kept: &[bool]) {
        self.points = kept_items(self.points.iter(), kept).collect();
        self.point_styles = kept_styles(&self.point_styles, kept);
    }
}

fn kept_items<T>(items: impl Iterator<Item = T>, kept: &[bool]) -> impl Iterator<Item = T> {
    items.zip(kept).filter_map(|(item, &is_kept)| is_kept.then_some(item))
}

fn kept_styles(styles: &Runs<Style>, kept: &[bool]) -> Runs<Style> {
    let mut runs = Runs::default();
    for (new, old) in kept_items(0.., kept).enumerate() {
        runs.set_from(new, styles.get(old));
    }
    runs
}
