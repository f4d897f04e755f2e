//! Scenes and settings that are hard to get right, fixed and random.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3, EulerRot, dvec2, dvec3};
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::Setting;
use crate::camera::{Placement, Projection, Target};
use crate::geometry::fill::FillRule;
use crate::scene::Scene;
use crate::visibility::job::Cull;
use crate::visibility::view::Raster;

pub(crate) type Polygons = Vec<Vec<DVec3>>;

pub(crate) fn polygons_of(scene: &Scene) -> Polygons {
    (0..scene.faces.len()).map(|face| scene.face_positions(face).collect()).collect()
}

pub(crate) fn house() -> Scene {
    let text = include_str!("../../../scenes/house.txt");
    let mut numbers = text.split_whitespace().map(|word| word.parse::<f64>().unwrap());
    let mut next = || numbers.next().unwrap();
    let (points, faces) = (next() as usize, next() as usize);
    let positions = (0..points).map(|_| dvec3(next(), next(), next())).collect();
    let mut scene = Scene { positions, ..Scene::default() };
    for _ in 0..faces {
        scene.faces.push(&Vec::from_iter((0..next() as usize).map(|_| next() as u32 - 1)));
    }
    scene
}

/// At the centroid, from ten diameters.
pub(crate) fn house_views() -> [Setting; 6] {
    [(45, 5), (45, 135), (45, 210), (45, 340), (90, 290), (315, 30)].map(|(phi, theta)| {
        let mut setting = Setting::from_angles(f64::from(theta), f64::from(phi));
        setting.placement.target = Some(Target::Centroid);
        (setting.placement.rho, setting.placement.fov) = (Some(167.33), Some(6.0));
        Setting { raster: Raster::square(120, 90), ..setting }
    })
}

/// A ring of planks about the z axis. Each lies over the next without touching it.
pub(crate) fn planks(count: usize, rise: f64) -> Polygons {
    let reach = (TAU / 2.0 / count as f64).tan() * 0.5 + 0.4;
    let plank = [(0.4, -1.0), (0.6, -1.0), (0.6, 1.0), (0.4, 1.0)]
        .map(|(x, along)| dvec3(x, along * reach, along * rise));
    let turns = (0..count).map(|i| DQuat::from_rotation_z(i as f64 * TAU / count as f64));
    turns.map(|precedence| plank.map(|corner| precedence * corner).to_vec()).collect()
}

/// A closed cylinder about the z axis, whose caps are fans.
pub(crate) fn cylinder(segments: usize) -> Polygons {
    let rim = |step: usize, z: f64| {
        (DVec2::from_angle((step % segments) as f64 * TAU / segments as f64) * 0.5).extend(z)
    };
    let faces = (0..segments).flat_map(|step| {
        let [a, b, c, d] =
            [rim(step, -0.5), rim(step + 1, -0.5), rim(step + 1, 0.5), rim(step, 0.5)];
        [vec![DVec3::Z * -0.5, b, a], vec![DVec3::Z * 0.5, d, c], vec![a, b, c, d]]
    });
    faces.collect()
}

pub(crate) fn soups_about_a_cylinder() -> impl Strategy<Value = Polygons> {
    soups().prop_map(|soup| [soup, cylinder(9)].concat())
}

pub(crate) fn square(centre: DVec3, half_side: f64) -> Vec<DVec3> {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
    corners.map(|(x, y)| centre + dvec3(x, y, 0.0) * half_side).to_vec()
}

fn point() -> impl Strategy<Value = DVec3> {
    uniform3(-1.0..1.0).prop_map(DVec3::from)
}

pub(crate) fn rotation() -> impl Strategy<Value = DQuat> {
    uniform3(0.0..TAU).prop_map(|[a, b, c]| DQuat::from_euler(EulerRot::XYZ, a, b, c))
}

pub(crate) fn moved(polygons: Polygons, to: impl Fn(DVec3) -> DVec3) -> Polygons {
    polygons.into_iter().map(|corners| corners.into_iter().map(&to).collect()).collect()
}

/// Flat outlines, all put in one random plane.
fn in_any_plane(
    outlines: impl Strategy<Value = Vec<Vec<DVec2>>>,
) -> impl Strategy<Value = Polygons> {
    (outlines, rotation(), point()).prop_map(|(outlines, precedence, shift)| {
        let place = |corner: &DVec2| precedence * corner.extend(0.0) + shift * 0.5;
        outlines.iter().map(|outline| outline.iter().map(place).collect()).collect()
    })
}

