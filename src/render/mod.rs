//! One whole frame, from what the user asks for to a picture.

mod prepare;
mod renderer;
mod resolve;
mod settings;
#[cfg(test)]
mod tests;
pub(crate) mod view_options;

pub(crate) use self::prepare::{interim_settings, is_prepared, prepare};
pub(crate) use self::renderer::{FrameSpec, Renderer, shown_field};
pub(crate) use self::settings::{Detail, Settings};
