//! A loaded model takes the pose that was asked for.

use crate::formats::diagnostics::{Result, diagnostic, in_file};
use crate::scene::Scene;

/// A model with no animation stays as it is, so that one flag can serve a whole folder.
pub(super) fn apply(scene: Scene, clip: Option<&str>, time: Option<f64>) -> Result<Scene> {
    if scene.rigs.is_empty() {
        return Ok(scene);
    }
    // In a series the time has chosen the step.
    let (name, time) = (scene.name.clone(), if scene.time.is_some() { None } else { time });
    scene.posed_by_name(clip, time).map_err(|message| in_file(&name, diagnostic(message)))
}
