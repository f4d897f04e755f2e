//! One thread makes the meshes of an animation's poses.

use std::sync::Arc;

use crate::comparison;
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::render;
use crate::scene::Scene;
use crate::shading::mode::Needs;

/// A time of a clip. With no clip it is the default pose.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Moment {
    pub clip: Option<String>,
    pub time: f64,
}

#[derive(Debug)]
pub(super) struct PoseJob {
    /// This is any pose of the model.
    pub from: Arc<Mesh>,
    pub moment: Moment,
    /// A pose that passes in a playback may keep the triangulation of an earlier one.
    pub is_passing: bool,
    pub needs: Needs,
}

impl Moment {
    pub fn of(scene: &Scene) -> Self {
        let of_pose =
            scene.pose.as_ref().map(|pose| Self { clip: Some(pose.clip.clone()), time: pose.time });
        of_pose.unwrap_or_default()
    }

    /// The scene at this moment, or in its default pose if it has no such clip.
    pub fn apply(&self, scene: &Scene, fill: FillRule) -> Scene {
        let clip = scene.clips().into_iter().find(|clip| Some(clip.name) == self.clip.as_deref());
        comparison::renewed(scene.posed(clip, self.time), fill)
    }
}

pub(super) fn pose(PoseJob { from, moment, is_passing, needs }: &PoseJob) -> Arc<Mesh> {
    let scene = Arc::new(moment.apply(&from.scene, from.fill));
    // The loop frames the clip, and must not wait for this.
    scene.clip_extents();
    let has_same_triangles =
        scene.faces == from.scene.faces && (*is_passing || scene.faces.as_triangles().is_some());
    let mesh = if has_same_triangles {
        from.with_new_positions(scene)
    } else {
        Mesh::new(scene, from.fill)
    };
    render::prepare(&mesh, *needs);
    Arc::new(mesh)
}
