//! Faces that pass through each other.
//!
//! `pairs` finds the triangles that are near each other, and `surface` says what their contact
//! means.

mod pairs;
mod surface;

use glam::DVec3;

use self::pairs::{Exceeded, Limit, Pairs};
use self::surface::{Meeting, Surface, Verdict};
use super::finding::{Defect, Finding};
use super::shells::Shells;
use super::topology::Topology;
use crate::geometry::fill::FillRule;
use crate::geometry::union_find::UnionFind;
use crate::notation;
use crate::parallel;
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;
use crate::scene::triangulated::Triangulated;
use crate::sort;

/// The comparisons that a triangle may take without counting toward the limit.
const COMPARISONS_PER_TRIANGLE: u64 = 300;

/// How to look for intersecting faces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// The rule for faces that have none of their own.
    pub fill: FillRule,
    /// The most comparisons beyond those that any model of the size needs, in millions.
    pub max_comparisons: u64,
}

/// The limit that ended a search early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum OverLimit {
    #[error(
        "stopped looking for intersecting faces: over the limit of {0} crossings; --max-crossings \
         raises it"
    )]
    Crossings(u64),
    #[error(
        "stopped looking for intersecting faces: over the limit of {0} million comparisons; \
         --max-comparisons raises it"
    )]
    Comparisons(u64),
}

/// A place where faces pass through each other: the crossings that are joined by their vertices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intersection {
    /// The faces, in order.
    pub faces: Vec<u32>,
    /// The line where they cross, in no order.
    pub segments: Vec<[DVec3; 2]>,
}

impl Intersection {
    pub fn describe(&self, scene: &Scene) -> String {
        let length = self.segments.iter().map(|[from, to]| from.distance(*to)).sum();
        let length = notation::with_unit(notation::number(length, 3), scene.unit.as_deref(), "");
        let (count, first) = (notation::count(self.faces.len()), self.faces[0] + 1);
        format!("{count} faces, from face {first}, pass through each other along {length}")
    }
}

#[derive(Default)]
pub(super) struct Found {
    pub findings: Vec<Finding>,
    /// The places are in the order of their first faces.
    pub intersections: Vec<Intersection>,
    pub over_limit: Option<OverLimit>,
}

/// The topology and the shells are those of the scene's faces.
pub(super) fn find(
    scene: &Scene,
    topology: &Topology,
    shells: &Shells,
    search: Search,
    progress: &Progress,
) -> Result<Found, Cancelled> {
    let triangulated = Triangulated::of(scene, search.fill);
    let surface = if scene.faces.as_triangles().is_some() {
        Surface::new(&triangulated, topology, shells)
    } else {
        let topology = Topology::of(&triangulated.scene);
        Surface::new(&triangulated, &topology, &Shells::of(&triangulated.scene, &topology.edges))
    };
    let usual = COMPARISONS_PER_TRIANGLE * surface.tree.triangles.len() as u64;
    let limit = Limit {
        comparisons: search.max_comparisons.saturating_mul(1_000_000).saturating_add(usual),
        found: scene.max_crossings.unwrap_or(u64::MAX),
    };
    let pairs = Pairs::of(&surface.tree);
    let outcome = pairs.search(&|a, b| surface.meeting(a, b), limit, progress)?;
    let over_limit = outcome.exceeded.map(|exceeded| match exceeded {
        Exceeded::Found => OverLimit::Crossings(limit.found),
        Exceeded::Comparisons => OverLimit::Comparisons(search.max_comparisons),
    });
    let crossings = crossings(outcome.found);
    let (findings, intersections) =
        parallel::join(|| findings(&surface, &crossings), || intersections(&surface, &crossings));
    Ok(Found { findings, intersections, over_limit })
}

/// A solid that enters another passes through it only if that one enters it too. Otherwise it lies
/// within the other, and touches it from inside.
fn crossings(mut meetings: Vec<Meeting>) -> Vec<Meeting> {
    let mut entries = foldhash::HashSet::default();
    for meeting in &meetings {
        if let Some([from, into]) = meeting.solids {
            entries.insert([from, into]);
            if meeting.verdict == Verdict::Crosses {
                entries.insert([into, from]);
            }
        }
    }
    meetings.retain(|meeting| {
        meeting.solids.is_none_or(|[from, into]| entries.contains(&[into, from]))
    });
    meetings
}

fn findings(surface: &Surface, crossings: &[Meeting]) -> Vec<Finding> {
    let faces = crossings.iter().map(|crossing| crossing.triangles.map(|at| surface.face_of(at)));
    let mut pairs = Vec::from_iter(faces.flat_map(|[a, b]| [[a, b], [b, a]]));
    pairs.sort_unstable();
    pairs.dedup();
    let finding = |pairs: &[[u32; 2]]| {
        let ([face, other], more) = (pairs[0], pairs.len() as u32 - 1);
        Finding::new(face as usize, Defect::Intersecting { other, more })
    };
    pairs.chunk_by(|a, b| a[0] == b[0]).map(finding).collect()
}

fn intersections(surface: &Surface, crossings: &[Meeting]) -> Vec<Intersection> {
    let vertices = |crossing: &Meeting| {
        crossing.triangles.map(|triangle| surface.tree.triangles[triangle as usize])
    };
    let mut joined = UnionFind::new(surface.tree.positions.len());
    for all in crossings.iter().map(vertices) {
        all.as_flattened().iter().for_each(|&vertex| joined.union(all[0][0], vertex));
    }
    let root = |crossing| joined.find(vertices(crossing)[0][0]);
    let mut by_root = Vec::from_iter(crossings.iter().map(root).zip(0..).map(<[u32; 2]>::from));
    by_root.sort_unstable();
    let mut places = Vec::new();
    for members in by_root.chunk_by(|a, b| a[0] == b[0]) {
        let mut place = Intersection::default();
        for &[_, index] in members {
            let crossing = &crossings[index as usize];
            place.faces.extend(crossing.triangles.map(|triangle| surface.face_of(triangle)));
            place.segments.push(crossing.ends);
        }
        place.faces.sort_unstable();
        place.faces.dedup();
        // A line along an edge is found from the triangles on both sides of it.
        let key = |ends: &[DVec3; 2]| (ends[0] + ends[1]).to_array().map(f64::to_bits);
        place.segments.sort_unstable_by_key(key);
        place.segments.dedup_by_key(|ends| key(ends));
        places.push(place);
    }
    sort::by_key(&mut places, |place| place.faces[0]);
    places
}
