//! A mesh's long lists, found before parsing so that they can be parsed a batch of items at a time.
//!
//! TOML's parser holds a whole document at once, which for numbers takes forty times their text.

use std::ops::Range;

use toml_parser::lexer::{Token, TokenKind};

const KEYS: [&str; 3] = ["vertices", "edges", "faces"];
/// A batch ends at the first comma between items past this many bytes.
const BATCH_BYTES: usize = 1 << 12;

pub(super) struct LongList {
    /// The bytes between its brackets.
    pub inside: Range<usize>,
    /// These cover those bytes, and each holds whole items.
    pub batches: Vec<Range<usize>>,
}

/// The lists in the order of the text. One that is never closed is left for the parser to report.
pub(super) fn find(text: &str) -> Vec<LongList> {
    let mut tokens =
        toml_parser::Source::new(text).lex().filter(|token| token.kind() != TokenKind::Whitespace);
    let (mut lists, mut before) = (Vec::new(), [""; 2]);
    while let Some(token) = tokens.next() {
        let (span, [key, sign]) = (token.span(), before);
        if token.kind() == TokenKind::LeftSquareBracket
            && sign == "="
            && KEYS.contains(&key.trim_matches(['"', '\'']))
        {
            lists.extend(rest_of_list(span.end(), &mut tokens));
        }
        before = [sign, text.get(span.start()..span.end()).unwrap_or_default()];
    }
    lists
}

fn rest_of_list(first: usize, tokens: impl Iterator<Item = Token>) -> Option<LongList> {
    let (mut batches, mut start, mut depth) = (Vec::new(), first, 0);
    for token in tokens {
        let span = token.span();
        match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket if depth == 0 => {
                batches.push(start..span.start());
                let inside = first..span.start();
                return (batches.len() > 1).then_some(LongList { inside, batches });
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => depth -= 1,
            TokenKind::Comma if depth == 0 && span.end() - start > BATCH_BYTES => {
                batches.push(start..span.end());
                start = span.end();
            }
            _ => {}
        }
    }
    None
}