/// A simple outline, counter-clockwise and most often concave.
fn star() -> impl Strategy<Value = Vec<DVec2>> {
    (vec(0.1..1.0, 4..10), select(vec![0.2, 1.0, 1.0, 1.0]), point()).prop_map(
        |(radii, size, shift)| {
            let step = TAU / radii.len() as f64;
            let corner = |(i, radius)| DVec2::from_angle(i as f64 * step) * radius * size;
            radii.iter().enumerate().map(|spoke| corner(spoke) + shift.truncate() * 0.3).collect()
        },
    )
}

/// Large triangles that pierce each other, and small ones between them.
pub(crate) fn soups() -> impl Strategy<Value = Polygons> {
    let triangle = (point(), uniform3(point()), select(vec![0.1, 0.5, 1.0]));
    vec(
        triangle.prop_map(|(at, corners, size)| corners.map(|to| at * 0.6 + to * size).to_vec()),
        5..30,
    )
}

/// Corners on a coarse lattice: shared edges, touching, edge-on and degenerate triangles.
pub(crate) fn lattice_soups() -> impl Strategy<Value = Polygons> {
    let corner = uniform3(-2..=2).prop_map(|at| DVec3::from(at.map(f64::from)) / 2.0);
    vec(vec(corner, 3), 1..16)
}

pub(crate) fn cycles() -> impl Strategy<Value = Polygons> {
    let ring = (3..7usize, 0.05..0.4, rotation()).prop_map(|(count, rise, precedence)| {
        moved(planks(count, rise), |corner| precedence * corner)
    });
    vec(ring, 1..4).prop_map(|rings| rings.concat())
}

pub(crate) fn concave_faces() -> impl Strategy<Value = Polygons> {
    vec(in_any_plane(vec(star(), 1)), 3..9).prop_map(|faces| faces.concat())
}

pub(crate) fn self_crossing_faces() -> impl Strategy<Value = Polygons> {
    let scribble = vec((-1.0..1.0, -1.0..1.0).prop_map(|(x, y)| dvec2(x, y)), 4..9);
    vec(in_any_plane(vec(scribble, 1)), 1..6).prop_map(|faces| faces.concat())
}

/// Planes that each hold two different outlines, facing opposite ways.
pub(crate) fn two_sided_faces() -> impl Strategy<Value = Polygons> {
    let pair = (star(), star()).prop_map(|(a, b)| vec![a, b.into_iter().rev().collect()]);
    vec(in_any_plane(pair), 1..4).prop_map(|pairs| pairs.concat())
}

/// One plane with several outlines that face either way.
pub(crate) fn coplanar_faces() -> impl Strategy<Value = Polygons> {
    let either_way = (star(), any::<bool>()).prop_map(|(outline, reversed)| {
        if reversed { outline.into_iter().rev().collect() } else { outline }
    });
    in_any_plane(vec(either_way, 2..7))
}

/// Views from outside and inside, in both projections, with every culling and fill rule, and with
/// odd sizes and round angles that put edges exactly through the centres of pixels.
pub(crate) fn settings() -> impl Strategy<Value = Setting> {
    let round = (0..8, -2..=2).prop_map(|(i, j)| (f64::from(i) * 45.0, f64::from(j) * 45.0));
    let placement = (
        prop_oneof![2 => (0.0..360.0, -90.0..90.0), 1 => round],
        prop_oneof![3 => (1.5..5.0, 0.6..1.3), 1 => (0.05..1.0, 0.1..0.8)],
        select(vec![Projection::Perspective, Projection::Parallel]),
    );
    let raster = (20..50usize, 20..40usize, select(vec![1.0, 1.0, 0.5, 1.5]));
    let cull = select(vec![Cull::None, Cull::None, Cull::Back, Cull::Front]);
    let fill = select(vec![FillRule::OddEven, FillRule::NonZero]);
    (placement, raster, cull, fill).prop_map(|(placement, raster, cull, fill)| {
        let (((theta, phi), (rho, half_height), projection), (width, height, pixel_aspect)) =
            (placement, raster);
        let placement = Placement {
            rho: Some(rho),
            fov: Some(2.0 * f64::atan2(half_height, rho).to_degrees()),
            projection: Some(projection),
            ..Setting::from_angles(theta, phi).placement
        };
        Setting {
            placement,
            raster: Raster { pixel_aspect, ..Raster::square(width, height) },
            cull,
            fill,
        }
    })
}

impl Scene {
    /// The scene with one more line, between two new vertices.
    pub fn with_line(mut self, ends: [DVec3; 2]) -> Self {
        let first = self.positions.len() as u32;
        self.positions.extend(ends);
        self.lines.to_mut().push([first, first + 1]);
        self
    }

    /// The scene with more points, each at a new vertex.
    pub fn with_points(mut self, positions: impl IntoIterator<Item = DVec3>) -> Self {
        for position in positions {
            self.points.push(self.positions.len() as u32);
            self.positions.push(position);
        }
        self
    }
}
