//! What a reader may ask of the world outside its own file: included models, companions and images.

mod budget;
mod code_pages;
mod companions;
mod dependencies;
pub(crate) mod files;
pub(crate) mod images;
mod ktx2;
mod load_context;
pub(crate) mod root;
pub(crate) mod storage;
mod survey;

pub(crate) use self::budget::Cost;
pub(crate) use self::dependencies::Dependencies;
pub(crate) use self::load_context::{Cache, Context};
