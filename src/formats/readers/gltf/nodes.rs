//! Where a glTF file's nodes are: their hierarchy and their GPU instances.

use glam::{DAffine3, DMat4, DVec3};

use super::buffers::Buffers;
use super::primitive;
use super::schema::{Document, Node, item};
use crate::formats::convert::instancing::{Hierarchy, InstancedSize};
use crate::formats::diagnostics::Result;
use crate::scene::animation::keyframes::unit_quaternion;
use crate::scene::animation::rig::{LocalTransform, Trs};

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
            .map_or(Ok(Vec::new()), |index| self.buffers.read(index, count, unit_quaternion))?;
        let (scales, translations) = (vectors("SCALE")?, vectors("TRANSLATION")?);
        Ok((0..count).map(move |index| {
            DAffine3::from_scale_rotation_translation(
                scales.get(index).copied().unwrap_or(DVec3::ONE),
                rotations.get(index).copied().unwrap_or_default(),
                translations.get(index).copied().unwrap_or_default(),
            )
        }))
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.parents[node]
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

pub(super) fn transform(node: &Node) -> LocalTransform {
    match &node.matrix {
        Some(matrix) => LocalTransform::Matrix(affine(*matrix)),
        None => LocalTransform::Trs(Trs {
            translation: node.translation.into(),
            rotation: node.rotation.map(unit_quaternion).unwrap_or_default(),
            scale: node.scale.map_or(DVec3::ONE, DVec3::from),
        }),
    }
}

pub(super) fn affine(columns: [f64; 16]) -> DAffine3 {
    DAffine3::from_mat4(DMat4::from_cols_array(&columns))
}
