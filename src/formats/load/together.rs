//! Several models as one scene, for `--together`.

use crate::formats::convert::styles::restyle;
use crate::formats::diagnostics::Result;
use crate::formats::limits::{Limits, out_of_memory};
use crate::scene::{Scene, Style};

/// Each model becomes a part, named after its file. The first gives the up axis and the camera.
#[derive(Default)]
pub(super) struct Together {
    scene: Option<Scene>,
    /// The first default field that is no coordinate.
    own_field: Option<String>,
    /// Whether a model has no default field, and so must not be coloured by another's height.
    has_plain_model: bool,
}

impl Together {
    pub fn is_empty(&self) -> bool {
        self.scene.is_none()
    }

    pub fn add(&mut self, model: Scene, limits: &Limits) -> Result<()> {
        let part = model.name.clone();
        self.add_as(model, Some(part), limits)
    }

    /// Adds a model as a part of this name, or with only its own parts.
    pub fn add_as(
        &mut self,
        mut model: Scene,
        part: Option<String>,
        limits: &Limits,
    ) -> Result<()> {
        let default = model.default_field.as_deref();
        self.has_plain_model |= default.is_none();
        if self.own_field.is_none()
            && model.fields().iter().any(|field| Some(field.name) == default)
        {
            self.own_field = model.default_field.clone();
        }
        if let Some(part) = part {
            enclose(&mut model, part);
        }
        let Some(scene) = &mut self.scene else {
            let own = std::mem::take(&mut model.source_map);
            model.source_map.append(0, &own, Some(model.name.as_str().into()));
            self.scene = Some(model);
            return Ok(());
        };
        limits.check_points((scene.positions.len() + model.positions.len()) as u64)?;
        scene.positions.try_reserve_exact(model.positions.len()).map_err(|_| out_of_memory())?;
        scene.append(&model);
        for parameter in model.parameters {
            if scene.parameters.iter().all(|own| own.name != parameter.name) {
                scene.parameters.push(parameter);
            }
        }
        scene.views.extend(model.views);
        scene.converter = scene.converter.take().or(model.converter);
        if scene.times.is_empty() && !model.times.is_empty() {
            (scene.time, scene.times) = (model.time, model.times);
        }
        if scene.unit != model.unit {
            scene.unit = None;
        }
        limits.check_scene(scene)
    }

    pub fn finish(self, name: String) -> Scene {
        let scene = self.scene.unwrap_or_default();
        let coordinate = if self.has_plain_model { None } else { scene.default_field.clone() };
        Scene { name, default_field: self.own_field.or(coordinate), ..scene }
    }
}

fn enclose(model: &mut Scene, part: String) {
    model.parts.enclose(part);
    restyle(model, |style| Style { part: Some(style.part.map_or(0, |part| part + 1)), ..style });
}
