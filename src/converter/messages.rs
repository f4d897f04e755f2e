//! What a converter says, made safe and short enough to show.

use crate::diagnostic::printable;

pub(super) const MAX_LINE_LENGTH: usize = 400;

/// Splits text into printable lines, less those that are blank or repeat the one before.
pub(super) fn lines(text: &str) -> Vec<String> {
    let shown = |line: &str| {
        // A progress bar writes over itself.
        let line = printable(&without_colors(line.trim_end().rsplit('\r').next().unwrap_or(line)));
        match line.char_indices().nth(MAX_LINE_LENGTH) {
            Some((end, _)) => format!("{}…", &line[..end]),
            None => line.trim_end().into(),
        }
    };
    let mut lines = Vec::from_iter(text.lines().map(shown).filter(|line| !line.is_empty()));
    lines.dedup();
    lines
}

/// Drops whole control sequences, of which `printable` would leave litter such as `[31m`.
fn without_colors(line: &str) -> String {
    let mut pieces = line.split("\x1b[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let from_final_letter = piece.trim_start_matches(|c| (' '..='?').contains(&c));
        plain.extend(from_final_letter.chars().skip(1));
    }
    plain
}

/// Returns what is worth the user's attention in a line from a run that succeeded.
pub(super) fn warning(line: &str) -> Option<String> {
    let (label, text) = line.split_once(':').unwrap_or((line, ""));
    let label = label.trim().to_lowercase();
    if label == "warning" && !text.is_empty() {
        return Some(text.trim().into());
    }
    let is_warning = ["warning", "error", "deprecated"].iter().any(|word| label.starts_with(word))
        || line.to_lowercase().contains("warning:");
    is_warning.then(|| line.trim().into())
}

/// Keeps at most this many lines, from the start and the end, with `gap` in place of the rest.
pub(crate) fn abridged<T>(mut lines: Vec<T>, most: usize, gap: T) -> Vec<T> {
    if lines.len() > most && most > 0 {
        let first = (most - 1) / 3;
        lines.splice(first..lines.len() - (most - 1 - first), [gap]);
    }
    lines.truncate(most);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_keep_their_indents_and_lose_all_that_a_terminal_would_obey() {
        let text = "\x1b[31;1mred\x1b[0m\r\nred\n\n  ^\x07\n10%\r99%\n\x1b]0;title\x1b\\\u{202e}";
        assert_eq!(lines(text), ["red", "  ^", "99%", "]0;title\\"]);
    }

    #[test]
    fn only_lines_that_say_so_are_warnings() {
        let said = ["WARNING: a: b", "ERROR: c", "x.py:1: UserWarning: d", "ECHO: 0 errors"];
        let warnings = Vec::from_iter(said.into_iter().filter_map(warning));
        assert_eq!(warnings, ["a: b", said[1], said[2]]);
    }

    #[test]
    fn abridging_keeps_both_ends_within_the_count() {
        let of = |most| abridged(Vec::from_iter(1..=9), most, 0);
        assert_eq!([of(0), of(1), of(2), of(4)], [vec![], vec![0], vec![0, 9], vec![1, 0, 8, 9]]);
        assert_eq!(of(9), Vec::from_iter(1..=9));
    }
}
