//! A glTF file's skins and animations as a rig.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use glam::DAffine3;

use super::buffers::Buffers;
use super::nodes::{self, Nodes};
use super::schema::{Animation, AnimationSampler, item};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_prefix};
use crate::formats::text;
use crate::scene::animation::binding::{Binding, Joint};
use crate::scene::animation::keyframes::{Interpolation, Keyframes};
use crate::scene::animation::rig::{Channel, Clip, Node, Property, Rig};

/// The rig takes only the nodes that something hangs on.
pub(super) struct RigBuilder<'a> {
    buffers: &'a Buffers<'a>,
    nodes: &'a Nodes<'a>,
    animations: &'a [Animation],
    max_depth: usize,
    rig: Rig,
    /// These three have the file's indices as keys.
    rig_nodes: HashMap<usize, usize>,
    weights: HashMap<usize, Range<usize>>,
    skins: HashMap<usize, Arc<[Joint]>>,
    moved_nodes: HashSet<usize>,
    morphed_nodes: HashSet<usize>,
}

impl<'a> RigBuilder<'a> {
    pub fn new(
        buffers: &'a Buffers,
        nodes: &'a Nodes,
        animations: &'a [Animation],
        max_depth: u64,
    ) -> Self {
        let (mut moved_nodes, mut morphed_nodes) = (HashSet::new(), HashSet::new());
        for channel in animations.iter().flat_map(|each| &each.channels) {
            let set = if channel.target.path == "weights" {
                &mut morphed_nodes
            } else {
                &mut moved_nodes
            };
            set.extend(channel.target.node);
        }
        Self {
            buffers,
            nodes,
            animations,
            max_depth: max_depth as usize,
            rig: Rig::default(),
            rig_nodes: HashMap::new(),
            weights: HashMap::new(),
            skins: HashMap::new(),
            moved_nodes,
            morphed_nodes,
        }
    }

    /// Whether some animation changes the node's own transform.
    pub fn moves(&self, node: usize) -> bool {
        self.moved_nodes.contains(&node)
    }

    pub fn morphs(&self, node: usize) -> bool {
        self.morphed_nodes.contains(&node)
    }

    pub fn add_binding(&mut self, binding: Binding) -> Result<()> {
        self.buffers.count_bytes(binding.cost())?;
        self.rig.bindings.push(binding);
        Ok(())
    }

    /// The rig's index for a node, which is added with its ancestors.
    pub fn node(&mut self, index: usize) -> Result<usize> {
        let file_nodes = &self.buffers.document.nodes;
        item(file_nodes, index, "node")?;
        let ancestry = std::iter::successors(Some(index), |&node| self.nodes.parent(node));
        let ancestry = Vec::from_iter(ancestry.take(self.max_depth + 1));
        if ancestry.len() > self.max_depth {
            return Err(diagnostic(format!(
                "joint node {index} contains itself, or is past --max-depth"
            )));
        }
        let mut parent = None;
        for node in ancestry.into_iter().rev() {
            parent = Some(*self.rig_nodes.entry(node).or_insert_with(|| {
                self.rig.nodes.push(Node { parent, rest: nodes::transform(&file_nodes[node]) });
                self.rig.nodes.len() - 1
            }));
        }
        Ok(self.rig_nodes[&index])
    }

    /// The rig's weights for the `count` morph targets of a node's mesh.
    pub fn weights(&mut self, node: usize, rest: &[f32], count: usize) -> Result<Range<usize>> {
        if !self.weights.contains_key(&node) {
            self.buffers.count_bytes(count * size_of::<f64>())?;
            let all = &mut self.rig.weights;
            all.extend((0..count).map(|index| rest.get(index).copied().map_or(0.0, f64::from)));
            self.weights.insert(node, all.len() - count..all.len());
        }
        Ok(self.weights[&node].clone())
    }

    pub fn skin(&mut self, index: usize) -> Result<Arc<[Joint]>> {
        if let Some(joints) = self.skins.get(&index) {
            return Ok(joints.clone());
        }
        let skin = item(&self.buffers.document.skins, index, "skin")?;
        let inverse_binds = match skin.inverse_bind_matrices {
            Some(accessor) => self.buffers.read(accessor, skin.joints.len(), nodes::affine)?,
            None => vec![DAffine3::IDENTITY; skin.joints.len()],
        };
        let joint =
            |(&node, inverse_bind)| Ok(Joint { node: Some(self.node(node)?), inverse_bind });
        let joints: Arc<[Joint]> =
            skin.joints.iter().zip(inverse_binds).map(joint).collect::<Result<_>>()?;
        self.skins.insert(index, joints.clone());
        Ok(joints)
    }

