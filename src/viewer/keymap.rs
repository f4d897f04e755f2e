//! The keymap is the table of keys, with the changes that the user's settings make to it.

use crossterm::event::{KeyCode, KeyModifiers};

use super::action::Action;
use super::key::Key;
use super::keys::{Binding, Context, GROUPS};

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

    /// Returns the keys of one context, with what each does.
    pub(super) fn keys_in(&self, context: Context) -> Vec<(Key, Action)> {
        let changes = || self.changes.iter().filter(move |change| change.context == context);
        let is_kept = |&(key, action): &(Key, Action)| {
            changes().all(|change| change.action != action && !change.keys.contains(&key))
        };
        let own = changes().flat_map(|change| change.keys.iter().map(|&key| (key, change.action)));
        own.chain(usual_keys(context).filter(is_kept)).collect()
    }

    /// Puts an action's first key in the place of each `{name}` in a hint.
    pub(super) fn with_keys(&self, hint: &'static str) -> String {
        let mut pieces = hint.split(['{', '}']);
        let mut text = String::new();
        while let Some(words) = pieces.next() {
            text += words;
            text.extend(pieces.next().map(|name| self.key_name(name)));
        }
        text
    }

    fn key_name(&self, wanted: &str) -> String {
        let named = named_actions().find(|&(_, name, _)| name == wanted);
        debug_assert!(named.is_some(), "no action is named `{wanted}`");
        let key = named.and_then(|(context, _, action)| self.key_of(context, action));
        key.map_or("(no key)".into(), Key::short_name)
    }

    pub(super) fn key_of(&self, context: Context, action: Action) -> Option<Key> {
        self.keys_in(context).into_iter().find(|&(_, own)| own == action).map(|(key, _)| key)
    }

    /// Returns the keys of a line of the help. A line whose keys have changed has one for each action.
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
