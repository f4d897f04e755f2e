//! What a scene will take in memory, known before it is taken.

use toml::Spanned;
use toml::de::{DeString, DeValue};
use toml_parser::lexer::{Token, TokenKind};

use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::limits::BYTES_PER_NAME;
use crate::scene::Scene;
use crate::scene::material::Material;

/// The bytes that parsing this TOML takes, which for a list of numbers is forty times its length.
/// The parser lists every token, then an event for each, and then builds a tree.
pub(super) fn to_parse(text: &str) -> u64 {
    const TOKEN: usize = 5 * size_of::<Token>() / 2;
    const VALUE: usize = size_of::<Spanned<DeValue>>();
    const ENTRY: usize = VALUE + size_of::<Spanned<DeString>>();
    /// A table is a B-tree, whose first node has room for eleven entries.
    const TABLE: usize = 11 * ENTRY;
    /// The parser reserves room for two tokens in every seven bytes.
    const RESERVED_PER_BYTE: u64 = 2 * size_of::<Token>() as u64 / 7 + 1;

    let (mut tokens, mut tree) = (0, 0);
    let (mut depth, mut dots, mut is_in_value) = (0_usize, 0, false);
    for token in toml_parser::Source::new(text).lex() {
        let kind = token.kind();
        tokens += TOKEN as u64;
        // Each dot in a key makes a table, and a dot in a number makes nothing.
        tree += match kind {
            TokenKind::Comma => VALUE,
            TokenKind::LeftSquareBracket => 3 * VALUE,
            TokenKind::LeftCurlyBracket => TABLE,
            TokenKind::Equals => ENTRY + dots * TABLE,
            TokenKind::RightSquareBracket if !is_in_value && depth == 1 => (dots + 1) * TABLE,
            _ => 0,
        } as u64;
        match kind {
            TokenKind::Dot => dots += 1,
            TokenKind::Equals => (dots, is_in_value) = (0, true),
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = depth.saturating_sub(1);
            }
            TokenKind::Newline if depth == 0 => (dots, is_in_value) = (0, false),
            TokenKind::Comma => dots = 0,
            _ => {}
        }
    }
    tree + tokens.max(RESERVED_PER_BYTE * text.len() as u64)
}

/// The size of the objects that a scene file has so far.
#[derive(Default)]
pub(super) struct Size {
    vertices: u64,
    triangles: u64,
    bytes: u64,
}

impl Size {
    /// Counts one more object. The scenes that include this one will copy it, so it is refused
    /// here if all their copies would pass a limit.
    pub fn add(&mut self, object: &Scene, context: &mut Context) -> Result<()> {
        let bytes = bytes_of(object);
        self.vertices += object.positions.len() as u64;
        self.triangles += (object.faces.triangle_count() + object.lines.len()) as u64;
        self.bytes += bytes;
        let (limits, copies) = (context.limits(), context.copies());
        limits.check_vertices(self.vertices.saturating_mul(copies))?;
        limits.check_triangles(self.triangles.saturating_mul(copies))?;
        limits.check_data(self.bytes.saturating_mul(copies))?;
        context.spend_data(bytes)
    }
}

/// The rough size of an object's copy in the scene.
fn bytes_of(object: &Scene) -> u64 {
    let indices = object.faces.corners().len() + 2 * object.lines.len() + object.points.len();
    // Cells are shared, but each copy has its own fields, and an index for sections.
    let cell_values = (object.cells.count + object.cells.node_count) * (1 + object.fields().len());
    let bytes = object.positions.len() * size_of::<glam::DVec3>()
        + indices * size_of::<u32>()
        + object.materials.len() * size_of::<Material>()
        + object.parts.len().max(1) * BYTES_PER_NAME
        + object.source_map.bytes()
        + cell_values * size_of::<u32>();
    bytes as u64
}
