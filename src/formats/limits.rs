//! How much a file may ask for, so that a small hostile one cannot take all memory.

use std::collections::TryReserveError;

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{Result, diagnostic, in_file, with_prefix};
use crate::scene::positions::Positions;

const MEBIBYTE: u64 = 1 << 20;

/// A list doubles as it grows, up to this size.
const MAX_DOUBLED_BYTES: usize = 16 << 20;

/// The rough size of a name in memory, with its place in a list and a map.
pub(super) const BYTES_PER_NAME: usize = 256;

/// Corners are indexed by u32, three to a triangle.
pub(crate) const MAX_INDEXABLE: u64 = u32::MAX as u64 / 3;

/// This limit keeps the readers' recursion inside a thread's stack.
pub(crate) const MAX_DEPTH: u64 = 256;

/// Sampling a model's surfaces may take this many operations for each triangle of the limit.
const OPERATIONS_PER_TRIANGLE: u64 = 10;

/// Every refusal says this.
const OVER_LIMIT: &str = "over the limit of";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    /// The most triangles and line segments in a model, after instancing.
    pub max_triangles: u64,
    /// The most vertices in a model, after instancing.
    pub max_vertices: u64,
    /// The most vertices if they are points, which take far less memory than those of faces.
    pub max_points: u64,
    /// The most places where the edges of a model's polygons, or of a section's cut, cross.
    pub max_crossings: u64,
    /// The most data unpacked or held in memory for one model, in MiB.
    pub max_data: u64,
    /// The most pixels in all of a model's textures, in millions.
    pub max_texture: u64,
    /// The deepest nesting of nodes, components and included files.
    pub max_depth: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_triangles: 50_000_000,
            max_vertices: 30_000_000,
            max_points: 250_000_000,
            max_crossings: 1_000_000,
            max_data: 1024,
            max_texture: 200,
            max_depth: 128,
        }
    }
}

/// These errors name no file; the loader adds it.
impl Limits {
    pub fn check_triangles(&self, count: u64) -> Result<()> {
        let limit = self.max_triangles;
        within(count <= limit, limit, "triangles and lines", "--max-triangles")
    }

    pub fn check_vertices(&self, count: u64) -> Result<()> {
        within(count <= self.max_vertices, self.max_vertices, "vertices", "--max-vertices")
    }

    pub(super) fn check_points(&self, count: u64) -> Result<()> {
        within(count <= self.max_points, self.max_points, "vertices", "--max-vertices")
    }

    pub(super) fn check_crossings(&self, count: u64) -> Result<()> {
        let limit = self.max_crossings;
        within(count <= limit, limit, "crossings of polygons' edges", "--max-crossings")
    }

    pub fn check_scene(&self, scene: &crate::scene::Scene) -> Result<()> {
        let (vertices, points) = (scene.positions.len(), scene.points.len());
        if !scene.faces.is_empty() || !scene.lines.is_empty() {
            self.check_vertices(vertices.saturating_sub(points) as u64)?;
        }
        self.check_points(vertices.max(points) as u64)?;
        self.check_triangles((scene.faces.triangle_count() + scene.lines.len()) as u64)
    }

    pub fn check_comparable(&self, scene: &crate::scene::Scene) -> Result<()> {
        let (count, limit) = (crate::comparison::primitive_count(scene), self.max_triangles);
        within(count <= limit, limit, "triangles, lines and points to compare", "--max-triangles")
            .map_err(|error| in_file(&scene.name, error))
    }

    pub(super) fn data_bytes(&self) -> u64 {
        self.max_data.saturating_mul(MEBIBYTE)
    }

    pub(super) fn check_data(&self, bytes: u64) -> Result<()> {
        within(bytes <= self.data_bytes(), self.max_data, "MiB of data", "--max-data")
    }

    /// Checks the memory of items that take far more memory than the text that declares them.
    pub(super) fn check_items(&self, count: usize, bytes_each: usize) -> Result<()> {
        self.check_data((count as u64).saturating_mul(bytes_each as u64))
    }

    /// A model that is too large to pose still opens, so this refusal is a warning.
    pub(super) fn check_poses(&self, vertices: usize) -> Result<()> {
        /// This covers a vertex's bind shape, two poses, and the work of making one.
        const BYTES_PER_VERTEX: usize = 200;
        self.check_items(vertices, BYTES_PER_VERTEX)
            .map_err(|refusal| with_prefix("left out the animations", refusal))
    }

    pub(super) fn check_texture(&self, pixels: u64) -> Result<()> {
        let fits = pixels <= self.max_texture.saturating_mul(1_000_000);
        within(fits, self.max_texture, "million texture pixels", "--max-texture")
    }

    pub(super) fn check_operations(&self, count: u64) -> Result<()> {
        // A lower limit on triangles leaves this one as it is.
        let limit = self.max_triangles.max(Self::default().max_triangles) * OPERATIONS_PER_TRIANGLE;
        if count <= limit {
            return Ok(());
        }
        Err(diagnostic(format!(
            "the surfaces need {count} operations, {OVER_LIMIT} {limit}; use fewer steps, \
             or raise --max-triangles"
        )))
    }

    pub(super) fn check_depth(&self, depth: usize) -> Result<()> {
        within(depth as u64 <= self.max_depth, self.max_depth, "levels of nesting", "--max-depth")
    }
}

fn within(fits: bool, limit: u64, what: &str, flag: &str) -> Result<()> {
    if fits {
        return Ok(());
    }
    Err(diagnostic(format!("{OVER_LIMIT} {limit} {what}; {flag} raises it")))
}

/// Whether an error or a warning is a limit's refusal.
pub(super) fn is_over_limit(diagnostic: &Diagnostic) -> bool {
    diagnostic.message.contains(OVER_LIMIT)
}

/// Whether an error is a limit's refusal and nothing more, so that it quotes no file.
pub(super) fn is_only_refusal(error: &Diagnostic) -> bool {
    error.excerpt.is_none() && (error.message.starts_with(OVER_LIMIT) || *error == out_of_memory())
}

/// Makes room for `more` items. A long list grows by an eighth rather than double, and a failure
/// is an error rather than an abort, so that the limits hold under a cap on address space.
pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    grow::<T>(list.len(), list.capacity(), more, |more| list.try_reserve_exact(more))
}

#[inline]
fn grow<T>(
    len: usize,
    capacity: usize,
    more: usize,
    reserve: impl FnOnce(usize) -> Result<(), TryReserveError>,
) -> Result<()> {
    if capacity - len >= more {
        return Ok(());
    }
    let doubling = len.min(MAX_DOUBLED_BYTES / size_of::<T>().max(1));
    reserve(more.max(doubling).max(len / 8)).map_err(|_| out_of_memory())
}

/// Adds positions, with the growth of [`reserve`].
pub(super) fn extend_positions(list: &mut Positions, more: &[glam::DVec3]) -> Result<()> {
    grow::<glam::DVec3>(list.len(), list.capacity(), more.len(), |more| {
        list.try_reserve_exact(more)
    })?;
    list.extend(more.iter().copied());
    Ok(())
}

pub(super) fn extend<T: Copy>(list: &mut Vec<T>, more: &[T]) -> Result<()> {
    reserve(list, more.len())?;
    list.extend_from_slice(more);
    Ok(())
}

/// Collects the items, or fails if there is no memory for them.
#[inline]
pub(super) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut list = Vec::new();
    reserve(&mut list, items.len())?;
    list.extend(items);
    Ok(list)
}

pub(super) fn out_of_memory() -> Diagnostic {
    diagnostic("not enough memory for this model")
}
