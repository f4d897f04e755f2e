//! A file's nodes, and the clips that move them.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DQuat, DVec3};

use super::binding::{Binding, PosedVertex};
use super::keyframes::Keyframes;
use crate::geometry::bounds::Extent;
use crate::parallel;

/// Readers promise that every index is in range.
#[derive(Debug, Default)]
pub(crate) struct Rig {
    /// A parent comes before its children.
    pub nodes: Vec<Node>,
    /// The rest values of the morph weights.
    pub weights: Vec<f64>,
    pub bindings: Vec<Binding>,
    pub clips: Vec<Clip>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    pub rest: LocalTransform,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum LocalTransform {
    /// A matrix may shear, which is lost if a clip changes the node.
    Matrix(DAffine3),
    Trs(Trs),
}

/// A scale, then a rotation, then a translation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

#[derive(Debug)]
pub(crate) struct Clip {
    pub name: String,
    /// A clip runs from 0 to this many seconds.
    pub duration: f64,
    pub channels: Vec<Channel>,
}

#[derive(Debug)]
pub(crate) struct Channel {
    pub property: Property,
    pub keyframes: Keyframes,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Property {
    /// These three name a node.
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    /// The rig's weights from this one on.
    Weights(usize),
}

/// A rig in a scene, which may have been joined from several files.
#[derive(Clone, Debug)]
pub(crate) struct PlacedRig {
    pub rig: Arc<Rig>,
    pub first_vertex: usize,
    pub transform: DAffine3,
}

/// The clips of one name in all of a scene's rigs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipSummary<'a> {
    pub name: &'a str,
    pub duration: f64,
}

/// The time of a clip that a scene shows.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    pub clip: String,
    pub duration: f64,
    pub time: f64,
    /// The room that the scene takes at times throughout the clip. All its poses share this.
    pub(in crate::scene) extents: Arc<OnceLock<Vec<Extent>>>,
}

impl Pose {
    pub fn summary(&self) -> ClipSummary<'_> {
        ClipSummary { name: &self.clip, duration: self.duration }
    }
}

impl LocalTransform {
    pub fn matrix(self) -> DAffine3 {
        match self {
            Self::Matrix(matrix) => matrix,
            Self::Trs(Trs { translation, rotation, scale }) => {
                DAffine3::from_scale_rotation_translation(scale, rotation, translation)
            }
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut Trs)) {
        let mut trs = match *self {
            Self::Trs(trs) => trs,
            Self::Matrix(matrix) => {
                let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
                Trs { translation, rotation, scale }
            }
        };
        change(&mut trs);
        *self = Self::Trs(trs);
    }
}

impl Rig {
    /// Numbers the clips that have no name, or the name of an earlier one.
    pub(in crate::scene) fn name_clips(&mut self) {
        let mut taken = HashSet::new();
        for (number, Clip { name, .. }) in (1..).zip(&mut self.clips) {
            if name.is_empty() {
                *name = format!("animation {number}");
            }
            while !taken.insert(name.clone()) {
                *name = format!("{name} ({number})");
            }
        }
    }

    pub fn clip(&self, name: &str) -> Option<&Clip> {
        self.clips.iter().find(|clip| clip.name == name)
    }

    /// The vertices of each binding at a time of a clip, or else in the default pose.
    pub fn pose(&self, clip: Option<&Clip>, time: f64) -> Vec<Vec<PosedVertex>> {
        let mut locals = Vec::from_iter(self.nodes.iter().map(|node| node.rest));
        let mut weights = self.weights.clone();
        for Channel { property, keyframes } in clip.iter().flat_map(|clip| &clip.channels) {
            let vector = || DVec3::from(keyframes.array_at(time));
            match *property {
                Property::Translation(node) => {
                    locals[node].change(|trs| trs.translation = vector())
                }
                Property::Rotation(node) => {
                    locals[node].change(|trs| trs.rotation = keyframes.rotation_at(time))
                }
                Property::Scale(node) => locals[node].change(|trs| trs.scale = vector()),
                Property::Weights(first) => {
                    for (weight, value) in weights[first..].iter_mut().zip(keyframes.at(time)) {
                        *weight = value;
                    }
                }
            }
        }
        let mut worlds: Vec<DAffine3> = Vec::with_capacity(locals.len());
        for (node, local) in self.nodes.iter().zip(locals) {
            worlds
                .push(node.parent.map_or(local.matrix(), |parent| worlds[parent] * local.matrix()));
        }
        parallel::map(self.bindings.len(), |binding| self.bindings[binding].pose(&worlds, &weights))
    }
}
