//! All that is wrong with a scene: finding by finding, and summed up as a modeller thinks of it.

use glam::DVec3;

use super::finding::{Finding, Kind};
use super::holes::{self, Hole};
use super::intersections::{self, Intersection, OverLimit, Search};
use super::shells::Shells;
use super::solid::ShellFace;
use super::topology::Topology;
use super::{duplicates, polygon};
use crate::geometry::polygon::cyclic_pairs;
use crate::parallel;
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;
use crate::scene::faces::Faces;

#[derive(Debug)]
pub(crate) struct Report {
    /// The findings are in the order of the faces, and then of the kinds.
    pub findings: Vec<Finding>,
    pub holes: Vec<Hole>,
    pub intersections: Vec<Intersection>,
    /// The search for intersecting faces stopped at this limit, and so found only some.
    pub over_limit: Option<OverLimit>,
    /// The faces of each shell, in order.
    pub shells: Vec<Vec<u32>>,
    /// The findings of open edges that are in no hole have these indices.
    loose_edges: Vec<usize>,
}

/// One thing to look at. The number is an index into the report's list of such things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Hole(usize),
    Intersection(usize),
    Finding(usize),
    Shell(usize),
}

impl Report {
    /// Intersecting faces are looked for only with a `search`.
    pub fn of(
        scene: &Scene,
        search: Option<Search>,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let of_face = |face, found: &mut Vec<_>| found.append(&mut face_findings(scene, face));
        let (mut findings, topology) = parallel::join(
            || parallel::gather(scene.faces.len(), 1, of_face),
            || Topology::of(scene),
        );
        progress.check()?;
        let Topology { welded, edges } = &topology;
        let (shells, holes) =
            parallel::join(|| Shells::of(scene, edges), || holes::of(welded, edges));
        let (intersecting, ()) = parallel::join(
            || {
                search
                    .map(|search| intersections::find(scene, &topology, &shells, search, progress))
            },
            || {
                findings.extend(duplicates::findings(welded, &shells));
                findings.extend(edges.findings());
                findings.extend(shells.findings());
            },
        );
        let intersecting = intersecting.transpose()?.unwrap_or_default();
        findings.extend(intersecting.findings);
        findings.sort_by_key(|finding| (finding.face, finding.kind));
        let faces_of = |shell: &[ShellFace]| shell.iter().map(|member| member.face).collect();
        Ok(Self {
            loose_edges: loose_edges(welded, &findings, &holes),
            findings,
            holes,
            intersections: intersecting.intersections,
            over_limit: intersecting.over_limit,
            shells: shells.iter().map(faces_of).collect(),
        })
    }

    /// Whether a hole or an intersection stands for the finding with this index.
    pub fn is_summed_up(&self, finding: usize) -> bool {
        match self.findings[finding].kind {
            Kind::OpenEdge => self.loose_edges.binary_search(&finding).is_err(),
            kind => kind == Kind::IntersectingFaces,
        }
    }

    /// The holes, the intersections, the other findings, and the shells if there are several.
    pub fn items(&self) -> Vec<Item> {
        let others = (0..self.findings.len()).filter(|&finding| !self.is_summed_up(finding));
        let shells = if self.shells.len() > 1 { self.shells.len() } else { 0 };
        (0..self.holes.len())
            .map(Item::Hole)
            .chain((0..self.intersections.len()).map(Item::Intersection))
            .chain(others.map(Item::Finding))
            .chain((0..shells).map(Item::Shell))
            .collect()
    }

    /// The rim of a hole or the line of an intersection. Other items have none.
    pub fn segments(&self, scene: &Scene, item: Item) -> impl Iterator<Item = [DVec3; 2]> {
        let (rim, line): (&[u32], &[[DVec3; 2]]) = match item {
            Item::Hole(hole) => (&self.holes[hole].vertices, &[]),
            Item::Intersection(place) => (&[], &self.intersections[place].segments),
            Item::Finding(_) | Item::Shell(_) => (&[], &[]),
        };
        let rim = cyclic_pairs(rim).map(|ends| ends.map(|end| scene.positions.get(end)));
        rim.chain(line.iter().copied())
    }

    /// The ends of an item's segments, or the corners of its faces.
    pub fn points(&self, scene: &Scene, item: Item) -> impl Iterator<Item = DVec3> {
        let (face, shell): (_, &[u32]) = match item {
            Item::Finding(finding) => (Some(self.findings[finding].face), &[]),
            Item::Shell(shell) => (None, &self.shells[shell]),
            Item::Hole(_) | Item::Intersection(_) => (None, &[]),
        };
        let faces = face.into_iter().chain(shell.iter().map(|&face| face as usize));
        self.segments(scene, item)
            .flatten()
            .chain(faces.flat_map(|face| scene.face_positions(face)))
    }
}

fn loose_edges(welded: &Faces, findings: &[Finding], holes: &[Hole]) -> Vec<usize> {
    let open = || (0..findings.len()).filter(|&index| findings[index].kind == Kind::OpenEdge);
    if open().count() == holes.iter().map(|hole| hole.vertices.len()).sum::<usize>() {
        return Vec::new();
    }
    let undirected = |[from, to]: [u32; 2]| [from.min(to), from.max(to)];
    let rims = holes.iter().flat_map(|hole| cyclic_pairs(&hole.vertices));
    let rims: foldhash::HashSet<_> = rims.map(undirected).collect();
    let is_loose = |&index: &usize| {
        findings[index].edges(welded).all(|edge| !rims.contains(&undirected(edge)))
    };
    open().filter(is_loose).collect()
}

/// What is wrong with one face, taken by itself. A valid convex polygon has no findings.
pub(crate) fn face_findings(scene: &Scene, face: usize) -> Vec<Finding> {
    let defects = match *scene.faces.vertices(face) {
        // This spares an allocation for each of millions of triangles.
        [a, b, c] => polygon::defects(&[a, b, c].map(|v| scene.positions.get(v)), scene.precision),
        _ => polygon::defects(&Vec::from_iter(scene.face_positions(face)), scene.precision),
    };
    defects.into_iter().map(|defect| Finding::new(face, defect)).collect()
}
