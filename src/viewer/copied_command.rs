//! A command line opens the viewer again on the view that it shows.

use super::change::ChangeView;
use super::loading;
use super::state::State;
use crate::camera::Projection;
use crate::choice::Choice;
use crate::diagnostic::printable;
use crate::fields::FieldChoice;
use crate::formats::{Source, scene_file};
use crate::notation;
use crate::render::Settings;
use crate::scene::fields::Component;

const DIGITS: usize = 8;
/// Survey coordinates need more digits than angles and distances do.
const POSITION_DIGITS: usize = 12;

pub(super) fn for_current_view(state: &State) -> Option<String> {
    let shown = state.shown.as_ref()?;
    // No command can bring back the version before a save.
    let field = match &shown.change_view {
        ChangeView::Shown(usual) => usual,
        _ => &shown.mesh_spec.field,
    };
    let (camera, scene) = (shown.camera, shown.scene());
    let numbers = |values: &[f64], digits| {
        values.iter().map(|&value| notation::number(value, digits)).collect::<Vec<_>>().join(",")
    };
    let source = state.launch.sources.get(shown.index)?;
    let file = |member: &Source| match member {
        Source::File(path) => {
            std::path::Path::new(if path.to_string_lossy().starts_with('-') { "." } else { "" })
                .join(path)
                .display()
                .to_string()
        }
        remote @ Source::Remote { .. } => remote.name(),
        Source::Memory { name, .. } => {
            scene_file::built_in(name).map_or("-".into(), |_| name.clone())
        }
        Source::Together(_) => member.name(),
    };
    let mut words = vec!["facetty".to_owned()];
    words.extend(source.members().iter().map(file));
    if matches!(source, Source::Together(_)) {
        words.push("--together".into());
    }
    let mut flag = |name: &str, value: Option<String>| {
        words.extend([format!("--{name}")].into_iter().chain(value))
    };
    for (name, value) in
        [("theta", camera.theta), ("phi", camera.phi), ("rho", camera.rho), ("fov", camera.fov)]
    {
        flag(name, Some(numbers(&[value], DIGITS)));
    }
    flag("target", Some(numbers(&camera.target.to_array(), POSITION_DIGITS)));
    let (settings, usual, launched) = (state.settings, Settings::default(), state.launch.settings);
    // A value that the settings file would replace must be written too.
    let is_unusual = |differs: &dyn Fn(Settings) -> bool| differs(usual) || differs(launched);
    let options = loading::adjusted(&state.launch.options, &shown.adjustments);
    let unusual = [
        ("up", (camera.up != scene.up).then(|| camera.up.name().to_owned())),
        ("root", options.root.as_ref().map(ToString::to_string)),
        (
            "via",
            source.members().iter().find_map(|it| options.command_for(it)).map(ToString::to_string),
        ),
        ("against", options.against.as_ref().map(|against| file(&against.source))),
        ("values", options.values.as_ref().map(|path| path.display().to_string())),
        ("animation", scene.pose.as_ref().map(|pose| pose.clip.clone())),
        ("time", scene.shown_time().map(|time| time.to_string())),
        ("warp", options.warp.as_ref().map(ToString::to_string)),
        ("format", options.format.map(|format| format.name.to_owned())),
        (
            "algorithm",
            is_unusual(&|other| other.algorithm != settings.algorithm)
                .then(|| settings.algorithm.name().to_owned()),
        ),
        (
            "cull",
            is_unusual(&|other| other.cull != settings.cull)
                .then(|| settings.cull.name().to_owned()),
        ),
        (
            "fill",
            (shown.mesh_spec.fill != Default::default())
                .then(|| shown.mesh_spec.fill.name().to_owned()),
        ),
        ("point-size", settings.point_size.map(|size| notation::number(size, 3))),
        (
            "field",
            match &field.field {
                FieldChoice::Default => None,
                FieldChoice::None => Some("none".into()),
                FieldChoice::Named(name) => Some(name.clone()),
            },
        ),
        (
            "component",
            match field.component {
                Component::Magnitude => None,
                Component::Index(index) => Some((index + 1).to_string()),
            },
        ),
        ("colormap", field.colormap.map(|colormap| colormap.name().to_owned())),
        ("range", field.range.map(|ends| ends.map(|end| notation::number(end, 9)).join(","))),
        (
            "edges",
            is_unusual(&|other| other.edges != settings.edges)
                .then(|| settings.edges.name().to_owned()),
        ),
        (
            "shading",
            is_unusual(&|other| other.shading != settings.shading)
                .then(|| settings.shading.name().to_owned()),
        ),
        ("samples", settings.samples.map(|samples| samples.to_string())),
        (
            "section",
            shown
                .mesh_spec
                .cutaway
                .section
                .map(|plane| numbers(&plane.coefficients(), POSITION_DIGITS)),
        ),
    ];
    unusual
        .into_iter()
        .filter(|(_, value)| value.is_some())
        .for_each(|(name, value)| flag(name, value));
    for label in &field.hidden_labels {
        flag("hide-label", Some(label.to_string()));
    }
    for selector in scene.parts.selectors(&shown.mesh_spec.cutaway.hidden_parts) {
        flag("hide", Some(selector));
    }
    for definition in options.all_definitions() {
        flag("set", Some(format!("{}={}", definition.name, definition.value)));
    }
    let is_parallel = camera.projection == Projection::Parallel;
    let switches = [
        ("ortho", is_parallel),
        ("perspective", !is_parallel && scene.camera.projection == Some(Projection::Parallel)),
        ("grid", settings.grid),
        ("log", field.is_logarithmic),
        ("no-legend", field.hides_legend),
    ];
    switches.into_iter().filter(|switch| switch.1).for_each(|(name, _)| flag(name, None));
    Some(words.iter().map(|word| quoted(&printable(word))).collect::<Vec<_>>().join(" "))
}

/// Quotes text as one word of a POSIX shell.
fn quoted(word: &str) -> String {
    let plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,=:+".contains(c));
    if plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_a_shell_would_act_on_is_quoted() {
        assert_eq!(
            ["a/b-1.stl", "my part; $x", "it's"].map(quoted),
            ["a/b-1.stl", "'my part; $x'", r"'it'\''s'"]
        );
    }
}
