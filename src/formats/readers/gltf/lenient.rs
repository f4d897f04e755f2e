//! JSON that scripts have written, and that the schema refuses as it stands.

use serde_json::Value;

use super::schema::Document;
use crate::formats::text::Scanner;

/// This string stands in for a number that is not finite.
const NON_FINITE: &str = "\0";

pub(super) fn parse(json: &str) -> Option<Document> {
    parse_tidied(json).or_else(|| parse_with_non_finite(json))
}

/// Scripts write null, [] or -1 for what they lack, and 3.0 for 3.
fn parse_tidied(json: &str) -> Option<Document> {
    /// A tree of values takes many times the memory of its text.
    const MAX_LENGTH: usize = 32 << 20;
    fn tidy(value: &mut Value) {
        match value {
            Value::Object(members) => {
                let is_index =
                    |key: &str| matches!(key, "material" | "indices" | "mesh" | "skin" | "sampler");
                let is_non_finite = |value: &Value| match value {
                    Value::Array(items) => items.iter().any(|item| item == NON_FINITE),
                    value => value == NON_FINITE,
                };
                members.retain(|key, value| {
                    let is_absent = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
                    !(is_absent || is_non_finite(value) || is_index(key) && *value == -1)
                });
                members.values_mut().for_each(tidy);
            }
            Value::Array(items) => items.iter_mut().for_each(tidy),
            Value::Number(number) => {
                if let Some(whole) =
                    number.as_f64().filter(|&float| float == f64::from(float as u32))
                {
                    *number = (whole as u32).into();
                }
            }
            _ => {}
        }
    }
    if json.len() > MAX_LENGTH {
        return None;
    }
    let mut value = serde_json::from_str(json).ok()?;
    tidy(&mut value);
    // Reading from the tree itself would compile the whole schema a second time.
    let tidied = value.to_string();
    drop(value);
    serde_json::from_str(&tidied).ok()
}

/// Parses JSON that has `inf`, `NaN` or the like for a number, as C and Python print them. A field
/// that holds one keeps its default.
fn parse_with_non_finite(json: &str) -> Option<Document> {
    let (mut mended, mut rest, mut count) = (String::new(), json, 0);
    while let Some(first) = rest.chars().next() {
        let is_separator = |next: char| next.is_whitespace() || "{}[],:\"".contains(next);
        let length = match first {
            '"' => string_length(rest.as_bytes())?,
            _ => rest.find(is_separator).unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length);
        if Scanner::new(token.as_bytes()).try_number().is_some_and(|number| !number.is_finite()) {
            mended += &Value::from(NON_FINITE).to_string();
            count += 1;
        } else {
            mended += token;
        }
        rest = after;
    }
    if count == 0 {
        return None;
    }
    let document = serde_json::from_str(&mended).ok().or_else(|| parse_tidied(&mended))?;
    Some(Document { non_finite: count, ..document })
}

/// The length of the string at the start, with its quotes.
fn string_length(json: &[u8]) -> Option<usize> {
    let mut end = 1;
    loop {
        end += memchr::memchr2(b'"', b'\\', json.get(end..)?)?;
        if json[end] == b'"' {
            return Some(end + 1);
        }
        end += 2;
    }
}
