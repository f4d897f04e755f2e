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

// Much of the core is reached only from the program.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod camera;
mod checks;
mod choice;
mod color;
#[cfg(feature = "cli")]
mod commands;
mod comparison;
mod converter;
mod diagnostic;
mod display;
#[cfg(feature = "cli")]
mod export;
mod fields;
mod formats;
mod geometry;
mod mesh;
mod notation;
mod parametric;
mod progress;
mod remote;
mod render;
mod scene;
mod shading;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(test)]
mod testing;
#[cfg(feature = "cli")]
mod viewer;
mod visibility;

pub use api::{Image, Model, ModelView};
pub use camera::Camera;
#[cfg(feature = "cli")]
pub use commands::run;
pub use diagnostic::Diagnostic;
