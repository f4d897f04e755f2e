//! The *bulk* of a scene, and the *strays* that lie far outside it.
//!
//! Each primitive is weighted by about the area that it would show, and the weights are summed in
//! a histogram of the distances from a robust centre. The bulk ends at the emptiest bins just
//! beyond those that hold nearly all the weight.

use glam::DVec3;

use super::contents::Scene;
use crate::geometry::bounds::Bounds;
use crate::notation;
use crate::parallel;

/// The bulk holds at least this share of the weight.
const BULK_SHARE: f64 = 0.95;
/// Strays count only if they make the diagonal of the bounds this many times as long.
const FAR: f64 = 4.0;
/// A face or line that starts at the bulk may be a mast or an axis, so it must reach further.
const FAR_IF_ATTACHED: f64 = 16.0;
/// A face weighs as if it were at most this many times as long as it is wide, so that the spikes to
/// a misplaced vertex are light.
const MAX_ELONGATION: f64 = 100.0;
/// Lines and points weigh as if they were this wide, in median distances from the centre.
const STROKE_WIDTH: f64 = 0.05;
/// The centre is estimated from at most this many vertices.
const SAMPLE_SIZE: usize = 1024;
/// The centre is the mean of the vertices within this many median distances of the median.
const TRIM_DISTANCE: f64 = 3.0;
/// The radius doubles with every four bins. The last holds all that is further out.
const BINS: usize = 96;
/// The bulk may take this many bins more than its share needs.
const SPARE_BINS: usize = 6;
/// A gap is looked for in this many bins together.
const GAP_BINS: usize = 2;
/// Fixed chunks make the sums the same for any number of threads.
const CHUNK: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bulk {
    pub bounds: Bounds,
    pub strays: Counts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub faces: usize,
    pub lines: usize,
    pub points: usize,
}

impl Counts {
    const NONE: Self = Self { faces: 0, lines: 0, points: 0 };

    fn total(self) -> usize {
        self.faces + self.lines + self.points
    }

    fn plus(self, other: Self) -> Self {
        Self {
            faces: self.faces + other.faces,
            lines: self.lines + other.lines,
            points: self.points + other.points,
        }
    }
}

impl Bulk {
    /// The bulk of a scene whose primitives have the bounds `whole`, or `None` if it has no strays.
    /// Most scenes are settled by a sample, and the rest by one pass.
    pub fn of(scene: &Scene, whole: Option<Bounds>) -> Option<Self> {
        let (diagonal, core) = (whole?.size().length(), Core::of(sample(scene))?);
        if diagonal < FAR * core.diagonal {
            return None;
        }
        let bins = core.bins(scene);
        let last = last_bin_of_bulk(&bins)?;
        let [inner, outer] = [&bins[..=last], &bins[last + 1..]]
            .map(|bins| bins.iter().copied().fold(Bin::EMPTY, Bin::merged));
        let is_attached = core.bin_at(outer.nearest_squared) <= last + GAP_BINS;
        let far = if is_attached { FAR_IF_ATTACHED } else { FAR };
        let bulk_diagonal = inner.bounds.size().length();
        let is_few = outer.counts.total() < inner.counts.total();
        (is_few && bulk_diagonal > 0.0 && diagonal >= far * bulk_diagonal)
            .then_some(Self { bounds: inner.bounds, strays: outer.counts })
    }

    /// Names the strays, such as `1 stray face and 20 stray points`.
    pub fn describe_strays(&self) -> String {
        let Counts { faces, lines, points } = self.strays;
        let kinds = [(faces, "stray face"), (lines, "stray line"), (points, "stray point")];
        let present = kinds.into_iter().filter(|&(count, _)| count > 0);
        Vec::from_iter(present.map(|(count, noun)| notation::counted(count, noun))).join(" and ")
    }
}

/// Vertices of the primitives. Steps of the golden ratio do not fall in with the rows of a scan.
fn sample(scene: &Scene) -> Vec<DVec3> {
    let (corners, ends) = (scene.faces.corners(), scene.lines.as_flattened());
    let count = corners.len() + ends.len() + scene.points.len();
    let golden_ratio = (1.0 + 5f64.sqrt()) / 2.0;
    let position = |step: usize| {
        let spread = ((step as f64 * golden_ratio).fract() * count as f64) as usize;
        let index = if count <= SAMPLE_SIZE { step } else { spread };
        scene.positions.get(match index.checked_sub(corners.len()) {
            None => corners[index],
            Some(index) if index < ends.len() => ends[index],
            Some(index) => scene.points.vertex(index - ends.len()),
        })
    };
    (0..count.min(SAMPLE_SIZE)).map(position).collect()
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable_by(f64::total_cmp);
    Some(values[values.len().checked_sub(1)? / 2])
}

