//! Where a glTF file's nodes are: their hierarchy, their GPU instances and their joints.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};

use super::buffers::Buffers;
use super::primitive;
use super::schema::{Document, Node, item};
use crate::formats::convert::instancing::{Hierarchy, InstancedSize};
use crate::formats::diagnostics::{Result, diagnostic};

pub(super) struct Nodes<'a> {
    buffers: &'a Buffers<'a>,
    parents: Vec<Option<usize>>,
    mesh_sizes: Vec<Result<InstancedSize>>,
}

impl<'a> Nodes<'a> {
    pub fn new(buffers: &'a Buffers) -> Self {
        let document = buffers.document;
        let mut parents = vec![None; document.nodes.len()];
        for (parent, node) in document.nodes.iter().enumerate() {
            for &child in &node.children {
                if let Some(slot) = parents.get_mut(child) {
                    *slot = Some(parent);
                }
            }
        }
        let mesh_size = |mesh: &super::schema::Mesh| {
            mesh.primitives.iter().try_fold(InstancedSize::default(), |sum, each| {
                Ok(sum.plus(primitive::size(each, buffers)?))
            })
        };
        Self { buffers, parents, mesh_sizes: document.meshes.iter().map(mesh_size).collect() }
    }

    fn document(&self) -> &'a Document {
        self.buffers.document
    }

    /// The default scene's root nodes, or all nodes that have no parent where the file has no
    /// scene.
    pub fn roots(&self) -> Result<Vec<usize>> {
        let document = self.document();
        if document.scenes.is_empty() {
            return Ok((0..self.parents.len())
                .filter(|&node| self.parents[node].is_none())
                .collect());
        }
        Ok(item(&document.scenes, document.scene, "scene")?.nodes.clone())
    }

    fn instance_count(&self, node: &Node) -> Result<Option<usize>> {
        let first =
            node.extensions.instancing.as_ref().and_then(|set| set.attributes.values().next());
        first.map(|&accessor| Ok(self.buffers.accessor(accessor)?.count)).transpose()
    }

    /// Where the node's mesh stands within the node: once, unless it has GPU instances.
    pub fn instances(&self, node: &Node) -> Result<impl Iterator<Item = DAffine3>> {
        let count = self.instance_count(node)?.unwrap_or(1);
        let accessor =
            |name: &str| node.extensions.instancing.as_ref()?.attributes.get(name).copied();
        let vectors = |name| {
            accessor(name)
                .map_or(Ok(Vec::new()), |index| self.buffers.read(index, count, DVec3::from_array))
        };
        let rotations = accessor("ROTATION")
            .map_or(Ok(Vec::new()), |index| self.buffers.read(index, count, rotation))?;
        let (scales, translations) = (vectors("SCALE")?, vectors("TRANSLATION")?);
        Ok((0..count).map(move |index| {
            DAffine3::from_scale_rotation_translation(
                scales.get(index).copied().unwrap_or(DVec3::ONE),
                rotations.get(index).copied().unwrap_or_default(),
                translations.get(index).copied().unwrap_or_default(),
            )
        }))
    }

    /// Each joint's skinning matrix, from the mesh's coordinates to the scene's.
    pub fn joints(&self, skin: usize, max_depth: u64) -> Result<Vec<DMat4>> {
        let skin = item(&self.document().skins, skin, "skin")?;
        let count = skin.joints.len();
        let inverse_bind = match skin.inverse_bind_matrices {
            Some(accessor) => {
                self.buffers.read(accessor, count, |all| DMat4::from_cols_array(&all))?
            }
            None => vec![DMat4::IDENTITY; count],
        };
        let posed = |(&joint, inverse_bind): (&usize, DMat4)| {
            item(&self.document().nodes, joint, "node")?;
            let mut ancestry = std::iter::successors(Some(joint), |&node| self.parents[node]);
            let lift =
                |below, node: usize| DMat4::from(transform(&self.document().nodes[node])) * below;
            let matrix = ancestry.by_ref().take(max_depth as usize).fold(inverse_bind, lift);
            match ancestry.next() {
                Some(_) => Err(diagnostic(format!(
                    "joint node {joint} contains itself, or is past --max-depth"
                ))),
                None => Ok(matrix),
            }
        };
        skin.joints.iter().zip(inverse_bind).map(posed).collect()
    }
}

impl Hierarchy for Nodes<'_> {
    fn node(&self, index: usize) -> Result<(InstancedSize, Vec<usize>)> {
        let node = item(&self.document().nodes, index, "node")?;
        if !node.is_visible() {
            return Ok(Default::default());
        }
        let mesh =
            node.mesh.map(|mesh| item(&self.mesh_sizes, mesh, "mesh")?.clone()).transpose()?;
        let copies = self.instance_count(node)?.unwrap_or(1);
        Ok((mesh.unwrap_or_default().times(copies as u64), node.children.clone()))
    }

    fn describe(&self, node: usize) -> String {
        format!("node {node}")
    }
}

pub(super) fn transform(node: &Node) -> DAffine3 {
    match &node.matrix {
        Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
        None => DAffine3::from_scale_rotation_translation(
            node.scale.map_or(DVec3::ONE, DVec3::from),
            node.rotation.map(rotation).unwrap_or_default(),
            node.translation.into(),
        ),
    }
}

fn rotation(quaternion: [f64; 4]) -> DQuat {
    DVec4::from(quaternion).try_normalize().map(DQuat::from_vec4).unwrap_or_default()
}
