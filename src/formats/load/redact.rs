//! A scene may include any file that the user can read, and its errors may go to a stranger. So an
//! error quotes an included file only if that is plainly a model.

use std::path::Path;

use crate::diagnostic::{Diagnostic, Place};
use crate::formats::diagnostics::diagnostic;
use crate::formats::file_name;
use crate::formats::format::{Evidence, Format, Head};
use crate::formats::limits::is_only_refusal;
use crate::formats::readers::scene_file;

/// The error with nothing of the file in it, unless the file is a model.
pub(super) fn redacted(
    error: Diagnostic,
    format: Format,
    head: &[u8],
    real_path: &Path,
) -> Diagnostic {
    // An error that has a name is about a further include, and has passed through here.
    if !error.file.is_empty() || is_only_refusal(&error) || is_model(format, head, real_path) {
        return error;
    }
    let place = match error.place {
        Some(Place::Line(line)) => format!(" (line {line})"),
        Some(Place::Byte(offset)) => format!(" (byte {offset})"),
        None => String::new(),
    };
    diagnostic(format!("not a model, or a damaged one{place}; open it by itself to see why"))
}

/// Detection takes almost any text for some format, so the file must also have that format's
/// signature or extension. A link's own name proves nothing.
fn is_model(format: Format, head: &[u8], real_path: &Path) -> bool {
    let extension = file_name::extension(&real_path.to_string_lossy());
    let is_named = format.extensions.contains(&extension.as_str());
    let head = Head::new(head, &extension);
    match (format.detect)(&head) {
        None => false,
        Some(Evidence::Signature) => is_named || !format.detection_is_loose,
        Some(Evidence::Plausible) => is_named,
        Some(Evidence::Line(_)) => {
            is_named && (format.confirm)(head.bytes) || scene_file::confirm(head.bytes)
        }
    }
}