/// The ball that holds the nearer half of the vertices.
struct Core {
    centre: DVec3,
    radius: f64,
    /// The diagonal of the box about that half.
    diagonal: f64,
}

impl Core {
    fn of(sample: Vec<DVec3>) -> Option<Self> {
        // A scanner may write every missing point at one place, which gives no scale.
        let median_distance = |from: DVec3| {
            median(sample.iter().map(|at| at.distance(from)).filter(|&distance| distance > 0.0))
        };
        let within = |from: DVec3, radius: f64| {
            sample.iter().copied().filter(move |at| at.distance(from) <= radius)
        };
        let [x, y, z] = [0, 1, 2].map(|axis| median(sample.iter().map(|at| at[axis])));
        let middle = DVec3::new(x?, y?, z?);
        let near = within(middle, TRIM_DISTANCE * median_distance(middle)?);
        let centre = near.clone().sum::<DVec3>() / near.count() as f64;
        let radius = median_distance(centre)?;
        Some(Self { centre, radius, diagonal: Bounds::of(within(centre, radius))?.size().length() })
    }

    /// A float's exponent and first bit count the half octaves of a squared distance.
    fn bin_at(&self, distance_squared: f64) -> usize {
        let ratio = (distance_squared / self.radius.powi(2)).max(1.0);
        let half_octaves = (ratio.to_bits() - 1f64.to_bits()) >> (f64::MANTISSA_DIGITS - 2);
        (half_octaves as usize).min(BINS - 1)
    }

    /// Sorts every primitive into the bin of its furthest vertex.
    fn bins(&self, scene: &Scene) -> Vec<Bin> {
        let width = STROKE_WIDTH * self.radius;
        let faces = self.histogram(scene.faces.len(), |face| {
            let (vertices, counts) =
                (scene.faces.vertices(face), Counts { faces: 1, ..Counts::NONE });
            Bin { weight: face_weight(scene, vertices), counts, ..self.bin_about(scene, vertices) }
        });
        let lines = self.histogram(scene.lines.len(), |line| {
            let (ends, counts) = (scene.lines[line], Counts { lines: 1, ..Counts::NONE });
            let [from, to] = ends.map(|end| scene.positions.get(end));
            Bin { weight: from.distance(to) * width, counts, ..self.bin_about(scene, &ends) }
        });
        let points = self.histogram(scene.points.len(), |point| Bin {
            weight: width * width,
            counts: Counts { points: 1, ..Counts::NONE },
            nearest_squared: f64::INFINITY,
            ..self.bin_about(scene, &[scene.points.vertex(point)])
        });
        merged(merged(faces, lines), points)
    }

    #[inline]
    fn bin_about(&self, scene: &Scene, vertices: &[u32]) -> Bin {
        let mut bin = Bin::EMPTY;
        for &vertex in vertices {
            let position = scene.positions.get(vertex);
            let distance_squared = position.distance_squared(self.centre);
            bin.bounds = bin.bounds.with_point(position);
            bin.nearest_squared = bin.nearest_squared.min(distance_squared);
            bin.furthest_squared = bin.furthest_squared.max(distance_squared);
        }
        bin
    }

    fn histogram(&self, count: usize, primitive: impl Fn(usize) -> Bin + Sync) -> Vec<Bin> {
        let chunks = parallel::map_chunks(count, CHUNK, &|chunk| {
            let mut bins = vec![Bin::EMPTY; BINS];
            for primitive in chunk.map(&primitive) {
                let bin = &mut bins[self.bin_at(primitive.furthest_squared)];
                *bin = bin.merged(primitive);
            }
            bins
        });
        chunks.into_iter().fold(vec![Bin::EMPTY; BINS], merged)
    }
}

#[inline]
fn face_weight(scene: &Scene, vertices: &[u32]) -> f64 {
    let first = scene.positions.get(vertices[0]);
    let (mut normal, mut previous, mut length_squared) = (DVec3::ZERO, DVec3::ZERO, 0f64);
    for &vertex in &vertices[1..] {
        let offset = scene.positions.get(vertex) - first;
        normal += previous.cross(offset);
        length_squared = length_squared.max(offset.length_squared());
        previous = offset;
    }
    let width_squared = normal.length_squared() / length_squared.max(f64::MIN_POSITIVE);
    normal.length().min(MAX_ELONGATION * width_squared) / 2.0
}

/// The sum of some primitives.
#[derive(Clone, Copy)]
struct Bin {
    weight: f64,
    counts: Counts,
    bounds: Bounds,
    /// The squared distance to the nearest vertex of a face or a line.
    nearest_squared: f64,
    furthest_squared: f64,
}

impl Bin {
    const EMPTY: Self = Self {
        weight: 0.0,
        counts: Counts::NONE,
        bounds: Bounds::EMPTY,
        nearest_squared: f64::INFINITY,
        furthest_squared: 0.0,
    };

