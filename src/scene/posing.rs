//! A scene in the poses of its clips.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, Vec3};

use super::animation::binding::PosedVertex;
use super::animation::rig::{ClipSummary, Rig};
use super::animation::{PlacedRig, Pose};
use super::attributes::{Array, Attributes, Domain, Key, NORMAL, TransformRule, normal_matrix};
use super::bulk::Bulk;
use super::contents::Scene;
use super::positions::is_usable;
use crate::diagnostic::printable;
use crate::geometry::bounds::Extent;
use crate::notation;
use crate::parallel;

/// The normal before any pose, in the coordinates of its own mesh.
const BIND_NORMAL: Key<Vec3> = Key::new("bind normal", TransformRule::Invariant);
/// It is 1 at the vertices that the pose mirrors. The faces about them have been reversed.
const MIRRORED: Key<u8> = Key::new("mirrored", TransformRule::Invariant);

/// A clip's extent is sampled this many times a second, within the limits below.
const SAMPLES_PER_SECOND: f64 = 60.0;
const MIN_SAMPLES: usize = 16;
const MAX_SAMPLES: usize = 600;
/// Sampling poses at most about this many vertices, which takes a few tenths of a second.
const SAMPLED_VERTICES: usize = 4_000_000;
/// Poses are sampled side by side only while together they have fewer vertices than this.
const VERTICES_AT_ONCE: usize = 500_000;

/// What a vertex does where a pose gives it a position that a scene may not hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unusable {
    Move,
    StayPut,
}

impl Scene {
    /// Gives the scene its rig, and puts it in the default pose. Until now its bound vertices and
    /// their normals have been in the coordinates of their own meshes.
    pub fn bind(&mut self, mut rig: Rig) {
        if rig.bindings.is_empty() {
            return;
        }
        rig.name_clips();
        for domain in [Domain::Vertex, Domain::Corner] {
            let normals = self.attributes.get(NORMAL, domain).cloned().unwrap_or_default();
            self.attributes.set(BIND_NORMAL, domain, normals);
        }
        let is_still = rig.clips.is_empty();
        self.rigs =
            vec![PlacedRig { rig: Arc::new(rig), first_vertex: 0, transform: DAffine3::IDENTITY }];
        // The loader reports the positions that are not finite.
        self.deform(None, 0.0, Unusable::Move);
        if is_still {
            self.freeze();
        }
    }

    /// Keeps the present shape for good.
    pub fn freeze(&mut self) {
        (self.rigs, self.pose) = (Vec::new(), None);
        self.attributes.remove(BIND_NORMAL);
        self.attributes.remove(MIRRORED);
    }

    /// A step of a series has a time, and so has a pose.
    pub fn shown_time(&self) -> Option<f64> {
        self.time.or(self.pose.as_ref().map(|pose| pose.time))
    }

