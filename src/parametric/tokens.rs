//! The tokens of a formula, as typed or as pasted from a textbook.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    /// `²` or `³`.
    Superscript(f64),
    Open,
    Close,
    Comma,
    /// A character that has no meaning here.
    Unknown,
    End,
}

fn continues_name(c: char) -> bool {
    c.is_alphabetic() && !matches!(c, 'π' | 'τ')
        || c.is_ascii_digit()
        || matches!(c, '_' | '₀'..='₉')
}

/// The first token from byte `from` on, and its bytes.
pub(super) fn next(text: &str, from: usize) -> (Token<'_>, Range<usize>) {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let Some(first) = rest.chars().next() else {
        return (Token::End, from..from);
    };
    let single = |token| (token, first.len_utf8());
    let (token, length) = match first {
        '0'..='9' | '.' => match fast_float2::parse_partial(rest) {
            Ok((number, length)) => (Token::Number(number), length),
            Err(_) => single(Token::Unknown),
        },
        '*' if rest.starts_with("**") => (Token::Power, 2),
        '+' => single(Token::Plus),
        '-' | '−' | '–' => single(Token::Minus),
        '*' | '×' | '·' | '⋅' | '∙' | '∗' => single(Token::Times),
        '/' | '÷' | '∕' => single(Token::Divide),
        '^' => single(Token::Power),
        '²' => single(Token::Superscript(2.0)),
        '³' => single(Token::Superscript(3.0)),
        '(' => single(Token::Open),
        ')' => single(Token::Close),
        ',' => single(Token::Comma),
        '√' => single(Token::Name("sqrt")),
        'π' | '𝜋' => single(Token::Name("π")),
        'τ' => single(Token::Name("τ")),
        _ if continues_name(first) => {
            let length = rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
            (Token::Name(&rest[..length]), length)
        }
        _ => single(Token::Unknown),
    };
    (token, start..start + length)
}
