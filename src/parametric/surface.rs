//! A parametric surface, and its solid and curves as a scene.

use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::formula::{Formula, Variable};
use super::grid::{Grid, Subdivision};
use super::{patches, seams};
use crate::scene::Scene;
use crate::scene::attributes::Domain;

/// The name that a surface's field has in its scene.
const FIELD_NAME: &str = "field";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum SurfaceStyle {
    #[default]
    Solid,
    Curves,
    /// The solid is sampled as finely as the curves, which would otherwise sink under it.
    Both,
}

/// Each pair holds what is said of u, then of v. Counts are at least 1.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub coordinates: [Formula; 3],
    pub ranges: [[f64; 2]; 2],
    /// Nu and Nv, the steps between curves.
    pub steps: [usize; 2],
    /// nru and nrv, the steps along curves.
    pub samples: [usize; 2],
    pub style: SurfaceStyle,
    /// The formula for a value at each vertex.
    pub field: Option<Formula>,
}

/// The first sample at which a formula is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hole {
    pub u: f64,
    pub v: f64,
    /// The index of the coordinate: x, y or z.
    pub coordinate: usize,
}

impl Surface {
    /// The steps of u and v in each grid to be sampled, and the families of curves that it carries.
    fn grids(&self) -> Vec<([usize; 2], &'static [Variable])> {
        let ([nu, nv], [nru, nrv]) = (self.steps, self.samples);
        match self.style {
            SurfaceStyle::Solid => vec![([nu, nv], &[])],
            SurfaceStyle::Curves => vec![([nu, nrv], &[Variable::U]), ([nru, nv], &[Variable::V])],
            SurfaceStyle::Both => {
                let fine = [nru.next_multiple_of(nu), nrv.next_multiple_of(nv)];
                vec![(fine, &[Variable::U, Variable::V])]
            }
        }
    }

    pub fn sample_count(&self) -> u64 {
        self.grids().iter().map(|&([u, v], _)| (u as u64 + 1) * (v as u64 + 1)).sum()
    }

    /// The most operations that sampling can cost.
    pub fn operations(&self) -> u64 {
        self.sample_count()
            * self.coordinates.iter().chain(&self.field).map(Formula::operations).sum::<u64>()
    }

    pub fn build(&self) -> (Scene, Option<Hole>) {
        let (mut scene, mut hole) = (Scene::default(), None);
        for (counts, families) in self.grids() {
            // Rising values keep the solid's front along ∂s/∂u × ∂s/∂v.
            let [u, v] = [0, 1].map(|i| {
                let [a, b] = self.ranges[i];
                Subdivision { from: a.min(b), to: a.max(b), count: counts[i] }
            });
            let grid = Grid::sample(&self.coordinates, u, v);
            hole = hole.or_else(|| first_hole(&grid));
            let vertices = seams::weld(&grid);
            let mut piece = Scene::default();
            if self.style != SurfaceStyle::Curves {
                piece.faces = patches::faces(&grid, &vertices);
            }
            for &constant in families {
                let segments = grid.curves(constant, self.steps[constant as usize]);
                let vertex = |sample: usize| vertices.of_sample[sample];
                piece
                    .lines
                    .to_mut()
                    .extend(segments.filter_map(|[a, b]| Some([vertex(a)?, vertex(b)?])));
            }
            if let Some(formula) = &self.field {
                // On a seam or at a pole, the first sample that is defined gives the value.
                let mut values = vec![f64::NAN; vertices.positions.len()];
                for (&vertex, value) in vertices.of_sample.iter().zip(grid.values(formula)) {
                    if let Some(vertex) = vertex
                        && values[vertex as usize].is_nan()
                    {
                        values[vertex as usize] = value;
                    }
                }
                piece.set_field(FIELD_NAME, Domain::Vertex, values);
                piece.default_field = Some(FIELD_NAME.into());
            }
            piece.positions = vertices.positions.into();
            if scene.positions.is_empty() {
                scene = piece;
            } else {
                scene.append(&piece);
            }
        }
        (scene, hole)
    }
}

