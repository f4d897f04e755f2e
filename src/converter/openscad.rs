//! What facetty knows of OpenSCAD's language: the files that a source names, and its parameters.
//!
//! OpenSCAD lists the files that it read only when it has ended, not at all after a syntax error,
//! and never those that are missing. So the source is scanned too.

use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;

use crate::scene::Parameter;

pub(crate) const NAME: &str = "openscad";
pub(crate) const EXTENSION: &str = "scad";

/// A value that `--set` gives to a name, as the user typed it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub name: String,
    pub value: String,
}

impl Definition {
    pub fn has_valid_name(&self) -> bool {
        !self.name.is_empty() && self.name.chars().all(is_word_character)
    }

    /// A value that is no literal is taken for text, which spares the user a second pair of quotes.
    pub(super) fn assignment(&self) -> String {
        let Self { name, value } = self;
        let is_literal = ["true", "false", "undef"].contains(&value.as_str())
            || value.starts_with(['[', '"'])
            || value.parse().is_ok_and(f64::is_finite);
        if is_literal {
            return format!("{name}={value}");
        }
        let escaped = value.replace('\\', r"\\").replace('"', r#"\""#).replace('\n', r"\n");
        format!("{name}=\"{escaped}\"")
    }
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Outline {
    /// `include` and `use` name these sources.
    pub sources: Vec<String>,
    /// `import` and `surface` name these files by a literal.
    pub imports: Vec<String>,
    /// These top-level variables are given a plain number.
    pub parameters: Vec<Parameter>,
    pub words: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    /// A name or a number.
    Word(&'a str),
    Text(&'a str),
    Source(&'a str),
    Mark(char),
}

pub(crate) fn outline(text: &str) -> Outline {
    use Token::{Mark, Source, Text, Word};
    let (tokens, mut outline, mut depth) = (tokens(text), Outline::default(), 0_usize);
    for start in 0..tokens.len() {
        match tokens[start..] {
            [Mark('(' | '[' | '{'), ..] => depth += 1,
            [Mark(')' | ']' | '}'), ..] => depth = depth.saturating_sub(1),
            [Source(name), ..] => outline.sources.push(name.into()),
            [Word("import" | "surface"), Mark('('), Text(name), ..]
            | [Word("import" | "surface"), Mark('('), Word("file"), Mark('='), Text(name), ..] => {
                outline.imports.push(name.into())
            }
            [Word(name), Mark('='), ref rest @ ..] if depth == 0 => {
                // The last assignment counts.
                outline.parameters.retain(|earlier| earlier.name != name);
                let parameter = |value| Parameter { name: name.into(), value };
                outline.parameters.extend(plain_number(rest).map(parameter));
            }
            _ => {}
        }
        if let Word(word) = tokens[start]
            && !outline.words.contains(word)
        {
            outline.words.insert(word.into());
        }
    }
    outline
}

fn plain_number(tokens: &[Token]) -> Option<f64> {
    let (sign, digits) = match *tokens {
        [Token::Word(digits), Token::Mark(';'), ..] => (1.0, digits),
        [Token::Mark('-'), Token::Word(digits), Token::Mark(';'), ..] => (-1.0, digits),
        _ => return None,
    };
    Some(sign * digits.parse().ok().filter(|value: &f64| value.is_finite())?)
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$')
}

fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let rest = &text[first.len_utf8()..];
        let word_end = text.find(|c| !is_word_character(c) && c != '.').unwrap_or(text.len());
        let (word, after_word) = text.split_at(word_end);
        let token;
        (token, text) = if text.starts_with("//") {
            (None, until(rest, "\n").1)
        } else if let Some(comment) = text.strip_prefix("/*") {
            (None, until(comment, "*/").1)
        } else if first == '"' {
            let (content, after) = string(rest);
            (Some(Token::Text(content)), after)
        } else if matches!(word, "include" | "use")
            && let Some(bracketed) = after_word.trim_start().strip_prefix('<')
        {
            let (name, after) = until(bracketed, ">");
            (Some(Token::Source(name)), after)
        } else if !word.is_empty() {
            (Some(Token::Word(word)), after_word)
        } else {
            ((!first.is_whitespace()).then_some(Token::Mark(first)), rest)
        };
        tokens.extend(token);
    }
    tokens
}

fn until<'a>(text: &'a str, end: &str) -> (&'a str, &'a str) {
    text.split_once(end).unwrap_or((text, ""))
}

/// Splits text at the first quote that is not escaped.
fn string(text: &str) -> (&str, &str) {
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => return (&text[..at], &text[at + 1..]),
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    (text, "")
}

/// OpenSCAD looks in these folders for a source that is not beside the one that names it.
pub(crate) fn library_folders() -> Vec<PathBuf> {
    let parent = if cfg!(any(windows, target_os = "macos")) { "Documents" } else { ".local/share" };
    let own = env::home_dir().map(|home| home.join(parent).join("OpenSCAD/libraries"));
    env::var_os("OPENSCADPATH").iter().flat_map(env::split_paths).chain(own).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_sees_past_comments_strings_and_inner_scopes() {
        let outline = outline(
            r#"include <a b.scad> use<lib/c.scad> // use <no.scad>
            /* w = 1; */ s = "\" use <no.scad> é"; w = 2.5; h = -3; d = w * 2; n = 1; n = nan;
            module m(r = 4) { inner = 5; import("i.stl"); surface(file = "h.png"); }
            $fn = 32; é "open"#,
        );
        assert_eq!(outline.sources, ["a b.scad", "lib/c.scad"]);
        assert_eq!(outline.imports, ["i.stl", "h.png"]);
        let values = Vec::from_iter(outline.parameters.iter().map(|it| (&*it.name, it.value)));
        assert_eq!(values, [("w", 2.5), ("h", -3.0), ("$fn", 32.0)]);
        assert!(outline.words.contains("inner") && !outline.words.contains("no.scad"));
    }

    #[test]
    fn a_value_that_is_no_literal_stays_one_string() {
        let assignment =
            |value: &str| Definition { name: "a".into(), value: value.into() }.assignment();
        let values = ["-2.5", "true", "[1, 2]", "\"7\"", "inf", r#"x"; cube(9); \"#];
        let expected =
            ["a=-2.5", "a=true", "a=[1, 2]", "a=\"7\"", "a=\"inf\"", r#"a="x\"; cube(9); \\""#];
        assert_eq!(values.map(assignment), expected);
    }
}
