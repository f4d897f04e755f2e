//! A widget that keeps its camera, its selection and its last picture.

use std::fmt;
use std::sync::Arc;

use glam::DVec2;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::frame::{Buffers, Face, Frame, Hit};
use super::model::Model;
use super::options::Options;
use crate::camera::Camera;
use crate::diagnostic::Diagnostic;
use crate::display::{self, DisplayProfile, Tiles};
use crate::fields::FieldColoring;
use crate::mesh::Mesh;
use crate::navigation::Drag;
use crate::render;
use crate::shading::overlay::Overlays;

/// A ratatui widget that shows a model, takes keys and the mouse, and keeps its buffers.
///
/// Keep one in the program's state, and render `&mut viewport`. It draws on the calling thread and
/// on rayon's, and only when one of its fields or the size of its area has changed. If the
/// algorithm gives up, the reason is shown in place of the picture.
///
/// ```
/// use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
///
/// let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let model = facetty::Model::from_faces("square", &vertices, [[0, 1, 2, 3]])?;
/// let mut viewport = facetty::Viewport::new(model);
/// let mut buffer = Buffer::empty(Rect::new(0, 0, 40, 12));
/// viewport.render(buffer.area, &mut buffer);
/// assert_eq!(viewport.pick(20, 6).and_then(|hit| hit.face), Some(0));
/// # Ok::<(), facetty::Diagnostic>(())
/// ```
pub struct Viewport {
    /// Another model may be put here, and is then seen through the same camera.
    pub model: Model,
    /// The observer.
    pub camera: Camera,
    /// How the model is drawn.
    pub options: Options,
    /// This face, counted from 0, is highlighted.
    pub selected: Option<usize>,
    /// The widget was last rendered here.
    pub(super) area: Rect,
    pub(super) drag: Option<Drag>,
    last: Option<(Request, Result<Drawing, Diagnostic>)>,
}

/// Everything that a drawing depends on.
struct Request {
    mesh: Arc<Mesh>,
    camera: Camera,
    options: Options,
    selected: Option<usize>,
    size: Size,
}

struct Drawing {
    frame: Frame,
    profile: DisplayProfile,
    tiles: Tiles,
    legend: Option<FieldColoring>,
}

impl Viewport {
    /// A viewport with the model's own camera and the default options.
    pub fn new(model: Model) -> Self {
        Self {
            camera: model.camera(),
            model,
            options: Options::default(),
            selected: None,
            area: Rect::ZERO,
            drag: None,
            last: None,
        }
    }

    /// The plane and the visibility of a face in the picture that was last rendered.
    pub fn face(&self, face: usize) -> Option<Face> {
        self.frame()?.face(face)
    }

    /// What that picture shows in a cell of the screen, as a mouse event numbers them.
    pub fn pick(&self, column: u16, row: u16) -> Option<Hit> {
        let Rect { x, y, width, height } = self.area;
        if !self.area.contains(Position::new(column, row)) {
            return None;
        }
        self.frame()?.pick_in_grid([column - x, row - y], DVec2::new(width.into(), height.into()))
    }

    fn frame(&self) -> Option<&Frame> {
        let (_, drawing) = self.last.as_ref()?;
        drawing.as_ref().ok().map(|drawing| &drawing.frame)
    }
}

impl Request {
    fn is_same(&self, other: &Self) -> bool {
        let plain = |it: &Self| (it.camera, it.options, it.selected, it.size);
        Arc::ptr_eq(&self.mesh, &other.mesh) && plain(self) == plain(other)
    }

    fn draw(&self, buffers: Buffers) -> Result<Drawing, Diagnostic> {
        let (settings, Size { width, height }) = (self.options.settings(), self.size);
        let profile = self.options.profile();
        let profile = profile.for_scene(&self.mesh.scene, settings.shading, width, height);
        let mesh = match profile.depth {
            display::ColorDepth::None => &Arc::new(self.mesh.in_greys()),
            _ => &self.mesh,
        };
        // A widget is drawn again and again, which repays the hierarchy.
        render::prepare(mesh, settings.needs());
        let selected = self.selected.filter(|&face| face < mesh.scene.faces.len());
        let overlays = Overlays { selected, ..Overlays::default() };
        let raster = profile.raster(width, height);
        let frame = Frame::draw(mesh, &self.camera, raster, &settings, &overlays, buffers)?;
        let tiles = Tiles::of(frame.picture(), &profile, self.size);
        Ok(Drawing { frame, profile, tiles, legend: render::shown_field(mesh, &settings).cloned() })
    }
}

impl Widget for &mut Viewport {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let area = area.intersection(buffer.area);
        self.area = area;
        if area.is_empty() {
            return;
        }
        let Viewport { camera, options, selected, .. } = *self;
        let mesh = self.model.mesh.clone();
        let request = Request { mesh, camera, options, selected, size: area.as_size() };
        let drawing = match self.last.take() {
            Some((last, drawing)) if last.is_same(&request) => drawing,
            Some((_, Ok(drawing))) => request.draw(drawing.frame.into_buffers()),
            _ => request.draw(Buffers::default()),
        };
        match &drawing {
            Ok(Drawing { profile, tiles, legend, .. }) => {
                tiles.draw(area, buffer);
                if let Some(coloring) = legend {
                    display::legend::draw_over(coloring, profile, area, buffer);
                }
            }
            Err(error) => {
                Paragraph::new(error.to_string()).wrap(Wrap { trim: true }).render(area, buffer);
            }
        }
        self.last = Some((request, drawing));
    }
}

impl fmt::Debug for Viewport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Viewport")
            .field("model", &self.model)
            .field("camera", &self.camera)
            .field("options", &self.options)
            .field("selected", &self.selected)
            .finish_non_exhaustive()
    }
}
