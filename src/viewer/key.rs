//! A key with its modifiers, and its name in the settings file.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const KEY_NAMES: [(&str, KeyCode); 15] = [
    ("Space", KeyCode::Char(' ')),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Esc", KeyCode::Esc),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PgUp", KeyCode::PageUp),
    ("PgDn", KeyCode::PageDown),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
];
const MODIFIER_NAMES: [(&str, KeyModifiers); 3] = [
    ("Ctrl-", KeyModifiers::CONTROL),
    ("Alt-", KeyModifiers::ALT),
    ("Shift-", KeyModifiers::SHIFT),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(pub KeyModifiers, pub KeyCode);

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        // A capital says by itself that Shift was held.
        let implied = matches!(event.code, KeyCode::Char(_) | KeyCode::BackTab);
        Self(
            if implied { event.modifiers - KeyModifiers::SHIFT } else { event.modifiers },
            event.code,
        )
    }
}

impl Key {
    /// Returns the name for a hint, where room is short and an arrow is one character.
    pub(super) fn short_name(self) -> String {
        let arrows = [("Left", "←"), ("Right", "→"), ("Up", "↑"), ("Down", "↓")];
        let name = self.to_string();
        match self.1 {
            KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down => {
                arrows.into_iter().fold(name, |name, (word, arrow)| name.replace(word, arrow))
            }
            _ => name,
        }
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut rest, mut modifiers) = (text, KeyModifiers::NONE);
        let starts = |text: &str, name: &str| {
            text.len() > name.len()
                && text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        while let Some(&(name, modifier)) =
            MODIFIER_NAMES.iter().find(|(name, _)| starts(rest, name))
        {
            (rest, modifiers) = (&rest[name.len()..], modifiers | modifier);
        }
        let named = KEY_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(rest));
        let function = rest.strip_prefix(['F', 'f']).and_then(|number| number.parse().ok());
        let code = match (named, function, rest.parse::<char>()) {
            (Some(&(_, code)), ..) => code,
            (_, Some(number @ 1..=24), _) => KeyCode::F(number),
            // A terminal sends the same for Ctrl with a capital, and a capital for Shift.
            (.., Ok(letter)) if modifiers.contains(KeyModifiers::CONTROL) => {
                KeyCode::Char(letter.to_ascii_lowercase())
            }
            (.., Ok(letter)) if modifiers.contains(KeyModifiers::SHIFT) => {
                KeyCode::Char(letter.to_ascii_uppercase())
            }
            (.., Ok(letter)) if !letter.is_control() => KeyCode::Char(letter),
            _ => {
                let names = KEY_NAMES.map(|(name, _)| name).join(", ");
                return Err(format!(
                    "a key is one character, F1 to F24, or one of {names}; Ctrl-, Alt- or Shift- may come first"
                ));
            }
        };
        let is_back_tab = code == KeyCode::Tab && modifiers.contains(KeyModifiers::SHIFT);
        Ok(KeyEvent::new(if is_back_tab { KeyCode::BackTab } else { code }, modifiers).into())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Self(modifiers, code) = self;
        for (name, _) in
            MODIFIER_NAMES.iter().filter(|&&(_, modifier)| modifiers.contains(modifier))
        {
            f.write_str(name)?;
        }
        match (KEY_NAMES.iter().find(|&&(_, own)| own == code), code) {
            (Some((name, _)), _) => f.write_str(name),
            (None, KeyCode::BackTab) => f.write_str("Shift-Tab"),
            (None, code) => code.fmt(f),
        }
    }
}
