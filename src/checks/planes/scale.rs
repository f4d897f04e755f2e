//! Whether a scene's planes are listed with their own short coefficients, or with unit normals.

use glam::DVec3;

use super::noise::denoised_plane;
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::notation;
use crate::scene::Scene;

/// A model with more corners than this was not written by hand, and is not searched.
const MAX_UNSCALED_CORNERS: usize = 4000;
/// A coefficient is short if it has at most this many decimals, and this many characters in all.
const SHORT_DECIMALS: i32 = 3;
const SHORT_LENGTH: usize = 5;
pub(super) const VARIABLES: [&str; 4] = ["x", "y", "z", ""];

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
pub(super) fn exact_term(size: f64, index: usize) -> String {
    match (short(size).as_str(), VARIABLES[index]) {
        ("0", _) => String::new(),
        ("1", variable) if !variable.is_empty() => variable.into(),
        (size, variable) => format!("{size}{variable}"),
    }
}
