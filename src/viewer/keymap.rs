//! The table of keys, with the changes that the user's settings make to it.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyModifiers};

use super::action::Action;
use super::keys::{Binding, Context, GROUPS, Key};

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
/// No setting may leave the user without a way out.
const ALWAYS_QUITS: Key = Key(KeyModifiers::CONTROL, KeyCode::Char('c'));

#[derive(Clone, Debug, Default)]
pub(crate) struct Keymap {
    changes: Vec<Rebinding>,
}

/// These keys take the place of an action's own.
#[derive(Clone, Debug)]
struct Rebinding {
    name: &'static str,
    context: Context,
    action: Action,
    keys: Vec<Key>,
}

fn named_actions() -> impl Iterator<Item = (Context, &'static str, Action)> {
    GROUPS.iter().flat_map(|group| {
        let names = group.bindings.iter().flat_map(|binding| binding.names);
        names.map(|&(name, action)| (group.context, name, action))
    })
}

fn usual_keys(context: Context) -> impl Iterator<Item = (Key, Action)> {
    let groups = GROUPS.iter().filter(move |group| group.context == context);
    groups.flat_map(|group| group.bindings).flat_map(|binding| binding.keys).copied()
}

impl Keymap {
    pub fn action_names() -> Vec<&'static str> {
        named_actions().map(|(_, name, _)| name).collect()
    }

    /// Gives the action of this name other keys, which cease to do what they did.
    pub fn rebind(&mut self, wanted: &str, keys: &[Key]) -> Result<(), String> {
        for (context, name, action) in named_actions().filter(|&(_, name, _)| name == wanted) {
            for key in keys {
                let has_key =
                    |other: &&Rebinding| other.context == context && other.keys.contains(key);
                if let Some(other) = self.changes.iter().find(has_key) {
                    return Err(format!("`{key}` is already the key of `{}`", other.name));
                }
                if *key == ALWAYS_QUITS && action != Action::Quit {
                    return Err(format!("`{key}` always quits"));
                }
            }
            self.changes.push(Rebinding { name, context, action, keys: keys.into() });
        }
        Ok(())
    }

    pub(super) fn action(&self, key: Key, contexts: &[Context]) -> Option<Action> {
        if key == ALWAYS_QUITS {
            return Some(Action::Quit);
        }
        let mut bound = contexts.iter().flat_map(|&context| self.keys_in(context));
        bound.find(|&(own, _)| own == key).map(|(_, action)| action)
    }

    /// The keys of one context, with what each does.
    pub(super) fn keys_in(&self, context: Context) -> Vec<(Key, Action)> {
        let changes = || self.changes.iter().filter(move |change| change.context == context);
        let is_kept = |&(key, action): &(Key, Action)| {
            changes().all(|change| change.action != action && !change.keys.contains(&key))
        };
        let own = changes().flat_map(|change| change.keys.iter().map(|&key| (key, change.action)));
        own.chain(usual_keys(context).filter(is_kept)).collect()
    }

    pub(super) fn key_of(&self, context: Context, action: Action) -> Option<Key> {
        self.keys_in(context).into_iter().find(|&(_, own)| own == action).map(|(key, _)| key)
    }

    /// The keys of a line of the help. A line whose keys have changed has one for each action.
    pub(super) fn label(&self, context: Context, binding: &Binding) -> String {
        let keys = self.keys_in(context);
        if binding.keys.iter().all(|usual| keys.contains(usual))
            && self
                .changes
                .iter()
                .all(|change| !binding.names.contains(&(change.name, change.action)))
        {
            return binding.label.into();
        }
        let keys = binding.names.iter().filter_map(|&(_, action)| self.key_of(context, action));
        Vec::from_iter(keys.map(|key| key.to_string())).join(" ")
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
        Ok(crossterm::event::KeyEvent::new(
            if is_back_tab { KeyCode::BackTab } else { code },
            modifiers,
        )
        .into())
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

#[cfg(test)]
mod tests {
    use super::*;

    fn key(text: &str) -> Key {
        text.parse().unwrap()
    }

    #[test]
    fn every_usual_key_is_read_back_from_its_name() {
        for (usual, _) in GROUPS.iter().flat_map(|group| usual_keys(group.context)) {
            assert_eq!(key(&usual.to_string()), usual);
        }
        assert_eq!(
            [key("shift-a"), key("CTRL-L"), key("alt--")].map(|key| key.to_string()),
            ["A", "Ctrl-l", "Alt--"]
        );
        assert!(["", "ab", "F0", "Ctrl-", "\x1b"].iter().all(|text| text.parse::<Key>().is_err()));
    }

    #[test]
    fn a_name_means_one_action() {
        for (_, name, action) in named_actions() {
            assert!(named_actions().all(|other| other.1 != name || other.2 == action), "{name}");
        }
    }

    #[test]
    fn new_keys_replace_the_actions_own_and_lose_their_old_meaning() {
        let mut keymap = Keymap::default();
        keymap.rebind("quit", &[key("i")]).unwrap();
        let action = |text| keymap.action(key(text), &[Context::Always]);
        assert_eq!(
            ["i", "q", "Ctrl-c", "?"].map(action),
            [Some(Action::Quit), None, Some(Action::Quit), Some(Action::Help)]
        );
        assert_eq!(keymap.key_of(Context::Always, Action::Info), None);
        assert_eq!(
            keymap.rebind("help", &[key("i")]).unwrap_err(),
            "`i` is already the key of `quit`"
        );
    }
}
