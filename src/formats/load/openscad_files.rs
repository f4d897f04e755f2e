//! The files that an OpenSCAD source leads to are found before OpenSCAD runs, so that they are
//! watched even if it fails or never ends.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::options::LoadOptions;
use crate::converter::openscad::{self, Definition};
use crate::diagnostic::Diagnostic;
use crate::formats::context::Context;
use crate::formats::context::stamp::Stamp;
use crate::formats::diagnostics::{diagnostic, quoted};
use crate::scene::Parameter;

/// Past these limits a file is left to OpenSCAD's own list of what it read.
const MAX_NAMES: usize = 4000;
const MAX_SOURCE_BYTES: u64 = 8 << 20;

#[derive(Default)]
pub(super) struct OpenscadFiles {
    /// These are the files that exist, other than the first source.
    pub paths: Vec<PathBuf>,
    /// The first source gives these their numbers.
    parameters: Vec<Parameter>,
    words: HashSet<String>,
    has_unread_source: bool,
}

impl OpenscadFiles {
    /// The context watches each file that is looked for.
    pub fn scan(first: &Path, context: &mut Context) -> Self {
        let libraries = if context.is_remote() { Vec::new() } else { openscad::library_folders() };
        let (mut files, mut unread) = (Self::default(), vec![first.to_owned()]);
        let (mut seen, mut names_left) = (HashSet::new(), MAX_NAMES);
        while let Some(source) = unread.pop() {
            // Sources may include each other, by paths that grow at each turn.
            if !seen.insert(context.real_path_of(&source).unwrap_or_default()) {
                continue;
            }
            let Some(text) = read(&source, context) else {
                files.has_unread_source = true;
                continue;
            };
            let outline = openscad::outline(&text);
            let count = outline.sources.len() + outline.imports.len();
            let Some(left) = names_left.checked_sub(count) else {
                files.has_unread_source = true;
                break;
            };
            names_left = left;
            let folder = [source.parent().unwrap_or(&source).to_owned()];
            for name in &outline.sources {
                let found = find(name, folder.iter().chain(&libraries), context);
                files.has_unread_source |= found.is_none();
                files.paths.extend(found.clone());
                unread.extend(found);
            }
            files.paths.extend(outline.imports.iter().filter_map(|it| find(it, &folder, context)));
            files.words.extend(outline.words);
            if source == first {
                files.parameters = outline.parameters;
            }
        }
        files
    }

    /// Returns the parameters as `--set` has left them.
    pub fn parameters_with(mut self, options: &LoadOptions) -> Vec<Parameter> {
        self.parameters.retain(|own| options.definitions.iter().all(|set| set.name != own.name));
        for own in &mut self.parameters {
            if let Some(set) = options.parameters.iter().rfind(|set| set.name == own.name) {
                own.value = set.value;
            }
        }
        self.parameters
    }

    /// OpenSCAD itself takes a mistyped name without a word.
    pub fn warning_for(&self, Definition { name, .. }: &Definition) -> Option<Diagnostic> {
        let may_be_used =
            self.has_unread_source || name.starts_with('$') || self.words.contains(name);
        (!may_be_used).then(|| diagnostic(format!("--set: nothing here is named {}", quoted(name))))
    }
}

fn find<'a>(
    name: &str,
    folders: impl IntoIterator<Item = &'a PathBuf>,
    context: &mut Context,
) -> Option<PathBuf> {
    let mut paths = folders.into_iter().map(|folder| folder.join(name));
    paths.find(|path| matches!(context.watch(path), Stamp::File { .. }))
}

fn read(path: &Path, context: &mut Context) -> Option<String> {
    if !matches!(context.watch(path), Stamp::File { size: ..=MAX_SOURCE_BYTES, .. }) {
        return None;
    }
    let bytes = context.open(path).ok()?.into_rest().ok()?;
    Some(String::from_utf8_lossy(&bytes).into())
}
