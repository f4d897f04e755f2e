//! Planes written in columns, so that each term keeps its place from row to row.

use glam::DVec3;

use super::scale::{Scale, VARIABLES, exact_term};
use crate::geometry::plane::Plane;

/// A constant term that needs this many characters more than its digits gets an exponent.
const MAX_PADDING: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// `7.5x + 12.5z - 75 = 0`
    Equation,
    /// `7.5x +12.5z -75`
    Terms,
    /// `7.5x+12.5z-75`
    Tight,
}

#[derive(Clone, Copy)]
enum Notation {
    Exact,
    Decimals(usize),
    Exponent(usize),
}

pub(crate) struct Columns {
    scale: Scale,
    spacing: Spacing,
    notations: [Notation; 4],
    /// The width of each term without its sign, which is 0 for a term that no plane has.
    widths: [usize; 4],
}

impl Columns {
    /// A unit normal gets this many decimals, and D as many for a model of unit size.
    pub fn new(scale: Scale, decimals: usize, spacing: Spacing) -> Self {
        let (notations, widths) = match scale {
            Scale::Unscaled { widths } => ([Notation::Exact; 4], widths),
            Scale::UnitNormals { size, furthest } => {
                let (constant, constant_width) = constant_notation(size, furthest, decimals);
                let (normal, width) = (Notation::Decimals(decimals), "0.x".len() + decimals);
                ([normal, normal, normal, constant], [width, width, width, constant_width])
            }
        };
        Self { scale, spacing, notations, widths }
    }

    pub fn width(&self) -> usize {
        let ending = if self.spacing == Spacing::Equation { " = 0".len() } else { 0 };
        self.columns().map(|(_, width)| width).sum::<usize>() + ending
    }

    /// Each term that has a column, and the column's width with the sign and the spaces.
    fn columns(&self) -> impl Iterator<Item = (usize, usize)> {
        let between = match self.spacing {
            Spacing::Equation => " + ".len(),
            Spacing::Terms => " +".len(),
            Spacing::Tight => "+".len(),
        };
        let present = (0..VARIABLES.len()).filter(|&index| self.widths[index] > 0).enumerate();
        present.map(move |(place, index)| {
            (index, self.widths[index] + if place == 0 { "-".len() } else { between })
        })
    }

    pub fn row(&self, plane: Plane) -> String {
        if plane.normal == DVec3::ZERO {
            return format!("{:<1$}", "no plane", self.width());
        }
        let coefficients = plane.coefficients().map(|value| value * self.scale.factor(plane));
        let (mut row, mut is_first) = (String::new(), true);
        for (index, width) in self.columns() {
            let term = self.term(coefficients[index].abs(), index);
            let sign = match (coefficients[index] < 0.0, is_first, self.spacing) {
                _ if term.is_empty() => "",
                (false, true, _) => "",
                (false, false, Spacing::Equation) => "+ ",
                (true, false, Spacing::Equation) => "- ",
                (false, ..) => "+",
                (true, ..) => "-",
            };
            is_first &= term.is_empty();
            row += &format!("{:>width$}", format!("{sign}{term}"));
        }
        if self.spacing == Spacing::Equation { row + " = 0" } else { row }
    }

    /// A term without its sign, which is empty if it rounds to zero.
    fn term(&self, size: f64, index: usize) -> String {
        let number = match self.notations[index] {
            Notation::Exact => return exact_term(size, index),
            Notation::Decimals(decimals) => format!("{size:.decimals$}"),
            Notation::Exponent(decimals) => format!("{size:.decimals$e}"),
        };
        let is_zero = number.chars().all(|c| "0.e".contains(c));
        if is_zero { String::new() } else { number + VARIABLES[index] }
    }
}

/// The notation of D, which resolves the model as finely as the normal does, and its widest text.
fn constant_notation(size: f64, furthest: f64, decimals: usize) -> (Notation, usize) {
    let magnitude = size.max(f64::MIN_POSITIVE).log10().floor() as isize;
    let fixed_decimals = decimals.saturating_add_signed(-magnitude);
    let fixed_width = format!("{furthest:.fixed_decimals$}").len();
    if fixed_width <= decimals + MAX_PADDING {
        (Notation::Decimals(fixed_decimals), fixed_width)
    } else {
        (Notation::Exponent(decimals), "0.e-00".len() + decimals)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec3};

    use super::*;
    use crate::checks::planes::denoised_plane;
    use crate::scene::Scene;

    fn rows(scene: &Scene, spacing: Spacing) -> Vec<String> {
        let columns =
            Columns::new(Scale::of(scene, scene.bounds(), scene.framed_bounds()), 3, spacing);
        let row = |face| {
            columns
                .row(denoised_plane(&Vec::from_iter(scene.face_positions(face)), scene.precision))
        };
        let rows = Vec::from_iter((0..scene.faces.len()).map(row));
        assert!(rows.iter().all(|row| row.len() == columns.width()), "{rows:#?}");
        rows
    }

    #[test]
    fn short_coefficients_are_exact_and_keep_their_columns() {
        let scene = Scene::of_polygons([
            [dvec3(2.5, 0.0, 0.0), dvec3(0.0, 0.0, 5.0), dvec3(2.5, 1.0, 0.0)],
            [DVec3::ZERO, DVec3::X, DVec3::Y],
            [DVec3::ZERO, DVec3::X, DVec3::X * 2.0],
        ]);
        assert_eq!(
            rows(&scene, Spacing::Equation),
            ["-5x - 2.5z + 12.5 = 0", "         z        = 0", "no plane             "]
        );
        assert_eq!(rows(&scene, Spacing::Tight)[..2], ["-5x-2.5z+12.5", "       z     "]);
    }

    #[test]
    fn faces_of_any_size_in_one_plane_get_one_row() {
        let face = |size: f64| {
            [dvec3(0.0, 0.0, 2.0), dvec3(3.0 * size, 0.0, 2.0 + 4.0 * size), dvec3(0.0, size, 2.0)]
        };
        let scene = Scene::of_polygons([face(1.0), face(0.001)]);
        assert_eq!(rows(&scene, Spacing::Terms), ["-0.800x         +0.600z -1.200"; 2]);
    }

    #[test]
    fn a_stray_takes_no_decimals_from_the_rest() {
        let mut scene = Scene::sphere(1);
        scene.points.push(scene.positions.len() as u32);
        scene.positions.push(DVec3::X * 2000.0);
        let scale = Scale::of(&scene, scene.drawn_bounds(), scene.framed_bounds());
        let row =
            Columns::new(scale, 3, Spacing::Tight).row(Plane::new(DVec3::Z, DVec3::Z * 0.125));
        assert_eq!(row.replace(' ', ""), "1.000z-0.125");
    }

    #[test]
    fn the_columns_hold_at_every_size_and_place() {
        for (size, offset) in [(1e-12, 0.0), (0.03, 0.0), (7e3, 0.0), (1e20, 0.0), (3.0, 4.6e6)] {
            let mut scene = Scene::sphere(1);
            scene.transform(DAffine3::from_scale(DVec3::splat(size)));
            scene.transform(DAffine3::from_translation(DVec3::X * offset));
            // The fourth face is normal to the first octant's diagonal.
            let row = &rows(&scene, Spacing::Terms)[3];
            let d: f64 =
                row.strip_prefix(" 0.577x +0.577y +0.577z").unwrap().trim().parse().unwrap();
            let expected = -(size * 2f64.sqrt() + offset) / 3f64.sqrt();
            assert!((d - expected).abs() < size * 0.002, "{row}");
        }
    }
}