fn first_hole(grid: &Grid) -> Option<Hole> {
    let index = grid.samples.iter().position(|sample| !sample.is_finite())?;
    let coordinate = grid.samples[index].to_array().iter().position(|x| !x.is_finite())?;
    let (u, v) = (grid.u.value(index % grid.width()), grid.v.value(index / grid.width()));
    Some(Hole { u, v, coordinate })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI, TAU};

    use glam::DVec3;

    use super::super::parser::{Scope, parse};
    use super::*;
    use crate::checks::{self, Kind};
    use crate::geometry::fill::FillRule;
    use crate::geometry::polygon;

    const SPHERE: [&str; 3] = ["cos(u)*cos(v)", "sin(u)*cos(v)", "sin(v)"];
    const GLOBE: [[f64; 2]; 2] = [[0.0, TAU], [-FRAC_PI_2, FRAC_PI_2]];
    const TORUS: [&str; 3] = ["(2+cos(v))*cos(u)", "(2+cos(v))*sin(u)", "sin(v)"];
    const TWICE_ROUND: [[f64; 2]; 2] = [[0.0, TAU]; 2];

    fn surface(formulas: [&str; 3], ranges: [[f64; 2]; 2], steps: [usize; 2]) -> Surface {
        let coordinates = formulas.map(|text| parse(text, &[], Scope::Coordinate).unwrap());
        Surface {
            coordinates,
            ranges,
            steps,
            samples: steps,
            style: SurfaceStyle::Solid,
            field: None,
        }
    }

    fn kinds(scene: &Scene) -> Vec<Kind> {
        let mut kinds: Vec<_> = checks::findings(scene).iter().map(|found| found.kind).collect();
        kinds.sort();
        kinds.dedup();
        kinds
    }

    #[test]
    fn the_sphere_and_torus_are_valid_and_converge_as_the_square_of_the_step() {
        for (formulas, ranges, area, volume) in [
            (SPHERE, GLOBE, 4.0 * PI, 4.0 * PI / 3.0),
            (TORUS, TWICE_ROUND, 8.0 * PI * PI, 4.0 * PI * PI),
        ] {
            let errors = [32, 64, 128].map(|steps| {
                let (scene, hole) = surface(formulas, ranges, [steps; 2]).build();
                assert_eq!((kinds(&scene), hole, scene.faces.len()), (vec![], None, steps * steps));
                let measures = checks::measure(&scene, FillRule::OddEven);
                [1.0 - measures.area / area, 1.0 - measures.volume.unwrap() / volume]
            });
            for pair in errors.windows(2) {
                assert!((0..2).all(|i| (pair[0][i] / pair[1][i] - 4.0).abs() < 0.05), "{errors:?}");
            }
            assert!(errors[2].iter().all(|error| (0.0..1e-3).contains(error)));
        }
    }

    #[test]
    fn seams_and_poles_are_welded_at_any_size_place_and_phase() {
        for (scale, shift) in [("1", "0"), ("1e-9", "0"), ("1e9", "0"), ("1", "4e6")] {
            let formulas = SPHERE.map(|text| format!("{shift} + {scale}*{text}"));
            let turned = [[0.3, 0.3 + TAU], GLOBE[1]];
            let (scene, _) =
                surface(formulas.each_ref().map(String::as_str), turned, [9, 5]).build();
            assert_eq!((scene.positions.len(), kinds(&scene)), (9 * 4 + 2, vec![]));
        }
    }

    #[test]
    fn a_pole_inside_the_grid_is_one_vertex() {
        let cone = surface(["v*cos(u)", "v*sin(u)", "v"], [[0.0, TAU], [-1.0, 1.0]], [8, 2]);
        let (scene, _) = cone.build();
        assert_eq!((scene.positions.len(), kinds(&scene)), (17, vec![Kind::OpenEdge]));
    }

    #[test]
    fn a_moebius_strip_is_inconsistently_wound_across_its_seam() {
        let strip = ["(2+v*cos(u/2))*cos(u)", "(2+v*cos(u/2))*sin(u)", "v*sin(u/2)"];
        let (scene, _) = surface(strip, [[0.0, TAU], [-0.5, 0.5]], [30, 4]).build();
        assert_eq!(kinds(&scene), [Kind::OpenEdge, Kind::InconsistentWinding]);
        let found = checks::findings(&scene);
        let seam = found.iter().filter(|finding| finding.kind == Kind::InconsistentWinding);
        let ends: Vec<_> = seam.flat_map(|finding| finding.edges(&scene.faces)).flatten().collect();
        assert_eq!(ends.len(), 8);
        assert!(ends.iter().all(|&vertex| scene.positions.get(vertex).y == 0.0));
    }

    #[test]
    fn the_solid_faces_along_the_cross_product_whichever_way_a_range_is_written() {
        for u in [[-1.0, 1.0], [1.0, -1.0]] {
            let (scene, _) = surface(["u", "v", "u*v"], [u, [-1.0, 1.0]], [4, 3]).build();
            assert_eq!((scene.faces.len(), kinds(&scene)), (24, vec![Kind::OpenEdge]));
            let normal = |face| polygon::plane(&Vec::from_iter(scene.face_positions(face))).normal;
            assert!((0..24).all(|face| normal(face).z > 0.0));
        }
    }

    #[test]
    fn an_undefined_formula_leaves_a_hole() {
        let dome = surface(["u", "v", "0*sqrt(1 - u^2 - v^2)"], [[-1.0, 1.0]; 2], [200; 2]);
        let (scene, hole) = dome.build();
        assert_eq!(hole, Some(Hole { u: -1.0, v: -1.0, coordinate: 2 }));
        assert!(scene.positions.iter().all(|position| position.length() <= 1.0 + 1e-15));
        assert!((checks::measure(&scene, FillRule::OddEven).area / PI - 1.0).abs() < 0.015);
        let (nothing, _) = surface(["u", "v", "1/0"], GLOBE, [3; 2]).build();
        assert!(nothing.faces.is_empty());
    }

    #[test]
    fn each_family_of_curves_has_its_own_sampling() {
        let plane = surface(["u", "v", "0"], [[0.0, 2.0], [0.0, 3.0]], [2, 3]);
        let (scene, _) = Surface { samples: [5, 7], style: SurfaceStyle::Curves, ..plane }.build();
        let count = |step: DVec3| {
            let ends = scene.lines.iter().map(|line| line.map(|end| scene.positions.get(end)));
            ends.filter(|[from, to]| (to - from).abs_diff_eq(step, 1e-14)).count()
        };
        assert_eq!([count(DVec3::Y * 3.0 / 7.0), count(DVec3::X * 0.4)], [3 * 7, 4 * 5]);
        assert_eq!((scene.lines.len(), scene.faces.len()), (41, 0));
    }

    #[test]
    fn curves_on_a_solid_run_along_its_edges() {
        let coarse = surface(TORUS, TWICE_ROUND, [6, 4]);
        let (scene, _) = Surface { samples: [17, 12], style: SurfaceStyle::Both, ..coarse }.build();
        assert_eq!((scene.faces.len(), scene.lines.len()), (18 * 12, 7 * 12 + 5 * 18));
        for line in scene.lines.iter() {
            let has_line = |face: &[u32]| (0..4).any(|i| [face[i], face[(i + 1) % 4]] == *line);
            assert!(scene.faces.iter().any(has_line));
        }
    }
}
