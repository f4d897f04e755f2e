//! A 3D viewer for the terminal, and the renderer behind it.
//!
//! Load a [`Model`], or make one from your own arrays. Then draw it to a [`Frame`], which gives an
//! [`Image`] and says what is seen, or put it in a ratatui program with a [`Viewport`].
//!
//! ```
//! let model = facetty::Model::from_bytes("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")?;
//! let frame = model.frame(&model.camera(), &facetty::Options::default(), 64, 64)?;
//! assert_eq!(frame.face(0).map(|face| face.plane), Some([0.0, 0.0, 1.0, 0.0]));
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

/// The manual's example is run as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
