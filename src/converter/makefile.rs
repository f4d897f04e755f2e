//! The dependency files that compilers and OpenSCAD write for make.

use std::path::PathBuf;

/// Returns what the rules' targets depend on.
pub(super) fn prerequisites(text: &str) -> Vec<PathBuf> {
    /// No path holds this character, so it can stand for a space that is part of one.
    const KEPT_SPACE: &str = "\0";
    let text = text.replace("\r\n", "\n").replace("\\\n", " ").replace("\\ ", KEPT_SPACE);
    // A drive's colon has no space after it.
    let lists = text.lines().filter_map(|rule| Some(rule.split_once(": ")?.1));
    let words = lists.flat_map(str::split_ascii_whitespace);
    words.map(|word| word.replace(KEPT_SPACE, " ").replace("\\#", "#").into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_keep_their_spaces_across_continued_lines() {
        let text = "C:/out.stl: \\\r\n\t/my\\ parts/a#$.scad \\\n\tC:\\b.stl c\nc:\n";
        let expected = ["/my parts/a#$.scad", "C:\\b.stl", "c"].map(PathBuf::from);
        assert_eq!(prerequisites(text), expected);
    }
}
