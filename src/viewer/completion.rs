//! The ways in which a line of the command line may go on.

use super::flags::Flag;
use super::prompt;
use super::state::State;
use crate::scene::Scene;

/// More than these are of no use on one line, and would slow each key.
const MAX_COMPLETIONS: usize = 200;

pub(super) struct Completion {
    /// The flag or the value.
    pub word: String,
    /// The whole line, with that word.
    pub line: String,
}

pub(super) fn of(state: &State, line: &str) -> Vec<Completion> {
    let flags = &state.launch.flags;
    let (name, Some(start)) = prompt::split(line) else {
        let named = flags.list.iter().filter(|flag| flag.name.starts_with(prompt::split(line).0));
        let completed = |flag: &Flag| {
            let space = if flag.value_name.is_some() { " " } else { "" };
            Completion { word: flag.name.clone(), line: format!("{}{space}", flag.name) }
        };
        return named.map(completed).collect();
    };
    let Ok(flag) = flags.find(name) else { return Vec::new() };
    let own = state.shown.as_ref().map(|shown| values_in(shown.scene(), &flag.name));
    let (start, mut seen) = (start.to_lowercase(), std::collections::HashSet::new());
    let mut words = Vec::from_iter(flag.choices.iter().cloned().chain(own.unwrap_or_default()));
    words.retain(|word| word.to_lowercase().starts_with(&start) && seen.insert(word.clone()));
    let completed = |word| Completion { line: format!("{} {word}", flag.name), word };
    words.into_iter().take(MAX_COMPLETIONS).map(completed).collect()
}

/// The values of a flag that depend on the model.
fn values_in(scene: &Scene, flag: &str) -> Vec<String> {
    let fixed = |words: &[&str]| Vec::from_iter(words.iter().map(|&word| word.to_owned()));
    match flag {
        "field" => {
            let fields = scene.fields_and_coordinates();
            fields.iter().map(|field| field.name).chain(["none"]).map(String::from).collect()
        }
        "warp" => scene
            .fields()
            .iter()
            .filter(|field| field.can_warp())
            .map(|field| field.name.into())
            .collect(),
        "hide" => scene.parts.iter().map(|part| part.name.clone()).collect(),
        "view" => scene.views.iter().map(|view| view.name.clone()).collect(),
        "animation" => scene.clips().iter().map(|clip| clip.name.into()).collect(),
        "set" => scene.parameters.iter().map(|parameter| format!("{}=", parameter.name)).collect(),
        "section" => fixed(&["x=", "y=", "z=", "face="]),
        "component" => fixed(&["x", "y", "z", "magnitude"]),
        "target" => fixed(&["box", "centroid"]),
        _ => Vec::new(),
    }
}

/// The longest start that all the lines share.
pub(super) fn common_start(completions: &[Completion]) -> &str {
    let mut lines = completions.iter().map(|completion| completion.line.as_str());
    let first = lines.next().unwrap_or_default();
    lines.fold(first, |common, line| {
        let same = common.chars().zip(line.chars()).take_while(|(a, b)| a == b);
        &common[..same.map(|(letter, _)| letter.len_utf8()).sum()]
    })
}
