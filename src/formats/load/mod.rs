//! Choosing a file's reader from the table of formats, running it, and validating its scene.

mod crossings;
mod detect;
mod finish;
pub(crate) mod folder;
pub(crate) mod loader;
mod redact;
mod together;
mod unsupported;
mod values;
