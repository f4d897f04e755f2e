//! glTF 2 and GLB: the default scene, flattened, with its skins, morph targets and animations.

mod accessor;
mod appearance;
mod buffers;
mod container;
mod deformation;
mod finish;
mod lenient;
mod materials;
mod meshopt;
mod nodes;
mod omissions;
mod primitive;
mod rigging;
mod schema;
mod tangents;
mod vertices;

use std::collections::HashMap;
use std::sync::Arc;

use glam::DAffine3;

use self::buffers::Buffers;
use self::deformation::Deformation;
use self::materials::Materials;
use self::nodes::Nodes;
use self::rigging::RigBuilder;
use self::schema::Node;
use crate::formats::context::Context;
use crate::formats::convert::instancing;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::convert::styles::restyle;
use crate::formats::diagnostics::{Result, omitted_in_materials, with_prefix};
use crate::formats::format::{Evidence, Head};
use crate::formats::limits::is_over_limit;
use crate::scene::animation::binding::{BindShape, Binding, Joint};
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
    let scene = instancing::scene_for(&nodes, &roots, context.limits())?;
    let mut animations = &document.animations[..];
    if !animations.is_empty()
        && let Err(warning) = context.limits().check_poses(scene.positions.capacity())
    {
        context.warn(warning);
        animations = &[];
    }
    let mut builder = Builder {
        scene,
        buffers: &buffers,
        nodes: &nodes,
        materials: Materials::default(),
        parts: PartBuilder::default(),
        rig: RigBuilder::new(&buffers, &nodes, animations, context.limits().max_depth),
        shared: HashMap::new(),
        context,
    };
    // Placing a mesh takes too much of the stack to recur through a deep hierarchy.
    let mut pending = Vec::from_iter(roots.iter().rev().map(|&root| (root, Ancestry::default())));
    while let Some((index, above)) = pending.pop() {
        let node = &document.nodes[index];
        if node.is_visible() {
            let own = builder.add_node(index, above)?;
            pending.extend(node.children.iter().rev().map(|&child| (child, own)));
        }
    }
    builder.scene.bind(builder.rig.finish(builder.context)?);
    builder.parts.finish(&mut builder.scene);
    builder.context.warn(omitted_in_materials(&builder.materials.omitted_extensions));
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
    rig: RigBuilder<'a>,
    /// Decoded meshes that no node has deformed in a way of its own.
    shared: HashMap<usize, DecodedMesh>,
    context: &'a mut Context<'context>,
}

/// What a node takes from those above it.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    world: DAffine3,
    part: Option<u32>,
    moves: bool,
}

/// A mesh in its own coordinates.
#[derive(Default)]
struct DecodedMesh {
    scene: Scene,
    /// Each primitive's first vertex, and its shape if something deforms it.
    shapes: Vec<(usize, Option<Arc<BindShape>>)>,
}

impl DecodedMesh {
    /// Gives every primitive a shape, since a mesh is bound whole or not at all.
    fn complete_shapes(&mut self) {
        let mut end = self.scene.positions.len();
        for (first, shape) in self.shapes.iter_mut().rev() {
            shape.get_or_insert_with(|| {
                let positions = (*first..end).map(|vertex| self.scene.positions.get(vertex as u32));
                Arc::new(BindShape { positions: positions.collect(), ..BindShape::default() })
            });
            end = *first;
        }
    }
}

impl Builder<'_, '_> {
    /// Returns what the node's children take from it. Measuring the hierarchy has checked the
    /// indices of nodes and meshes.
    fn add_node(&mut self, index: usize, above: Ancestry) -> Result<Ancestry> {
        let document = self.buffers.document;
        let node = &document.nodes[index];
        let name = node.name.as_deref().or_else(|| document.meshes[node.mesh?].name.as_deref());
        let own = Ancestry {
            world: above.world * nodes::transform(node).matrix(),
            part: Some(self.parts.add(above.part, name, "node", index)),
            moves: above.moves || self.rig.moves(index),
        };
        if let Some(mesh) = node.mesh {
            self.add_mesh(index, mesh, own).map_err(|error| {
                if is_over_limit(&error) {
                    error
                } else {
                    with_prefix(&format!("mesh {mesh}"), error)
                }
            })?;
        }
        Ok(own)
    }

    fn add_mesh(&mut self, node_index: usize, mesh_index: usize, own: Ancestry) -> Result<()> {
        let document = self.buffers.document;
        let (node, source) = (&document.nodes[node_index], &document.meshes[mesh_index]);
        let skin = node.skin.map(|skin| self.rig.skin(skin)).transpose()?.unwrap_or_default();
        let deformation = Deformation {
            weights: node.weights.as_ref().unwrap_or(&source.weights),
            has_animated_weights: self.rig.morphs(node_index),
            joints: skin.len(),
        };
        let is_shared =
            node.skin.is_none() && node.weights.is_none() && !deformation.has_animated_weights;
        let cached = if is_shared { self.shared.remove(&mesh_index) } else { None };
        let mut mesh = match cached {
            Some(mesh) => mesh,
            None => self.read_mesh(source, deformation)?,
        };
        let targets = source.primitives.iter().map(|each| each.targets.len()).max().unwrap_or(0);
        let is_deformed = mesh.shapes.iter().any(|(_, shape)| shape.is_some());
        if let (Some(part), false) = (own.part, mesh.scene.positions.is_empty()) {
            self.parts.fill(part);
            for instance in self.nodes.instances(node)? {
                let mut copy = mesh.scene.clone();
                restyle(&mut copy, |style| Style { part: Some(part), ..style });
                let base = match (node.skin, own.moves) {
                    // The joints alone place a skinned mesh.
                    (Some(_), _) => Joint { node: None, inverse_bind: instance },
                    (None, true) => {
                        Joint { node: Some(self.rig.node(node_index)?), inverse_bind: instance }
                    }
                    (None, false) => Joint { node: None, inverse_bind: own.world * instance },
                };
                if !is_deformed && base.node.is_none() {
                    instancing::place(&mut self.scene, copy, base.inverse_bind, self.context)?;
                    continue;
                }
                mesh.complete_shapes();
                let weights = self.rig.weights(node_index, deformation.weights, targets)?;
                for (first, shape) in &mesh.shapes {
                    self.rig.add_binding(Binding {
                        first_vertex: self.scene.positions.len() + first,
                        shape: shape.clone().unwrap_or_default(),
                        base,
                        skin: skin.clone(),
                        weights: weights.clone(),
                    })?;
                }
                instancing::place(&mut self.scene, copy, DAffine3::IDENTITY, self.context)?;
            }
        }
        if is_shared {
            self.shared.insert(mesh_index, mesh);
        }
        Ok(())
    }

    fn read_mesh(
        &mut self,
        source: &schema::Mesh,
        deformation: Deformation,
    ) -> Result<DecodedMesh> {
        let mut mesh = DecodedMesh::default();
        for each in &source.primitives {
            self.context.progress().check()?;
            let mut decoded = primitive::read(each, deformation, self.buffers, self.context)?;
            let material = each
                .material
                .and_then(|index| self.materials.number(index, self.buffers, self.context));
            restyle(&mut decoded.scene, |style| Style { material, ..style });
            mesh.shapes.push((mesh.scene.positions.len(), decoded.shape.map(Arc::new)));
            if mesh.scene.positions.is_empty() {
                mesh.scene = decoded.scene;
            } else {
                mesh.scene.append(&decoded.scene);
            }
            self.context.limits().check_scene(&mesh.scene)?;
        }
        Ok(mesh)
    }
}
