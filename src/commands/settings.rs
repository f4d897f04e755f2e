//! The settings file: the viewer's flags, its keys, and converters.

use std::collections::BTreeMap;
use std::env;
use std::path::PathBuf;
use std::sync::OnceLock;

use clap::{Arg, ArgAction, Command};

use super::{flag_words, output};
use crate::converter::Template;
use crate::diagnostic::Diagnostic;
use crate::formats::scene_file::{self, Table, Value};
use crate::viewer::{Key, Keymap};

/// What the settings change in the viewer and in inline pictures.
#[derive(Default)]
pub(super) struct Preferences {
    pub flags: Vec<Setting>,
    pub keymap: Keymap,
}

pub(super) struct Setting {
    /// The flag has this id in the parser.
    pub id: clap::Id,
    /// The flag as it would stand on the command line.
    pub argument: String,
}

/// The first of the usual places that has the file. A relative folder would depend on where
/// facetty was started, and so is passed over.
fn path() -> Option<PathBuf> {
    let folder =
        |variable: &str| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = |inside: &str| Some(folder("HOME")?.join(inside));
    let folders = match folder("XDG_CONFIG_HOME") {
        Some(own) => [Some(own), None],
        None if cfg!(windows) => [folder("APPDATA"), None],
        None if cfg!(target_os = "macos") => {
            [in_home("Library/Application Support"), in_home(".config")]
        }
        None => [in_home(".config"), None],
    };
    folders
        .into_iter()
        .flatten()
        .map(|folder| folder.join("facetty").join("config.toml"))
        .find(|path| path.is_file())
}

/// Reads and checks the whole file. `viewer` has the viewer's flags.
pub(super) fn preferences(viewer: &Command) -> Result<Preferences, Diagnostic> {
    let Some(path) = path() else { return Ok(Preferences::default()) };
    scene_file::read_toml(&path, |root| {
        let names = flag_words::named(viewer).map(|(name, _)| name);
        root.allow(&Vec::from_iter(names.chain(["keys", "converters"])))?;
        let mut flags = Vec::new();
        for (name, flag) in flag_words::named(viewer) {
            if let Some(value) = root.get(name) {
                let arguments = arguments(viewer, flag, value)?.into_iter();
                flags.extend(
                    arguments.map(|argument| Setting { id: flag.get_id().clone(), argument }),
                );
            }
        }
        converters_in(root)?;
        Ok(Preferences { flags, keymap: root.optional("keys", keymap)?.unwrap_or_default() })
    })
}

/// The commands by their extensions. An export must not depend on the rest of the file, so a fault
/// here is only a warning.
pub(super) fn converters() -> &'static BTreeMap<String, Template> {
    static CONVERTERS: OnceLock<BTreeMap<String, Template>> = OnceLock::new();
    CONVERTERS.get_or_init(|| {
        let read = path().map(|path| scene_file::read_toml(&path, converters_in));
        read.and_then(|read| read.inspect_err(output::report).ok()).unwrap_or_default()
    })
}

/// A list repeats a flag that may be repeated, and is otherwise one value such as `0,1`.
fn arguments(viewer: &Command, flag: &Arg, value: Value) -> Result<Vec<String>, Diagnostic> {
    let name = value.key();
    if !flag.get_action().takes_values() {
        return Ok(Vec::from_iter(value.flag()?.then(|| flag_words::argument(name, None))));
    }
    let mut words: Vec<_> = items(value)?
        .into_iter()
        .map(|item| Ok((item, item.word()?)))
        .collect::<Result<_, Diagnostic>>()?;
    if !matches!(flag.get_action(), ArgAction::Append) {
        words = vec![(value, Vec::from_iter(words.into_iter().map(|(_, word)| word)).join(","))];
    }
    let checked = |(item, word): (Value, String)| match flag_words::parse(viewer, name, Some(&word))
    {
        Ok(_) => Ok(flag_words::argument(name, Some(&word))),
        Err(fault) => Err(item.error(fault)),
    };
    words.into_iter().map(checked).collect()
}

/// One value stands for a list of one.
fn items(value: Value) -> Result<Vec<Value>, Diagnostic> {
    Ok(if value.is_list() { value.list()?.collect() } else { vec![value] })
}

fn keymap(value: Value) -> Result<Keymap, Diagnostic> {
    let (table, mut keymap) = (value.table()?, Keymap::default());
    table.allow(&Keymap::action_names())?;
    for (_, value) in table.entries() {
        let key = |item: Value| item.word()?.parse::<Key>().map_err(|fault| item.error(fault));
        let keys: Vec<_> = items(value)?.into_iter().map(key).collect::<Result<_, _>>()?;
        keymap.rebind(value.key(), &keys).map_err(|fault| value.error(fault))?;
    }
    Ok(keymap)
}

fn converters_in(root: &Table) -> Result<BTreeMap<String, Template>, Diagnostic> {
    let Some(table) = root.optional("converters", Value::table)? else {
        return Ok(BTreeMap::new());
    };
    let converter = |(_, value): (_, Value)| {
        let extension = value.key().trim_start_matches('.').to_lowercase();
        if extension.is_empty() || extension.contains(['.', '*', '/']) {
            return Err(value.error("the key must be one extension, such as `py`"));
        }
        Ok((extension, value.text()?.parse().map_err(|fault: String| value.error(fault))?))
    };
    table.entries().into_iter().map(converter).collect()
}
