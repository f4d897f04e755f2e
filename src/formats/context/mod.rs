//! What a reader may ask of the world outside its own file: included models, companions and images.

mod companions;
pub(crate) mod files;
pub(crate) mod images;
mod load_context;

pub(crate) use self::load_context::{Cache, Context};
