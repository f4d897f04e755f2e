//! The keyword of an OFF file, which says what a vertex has.

use crate::formats::text::Scanner;

/// What the letters before `OFF` say that a vertex has.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub uv: bool,
    pub color: bool,
    pub normal: bool,
    pub homogeneous: bool,
    pub states_dimension: bool,
}

impl Layout {
    /// Takes the keyword, but not a count that is joined to it.
    pub fn parse(scanner: &mut Scanner) -> Option<Self> {
        let word = { *scanner }.word()?;
        let upper = word.to_ascii_uppercase();
        let (letters, after) = upper.split_at(memchr::memmem::find(&upper, b"OFF")?);
        if !letters.iter().all(|letter| b"STCN4".contains(letter))
            || !after[3..].iter().all(u8::is_ascii_digit)
        {
            return None;
        }
        scanner.has_word();
        scanner.take(letters.len() + 3);
        // Case matters only here: `nOFF` is not `NOFF`.
        let states_dimension = word[..letters.len() + 1].ends_with(b"nO");
        let letters = &letters[..letters.len() - usize::from(states_dimension)];
        let [uv, color, normal, homogeneous] = b"TCN4".map(|letter| letters.contains(&letter));
        Some(Self { uv, color, normal, homogeneous, states_dimension })
    }

    /// How many numbers a vertex has beside its colour.
    pub fn fixed_numbers(self) -> usize {
        3 + usize::from(self.homogeneous) + 3 * usize::from(self.normal) + 2 * usize::from(self.uv)
    }
}
