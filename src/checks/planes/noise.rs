//! A face's plane without the noise that the rounding of its coordinates leaves.

use glam::DVec3;

use crate::geometry::plane::Plane;
use crate::geometry::polygon;
use crate::scene::Precision;

/// However coarse the coordinates, no more than this share of a vector is taken for noise.
const MAX_NOISE: f64 = 1e-4;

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

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn rounding_noise_is_zero_but_a_slight_slope_is_not() {
        let face =
            |rise: f64| [dvec3(5.0, 0.0, 1e-16), dvec3(6.0, 0.0, rise), dvec3(5.0, 1.0, 0.0)];
        let plane = |rise, precision| denoised_plane(&face(rise), precision).coefficients();
        assert_eq!(plane(4e-7, Precision::Single), [0.0, 0.0, 1.0, 0.0]);
        assert!(plane(4e-7, Precision::Double)[0] < 0.0 && plane(1e-4, Precision::Single)[0] < 0.0);
    }
}
