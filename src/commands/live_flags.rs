//! What each flag changes when it is typed in a running viewer.

use std::path::Path;

use clap::{Args as _, Command, FromArgMatches};

use super::viewer_flags::Args;
use super::{flag_words, input};
use crate::camera::Placement;
use crate::fields::FieldOptions;
use crate::formats::{Limits, LoadOptions};
use crate::render::Settings;
use crate::viewer::{Change, Current, Flag, Flags};

/// These choose the files, or bound what the viewer may do.
const AT_START_ONLY: [&str; 4] = ["together", "no-watch", "root", "size"];

fn command() -> Command {
    Args::augment_args(Command::new("facetty"))
}

pub(super) fn flags() -> Flags {
    let command = command();
    let described = flag_words::named(&command).map(|(name, flag)| {
        let takes_values = flag.get_action().takes_values();
        Flag {
            name: name.into(),
            help: flag.get_help().unwrap_or_default().to_string(),
            value_name: flag_words::value_name(flag),
            choices: if takes_values { flag_words::choices(flag) } else { Vec::new() },
        }
    });
    Flags { list: described.collect(), read }
}

/// With no value, a switch is turned over and any other flag takes its default.
fn read(name: &str, value: Option<&str>, current: Current) -> Result<Change, String> {
    let refusal = || Err(format!("--{name} works only at the start"));
    if AT_START_ONLY.contains(&name) {
        return refusal();
    }
    // Connecting may ask for a password, and standard input is the keyboard.
    if name == "against" && value.is_some_and(|path| path == "-" || !Path::new(path).exists()) {
        return Err("there is no such file on this machine".into());
    }
    let command = command();
    let is_switch = flag_words::named(&command)
        .any(|(own, flag)| own == name && !flag.get_action().takes_values());
    let matches = match value {
        None if !is_switch => {
            command.try_get_matches_from(["facetty"]).map_err(|error| error.to_string())?
        }
        value => flag_words::parse(&command, name, value)?,
    };
    let args = Args::from_arg_matches(&matches).map_err(|error| error.to_string())?;
    let (flags, Current { mut settings, mut field, mut reading, mut choices }) =
        (&args.flags, current);
    let (view, given_reading) = (
        flags.viewing.view_options(),
        input::options(&flags.viewing.reading).map_err(|error| error.to_string())?,
    );
    Ok(match name {
        "theta" | "phi" | "rho" | "eye" | "target" | "fit" | "fov" | "ortho" | "perspective" => {
            if view.placement == Placement::default() {
                return Err(format!("`{name}` needs a value"));
            }
            Change::Observer(view.placement)
        }
        "up" => Change::Up(view.up),
        "view" => Change::View(view.view),
        "section" => Change::Section(view.section),
        "hide" => Change::Hide(view.hide.into_iter().next()),
        "fill" => Change::Fill(view.fill),
        "time" => Change::Time(given_reading.time),
        "animation" => Change::Animation(given_reading.animation),
        "spin" => Change::Spin,
        "fps" => Change::FrameInterval(args.frame_interval()),
        "display" | "color" => {
            let given = flags.screen.choices();
            if name == "display" {
                choices.display = given.display
            } else {
                choices.color = given.color
            }
            Change::Terminal(choices)
        }
        _ if change_picture(name, &mut settings, flags.settings(None)) => Change::Picture(settings),
        _ if change_field(name, &mut field, view.field) => Change::Field(field),
        _ if change_reading(name, &mut reading, given_reading) => Change::Reading(reading.into()),
        _ => return refusal(),
    })
}

/// Each of these three takes one flag's value from `given`, and says whether the flag is its own.
fn change_picture(name: &str, settings: &mut Settings, given: Settings) -> bool {
    match name {
        "algorithm" => settings.algorithm = given.algorithm,
        "cull" => settings.cull = given.cull,
        "max-comparisons" => settings.max_comparisons = given.max_comparisons,
        "shading" => settings.shading = given.shading,
        "edges" => settings.edges = given.edges,
        "point-size" => settings.point_size = given.point_size,
        "samples" => settings.samples = given.samples,
        "grid" => settings.grid = !settings.grid,
        _ => return false,
    }
    true
}

fn change_field(name: &str, field: &mut FieldOptions, given: FieldOptions) -> bool {
    match name {
        // Another field has a scale of its own.
        "field" => *field = FieldOptions { hides_legend: field.hides_legend, ..given },
        "component" => (field.component, field.range) = (given.component, None),
        "colormap" => field.colormap = given.colormap,
        "range" => field.range = given.range,
        "log" => field.is_logarithmic = !field.is_logarithmic,
        "no-legend" => field.hides_legend = !field.hides_legend,
        "hide-label" if given.hidden_labels.is_empty() => field.hidden_labels.clear(),
        "hide-label" => field.hidden_labels.extend(given.hidden_labels),
        _ => return false,
    }
    true
}

fn change_reading(name: &str, reading: &mut LoadOptions, given: LoadOptions) -> bool {
    let (limits, Limits { max_vertices, max_points, .. }) = (&mut reading.limits, given.limits);
    match name {
        "max-triangles" => limits.max_triangles = given.limits.max_triangles,
        "max-vertices" => (limits.max_vertices, limits.max_points) = (max_vertices, max_points),
        "max-crossings" => limits.max_crossings = given.limits.max_crossings,
        "max-data" => limits.max_data = given.limits.max_data,
        "max-texture" => limits.max_texture = given.limits.max_texture,
        "max-depth" => limits.max_depth = given.limits.max_depth,
        "format" => reading.format = given.format,
        "values" => reading.values = given.values,
        "warp" => reading.warp = given.warp,
        "against" => reading.against = given.against,
        "via" => {
            let via = given.converters.and_then(|converters| converters.via);
            reading.converters.iter_mut().for_each(|converters| converters.via = via.clone());
        }
        "set" => {
            let set = given.all_definitions();
            let stays = |name: &str| set.first().is_some_and(|new| new.name != name);
            reading.parameters.retain(|old| stays(&old.name));
            reading.definitions.retain(|old| stays(&old.name));
            reading.parameters.extend(given.parameters);
            reading.definitions.extend(given.definitions);
        }
        _ => return false,
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flag_of_the_viewer_does_something_unless_it_is_for_the_start() {
        for Flag { name, .. } in flags().list {
            let current = Current {
                settings: Settings::default(),
                field: FieldOptions::default(),
                reading: LoadOptions::default(),
                choices: Default::default(),
            };
            let is_refused =
                read(&name, None, current).is_err_and(|fault| fault.contains("at the start"));
            assert_eq!(is_refused, AT_START_ONLY.contains(&name.as_str()), "{name}");
        }
    }
}