    pub fn clips(&self) -> Vec<ClipSummary<'_>> {
        let (mut clips, mut places) = (Vec::new(), HashMap::new());
        for clip in self.rigs.iter().flat_map(|placed| &placed.rig.clips) {
            let place = *places.entry(&clip.name).or_insert(clips.len());
            if place == clips.len() {
                clips.push(ClipSummary { name: &clip.name, duration: 0.0 });
            }
            clips[place].duration = clips[place].duration.max(clip.duration);
        }
        clips
    }

    /// The clip of this name, or of this name in another letter case, or with this number from 1.
    pub fn find_clip(&self, name: &str) -> Result<ClipSummary<'_>, String> {
        let clips = self.clips();
        let found = (clips.iter().find(|clip| clip.name == name))
            .or_else(|| clips.iter().find(|clip| clip.name.eq_ignore_ascii_case(name)))
            .or_else(|| clips.get(name.parse::<usize>().ok()?.checked_sub(1)?));
        found.copied().ok_or_else(|| {
            let known = notation::listed_or_none(clips.iter().map(|clip| clip.name.to_owned()));
            format!("no animation is named `{}`; the file has {known}", printable(name))
        })
    }

    /// The pose that `--animation` and `--time` ask for. A time alone is one of the first clip.
    pub fn posed_by_name(self, clip: Option<&str>, time: Option<f64>) -> Result<Self, String> {
        let clip = match (clip, time) {
            (Some(name), _) => Some(self.find_clip(name)?),
            (None, Some(_)) => self.clips().first().copied(),
            (None, None) => None,
        };
        Ok(if clip.is_some() { self.posed(clip, time.unwrap_or(0.0)) } else { self })
    }

    /// The scene at a time of a clip, or at its nearer end. With no clip, it is the default pose.
    pub fn posed(&self, clip: Option<ClipSummary>, time: f64) -> Self {
        let pose = clip.map(|ClipSummary { name, duration }| Pose {
            clip: name.into(),
            duration,
            time: time.clamp(0.0, duration),
            extents: match &self.pose {
                Some(pose) if pose.clip == name => pose.extents.clone(),
                _ => Arc::default(),
            },
        });
        let time = pose.as_ref().map_or(0.0, |pose| pose.time);
        let mut scene = Self { pose, ..self.clone() };
        scene.deform(clip.map(|clip| clip.name), time, Unusable::StayPut);
        scene
    }

    /// The room that the scene takes at times throughout its clip. The first call for a clip is
    /// slow.
    pub fn clip_extents(&self) -> &[Extent] {
        let Some(pose) = &self.pose else { return &[] };
        pose.extents.get_or_init(|| {
            let bare = Self { attributes: Attributes::default(), ..self.clone() };
            let at = |time: f64| {
                let mut scene = bare.clone();
                scene.deform(Some(&pose.clip), time, Unusable::StayPut);
                scene
            };
            let bulk_of = |scene: &Scene| Bulk::of(scene, scene.drawn_bounds());
            // A small part that flies far off is no stray.
            let has_strays = bulk_of(&at(0.0)).is_some();
            let extent_at = |time: f64| {
                let scene = at(time);
                scene.extent(if has_strays { bulk_of(&scene) } else { None })
            };

            let (times, mut extents) = (self.sample_times(pose), Vec::new());
            for times in times.chunks((VERTICES_AT_ONCE / self.positions.len().max(1)).max(1)) {
                let sampled = parallel::map(times.len(), |index| extent_at(times[index]));
                extents.extend(sampled.into_iter().flatten());
            }
            extents
        })
    }

    /// Evenly spread times, and those of the keys if there is room, since a motion turns at a key.
    fn sample_times(&self, pose: &Pose) -> Vec<f64> {
        let most = (SAMPLED_VERTICES / self.positions.len().max(1)).clamp(MIN_SAMPLES, MAX_SAMPLES);
        let clips = self.rigs.iter().filter_map(|placed| placed.rig.clip(&pose.clip));
        let channels = clips.flat_map(|clip| &clip.channels);
        let mut times = Vec::from_iter(channels.flat_map(|each| each.keyframes.times()).copied());
        times.retain(|time| (0.0..=pose.duration).contains(time));
        times.sort_unstable_by(f64::total_cmp);
        times.dedup();
        if times.len() > most {
            times.clear();
        }
        let steps = ((pose.duration * SAMPLES_PER_SECOND) as usize).clamp(MIN_SAMPLES, most);
        times.extend((0..=steps).map(|step| pose.duration * step as f64 / steps as f64));
        times
    }

    /// Moves the bound vertices and their normals.
    fn deform(&mut self, clip: Option<&str>, time: f64, unusable: Unusable) {
        let rigs = self.rigs.clone();
        let posed = parallel::map(rigs.len(), |index| {
            let rig = &rigs[index].rig;
            rig.pose(clip.and_then(|name| rig.clip(name)), time)
        });
        let mut positions = Vec::from_iter(self.positions.iter());
        let mut by_vertex = vec![None; positions.len()];
        let placements =
            Vec::from_iter(rigs.iter().map(|placed| normal_matrix(placed.transform.matrix3)));
        for ((placed, bindings), placement) in rigs.iter().zip(&posed).zip(&placements) {
            for (binding, vertices) in placed.rig.bindings.iter().zip(bindings) {
                for (index, vertex) in (placed.first_vertex + binding.first_vertex..).zip(vertices)
                {
                    let position = placed.transform.transform_point3(vertex.position);
                    if unusable == Unusable::Move || is_usable(position) {
                        positions[index] = position;
                    }
                    by_vertex[index] = Some((vertex, placement));
                }
            }
        }
        self.positions = positions.into();
        let is_mirrored = |vertex: &PosedVertex| vertex.is_mirrored.then_some(1);
        self.set_mirrored(by_vertex.iter().map(|moved| is_mirrored((*moved)?.0)).collect());

        for domain in [Domain::Vertex, Domain::Corner] {
            let Some(bind_normals) = self.attributes.get(BIND_NORMAL, domain) else { continue };
            let (corners, old) = (self.faces.corners(), self.attributes.get(NORMAL, domain));
            let normal = |element: usize| {
                let vertex =
                    if domain == Domain::Corner { corners[element] as usize } else { element };
                let Some((vertex, placement)) = by_vertex[vertex] else { return old?.get(element) };
                let normal = vertex.normal(bind_normals.get(element)?)?;
                Some((*placement * normal.as_dvec3()).try_normalize()?.as_vec3())
            };
            let normals = parallel::map(self.count(domain), normal);
            self.attributes.set(NORMAL, domain, Array::from_iter(normals));
        }
    }

    /// Reverses the faces that become mirrored, or cease to be, so that solids still face outward.
    fn set_mirrored(&mut self, new: Array<u8>) {
        let old = self.attributes.get(MIRRORED, Domain::Vertex).cloned().unwrap_or_default();
        if old == new {
            return;
        }
        let changes = |vertices: &[u32]| {
            let is_mostly_in = |marks: &Array<u8>| {
                let marked = vertices.iter().filter_map(|&vertex| marks.get(vertex as usize));
                2 * marked.count() > vertices.len()
            };
            is_mostly_in(&old) != is_mostly_in(&new)
        };
        let changed = (0..self.faces.len()).filter(|&face| changes(self.faces.vertices(face)));
        let ranges = Vec::from_iter(changed.map(|face| self.faces.corner_range(face)));
        for range in &ranges {
            self.faces.corners_mut()[range.clone()].reverse();
        }
        self.attributes.reverse_corners(ranges.into_iter());
        self.attributes.set(MIRRORED, Domain::Vertex, new);
    }
}
