//! Small files, written here, through the whole loader.

mod polyhedron;

use super::{LoadOptions, Loader, Source};
use crate::diagnostic::Diagnostic;
use crate::progress::Progress;
use crate::scene::Scene;

fn load_with(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Scene, Diagnostic> {
    let source = Source::Memory { name: name.into(), bytes: bytes.into() };
    Loader::default().load(&source, options, &Progress::default()).scene
}

/// With no extension to help, so that every test is also one of telling the format.
#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Scene {
    load_with("model", bytes.as_ref(), &LoadOptions::default()).unwrap()
}

#[track_caller]
fn error(bytes: impl AsRef<[u8]>) -> String {
    load_with("model", bytes.as_ref(), &LoadOptions::default()).unwrap_err().to_string()
}
