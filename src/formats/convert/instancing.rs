//! Hierarchies that place one mesh many times: glTF's nodes and 3MF's components.
//!
//! A few lines can ask for billions of copies, so a hierarchy is measured before it is built.

use glam::DAffine3;

use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::limits::{Limits, out_of_memory};
use crate::scene::Scene;

/// The bookkeeping for one placed node takes about as much memory as this many vertices.
const VERTICES_PER_NODE: u64 = 8;

#[derive(Clone, Copy, Default)]
pub(crate) struct InstancedSize {
    pub vertices: u64,
    pub triangles: u64,
    nodes: u64,
    depth: usize,
}

impl InstancedSize {
    pub fn new(vertices: u64, triangles: u64) -> Self {
        Self { vertices, triangles, ..Self::default() }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            vertices: self.vertices.saturating_add(other.vertices),
            triangles: self.triangles.saturating_add(other.triangles),
            nodes: self.nodes.saturating_add(other.nodes),
            depth: self.depth.max(other.depth),
        }
    }

    pub fn times(self, copies: u64) -> Self {
        Self::new(self.vertices.saturating_mul(copies), self.triangles.saturating_mul(copies))
    }
}

pub(crate) trait Hierarchy {
    /// What the node itself draws, and the nodes under it.
    fn node(&self, node: usize) -> Result<(InstancedSize, Vec<usize>)>;

    fn describe(&self, node: usize) -> String;
}

/// An empty scene with room for all that `roots` place. Cycles, and sizes past the limits, are
/// refused.
pub(crate) fn scene_for(tree: &dyn Hierarchy, roots: &[usize], limits: &Limits) -> Result<Scene> {
    let mut measure = SizeCounter { tree, limits, known: foldhash::HashMap::default() };
    let size = measure.all(roots, 0)?;
    limits.check_triangles(size.triangles)?;
    limits.check_vertices(size.vertices)?;
    if size.nodes > measure.known.len() as u64 {
        limits.check_vertices(size.nodes.saturating_mul(VERTICES_PER_NODE))?;
    }
    let mut scene = Scene::default();
    scene.positions.try_reserve_exact(size.vertices as usize).map_err(|_| out_of_memory())?;
    scene.faces.try_reserve(3 * size.triangles as usize).map_err(|_| out_of_memory())?;
    Ok(scene)
}

struct SizeCounter<'a> {
    tree: &'a dyn Hierarchy,
    limits: &'a Limits,
    /// A node's size is `None` while its descendants are being measured.
    known: foldhash::HashMap<usize, Option<InstancedSize>>,
}

impl SizeCounter<'_> {
    fn all(&mut self, nodes: &[usize], depth: usize) -> Result<InstancedSize> {
        nodes
            .iter()
            .try_fold(InstancedSize::default(), |sum, &node| Ok(sum.plus(self.one(node, depth)?)))
    }

    fn one(&mut self, node: usize, depth: usize) -> Result<InstancedSize> {
        let size = match self.known.get(&node) {
            Some(Some(size)) => *size,
            Some(None) => {
                return Err(diagnostic(format!("{} contains itself", self.tree.describe(node))));
            }
            None => {
                self.limits.check_depth(depth + 1)?;
                self.known.insert(node, None);
                let (own, children) = self.tree.node(node)?;
                let below = self.all(&children, depth + 1)?;
                let size = below.plus(InstancedSize { nodes: 1, depth: below.depth + 1, ..own });
                self.known.insert(node, Some(size));
                size
            }
        };
        self.limits.check_depth(depth + size.depth)?;
        Ok(size)
    }
}

/// Adds a moved copy of a mesh. Its styles keep their numbers while the scene lists no materials
/// and no parts, so a reader adds those lists last.
pub(crate) fn place(
    scene: &mut Scene,
    mut mesh: Scene,
    transform: DAffine3,
    context: &Context,
) -> Result<()> {
    let expected = scene.positions.capacity().max(1);
    context.progress().advance(scene.positions.len() as f32 / expected as f32)?;
    if transform != DAffine3::IDENTITY {
        mesh.transform(transform);
    }
    scene.append(&mesh);
    // Compressed data may hold more than was declared and measured.
    context.limits().check_scene(scene)
}
