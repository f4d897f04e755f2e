//! Telling a file's format from its content. The extension only breaks ties.

use super::fault::{Result, fault};
use super::format::{Format, extension};
use super::input::Input;
use super::text::{self, Scanner};
use super::{foreign, off, polyhedron, stl};

/// Enough to see past a licence at the top of a text file.
pub(super) const HEAD: usize = 64 << 10;

/// Unpacks and decodes the input as far as its reader needs, and says which reader that is.
pub(super) fn prepare(input: &mut Input, name: &str, forced: Option<Format>) -> Result<Format> {
    // The header of a binary STL may hold anything, so its size is tested before any signature.
    let is_stl = |input: &mut Input| {
        Ok::<_, crate::diagnostic::Diagnostic>(stl::size_matches(
            &input.peek(stl::HEADER)?,
            input.size(),
        ))
    };
    if !is_stl(input)? && input.peek(3)? == b"\x1F\x8B\x08" {
        input.gunzip()?;
    }
    if is_stl(input)? {
        return Ok(forced.unwrap_or(Format::Stl));
    }
    text::to_ascii_compatible(input)?;
    let head = input.peek(HEAD)?;
    if head.len() < HEAD && head.trim_ascii().is_empty() {
        return Err(fault("the file is empty"));
    }
    forced.map_or_else(|| identify(&head, &extension(name)), Ok)
}

fn identify(head: &[u8], extension: &str) -> Result<Format> {
    if let Some(message) = foreign::by_content(head) {
        return Err(fault(message));
    }
    let hint = Format::of_extension(extension);
    let found = by_signature(head).or_else(|| match text::is_binary(head) {
        true => stl::looks_binary(head).then_some(Format::Stl),
        false => by_statements(head, hint),
    });
    // A list of points or a ZIP archive under a foreign extension is most likely that format.
    let is_vague = matches!(
        found,
        None | Some(Format::ThreeMf | Format::Scene | Format::Off | Format::Polyhedron)
    );
    if let Some(message) = foreign::by_extension(extension).filter(|_| is_vague) {
        return Err(fault(message));
    }
    found.or(hint).ok_or_else(|| {
        fault("not a model in a known format (OBJ, STL, PLY, OFF, glTF, 3MF, polyhedron or scene)")
    })
}

fn by_signature(head: &[u8]) -> Option<Format> {
    if head.starts_with(b"glTF") {
        return Some(Format::Gltf);
    }
    if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
        return Some(Format::ThreeMf);
    }
    let mut scanner = Scanner::new(head);
    scanner.find_word();
    if off::Layout::parse(&mut scanner).is_some() {
        return Some(Format::Off);
    }
    (scanner.keyword(&mut [0; 16]) == b"ply").then_some(Format::Ply)
}

/// The first line that only one format could hold decides.
fn by_statements(head: &[u8], hint: Option<Format>) -> Option<Format> {
    let mut scanner = Scanner::new(head);
    scanner.find_word();
    if scanner.unread().starts_with(b"{") {
        return Some(Format::Gltf);
    }
    if let Some(format) = by_counts(scanner, head, hint) {
        return Some(format);
    }
    while scanner.find_word() {
        let line = { scanner }.phrase();
        let key = line.split(|&byte| byte == b'=').next().filter(|key| key.len() < line.len());
        let is_key = |key: &[u8]| {
            key.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
        };
        // Some OBJ exporters begin with a line such as `Units = mm`.
        let is_setting =
            hint != Some(Format::Obj) && key.is_some_and(|key| is_key(key.trim_ascii()));
        if line.starts_with(b"[") || is_setting {
            return Some(Format::Scene);
        }
        match scanner.keyword(&mut [0; 16]) {
            b"solid" | b"facet" => return Some(Format::Stl),
            b"v" | b"vt" | b"vn" if scanner.try_number().is_some() => return Some(Format::Obj),
            b"mtllib" | b"usemtl" => return Some(Format::Obj),
            _ => scanner.next_line(),
        }
    }
    None
}

/// A polyhedron file starts with two counts, and an OFF file that has no keyword with three.
fn by_counts(mut scanner: Scanner, head: &[u8], hint: Option<Format>) -> Option<Format> {
    let counts = std::iter::from_fn(|| scanner.try_count()).count();
    let may_be_off = hint == Some(Format::Off) || counts == 3 && !scanner.has_word();
    match counts {
        0 => None,
        _ if may_be_off && polyhedron::read(head).is_err() => Some(Format::Off),
        _ => Some(Format::Polyhedron),
    }
}

/// Whether text under a common extension, such as `.txt` or `.toml`, was meant as a model.
pub(super) fn is_model_text(head: &[u8]) -> bool {
    match by_signature(head).or_else(|| by_statements(head, None)) {
        Some(Format::Scene) => {
            let packed: Vec<u8> = head.iter().copied().filter(|&byte| byte != b' ').collect();
            packed
                .split(|byte| b"\r\n".contains(byte))
                .any(|line| line.starts_with(b"[[object]]") || line.starts_with(b"object=["))
        }
        Some(Format::Polyhedron) => head.len() == HEAD || polyhedron::read(head).is_ok(),
        Some(Format::Gltf) => memchr::memmem::find(head, b"\"asset\"").is_some(),
        Some(Format::Stl) => memchr::memmem::find(&head.to_ascii_lowercase(), b"vertex").is_some(),
        other => other.is_some(),
    }
}
