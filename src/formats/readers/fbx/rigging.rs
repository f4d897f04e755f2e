//! An FBX file's skins, blend shapes and animation stacks as a rig.
//!
//! The parser *bakes* a stack: it resolves the layers, the pivots and the Euler curves into linear
//! keys for each node. A *blend channel* is one weight, which passes through one or more shapes.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::{math, parse};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_prefix};
use crate::formats::text;
use crate::scene::Scene;
use crate::scene::animation::binding::{BindShape, Binding, Displacement, Influence, Joint};
use crate::scene::animation::keyframes::{Interpolation, Keyframes, unit_quaternion};
use crate::scene::animation::rig::{Channel, Clip, LocalTransform, Node, Property, Rig, Trs};
use crate::sort;

/// Curved motion gets this many keys a second.
const BAKE_RATE: f64 = 60.0;

pub(super) struct RigBuilder {
    rig: Rig,
    /// Each mesh's weights, by its index.
    weights: Vec<Range<usize>>,
    /// Whether a clip moves each node, or one above it.
    is_moved: Vec<bool>,
}

/// A blend channel of some mesh.
struct BlendUse<'a> {
    channel: &'a ufbx::BlendChannel,
    first_weight: usize,
}

fn blend_channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels)
}

pub(super) fn is_deformed(mesh: &ufbx::Mesh) -> bool {
    !mesh.skin_deformers.is_empty() || blend_channels(mesh).next().is_some()
}

impl RigBuilder {
    pub fn new(file: &ufbx::Scene, vertices: usize, context: &mut Context) -> Result<Self> {
        let mut rig = Rig {
            nodes: file.nodes.iter().map(|node| rest_node(node)).collect(),
            ..Rig::default()
        };
        let (mut weights, mut blends) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for mesh in &file.meshes {
            let first = rig.weights.len();
            for channel in blend_channels(mesh) {
                // Many meshes may share one large shape, and each keeps a copy.
                let offsets: usize =
                    channel.keyframes.iter().map(|key| key.shape.num_offsets + 1).sum();
                context.spend_items(offsets, size_of::<Displacement>())?;
                let first_weight = rig.weights.len();
                blends
                    .entry(channel.element.element_id)
                    .or_default()
                    .push(BlendUse { channel, first_weight });
                rig.weights.extend(shape_weights(channel, channel.weight));
            }
            weights.push(first..rig.weights.len());
        }
        for stack in &file.anim_stacks {
            context.progress().check()?;
            match clip(file, stack, &blends, context) {
                // Exporters write a stack even for a model that stands still.
                Ok(clip) if clip.channels.is_empty() => {}
                Ok(clip) => rig.clips.push(clip),
                Err(error) => {
                    let outcome =
                        format!("left out the animation {}", quoted(&*stack.element.name));
                    context.warn(with_prefix(&outcome, error));
                }
            }
        }
        if !rig.clips.is_empty()
            && let Err(warning) = context.limits().check_poses(vertices)
        {
            context.warn(warning);
            rig.clips.clear();
        }
        let mut is_moved = vec![false; rig.nodes.len()];
        for channel in rig.clips.iter().flat_map(|clip| &clip.channels) {
            if let Property::Translation(node) | Property::Rotation(node) | Property::Scale(node) =
                channel.property
            {
                is_moved[node] = true;
            }
        }
        for (index, node) in rig.nodes.iter().enumerate() {
            is_moved[index] |= node.parent.is_some_and(|parent| is_moved[parent]);
        }
        Ok(Self { rig, weights, is_moved })
    }

    pub fn moves(&self, node: &ufbx::Node) -> bool {
        self.is_moved[node.element.typed_id as usize]
    }

    pub fn bind(
        &mut self,
        first_vertex: usize,
        shape: Arc<BindShape>,
        node: &ufbx::Node,
        mesh: Option<&ufbx::Mesh>,
        context: &mut Context,
    ) -> Result<()> {
        let joint = |node: &ufbx::Node, inverse_bind: &ufbx::Matrix| Joint {
            node: Some(node.element.typed_id as usize),
            inverse_bind: math::affine(inverse_bind),
        };
        let base = joint(node, &node.geometry_to_node);
        let skin = mesh.and_then(|mesh| mesh.skin_deformers.first());
        let clusters = skin.map_or(&[][..], |skin| &skin.clusters);

        let of_cluster = |cluster: &ufbx::Ref<ufbx::SkinCluster>| match &cluster.bone_node {
            Some(bone) => joint(bone, &cluster.geometry_to_bone),
            None => base,
        };
        let skin = clusters.iter().map(of_cluster).collect();
        let weights =
            mesh.map_or(0..0, |mesh| self.weights[mesh.element.typed_id as usize].clone());
        let binding = Binding { first_vertex, shape, base, skin, weights };
        context.spend_data(binding.cost() as u64)?;
        self.rig.bindings.push(binding);
        Ok(())
    }

