//! What a reader may ask of the world outside its own file: included models, companions and images.

mod budget;
mod cache;
mod code_pages;
mod companions;
mod dependencies;
pub(crate) mod images;
mod ktx2;
mod load_context;
mod metadata;
pub(crate) mod root;
pub(crate) mod stamp;
pub(crate) mod storage;

pub(crate) use self::budget::Cost;
pub(crate) use self::cache::Cache;
pub(crate) use self::dependencies::Dependencies;
pub(crate) use self::load_context::Context;
