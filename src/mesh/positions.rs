//! The mesh's vertices, in f32 and in mesh space.

use glam::{Vec3, Vec3A};

use super::space::Space;
use crate::geometry::prefetch::prefetch;
use crate::scene::positions::Positions;
use crate::scene::shared::SharedVec;

/// The scene's vertices, and after them those that the mesh adds where edges cross or are cut.
///
/// Single-precision positions are shared with the scene, not copied, and are moved into mesh space
/// as they are read.
#[derive(Clone, Debug)]
pub(crate) struct MeshPositions {
    stored: SharedVec<Vec3>,
    origin: Vec3,
    scale: f32,
    added: Vec<Vec3>,
}

impl MeshPositions {
    pub(super) fn new(positions: &Positions, space: Space) -> Self {
        /// Beyond these scales the arithmetic could overflow or underflow in f32.
        const SAFE_SCALES: std::ops::Range<f64> = 1e-30..1e30;
        if let Some((base, offsets)) = positions.as_single() {
            let origin = (space.origin - base).as_vec3();
            if base + origin.as_dvec3() == space.origin && SAFE_SCALES.contains(&space.scale) {
                let (stored, scale) = (offsets.clone(), space.scale as f32);
                return Self { stored, origin, scale, added: Vec::new() };
            }
        }
        let stored = Vec::from_iter(positions.iter().map(|file| space.to_mesh(file).as_vec3()));
        Self { stored: stored.into(), origin: Vec3::ZERO, scale: 1.0, added: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.stored.len() + self.added.len()
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> Vec3 {
        match self.stored.get(vertex as usize) {
            Some(&stored) => (stored - self.origin) * self.scale,
            None => self.added[vertex as usize - self.stored.len()],
        }
    }

    #[inline(always)]
    pub fn of(&self, [a, b, c]: [u32; 3]) -> [Vec3; 3] {
        [self.get(a), self.get(b), self.get(c)]
    }

    /// A reader of the scene's own vertices, for hot loops.
    #[inline(always)]
    pub fn of_scene(&self) -> impl Fn(u32) -> Vec3A {
        let (stored, origin, scale) = (&self.stored[..], Vec3A::from(self.origin), self.scale);
        move |vertex| (Vec3A::from(stored[vertex as usize]) - origin) * scale
    }

    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        prefetch(&self.stored, vertex as usize);
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.added.reserve(more);
    }

    pub(super) fn extend(&mut self, positions: impl Iterator<Item = Vec3>) {
        self.added.extend(positions);
    }

    /// Adds a vertex, and returns its index.
    pub(super) fn push(&mut self, position: Vec3) -> u32 {
        self.added.push(position);
        self.len() as u32 - 1
    }
}
