//! Animation: node transforms, linear blend skinning and morph targets, driven by keyframes.
//!
//! A *rig* is a file's nodes, with the vertices that are bound to them. A *clip* is one of its
//! animations, and a *pose* is the shape at one time of a clip. With no clip the nodes and the
//! weights have their *rest* values, which give the default pose.

pub(crate) mod binding;
pub(crate) mod keyframes;
pub(crate) mod rig;

pub(crate) use self::rig::{PlacedRig, Pose};
