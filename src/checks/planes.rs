//! The faces' planes for a person to read: without rounding noise, at one scale, and in columns.

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::geometry::polygon;
use crate::notation;
use crate::scene::{Precision, Scene};

/// However coarse the coordinates, no more than this share of a vector is taken for noise.
const MAX_NOISE: f64 = 1e-4;
/// A model with more corners than this was not written by hand, and is not searched.
const MAX_UNSCALED_CORNERS: usize = 4000;
/// A coefficient is short if it has at most this many decimals, and this many characters in all.
const SHORT_DECIMALS: i32 = 3;
const SHORT_LENGTH: usize = 5;
/// A constant term that needs this many characters more than its digits gets an exponent.
const MAX_PADDING: usize = 7;
const VARIABLES: [&str; 4] = ["x", "y", "z", ""];

/// How far the rounding of a face's coordinates may have moved what follows from them.
#[derive(Clone, Copy)]
pub(crate) struct Noise {
    position: f64,
    perimeter: f64,
}

impl Noise {
    pub fn of(outline: &[DVec3], precision: Precision) -> Self {
        let relative = match precision {
            Precision::Single => 1e-6,
            Precision::Double => 1e-14,
        };
        let largest = outline.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
        let perimeter = polygon::cyclic_pairs(outline).map(|[from, to]| from.distance(to)).sum();
        Self { position: relative * largest, perimeter }
    }

    /// A cross product of the face's edges, with zero for each component that rounding explains.
    pub fn remove_from(self, product: DVec3) -> DVec3 {
        let noise = (self.position * self.perimeter).min(MAX_NOISE * product.length());
        product.map(|component| if component.abs() <= noise { 0.0 } else { component })
    }
}

/// A face's plane, with zero for each coefficient that rounding explains.
pub(crate) fn denoised_plane(outline: &[DVec3], precision: Precision) -> Plane {
    let Some(corner) = polygon::defining_corner(outline) else { return Plane::default() };
    let (corner, noise) = (corner.map(|index| outline[index]), Noise::of(outline, precision));
    let plane = Plane::new(noise.remove_from(Plane::through(corner).normal), corner[0]);
    let least_distance = noise.position.min(MAX_NOISE * noise.perimeter);
    let is_through_origin = plane.d.abs() <= least_distance * plane.normal.length();
    Plane { d: if is_through_origin { 0.0 } else { plane.d }, ..plane }
}

/// The one scale at which all of a scene's planes are listed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    /// Every coefficient is short, and is written exactly. These are the widest of each term.
    Unscaled { widths: [usize; 4] },
    /// Each plane is divided by the length of its normal, so that D is a distance.
    UnitNormals {
        /// The diagonal of the model without its strays, which sets the decimals of D.
        size: f64,
        /// No plane is further from the origin than this.
        furthest: f64,
    },
}

impl Scale {
    /// The scale for a scene that lies within `bounds`, and but for its strays within `framed`.
    pub fn of(scene: &Scene, bounds: Option<Bounds>, framed: Option<Bounds>) -> Self {
        let unit_normals = Self::UnitNormals {
            size: framed.map_or(1.0, |framed| framed.size().length()),
            furthest: bounds.map_or(1.0, |bounds| bounds.reach(DVec3::ZERO)),
        };
        short_widths(scene).map_or(unit_normals, |widths| Self::Unscaled { widths })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Unscaled { .. } => "unscaled",
            Self::UnitNormals { .. } => "unit normals",
        }
    }

    /// What the plane's coefficients and values are multiplied by.
    pub fn factor(self, plane: Plane) -> f64 {
        match self {
            Self::UnitNormals { .. } if plane.normal != DVec3::ZERO => {
                plane.normal.length().recip()
            }
            _ => 1.0,
        }
    }
}

fn short_widths(scene: &Scene) -> Option<[usize; 4]> {
    if scene.faces.corners().len() > MAX_UNSCALED_CORNERS {
        return None;
    }
    let mut widths = [0; 4];
    for face in 0..scene.faces.len() {
        let plane = denoised_plane(&Vec::from_iter(scene.face_positions(face)), scene.precision);
        for (index, coefficient) in plane.coefficients().into_iter().enumerate() {
            let units = coefficient.abs() * 10f64.powi(SHORT_DECIMALS);
            let is_round = (units - units.round()).abs() <= units * f64::from(f32::EPSILON);
            if !is_round || short(coefficient.abs()).len() > SHORT_LENGTH {
                return None;
            }
            widths[index] = widths[index].max(exact_term(coefficient.abs(), index).len());
        }
    }
    Some(widths)
}

fn short(size: f64) -> String {
    notation::number(size, SHORT_LENGTH)
}

/// A term without its sign, which is empty for zero.
fn exact_term(size: f64, index: usize) -> String {
    match (short(size).as_str(), VARIABLES[index]) {
        ("0", _) => String::new(),
        ("1", variable) if !variable.is_empty() => variable.into(),
        (size, variable) => format!("{size}{variable}"),
    }
}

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

/// Writes planes so that each term keeps its column from row to row.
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
    fn rounding_noise_is_zero_but_a_slight_slope_is_not() {
        let face =
            |rise: f64| [dvec3(5.0, 0.0, 1e-16), dvec3(6.0, 0.0, rise), dvec3(5.0, 1.0, 0.0)];
        let plane = |rise, precision| denoised_plane(&face(rise), precision).coefficients();
        assert_eq!(plane(4e-7, Precision::Single), [0.0, 0.0, 1.0, 0.0]);
        assert!(plane(4e-7, Precision::Double)[0] < 0.0 && plane(1e-4, Precision::Single)[0] < 0.0);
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
