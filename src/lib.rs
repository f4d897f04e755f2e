//! A 3D viewer for the terminal, and the renderer behind it.
//!
//! Load a [`Model`], or make one from your own arrays. Then draw it to a [`Frame`], which gives an
//! [`Image`] and says what is seen, or put it in a ratatui program with a [`Viewport`].
//!
//! ```
//! use facetty::{Algorithm, Model, Options, Visibility};
//!
//! let vertices = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]];
//! let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
//! let model = Model::from_faces("tetrahedron", &vertices, faces)?
//!     .with_vertex_field("T", &[20.0, 20.0, 20.0, 90.0])?;
//!
//! let mut camera = model.camera();
//! camera.set_angles(45.0, 35.0);
//! let mut options = Options::default();
//! options.algorithm = Algorithm::Painter;
//! let frame = model.frame(&camera, &options, 64, 64)?;
//!
//! let base = frame.face(0).unwrap();
//! assert_eq!(base.plane, [0.0, 0.0, -4.0, 0.0]);
//! assert_eq!((base.visibility, base.covered_by), (Visibility::Hidden, Some(3)));
//! assert_eq!(frame.pick(32, 32).unwrap().face, Some(3));
//! assert_eq!(frame.image().rgba.len(), 64 * 64 * 4);
//! # Ok::<(), facetty::Diagnostic>(())
//! ```
//!
//! The default feature `cli` adds the whole program, as `run`. Without it the library needs no
//! clap, notify or C++ compiler, and the feature `crossterm` adds only the viewport's key and mouse
//! events. The library runs no other program and opens no connection.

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
mod navigation;
mod notation;
mod parallel;
mod parametric;
mod progress;
mod remote;
mod render;
mod scene;
mod shading;
mod sort;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(test)]
mod testing;
#[cfg(feature = "cli")]
mod viewer;
mod visibility;

pub use api::{Display, Face, Frame, Hit, Image, Model, ModelView, Options, Viewport};
pub use camera::Camera;
#[cfg(feature = "cli")]
pub use commands::run;
pub use diagnostic::Diagnostic;
pub use display::ColorDepth;
pub use geometry::plane::Side;
pub use shading::Shading;
pub use visibility::Algorithm;
pub use visibility::faces::Visibility;
