//! A widget with no state of its own.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::model::Model;
use super::options::Display;
use super::viewport::Viewport;
use crate::camera::Camera;

/// A ratatui widget that draws a model in true-colour half-blocks on the terminal's background.
/// It draws afresh each time, where a [`Viewport`] keeps its picture.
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
        let mut viewport = Viewport::new(self.model.clone());
        (viewport.camera, viewport.options.display) = (self.camera, Display::Half);
        viewport.render(area, buffer);
    }
}
