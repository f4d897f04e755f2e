//! The vertices that some of a scene's primitives use. A file may hold others, far from the model.

use glam::DVec3;
use rayon::prelude::*;

use super::bulk::Bulk;
use super::contents::{Scene, Style};
use super::points::Points;
use super::positions::Positions;
use crate::geometry::bounds::Bounds;
use crate::parallel;

pub(super) struct UsedVertices<'a> {
    positions: &'a Positions,
    /// It is `None` where all are used, which spares a cloud several passes.
    is_used: Option<Vec<bool>>,
}

impl<'a> UsedVertices<'a> {
    pub fn by_faces(scene: &'a Scene, is_chosen: &dyn Fn(Style) -> bool) -> Self {
        let is_used = Some(vec![false; scene.positions.len()]);
        let mut used = Self { positions: &scene.positions, is_used };
        for (faces, style) in scene.face_styles.ranges(scene.faces.len()) {
            if is_chosen(style) {
                let [first, last] =
                    [faces.start, faces.end - 1].map(|face| scene.faces.corner_range(face));
                used.add(scene.faces.corners()[first.start..last.end].iter().copied());
            }
        }
        used
    }

    pub fn by_all(scene: &'a Scene, is_chosen: &dyn Fn(Style) -> bool) -> Self {
        Self::by_faces(scene, is_chosen).and_lines_and_points(scene, is_chosen)
    }

    pub fn and_lines_and_points(
        mut self,
        scene: &Scene,
        is_chosen: &dyn Fn(Style) -> bool,
    ) -> Self {
        for (lines, style) in scene.line_styles.ranges(scene.lines.len()) {
            if is_chosen(style) {
                self.add(scene.lines[lines].as_flattened().iter().copied());
            }
        }
        for (points, style) in scene.point_styles.ranges(scene.points.len()) {
            if !is_chosen(style) {
                continue;
            }
            if points.len() == self.positions.len() && matches!(scene.points, Points::Range(_)) {
                self.is_used = None;
            } else {
                self.add(points.map(|point| scene.points.vertex(point)));
            }
        }
        self
    }

    fn add(&mut self, vertices: impl Iterator<Item = u32>) {
        if let Some(is_used) = self.is_used.as_deref_mut() {
            vertices.for_each(|vertex| is_used[vertex as usize] = true);
        }
    }

    #[inline]
    fn includes(&self, vertex: usize) -> bool {
        self.is_used.as_ref().is_none_or(|is_used| is_used[vertex])
    }

    /// Leaves out the vertices of strays, unless there are no others.
    pub fn within(self, bulk: Option<Bulk>) -> Self {
        let Some(Bulk { bounds, .. }) = bulk else { return self };
        let is_inside = |vertex: usize| {
            self.includes(vertex) && bounds.contains(self.positions.get(vertex as u32))
        };
        let is_used = parallel::map(self.positions.len(), is_inside);
        if is_used.contains(&true) { Self { is_used: Some(is_used), ..self } } else { self }
    }

    fn positions(&self) -> impl Iterator<Item = DVec3> {
        let all = self.positions.iter().enumerate();
        all.filter_map(|(vertex, position)| self.includes(vertex).then_some(position))
    }

    pub fn par_positions(&self) -> impl ParallelIterator<Item = DVec3> + Clone {
        /// Within a chunk the work is a plain loop, which is several times as fast as rayon's.
        const CHUNK: usize = 1 << 14;
        let count = self.positions.len();
        parallel::indices(count.div_ceil(CHUNK)).flat_map_iter(move |chunk| {
            let first = chunk * CHUNK;
            let used = (first..count.min(first + CHUNK)).filter(|&vertex| self.includes(vertex));
            used.map(|vertex| self.positions.get(vertex as u32))
        })
    }

    pub fn bounds(&self) -> Option<Bounds> {
        if self.is_used.is_none() { self.positions.bounds() } else { Bounds::of(self.positions()) }
    }

    pub fn radius_about(&self, centre: DVec3) -> f64 {
        let squares = self.par_positions().map(|at| at.distance_squared(centre));
        // Unlike `f64::max`, this need not mind NaN, and is one instruction.
        let max = |a: f64, b: f64| if a > b { a } else { b };
        squares.reduce(|| 0.0, max).sqrt()
    }
}

pub(super) fn any_style(_: Style) -> bool {
    true
}
