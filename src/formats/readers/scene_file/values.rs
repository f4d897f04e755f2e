//! TOML's tables and values, read as what a scene needs. Each knows its place, for errors.

use std::ops::Range;

use glam::DVec3;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::document::Document;
use crate::choice::Choice;
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::diagnostics::{Result, quoted};
use crate::parametric::formula::Formula;
use crate::parametric::parser::{self, Scope};
use crate::scene::Parameter;
use crate::sort;

/// What to say after a name that is not among the known ones.
pub(crate) fn hint(name: &str, known: &[&str]) -> String {
    parser::suggestion(name, known.iter().copied()).unwrap_or_else(|| match known {
        [] => String::new(),
        _ => format!("; expected one of {}", known.join(", ")),
    })
}

pub(crate) struct Table<'a> {
    document: &'a Document<'a>,
    entries: &'a DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Table<'a> {
    pub(super) fn root(document: &'a Document, parsed: &'a Spanned<DeTable>) -> Self {
        Self { document, entries: parsed.get_ref(), span: parsed.span() }
    }

    pub(super) fn document(&self) -> &'a Document<'a> {
        self.document
    }

    pub fn place(&self) -> Place {
        self.document.place(self.span.start)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.document.error(self.span.clone(), message)
    }

    /// Each key's bytes and its value, in the order of the file.
    pub fn entries(&self) -> Vec<(Range<usize>, Value<'a>)> {
        let entry = |(key, value): (&'a Spanned<toml::de::DeString>, _)| {
            (key.span(), Value { document: self.document, key: key.get_ref(), value, offset: 0 })
        };
        let mut entries: Vec<_> = self.entries.iter().map(entry).collect();
        sort::by_key(&mut entries, |entry| entry.0.start);
        entries
    }

    /// Refuses any other key.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        match self.entries().into_iter().find(|entry| !known.contains(&entry.1.key)) {
            Some((span, Value { key, .. })) => {
                let message = format!("unknown key {}{}", quoted(key), hint(key, known));
                Err(self.document.error(span, message))
            }
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &'a str) -> Option<Value<'a>> {
        self.entries.get(key).map(|value| Value { document: self.document, key, value, offset: 0 })
    }

    pub fn require(&self, key: &'a str) -> Result<Value<'a>> {
        self.get(key).ok_or_else(|| self.error(format!("the key `{key}` is missing here")))
    }

    pub fn optional<T>(
        &self,
        key: &'a str,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The tables headed `[[key]]`.
    pub fn tables(&self, key: &'a str) -> Result<Vec<Self>> {
        match self.get(key) {
            Some(list) if list.is_list() => list.list()?.map(Value::table).collect(),
            Some(other) => Err(other.error(format!("write `[[{key}]]`, in double brackets"))),
            None => Ok(Vec::new()),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    document: &'a Document<'a>,
    /// The key of this value, or of the list that holds it.
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
    /// The byte of the file that the value's span counts from.
    offset: usize,
}

impl<'a> Value<'a> {
    pub fn key(self) -> &'a str {
        self.key
    }

    fn span(self) -> Range<usize> {
        let Range { start, end } = self.value.span();
        start + self.offset..end + self.offset
    }

    pub fn place(self) -> Place {
        self.document.place(self.span().start)
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.document.error(self.span(), message)
    }

    pub fn expected(self, what: &str) -> Diagnostic {
        self.error(format!("{} needs {what} here", quoted(self.key)))
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn table(self) -> Result<Table<'a>> {
        let entries = self.value.get_ref().as_table();
        let entries = entries.ok_or_else(|| self.expected("a table of keys"))?;
        Ok(Table { document: self.document, entries, span: self.span() })
    }

    pub fn list(self) -> Result<impl ExactSizeIterator<Item = Self>> {
        let items = self.value.get_ref().as_array();
        let items = items.ok_or_else(|| self.expected("a list in brackets"))?;
        Ok(items.iter().map(move |value| Self { value, ..self }))
    }

    /// Reads each item of a list that may be long.
    pub fn for_each_item(self, mut visit: impl FnMut(Value) -> Result<()>) -> Result<()> {
        self.list()?.try_for_each(&mut visit)?;
        self.document.parse_long_list(self.span().start, |value, offset| {
            Value { document: self.document, key: self.key, value, offset }
                .list()?
                .try_for_each(&mut visit)
        })
    }

    /// A list of just `N` items, which `shape` shows to the user.
    pub fn array<T: Copy + Default, const N: usize>(
        self,
        shape: &str,
        read: impl Fn(Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let items = self.list().ok().filter(|items| items.len() == N);
        let mut array = [T::default(); N];
        for (slot, item) in array.iter_mut().zip(items.ok_or_else(|| self.expected(shape))?) {
            *slot = read(item)?;
        }
        Ok(array)
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    /// Text, or a number as text.
    pub fn word(self) -> Result<String> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(_) | DeValue::Float(_) => Ok(self.number(&[])?.to_string()),
            _ => Err(self.expected("a number, or text in quotes,")),
        }
    }

    pub fn flag(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn choice<T: Choice>(self) -> Result<T> {
        let word = self.text()?;
        T::from_name(word).ok_or_else(|| {
            let names = Vec::from_iter(T::ALL.iter().map(|value| value.name()));
            self.error(format!("`{}` cannot be {}{}", self.key, quoted(word), hint(word, &names)))
        })
    }

    pub fn formula(self, parameters: &[Parameter], scope: Scope) -> Result<Formula> {
        let number = match self.value.get_ref() {
            DeValue::String(text) => {
                return parser::parse(text, parameters, scope).map_err(|error| {
                    self.document.error(self.span_within(text, error.span), error.message)
                });
            }
            DeValue::Integer(whole) if whole.radix() == 10 => whole.as_str().parse().ok(),
            DeValue::Integer(whole) => {
                u64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
            }
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => None,
        };
        number
            .map(Formula::Number)
            .ok_or_else(|| self.expected("a number, or a formula in quotes,"))
    }

    /// Where some bytes of this string stand in the file. Escapes move them, and then the whole
    /// string stands in.
    fn span_within(self, string: &str, bytes: Range<usize>) -> Range<usize> {
        let whole = self.span();
        let written = self.document.text.get(whole.clone()).unwrap_or_default();
        match written.trim_end_matches(['"', '\'']).strip_suffix(string) {
            Some(opening) => {
                let start = whole.start + opening.len();
                start + bytes.start..start + bytes.end
            }
            None => whole,
        }
    }

    pub fn number(self, parameters: &[Parameter]) -> Result<f64> {
        let number = self.formula(parameters, Scope::Constant)?.value(0);
        if number.is_finite() { Ok(number) } else { Err(self.expected("a finite number")) }
    }

    /// A count, or the number of a vertex or an edge. `too_large` words the refusal past `most`.
    pub fn count(
        self,
        parameters: &[Parameter],
        most: usize,
        too_large: impl FnOnce() -> String,
    ) -> Result<usize> {
        let number = self.number(parameters)?;
        let whole = number.round();
        if whole < 1.0 || (number - whole).abs() > 1e-9 {
            return Err(self.expected(&format!("a whole number from 1 up, not {number},")));
        }
        if whole <= most as f64 { Ok(whole as usize) } else { Err(self.error(too_large())) }
    }

    pub fn vec3(self, parameters: &[Parameter]) -> Result<DVec3> {
        self.array("three numbers, [x, y, z],", |item| item.number(parameters)).map(DVec3::from)
    }
}
