//! Which block characters a terminal is sure to show. No query tells, so its name must.

use super::identity::{Identity, Program, Version};
use crate::display::{BlockSet, Display, DisplayProfile};

/// The terminals that draw these characters themselves, whatever the font, and since when.
/// No multiplexer is here, as one may give the characters no width.
const BUILT_IN: [(Program, Version, BlockSet); 6] = [
    (Program::Foot, [1, 20, 0], BlockSet::Octants),
    (Program::Ghostty, [1, 2, 0], BlockSet::Octants),
    (Program::Kitty, [0, 19, 3], BlockSet::Sextants),
    (Program::Kitty, [0, 40, 0], BlockSet::Octants),
    (Program::Vte, [0, 78, 0], BlockSet::Octants),
    (Program::WezTerm, [20_210_814, 0, 0], BlockSet::Sextants),
];

pub(super) fn block_set(identity: Identity) -> BlockSet {
    let known =
        BUILT_IN.iter().filter(|(program, since, _)| identity.is_at_least(*program, *since));
    known.map(|&(.., set)| set).max().unwrap_or(BlockSet::Elements)
}

/// Whether a display of characters is sure to work, on a terminal where `auto` gives this profile.
pub(super) fn can_show(display: Display, auto: &DisplayProfile, is_console: bool) -> bool {
    match display {
        Display::Ascii => true,
        Display::Half => auto.utf8,
        Display::Blocks | Display::Quadrant | Display::Braille => auto.utf8 && !is_console,
        Display::Sextant => auto.utf8 && auto.block_set >= BlockSet::Sextants,
        Display::Octant => auto.utf8 && auto.block_set >= BlockSet::Octants,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_version_that_draws_them_gets_sextants_or_octants() {
        for (answer, set) in [
            ("kitty(0.19.2)", BlockSet::Elements),
            ("kitty(0.26.5)", BlockSet::Sextants),
            ("kitty(0.42.1)", BlockSet::Octants),
            ("kitty", BlockSet::Elements),
            ("VTE(7600)", BlockSet::Elements),
            ("VTE(7801)", BlockSet::Octants),
            ("WezTerm 20240203-110809-5046fc22", BlockSet::Sextants),
            ("XTerm(379)", BlockSet::Elements),
            ("tmux 3.5a", BlockSet::Elements),
        ] {
            assert_eq!(block_set(Identity::parse(answer)), set, "{answer}");
        }
    }
}