    #[inline]
    fn merged(self, other: Self) -> Self {
        Self {
            weight: self.weight + other.weight,
            counts: self.counts.plus(other.counts),
            bounds: self.bounds.union(other.bounds),
            nearest_squared: self.nearest_squared.min(other.nearest_squared),
            furthest_squared: self.furthest_squared.max(other.furthest_squared),
        }
    }
}

fn merged(first: Vec<Bin>, second: Vec<Bin>) -> Vec<Bin> {
    first.into_iter().zip(second).map(|(first, second)| first.merged(second)).collect()
}

fn last_bin_of_bulk(bins: &[Bin]) -> Option<usize> {
    let weight = |bins: &[Bin]| bins.iter().map(|bin| bin.weight).sum::<f64>();
    let needed = BULK_SHARE * weight(bins);
    let least = (0..BINS).find(|&last| weight(&bins[..=last]) > needed)?;
    let beyond = |last: usize| weight(&bins[last + 1..=last + GAP_BINS]);
    (least..(least + SPARE_BINS + 1).min(BINS - GAP_BINS))
        .min_by(|&a, &b| beyond(a).total_cmp(&beyond(b)))
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    const UNIT_BOX: Bounds = Bounds { min: DVec3::NEG_ONE, max: DVec3::ONE };

    fn bulk(scene: &Scene) -> Option<Bulk> {
        Bulk::of(scene, scene.drawn_bounds())
    }

    fn with_face(mut scene: Scene, corners: &[DVec3]) -> Scene {
        let first = scene.positions.len() as u32;
        scene.positions.extend(corners.iter().copied());
        scene.faces.push(&Vec::from_iter(first..scene.positions.len() as u32));
        scene
    }

    fn speck(at: DVec3) -> [DVec3; 3] {
        [at, at + DVec3::X * 0.01, at + DVec3::Y * 0.01]
    }

    /// Points spread evenly through the cube from −1 to 1.
    fn scattered(count: u32) -> impl Iterator<Item = DVec3> {
        let steps = dvec3(2.0, 3.0, 5.0).map(f64::sqrt);
        (1..=count).map(move |index| (steps * f64::from(index)).fract() * 2.0 - 1.0)
    }

    #[test]
    fn a_far_face_line_or_point_is_a_stray_at_any_distance() {
        for distance in [20.0, 2000.0, 1e9, 1e50] {
            let far = DVec3::X * distance;
            let scene = with_face(Scene::cube(), &speck(far))
                .with_line([-far, DVec3::Y * 0.1 - far])
                .with_points([DVec3::Z * distance, DVec3::Y * distance]);
            let strays = Counts { faces: 1, lines: 1, points: 2 };
            assert_eq!(bulk(&scene), Some(Bulk { bounds: UNIT_BOX, strays }), "{distance}");
        }
    }

    #[test]
    fn the_spike_to_a_misplaced_vertex_is_a_stray_but_a_mast_is_not() {
        let spike = |height: f64| {
            with_face(Scene::sphere(3), &[DVec3::Z, dvec3(0.03, 0.0, 0.99), DVec3::Z * height])
        };
        assert_eq!(bulk(&spike(5000.0)).map(|bulk| bulk.bounds), Some(UNIT_BOX));
        assert_eq!(bulk(&spike(20.0)), None);
    }

    #[test]
    fn outliers_scattered_all_about_a_cloud_leave_it_its_size() {
        for (outliers, spread) in [(3, 500.0), (200, 12.0), (800, 30.0)] {
            let surface = scattered(20_000).map(DVec3::normalize);
            let noise = scattered(outliers).map(|at| at * spread);
            let scene = Scene::default().with_points(surface.chain(noise));
            let Bulk { bounds, strays } = bulk(&scene).unwrap();
            let size = bounds.size();
            assert!(size.min_element() > 1.99 && size.max_element() < 2.5, "{size}");
            assert!(strays.points.abs_diff(outliers as usize) <= 1);
        }
    }

    #[test]
    fn ordinary_scenes_have_no_strays() {
        let ground = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
            .map(|(x, y)| dvec3(x * 100.0, y * 100.0, -1.0));
        let clusters = scattered(900).chain(scattered(100).map(|at| at + 50.0));
        let scenes = [
            Scene::default(),
            Scene::default().with_points([DVec3::X; 5]),
            Scene::default().with_points(clusters),
            Scene::of_polygons([speck(DVec3::ZERO), speck(DVec3::X)]),
            with_face(Scene::sphere(4), &ground),
            with_face(Scene::cube(), &speck(DVec3::X * 6.0)),
            Scene::sphere(3).with_line([DVec3::X * 2.0, DVec3::X * 100.0]),
        ];
        for (index, scene) in scenes.iter().enumerate() {
            assert_eq!(bulk(scene), None, "{index}");
        }
    }
}