    pub fn finish(self) -> Rig {
        self.rig
    }
}

fn rest_node(node: &ufbx::Node) -> Node {
    let ufbx::Transform { translation, rotation, scale } = &node.local_transform;
    let (translation, scale) = (math::vec3(translation), math::vec3(scale));
    // The parser lists the nodes by their depth.
    let parent = node.parent.as_ref().map(|parent| parent.element.typed_id);
    Node {
        parent: parent
            .filter(|&parent| parent < node.element.typed_id)
            .map(|parent| parent as usize),
        rest: LocalTransform::Trs(Trs {
            translation,
            rotation: unit_quaternion(math::quaternion(rotation)),
            scale,
        }),
    }
}

/// The shape of a scene that was made from this mesh, or from a curve.
pub(super) fn bind_shape(scene: &Scene, mesh: Option<&ufbx::Mesh>) -> BindShape {
    let mut shape =
        BindShape { positions: scene.positions.iter().collect(), ..BindShape::default() };
    let Some(mesh) = mesh else { return shape };
    if let Some(skin) = mesh.skin_deformers.first() {
        for vertex in &skin.vertices {
            let weights = skin
                .weights
                .iter()
                .skip(vertex.weight_begin as usize)
                .take(vertex.num_weights as usize);
            shape.influences.push(
                weights.map(|each| Influence {
                    joint: each.cluster_index,
                    weight: each.weight as f32,
                }),
            );
        }
    }
    for channel in blend_channels(mesh) {
        for key in &channel.keyframes {
            shape.targets.push(displacements(&key.shape, shape.positions.len()));
        }
    }
    shape
}

fn displacements(target: &ufbx::BlendShape, vertices: usize) -> Vec<Displacement> {
    let displacement = |(index, &vertex): (usize, &u32)| {
        let weight = target.offset_weights.get(index).copied().unwrap_or(1.0);
        let [position, normal] =
            [&target.position_offsets, &target.normal_offsets].map(|offsets| {
                (offsets.get(index).map(math::vec3).unwrap_or_default() * weight).as_vec3()
            });
        ((vertex as usize) < vertices).then_some(Displacement { vertex, position, normal })
    };
    target.offset_vertices.iter().enumerate().filter_map(displacement).collect()
}

/// Each shape is whole at a weight of its own, and the mesh itself at 0. A weight between two of
/// those blends the two, and one beyond the last goes on in the same line.
fn shape_weights(channel: &ufbx::BlendChannel, weight: f64) -> Vec<f64> {
    let shapes =
        channel.keyframes.iter().enumerate().map(|(index, key)| (key.target_weight, Some(index)));
    let mut stops = Vec::from_iter(shapes.chain([(0.0, None)]));
    sort::by(&mut stops, |a, b| a.0.total_cmp(&b.0));
    let mut weights = vec![0.0; channel.keyframes.len()];
    let spans = || stops.array_windows().filter(|[from, to]| from.0 < to.0);
    if let Some(&[from, to]) = spans().find(|[_, to]| weight <= to.0).or(spans().next_back()) {
        let fraction = (weight - from.0) / (to.0 - from.0);
        for (shape, share) in [(from.1, 1.0 - fraction), (to.1, fraction)] {
            shape.into_iter().for_each(|shape| weights[shape] = share);
        }
    }
    weights
}