    /// The default pose can be shown without an animation, so a broken one is only a warning.
    pub fn finish(mut self, context: &mut Context) -> Result<Rig> {
        let mut unread_paths = BTreeSet::new();
        for (index, animation) in self.animations.iter().enumerate() {
            context.progress().check()?;
            let name = text::name(animation.name.as_deref().unwrap_or_default().as_bytes());
            match self.clip(animation, name, &mut unread_paths) {
                Ok(clip) if clip.channels.is_empty() => context.warn(diagnostic(format!(
                    "left out animation {index}, which moves nothing that is drawn"
                ))),
                Ok(clip) => self.rig.clips.push(clip),
                Err(error) => {
                    context.warn(with_prefix(&format!("left out animation {index}"), error))
                }
            }
        }
        for path in unread_paths {
            context.warn(diagnostic(format!(
                "left out the animation channels whose path is {}",
                quoted(path)
            )));
        }
        Ok(self.rig)
    }

    fn clip<'file>(
        &self,
        animation: &'file Animation,
        name: String,
        unread_paths: &mut BTreeSet<&'file str>,
    ) -> Result<Clip> {
        let mut clip = Clip { name, duration: 0.0, channels: Vec::new() };
        for (index, channel) in animation.channels.iter().enumerate() {
            let in_channel = |error| with_prefix(&format!("channel {index}"), error);
            let sampler =
                item(&animation.samplers, channel.sampler, "sampler").map_err(in_channel)?;
            let times = self.numbers::<1>(sampler.input).map_err(in_channel)?;
            // A channel that moves nothing drawn, such as a camera's, still sets the duration.
            let finite = times.iter().copied().filter(|time| time.is_finite());
            clip.duration = finite.fold(clip.duration, f64::max);

            let file_node = channel.target.node;
            if let Some(node) = file_node {
                item(&self.buffers.document.nodes, node, "node").map_err(in_channel)?;
            }
            let node = file_node.and_then(|node| self.rig_nodes.get(&node).copied());
            let target = match channel.target.path.as_str() {
                "translation" => node.map(|node| (Property::Translation(node), 3)),
                "rotation" => node.map(|node| (Property::Rotation(node), 4)),
                "scale" => node.map(|node| (Property::Scale(node), 3)),
                "weights" => file_node
                    .and_then(|node| self.weights.get(&node))
                    .map(|weights| (Property::Weights(weights.start), weights.len())),
                other => {
                    unread_paths.insert(other);
                    None
                }
            };
            if let Some((property, width)) = target {
                let keyframes = self.keyframes(sampler, times, property, width);
                clip.channels.push(Channel { property, keyframes: keyframes.map_err(in_channel)? });
            }
        }
        Ok(clip)
    }

    fn keyframes(
        &self,
        sampler: &AnimationSampler,
        times: Vec<f64>,
        property: Property,
        width: usize,
    ) -> Result<Keyframes> {
        let interpolation = match sampler.interpolation.as_deref() {
            Some("STEP") => Interpolation::Step,
            Some("LINEAR") | None => Interpolation::Linear,
            Some("CUBICSPLINE") => Interpolation::Cubic,
            Some(other) => {
                return Err(diagnostic(format!("{} is no interpolation", quoted(other))));
            }
        };
        let numbers = match property {
            Property::Translation(_) | Property::Scale(_) => self.numbers::<3>(sampler.output)?,
            Property::Rotation(_) => self.numbers::<4>(sampler.output)?,
            Property::Weights(_) => self.numbers::<1>(sampler.output)?,
        };
        Keyframes::new(times, numbers, width, interpolation)
            .map_err(|error| diagnostic(error.to_string()))
    }

    /// All the numbers of an accessor whose items have `N`. Many channels may name one accessor,
    /// so it is counted each time.
    fn numbers<const N: usize>(&self, accessor: usize) -> Result<Vec<f64>> {
        let count = self.buffers.accessor(accessor)?.count;
        self.buffers.count_bytes(count.saturating_mul(size_of::<[f64; N]>()))?;
        Ok(self.buffers.read(accessor, count, |item: [f64; N]| item)?.into_flattened())
    }
}
