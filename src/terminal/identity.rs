//! Which program the terminal is. This tells what no query can, such as the glyphs that it draws.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Program {
    AppleTerminal,
    Contour,
    Foot,
    Ghostty,
    Iterm2,
    Kitty,
    Konsole,
    Mintty,
    Putty,
    Screen,
    Tmux,
    /// GNOME Terminal, and the others that are built on its library.
    Vte,
    WezTerm,
    WindowsTerminal,
    Xterm,
    Zellij,
    Other,
}

/// The major, minor and patch numbers. Those that are not known are 0.
pub(super) type Version = [u32; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Identity {
    pub program: Program,
    pub version: Version,
}

const NAMES: [(&str, Program); 17] = [
    ("apple_terminal", Program::AppleTerminal),
    ("contour", Program::Contour),
    ("foot", Program::Foot),
    ("ghostty", Program::Ghostty),
    ("iterm.app", Program::Iterm2),
    ("iterm2", Program::Iterm2),
    ("kitty", Program::Kitty),
    ("konsole", Program::Konsole),
    ("mintty", Program::Mintty),
    ("screen", Program::Screen),
    ("tmux", Program::Tmux),
    ("vte", Program::Vte),
    ("wezterm", Program::WezTerm),
    ("xterm", Program::Xterm),
    ("xterm-ghostty", Program::Ghostty),
    ("xterm-kitty", Program::Kitty),
    ("zellij", Program::Zellij),
];

impl Identity {
    pub const UNKNOWN: Self = Self::of(Program::Other);

    pub const fn of(program: Program) -> Self {
        Self { program, version: [0; 3] }
    }

    /// Reads an answer to XTVERSION, such as `kitty(0.26.5)` or `tmux 3.3a`.
    pub fn parse(text: &str) -> Self {
        let (name, rest) = text.split_once([' ', '(']).unwrap_or((text, ""));
        let known = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let program = known.map_or(Program::Other, |&(_, program)| program);
        let mut numbers = rest.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok());
        let version = std::array::from_fn(|_| numbers.next().unwrap_or(0));
        match program {
            // VTE writes 0.78.1 as 7801.
            Program::Vte => Self { program, version: [0, version[0] / 100, version[0] % 100] },
            _ => Self { program, version },
        }
    }

    /// Reads an answer to DA2. Most terminals give that of a DEC model, which names no program.
    pub fn from_model(model: u16, version: u16) -> Option<Self> {
        let program = match (model, version) {
            (83, _) => Program::Screen,
            (84, _) => Program::Tmux,
            (0, 136) => Program::Putty,
            (1, 95) => Program::AppleTerminal,
            _ => return None,
        };
        Some(Self::of(program))
    }

    /// The variables may be inherited from another terminal, so an answer outranks them.
    pub fn from_variables(get: impl Fn(&str) -> Option<String>) -> Self {
        let term = get("TERM").unwrap_or_default();
        let named = |name: &str, version: &str| {
            Self::parse(&format!("{name} {}", get(version).unwrap_or_default()))
        };
        let by_term = match term.as_str() {
            "xterm-kitty" | "xterm-ghostty" | "wezterm" | "contour" | "foot" => Self::parse(&term),
            _ => Self::UNKNOWN,
        };
        if get("ZELLIJ").is_some() {
            Self::of(Program::Zellij)
        } else if get("TMUX").is_some() || term.starts_with("tmux") {
            Self::of(Program::Tmux)
        } else if get("STY").is_some() || term.starts_with("screen") {
            Self::of(Program::Screen)
        } else if let Some(name) = get("TERM_PROGRAM") {
            named(&name, "TERM_PROGRAM_VERSION")
        } else if by_term != Self::UNKNOWN {
            by_term
        } else if let Some(name) = get("LC_TERMINAL") {
            named(&name, "LC_TERMINAL_VERSION")
        } else if get("VTE_VERSION").is_some() {
            named("vte", "VTE_VERSION")
        } else if get("WT_SESSION").is_some() {
            Self::of(Program::WindowsTerminal)
        } else {
            Self::UNKNOWN
        }
    }

    /// Whether it is this program, in this version or a later one.
    pub fn is_at_least(&self, program: Program, version: Version) -> bool {
        self.program == program && self.version >= version
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_and_a_version_are_read_from_each_form_of_answer() {
        for (answer, program, version) in [
            ("kitty(0.26.5)", Program::Kitty, [0, 26, 5]),
            ("tmux 3.3a", Program::Tmux, [3, 3, 0]),
            ("tmux next-3.6", Program::Tmux, [3, 6, 0]),
            ("XTerm(379)", Program::Xterm, [379, 0, 0]),
            ("xterm.js(5.5.0)", Program::Other, [5, 5, 0]),
            ("VTE(7801)", Program::Vte, [0, 78, 1]),
            ("iTerm2 3.5.14", Program::Iterm2, [3, 5, 14]),
            ("", Program::Other, [0; 3]),
        ] {
            assert_eq!(Identity::parse(answer), Identity { program, version });
        }
    }
}
