//! glTF 2 and GLB: the default scene, flattened, with skins and morphs in their default pose.

mod accessor;
mod appearance;
mod buffers;
mod container;
mod materials;
mod meshopt;
mod nodes;
mod omissions;
mod primitive;
mod schema;
mod vertices;

use std::collections::HashMap;

use glam::DAffine3;

use self::buffers::Buffers;
use self::materials::Materials;
use self::nodes::Nodes;
use self::primitive::Pose;
use self::schema::Node;
use crate::formats::context::Context;
use crate::formats::convert::instancing;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::convert::styles::restyle;
use crate::formats::diagnostics::{Result, unshown_in_materials, with_prefix};
use crate::formats::format::{Evidence, Head};
use crate::scene::{Precision, Scene, Style};

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    if head.bytes.starts_with(b"glTF") {
        return Some(Evidence::Signature);
    }
    head.first_line(|line| line.unread().starts_with(b"{"))
}

pub(crate) fn confirm(head: &[u8]) -> bool {
    memchr::memmem::find(head, b"\"asset\"").is_some()
}

pub(crate) fn read(file: &[u8], context: &mut Context) -> Result<Scene> {
    let (mut document, binary) = container::open(file, context.limits())?;
    omissions::warnings(&document).into_iter().for_each(|warning| context.warn(warning));
    vertices::mark_shared(&mut document);
    if document.nodes.is_empty() {
        // The file is a library of meshes, with no scene to place them in.
        let alone = |mesh| Node { mesh: Some(mesh), ..Node::default() };
        document.nodes = (0..document.meshes.len()).map(alone).collect();
        document.scenes.clear();
    }
    let buffers = Buffers::new(&document, binary, context);
    let nodes = Nodes::new(&buffers);
    let roots = nodes.roots()?;
    let mut builder = Builder {
        scene: instancing::scene_for(&nodes, &roots, context.limits())?,
        buffers: &buffers,
        nodes: &nodes,
        materials: Materials::default(),
        parts: PartBuilder::default(),
        shared: HashMap::new(),
        context,
    };
    for root in roots {
        builder.add_node(root, DAffine3::IDENTITY, None)?;
    }
    builder.parts.finish(&mut builder.scene);
    builder.context.warn(unshown_in_materials(&builder.materials.unshown_extensions));
    Ok(Scene {
        unit: Some("meter".into()),
        precision: Precision::Single,
        materials: builder.materials.list,
        ..builder.scene
    })
}

struct Builder<'a, 'context> {
    scene: Scene,
    buffers: &'a Buffers<'a>,
    nodes: &'a Nodes<'a>,
    materials: Materials,
    parts: PartBuilder,
    /// Decoded meshes that no node has posed.
    shared: HashMap<usize, Scene>,
    context: &'a mut Context<'context>,
}

impl Builder<'_, '_> {
    /// Measuring the hierarchy has checked the indices of nodes and meshes.
    fn add_node(&mut self, index: usize, parent: DAffine3, outer: Option<u32>) -> Result<()> {
        let document = self.buffers.document;
        let node = &document.nodes[index];
        if !node.is_visible() {
            return Ok(());
        }
        let world = parent * nodes::transform(node);
        let name = node.name.as_deref().or_else(|| document.meshes[node.mesh?].name.as_deref());
        let part = self.parts.add(outer, name, "node", index);
        if let Some(mesh) = node.mesh {
            self.add_mesh(node, mesh, world, part)?;
        }
        node.children.iter().try_for_each(|&child| self.add_node(child, world, Some(part)))
    }

    fn add_mesh(&mut self, node: &Node, index: usize, world: DAffine3, part: u32) -> Result<()> {
        let is_posed = node.skin.is_some() || node.weights.is_some();
        let cached = if is_posed { None } else { self.shared.remove(&index) };
        let mesh = match cached {
            Some(mesh) => mesh,
            None => self
                .read_mesh(node, index)
                .map_err(|error| with_prefix(&format!("mesh {index}"), error))?,
        };
        if !mesh.positions.is_empty() {
            self.parts.fill(part);
            // The joints alone place a skinned mesh.
            let world = if node.skin.is_some() { DAffine3::IDENTITY } else { world };
            for instance in self.nodes.instances(node)? {
                let mut copy = mesh.clone();
                restyle(&mut copy, |style| Style { part: Some(part), ..style });
                instancing::place(&mut self.scene, copy, world * instance, self.context)?;
            }
        }
        if !is_posed {
            self.shared.insert(index, mesh);
        }
        Ok(())
    }

    fn read_mesh(&mut self, node: &Node, index: usize) -> Result<Scene> {
        let source = &self.buffers.document.meshes[index];
        let max_depth = self.context.limits().max_depth;
        let joints = node.skin.map(|skin| self.nodes.joints(skin, max_depth)).transpose()?;
        let pose = Pose {
            morph_weights: node.weights.as_ref().unwrap_or(&source.weights),
            joints: joints.as_deref().unwrap_or_default(),
        };
        let mut mesh = Scene::default();
        for each in &source.primitives {
            self.context.progress().check()?;
            let mut piece = primitive::read(each, &pose, self.buffers, self.context)?;
            let material = each
                .material
                .and_then(|index| self.materials.number(index, self.buffers, self.context));
            restyle(&mut piece, |style| Style { material, ..style });
            if mesh.positions.is_empty() {
                mesh = piece;
            } else {
                mesh.append(&piece);
            }
            self.context.limits().check_scene(&mesh)?;
        }
        Ok(mesh)
    }
}
