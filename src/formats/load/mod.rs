//! Choosing a file's reader from the table of formats, running it, and validating its scene.

pub(crate) mod arrays;
mod conversion;
mod crossings;
mod detect;
pub(crate) mod folder;
pub(crate) mod listing;
pub(crate) mod loader;
mod numbered;
mod openscad_files;
pub(crate) mod options;
mod pose;
mod reading;
mod redact;
mod steps;
mod together;
mod unsupported;
mod validate;
mod values;
