//! The library's few public names, as a thin layer over the rest.

use std::path::Path;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use crate::camera::{Camera, Placement};
use crate::diagnostic::Diagnostic;
use crate::display::{self, ColorDepth, Display, DisplayProfile};
use crate::formats::{LoadOptions, Loader, Source};
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::render::{FrameSpec, Renderer, Settings};
use crate::shading::overlay::Overlays;
use crate::shading::picture::Picture;
use crate::visibility::view::Raster;

/// A model or scene file, loaded and ready to draw. Clones share the geometry.
#[derive(Clone)]
pub struct Model {
    mesh: Arc<Mesh>,
}

impl Model {
    /// Reads a file in any format that facetty knows, with the materials and textures it names.
    ///
    /// ```
    /// let error = facetty::Model::load("no-such.stl").unwrap_err();
    /// assert!(error.to_string().starts_with("no-such.stl: "));
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::from_source(&Source::File(path.as_ref().into()))
    }

    /// Reads a file's content. `name` appears in errors, and its extension breaks ties between
    /// formats. Files that the content names are looked for from the current folder.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Self::from_source(&Source::Memory { name: name.into(), bytes: bytes.into() })
    }

    fn from_source(source: &Source) -> Result<Self, Diagnostic> {
        let scene =
            Loader::default().load(source, &LoadOptions::default(), &Progress::default()).scene?;
        Ok(Self { mesh: Arc::new(Mesh::new(Arc::new(scene), FillRule::default())) })
    }

    /// What had to be left out, such as a missing texture.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.mesh.scene.warnings
    }

    /// The scene's own camera, or else a three-quarter view that keeps the model whole in a
    /// picture at least as wide as it is high.
    pub fn camera(&self) -> Camera {
        self.mesh.scene.place_camera(Placement::default(), None, 1.0)
    }

    /// Draws the model, lit and anti-aliased, on a transparent background. It allocates about 30
    /// bytes a pixel for the largest pictures, and up to 250 for small ones.
    pub fn render(&self, camera: &Camera, width: u16, height: u16) -> Image {
        let picture = self.picture(camera, Raster::square(width.into(), height.into()));
        Image {
            width,
            height,
            rgba: picture.pixels.iter().flat_map(|pixel| pixel.to_array()).collect(),
        }
    }

    fn picture(&self, camera: &Camera, raster: Raster) -> Picture {
        let spec = FrameSpec {
            mesh: &self.mesh,
            camera,
            raster,
            settings: &Settings::default(),
            overlays: &Overlays::default(),
        };
        let mut picture = Picture::default();
        // The only error is cancellation, which nobody here can ask for.
        let _ = Renderer::default().render(spec, &Progress::default(), &mut picture);
        picture
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model").field("name", &self.mesh.scene.name).finish_non_exhaustive()
    }
}

/// A rendered picture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u16,
    /// In pixels.
    pub height: u16,
    /// Four bytes a pixel, row by row from the top: sRGB with straight alpha.
    pub rgba: Vec<u8>,
}

/// A ratatui widget that draws a model in true-colour half-blocks on the terminal's background.
///
/// ```
/// use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
///
/// let model = facetty::Model::from_bytes("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")?;
/// let mut buffer = Buffer::empty(Rect::new(0, 0, 40, 12));
/// facetty::ModelView::new(&model, model.camera()).render(buffer.area, &mut buffer);
/// assert_ne!(buffer, Buffer::empty(buffer.area));
/// # Ok::<(), facetty::Diagnostic>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ModelView<'a> {
    model: &'a Model,
    camera: Camera,
}

impl<'a> ModelView<'a> {
    /// A view of `model` through `camera`. It is cheap to make one for every frame.
    pub fn new(model: &'a Model, camera: Camera) -> Self {
        Self { model, camera }
    }
}

impl Widget for ModelView<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let profile = DisplayProfile::new(Display::Half, ColorDepth::Truecolor);
        // A widget is drawn again and again, which repays the hierarchy.
        self.model.mesh.bvh();
        let picture = self.model.picture(&self.camera, profile.raster(area.width, area.height));
        display::draw(&picture, &profile, area, buffer);
    }
}
