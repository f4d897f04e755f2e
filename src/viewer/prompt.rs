//! The line that is being typed after `:`.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Prompt {
    pub text: String,
    /// Tab goes round the completions of this text, until another key is pressed.
    pub stem: Option<String>,
    /// The text is that of the earlier line with this index.
    pub recalled: Option<usize>,
}

/// Splits a line into a flag's name and its value, which may hold blanks.
pub(super) fn split(line: &str) -> (&str, Option<&str>) {
    let line = line.trim_start().trim_start_matches('-');
    match line.split_once([' ', '=']) {
        Some((name, value)) => (name, Some(value.trim_start())),
        None => (line, None),
    }
}
