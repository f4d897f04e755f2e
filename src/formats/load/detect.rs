//! Telling a file's format from its content. The extension only breaks ties.

use super::unsupported::{self, Unsupported};
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::format::{Evidence, Format, HEAD_LENGTH, Head};
use crate::formats::input::Input;
use crate::formats::table::FORMATS;
use crate::formats::{file_name, text};

pub(super) enum Detected {
    Format(Format),
    Unsupported(&'static Unsupported),
}

impl Detected {
    fn readable(self) -> Result<Format> {
        match self {
            Self::Format(format) => Ok(format),
            Self::Unsupported(kind) => Err(diagnostic(kind.message())),
        }
    }
}

/// Does as `examine`, and refuses a file that has no reader.
pub(super) fn prepare(input: &mut Input, name: &str, forced: Option<Format>) -> Result<Format> {
    examine(input, &file_name::extension(name), forced)?.readable()
}

/// Unpacks and decodes the input as far as its reader needs, and says which format it has.
pub(super) fn examine(
    input: &mut Input,
    extension: &str,
    forced: Option<Format>,
) -> Result<Detected> {
    let mut sized = by_size(input)?;
    if sized.is_none() && input.is_gzipped()? {
        input.gunzip()?;
        sized = by_size(input)?;
    }
    if let Some(format) = sized {
        return Ok(Detected::Format(forced.unwrap_or(format)));
    }
    text::to_ascii_compatible(input)?;
    let head = input.peek(HEAD_LENGTH)?;
    if head.len() < HEAD_LENGTH && head.trim_ascii().is_empty() {
        return Err(diagnostic("the file is empty"));
    }
    match forced {
        Some(format) => Ok(Detected::Format(format)),
        None => identify(FORMATS, &Head::new(&head, extension)),
    }
}

fn by_size(input: &mut Input) -> Result<Option<Format>> {
    const RAW_HEAD_LENGTH: usize = 1 << 10;
    let head = input.peek(RAW_HEAD_LENGTH)?;
    Ok(FORMATS.iter().copied().find(|format| (format.matches_size)(&head, input.size())))
}

/// The format with the strongest evidence. The extension breaks a tie, and then the table's order.
pub(super) fn by_content(formats: &[Format], head: &Head) -> Option<(Format, Evidence)> {
    let claims = formats.iter().filter_map(|format| Some((*format, (format.detect)(head)?)));
    // Of equal items `max_by_key` takes the last.
    claims.rev().max_by_key(|(format, evidence)| (*evidence, format.has_extension(head.extension)))
}

/// Picks the format. An unsupported one is reported only if no reader claims its signature or
/// extension.
fn identify(formats: &[Format], head: &Head) -> Result<Detected> {
    let found = by_content(formats, head);
    let named = formats.iter().copied().find(|format| format.has_extension(head.extension));
    if let Some(refusal) = unsupported::by_content(head.bytes, head.extension) {
        let signature_is_claimed = matches!(found, Some((_, Evidence::Signature)));
        let extension_is_claimed = named.is_some() && refusal.has_extension(head.extension);
        if !signature_is_claimed && !extension_is_claimed {
            return Ok(Detected::Unsupported(refusal));
        }
    }
    if named.is_none()
        && let Some(refusal) = unsupported::by_extension(head.extension)
        && (refusal.is_code || found.is_none_or(|(format, _)| format.detection_is_loose))
    {
        return Ok(Detected::Unsupported(refusal));
    }
    found.map(|(format, _)| format).or(named).map(Detected::Format).ok_or_else(|| {
        let mut titles = Vec::from_iter(formats.iter().map(|format| format.title));
        let last = titles.pop().unwrap_or_default();
        diagnostic(format!("not a model in a known format ({} or {last})", titles.join(", ")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::table::DEFAULTS;

    #[test]
    fn a_row_alone_overrules_a_refusal_and_wins_ties_by_its_extension() {
        let rows = [
            Format {
                name: "e57",
                detect: |head| head.bytes.starts_with(b"ASTM-E57").then_some(Evidence::Signature),
                ..DEFAULTS
            },
            Format {
                name: "dxf",
                extensions: &["dxf"],
                detect: |head| head.first_line(|mut line| line.vec3().is_ok()),
                ..DEFAULTS
            },
            Format { name: "blend", title: "Blender", extensions: &["blend"], ..DEFAULTS },
        ];
        let extended = [FORMATS, &rows].concat();
        let identify = |formats, head: &Head| identify(formats, head).and_then(Detected::readable);
        let cases: [(&[u8], _, _); 3] = [
            (b"ASTM-E57\0\x01", "", "e57"),
            (b"1 2 3\n", "dxf", "dxf"),
            (b"BLENDER-v4", "blend", "blend"),
        ];
        for (bytes, extension, name) in cases {
            let head = Head::new(bytes, extension);
            assert!(identify(FORMATS, &head).unwrap_err().message.starts_with("this is "));
            assert_eq!(identify(&extended, &head).unwrap().name, name);
        }
        let unknown = identify(&extended, &Head::new(b"hello", "")).unwrap_err();
        assert!(unknown.message.ends_with(" or Blender)"));
    }

    #[test]
    fn no_two_rows_share_a_name_or_an_extension() {
        for format in FORMATS {
            assert!(!format.name.is_empty() && !format.title.is_empty());
            assert_eq!(FORMATS.iter().filter(|other| other.name == format.name).count(), 1);
            for extension in format.extensions {
                assert_eq!(
                    FORMATS.iter().filter(|other| other.has_extension(extension)).count(),
                    1
                );
            }
        }
    }
}
