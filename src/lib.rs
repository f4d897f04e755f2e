//! A 3D viewer for the terminal.

mod camera;
mod color;
mod commands;
mod diagnostic;
mod display;
mod formats;
mod geometry;
mod progress;
mod scene;
mod shading;
mod terminal;
#[cfg(test)]
mod testing;
mod viewer;
mod visibility;

pub use camera::Camera;
pub use diagnostic::Diagnostic;
