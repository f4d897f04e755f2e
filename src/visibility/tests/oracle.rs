//! The face at each pixel, by testing a ray against every polygon in f64. It works in the file's
//! coordinates from the observer's formulas, and fills by winding numbers, so that it shares no
//! triangulation, projection or tolerance with what it judges.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::Case;
use crate::camera::Projection;
use crate::geometry::fill::FillRule;
use crate::visibility::job::Cull;

/// Nearer than this many pixels to an edge or a crossing, either side's answer is right.
const DOUBT: f64 = 1.0 / 50.0;

pub(crate) struct Oracle<'a> {
    case: &'a Case,
    /// The faces in eye coordinates, each with a unit normal that points to its front.
    polygons: Vec<(Vec<DVec3>, DVec3)>,
    /// The screen's distance, in the heights of a pixel.
    distance: f64,
    near: f64,
    expected: Vec<Option<usize>>,
}

fn edges<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// Newell's normal, or the first turn of an outline whose areas cancel.
fn normal(corners: &[DVec3]) -> DVec3 {
    let sides = Vec::from_iter(edges(corners).map(|(a, b)| b - a));
    let newell: DVec3 = edges(corners).map(|(a, b)| a.cross(b)).sum();
    let mut candidates = [newell].into_iter().chain(edges(&sides).map(|(a, b)| a.cross(b)));
    candidates.find(|normal| normal.length() > 1e-9).unwrap_or_default().normalize_or_zero()
}

impl<'a> Oracle<'a> {
    pub fn new(case: &'a Case) -> Self {
        let (camera, scene, raster) = (case.camera, &case.mesh.scene, case.setting.raster);
        let (sin_theta, cos_theta) = camera.theta.to_radians().sin_cos();
        let (sin_phi, cos_phi) = camera.phi.to_radians().sin_cos();
        let u1 = dvec3(-sin_theta, cos_theta, 0.0);
        let u2 = dvec3(-cos_theta * sin_phi, -sin_theta * sin_phi, cos_phi);
        let u3 = dvec3(-cos_theta * cos_phi, -sin_theta * cos_phi, -sin_phi);
        let eye = camera.target - u3 * camera.rho;
        let precedence = |vector: DVec3| dvec3(vector.dot(u1), vector.dot(u2), vector.dot(u3));
        let polygons = (0..scene.faces.len()).map(|face| {
            let corners = Vec::from_iter(scene.face_positions(face));
            (
                corners.iter().map(|&corner| precedence(corner - eye)).collect(),
                precedence(normal(&corners)),
            )
        });
        let mut oracle = Self {
            case,
            polygons: polygons.collect(),
            distance: raster.height as f64 / 2.0 / (camera.fov / 2.0).to_radians().tan(),
            near: case.view.near / case.mesh.space.scale,
            expected: Vec::new(),
        };
        let pixels = 0..raster.width * raster.height;
        oracle.expected = pixels.map(|at| oracle.face_at(oracle.centre(at))).collect();
        oracle
    }

    /// The pixels right and up from the picture's middle.
    fn centre(&self, pixel: usize) -> DVec2 {
        let raster = self.case.setting.raster;
        let (i, j) = ((pixel % raster.width) as f64, (pixel / raster.width) as f64);
        dvec2(i + 0.5 - raster.width as f64 / 2.0, raster.height as f64 / 2.0 - j - 0.5)
    }

    /// Units of x′ and y′ in a pixel at a depth.
    fn pixel_size(&self, depth: f64) -> DVec2 {
        let camera = self.case.camera;
        let depth = if camera.projection == Projection::Parallel { camera.rho } else { depth };
        dvec2(self.case.setting.raster.pixel_aspect, 1.0) * depth / self.distance
    }

    fn face_at(&self, screen: DVec2) -> Option<usize> {
        let [origin, ahead] = [0.0, 1.0].map(|z| (screen * self.pixel_size(z)).extend(z));
        let direction = ahead - origin;
        let mut nearest: Option<(usize, f64, bool)> = None;
        for (face, (corners, normal)) in self.polygons.iter().enumerate() {
            let slant = direction.dot(*normal);
            let (t, is_front) = ((corners[0] - origin).dot(*normal) / slant, slant < 0.0);
            let culled = if is_front { Cull::Front } else { Cull::Back };
            let wins = nearest.is_none_or(|(_, best, best_is_front)| {
                if (t - best).abs() < 1e-9 { is_front && !best_is_front } else { t < best }
            });
            if slant.abs() > 1e-12
                && t > self.near
                && self.case.setting.cull != culled
                && wins
                && self.encloses(corners, *normal, origin + direction * t)
            {
                nearest = Some((face, t, is_front));
            }
        }
        nearest.map(|(face, ..)| face)
    }

    fn encloses(&self, corners: &[DVec3], normal: DVec3, point: DVec3) -> bool {
        let dropped = normal.abs().max_position();
        let flat = |corner: DVec3| {
            dvec2((corner - point)[(dropped + 1) % 3], (corner - point)[(dropped + 2) % 3])
        };
        let crossings = edges(corners).map(|(a, b)| (flat(a), flat(b))).map(|(a, b)| {
            let upward = i32::from(b.y > 0.0) - i32::from(a.y > 0.0);
            if a.perp_dot(b) * f64::from(upward) > 0.0 { upward } else { 0 }
        });
        let winding: i32 = crossings.sum();
        match self.case.setting.fill {
            FillRule::OddEven => winding % 2 != 0,
            FillRule::NonZero => winding != 0,
        }
    }

    fn is_by_an_edge(&self, face: usize, screen: DVec2) -> bool {
        let beyond_near = |(a, b): &(DVec3, DVec3)| a.z.max(b.z) > self.near;
        edges(&self.polygons[face].0).filter(beyond_near).any(|(a, b)| {
            let [a, b] = [(a, b), (b, a)].map(|(end, other)| {
                let cut = end.lerp(other, (self.near - end.z) / (other.z - end.z));
                let end = if end.z < self.near { cut } else { end };
                end.truncate() / self.pixel_size(end.z)
            });
            let along = (screen - a).dot(b - a) / a.distance_squared(b).max(1e-30);
            screen.distance(a.lerp(b, along.clamp(0.0, 1.0))) < DOUBT
        })
    }

    /// The first pixel that is wrong beyond doubt, described.
    pub fn first_fault(&self, mask: &[Option<usize>]) -> Option<String> {
        assert_eq!(mask.len(), self.expected.len());
        let is_fault = |&pixel: &usize| {
            let (seen, centre) = (mask[pixel], self.centre(pixel));
            let mut ring = (0..64).map(|i| DVec2::from_angle(f64::from(i) * TAU / 64.0) * DOUBT);
            let mut disputed = [seen, self.expected[pixel]].into_iter().flatten();
            seen != self.expected[pixel]
                && !disputed.any(|face| self.is_by_an_edge(face, centre))
                && !ring.any(|offset| self.face_at(centre + offset) == seen)
        };
        let pixel = (0..mask.len()).find(is_fault)?;
        Some(format!("{:?} for {:?} at {}", mask[pixel], self.expected[pixel], self.centre(pixel)))
    }

    pub fn pixels_covered(&self) -> usize {
        self.expected.iter().flatten().count()
    }
}