fn clip(
    file: &ufbx::Scene,
    stack: &ufbx::AnimStack,
    blends: &HashMap<u32, Vec<BlendUse>>,
    context: &mut Context,
) -> Result<Clip> {
    let limits = *context.limits();
    let options = ufbx::BakeOpts {
        temp_allocator: parse::allocator(&limits),
        result_allocator: parse::allocator(&limits),
        trim_start_time: true,
        resample_rate: BAKE_RATE,
        ..Default::default()
    };
    let baked = ufbx::bake_anim(file, &stack.anim, options).map_err(|error| {
        parse::refusal(&error, &limits).unwrap_or_else(|| diagnostic("its curves are damaged"))
    })?;
    let mut channels = Channels { list: Vec::new(), context };
    for node in &baked.nodes {
        let index = node.typed_id as usize;
        let Some(rest) = file.nodes.get(index).map(|node| &node.local_transform) else { continue };
        let vector = |value: &ufbx::Vec3| math::vec3(value).to_array();
        let vectors = |baked: &[ufbx::BakedVec3]| {
            let mut keys = Keys::default();
            baked.iter().for_each(|key| keys.push(key.time, &vector(&key.value)));
            keys
        };
        let (translations, scales) = (vectors(&node.translation_keys), vectors(&node.scale_keys));
        let mut rotations = Keys::default();
        for key in &node.rotation_keys {
            rotations.push(key.time, &math::quaternion(&key.value));
        }
        channels.add(Property::Translation(index), translations, &vector(&rest.translation))?;
        channels.add(Property::Rotation(index), rotations, &math::quaternion(&rest.rotation))?;
        channels.add(Property::Scale(index), scales, &vector(&rest.scale))?;
    }
    for element in &baked.elements {
        for property in element
            .props
            .iter()
            .filter(|property| !property.constant_value || property.name == "DeformPercent")
        {
            match blends.get(&element.element_id) {
                Some(uses) if property.name == "DeformPercent" => {
                    uses.iter().try_for_each(|blend| channels.add_blend(blend, &property.keys))?
                }
                _ if would_show(file, element.element_id, &property.name) => channels.context.warn(
                    diagnostic(format!("left out the animation of {}", quoted(&*property.name))),
                ),
                _ => {}
            }
        }
    }
    let duration =
        if baked.playback_duration > 0.0 { baked.playback_duration } else { baked.key_time_max };
    let duration = if duration.is_finite() { duration.max(0.0) } else { 0.0 };
    Ok(Clip { name: text::name(stack.element.name.as_bytes()), duration, channels: channels.list })
}

/// Whether a change to this property would show, unlike one to a light or a camera.
fn would_show(file: &ufbx::Scene, element: u32, property: &str) -> bool {
    use ufbx::ElementType::{Material, Texture};
    let kind = file.elements.get(element as usize).map(|element| element.type_);
    property == "Visibility" || matches!(kind, Some(Material | Texture))
}

#[derive(Default)]
struct Keys {
    times: Vec<f64>,
    numbers: Vec<f64>,
}

impl Keys {
    fn push(&mut self, time: f64, value: &[f64]) {
        self.times.push(time);
        self.numbers.extend_from_slice(value);
    }
}

struct Channels<'a, 'context> {
    list: Vec<Channel>,
    context: &'a mut Context<'context>,
}

impl Channels<'_, '_> {
    /// Keys that never leave the rest value make no channel.
    fn add(
        &mut self,
        property: Property,
        Keys { times, numbers }: Keys,
        rest: &[f64],
    ) -> Result<()> {
        /// Curves are stored in single precision, and rest values in double.
        const ROUNDING: f64 = 1e-6;
        let is_near =
            |(value, rest): (&f64, &f64)| (value - rest).abs() <= ROUNDING * rest.abs().max(1.0);
        if numbers.iter().zip(rest.iter().cycle()).all(is_near) {
            return Ok(());
        }
        self.context.spend_items(times.len() + numbers.len(), size_of::<f64>())?;
        let keyframes = Keyframes::new(times, numbers, rest.len(), Interpolation::Linear);
        self.list.push(Channel {
            property,
            keyframes: keyframes.map_err(|error| diagnostic(error.to_string()))?,
        });
        Ok(())
    }

    /// The shapes' weights bend where the channel's weight passes a shape, so a key is added there.
    fn add_blend(
        &mut self,
        BlendUse { channel, first_weight }: &BlendUse,
        percents: &[ufbx::BakedVec3],
    ) -> Result<()> {
        let shapes = channel.keyframes.len();
        let most_keys = percents.len().saturating_mul(shapes + 1);
        self.context.limits().check_items(most_keys, shapes * size_of::<f64>())?;
        let mut weights =
            Vec::from_iter(percents.iter().map(|key| (key.time, key.value.x / 100.0)));
        for &[(start, from), (end, to)] in weights.clone().array_windows() {
            for shape in &channel.keyframes {
                let fraction = (shape.target_weight - from) / (to - from);
                if fraction > 0.0 && fraction < 1.0 {
                    weights.push((start + (end - start) * fraction, shape.target_weight));
                }
            }
        }
        sort::by(&mut weights, |a, b| a.0.total_cmp(&b.0));
        let mut keys = Keys::default();
        for (time, weight) in weights {
            keys.push(time, &shape_weights(channel, weight));
        }
        self.add(Property::Weights(*first_weight), keys, &shape_weights(channel, channel.weight))
    }
}
