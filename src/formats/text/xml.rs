//! What the readers of XML formats share.

use std::fmt::Display;

use quick_xml::XmlVersion;
use quick_xml::events::attributes::Attribute;

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{diagnostic, shortened};

/// The parser keeps a stack of open elements, and a reader of nested ones recurses.
pub(crate) const MAX_DEPTH: usize = 64;

pub(crate) fn invalid(cause: impl Display) -> Diagnostic {
    diagnostic(format!("invalid XML: {}", shortened(&cause.to_string())))
}

pub(crate) fn too_deep() -> Diagnostic {
    invalid("elements nest too deeply")
}

/// A program that prints its own XML may leave a bare `&` in a value, which then stays as it is.
pub(crate) fn unescaped(attribute: &Attribute) -> String {
    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
    value.unwrap_or_else(|_| attribute.value.clone()).into_owned()
}
