//! Scene files: TOML that lists *objects*, each of which becomes one part of the scene.

mod cameras;
mod document;
mod gallery;
mod long_lists;
mod memory;
mod meshes;
mod objects;
mod surfaces;
#[cfg(test)]
mod tests;
mod values;

use std::path::Path;

use self::document::Document;
pub(crate) use self::gallery::{STARTER, built_in, gallery};

pub(crate) use self::values::{Table, Value};
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, in_file, quoted};
use crate::formats::format::{Evidence, Head};
use crate::formats::input::Input;
use crate::formats::limits::Limits;
use crate::formats::text;
use crate::parametric::formula::Variable;
use crate::parametric::parser;
use crate::progress::Progress;
use crate::scene::{Parameter, Scene};

/// The newest version of the format, which is also that of a file that names none.
const VERSION: f64 = 1.0;
const MAX_PARAMETERS: usize = 1000;

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    head.any_line(|mut line| {
        let line = line.phrase();
        let is_key = |key: &[u8]| {
            key.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
        };
        let has_key =
            memchr::memchr(b'=', line).is_some_and(|end| is_key(line[..end].trim_ascii()));
        // Some OBJ exporters begin with a line such as `Units = mm`.
        line.starts_with(b"[") || has_key && head.extension != "obj"
    })
}

/// Reads a TOML file that is no scene, with a scene's decoding and errors.
pub(crate) fn read_toml<T>(path: &Path, read: impl FnOnce(&Table) -> Result<T>) -> Result<T> {
    let (limits, progress) = (Limits { max_data: 1, ..Limits::default() }, Progress::default());
    let result = Input::open(path, limits, &progress).and_then(|mut input| {
        text::to_ascii_compatible(&mut input)?;
        let bytes = input.into_rest()?;
        let text = text::decode(&bytes);
        let document = Document::new(&text);
        read(&Table::root(&document, &document.parse()?))
    });
    result.map_err(|error| in_file(&path.display().to_string(), error))
}

pub(crate) fn confirm(head: &[u8]) -> bool {
    let packed: Vec<u8> = head.iter().copied().filter(|&byte| byte != b' ').collect();
    let mut lines = packed.split(|byte| b"\r\n".contains(byte));
    lines.any(|line| line.starts_with(b"[[object]]") || line.starts_with(b"object=["))
}

/// TOML is UTF-8. Another encoding is read by a guess, and the user is told.
pub(crate) fn read(bytes: &[u8], context: &mut Context) -> Result<Scene> {
    const ADVICE: &str = "not UTF-8, so its letters may be misread; save the file as UTF-8";
    let scene = read_text(&text::decode(bytes), context);
    let Err(invalid) = str::from_utf8(bytes) else { return scene };
    let line = memchr::memchr_iter(b'\n', &bytes[..invalid.valid_up_to()]).count() as u64 + 1;
    context.warn(diagnostic(format!("this line is {ADVICE}")).at(Place::Line(line)));
    scene.map_err(|error| {
        let message = format!("{} (line {line} of the scene is {ADVICE})", error.message);
        Diagnostic { message, ..error }
    })
}

fn read_text(text: &str, context: &mut Context) -> Result<Scene> {
    // A formula of several lines must stand in the text as it does in its string.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let document = Document::new(&text);
    context.spend_data(document.memory_to_parse())?;
    let parsed = document.parse()?;
    let root = Table::root(&document, &parsed);
    // A newer file is refused for its version, not for the keys that came with it.
    check_version(&root)?;
    root.allow(&["version", "up", "params", "camera", "view", "object"])?;

    let parameters = parameters(&root, context.parameters())?;
    let up = root.optional("up", Value::choice)?.unwrap_or_default();
    let camera = root.optional("camera", |value| cameras::camera(value, &parameters))?;
    let views = cameras::views(&root.tables("view")?, &parameters)?;
    let scene = objects::read(&root.tables("object")?, &parameters, context)?;
    if scene.parts.is_empty() {
        return Err(diagnostic("nothing to draw: this scene has no [[object]]"));
    }
    Ok(Scene { up, camera: camera.unwrap_or_default(), views, parameters, ..scene })
}

fn check_version(root: &Table) -> Result<()> {
    let Some(value) = root.get("version") else { return Ok(()) };
    match value.number(&[])? {
        VERSION => Ok(()),
        newer if newer > VERSION => Err(value.error(format!(
            "this scene is of version {newer}, and this facetty reads version {VERSION}; upgrade it"
        ))),
        _ => Err(value.error(format!("there is no such version; write `version = {VERSION}`"))),
    }
}

/// Evaluates the parameters in the order of the file, so that each may use those above it.
/// `settings` win over the file.
fn parameters(root: &Table, settings: &[Parameter]) -> Result<Vec<Parameter>> {
    let mut parameters: Vec<Parameter> = Vec::new();
    for (key, value) in root.optional("params", Value::table)?.iter().flat_map(Table::entries) {
        let name = value.key();
        let refusal = if !parser::is_name(name) {
            "cannot be written in a formula; use letters, digits and `_`".into()
        } else if Variable::named(name).is_some() {
            "is a surface's variable; give the parameter another name".into()
        } else if parameters.len() == MAX_PARAMETERS {
            format!("is over the limit of {MAX_PARAMETERS} parameters")
        } else {
            let own = value.number(&parameters)?;
            let setting = settings.iter().rfind(|setting| setting.name == name);
            parameters
                .push(Parameter { name: name.into(), value: setting.map_or(own, |s| s.value) });
            continue;
        };
        return Err(root.document().error(key, format!("{} {refusal}", quoted(name))));
    }
    let names = Vec::from_iter(parameters.iter().map(|parameter| parameter.name.as_str()));
    if let Some(Parameter { name, .. }) = settings.iter().find(|s| !names.contains(&&*s.name)) {
        let hint = values::hint(name, &names);
        return Err(diagnostic(format!(
            "--set: this scene has no parameter {}{hint}",
            quoted(name)
        )));
    }
    Ok(parameters)
}
