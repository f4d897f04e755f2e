//! The view is saved as a PNG in the current folder, under a name that nothing has.

use std::io;
use std::path::{Path, PathBuf};

use super::frames::{FrameRenderer, Request};
use crate::display::png;
use crate::export::{self, Existing};
use crate::progress::Progress;
use crate::render::{FrameSpec, Renderer, Settings};
use crate::shading::picture::Picture;
use crate::visibility::view::Raster;

const LONGER_SIDE: f64 = 1600.0;

pub(super) fn save(request: &Request) -> io::Result<PathBuf> {
    let aspect = request.raster().aspect();
    let [width, height] = [aspect.min(1.0), aspect.recip().min(1.0)]
        .map(|share| (share * LONGER_SIDE).ceil() as usize);
    let raster = Raster::square(width, height);
    let mesh = FrameRenderer::default().mesh(&request.mesh_spec, false).mesh;
    let spec = FrameSpec {
        mesh: &mesh,
        camera: &request.camera,
        raster,
        settings: &Settings { step_limit: None, ..request.settings.affordable(raster) },
        overlays: &request.overlays,
    };
    let mut picture = Picture::default();
    Renderer::default()
        .render(spec, &Progress::default(), &mut picture)
        .map_err(io::Error::other)?;
    picture.lay_on(request.profile.background.unwrap_or(export::BACKGROUND));
    spec.draw_legend(&mut picture);
    let bytes = png::encode(&picture)?;

    let stem = Path::new(&mesh.scene.name).file_stem().unwrap_or_default().to_string_lossy();
    let words =
        stem.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let stem = words.chain(["view"]).collect::<Vec<_>>().join("-");
    let mut number = 1u64;
    loop {
        let path = PathBuf::from(format!("{stem}-{number}.png"));
        match export::write_whole(&path, &bytes, Existing::Keep) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            written => return written.map(|()| path),
        }
    }
}
