//! VTK's files: the legacy format, the XML formats, and those that only name other files.

mod base64;
mod binary;
mod cells;
mod collections;
mod datasets;
mod legacy;
mod legacy_arrays;
mod legacy_stream;
mod points;
mod text_numbers;
mod xml;
mod xml_arrays;

use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::format::{Evidence, Head};
use crate::formats::input::Input;
use crate::formats::volume::Assembly;
use crate::scene::Scene;

pub(crate) const EXTENSIONS: &[&str] = &[
    "vtk", "vtu", "vtp", "vti", "vts", "vtr", "pvtu", "pvtp", "pvti", "pvts", "pvtr", "vtm",
    "vtmb", "vtpd", "vtpc",
];

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    (legacy::has_signature(head.bytes) || xml::has_signature(head.bytes))
        .then_some(Evidence::Signature)
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let mut assembly = Assembly::default();
    collections::read(input.rest()?, &mut assembly, context)?;
    Ok(assembly.finish())
}
