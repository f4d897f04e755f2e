//! A loaded model is made a mesh, and placed before the camera.

use std::path::PathBuf;
use std::sync::Arc;

use super::error::CommandError;
use super::flags::ViewFlags;
use super::values::Size;
use super::{input, output};
use crate::camera::Camera;
use crate::diagnostic::Diagnostic;
use crate::formats::Source;
use crate::mesh::Mesh;
use crate::mesh::cutaway::Cutaway;
use crate::render::view_options::ViewOptions;
use crate::render::{FrameSpec, Settings};
use crate::scene::Scene;
use crate::shading::overlay::Overlays;
use crate::visibility::view::Raster;

const IMAGE_SIZE: Size = Size { width: 800, height: 600 };
/// A picture of more samples than this would take gigabytes.
const MAX_SAMPLES: usize = 1 << 27;

/// The raster of an image file, which `faces`, `pick` and `bench` also use.
pub(super) fn image_raster(size: Option<Size>) -> Raster {
    let Size { width, height } = size.unwrap_or(IMAGE_SIZE);
    Raster::square(width.into(), height.into())
}

pub(super) fn check_size(raster: Raster, settings: &Settings) -> Result<(), CommandError> {
    if raster.width * raster.height * settings.samples_for(raster).pow(2) > MAX_SAMPLES {
        return Err(CommandError::Usage(format!(
            "the picture is over {MAX_SAMPLES} samples; lower --size or --samples"
        )));
    }
    Ok(())
}

pub(super) struct RenderInput {
    pub mesh: Mesh,
    pub camera: Camera,
    pub raster: Raster,
    pub settings: Settings,
    pub files: Vec<PathBuf>,
    overlays: Overlays,
}

impl RenderInput {
    pub fn open(
        source: &Source,
        viewing: &ViewFlags,
        raster: Raster,
        settings: Settings,
    ) -> Result<Self, CommandError> {
        check_size(raster, &settings)?;
        let (scene, files) = input::load(source, &viewing.reading)?;
        Self::of(scene, files, &viewing.view_options(), raster, settings)
    }

    /// Places a scene that has been loaded from these files.
    pub fn of(
        scene: Scene,
        files: Vec<PathBuf>,
        view_options: &ViewOptions,
        raster: Raster,
        settings: Settings,
    ) -> Result<Self, CommandError> {
        let scene = Arc::new(scene);
        // A mistyped view is reported at once, not after a large mesh has been made.
        let placement = view_options.placement_in(&scene)?;
        let (camera, mut mesh) = rayon::join(
            || view_options.camera(&scene, raster.aspect()),
            || Mesh::new(scene.clone(), view_options.fill),
        );
        let camera = camera?;
        if let Some(bulk) = mesh.bulk
            && placement.ignores_strays()
        {
            let note = format!(
                "the framing leaves out {}, far from the rest; --fit all shows everything",
                bulk.describe_strays()
            );
            output::report(&Diagnostic::new(&scene.name, note));
        }
        let cutaway = view_options.cutaway(&scene, &camera)?;
        mesh = mesh.with_field(&view_options.field)?;
        if cutaway != Cutaway::default() || mesh.has_hidden_labels() {
            mesh = mesh.without(cutaway);
            if let Some(limit) = scene.max_crossings
                && mesh.is_cap_left_out()
            {
                let message = format!(
                    "left the section unfilled: over the limit of {limit} crossings of its edges; \
                     --max-crossings raises it"
                );
                output::report(&Diagnostic::new(&scene.name, message));
            }
            if mesh.triangles().is_empty() && !scene.faces.is_empty() {
                output::report(&Diagnostic::new(
                    &scene.name,
                    "--section or --hide leaves no face to draw",
                ));
            }
        }
        Ok(Self { mesh, camera, raster, settings, files, overlays: Overlays::default() })
    }

    pub fn spec(&self) -> FrameSpec<'_> {
        FrameSpec {
            mesh: &self.mesh,
            camera: &self.camera,
            raster: self.raster,
            settings: &self.settings,
            overlays: &self.overlays,
        }
    }
}
