//! A 3D viewer for the terminal, and the renderer behind it.
//!
//! Load a [`Model`], move its [`Camera`], and draw it to an [`Image`] or, with [`ModelView`], into
//! a ratatui program.
//!
//! ```
//! let obj = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4";
//! let model = facetty::Model::from_bytes("square.obj", obj)?;
//! let mut camera = model.camera();
//! camera.set_angles(0.0, 0.0);
//! let image = model.render(&camera, 9, 9);
//! let alpha = |x: usize, y: usize| image.rgba[4 * (9 * y + x) + 3];
//! assert_eq!((alpha(4, 4), alpha(0, 0)), (255, 0));
//! # Ok::<(), facetty::Diagnostic>(())
//! ```

mod api;
mod camera;
mod color;
mod commands;
mod diagnostic;
mod display;
mod export;
mod formats;
mod geometry;
mod notation;
mod progress;
mod scene;
mod shading;
mod staging;
mod summary;
mod terminal;
#[cfg(test)]
mod testing;
mod viewer;
mod visibility;

pub use api::{Image, Model, ModelView};
pub use camera::Camera;
pub use commands::run;
pub use diagnostic::Diagnostic;
